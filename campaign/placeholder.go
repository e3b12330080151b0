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
)

// A scope holds what placeholders can name in one run: float64s and strings.
type scope struct {
	names  []string
	values []any
}

func (c *Campaign) scope(i int) scope {
	var s scope
	add := func(name string, value any) { s.names, s.values = append(s.names, name), append(s.values, value) }
	run := c.Table.Runs[i]
	for k, in := range c.Table.Inputs {
		add(in.Name, run.Values[k])
	}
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
		variables[i] = "LRM_" + strings.ToUpper(formula.Key(name)) + "=" + plain(s.values[i])
	}
	return variables
}

// plain prints a whole number with no point and no exponent, as a solver wants a seed.
func plain(value any) string {
	if number, ok := value.(float64); ok {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return fmt.Sprint(value)
}

// A text is literal parts with placeholders between them.
type text []part

type part struct {
	literal string
	// name is a plain name. Otherwise a placeholder has a formula.
	name    string
	formula formula.Formula
	source  string
	verb    string
}

var (
	placeholder = regexp.MustCompile(`\{\{\{\{|\{\{([^{}\n]*)\}\}|\{\{`)
	numberVerb  = regexp.MustCompile(`^%[-+0 ]?\d{0,2}(\.\d{1,2})?[dfeEgG]$`)
)

// parseText compiles {{name}}, {{formula}} and {{formula:%.2f}}. {{{{ stands for {{.
// Its error starts with the number of the line.
func parseText(source string, s scope) (text, error) {
	numeric := slices.Clone(s.names)
	for i, value := range s.values {
		if _, ok := value.(string); ok {
			numeric[i] = ""
		}
	}
	var t text
	done := 0
	for _, at := range placeholder.FindAllStringSubmatchIndex(source, -1) {
		t = append(t, part{literal: source[done:at[0]]})
		p, err := part{literal: "{{"}, error(nil)
		if at[2] >= 0 {
			p, err = parsePlaceholder(source[at[2]:at[3]], s.names, numeric)
		} else if at[1]-at[0] == len("{{") {
			err = errors.New("{{ is not closed by }}: write {{{{ for the braces themselves")
		}
		if err != nil {
			return nil, fmt.Errorf("%d: %w", 1+strings.Count(source[:at[0]], "\n"), err)
		}
		t, done = append(t, p), at[1]
	}
	return append(t, part{literal: source[done:]}), nil
}

var operator = regexp.MustCompile(`[-+*/(),]`)

func parsePlaceholder(inside string, names, numeric []string) (p part, err error) {
	source, verb, formatted := strings.Cut(inside, ":")
	p.source, p.verb = strings.TrimSpace(source), strings.TrimSpace(verb)
	if formatted && !numberVerb.MatchString(p.verb) {
		return p, fmt.Errorf("{{%s}}: a format is like %%.2f, %%10.4e or %%d", inside)
	}
	// Punctuation is ignored in names, but {{-U}} is not {{U}}.
	i := slices.Index(names, p.source)
	if i < 0 && !operator.MatchString(p.source) {
		i = formula.Index(names, p.source)
	}
	if i < 0 {
		p.formula, err = formula.Parse(p.source, numeric)
	} else if p.name = names[i]; formatted && numeric[i] == "" {
		err = fmt.Errorf("{{%s}}: %s is text, and takes no format", inside, p.name)
	}
	return p, err
}

// fill passes each text value through check, if that is not nil.
func (t text) fill(s scope, check func(value string) error) (string, error) {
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
			filled.WriteString(plain(value))
		case strings.HasSuffix(p.verb, "d"):
			fmt.Fprintf(&filled, p.verb, int64(math.Round(number)))
		default:
			fmt.Fprintf(&filled, p.verb, number)
		}
	}
	return filled.String(), nil
}

func (p part) value(s scope) (any, error) {
	if p.formula == nil {
		return s.values[slices.Index(s.names, p.name)], nil
	}
	numbers := make([]float64, len(s.values))
	for i, value := range s.values {
		numbers[i], _ = value.(float64)
	}
	number := p.formula(numbers)
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return nil, fmt.Errorf("the value is %v", number)
	}
	// Twelve digits hide the rounding of the arithmetic: 0.1*3 is written 0.3.
	if number != math.Round(number) {
		number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', 12, 64), 64)
	}
	return number, nil
}
