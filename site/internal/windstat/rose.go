// Package windstat turns measured or tabulated wind into the sectors and fields of
// a climate. The readers of site formats share it.
package windstat

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/plant"
)

// Limits on a climate's tables, and on a layout.
const (
	MaxSectors  = 720
	MaxBins     = 1000
	MaxTurbines = 20_000
)

// DefaultSectors is the usual number of sectors in a rose.
const DefaultSectors = 12

// SumTolerance is how far a sum of frequencies may be from a whole, as a share of it. More suggests a missing sector.
const SumTolerance = 0.02

// IsWhole reports whether a sum of frequencies is 1 or 100 %, within [SumTolerance].
func IsWhole(total float64) bool {
	return math.Abs(total-100) <= 100*SumTolerance || math.Abs(total-1) <= SumTolerance
}

// ErrTableTooLarge says that a table is over MaxSectors or MaxBins.
var ErrTableTooLarge = fmt.Errorf("the table is over the limit of %d sectors or %d speeds", MaxSectors, MaxBins)

// Directions returns the centres of n equal sectors, the first at the offset.
func Directions(n int, offset float64) []float64 {
	centres := make([]float64, n)
	for i := range centres {
		centres[i] = math.Mod(math.Mod(offset, 360)+360+360*float64(i)/float64(n), 360)
	}
	return centres
}

// Edges returns the bounds of the speed bins around two or more rising centres. None is below zero.
func Edges(centres []float64) ([]float64, error) {
	n := len(centres)
	if n < 2 || n > MaxBins || centres[0] < 0 {
		return nil, fmt.Errorf("a table needs 2 to %d wind speeds, from 0 up", MaxBins)
	}
	if err := wind.CheckSpeeds(centres); err != nil {
		return nil, err
	}
	edges := []float64{max(0, centres[0]-(centres[1]-centres[0])/2)}
	for i := 1; i < n; i++ {
		edges = append(edges, (centres[i-1]+centres[i])/2)
	}
	return append(edges, 2*centres[n-1]-edges[n-1]), nil
}

// Histogram makes a sector of weights between edges. Its frequency is the
// weights' sum, and it also gets the Weibull distribution that fits them.
func Histogram(direction float64, edges, weights []float64) (plant.Sector, error) {
	sector := plant.Sector{Direction: direction, Frequency: numeric.Sum(weights)}
	if slices.Min(weights) < 0 || !numeric.Finite(sector.Frequency) {
		return sector, errors.New("a frequency is negative or not finite")
	}
	if sector.Frequency == 0 {
		return sector, nil
	}
	sector.Edges, sector.Shares = edges, make([]float64, len(weights))
	for i, weight := range weights {
		sector.Shares[i] = weight / sector.Frequency
	}
	sector.A, sector.K = fitWeibull(edges, sector.Shares)
	return sector, nil
}

// fitWeibull returns the distribution that has the histogram's mean cubed speed, and
// its share of time above its mean speed. Calms bias this less than they do maximum likelihood.
func fitWeibull(edges, shares []float64) (a, k float64) {
	var mean, cube, above float64
	for i, share := range shares {
		lo, hi := edges[i], edges[i+1]
		mean += share * (lo + hi) / 2
		cube += share * (lo + hi) * (lo*lo + hi*hi) / 4
	}
	for i, share := range shares {
		above += share * min(max((edges[i+1]-mean)/(edges[i+1]-edges[i]), 0), 1)
	}
	// Bisect the shape, between bounds that hold any real wind.
	lo, hi := 0.7, 50.0
	for range 50 {
		k = math.Sqrt(lo * hi)
		a = math.Cbrt(cube / math.Gamma(1+3/k))
		if (wind.Weibull{A: a, K: k}).Exceedance(mean) < above {
			lo = k
		} else {
			hi = k
		}
	}
	return a, k
}

// MeanSpeed returns the mean of a rose, whose frequencies may have any sum.
func MeanSpeed(sectors []plant.Sector) float64 {
	var sum, total float64
	for _, sector := range sectors {
		sum += sector.Frequency * SectorMean(sector)
		total += sector.Frequency
	}
	return sum / total
}

// SectorMean returns a sector's mean speed, or 0 for an empty one.
func SectorMean(s plant.Sector) (mean float64) {
	if s.Frequency == 0 {
		return 0
	}
	if len(s.Shares) == 0 {
		return wind.Weibull{A: s.A, K: s.K}.Mean()
	}
	for i, share := range s.Shares {
		mean += share * (s.Edges[i] + s.Edges[i+1]) / 2
	}
	return mean
}

// Curve makes a field from a thrust curve. A speed may be repeated, for a step.
func Curve(speeds, values []float64) (plant.Field, error) {
	if len(speeds) != len(values) || len(speeds) == 0 {
		return plant.Field{}, fmt.Errorf("the curve has %d speeds and %d values", len(speeds), len(values))
	}
	var curve plant.Field
	for i, speed := range speeds {
		switch {
		case i > 0 && speed < speeds[i-1]:
			return curve, fmt.Errorf("the curve's speeds must rise, but %g follows %g", speed, speeds[i-1])
		case i > 0 && speed == speeds[i-1]:
			// A step at cut-in or cut-out: the running turbine has the larger value.
			curve.Value[len(curve.Value)-1] = max(curve.Value[len(curve.Value)-1], values[i])
		default:
			curve.Speed = append(curve.Speed, speed)
			curve.Value = append(curve.Value, values[i])
		}
	}
	return curve, nil
}
