package dataset

import (
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

// isIngested reports whether a table looks as lrm ingest writes it: every
// output has a tag, and all the inputs are on one side of the outputs.
func isIngested(columns []*column) bool {
	var tagged []bool // for each column that is not an id
	for _, c := range columns {
		if isID(c.Name) || hasGustsName(c) {
			continue
		}
		isLoad := units.Measures(c.unit(), "Nm") || c.guessed == features.Thrust || c.namesFatigue
		if isLoad && c.tag.channel == "" {
			return false
		}
		tagged = append(tagged, c.tag.channel != "")
	}
	blocks := len(slices.Compact(tagged))
	return blocks == 2 && slices.ContainsFunc(columns, hasDELTag)
}

// countLevels counts a column's different values, and its cells that have one.
func (l *loader) countLevels(c *column) (levels, filled int) {
	seen := map[string]bool{}
	for _, text := range l.texts(c) {
		if !table.Missing(text) {
			filled++
			if len(seen) <= maxLevels {
				seen[table.LevelKey(table.TidyLevel(text))] = true
			}
		}
	}
	return len(seen), filled
}

// guessInputs picks the inputs by the section titles, by the tags of lrm ingest, or else by their names and values.
func (l *loader) guessInputs(free, group []*column) []*column {
	inInputSection := func(c *column) bool { return sectionOf(c.Section) == inputSection }
	titled := slices.ContainsFunc(free, inInputSection) &&
		slices.ContainsFunc(l.columns, func(c *column) bool { return !inInputSection(c) })
	var inputs, unknown []*column
	for _, c := range free {
		levels, filled := l.countLevels(c)
		numeric := l.isNumeric(c)
		q := c.quantity()
		placedAsInput := titled && inInputSection(c) || !titled && l.ingested && c.tag.channel == ""
		complete := filled == l.rows()
		levelsRepeat := levels > 1 && 2*levels <= filled
		isCategory := !numeric && levels <= maxGuessedLevels && (placedAsInput || complete) &&
			(levelsRepeat || q == features.TurbulenceModel)
		isInput := false
		switch {
		case c.stated.Category || c.stated.Default != "" || isInputQuantity(c.stated.Quantity):
			isInput = true
		case filled == 0 || l.isBookkeeping(c):
		case c.rule != nil && !placedAsInput && !isInputQuantity(q): // a rule names it as an output
		case isID(c.Name):
			// "Scenario" numbers the rows of one table, and is Normal or Derated in another.
			key := table.Key(c.Name)
			isScenario := strings.HasSuffix(key, "scenario") || strings.HasSuffix(key, "case")
			fewLevels := levels <= maxScenarios && minRowsPerScenario*levels <= filled
			isInput = isScenario && isCategory && fewLevels && !slices.Contains(group, c)
		case titled || l.ingested:
			isInput = placedAsInput && (numeric || isCategory)
		case numeric && isInputQuantity(q):
			isInput = !hasQuantity(inputs, q) && !isSecondTurbulence(c, free)
		case slices.Contains(group, c): // it only keeps rows in one fold
		case isCategory || numeric && c.isSetting:
			isInput = true
		case numeric && complete && q == "" && !c.isLoad() && c.says.Statistic == "" && !l.isMember(c):
			unknown = append(unknown, c)
		}
		if isInput {
			inputs = append(inputs, c)
		}
	}
	if !slices.ContainsFunc(inputs, func(c *column) bool { return !c.isSetting || c.quantity() != "" }) {
		return nil // settings alone make no model
	}
	inputs = append(inputs, l.unnamedInputs(unknown, inputs)...)
	slices.SortFunc(inputs, func(a, b *column) int { return a.index - b.index })
	return inputs
}

// isSecondTurbulence reports whether a column is the deviation that a run's wind had, beside the intensity it
// was set to.
func isSecondTurbulence(c *column, others []*column) bool {
	return c.quantity() == features.Sigma && features.Guess(c.Name, c.Unit) == "" &&
		(hasQuantity(others, features.TI) || hasQuantity(others, features.IRef))
}

// unnamedInputs finds inputs among the columns whose names are not recognised: an axis of a
// grid, a column that lies between other inputs, or one with a few values that repeat.
func (l *loader) unnamedInputs(unknown, inputs []*column) (found []*column) {
	keys := make([]string, l.rows())
	addKeys := func(c *column) []string {
		longer := slices.Clone(keys)
		for row, text := range l.texts(c) {
			longer[row] += text + "\x00"
		}
		return longer
	}
	for _, c := range inputs {
		keys = addKeys(c)
	}
	_, points := numberKeys(keys)
	hasInputIn := func(from, to int) bool {
		return slices.ContainsFunc(inputs, func(in *column) bool {
			return in.index >= from && in.index <= to && l.isNumeric(in) && !in.isSetting
		})
	}
	for _, c := range unknown {
		if levels, _ := l.countLevels(c); levels > 1 && levels <= maxGuessedLevels && 2*levels <= l.rows() {
			// An output follows from the inputs, or differs in every run. An axis does neither: it multiplies the
			// number of distinct points by at least 1.5, and fills at least two thirds of the larger grid.
			longer := addKeys(c)
			if _, more := numberKeys(longer); 2*more >= 3*points && 3*more >= 2*points*levels {
				l.warnf("%s is taken as an input, since its %d values form a grid with the other inputs; "+
					"--inputs overrides this", c.Name, levels)
				found = append(found, c)
				keys = longer
				points = more
				continue
			}
		}
		// One neighbour must be an input, and on the other side one of the next two columns.
		left, right := c.index-1, c.index+1
		if hasInputIn(left, left) && hasInputIn(right, right+1) ||
			hasInputIn(left-1, left) && hasInputIn(right, right) {
			l.warnf("%s is taken as an input, since it lies among the inputs; --inputs overrides this", c.Name)
			found = append(found, c)
		} else if l.hasFewSettings(c, inputs) {
			l.warnf("%s is taken as an input, since it repeats a few values; --inputs overrides this", c.Name)
			found = append(found, c)
		}
	}
	return found
}
