package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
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
	s, err := open(Spec{Files: Files(path), Options: opts}, inputNames(inputs)...)
	if err != nil {
		return nil, err
	}
	values, err := s.modelInputs(inputs)
	if err != nil {
		return nil, err
	}
	rows := s.rows()
	p := &Points{X: make([]float64, rows*len(inputs)), Cells: make([][]any, rows), Notes: s.notes, Warnings: s.warnings}
	for i, column := range values {
		for row, v := range column {
			p.X[row*len(inputs)+i] = v
		}
	}
	cells := make([]any, rows*len(s.columns))
	for row := range p.Cells {
		p.Cells[row] = slices.Clip(cells[row*len(s.columns):][:len(s.columns)])
	}
	for i, c := range s.columns {
		p.Headers = append(p.Headers, c.Header())
		numbers, _, err := s.numbers(c, "", false)
		for row, text := range s.texts(c) {
			// An id such as 007 stays as it was written.
			if err == nil && !math.IsNaN(numbers[row]) && (!isID(c.Name) || output.Exact(numbers[row]) == text) {
				p.Cells[row][i] = numbers[row]
			} else if text != "" {
				p.Cells[row][i] = text
			}
		}
	}
	return p, nil
}

// LoadFor reads a catalogue to set against a model, using the spec's Files,
// Options and Filter. The result has the model's inputs and outputs in the
// model's order and units. An output with no column is all NaN.
func LoadFor(info models.Info, spec Spec) (*Catalogue, error) {
	s, err := open(spec, inputNames(info.Inputs)...)
	if err != nil {
		return nil, err
	}
	columns := make([]*column, len(info.Outputs))
	var found []*column
	var lacking []string
	for o, out := range info.Outputs {
		if columns[o], err = s.outputColumn(out); err != nil {
			return nil, err
		} else if columns[o] == nil {
			lacking = append(lacking, out.Name)
		} else {
			found = append(found, columns[o])
		}
	}
	if found == nil {
		return nil, fmt.Errorf("%s has none of the model's outputs, which are %s", s.parts[0].name(), suggest.List(lacking))
	} else if lacking != nil {
		s.warnf("%s has no column for %s", s.parts[0].name(), suggest.List(lacking))
	}
	if err := s.dropEmptyRows(found); err != nil {
		return nil, err
	}
	values, err := s.modelInputs(info.Inputs)
	if err != nil {
		return nil, err
	}
	for o, c := range columns {
		y := slices.Repeat([]float64{math.NaN()}, s.rows())
		if c != nil {
			if y, err = s.modelOutput(c, info.Outputs[o], cmp.Or(info.Convention.Frequency, 1)); err != nil {
				return nil, err
			}
		}
		values = append(values, y)
	}
	c := &Catalogue{Inputs: info.Inputs, Outputs: info.Outputs, Sources: s.sources}
	s.findConvention(&c.Convention, s.columns)
	c.finish(s, values)
	return c, nil
}

func inputNames(inputs []features.Input) []string {
	names := make([]string, len(inputs))
	for i, in := range inputs {
		names[i] = in.Name
	}
	return names
}

func (s *stack) modelInputs(inputs []features.Input) ([][]float64, error) {
	values := make([][]float64, len(inputs))
	var claimed []*column
	for _, in := range inputs {
		claimed = append(claimed, s.match(in.Name)...)
	}
	for i, in := range inputs {
		c, err := s.inputColumn(in, claimed)
		switch {
		case err != nil:
		case c == nil:
			values[i] = slices.Repeat([]float64{*in.Default}, s.rows())
			shown := output.Exact(*in.Default)
			if in.Categorical() {
				shown = in.Levels[int(*in.Default)]
			}
			s.warnf("%s has no column for %s, which takes the model's default, %s", s.parts[0].name(), in.Header(), shown)
		case in.Categorical():
			values[i], err = s.modelLevels(c, in)
		default:
			values[i], err = s.modelNumbers(c, in)
		}
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

// inputColumn returns an input's column, or nil where its default stands in.
func (s *stack) inputColumn(in features.Input, claimed []*column) (*column, error) {
	found := slices.DeleteFunc(s.match(in.Name), func(c *column) bool { return table.Key(c.Name) != table.Key(in.Name) })
	if len(found) == 0 && in.Quantity != "" {
		for _, c := range s.columns {
			if c.quantity() == in.Quantity && !slices.Contains(claimed, c) {
				found = append(found, c)
				s.notef("%s is read as the model's %s", c.Name, in.Name)
			}
		}
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, fmt.Errorf("%s: the columns %s could each be the model's input %s: keep one of that name", s.parts[0].name(), suggest.List(namesOf(found)), in.Name)
	case in.Default != nil:
		return nil, nil
	}
	return nil, fmt.Errorf("%s has no column for the model's input %s: its columns are %s", s.parts[0].name(), in.Header(), suggest.List(namesOf(s.columns)))
}

func (s *stack) modelLevels(c *column, in features.Input) ([]float64, error) {
	labels, err := s.labels(c)
	values := make([]float64, len(labels))
	for row, label := range labels {
		if values[row], err = levelIndex(in, label); err != nil {
			return nil, fmt.Errorf("%s: column %s: %w", s.where(c, row), c.Name, err)
		}
	}
	return values, err
}

func (s *stack) modelNumbers(c *column, in features.Input) ([]float64, error) {
	values, unit, err := s.numbers(c, in.Quantity, true)
	if err != nil {
		return nil, err
	}
	if c.Fractions && unit == "" {
		unit = "-"
	}
	if factor, _ := features.Convert(cmp.Or(unit, "-"), cmp.Or(in.Unit, "-")); isIntensity(in.Quantity) && c.Unit == "" && !c.Fractions && factor != 1 {
		s.warnf("%s: by its size, %s is read in [%s] where the model has [%s]: give the unit in its header", s.parts[0].name(), c.Name, cmp.Or(unit, "-"), cmp.Or(in.Unit, "-"))
	}
	return values, s.convert(values, s.parts[0].name()+": column "+c.Name, unit, in.Unit, "the model", in.Quantity)
}

func (s *stack) outputColumn(out features.Output) (*column, error) {
	found := s.match(out.Name)
	if len(found) > 1 || isPattern(out.Name) {
		found = slices.DeleteFunc(found, func(c *column) bool {
			return table.Key(c.Name) != table.Key(out.Name) && (c.tag.wohler != out.Wohler || c.tag.wohler == 0 && c.tag.statistic != "mean")
		})
	}
	if len(found) == 0 && out.Quantity != "" {
		for _, c := range s.columns {
			if c.quantity() == out.Quantity || c.tag.statistic == "mean" && features.Guess(c.tag.channel, c.Unit) == out.Quantity {
				found = append(found, c)
			}
		}
	}
	switch {
	case len(found) == 0:
		return nil, nil
	case len(found) > 1:
		return nil, fmt.Errorf("%s: the columns %s could each be the model's output %s: keep one", s.parts[0].name(), suggest.List(namesOf(found)), out.Name)
	}
	c := found[0]
	if table.Key(c.Name) != table.Key(out.Name) && c.tag.channel != "" && (c.tag.wohler != out.Wohler && out.Kind != features.Undeclared || c.tag.wohler == 0 && c.tag.statistic != "mean") {
		return nil, fmt.Errorf("%s: the column %s is another statistic, or has another exponent, than the model's %s", s.parts[0].name(), c.Name, out.Name)
	}
	return c, nil
}

func (s *stack) modelOutput(c *column, out features.Output, frequency float64) ([]float64, error) {
	values, unit, err := s.numbers(c, "", false)
	if err != nil {
		return nil, err
	}
	if err := s.convert(values, s.parts[0].name()+": column "+c.Name, unit, out.Unit, "the model", ""); err != nil {
		return nil, err
	}
	if own := c.tag.frequency; own > 0 && own != frequency {
		s.notef("%s is converted from %g Hz to the model's %g Hz", c.Name, own, frequency)
		for row := range values {
			values[row] *= math.Pow(own/frequency, 1/c.tag.wohler)
		}
	}
	return values, s.checkOutput(c, out, values)
}
