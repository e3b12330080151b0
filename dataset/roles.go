package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

const (
	// maxLevels bounds the levels of a category.
	maxLevels = 200
	// maxGuessedLevels bounds the distinct values of a column that is taken for an input unasked.
	maxGuessedLevels = 50
)

// quantity returns the column's quantity as stated, or else as guessed.
func (c *column) quantity() features.Quantity {
	if c.stated.Quantity == NoQuantity {
		return ""
	}
	header := c.Column
	header.Unit = cmp.Or(c.stated.Unit, c.Unit)
	return cmp.Or(c.stated.Quantity, guess(header))
}

// assignRoles returns the inputs and the outputs, and tells what else is left out.
func (s *stack) assignRoles() (inputs, outputs []*column, err error) {
	var ignored, group []*column
	for _, list := range []struct {
		columns *[]*column
		names   []string
		use     string
	}{{&inputs, s.spec.Inputs, "input"}, {&outputs, s.spec.Outputs, "output"}, {&ignored, s.spec.Ignore, "ignored column"}, {&group, s.spec.Group, "group"}} {
		if *list.columns, err = s.findAll(list.names, list.use); err != nil {
			return nil, nil, err
		}
	}
	// A pattern yields to what is named outright, and takes no ids.
	yields := func(names []string, taken ...[]*column) func(*column) bool {
		named, _ := s.findAll(slices.DeleteFunc(slices.Clone(names), isPattern), "")
		return func(c *column) bool {
			return !slices.Contains(named, c) && (isID(c.Name) || slices.Contains(slices.Concat(taken...), c))
		}
	}
	outputs = slices.DeleteFunc(outputs, yields(s.spec.Outputs, inputs, ignored))
	inputs = slices.DeleteFunc(inputs, yields(s.spec.Inputs, outputs, ignored))
	for _, c := range inputs {
		if slices.Contains(outputs, c) {
			return nil, nil, fmt.Errorf("%s is named both as an input and as an output", c.Name)
		}
	}
	free := slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool {
		return c.origin || slices.Contains(inputs, c) || slices.Contains(outputs, c) || slices.Contains(ignored, c)
	})
	if len(s.spec.Inputs) == 0 {
		inputs = s.guessInputs(free, group)
		free = slices.DeleteFunc(free, func(c *column) bool { return slices.Contains(inputs, c) })
	}
	if len(inputs) == 0 {
		return nil, nil, fmt.Errorf("%s: no column is known as an input from its header: name them with --inputs, out of %s", s.parts[0].name(), suggest.List(namesOf(s.columns)))
	}
	outputs = append(outputs, s.sortOutRest(free, group, inputs)...)
	if len(outputs) == 0 {
		return nil, nil, fmt.Errorf("%s: no column of numbers is left as an output: name the columns with --inputs and --outputs", s.parts[0].name())
	}
	for _, p := range s.parts[1:] {
		for _, c := range p.columns {
			if !isID(c.Name) && s.match(c.Name) == nil {
				s.warnf("%s: the column %s is left out, since %s lacks it", p.name(), c.Name, s.parts[0].name())
			}
		}
	}
	return inputs, outputs, nil
}

// sortOutRest returns the outputs among the columns that have no role yet.
func (s *stack) sortOutRest(free, group, inputs []*column) (outputs []*column) {
	var unused []string
	for _, c := range free {
		levels, filled := s.distinct(c)
		numeric, aside := s.numeric(c), isID(c.Name) || slices.Contains(group, c)
		// A second column for one quantity, such as the measured beside the nominal speed, is neither.
		twin := isInputQuantity(c.quantity()) && slices.ContainsFunc(inputs, func(in *column) bool { return in.quantity() == c.quantity() })
		condition := sectionOf(c.Section) == inputSection || s.ingested && c.tag.channel == ""
		// An extreme has no lifetime sum, so predict would refuse a model that has one.
		extreme := s.ingested && c.tag.statistic != "" && c.tag.statistic != "mean" && c.rule == nil
		switch {
		case aside || extreme:
		case filled == 0:
			s.warnf("%s: the column %s has no values, and is left out", s.parts[0].name(), c.Name)
			continue
		case numeric && !condition && len(s.spec.Outputs) == 0 && (!twin || len(s.spec.Inputs) > 0):
			if outputs = append(outputs, c); isInputQuantity(c.quantity()) && c.tag.channel == "" && sectionOf(c.Section) != outputSection {
				s.warnf("%s is taken as an output, though its name reads as the input %s", c.Name, c.quantity())
			}
			continue
		case levels > 1 && !twin && (condition || numeric && isInputQuantity(c.quantity()) || !numeric && levels <= maxGuessedLevels && 2*levels <= filled):
			s.warnf("%s varies but is not an input, so its effect counts as scatter: make it an input, filter on it, or ignore it in train.yaml", c.Name)
			continue
		}
		if !slices.Contains(group, c) {
			unused = append(unused, cmp.Or(c.Name, fmt.Sprintf("column %d (no name)", c.at+1)))
		}
	}
	if unused != nil {
		s.notef("not used: %s", suggest.List(unused))
	}
	return outputs
}

// isIngested reports a table as lrm ingest writes it: every output has a tag, and the inputs stand to one side of them.
func isIngested(columns []*column) bool {
	changes, tagged, seen := 0, false, false
	for _, c := range columns {
		if isID(c.Name) {
			continue
		}
		if q := guess(c.Column); c.tag.channel == "" && (hasUnitOf(c.Unit, "Nm") || q == features.Thrust) {
			return false
		}
		if seen && tagged != (c.tag.channel != "") {
			changes++
		}
		tagged, seen = c.tag.channel != "", true
	}
	return changes == 1 && slices.ContainsFunc(columns, func(c *column) bool { return c.tag.wohler > 0 })
}

// distinct counts a column's different values, and its cells that have one.
func (s *stack) distinct(c *column) (levels, filled int) {
	seen := map[string]bool{}
	for _, text := range s.texts(c) {
		if !table.Missing(text) {
			if filled++; len(seen) <= maxLevels {
				seen[table.LevelKey(table.TidyLevel(text))] = true
			}
		}
	}
	return len(seen), filled
}

// guessInputs picks the inputs by the titles over the columns, by ingest's tags, or else by their names and values.
func (s *stack) guessInputs(free, group []*column) []*column {
	titled := slices.ContainsFunc(free, func(c *column) bool { return sectionOf(c.Section) == inputSection }) &&
		slices.ContainsFunc(s.columns, func(c *column) bool { return sectionOf(c.Section) != inputSection })
	ingested := s.ingested
	var inputs, unknown []*column
	for _, c := range free {
		levels, filled := s.distinct(c)
		numeric, q := s.numeric(c), c.quantity()
		placed := titled && sectionOf(c.Section) == inputSection || !titled && ingested && c.tag.channel == ""
		isCategory := !numeric && levels <= maxGuessedLevels && (placed || filled == s.rows()) && (levels > 1 && 2*levels <= filled || q == features.TurbulenceModel)
		switch {
		case c.stated.Category || c.stated.Default != "" || isInputQuantity(c.stated.Quantity):
			inputs = append(inputs, c)
		case filled == 0 || c.rule != nil && !placed && !isInputQuantity(q):
		case isID(c.Name):
			// "Scenario" numbers the rows of one table, and is Normal or Derated in another.
			if key := table.Key(c.Name); isCategory && levels <= 8 && 4*levels <= filled && !slices.Contains(group, c) && (strings.HasSuffix(key, "scenario") || strings.HasSuffix(key, "case")) {
				inputs = append(inputs, c)
			}
		case titled || ingested:
			if placed && (numeric || isCategory) {
				inputs = append(inputs, c)
			}
		case numeric && isInputQuantity(q):
			if !slices.ContainsFunc(inputs, func(in *column) bool { return in.quantity() == q }) {
				inputs = append(inputs, c)
			}
		case slices.Contains(group, c):
		case isCategory:
			inputs = append(inputs, c)
		case numeric && filled == s.rows() && q == "" && !hasUnitOf(c.Unit, "Nm", "N", "Pa"):
			unknown = append(unknown, c)
		}
	}
	if len(inputs) > 0 {
		inputs = append(inputs, s.hiddenInputs(unknown, inputs)...)
	}
	slices.SortFunc(inputs, func(a, b *column) int { return a.at - b.at })
	return inputs
}

// hiddenInputs finds inputs among columns of unknown name: an axis of a grid, or a column that stands among the inputs.
func (s *stack) hiddenInputs(unknown, inputs []*column) (found []*column) {
	keys := make([]string, s.rows())
	addKeys := func(c *column) []string {
		longer := slices.Clone(keys)
		for row, text := range s.texts(c) {
			longer[row] += text + "\x00"
		}
		return longer
	}
	for _, c := range inputs {
		keys = addKeys(c)
	}
	_, points := numberKeys(keys)
	near := func(from, to int) bool {
		return slices.ContainsFunc(inputs, func(in *column) bool { return in.at >= from && in.at <= to && s.numeric(in) })
	}
	for _, c := range unknown {
		if levels, _ := s.distinct(c); levels > 1 && levels <= maxGuessedLevels && 2*levels <= s.rows() {
			// An output follows from the inputs, or differs in every run. An axis does neither.
			longer := addKeys(c)
			if _, more := numberKeys(longer); 2*more >= 3*points && 3*more >= 2*points*levels {
				s.warnf("%s is taken as an input, since its %d values form a grid with the other inputs; --inputs overrules this", c.Name, levels)
				found, keys, points = append(found, c), longer, more
				continue
			}
		}
		if near(c.at-1, c.at-1) && near(c.at+1, c.at+2) || near(c.at-2, c.at-1) && near(c.at+1, c.at+1) {
			s.warnf("%s is taken as an input, since it stands among the inputs; --inputs overrules this", c.Name)
			found = append(found, c)
		}
	}
	return found
}
