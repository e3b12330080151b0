version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - intrange
    - lll
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    lll:
      line-length: 120
      tab-width: 4
    misspell:
      ignore-rules: [mast]
  exclusions:
    presets: [std-error-handling]
    rules:
      # A test may hold a long string, such as a line of a file.
      - linters: [lll]
        path: _test\.go$
        source: '"[^"]{60,}"|`[^`]{60,}'
issues:
  max-same-issues: 0
  max-issues-per-linter: 0
formatters:
  enable: [gofmt]
