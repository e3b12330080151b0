package site

import "fmt"

// A journal gathers what a result must tell its reader, each line once.
type journal struct {
	assumptions, warnings []string
	// caveats are the warnings that bear on the verdict.
	caveats []string
	seen    map[string]bool
}

func (j *journal) assume(format string, args ...any) { j.add(&j.assumptions, format, args) }

func (j *journal) warn(format string, args ...any) { j.add(&j.warnings, format, args) }

func (j *journal) caveat(format string, args ...any) {
	if j.add(&j.warnings, format, args) {
		j.caveats = append(j.caveats, j.warnings[len(j.warnings)-1])
	}
}

func (j *journal) add(list *[]string, format string, args []any) bool {
	line := fmt.Sprintf(format, args...)
	if j.seen[line] {
		return false
	}
	if j.seen == nil {
		j.seen = map[string]bool{}
	}
	j.seen[line] = true
	*list = append(*list, line)
	return true
}
