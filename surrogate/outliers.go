package surrogate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
)

// outliers names the rows that look like a failed run or a slip of units: a
// factor of three from the fit, by much of the output's size and far beyond its usual misses.
func (t *training) outliers(evidence []evidence) []string {
	type outlier struct {
		row, output  int
		miss, fitted float64
	}
	var found []outlier
	for o, e := range evidence {
		value := func(r int) float64 { return t.Y[r*len(t.outputs)+o] }
		// A flexible fit bends to a lone outlier, so that is judged without it where it can be.
		expected := slices.Clone(e.fitted)
		for p, y := range e.heldOut {
			if t.outputs[o].count[p] == 1 {
				expected[p] = y
			}
		}
		var sizes, misses []float64
		for r, p := range t.pointOf {
			if !math.IsNaN(value(r)) {
				sizes, misses = append(sizes, math.Abs(value(r))), append(misses, math.Abs(value(r)-expected[p]))
			}
		}
		slices.Sort(sizes)
		slices.Sort(misses)
		size, usual := sizes[len(sizes)*3/4], misses[len(misses)/2]
		for r, p := range t.pointOf {
			y, fitted := value(r), expected[p]
			miss := math.Abs(y - fitted)
			if t.Info.Outputs[o].Kind == features.DEL && miss > max(0.3*size, 8*usual) && (y > 3*fitted || y < fitted/3) {
				found = append(found, outlier{r, o, miss / size, fitted})
			}
		}
	}
	if len(found) == 0 {
		return nil
	}
	slices.SortStableFunc(found, func(a, b outlier) int { return cmp.Compare(b.miss, a.miss) })
	var places []string
	for _, f := range found[:min(3, len(found))] {
		p := t.pointOf[f.row]
		places = append(places, fmt.Sprintf("%s is %.4g where the fit gives %.4g, in data row %d (%s)", t.Info.Outputs[f.output].Name,
			t.Y[f.row*len(t.outputs)+f.output], f.fitted, f.row+1, t.describePoint(p)))
	}
	return []string{fmt.Sprintf("outliers (%d) were kept; if their runs failed, empty those cells: %s", len(found), strings.Join(places, "; "))}
}

// describePoint gives a point's first few inputs, by which to find its row.
func (t *training) describePoint(p int) string {
	var parts []string
	for i, in := range t.Info.Inputs[:min(3, len(t.Info.Inputs))] {
		if v := t.x.Row(p)[i]; in.Categorical() {
			parts = append(parts, in.Name+" "+in.Levels[int(v)])
		} else {
			parts = append(parts, fmt.Sprintf("%s %.6g", in.Name, v))
		}
	}
	return strings.Join(parts, ", ")
}
