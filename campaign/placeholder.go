package campaign

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/campaign/internal/formula"
	"github.com/load-response/lrm/internal/numeric"
)

// A scope holds the values that placeholders can name in one run. Each is a float64 or a string.
type scope struct {
	names  []string
	values []any
}

func (c *Campaign) scope(i int) scope {
	var s scope
	add := func(name string, value any) {
		s.names = append(s.names, name)
		s.values = append(s.values, value)
	}
	run := c.Table.Runs[i]
	for k, in := range c.Table.Inputs {
		add(in.Name, run.Values[k])
	}
	// A seed that a float64 cannot hold exactly is passed as text.
	if seed, ok := run.Seed.(int64); ok && math.Abs(float64(seed)) < 1<<53 {
		add("Seed", float64(seed))
	} else if run.Seed != nil {
		add("Seed", fmt.Sprint(run.Seed))
	}
	if run.Duration > 0 {
		add("Duration", run.Duration)
	}
	add("Run", run.Name)
	add("run_dir", c.Folder(i))
	add("campaign_dir", filepath.Dir(c.Path))
	return s
}

// environment returns the scope as variables, such as LRM_AIR_DENSITY=1.225.
func (s scope) environment() []string {
	variables := make([]string, len(s.names))
	for i, name := range s.names {
		variables[i] = "LRM_" + strings.ToUpper(formula.Key(name)) + "=" + formatValue(s.values[i])
	}
	return variables
}

// formatValue prints a number without an exponent, and a whole number without a point, as solvers expect of a seed.
func formatValue(value any) string {
	if number, ok := value.(float64); ok {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return fmt.Sprint(value)
}

// A template is literal text with placeholders in it.
type template []segment

// A segment of a template is either literal text or one placeholder.
type segment struct {
	literal string
	// A placeholder has either a plain name or a formula.
	name    string
	formula formula.Formula
	source  string // the placeholder as written, without its format
	verb    string // the format, such as "%.2f"
}

var (
	placeholder = regexp.MustCompile(`\{\{\{\{|\{\{([^{}\n]*)\}\}|\{\{`)
	numberVerb  = regexp.MustCompile(`^%[-+0 ]?\d{0,2}(\.\d{1,2})?[dfeEgG]$`)
)

// parseTemplate compiles {{name}}, {{formula}} and {{formula:%.2f}}. {{{{ stands for {{.
// Its error starts with the number of the line.
func parseTemplate(source string, s scope) (template, error) {
	numericNames := slices.Clone(s.names)
	for i, value := range s.values {
		if _, ok := value.(string); ok {
			numericNames[i] = ""
		}
	}
	var t template
	done := 0
	for _, at := range placeholder.FindAllStringSubmatchIndex(source, -1) {
		t = append(t, segment{literal: source[done:at[0]]})
		p := segment{literal: "{{"}
		var err error
		if at[2] >= 0 {
			p, err = parsePlaceholder(source[at[2]:at[3]], s.names, numericNames)
		} else if at[1]-at[0] == len("{{") {
			err = errors.New("{{ is not closed by }}: write {{{{ for the braces themselves")
		}
		if err != nil {
			return nil, fmt.Errorf("%d: %w", 1+strings.Count(source[:at[0]], "\n"), err)
		}
		t = append(t, p)
		done = at[1]
	}
	return append(t, segment{literal: source[done:]}), nil
}

var operator = regexp.MustCompile(`[-+*/(),]`)

// parsePlaceholder compiles the text between the braces. numericNames is names with "" for each text value.
func parsePlaceholder(inside string, names, numericNames []string) (p segment, err error) {
	source, verb, formatted := strings.Cut(inside, ":")
	p.source = strings.TrimSpace(source)
	p.verb = strings.TrimSpace(verb)
	if formatted && !numberVerb.MatchString(p.verb) {
		return p, fmt.Errorf("{{%s}}: a format looks like %%.2f, %%10.4e or %%d", inside)
	}
	// Punctuation is ignored in names, but {{-U}} is not {{U}}.
	i := slices.Index(names, p.source)
	if i < 0 && !operator.MatchString(p.source) {
		i = formula.Index(names, p.source)
	}
	if i < 0 {
		p.formula, err = formula.Parse(p.source, numericNames)
		return p, err
	}
	p.name = names[i]
	if formatted && numericNames[i] == "" {
		return p, fmt.Errorf("{{%s}}: %s is text, and takes no format", inside, p.name)
	}
	return p, nil
}

// fill returns the template with its placeholders replaced. It passes each text value to check, unless that is nil.
func (t template) fill(s scope, check func(value string) error) (string, error) {
	var filled strings.Builder
	for _, p := range t {
		if p.source == "" {
			filled.WriteString(p.literal)
			continue
		}
		value, err := p.value(s)
		if word, ok := value.(string); ok && check != nil {
			err = check(word)
		}
		if err != nil {
			return "", fmt.Errorf("{{%s}}: %w", p.source, err)
		}
		switch number, ok := value.(float64); {
		case !ok || p.verb == "":
			filled.WriteString(formatValue(value))
		case strings.HasSuffix(p.verb, "d"):
			fmt.Fprintf(&filled, p.verb, int64(math.Round(number)))
		default:
			fmt.Fprintf(&filled, p.verb, number)
		}
	}
	return filled.String(), nil
}

func (p segment) value(s scope) (any, error) {
	if p.formula == nil {
		return s.values[slices.Index(s.names, p.name)], nil
	}
	numbers := make([]float64, len(s.values))
	for i, value := range s.values {
		numbers[i], _ = value.(float64)
	}
	number := p.formula(numbers)
	if !numeric.Finite(number) {
		return nil, fmt.Errorf("the value is %v", number)
	}
	// Twelve digits hide the rounding of the arithmetic: 0.1*3 is written 0.3.
	if number != math.Round(number) {
		number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', 12, 64), 64)
	}
	return number, nil
}
