package site

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/flow"
	"github.com/load-response/lrm/site/internal/sitefile"
)

// EnergyOptions ask for net energy, and say how wakes slow the wind. With the zero value, [Assess] gives none.
type EnergyOptions struct {
	// WakeModel is "jensen" or "gaussian".
	WakeModel string
	// Expansion is the growth of a wake's radius, or of its σ, with the distance downwind.
	// Zero means 0.04 for Jensen's model, and 0.0324555 for the Gaussian one.
	Expansion float64
	// WakedLoads gives the loads the slower wind too. IEC 61400-1 assumes no lower speed in a farm.
	WakedLoads bool
}

// An EnergyEvaluator gives the net annual energy of a site's turbines for any layout, with its exact gradient.
//
// A layout xy holds each turbine's x and y in turn, in metres. Each turbine keeps its type, its climate and its
// sector management wherever it is moved. An EnergyEvaluator is safe for concurrent use, and does not allocate
// after its first calls.
type EnergyEvaluator struct {
	farm   *farm.Farm
	energy *farm.Energy
	// solver is nil after a widening that is out of range.
	solver *flow.Solver
}

// NewEnergyEvaluator prepares a site. That needs no load model if it gives the turbines' power and thrust.
// Without [EnergyOptions] the wakes are Gaussian. Later changes to the site do not affect the evaluator.
func NewEnergyEvaluator(s *Site) (*EnergyEvaluator, error) {
	f, err := farm.NewForEnergy(s.Clone().spec(), sitefile.SettingKeys())
	if err != nil {
		return nil, err
	}
	energy, err := f.Energy()
	if err != nil {
		return nil, err
	}
	return &EnergyEvaluator{f, energy, energy.Solver}, nil
}

// Energy returns the net MWh a year of the site's turbines, after wakes, sector management and availability.
// It writes each turbine's to dst, and the derivative of the total by each coordinate to grad. Either may be nil.
// The turbines of a neighbouring farm are not in xy: they stay in place, and only cast wakes.
func (e *EnergyEvaluator) Energy(dst, grad, xy []float64) (float64, error) {
	// No map has such coordinates, and their squares must stay finite.
	const farthest = 1e12
	n := len(e.energy.Gross)
	err := checkLength("the layout", xy, 2*n)
	if err == nil && dst != nil {
		err = checkLength("the energies", dst, n)
	}
	if err == nil && grad != nil {
		err = checkLength("the gradient", grad, 2*n)
	}
	if err != nil {
		return 0, err
	}
	if e.solver == nil {
		return 0, errWidening
	}
	for i, v := range xy {
		if !(v > -farthest && v < farthest) {
			return 0, fmt.Errorf("turbine %s has the coordinate %g: give metres", e.farm.Turbines[i/2].Name, v)
		}
	}
	return e.solver.Energy(dst, grad, xy, e.energy.Fixed), nil
}

var errWidening = errors.New("the factor that widens the wakes must be from 0.01 to 100")

// Widened returns a cheap copy whose wakes are wider by a factor, with the same deficit on their axis. Wide wakes
// leave fewer local optima, so an optimizer may start at about 3 and step down to 1. The factor counts from the
// site's own wakes. Unless it is from 0.01 to 100, the copy's Energy returns an error.
func (e *EnergyEvaluator) Widened(factor float64) *EnergyEvaluator {
	widened := &EnergyEvaluator{farm: e.farm, energy: e.energy}
	if factor >= 0.01 && factor <= 100 {
		widened.solver = cmp.Or(e.solver, e.energy.Solver).Widened(factor)
	}
	return widened
}

// Rough returns a copy that is several times as fast, since it takes a third of the directions, and only some of the
// speeds at which wakes cost energy. Its energy is far too low, but it changes with the layout about as the true one
// does, which suits the first steps of an optimizer. It returns e itself if there is nothing to leave out.
func (e *EnergyEvaluator) Rough() *EnergyEvaluator {
	if e.solver != nil {
		if rough := e.solver.Rough(); rough != e.solver {
			return &EnergyEvaluator{e.farm, e.energy, rough}
		}
	}
	return e
}

// Gross returns the turbines' MWh a year free of wake losses and at full availability, after sector management.
func (e *EnergyEvaluator) Gross() float64 {
	return numeric.Sum(convertItems(e.energy.Gross, func(g farm.Gross) float64 { return g.Managed }))
}

// Cases counts the directions and the free speeds at which the flow is solved.
func (e *EnergyEvaluator) Cases() (directions, speeds int) {
	sectors := cmp.Or(e.solver, e.energy.Solver).Sectors
	for _, sector := range sectors {
		directions += len(sector.Directions)
	}
	return directions, len(sectors[0].Winds[0].Free)
}

// Turbines returns the turbines' names.
func (e *EnergyEvaluator) Turbines() []string {
	return convertItems(e.farm.Turbines, func(t farm.Turbine) string { return t.Name })
}

// Layout returns the site's own layout.
func (e *EnergyEvaluator) Layout() []float64 {
	return slices.Clone(e.farm.Layout.XY[:2*len(e.farm.Turbines)])
}

// Diameters returns each turbine's rotor diameter in metres.
func (e *EnergyEvaluator) Diameters() []float64 {
	return slices.Clone(e.farm.Layout.Diameters[:len(e.farm.Turbines)])
}

// Neighbours returns the turbines of other farms, which stay where they are.
func (e *EnergyEvaluator) Neighbours() []Neighbour { return neighboursOf(e.farm) }

// Warnings returns the warnings from preparing the site.
func (e *EnergyEvaluator) Warnings() []string {
	warnings := slices.Clone(e.farm.Log.Warnings)
	for _, warning := range e.energy.Log.Warnings {
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

// Energy is [EnergyEvaluator.Energy] for the evaluator's site. The first call prepares the energy.
func (e *Evaluator) Energy(dst, grad, xy []float64) (float64, error) {
	energy, err := e.farm.Energy()
	if err != nil {
		return 0, err
	}
	evaluator := EnergyEvaluator{e.farm, energy, energy.Solver}
	return evaluator.Energy(dst, grad, xy)
}
