package wasp

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// isComplete reports whether a sector's shares are per mille, percent or fractions, to 1.5 %.
func isComplete(sum float64) bool {
	return slices.ContainsFunc([]float64{1000, 100, 1}, func(whole float64) bool {
		return math.Abs(sum/whole-1) <= 0.015
	})
}

// setFrequencies replaces the sums of the sectors' columns by their frequencies. stated is the line of those, if any.
//
// WAsP takes columns on any scale, but a file that lost its last lines has lost its storms. So columns that
// are not each a whole must show in another way that they are counts.
func setFrequencies(name string, p *plant.Plant, stated line) error {
	sectors := p.Climate.Sectors
	var sums []float64
	incomplete := -1
	for s, sector := range sectors {
		sums = append(sums, sector.Frequency)
		hasWind := sector.Frequency > 0
		if stated.values != nil {
			hasWind = stated.values[s] > 0
		}
		if hasWind && !isComplete(sector.Frequency) && (incomplete < 0 || sector.Frequency == 0) {
			incomplete = s
		}
	}
	frequencies := stated.values
	if frequencies == nil {
		// Shares of each sector's own time have equal sums, and say nothing of the rose.
		if len(sums) > 1 && (incomplete < 0 || slices.Max(sums) <= 1015 && slices.Min(sums) > 0.9*slices.Max(sums)) {
			return fmt.Errorf("%s lacks its fourth line, which gives the frequency of each sector", name)
		}
		frequencies = sums
	}
	total, file := numeric.Sum(frequencies), filepath.Base(name)
	agree := inProportion(frequencies, sums)
	switch {
	case slices.Min(frequencies) < 0 || !numeric.Positive(total):
		return fmt.Errorf("%s:%d: the sector frequencies are negative, or all zero", name, stated.number)
	case windstat.IsWhole(total) || agree && incomplete >= 0:
	case total >= 1000*(1-windstat.SumTolerance):
		p.Warnings = append(p.Warnings, fmt.Sprintf("the sector frequencies in %s sum to %.6g, not to 100 %%: "+
			"they are read as counts", file, total))
	default:
		return fmt.Errorf("%s:%d: the sector frequencies sum to %.4g, not to 100 %%", name, stated.number, total)
	}
	if incomplete >= 0 && (sums[incomplete] == 0 || !agree && slices.Max(sums) <= 1015) {
		return fmt.Errorf("%s: the shares of the sector at %g° sum to %.4g, not to 1000 per mille, and are no counts "+
			"in proportion to the sector frequencies: the file may be cut short",
			name, sectors[incomplete].Direction, sums[incomplete])
	}
	for s := range sectors {
		sectors[s].Frequency = frequencies[s] / total
	}
	if incomplete < 0 {
		return nil
	}
	p.Notes = append(p.Notes, fmt.Sprintf("The table in %s holds counts, %.6g in all. "+
		"Each sector's are divided by their sum.", file, numeric.Sum(sums)))
	if !agree {
		p.Caveats = append(p.Caveats, fmt.Sprintf("the counts in %s give another wind rose than its line %d, "+
			"which is the one used", file, stated.number))
	}
	if err := windstat.CheckTail(p, file); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// inProportion reports whether two lists give the same rose, but for rounding to whole percents.
func inProportion(a, b []float64) bool {
	const rounding = 0.006
	sumA, sumB := numeric.Sum(a), numeric.Sum(b)
	for i := range a {
		if !(math.Abs(a[i]/sumA-b[i]/sumB) <= rounding) {
			return false
		}
	}
	return true
}
