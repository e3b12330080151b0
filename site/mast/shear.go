package mast

import (
	"cmp"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/windstat"
)

const (
	// assumedShear is the IEC exponent onshore, for a series of one height.
	assumedShear = 0.2
	// minProfiles is the fewest records from which a sector's own shear is taken.
	minProfiles = 30
)

// maxHeightRatio is how far up the wind is scaled without a warning, as a multiple of the measured height.
const maxHeightRatio = 1.5

// chooseLevel returns the level nearest to a height, or the highest if that is 0. It skips
// levels with under 70 % of the records of the fullest, and those without a standard deviation.
func chooseLevel(levels []level, height float64) level {
	most := slices.MaxFunc(levels, func(a, b level) int { return a.valid - b.valid }).valid
	usable := slices.DeleteFunc(slices.Clone(levels), func(l level) bool { return 10*l.valid < 7*most })
	if slices.ContainsFunc(usable, func(l level) bool { return l.sigma != nil }) {
		usable = slices.DeleteFunc(usable, func(l level) bool { return l.sigma == nil })
	}
	if height == 0 {
		return usable[len(usable)-1]
	}
	return slices.MinFunc(usable, func(a, b level) int {
		return cmp.Compare(math.Abs(math.Log(a.height/height)), math.Abs(math.Log(b.height/height)))
	})
}

// measureShear fits a power law to each sector's mean profile, over the
// records in which every level reads a reliable speed. It uses the levels from
// a third of the base's height to twice it, and returns nil if there is only one.
func measureShear(levels []level, base level, directions []float64, sectors int) []float64 {
	levels = slices.DeleteFunc(slices.Clone(levels), func(l level) bool { return 2*l.valid < base.valid })
	isFar := func(l level) bool { return l.height < base.height/3 || l.height > 2*base.height }
	if near := slices.DeleteFunc(slices.Clone(levels), isFar); len(near) > 1 {
		levels = near
	}
	if len(levels) < 2 {
		return nil
	}
	// The row after the sectors' is for all directions.
	sums, counts := make([][]float64, sectors+1), make([]int, sectors+1)
	for s := range sums {
		sums[s] = make([]float64, len(levels))
	}
	for i := range base.speed {
		if slices.ContainsFunc(levels, func(l level) bool { return !(l.speed[i] >= reliableSpeed) }) {
			continue
		}
		rows := []int{sectors}
		if directions != nil && !math.IsNaN(directions[i]) {
			rows = append(rows, windstat.SectorOf(directions[i], sectors))
		}
		for _, s := range rows {
			counts[s]++
			for j, l := range levels {
				sums[s][j] += l.speed[i]
			}
		}
	}
	if counts[sectors] == 0 {
		return nil
	}
	exponents := make([]float64, sectors)
	for s := range exponents {
		if counts[s] >= minProfiles {
			exponents[s] = logSlope(levels, sums[s])
		} else {
			exponents[s] = logSlope(levels, sums[sectors])
		}
	}
	return exponents
}

// logSlope is the least-squares slope of log speed over log height.
func logSlope(levels []level, speeds []float64) float64 {
	centre := 0.0
	for _, l := range levels {
		centre += math.Log(l.height) / float64(len(levels))
	}
	var products, squares float64
	for j, l := range levels {
		x := math.Log(l.height) - centre
		products += x * math.Log(speeds[j])
		squares += x * x
	}
	return products / squares
}

// exponents returns each sector's exponent for scaling the base level to a height, and notes its source.
func (r *reader) exponents(measured []float64, base level, height float64, sectors int) []float64 {
	uniform := func(exponent float64) []float64 { return slices.Repeat([]float64{exponent}, sectors) }
	if base.height == 0 {
		r.log.Warn("the name %s gives no height, so its speeds are taken to be at hub height", base.name)
		return uniform(0)
	}
	if base.height == height {
		r.log.Assume("Speeds are from %s, at %g m.", base.name, height)
		return uniform(0)
	}
	if height > maxHeightRatio*base.height {
		r.log.Warn("the wind is scaled from %g m up to %g m: from less than two thirds of the height, "+
			"both its speed and its turbulence are uncertain", base.height, height)
	}
	const scaled = "Speeds are from %s, scaled from %g m to %g m with "
	switch given := r.opts.ShearExponent; {
	case given != nil:
		r.log.Assume(scaled+"the given shear exponent, %g; their standard deviation is kept.",
			base.name, base.height, height, *given)
		return uniform(*given)
	case measured != nil:
		r.log.Assume(scaled+"each sector's measured shear exponent, from %.3f to %.3f; "+
			"their standard deviation is kept.",
			base.name, base.height, height, slices.Min(measured), slices.Max(measured))
		return measured
	}
	r.log.Warn("the series has no second height to measure shear from, so %s is scaled from %g m to %g m "+
		"with an assumed exponent of %g: give shear_exponent under wind in a site.yaml",
		base.name, base.height, height, assumedShear)
	return uniform(assumedShear)
}
