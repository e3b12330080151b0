package dataset

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/load-response/lrm/features"
)

const (
	// maxLevels bounds the levels of a category.
	maxLevels = 200
	// maxGuessedLevels bounds the distinct values of a column that is guessed to be an input.
	maxGuessedLevels = 50
	// A column named like an id counts as a category if it has at most maxScenarios levels, and
	// minRowsPerScenario rows for each. These limits, like the one above, were chosen by trial.
	maxScenarios, minRowsPerScenario = 8, 4
)

// quantity returns the column's quantity as stated, or else as guessed.
func (c *column) quantity() features.Quantity {
	if c.stated.Quantity == NoQuantity {
		return ""
	}
	if c.stated.Unit != "" && c.stated.Quantity == "" && !c.isSetting {
		relabelled := c.Column
		relabelled.Unit = c.stated.Unit
		return guessQuantity(relabelled)
	}
	return cmp.Or(c.stated.Quantity, c.guessed)
}

// assignRoles returns the inputs and the outputs, and reports what else is left out.
func (l *loader) assignRoles() (inputs, outputs []*column, err error) {
	if inputs, err = l.findAll(l.spec.Inputs, "input"); err != nil {
		return nil, nil, err
	}
	if outputs, err = l.findAll(l.spec.Outputs, "output"); err != nil {
		return nil, nil, err
	}
	ignored, err := l.findAll(l.spec.Ignore, "ignored column")
	if err != nil {
		return nil, nil, err
	}
	group, err := l.findAll(l.spec.Group, "group")
	if err != nil {
		return nil, nil, err
	}
	realised, err := l.realisedColumns()
	if err != nil {
		return nil, nil, err
	}
	ignored = slices.Concat(ignored, realised, l.gustsColumns())
	outputs = l.trimPatternMatches(outputs, l.spec.Outputs, slices.Concat(inputs, ignored))
	inputs = l.trimPatternMatches(inputs, l.spec.Inputs, slices.Concat(outputs, ignored))
	for _, c := range inputs {
		if slices.Contains(outputs, c) {
			return nil, nil, fmt.Errorf("%s is named both as an input and as an output", c.Name)
		}
	}
	for _, c := range realised {
		if slices.Contains(inputs, c) || slices.Contains(outputs, c) {
			return nil, nil, fmt.Errorf("%s is named both as realised and as an input or an output", c.Name)
		}
	}
	free := slices.DeleteFunc(slices.Clone(l.columns), func(c *column) bool {
		return c.isOrigin || slices.Contains(inputs, c) || slices.Contains(outputs, c) || slices.Contains(ignored, c)
	})
	if len(l.spec.Inputs) == 0 {
		inputs = l.guessInputs(free, group)
		free = slices.DeleteFunc(free, func(c *column) bool { return slices.Contains(inputs, c) })
	}
	if len(inputs) == 0 {
		return nil, nil, l.noInputsError()
	}
	l.findNumberedWindSpeed(inputs)
	outputs = append(outputs, l.remainingOutputs(free, group, inputs)...)
	if len(outputs) == 0 {
		err := fmt.Errorf("%s: no column of numbers is left as an output: name the inputs and outputs", l.name())
		return nil, nil, withOptions(err, "inputs", "outputs")
	}
	for _, p := range l.parts[1:] {
		for _, c := range p.columns {
			if !isID(c.Name) && l.match(c.Name) == nil {
				l.warnf("%s: the column %s is left out, since %s lacks it", p.name(), c.Name, l.name())
			}
		}
	}
	return inputs, outputs, nil
}

// trimPatternMatches removes ids and taken columns from those that a list of
// names selected, unless the list names them without a pattern.
func (l *loader) trimPatternMatches(selected []*column, names []string, taken []*column) []*column {
	named, _ := l.findAll(slices.DeleteFunc(slices.Clone(names), isPattern), "")
	return slices.DeleteFunc(selected, func(c *column) bool {
		return !slices.Contains(named, c) && (isID(c.Name) || slices.Contains(taken, c) || l.isBookkeeping(c))
	})
}

// remainingOutputs returns the outputs among the columns that have no role yet.
func (l *loader) remainingOutputs(free, group, inputs []*column) (outputs []*column) {
	var unused []string
	hasDELs := l.ingested || slices.ContainsFunc(l.spec.Rules, func(r Rule) bool { return r.Wohler > 0 }) ||
		slices.ContainsFunc(l.columns, func(c *column) bool { return c.namesFatigue })
	for _, c := range free {
		levels, filled := l.countLevels(c)
		numeric := l.isNumeric(c)
		namedLikeInput := isInputQuantity(c.quantity())
		// A second column for one quantity, such as the measured beside the nominal speed, has no role.
		duplicate := namedLikeInput && (hasQuantity(inputs, c.quantity()) || isSecondTurbulence(c, inputs))
		placedAsInput := sectionOf(c.Section) == inputSection || l.ingested && c.tag.channel == "" ||
			(c.isSetting || l.isMember(c)) && c.rule == nil
		looksLikeCategory := !numeric && levels <= maxGuessedLevels && 2*levels <= filled
		// An extreme has no lifetime sum, so predict would refuse a model that has one.
		extreme := hasDELs && c.isOtherStatistic() && !c.isNamedExactly() && (c.rule == nil || c.rule.Wohler > 0)
		switch {
		case l.isWeight(c) && l.isBookkeeping(c):
			l.notef("%s is not used: the site says how often conditions occur, so training weights no run", c.Name)
			continue
		case extreme && !c.hasSiblings && !l.ingested && !namedLikeInput && len(l.spec.Outputs) == 0:
			l.warnf("%s is left out, since its name says %s: if it is a DEL, give it an exponent by its name",
				c.Name, c.says.Statistic)
			continue
		case isID(c.Name) || slices.Contains(group, c) || extreme || l.isBookkeeping(c):
		case filled == 0:
			l.warnf("%s: the column %s has no values, and is left out", l.name(), c.Name)
			continue
		case numeric && !placedAsInput && len(l.spec.Outputs) == 0 && (!duplicate || len(l.spec.Inputs) > 0):
			outputs = append(outputs, c)
			if namedLikeInput && c.tag.channel == "" && sectionOf(c.Section) != outputSection {
				l.warnf("%s is taken as an output, though its name reads as the input %s", c.Name, c.quantity())
			}
			continue
		case levels > 1 && !duplicate && (placedAsInput || numeric && namedLikeInput || looksLikeCategory):
			l.warnf("%s varies but is not an input, so its effect counts as scatter: make it an input, filter on it, "+
				"or ignore it in train.yaml", c.Name)
			continue
		}
		if !slices.Contains(group, c) {
			unused = append(unused, cmp.Or(c.Name, fmt.Sprintf("column %d (no name)", c.index+1)))
		}
	}
	if unused != nil {
		l.notef("not used: %s", listAll(unused))
	}
	return outputs
}

func hasQuantity(columns []*column, q features.Quantity) bool {
	return slices.ContainsFunc(columns, func(c *column) bool { return c.quantity() == q })
}
