package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// input describes and reads one input.
func (l *loader) input(c *column, earlier []features.Input) (features.Input, []float64, error) {
	in := features.Input{Name: c.Name, Quantity: c.quantity()}
	guessed := c.stated.Quantity == ""
	numeric := l.isNumeric(c)
	fits := numeric == (in.Quantity.Unit() != "") // only a categorical quantity has no unit
	if in.Quantity != "" && !fits && !guessed {
		return in, nil, fmt.Errorf("%s cannot be %s: one holds numbers and the other levels", c.Name, in.Quantity)
	}
	if !fits || guessed && !isInputQuantity(in.Quantity) {
		in.Quantity = ""
	}
	first := slices.IndexFunc(earlier, func(e features.Input) bool { return e.Quantity == in.Quantity })
	if in.Quantity != "" && first >= 0 {
		l.warnf("%s and %s both read as %s, and only the first keeps that quantity: a site must give %s by its name",
			earlier[first].Name, c.Name, in.Quantity, c.Name)
		in.Quantity = ""
	}
	var values []float64
	var err error
	if numeric {
		if values, in.Unit, err = l.numbers(c, in.Quantity, true); err != nil {
			return in, nil, err
		}
		if err := cmp.Or(l.checkMarks(c, in.Quantity, values), l.toHorizontal(c, values)); err != nil {
			return in, nil, err
		}
		if _, err := in.Factor(); err != nil && !guessed {
			return in, nil, err
		}
		l.checkMagnitude(in, values, guessed)
	} else if in.Levels, values, err = l.category(c); err != nil {
		return in, nil, err
	}
	in.DefaultCurve = c.stated.DefaultCurve
	if in.DefaultCurve != nil {
		if in.Categorical() {
			return in, nil, fmt.Errorf("the default of the category %s must be a level, not a table", c.Name)
		}
	} else if err := l.setDefault(&in, c.stated.Default, values); err != nil {
		return in, nil, err
	}
	if len(c.says.Unknown) > 0 {
		l.warnOfUnknownParts(c)
	}
	l.noteInput(in, guessed)
	return in, values, nil
}

// minRowsPerLevel is the mean number of rows for each level from which a level with one row looks like a typing
// error. It was chosen by trial.
const minRowsPerLevel = 10

// category returns a column's levels, sorted so that the order of the rows does not matter, and each row's index.
func (l *loader) category(c *column) (levels []string, indices []float64, err error) {
	labels, err := l.labels(c)
	if err != nil {
		return nil, nil, err
	}
	counts := map[string]int{}
	spelling := map[string]string{} // the most common spelling of each level, by its key
	for _, label := range labels {
		counts[label]++
		if key := table.LevelKey(label); counts[label] > counts[spelling[key]] {
			spelling[key] = label
		}
		if len(spelling) > maxLevels {
			return nil, nil, fmt.Errorf("%s: the category %s has more than the limit of %d levels: "+
				"it looks like an id, so leave it out of the inputs", l.name(), c.Name, maxLevels)
		}
	}
	for _, level := range spelling {
		levels = append(levels, level)
	}
	slices.SortFunc(levels, func(a, b string) int { return cmp.Compare(table.LevelKey(a), table.LevelKey(b)) })
	indices = make([]float64, len(labels))
	for row, label := range labels {
		level := spelling[table.LevelKey(label)]
		if label != level {
			l.warnf("%s: %q is read as the level %q", c.Name, label, level)
		} else if counts[label] == 1 && len(labels) >= minRowsPerLevel*len(levels) {
			l.warnf("%s: column %s: only this row has the level %q: check its spelling", l.where(c, row), c.Name, label)
		}
		indices[row] = float64(slices.Index(levels, level))
	}
	return levels, indices, nil
}

// levelIndex finds a label among an input's levels.
func levelIndex(in features.Input, label string) (float64, error) {
	i := table.FindLevel(in.Levels, label)
	if i < 0 {
		return 0, fmt.Errorf("unknown level %.60q: the levels of %s are %s", label, in.Name, suggest.List(in.Levels))
	}
	return float64(i), nil
}

// setDefault gives an input the stated default, or its only value if it never varies.
func (l *loader) setDefault(in *features.Input, stated string, values []float64) error {
	var v float64
	var err error
	switch {
	case stated == "":
		// The model cannot depend on an input that never varied, so no site needs to give it.
		v = values[0]
		varies := slices.ContainsFunc(values, func(other float64) bool { return other != v })
		if varies || in.Quantity == features.WindSpeed {
			return nil
		}
	case in.Categorical():
		v, err = levelIndex(*in, table.Clean(stated))
	default:
		v, err = numberIn(stated, in.Unit)
	}
	if err != nil {
		return fmt.Errorf("the default of %s: %w", in.Name, err)
	}
	// Sampled values stop a little short of their design's bounds, where a default often lies.
	const margin = 0.05 // of their range; our own choice
	low, high := slices.Min(values), slices.Max(values)
	if v < low-margin*(high-low) || v > high+margin*(high-low) {
		l.warnf("the default %g of %s lies outside its values, %g to %g: it must be in the column's unit",
			v, in.Name, low, high)
	}
	in.Default = &v
	return nil
}

// numberIn reads a number for a column of the given unit, so that "9.5%" is 9.5 in a column of percent.
func numberIn(text, unit string) (float64, error) {
	if factor, _ := features.Convert("%", unit); factor == 1 {
		text = strings.TrimSuffix(strings.TrimSpace(text), "%")
	}
	return table.ParseNumber(text)
}

func (l *loader) noteInput(in features.Input, guessed bool) {
	var facts []string
	switch {
	case in.Categorical():
		facts = append(facts, "a category of "+suggest.List(in.Levels))
	case in.Quantity == "":
		facts = append(facts, "no known quantity, so a site gives it by this name")
	case guessed && in.Unit == "" && in.Quantity.Unit() != "-":
		facts = append(facts, fmt.Sprintf("%s, assumed to be in %s", in.Quantity, in.Quantity.Unit()))
	default:
		facts = append(facts, string(in.Quantity))
	}
	// Programs differ in these signs, and a column's name does not tell which it has.
	if sign := in.Quantity.Sign(); guessed && sign != "" && in.Quantity.Unit() == "deg" {
		facts = append(facts, "positive when "+sign)
	}
	if in.Default != nil && in.Categorical() {
		facts = append(facts, "default "+in.Levels[int(*in.Default)])
	} else if in.Default != nil {
		facts = append(facts, "default "+output.Exact(*in.Default))
	}
	if in.DefaultCurve != nil {
		facts = append(facts, "default by wind speed")
	}
	if facts != nil {
		l.notef("input %s: %s", in.Header(), strings.Join(facts, "; "))
	}
}

// checkOverlap warns where stacked parts repeat each other's points, as those of two modelling choices do.
func (l *loader) checkOverlap(inputs [][]float64) {
	isSeed := func(c *column) bool { return strings.Contains(table.Key(c.Name), "seed") }
	if len(l.parts) < 2 || slices.ContainsFunc(l.columns, isSeed) {
		return
	}
	owner := map[string]*part{}
	row := 0
	for _, p := range l.parts {
		repeats := 0
		var earlier *part
		for range p.rows() {
			var key []byte
			for _, values := range inputs {
				key = fmt.Append(key, values[row], " ")
			}
			if first, ok := owner[string(key)]; !ok {
				owner[string(key)] = p
			} else if first != p {
				repeats++
				earlier = first
			}
			row++
		}
		if 2*repeats > p.rows() {
			origin := "file"
			if earlier.tables[0].Path == p.tables[0].Path {
				origin = "sheet"
			}
			l.warnf("%s repeats the points of %s, and counts as further seeds of them: "+
				"if it is another modelling choice, add %q to the inputs", p.name(), earlier.name(), origin)
			return
		}
	}
}
