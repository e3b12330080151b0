// Package flow gives the wind speed at each turbine of a farm, in the wakes of the others, and from that the
// annual energy with its exact gradient by the turbines' positions.
//
// The turbines are taken from upwind to downwind, and each casts its wake with the thrust coefficient at its own
// waked speed. The deficits d that reach a turbine add in squares:
//
//	U = U_free max(0, 1 - sqrt(Σ d²))
//
// Lengths are in metres and speeds in m/s. A direction is the one that the wind comes from, in degrees clockwise
// from north. A layout xy holds each turbine's x and y in turn.
package flow

import (
	"math"
	"sync"
)

// A Deficit is the shape of a wake. Below, x is the distance downwind of a rotor of diameter D = 2 R,
// r the distance from the wake's axis, and k the expansion.
type Deficit int

// The deficits.
const (
	// Gaussian is taken at the centre of the rotor that it reaches:
	//
	//	σ = k x + D / sqrt(8)
	//	d = (1 - sqrt(1 - ct D² / (8 σ²))) exp(-r² / (2 σ²))
	Gaussian Deficit = iota
	// Jensen is even over a disc of radius R + k x, and counts by the share of the rotor that this covers:
	//
	//	d = (1 - sqrt(1 - ct)) (R / (R + k x))² share
	Jensen
)

// A Farm is everything but the layout that the flow depends on.
type Farm struct {
	Deficit   Deficit
	Expansion float64
	Turbines  []Turbine
	Sectors   []Sector
}

// A Turbine is one position of a farm.
type Turbine struct {
	Diameter, HubHeight float64
	// Factor multiplies its energy. With zero it only casts wakes.
	Factor float64
}

// A Sector is the directions that have the same winds.
type Sector struct {
	Directions []float64
	// Winds holds each turbine's.
	Winds []Wind
}

// A Wind lists what one turbine meets from one direction. Entry s of every turbine happens at the same time,
// and all winds of a farm have the same number of entries.
type Wind struct {
	// Free is the speed without wakes, and Hours how long it lasts in a year.
	Free, Hours []float64
	// Curves say how the turbine runs at each speed.
	Curves []*Curve
}

// Unwaked returns the MWh a year of turbine t if it stood alone, without its Factor.
func (f *Farm) Unwaked(t int) (energy float64) {
	for _, sector := range f.Sectors {
		wind := sector.Winds[t]
		for s, free := range wind.Free {
			energy += float64(len(sector.Directions)) * wind.Hours[s] * wind.Curves[s].Power(free)
		}
	}
	return energy
}

// A Solver gives the flow through a farm for any layout. It is safe for concurrent use,
// and does not allocate after its first calls.
type Solver struct {
	*prepared
	widening float64
}

// prepared is what the solvers of one farm share.
type prepared struct {
	*Farm
	directions []direction
	// speeds is the number of entries of a Wind, and width that of a row of speeds, which may be padded.
	speeds, width int
	workspaces    sync.Pool
}

type direction struct {
	sin, cos float64
	winds    []Wind
	// steady is nil unless the direction suits [workspace.solveSteady].
	steady []float64
}

// NewSolver prepares a farm, which must have a turbine and a sector, and must not change afterwards.
func NewSolver(f *Farm) *Solver {
	p := &prepared{Farm: f, speeds: len(f.Sectors[0].Winds[0].Free), width: 1}
	if p.speeds > 1 {
		p.width = padded(p.speeds)
	}
	for _, sector := range f.Sectors {
		var steady []float64
		if f.Deficit == Gaussian {
			steady = steadyThrust(sector.Winds)
		}
		for _, degrees := range sector.Directions {
			sin, cos := math.Sincos(degrees * math.Pi / 180)
			p.directions = append(p.directions, direction{sin, cos, sector.Winds, steady})
		}
	}
	p.workspaces.New = func() any { return newWorkspace(p) }
	return &Solver{p, 1}
}

// Widened returns a solver whose wakes are wider than the farm's by a factor, with the same deficit on their axis.
func (s *Solver) Widened(factor float64) *Solver { return &Solver{s.prepared, factor} }

// Energy returns the farm's MWh a year. It writes those of the first len(dst) turbines to dst,
// and the derivatives by the first len(grad) coordinates to grad. The layout is xy, followed by fixed.
func (s *Solver) Energy(dst, grad, xy, fixed []float64) (total float64) {
	w := s.begin(xy, fixed)
	defer s.workspaces.Put(w)
	for i := range s.directions {
		d := &s.directions[i]
		w.findWakes(i)
		if d.steady != nil && w.solveSteady(d, len(grad) > 0) {
			continue
		}
		w.shapeWakes()
		w.propagate(d.winds, len(grad) > 0)
		if len(grad) > 0 {
			w.propagateBack()
			w.addGradient(d)
		}
	}
	for _, energy := range w.energy {
		total += energy
	}
	copy(dst, w.energy)
	copy(grad, w.gradient)
	return total
}

// Speeds calls visit with each turbine's waked speeds, one for each entry of its Wind, in each direction of each
// sector. It takes the directions in their order. The speeds are valid only during the call.
func (s *Solver) Speeds(xy []float64, visit func(sector, direction, turbine int, waked []float64)) {
	w := s.begin(xy, nil)
	defer s.workspaces.Put(w)
	d := 0
	for i, sector := range s.Sectors {
		for k := range sector.Directions {
			w.findWakes(d)
			w.shapeWakes()
			w.propagate(sector.Winds, false)
			for rank, t := range w.order {
				visit(i, k, int(t), w.waked[rank*s.width:][:s.speeds])
			}
			d++
		}
	}
}

func (s *Solver) begin(xy, fixed []float64) *workspace {
	w := s.workspaces.Get().(*workspace)
	w.widening = s.widening
	copy(w.xy[copy(w.xy, xy):], fixed)
	// Map coordinates are large, and would lose digits when they are turned into the wind.
	for i := len(w.xy) - 1; i >= 0; i-- {
		w.xy[i] -= w.xy[i%2]
	}
	clear(w.energy)
	clear(w.gradient)
	return w
}
