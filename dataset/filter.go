package dataset

import (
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
		pieces, start = append(pieces, text[start:match[0]]), match[1]
	}
	return append(pieces, text[start:])
}

func unquote(text string) string {
	if text = strings.TrimSpace(text); text != "" && quoted.FindString(text) == text {
		text = text[1 : len(text)-1]
	}
	return table.Clean(text)
}

// filter keeps the rows that pass the spec's filter: comparisons joined by "and", which binds first, and "or".
func (s *stack) filter() error {
	if strings.TrimSpace(s.spec.Filter) == "" {
		return nil
	}
	before := s.rows()
	kept := make([]bool, before)
	var tally []string
	for _, alternative := range splitAt(orWord, s.spec.Filter) {
		all := slices.Repeat([]bool{true}, before)
		for _, clause := range splitAt(andWord, alternative) {
			clause = strings.TrimSpace(clause)
			passes, err := s.compare(clause)
			if err != nil {
				return fmt.Errorf("filter %q: %w", clause, err)
			}
			n := 0
			for row := range all {
				if !passes(row) {
					all[row] = false
				} else {
					n++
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
	s.keep(kept)
	s.notef("the filter keeps %d of %s", s.rows(), rowCount(before))
	return nil
}

// compare returns the test of one comparison.
func (s *stack) compare(clause string) (passes func(row int) bool, err error) {
	matches := unquoted(comparison, clause)
	if len(matches) != 1 {
		return nil, fmt.Errorf(`write one comparison, such as U <= 25, Model == Mann or Seed in [1, 2], and join several with "and" or "or"`)
	}
	name, right := unquote(clause[:matches[0][0]]), clause[matches[0][1]:]
	operator := strings.ToLower(strings.TrimSpace(clause[matches[0][0]:matches[0][1]]))
	operands := []string{right}
	if strings.Contains(operator, "in") {
		operands = splitAt(comma, strings.TrimRight(right, " ])"))
	}
	for i := range operands {
		operands[i] = unquote(operands[i])
	}
	columns, err := s.find(name, "name")
	if err != nil {
		return nil, err
	}
	if len(columns) > 1 {
		return nil, fmt.Errorf("%s stands for several columns: %s", name, suggest.List(namesOf(columns)))
	}
	negated := operator == "!=" || strings.HasPrefix(operator, "not")
	if s.numeric(columns[0]) {
		return s.compareNumbers(columns[0], operator, negated, operands)
	}
	if operator[0] == '<' || operator[0] == '>' {
		return nil, fmt.Errorf("%s holds text, which has no order: use ==, != or in", name)
	}
	return s.compareLabels(columns[0], negated, operands)
}

func (s *stack) compareNumbers(c *column, operator string, negated bool, operands []string) (func(int) bool, error) {
	values, unit, err := s.numbers(c, c.quantity(), false)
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
		equal := slices.ContainsFunc(bounds, func(bound float64) bool { return math.Abs(v-bound) <= 1e-12*math.Abs(bound) })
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

func (s *stack) compareLabels(c *column, negated bool, operands []string) (func(int) bool, error) {
	if _, err := s.fields(c); err != nil {
		return nil, err
	}
	labels := s.texts(c)
	listed := make([]bool, len(labels))
	for _, operand := range operands {
		found := false
		for row, label := range labels {
			if table.LevelKey(table.TidyLevel(label)) == table.LevelKey(table.TidyLevel(operand)) || isPattern(operand) && glob(operand, label) {
				listed[row], found = true, true
			}
		}
		// A misspelt level after != would otherwise keep the rows that it was meant to drop.
		if !found {
			slices.Sort(labels)
			return nil, fmt.Errorf("no row has %s %q: %s", c.Name, operand, suggest.Hint(operand, "values", slices.Compact(labels)))
		}
	}
	return func(row int) bool { return listed[row] != negated }, nil
}
