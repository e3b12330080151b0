package flow

import (
	"math"
	"slices"
)

// Rough returns a solver with fewer directions and speeds. It leaves out the speeds at which wakes cost little, so its
// energy is too low, by about the same amount for every layout. It returns s if there is nothing to leave out.
func (s *Solver) Rough() *Solver {
	// A far wake's σ is about 2° as seen from its source, and three steps of 1° still find each one.
	const every = 3
	rough := *s.Farm
	rough.Sectors = nil
	speeds, stride := s.costlySpeeds()
	isSame := len(speeds) == s.speeds
	for _, sector := range s.Sectors {
		n := len(sector.Directions)
		kept := int(math.Ceil(float64(n) / every))
		share := float64(n) / float64(kept)
		var fewer Sector
		for k := range kept {
			fewer.Directions = append(fewer.Directions, sector.Directions[int((float64(k)+0.5)*share)])
		}
		for _, wind := range sector.Winds {
			var w Wind
			for _, i := range speeds {
				w.Free, w.Curves = append(w.Free, wind.Free[i]), append(w.Curves, wind.Curves[i])
				w.Hours = append(w.Hours, wind.Hours[i]*share*float64(stride))
			}
			fewer.Winds = append(fewer.Winds, w)
		}
		rough.Sectors, isSame = append(rough.Sectors, fewer), isSame && kept == n
	}
	if isSame {
		return s
	}
	return NewSolver(&rough).Widened(s.widening)
}

// costlySpeeds returns a few of the speeds at which wakes cost energy, and how many each of them stands for.
func (s *Solver) costlySpeeds() (speeds []int, stride int) {
	// A speed counts if a usual deficit costs some of what it does at the worst speed. Eight fill the vector loops.
	const usualDeficit, leastShare, most = 0.1, 0.1, 8
	costs := make([]float64, s.speeds)
	for _, sector := range s.Sectors {
		for _, wind := range sector.Winds {
			for i, free := range wind.Free {
				loss := wind.Curves[i].Power(free) - wind.Curves[i].Power((1-usualDeficit)*free)
				costs[i] += float64(len(sector.Directions)) * wind.Hours[i] * math.Abs(loss)
			}
		}
	}
	var costly []int
	for i, cost := range costs {
		if cost >= leastShare*slices.Max(costs) {
			costly = append(costly, i)
		}
	}
	stride = (len(costly) + most - 1) / most
	for i := (stride - 1) / 2; i < len(costly); i += stride {
		speeds = append(speeds, costly[i])
	}
	return speeds, stride
}
