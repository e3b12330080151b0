package ingest

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/suggest"
)

// Factors by which the peak load of a few runs may stand above that of all others.
const (
	suspectAbove = 10
	blownUpAbove = 1000
)

// findBlowUps finds runs that diverged and still hold numbers. They stand
// apart: the loads of sound runs lie close together, however wide their span.
func (c *Catalogue) findBlowUps(reasons []error) {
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
		blownUp, usual := false, 0.0
		for k := len(order) - len(order)/3; k < len(order); k++ {
			i, below := order[k], peak(order[k-1])
			if usual == 0 && peak(i) > suspectAbove*below {
				usual = below
			}
			blownUp = blownUp || peak(i) > blownUpAbove*below
			const finding = "%s reaches %.3g %s, and most runs stay within %.3g"
			if blownUp {
				reasons[i] = series.Damagedf("%s: diverged: "+finding, c.Rows[i].Path, out.Name, peak(i), out.Unit, usual)
			} else if usual > 0 && !suspects[i] {
				suspects[i] = true
				c.warnf("%s is kept, but may have diverged: "+finding, c.Rows[i].Path, out.Name, peak(i), out.Unit, usual)
			}
		}
	}
}

// review warns of what is odd in the runs that are kept.
func (c *Catalogue) review(spec *Spec) {
	lengths := make([]float64, len(c.Rows))
	for i, row := range c.Rows {
		lengths[i] = row.Length
	}
	slices.Sort(lengths)
	usual := lengths[len(lengths)/2]
	var short []string
	stems := map[string]string{}
	for _, row := range c.Rows {
		if row.Length < 0.98*usual {
			short = append(short, row.Path)
		}
		if row.gap > 0 {
			c.warnf("%s has no samples for %.4g s, and that time counts as doing no damage", row.Path, row.gap)
		}
		stem := strings.TrimSuffix(row.Path, filepath.Ext(row.Path))
		if twin, taken := stems[stem]; taken {
			c.warnf("%s and %s each give a row, though they may be the same run", twin, row.Path)
		}
		stems[stem] = row.Path
	}
	if short != nil {
		c.warnf("kept, though shorter than the usual %.6g s: %s. If they were cut short, give the duration that a run must reach",
			usual, suggest.List(short))
	}
	if i := slices.IndexFunc(c.Rows, func(row Row) bool { return math.Abs(row.start) > 1e-9 }); i >= 0 && spec.Skip > 0 {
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
