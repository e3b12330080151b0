package dataset

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models"
)

// Points are rows at which to evaluate a model.
type Points struct {
	// X holds the model's inputs, row after row, in the model's units.
	X []float64
	// Headers and Cells are the file's own columns, to print beside the results.
	// A cell is a float64, a string or nil.
	Headers         []string
	Cells           [][]any
	Notes, Warnings []string
}

// ReadPoints reads the points for a model with the given inputs. A column is
// matched by its name, or else by its quantity, and converted to the input's
// unit. An input with no column takes its default.
func ReadPoints(path string, inputs []features.Input, opts Options) (*Points, error) {
	f, err := OpenPoints(context.Background(), path, inputs, opts, nil)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if f.Rows > table.MaxRows || f.Rows*len(f.Headers) > table.MaxCells {
		return nil, fmt.Errorf("%s has more than the limits of %d million rows and %d million cells: "+
			"read it in batches, with OpenPoints", path, table.MaxRows/1_000_000, table.MaxCells/1_000_000)
	}
	p := &Points{Headers: f.Headers, Notes: f.Notes, Warnings: f.Warnings}
	err = f.Each(context.Background(), func(x []float64, cells [][]any) error {
		p.X, p.Cells = append(p.X, x...), append(p.Cells, cells...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return p, nil
}

// LoadFor reads a catalogue to compare with a model, using the spec's Files, Options, Legend, Duration
// and Filter. The result has the model's inputs and outputs in the
// model's order and units. An output with no column is all NaN.
func LoadFor(info models.Info, spec Spec) (*Catalogue, error) {
	// The rules choose among the exponents of a long table.
	spec.Rules = nil
	for _, out := range info.Outputs {
		spec.Rules = append(spec.Rules, Rule{Pattern: out.Name, Wohler: out.Wohler})
	}
	l, err := newLoader(spec, inputNames(info.Inputs)...)
	if err != nil {
		return nil, err
	}
	columns := make([]*column, len(info.Outputs))
	var found []*column
	var lacking []string
	for o, out := range info.Outputs {
		if columns[o], err = l.outputColumn(out); err != nil {
			return nil, err
		}
		if columns[o] == nil {
			lacking = append(lacking, out.Name)
		} else {
			found = append(found, columns[o])
		}
	}
	if found == nil {
		return nil, fmt.Errorf("%s has none of the model's outputs, which are %s", l.name(), suggest.List(lacking))
	}
	if lacking != nil {
		l.warnf("%s has no column for %s", l.name(), suggest.List(lacking))
	}
	if err := l.dropEmptyRows(found); err != nil {
		return nil, err
	}
	var inputs []*column
	for _, in := range info.Inputs {
		inputs = append(inputs, l.match(in.Name)...)
	}
	l.dropParkedRuns(inputs)
	values, err := l.modelInputs(info.Inputs)
	if err != nil {
		return nil, err
	}
	for o, c := range columns {
		y := slices.Repeat([]float64{math.NaN()}, l.rows())
		if c != nil {
			if y, err = l.modelOutput(c, info.Outputs[o], cmp.Or(info.Convention.Frequency, 1)); err != nil {
				return nil, err
			}
		}
		values = append(values, y)
	}
	c := &Catalogue{Inputs: info.Inputs, Outputs: info.Outputs, Sources: l.sources}
	l.findConvention(&c.Convention, l.columns)
	c.finish(l, values)
	return c, nil
}

func inputNames(inputs []features.Input) []string {
	names := make([]string, len(inputs))
	for i, in := range inputs {
		names[i] = in.Name
	}
	return names
}

// modelInputs returns the values of each of a model's inputs, in the model's units.
func (l *loader) modelInputs(inputs []features.Input) ([][]float64, error) {
	values := make([][]float64, len(inputs))
	var claimed []*column
	for _, in := range inputs {
		claimed = append(claimed, l.match(in.Name)...)
	}
	for i, in := range inputs {
		c, err := l.inputColumn(in, claimed)
		switch {
		case err != nil:
		case c == nil:
			values[i] = slices.Repeat([]float64{*in.Default}, l.rows())
			shown := output.Exact(*in.Default)
			if in.Categorical() {
				shown = in.Levels[int(*in.Default)]
			}
			l.warnf("%s has no column for %s, which takes the model's default, %s", l.name(), in.Header(), shown)
		case in.Categorical():
			values[i], err = l.modelLevels(c, in)
		default:
			values[i], err = l.modelNumbers(c, in)
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// inputColumn returns an input's column, or nil if its default applies. A claimed column
// has the name of some input, so it is never matched by its quantity.
func (l *loader) inputColumn(in features.Input, claimed []*column) (*column, error) {
	found := slices.DeleteFunc(l.match(in.Name), func(c *column) bool {
		return table.Key(c.Name) != table.Key(in.Name)
	})
	if len(found) == 0 && in.Quantity != "" {
		for _, c := range l.columns {
			if c.quantity() == in.Quantity && !slices.Contains(claimed, c) {
				found = append(found, c)
				l.notef("%s is read as the model's %s", c.Name, in.Name)
			}
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, fmt.Errorf("%s: the columns %s could each be the model's input %s: keep one of that name",
			l.name(), suggest.List(namesOf(found)), in.Name)
	case in.Default != nil:
		return nil, nil
	}
	return nil, fmt.Errorf("%s has no column for the model's input %s: its columns are %s",
		l.name(), in.Header(), suggest.List(namesOf(l.columns)))
}

func (l *loader) modelLevels(c *column, in features.Input) ([]float64, error) {
	labels, err := l.labels(c)
	values := make([]float64, len(labels))
	for row, label := range labels {
		if values[row], err = levelIndex(in, label); err != nil {
			return nil, fmt.Errorf("%s: column %s: %w", l.where(c, row), c.Name, err)
		}
	}
	return values, err
}

func (l *loader) modelNumbers(c *column, in features.Input) ([]float64, error) {
	values, unit, err := l.numbers(c, in.Quantity, true)
	if err != nil {
		return nil, err
	}
	if err := l.toHorizontal(c, values); err != nil {
		return nil, err
	}
	if c.Fractions && unit == "" {
		unit = "-"
	}
	unitIsGuessed := isIntensity(in.Quantity) && c.unit() == "" && !c.Fractions
	if factor, _ := features.Convert(cmp.Or(unit, "-"), cmp.Or(in.Unit, "-")); unitIsGuessed && factor != 1 {
		l.warnf("%s: by its size, %s is read in [%s] where the model has [%s]: give the unit in its header",
			l.name(), c.Name, cmp.Or(unit, "-"), cmp.Or(in.Unit, "-"))
	}
	return values, l.convert(values, l.name()+": column "+c.Name, unit, in.Unit, "the model", in.Quantity)
}

// outputColumn returns the column of a model's output, or nil.
func (l *loader) outputColumn(out features.Output) (*column, error) {
	found := l.match(out.Name)
	if found == nil {
		found = slices.DeleteFunc(slices.Clone(l.columns), func(c *column) bool {
			// "Flap (m=4)" is the model's Flap, if that has m = 4.
			sameLoad := out.Wohler > 0 && c.says.Wohler == out.Wohler && !c.isOtherStatistic() &&
				table.Key(c.says.Subject) == table.Key(header.Parse(out.Name).Subject)
			return !sameLoad &&
				(!c.says.Amplitude || amplitudeWord.ReplaceAllString(l.outputName(c), "range") != out.Name)
		})
	}
	if len(found) > 1 || isPattern(out.Name) {
		found = slices.DeleteFunc(found, func(c *column) bool {
			otherStatistic := c.tag.wohler != out.Wohler || !c.tag.isDELOrMean()
			return table.Key(c.Name) != table.Key(out.Name) && otherStatistic
		})
	}
	if len(found) == 0 && out.Quantity != "" {
		for _, c := range l.columns {
			if c.quantity() == out.Quantity {
				found = append(found, c)
			}
		}
	}
	switch {
	case len(found) == 0:
		return nil, nil
	case len(found) > 1:
		return nil, fmt.Errorf("%s: the columns %s could each be the model's output %s: keep one",
			l.name(), suggest.List(namesOf(found)), out.Name)
	}
	c := found[0]
	matchedByChannel := table.Key(c.Name) != table.Key(out.Name) && c.tag.channel != ""
	otherExponent := c.tag.wohler != out.Wohler && out.Kind != features.Undeclared
	// An exponent in the name itself was overruled when the model was trained, if it differs.
	statedElsewhere := out.Kind == features.DEL && out.DamageOver == 0 && !c.namesFatigue &&
		differ(l.statedExponent(c), out.Wohler)
	if matchedByChannel && (otherExponent || !c.tag.isDELOrMean()) || statedElsewhere {
		return nil, fmt.Errorf("%s: the column %s is another statistic, or has another exponent, than the model's %s",
			l.name(), c.Name, out.Name)
	}
	return c, nil
}

// modelOutput returns an output's values in the model's unit, and at the model's DEL frequency.
func (l *loader) modelOutput(c *column, out features.Output, frequency float64) ([]float64, error) {
	values, unit, err := l.numbers(c, out.Quantity, false)
	if err != nil {
		return nil, err
	}
	l.emptyMarks(c, values)
	if out.Kind == features.DEL {
		unit = cmp.Or(unit, l.general(l.parts[0], c).Unit)
	}
	if out.DamageOver > 0 && strings.Contains(unit, "/") {
		unit = out.Unit
	}
	if err := l.convert(values, l.name()+": column "+c.Name, unit, out.Unit, "the model", ""); err != nil {
		return nil, err
	}
	switch {
	case out.DamageOver > 0:
		l.spec.Duration = cmp.Or(l.spec.Duration, out.DamageOver)
		seconds, err := l.damageTime(c, values)
		if err != nil {
			return nil, err
		}
		numeric.Scale(values, out.DamageOver/seconds)
	case out.Kind == features.DEL:
		count, err := l.cyclesOf(c, frequency)
		if err != nil {
			return nil, err
		}
		l.toRanges(c, values)
		l.toFrequency(c, values, out.Wohler, count, frequency)
	}
	return values, l.checkOutput(c, out, values)
}
