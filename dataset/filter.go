package dataset

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

var (
	quoted     = regexp.MustCompile(`"[^"]*"|'[^']*'`)
	orWord     = regexp.MustCompile(`(?i)\s+or\s+|\|\|`)
	andWord    = regexp.MustCompile(`(?i)\s+and\s+|&&`)
	comparison = regexp.MustCompile(`(?i)<=|>=|==|!=|<|>|\s+not\s+in\s*[\[(]|\s+in\s*[\[(]|=`)
	comma      = regexp.MustCompile(`,`)
)

// unquoted returns the matches of a pattern that lie outside quotes.
func unquoted(pattern *regexp.Regexp, text string) [][]int {
	masked := quoted.ReplaceAllStringFunc(text, func(q string) string { return strings.Repeat("x", len(q)) })
	return pattern.FindAllStringIndex(masked, -1)
}

func splitAt(pattern *regexp.Regexp, text string) (pieces []string) {
	start := 0
	for _, match := range unquoted(pattern, text) {
		pieces = append(pieces, text[start:match[0]])
		start = match[1]
	}
	return append(pieces, text[start:])
}

func unquote(text string) string {
	text = strings.TrimSpace(text)
	if text != "" && quoted.FindString(text) == text {
		text = text[1 : len(text)-1]
	}
	return table.Clean(text)
}

// filter keeps the rows that pass the spec's filter: comparisons joined by "and", which binds first, and "or".
func (l *loader) filter() error {
	if strings.TrimSpace(l.spec.Filter) == "" {
		return nil
	}
	before := l.rows()
	kept := make([]bool, before)
	var tally []string
	for _, alternative := range splitAt(orWord, l.spec.Filter) {
		all := slices.Repeat([]bool{true}, before)
		for _, clause := range splitAt(andWord, alternative) {
			clause = strings.TrimSpace(clause)
			passes, err := l.compare(clause)
			if err != nil {
				return fmt.Errorf("filter %q: %w", clause, err)
			}
			n := 0
			for row := range all {
				if passes(row) {
					n++
				} else {
					all[row] = false
				}
			}
			tally = append(tally, fmt.Sprintf("%s keeps %d", clause, n))
		}
		for row := range kept {
			kept[row] = kept[row] || all[row]
		}
	}
	if !slices.Contains(kept, true) {
		return fmt.Errorf("the filter keeps none of the %s: %s", rowCount(before), strings.Join(tally, "; "))
	}
	l.keep(kept)
	l.notef("the filter keeps %d of %s", l.rows(), rowCount(before))
	return nil
}

// compare returns the test of one comparison.
func (l *loader) compare(clause string) (passes func(row int) bool, err error) {
	matches := unquoted(comparison, clause)
	if len(matches) != 1 {
		return nil, errors.New(`write one comparison, such as U <= 25, Model == Mann or Seed in [1, 2], ` +
			`and join several with "and" or "or"`)
	}
	name := unquote(clause[:matches[0][0]])
	right := clause[matches[0][1]:]
	operator := strings.ToLower(strings.TrimSpace(clause[matches[0][0]:matches[0][1]]))
	operands := []string{right}
	if strings.Contains(operator, "in") {
		operands = splitAt(comma, strings.TrimRight(right, " ])"))
	}
	for i := range operands {
		operands[i] = unquote(operands[i])
	}
	columns, err := l.find(name, "name")
	if err != nil {
		return nil, err
	}
	if len(columns) > 1 {
		return nil, fmt.Errorf("%s matches several columns: %s", name, suggest.List(namesOf(columns)))
	}
	negated := operator == "!=" || strings.HasPrefix(operator, "not")
	if l.isNumeric(columns[0]) {
		return l.compareNumbers(columns[0], operator, negated, operands)
	}
	if operator[0] == '<' || operator[0] == '>' {
		return nil, fmt.Errorf("%s holds text, which has no order: use ==, != or in", name)
	}
	return l.compareLabels(columns[0], negated, operands)
}

func (l *loader) compareNumbers(c *column, operator string, negated bool, operands []string) (func(int) bool, error) {
	values, unit, err := l.numbers(c, c.quantity(), false)
	if err != nil {
		return nil, err
	}
	bounds := make([]float64, len(operands))
	for i, operand := range operands {
		if bounds[i], err = numberIn(operand, unit); err != nil {
			return nil, err
		}
	}
	return func(row int) bool {
		v := values[row]
		// A grid's 0.30000000000000004 counts as 0.3.
		const tolerance = 1e-12
		equal := slices.ContainsFunc(bounds, func(bound float64) bool {
			return math.Abs(v-bound) <= tolerance*math.Abs(bound)
		})
		switch operator {
		case "<":
			return v < bounds[0] && !equal
		case ">":
			return v > bounds[0] && !equal
		case "<=":
			return v < bounds[0] || equal
		case ">=":
			return v > bounds[0] || equal
		}
		return equal != negated
	}, nil
}

func (l *loader) compareLabels(c *column, negated bool, operands []string) (func(int) bool, error) {
	if _, err := l.fields(c); err != nil {
		return nil, err
	}
	labels := l.texts(c)
	listed := make([]bool, len(labels))
	for _, operand := range operands {
		found := false
		key := table.LevelKey(table.TidyLevel(operand))
		for row, label := range labels {
			if table.LevelKey(table.TidyLevel(label)) == key || isPattern(operand) && glob(operand, label) {
				listed[row] = true
				found = true
			}
		}
		// A misspelt level after != would otherwise keep the rows that it was meant to drop.
		if !found {
			slices.Sort(labels)
			return nil, fmt.Errorf("no row has %s %q: %s",
				c.Name, operand, suggest.Hint(operand, "values", slices.Compact(labels)))
		}
	}
	return func(row int) bool { return listed[row] != negated }, nil
}
