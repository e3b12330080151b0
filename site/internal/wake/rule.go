package wake

import (
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
)

// A Kind is a way in which the neighbours enter a model's inputs.
type Kind int

// The kinds.
const (
	// None ignores the neighbours.
	None Kind = iota
	// Frandsen adds the turbulence of the nearest neighbour in each direction.
	Frandsen
	// BySpacing gives a model of simulated wakes the spacing of the nearest neighbour, for all directions.
	BySpacing
	// ByAngle gives a model of simulated wakes the spacing and the angle of the neighbour upwind.
	ByAngle
)

// A Rule says how wakes count for one model in one climate.
type Rule struct {
	Kind Kind
	// Cells divide the directions. No [Part] of a view crosses a border between them.
	Cells []climate.Cell
	// TrainedSpacing is the widest spacing of a ByAngle model, and Angles its range of angles.
	TrainedSpacing float64
	Angles         AngleRange
	// Speed is the wind speed at which restrictions are looked up.
	Speed float64

	// strips is nil unless the wakes are smooth.
	strips []strip
}

// Smoothed returns the rule with Frandsen's wakes fading out about their edges and their reach,
// for layouts with these restrictions. The other kinds stay as they are.
func (r Rule) Smoothed(restrictions [][]Restriction) Rule {
	if r.Kind == Frandsen {
		edges := appendModeEdges(nil, slices.Concat(restrictions...), r.Speed)
		slices.Sort(edges)
		r.strips = cutStrips(r.Cells, edges)
	}
	return r
}

// Variants returns how many wakes there are at one spacing, besides that of [WholeFarm]: one for each
// step of the angle of a ByAngle model, and one for each thrust curve of Frandsen's.
func (r *Rule) Variants(thrustCurves int) int {
	switch r.Kind {
	case Frandsen:
		return thrustCurves
	case ByAngle:
		return 2 * r.Angles.stepsAside()
	case BySpacing:
		return 1
	}
	return 0
}

// WakeOf returns a variant's wake at a spacing.
func (r *Rule) WakeOf(variant int, spacing float64) Wake {
	if r.Kind == ByAngle {
		return Wake{Spacing: spacing, Angle: r.Angles.stepCentre(variant)}
	}
	return Wake{Type: variant, Spacing: spacing}
}

// TableReach returns the widest spacing, in diameters, that a table over spacing must cover for a variant.
func (r *Rule) TableReach(variant int) float64 {
	const simulatedReach = 100 // a BySpacing model has no reach of its own, so this is far beyond any farm's spacing
	switch {
	case r.Kind == None:
		return 0
	case variant == WholeFarm:
		return widestFarmSpacing
	case r.Kind == Frandsen:
		return smoothReach
	case r.Kind == ByAngle:
		return max(Reach, r.TrainedSpacing)
	}
	return simulatedReach
}
