package ingest

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/load-response/lrm/features"
)

// A pattern takes values from the end of a path.
type pattern struct {
	text   string
	fields []features.Input
	// The first takes numbers for fields, so that in "{U}_{Name}" or "{U}-{Yaw}"
	// a separator may also stand inside a value. The second takes any text.
	expressions [2]*regexp.Regexp
}

var patternPart = regexp.MustCompile(`\{[^{}]*\}|\*|[^{}*]+|[{}]`)

func parsePattern(text string) (*pattern, error) {
	if text == "" {
		return nil, nil
	}
	p := &pattern{text: text}
	var expression strings.Builder
	const field = "\x00"
	for _, part := range patternPart.FindAllString(filepath.ToSlash(text), -1) {
		switch {
		case part == "*":
			expression.WriteString(`[^/]*?`)
		case part[0] == '{' && len(part) > 2:
			name, unit := features.SplitHeader(part[1 : len(part)-1])
			p.fields = append(p.fields, features.Input{Name: name, Unit: unit})
			expression.WriteString(field)
		case strings.ContainsAny(part, "{}"+field):
			return nil, fmt.Errorf("the pattern %q has a stray brace", text)
		default:
			expression.WriteString(regexp.QuoteMeta(part))
		}
	}
	if p.fields == nil {
		return nil, fmt.Errorf("the pattern %q names no input: write it like 'ws{U [m/s]}_s{Seed}'", text)
	}
	for i, value := range []string{`([-+]?\d+(?:\.\d+)?)`, `([^/]+?)`} {
		var err error
		if p.expressions[i], err = regexp.Compile(`(?i)(?:^|/)` + strings.ReplaceAll(expression.String(), field, value) + `$`); err != nil {
			return nil, fmt.Errorf("the pattern %q: %w", text, err)
		}
	}
	return p, nil
}

// match returns the text of each field. The pattern may leave the extension out.
func (p *pattern) match(path string) ([]string, error) {
	slashed := filepath.ToSlash(path)
	for _, expression := range p.expressions {
		for _, name := range []string{strings.TrimSuffix(slashed, filepath.Ext(path)), slashed} {
			if found := expression.FindStringSubmatch(name); found != nil {
				return found[1:], nil
			}
		}
	}
	return nil, fmt.Errorf("%s does not fit the pattern %q, which covers the whole name: * stands for any text", path, p.text)
}
