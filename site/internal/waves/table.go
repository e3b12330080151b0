// Package waves turns wave scatter tables, and distributions of one condition of the waves, into a site's conditions.
// It reads them from files as metocean reports have them: as a matrix, or with a row for each cell.
package waves

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/plant"
)

// A Table holds the cells of a distribution as they were written.
type Table struct {
	// Keys are the conditions that a cell has values for.
	Keys  []string
	Cells []Cell
	Unit  Unit
}

// A Cell is one sea state in one class of wind speeds.
type Cell struct {
	Speeds Class
	// Values has one for each key.
	Values []float64
	Weight float64
}

// A Unit says what the weights of a table are.
type Unit int

// The units. Unknown weights are counts if all are whole numbers, and else probabilities.
const (
	Unknown Unit = iota
	Probabilities
	Counts
)

// Limits on one table, which keep its distribution below 50 MB.
const (
	maxStates = 20_000
	maxBins   = 300
)

// sumTolerance is how far probabilities may miss their sum by rounding. It is that of a wind rose.
const sumTolerance = 0.02

// widestGap, in m/s, is the most between two classes of speed that still counts as none, as from 4-5 to 6-7.
const widestGap = 1

// Conditions returns a condition for each key, all with one distribution. source says where the table stands.
// The caveats are about what looks wrong in it.
func (t *Table) Conditions(source string) (given climate.Conditions, caveats []string, err error) {
	cells := slices.DeleteFunc(slices.Clone(t.Cells), func(c Cell) bool { return c.Weight == 0 })
	if len(cells) == 0 {
		return nil, nil, errors.New("no cell has a probability or a count above 0")
	}
	states := distinctStates(cells)
	if len(states) > maxStates {
		return nil, nil, fmt.Errorf("%d different cells are more than the limit of %d: give wider classes",
			len(states), maxStates)
	}
	d, totals, err := t.distribution(states)
	if err != nil {
		return nil, nil, err
	}
	note := fmt.Sprintf("%d cells of %s, for all wind speeds", len(states), source)
	if first, last := d.Bins[0], d.Bins[len(d.Bins)-1]; first.From > 0 || !math.IsInf(last.To, 1) || len(d.Bins) > 1 {
		note = fmt.Sprintf("%d cells of %s, by wind speed %s", len(states), source, Class{first.From, last.To})
		note = strings.TrimSuffix(note, " from 0 m/s")
	}
	given = climate.Conditions{}
	for k, key := range t.Keys {
		field := plant.Field{Distribution: d, Source: plant.Source{Note: note}}
		for _, state := range states {
			field.Value = append(field.Value, state[k])
		}
		if err := climate.CheckCondition(key, field); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", key, err)
		}
		if key != climate.WaveMisalignment && slices.Min(field.Value) == 0 {
			caveats = append(caveats, fmt.Sprintf("%s has a class of %s at 0: lrm takes a single number as the centre "+
				"of its class, so lower edges give the wrong loads; write the centres", source, key))
		}
		given[key] = field
	}
	if t.isSwapped() {
		return nil, nil, errors.New("its wave heights in m exceed its periods in s, and no sea is that steep: " +
			"check that the two are not swapped")
	}
	if !t.isComplete(totals) {
		caveats = append(caveats, fmt.Sprintf("the probabilities of %s sum to %.4g, and not to 1 or 100, so cells may "+
			"be missing; they are scaled to 1", source, numeric.Sum(totals)))
	}
	return given, caveats, nil
}

func distinctStates(cells []Cell) (states [][]float64) {
	for _, c := range cells {
		states = append(states, c.Values)
	}
	slices.SortFunc(states, slices.Compare)
	return slices.CompactFunc(states, slices.Equal)
}

// distribution scales the weights to one in each class of speed, and returns what they summed to there.
// A class without weight gets no bin.
func (t *Table) distribution(states [][]float64) (d *plant.Distribution, totals []float64, err error) {
	var classes []Class
	for _, c := range t.Cells {
		classes = append(classes, c.Speeds)
	}
	slices.SortFunc(classes, compareClasses)
	if classes = slices.Compact(classes); len(classes) > maxBins {
		return nil, nil, fmt.Errorf("%d classes of wind speed are more than the limit of %d", len(classes), maxBins)
	}
	bins, err := speedBins(classes)
	if err != nil {
		return nil, nil, err
	}
	for i := range bins {
		bins[i].Shares = make([]float64, len(states))
	}
	for _, c := range t.Cells {
		bin, _ := slices.BinarySearchFunc(classes, c.Speeds, compareClasses)
		if state, ok := slices.BinarySearchFunc(states, c.Values, slices.Compare); ok {
			bins[bin].Shares[state] += c.Weight
		}
	}
	d = new(plant.Distribution)
	for _, bin := range bins {
		if total := numeric.Sum(bin.Shares); total > 0 {
			numeric.Scale(bin.Shares, 1/total)
			d.Bins = append(d.Bins, bin)
			totals = append(totals, total)
		}
	}
	return d, totals, nil
}

// speedBins gives ascending classes their edges. A single speed reaches halfway to its neighbours.
func speedBins(classes []Class) ([]plant.DistributionBin, error) {
	bins := make([]plant.DistributionBin, len(classes))
	for i, c := range classes {
		from, to := c.closed(classes)
		switch {
		case c.Low > climate.MaxSpeed || c.Low < 0 && !math.IsInf(c.Low, -1):
			return nil, fmt.Errorf("the wind speeds %s cannot be right", c)
		case c.Low == c.High:
			from, to = aroundCentre(classes, i)
		case i == 0 && math.IsInf(c.Low, -1):
			from = 0
		}
		if i == len(classes)-1 && math.IsInf(c.High, 1) {
			to = c.High
		}
		bins[i] = plant.DistributionBin{From: max(from, 0), To: to}
		if i == 0 {
			continue
		}
		const rounding = 1e-9
		switch gap := from - bins[i-1].To; {
		case gap < -rounding:
			return nil, fmt.Errorf("the wind speeds %s overlap those %s: give each speed once", c, classes[i-1])
		case gap <= widestGap:
			bins[i].From -= gap / 2
			bins[i-1].To = bins[i].From
		}
	}
	return bins, nil
}

// aroundCentre returns the edges of class i, which is a single speed. An outer one is as wide on both sides.
func aroundCentre(classes []Class, i int) (from, to float64) {
	centre := classes[i].Low
	// reach is halfway to another centre, or all the way to a range.
	reach := func(other int) float64 {
		if other < 0 || other == len(classes) {
			return 0
		}
		c := classes[other]
		distance := min(math.Abs(c.Low-centre), math.Abs(c.High-centre))
		if c.Low == c.High {
			return distance / 2
		}
		return distance
	}
	below, above := reach(i-1), reach(i+1)
	return centre - cmp.Or(below, above, widestGap/2.0), centre + cmp.Or(above, below, widestGap/2.0)
}

// mean returns the weighted mean of the values with the index k.
func mean(cells []Cell, k int) float64 {
	var sum, total float64
	for _, c := range cells {
		sum += c.Weight * c.Values[k]
		total += c.Weight
	}
	return numeric.Ratio(sum, total)
}

// isSwapped reports whether the heights exceed the periods. In metres and seconds, waves break long before that.
func (t *Table) isSwapped() bool {
	height, period := slices.Index(t.Keys, climate.WaveHeight), slices.Index(t.Keys, climate.WavePeriod)
	return height >= 0 && period >= 0 && mean(t.Cells, height) > mean(t.Cells, period)
}

// isComplete reports whether the weights are counts, or are shares of a whole: all together, or in each bin.
func (t *Table) isComplete(totals []float64) bool {
	hasFraction := slices.ContainsFunc(t.Cells, func(c Cell) bool { return c.Weight != math.Round(c.Weight) })
	if t.Unit == Counts || t.Unit == Unknown && !hasFraction {
		return true
	}
	const hoursPerYear = 8760
	missesWhole := func(total float64) bool {
		return !slices.ContainsFunc([]float64{1, 100, 1000, hoursPerYear}, func(whole float64) bool {
			return math.Abs(total/whole-1) <= sumTolerance
		})
	}
	return !missesWhole(numeric.Sum(totals)) || !slices.ContainsFunc(totals, missesWhole)
}
