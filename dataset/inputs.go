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
	"github.com/load-response/lrm/models"
)

// input describes and reads one input.
func (s *stack) input(c *column, earlier []features.Input) (features.Input, []float64, error) {
	in := features.Input{Name: c.Name, Quantity: c.quantity()}
	guessed, numeric := c.stated.Quantity == "", s.numeric(c)
	if fits := numeric == (in.Quantity.Unit() != ""); in.Quantity != "" && !fits && !guessed {
		return in, nil, fmt.Errorf("%s cannot be %s: one holds numbers and the other levels", c.Name, in.Quantity)
	} else if !fits || guessed && !isInputQuantity(in.Quantity) {
		in.Quantity = ""
	}
	if twin := slices.IndexFunc(earlier, func(e features.Input) bool { return e.Quantity == in.Quantity }); in.Quantity != "" && twin >= 0 {
		s.warnf("%s and %s both read as %s, which is kept for the first: a site must give %s by its name", earlier[twin].Name, c.Name, in.Quantity, c.Name)
		in.Quantity = ""
	}
	var values []float64
	var err error
	if numeric {
		if values, in.Unit, err = s.numbers(c, in.Quantity, true); err != nil {
			return in, nil, err
		}
		if _, err := in.Factor(); err != nil && !guessed {
			return in, nil, err
		}
		s.checkSize(in, values, guessed)
	} else if in.Levels, values, err = s.category(c); err != nil {
		return in, nil, err
	}
	if in.DefaultCurve = c.stated.DefaultCurve; in.DefaultCurve != nil {
		if in.Categorical() {
			return in, nil, fmt.Errorf("the default of the category %s must be a level, not a table", c.Name)
		}
	} else if err := s.setDefault(&in, c.stated.Default, values); err != nil {
		return in, nil, err
	}
	s.noteInput(in, guessed)
	return in, values, nil
}

// category returns a column's levels, sorted so that the order of the rows does not matter, and each row's index.
func (s *stack) category(c *column) (levels []string, indices []float64, err error) {
	labels, err := s.labels(c)
	if err != nil {
		return nil, nil, err
	}
	counts, spelling := map[string]int{}, map[string]string{}
	for _, label := range labels {
		counts[label]++
		if key := table.LevelKey(label); counts[label] > counts[spelling[key]] {
			spelling[key] = label
		}
		if len(spelling) > maxLevels {
			return nil, nil, fmt.Errorf("%s: the category %s has more than the limit of %d levels: it looks like an id, so leave it out of the inputs", s.parts[0].name(), c.Name, maxLevels)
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
			s.warnf("%s: %q is read as the level %q", c.Name, label, level)
		} else if counts[label] == 1 && len(labels) >= 10*len(levels) {
			s.warnf("%s: column %s: only this row has the level %q: check its spelling", s.where(c, row), c.Name, label)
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

func (s *stack) setDefault(in *features.Input, stated string, values []float64) error {
	var v float64
	var err error
	switch {
	case stated == "":
		// The model cannot depend on an input that never varied, so no site needs to give it.
		if v = values[0]; in.Quantity == features.WindSpeed || slices.ContainsFunc(values, func(other float64) bool { return other != v }) {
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
	if low, high := slices.Min(values), slices.Max(values); v < low || v > high {
		s.warnf("the default %g of %s lies outside its values, %g to %g: it must be in the column's unit", v, in.Name, low, high)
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

func (s *stack) noteInput(in features.Input, guessed bool) {
	var facts []string
	switch {
	case in.Categorical():
		facts = append(facts, "a category of "+suggest.List(in.Levels))
	case in.Quantity == "":
		facts = append(facts, "no known quantity, so a site gives it by this name")
	case guessed && in.Unit == "" && in.Quantity.Unit() != "-":
		facts = append(facts, fmt.Sprintf("%s, taken to be in %s", in.Quantity, in.Quantity.Unit()))
	case guessed:
		facts = append(facts, string(in.Quantity))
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
		s.notef("input %s: %s", in.Header(), strings.Join(facts, "; "))
	}
}

// findConvention reads from the columns what the rows stand for.
func (s *stack) findConvention(convention *models.Convention, inputs []*column) {
	for _, c := range s.columns {
		all := func(is func(text string) bool) bool {
			return !slices.ContainsFunc(s.texts(c), func(text string) bool { return !is(strings.ToLower(text)) })
		}
		switch key := table.Key(c.Name); {
		case key == "seeds" || key == "nseeds" || key == "numseeds":
			// A count has few values, where a seed's number has many.
			levels, _ := s.distinct(c)
			isCount := func(text string) bool {
				n, err := table.ParseNumber(text)
				return err == nil && n >= 1 && n <= 10_000
			}
			if all(isCount) && !all(func(text string) bool { return text == "1" }) && (s.ingested || levels == 1) {
				convention.Aggregated = true
				s.notef("the column %s counts seeds, so each row is taken as aggregated over them", c.Name)
			}
		case c.quantity() == features.TurbulenceModel && !slices.Contains(inputs, c):
			if all(func(text string) bool { return strings.Contains(text, "dist") || strings.Contains(text, "weibull") }) {
				convention.Distribution = true
				s.notef("by the column %s, every row already sums over the turbulence distribution", c.Name)
			}
		case c.quantity() == features.Spacing && s.numeric(c) && all(func(text string) bool { return !table.Missing(text) }):
			convention.Wakes = true
			s.notef("by the column %s, the rows were simulated with wakes", c.Name)
		}
	}
}

// checkOverlap warns where stacked parts repeat each other's points, as those of two modelling choices do.
func (s *stack) checkOverlap(inputs [][]float64) {
	if len(s.parts) < 2 || slices.ContainsFunc(s.columns, func(c *column) bool { return strings.Contains(table.Key(c.Name), "seed") }) {
		return
	}
	owner := map[string]*part{}
	row := 0
	for _, p := range s.parts {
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
				repeats, earlier = repeats+1, first
			}
			row++
		}
		if 2*repeats > p.rows() {
			origin := "file"
			if earlier.tables[0].Path == p.tables[0].Path {
				origin = "sheet"
			}
			s.warnf("%s repeats the points of %s, and counts as further seeds of them: if it is another modelling choice, add %q to the inputs", p.name(), earlier.name(), origin)
			return
		}
	}
}
