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
	// expressions are tried in turn. In the first, each field matches only a number, so that the minus sign
	// in "{U}-{Yaw}" can also be part of a value. In the second, a field matches any text.
	expressions [2]*regexp.Regexp
}

var patternPart = regexp.MustCompile(`\{[^{}]*\}|\*|[^{}*]+|[{}]`)

func parsePattern(text string) (*pattern, error) {
	if text == "" {
		return nil, nil
	}
	p := &pattern{text: text}
	var expression strings.Builder
	const field = "\x00" // marks the place of a field in the expression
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
		source := `(?i)(?:^|/)` + strings.ReplaceAll(expression.String(), field, value) + `$`
		var err error
		if p.expressions[i], err = regexp.Compile(source); err != nil {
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
	return nil, fmt.Errorf("%s does not fit the pattern %q, which must cover the whole name: * matches any text",
		path, p.text)
}
