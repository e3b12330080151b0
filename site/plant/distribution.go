package plant

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
)

// A Distribution divides the time at each wind speed among cells, such as those of a wave scatter table.
// Fields that point to the same Distribution vary together. Others are independent at a given speed.
type Distribution struct {
	// Bins ascend and do not overlap. A speed that none covers takes the nearest.
	Bins []DistributionBin
}

// A DistributionBin holds the shares of the cells for a range of wind speeds.
type DistributionBin struct {
	// To may be infinite.
	From, To float64
	// Shares has one for each cell, and sums to one.
	Shares []float64
}

// Covers reports whether a bin holds a speed.
func (d *Distribution) Covers(speed float64) bool {
	return slices.ContainsFunc(d.Bins, func(b DistributionBin) bool { return speed >= b.From && speed <= b.To })
}

// Shares returns each cell's share of the time at speeds that are spread evenly over a range, which may be
// a single speed. Do not modify them.
func (d *Distribution) Shares(from, to float64) []float64 {
	var mixed []float64
	start := from
	for i, bin := range d.Bins {
		end := math.Inf(1)
		if i+1 < len(d.Bins) {
			end = (bin.To + d.Bins[i+1].From) / 2
		}
		switch {
		case end <= start:
			continue
		case mixed == nil && end >= to:
			return bin.Shares
		case mixed == nil:
			mixed = make([]float64, len(bin.Shares))
		}
		numeric.AddScaled(mixed, (min(end, to)-start)/(to-from), bin.Shares)
		if end >= to {
			break
		}
		start = end
	}
	return mixed
}
