package site

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// A sector is one of a checked wind rose. It covers the directions from start
// over width, in degrees.
type sector struct {
	plant.Sector
	start, width float64
}

// A rose is sectors in ascending direction that cover the circle, with frequencies that sum to one.
type rose []sector

// newRose checks a climate's sectors. One sector becomes twelve alike, so that
// results can be shown by direction.
func newRose(given []plant.Sector, j *journal) (rose, error) {
	if len(given) == 0 {
		return nil, errors.New("the site has no wind climate: give wind a weibull, sectors or a file")
	}
	given = slices.Clone(given)
	if len(given) == 1 {
		given[0].Frequency = cmp.Or(given[0].Frequency, 1)
	}
	if err := checkSectors(given, j); err != nil {
		return nil, err
	}
	if all := given[0]; len(given) == 1 {
		given = nil
		for i := range 12 {
			all.Direction, all.Frequency = 30*float64(i), 1.0/12
			given = append(given, all)
		}
	}
	for i := range given {
		given[i].Direction = compass(given[i].Direction)
	}
	slices.SortFunc(given, func(a, b plant.Sector) int { return cmp.Compare(a.Direction, b.Direction) })
	given = fillGaps(given, j)
	r := make(rose, len(given))
	for i, s := range given {
		before := compass(s.Direction-given[(i+len(r)-1)%len(r)].Direction) / 2
		after := compass(given[(i+1)%len(r)].Direction-s.Direction) / 2
		r[i] = sector{s, compass(s.Direction - before), before + after}
	}
	return r, nil
}

// checkSectors also scales the frequencies to sum to one.
func checkSectors(given []plant.Sector, j *journal) error {
	var directions []float64
	var empty []string
	var total float64
	for _, s := range given {
		where := fmt.Sprintf("the sector at %g°", s.Direction)
		if len(given) == 1 {
			where = "wind"
		}
		if s.Frequency == 0 {
			empty = append(empty, fmt.Sprintf("%g°", s.Direction))
		} else if err := checkSector(s); err != nil {
			return fmt.Errorf("%s: %w", where, err)
		}
		directions, total = append(directions, s.Direction), total+s.Frequency
	}
	if err := checkDirections(directions); err != nil {
		return err
	}
	switch {
	case math.Abs(total-100) <= 2:
		j.warn("the sector frequencies sum to %.4g, not to 1: they are read as percent, where fractions belong", total)
	case math.Abs(total-1) > 0.02:
		return fmt.Errorf("the sector frequencies sum to %.4g, not to 1: look for a missing sector or a slip in one frequency", total)
	case math.Abs(total-1) > 0.0015:
		j.warn("the sector frequencies sum to %.4g, not to 1: they are scaled so that they do", total)
	}
	if len(empty) > 0 {
		j.warn("empty sector at %s: with a frequency of 0, no wind and no wake comes from there", some(empty))
	}
	for i := range given {
		given[i].Frequency /= total
	}
	return nil
}

func checkSector(s plant.Sector) error {
	switch {
	case !positive(s.Frequency):
		return fmt.Errorf("the frequency must be 0 or more, not %g", s.Frequency)
	case len(s.Shares) > 0:
		return checkHistogram(s)
	case s.A == 0 || s.K == 0:
		return errors.New("it is empty: there is a frequency, but no Weibull a and k above 0")
	case !(s.A >= 0.1 && s.A <= 50):
		return fmt.Errorf("the Weibull scale a is in m/s, from 0.1 to 50, and cannot be %g", s.A)
	case !(s.K >= 0.5 && s.K <= 200):
		return fmt.Errorf("the Weibull shape k lies from 0.5 to 200, and cannot be %g", s.K)
	}
	return nil
}

func checkHistogram(s plant.Sector) error {
	if len(s.Edges) != len(s.Shares)+1 {
		return fmt.Errorf("%d bins need %d edges, not %d", len(s.Shares), len(s.Shares)+1, len(s.Edges))
	}
	var total float64
	for i, share := range s.Shares {
		if !(share >= 0) || !positive(s.Edges[i+1]-s.Edges[i]) {
			return errors.New("the bins' edges must ascend, and no share can be negative")
		}
		total += share
	}
	if !(math.Abs(total-1) <= 0.0015) {
		return fmt.Errorf("the shares of its speed bins sum to %.4g, not to 1", total)
	}
	return nil
}

// fillGaps adds empty sectors where an even rose lacks some. Widening their
// neighbours instead would move wind into directions that have none.
func fillGaps(sorted []plant.Sector, j *journal) []plant.Sector {
	gaps := make([]float64, len(sorted))
	for i, s := range sorted {
		gaps[i] = compass(sorted[(i+1)%len(sorted)].Direction - s.Direction)
	}
	step := slices.Min(gaps)
	// Directions in whole degrees make a rose of 16 a little uneven.
	if slices.Max(gaps)-step <= min(1.01, step/4) {
		return sorted
	}
	if 360/step > windstat.MaxSectors || slices.ContainsFunc(gaps, func(gap float64) bool { return math.Abs(gap/step-math.Round(gap/step)) > 0.01 }) {
		j.warn("the sectors are unevenly spaced: each is taken to reach halfway to its neighbours")
		return sorted
	}
	var missing []string
	for i, gap := range gaps {
		for k := 1.0; k < math.Round(gap/step); k++ {
			direction := compass(sorted[i].Direction + k*step)
			sorted, missing = append(sorted, plant.Sector{Direction: direction}), append(missing, fmt.Sprintf("%.4g°", direction))
		}
	}
	j.warn("the rose has sectors of %.4g° but none at %s: these are taken as empty", step, some(missing))
	slices.SortFunc(sorted, func(a, b plant.Sector) int { return cmp.Compare(a.Direction, b.Direction) })
	return sorted
}

// at returns the index of the sector that holds a direction.
func (r rose) at(direction float64) int {
	above, _ := slices.BinarySearchFunc(r, direction, func(s sector, d float64) int { return cmp.Compare(s.Direction, d) })
	if s := r[above%len(r)]; compass(direction-s.start) < s.width {
		return above % len(r)
	}
	return (above + len(r) - 1) % len(r)
}

// prevailing returns the direction of the most frequent sector.
func (r rose) prevailing() float64 {
	return slices.MaxFunc(r, func(a, b sector) int { return cmp.Compare(a.Frequency, b.Frequency) }).Direction
}

// between returns the share of all time at speeds from lo to hi.
func (r rose) between(lo, hi float64) (share float64) {
	for _, s := range r {
		share += s.Frequency * (s.exceeding(lo) - s.exceeding(hi))
	}
	return share
}

func (r rose) meanSpeed() (mean float64) {
	for _, s := range r {
		mean += s.Frequency * s.meanSpeed()
	}
	return mean
}

// exceeding returns the part of the sector's time above a speed.
func (s sector) exceeding(speed float64) (part float64) {
	if s.Frequency == 0 {
		return 0
	}
	if len(s.Shares) == 0 {
		return math.Exp(-math.Pow(speed/s.A, s.K))
	}
	for i := len(s.Shares) - 1; i >= 0 && s.Edges[i+1] > speed; i-- {
		part += s.Shares[i] * min(1, (s.Edges[i+1]-speed)/(s.Edges[i+1]-s.Edges[i]))
	}
	return part
}

func (s sector) meanSpeed() float64 { return windstat.SectorMean(s.Sector) }

func swappedWeibull(s plant.Sector) bool { return len(s.Shares) == 0 && s.K > 5 && s.K > s.A }
