package ingest

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
)

// Ratios between a run's peak load and the next lower peak, from which the run is
// reported or left out. They were chosen by trial.
const (
	suspectRatio  = 10
	divergedRatio = 1000
)

// findDiverged finds runs that diverged but still hold finite numbers. The sorted peaks of good runs
// rise gradually, however wide their span, so it looks for a jump in the highest third.
func (c *Catalogue) findDiverged(reasons []error) {
	suspects := map[int]bool{}
	for o, out := range c.Outputs {
		var order []int
		for i, row := range c.Rows {
			if reasons[i] == nil && row.peaks[o] > 0 {
				order = append(order, i)
			}
		}
		peak := func(i int) float64 { return c.Rows[i].peaks[o] }
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(peak(a), peak(b)) })
		diverged, usual := false, 0.0
		for k := len(order) - len(order)/3; k < len(order); k++ {
			i := order[k]
			below := peak(order[k-1])
			if usual == 0 && peak(i) > suspectRatio*below {
				usual = below
			}
			diverged = diverged || peak(i) > divergedRatio*below
			const finding = "%s reaches %.3g %s, and most runs stay within %.3g"
			if diverged {
				reasons[i] = series.Damagedf("%s: diverged: "+finding, c.Rows[i].Path, out.Name, peak(i),
					out.Unit, usual)
			} else if usual > 0 && !suspects[i] {
				suspects[i] = true
				c.warnf("%s is kept, but may have diverged: "+finding, c.Rows[i].Path, out.Name, peak(i),
					out.Unit, usual)
			}
		}
	}
}

// warnAboutRuns warns about anything unusual in the runs that are kept.
func (c *Catalogue) warnAboutRuns(spec *Spec) {
	lengths := make([]float64, len(c.Rows))
	for i, row := range c.Rows {
		lengths[i] = row.Length
	}
	usual := numeric.Median(lengths)
	const shortShare = 0.98 // of the usual length; chosen by trial
	var short []string
	stems := map[string]string{}
	for _, row := range c.Rows {
		if row.Length < shortShare*usual {
			short = append(short, row.Path)
		}
		for _, warning := range row.warnings {
			c.warnf("%s: %s", row.Path, warning)
		}
		if row.gap > 0 {
			c.warnf("%s has no samples for %.4g s, and that time counts as doing no damage", row.Path, row.gap)
		}
		stem := strings.TrimSuffix(row.Path, filepath.Ext(row.Path))
		if other, taken := stems[stem]; taken {
			c.warnf("%s and %s each give a row, though they may be the same run", other, row.Path)
		}
		stems[stem] = row.Path
	}
	if short != nil {
		c.warnf("kept, though shorter than the usual %.6g s: %s. If they were cut short, "+
			"give the duration that a run must reach",
			usual, suggest.List(short))
	}
	startsLate := func(row Row) bool { return math.Abs(row.start) > 1e-9 }
	if i := slices.IndexFunc(c.Rows, startsLate); i >= 0 && spec.Skip > 0 {
		row := c.Rows[i]
		c.notef("the skip counts from the start of each record: of %s, which starts at %.6g s, %.6g to %.6g s are used",
			row.Path, row.start, row.end-row.Length, row.end)
	}
	for o, out := range c.Outputs {
		if out.Statistic == DEL && !slices.ContainsFunc(c.Rows, func(row Row) bool { return row.Results[o] != 0 }) {
			c.warnf("%s has no cycles in any run", out.Name)
		}
	}
}
