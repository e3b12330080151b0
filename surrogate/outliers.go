package surrogate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// A DEL is an outlier if it passes all three of these tests, whose limits were chosen by trial.
const (
	outlierFactor      = 3   // it is more than this factor from the fit
	outlierShareOfSize = 0.3 // its error exceeds this share of the output's upper quartile
	outlierOverMedian  = 8   // its error exceeds this many times the median error
)

// maxListed is how many outliers a warning names, and how many inputs it gives for each.
const maxListed = 3

type outlier struct {
	row, output int
	// relativeError is the error over the output's upper quartile.
	relativeError, fitted float64
}

// outlierWarnings names the rows that look like a failed run or a wrong unit.
func (t *training) outlierWarnings(predicted []predictions) []string {
	var found []outlier
	for o, e := range predicted {
		if t.Info.Outputs[o].Kind == features.DEL {
			found = append(found, t.outliers(o, e)...)
		}
	}
	if len(found) == 0 {
		return nil
	}
	slices.SortStableFunc(found, func(a, b outlier) int { return cmp.Compare(b.relativeError, a.relativeError) })
	var places []string
	for _, f := range found[:min(maxListed, len(found))] {
		places = append(places, fmt.Sprintf("%s is %.4g where the fit gives %.4g, in data row %d (%s)",
			t.Info.Outputs[f.output].Name, t.Y[f.row*len(t.outputs)+f.output], f.fitted,
			f.row+1, t.describePoint(t.pointOf[f.row])))
	}
	return []string{fmt.Sprintf("outliers (%d) were kept; if their runs failed, empty those cells: %s",
		len(found), strings.Join(places, "; "))}
}

func (t *training) outliers(o int, e predictions) (found []outlier) {
	value := func(r int) float64 { return t.Y[r*len(t.outputs)+o] }
	// A flexible fit bends towards a lone outlier, so a point with one row is compared with its held-out value.
	expected := slices.Clone(e.fitted)
	for p, y := range e.heldOut {
		if t.outputs[o].count[p] == 1 {
			expected[p] = y
		}
	}
	var sizes, errors []float64
	for r, p := range t.pointOf {
		if !math.IsNaN(value(r)) {
			sizes = append(sizes, math.Abs(value(r)))
			errors = append(errors, math.Abs(value(r)-expected[p]))
		}
	}
	slices.Sort(sizes)
	upperQuartile := sizes[len(sizes)*3/4]
	threshold := max(outlierShareOfSize*upperQuartile, outlierOverMedian*numeric.Median(errors))
	for r, p := range t.pointOf {
		y := value(r)
		fitted := expected[p]
		distance := math.Abs(y - fitted)
		if distance > threshold && (y > outlierFactor*fitted || y < fitted/outlierFactor) {
			found = append(found, outlier{row: r, output: o, relativeError: distance / upperQuartile, fitted: fitted})
		}
	}
	return found
}

// describePoint gives a point's first few inputs, by which to find its row.
func (t *training) describePoint(p int) string {
	var parts []string
	for i, in := range t.Info.Inputs[:min(maxListed, len(t.Info.Inputs))] {
		if v := t.x.Row(p)[i]; in.Categorical() {
			parts = append(parts, in.Name+" "+in.Levels[int(v)])
		} else {
			parts = append(parts, fmt.Sprintf("%s %.6g", in.Name, v))
		}
	}
	return strings.Join(parts, ", ")
}
