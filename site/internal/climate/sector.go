package climate

import (
	"math"

	"github.com/load-response/lrm/site/plant"
)

// At returns the sector that holds a direction.
func (r Rose) At(direction float64) Sector { return r[r.sectorAt(Compass(direction))] }

// Between returns the share of all time in which the wind comes from this sector, at speeds from lo to hi.
func (s Sector) Between(lo, hi float64) float64 {
	return s.Frequency * (s.exceedance(lo) - s.exceedance(hi))
}

// Spread returns about the standard deviation of the sector's speeds.
func (s Sector) Spread() float64 {
	if !s.isHistogram() {
		return s.A / s.K
	}
	var variance float64
	mean := s.MeanSpeed()
	for i, share := range s.Shares {
		lo, hi := s.Edges[i]-mean, s.Edges[i+1]-mean
		variance += share * (lo*lo + lo*hi + hi*hi) / 3
	}
	return math.Sqrt(variance)
}

// ConstantSector returns a sector whose wind always has one speed. That is a histogram of one narrow bin.
func ConstantSector(direction, frequency, speed float64) plant.Sector {
	const halfWidth = 1e-4 // m/s
	edges := []float64{speed - halfWidth, speed + halfWidth}
	return plant.Sector{Direction: direction, Frequency: frequency, Edges: edges, Shares: []float64{1}}
}
