package wake

import (
	"cmp"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
)

// A Layout is the positions and sizes of a farm's turbines.
type Layout struct {
	// XY holds each turbine's x and y in turn, in metres to the east and north.
	XY []float64
	// Diameters holds each turbine's rotor diameter in metres, and Types the index of its type.
	Diameters []float64
	Types     []int
	// Restrictions holds those of the first turbines. The others have none.
	Restrictions [][]Restriction
	// Flows is nil, or holds the flow at each turbine that is assessed.
	Flows []*Flow
	// LargeFarm must be up to date with XY. It is nil if the turbulence of a large farm is left out.
	LargeFarm *LargeFarm
}

// A Neighbour is another turbine, as one turbine sees it.
type Neighbour struct {
	// Type and Spacing are those of its [Wake].
	Type    int
	Spacing float64

	turbine int
	// It stands dx metres to the east and dy to the north. Its wake arrives with the wind from bearing.
	dx, dy, bearing float64
}

// Nearest returns the turbine closest to turbine t, and its distance in metres. It returns -1 if there is none.
func (l Layout) Nearest(t int) (other int, distance float64) {
	other = -1
	least := math.Inf(1)
	for i := range l.Diameters {
		dx, dy := l.offset(t, i)
		if square := dx*dx + dy*dy; square < least && i != t {
			other, least = i, square
		}
	}
	return other, math.Sqrt(least)
}

func (l *Layout) offset(from, to int) (dx, dy float64) {
	return l.XY[2*to] - l.XY[2*from], l.XY[2*to+1] - l.XY[2*from+1]
}

// appendNeighbours appends the turbines within reach diameters of turbine t, nearest first.
func (l *Layout) appendNeighbours(dst []Neighbour, t int, reach float64) []Neighbour {
	xy := l.XY
	x, y := xy[2*t], xy[2*t+1]
	for other, diameter := range l.Diameters {
		dx, dy := xy[2*other]-x, xy[2*other+1]-y
		limit := reach * diameter * SpacingTolerance
		if square := dx*dx + dy*dy; square <= limit*limit && other != t {
			dst = append(dst, Neighbour{
				Type:    l.Types[other],
				Spacing: max(math.Sqrt(square)/diameter, leastSpacing),
				turbine: other,
				dx:      dx,
				dy:      dy,
				bearing: climate.Compass(math.Atan2(dx, dy) * climate.DegreesPerRadian),
			})
		}
	}
	slices.SortStableFunc(dst, func(a, b Neighbour) int { return cmp.Compare(a.Spacing, b.Spacing) })
	return dst
}
