package lifetime

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/internal/suggest"
)

const (
	// sumRounding is how far rounded probabilities may miss their whole.
	sumRounding = 0.005
	// leastJoint is the least share of the time that a table of joint probabilities is taken to cover.
	leastJoint = 0.8
	// otherWind is the share of the time that must lie at other speeds for two wind distributions to differ.
	otherWind = 0.05
)

// weighByLength gives the runs of each bin their shares of its time, as if they were one record.
func (r *Result) weighByLength() {
	for _, bin := range r.Bins {
		length := r.length(bin)
		for _, i := range bin.Runs {
			r.Runs[i].Weight = r.Runs[i].Length / length
		}
	}
}

// A weigher shares the time of each bin among its runs by one column of the design.
type weigher struct {
	result *Result
	design *design.Table
	column int
	// conditions has a key for each row of the design, which the seeds of one condition share.
	conditions []string
	// lost lists the rows of the design that have no usable file.
	lost  []int
	notes Result // only its Notes and Warnings
}

// A seedGroup is the runs of one bin that have the same conditions and the same weight.
type seedGroup struct {
	condition string
	weight    float64
	runs      []int
	// rows lists the design's rows, with those that have no usable file.
	rows []int
}

// weighByDesign replaces the weights of the production and idling runs, if the design has a column of weights.
func (r *Result) weighByDesign(t *design.Table) error {
	var chosen *weigher
	var shares []float64
	for _, column := range r.weightColumns(t) {
		w := &weigher{result: r, design: t, column: column, conditions: conditionKeys(t), lost: r.lostRows(t)}
		own, err := w.shares()
		switch {
		case err != nil:
			return fmt.Errorf("the design's column %s: %w", w.name(), err)
		case chosen == nil || !chosen.varies():
			chosen, shares = w, own
		case w.varies() && !floats.EqualApprox(own, shares, sumRounding):
			return fmt.Errorf("the design's columns %s and %s weight the runs differently: keep one, "+
				"or replace them by their product", chosen.name(), w.name())
		}
	}
	if chosen == nil {
		return nil
	}
	r.WeightedBy = chosen.name()
	r.Notes = append(r.Notes, chosen.notes.Notes...)
	r.Warnings = append(r.Warnings, chosen.notes.Warnings...)
	for i, share := range shares {
		r.Runs[i].Weight = share
	}
	return nil
}

// weightColumns returns the design's columns of weights, and warns of others that look like one.
func (r *Result) weightColumns(t *design.Table) (columns []int) {
	for k, in := range t.Inputs {
		if t.IsWeight(k) {
			columns = append(columns, k)
		} else if t.SumsToWhole(k) {
			r.warnf("the design's column %s adds up like a probability, but does not weight the runs: "+
				"if it should, name it Probability", in.Name)
		}
	}
	return columns
}

// conditionKeys joins the values of each row, except for weights, seeds, and labels such as file names.
func conditionKeys(t *design.Table) []string {
	keys := make([]string, len(t.Runs))
	for k, in := range t.Inputs {
		labels := map[string]bool{}
		for _, run := range t.Runs {
			if label, ok := run.Values[k].(string); ok {
				labels[label] = true
			}
		}
		if t.IsWeight(k) || !new(ingest.Spec).Keeps(in.Name) || len(labels) == len(t.Runs) {
			continue
		}
		for row, run := range t.Runs {
			keys[row] += fmt.Sprintf("%#v,", run.Values[k])
		}
	}
	return keys
}

func (r *Result) lostRows(t *design.Table) (lost []int) {
	read := make([]bool, len(t.Runs))
	for _, run := range r.Runs {
		if run.DesignRow >= 0 {
			read[run.DesignRow] = true
		}
	}
	for row := range read {
		if !read[row] {
			lost = append(lost, row)
		}
	}
	return lost
}

func (w *weigher) name() string           { return w.design.Inputs[w.column].Name }
func (w *weigher) weight(row int) float64 { return w.design.Runs[row].Values[w.column].(float64) }

// varies reports whether the column differs within a bin. A probability of the wind speed alone does not.
func (w *weigher) varies() bool {
	weight := func(run int) float64 { return w.weight(w.result.Runs[run].DesignRow) }
	return slices.ContainsFunc(w.result.Bins, func(bin Bin) bool {
		return !bin.isEvent() &&
			slices.ContainsFunc(bin.Runs, func(run int) bool { return weight(run) != weight(bin.Runs[0]) })
	})
}

// shares returns each run's share of its bin.
func (w *weigher) shares() ([]float64, error) {
	for row, run := range w.design.Runs {
		if w.weight(row) < 0 {
			return nil, fmt.Errorf("the run %s has %g, and a weight cannot be negative", run.Name, w.weight(row))
		}
	}
	shares := make([]float64, len(w.result.Runs))
	for i, run := range w.result.Runs {
		shares[i] = run.Weight
	}
	groups := w.groups()
	for _, state := range []string{production, idling} {
		var bins []Bin
		var own [][]*seedGroup
		for b, bin := range w.result.Bins {
			if bin.State == state && !bin.isEvent() {
				bins, own = append(bins, bin), append(own, groups[b])
			}
		}
		if bins == nil {
			continue
		}
		repeated, err := seedsRepeatWeight(bins, own, w.result.Life.Years)
		if err != nil {
			return nil, err
		}
		w.share(shares, bins, own, repeated)
	}
	return shares, nil
}

// groups sorts the runs of each bin into seed groups. A seed without a file leaves its weight to its group.
func (w *weigher) groups() [][]*seedGroup {
	type key struct {
		condition string
		weight    float64
	}
	groups := make([][]*seedGroup, len(w.result.Bins))
	everywhere := map[key][]*seedGroup{}
	for b, bin := range w.result.Bins {
		inBin := map[key]*seedGroup{}
		for _, i := range bin.Runs {
			row := w.result.Runs[i].DesignRow
			if row < 0 {
				continue
			}
			k := key{w.conditions[row], w.weight(row)}
			g := inBin[k]
			if g == nil {
				g = &seedGroup{condition: k.condition, weight: k.weight}
				inBin[k], groups[b], everywhere[k] = g, append(groups[b], g), append(everywhere[k], g)
			}
			g.runs = append(g.runs, i)
			if !slices.Contains(g.rows, row) {
				g.rows = append(g.rows, row)
			}
		}
	}
	var missing []string
	for _, row := range w.lost {
		if found := everywhere[key{w.conditions[row], w.weight(row)}]; len(found) == 1 {
			found[0].rows = append(found[0].rows, row)
		} else if w.weight(row) > 0 {
			missing = append(missing, w.design.Runs[row].Name)
		}
	}
	if missing != nil {
		w.notes.warnf("no run stands in for %s, so their %s goes to the other conditions of their wind speed, "+
			"and the lifetime loads may be too low", suggest.List(missing), w.name())
	}
	return groups
}

// total returns the weight of a group. If repeated is true, each seed states the weight of the whole group.
func (g *seedGroup) total(repeated bool) float64 {
	if repeated {
		return g.weight
	}
	return g.weight * float64(len(g.rows))
}

func binSums(groups [][]*seedGroup, repeated bool) []float64 {
	sums := make([]float64, len(groups))
	for b := range groups {
		for _, g := range groups[b] {
			sums[b] += g.total(repeated)
		}
	}
	return sums
}

// fillsWhole reports whether a sum lies between the least share of one of the wholes and all of it.
func fillsWhole(sum, least float64, wholes ...float64) bool {
	return slices.ContainsFunc(wholes, func(whole float64) bool {
		return sum >= least*whole && sum <= (1+sumRounding)*whole
	})
}

func isWhole(sum float64) bool { return fillsWhole(sum, 1-sumRounding, 1, 100) }

func countWhole(sums []float64) (n int) {
	for _, sum := range sums {
		if isWhole(sum) {
			n++
		}
	}
	return n
}

// seedsRepeatWeight decides whether each seed repeats the weight of its condition, or has its own part of it. That
// matters only where the conditions of a bin have different numbers of seeds. The sums must then show it.
func seedsRepeatWeight(bins []Bin, groups [][]*seedGroup, years float64) (bool, error) {
	uneven := -1
	for b := range groups {
		conditions, seeds := map[string]bool{}, map[int]bool{}
		for _, g := range groups[b] {
			if g.weight == 0 {
				continue
			}
			if conditions[g.condition] {
				return false, nil // seeds with different weights
			}
			conditions[g.condition], seeds[len(g.rows)] = true, true
		}
		if len(seeds) > 1 && uneven < 0 {
			uneven = b
		}
	}
	once, each := binSums(groups, true), binSums(groups, false)
	if a, b := countWhole(once), countWhole(each); a != b && 2*max(a, b) > len(bins) {
		return a > b, nil
	}
	const hoursAYear = 8760
	wholes := []float64{1, 100, hoursAYear, hoursAYear * years}
	for _, least := range []float64{1 - sumRounding, leastJoint} {
		if a := fillsWhole(floats.Sum(once), least, wholes...); a != fillsWhole(floats.Sum(each), least, wholes...) {
			return a, nil
		}
	}
	if uneven < 0 {
		return false, nil
	}
	return false, fmt.Errorf("the conditions at %s have different numbers of seeds, and the sums do not show "+
		"whether a value belongs to one seed or to all of them: make the values of each wind speed add up to 1",
		bins[uneven].speeds())
}

// share fills in the shares of the runs of one state, and says how it found them.
func (w *weigher) share(shares []float64, bins []Bin, groups [][]*seedGroup, repeated bool) {
	sums := binSums(groups, repeated)
	var unused, weightless []string
	seeded := false
	for b, bin := range bins {
		if sums[b] == 0 {
			weightless = append(weightless, bin.speeds())
			continue
		}
		for _, g := range groups[b] {
			seeded = seeded || len(g.rows) > 1
			for _, i := range g.runs {
				shares[i] = g.total(repeated) / sums[b] / float64(len(g.runs))
				if g.weight == 0 {
					unused = append(unused, w.result.Runs[i].Name)
				}
			}
		}
	}
	state := bins[0].State
	how := "each run has its own value"
	if repeated && seeded {
		how = "the seeds of one condition share its value"
	}
	w.notes.notef("%s weights the %s runs within each wind speed bin, and %s. The time in each bin comes from the "+
		"Weibull distribution", w.name(), state, how)
	if unused != nil {
		w.notes.notef("%s is 0, so these runs do not count: %s", w.name(), suggest.List(unused))
	}
	if weightless != nil {
		w.notes.warnf("%s is 0 for all %s runs at %s, where the Weibull distribution has wind: "+
			"they are weighted by their length", w.name(), state, suggest.List(weightless))
	}
	w.checkSums(bins, sums)
}

// checkSums warns if the weights say something about the wind speed that the result does not follow.
func (w *weigher) checkSums(bins []Bin, sums []float64) {
	if 2*countWhole(sums) > len(sums) {
		var odd []string
		for b, sum := range sums {
			if !isWhole(sum) && sum > 0 {
				odd = append(odd, fmt.Sprintf("%.4g at %s", sum, bins[b].speeds()))
			}
		}
		if odd != nil {
			w.notes.warnf("%s adds up to a whole in most bins, but to %s: it is rescaled there, "+
				"so look for a missing condition", w.name(), strings.Join(odd, ", "))
		}
		return
	}
	// Equal sums are relative weights. Unequal ones are joint probabilities, with a wind distribution of their own.
	if floats.Max(sums) <= (1+otherWind)*floats.Min(sums) || bins[0].State != production {
		return
	}
	covered, moved, total := 0.0, 0.0, floats.Sum(sums)
	for _, bin := range bins {
		covered += bin.Share
	}
	for b, bin := range bins {
		moved += math.Abs(sums[b]/total-bin.Share/covered) / 2
	}
	if moved > otherWind {
		w.notes.warnf("summed for each wind speed, %s puts %.0f %% of the time at other speeds than the Weibull "+
			"distribution, which is the one that counts: check that both describe the same site", w.name(), 100*moved)
	}
}
