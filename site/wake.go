package site

import (
	"cmp"
	"math"
	"slices"
)

const (
	// wakeReach is the distance, in rotor diameters, up to which a wake counts.
	wakeReach = 10
	// wakeWidth is the range of directions, in degrees, over which a wake counts.
	wakeWidth = 21.6
	// reachSlack keeps a neighbour at just the reach in, however its coordinates were rounded.
	reachSlack = 1 + 1e-6
)

// A wake is what a turbine meets behind a neighbour. The zero wake is the free wind.
type wake struct {
	machine int
	spacing float64 // in the neighbour's diameters
	angle   float64 // degrees; only models of simulated wakes take it
}

// frandsen returns the standard deviation, in m/s, that a wake adds in quadrature.
func frandsen(speed, spacing, ct float64) float64 {
	root := math.Sqrt(max(ct, 0))
	return speed * root / (1.5*root + 0.8*spacing)
}

// A neighbour is another turbine, dx metres to the east and dy to the north.
// Its wake arrives with the wind from bearing.
type neighbour struct {
	turbine          int
	dx, dy           float64
	spacing, bearing float64
}

// neighbours appends those within reach diameters of turbine t, nearest first.
func neighbours(dst []neighbour, t int, xy, diameters []float64, reach float64) []neighbour {
	x, y := xy[2*t], xy[2*t+1]
	for other, diameter := range diameters {
		dx, dy, limit := xy[2*other]-x, xy[2*other+1]-y, reach*diameter*reachSlack
		if square := dx*dx + dy*dy; square <= limit*limit && other != t {
			dst = append(dst, neighbour{other, dx, dy, max(math.Sqrt(square)/diameter, leastSpacing), compass(math.Atan2(dx, dy) * degrees)})
		}
	}
	slices.SortStableFunc(dst, func(a, b neighbour) int { return cmp.Compare(a.spacing, b.spacing) })
	return dst
}

// nearest returns the turbine closest to t, and its distance in metres.
func nearest(t int, xy []float64) (other int, distance float64) {
	other, least := -1, math.Inf(1)
	for i := range len(xy) / 2 {
		dx, dy := xy[2*i]-xy[2*t], xy[2*i+1]-xy[2*t+1]
		if square := dx*dx + dy*dy; square < least && i != t {
			other, least = i, square
		}
	}
	return other, math.Sqrt(least)
}

// An edge is a direction at which the wake may change. It moves with the bearing of neighbour by, unless that is -1.
type edge struct {
	at float64
	by int
}

// An arc is a range of directions in the wake of one neighbour, or in none where owner is -1.
type arc struct {
	from, to edge
	owner    int
}

// A horizon divides the directions around a turbine. It keeps its memory between turbines.
type horizon struct {
	edges  []edge
	arcs   []arc
	pieces []piece
}

// divide gives each direction to the nearest neighbour whose wake covers it.
func (h *horizon) divide(near []neighbour) {
	h.edges = h.edges[:0]
	h.addEdges(near, wakeWidth/2)
	h.assign(func(direction float64) int { return covering(near, direction) })
}

func covering(near []neighbour, direction float64) int {
	for i := range near {
		if gap := math.Abs(direction - near[i].bearing); gap < wakeWidth/2 || gap > 360-wakeWidth/2 {
			return i
		}
	}
	return -1
}

func (h *horizon) addEdges(near []neighbour, halfWidth float64) {
	for i, n := range near {
		h.edges = append(h.edges, edge{compass(n.bearing - halfWidth), i}, edge{compass(n.bearing + halfWidth), i})
	}
}

// assign makes arcs of the ranges between the edges.
func (h *horizon) assign(ownerAt func(direction float64) int) {
	slices.SortFunc(h.edges, func(a, b edge) int { return cmp.Compare(a.at, b.at) })
	h.edges, h.arcs = append(h.edges, edge{360, -1}), h.arcs[:0]
	from := edge{0, -1}
	for _, to := range h.edges {
		if to.at == from.at {
			continue
		}
		owner := ownerAt((from.at + to.at) / 2)
		if last := len(h.arcs) - 1; last >= 0 && h.arcs[last].owner == owner {
			h.arcs[last].to = to
		} else {
			h.arcs = append(h.arcs, arc{from, to, owner})
		}
		from = to
	}
}

// A piece is the part of an arc that lies in one cell.
type piece struct {
	arc
	cell int
}

func (p piece) width() float64 { return p.to.at - p.from.at }

// overlap cuts the arcs at the cells' borders.
func (h *horizon) overlap(cells []cell) []piece {
	h.pieces = h.pieces[:0]
	c := 0
	for _, a := range h.arcs {
		for ; cells[c].to < a.to.at; c++ {
			if border := (edge{cells[c].to, -1}); border.at > a.from.at {
				h.pieces, a.from = append(h.pieces, piece{arc{a.from, border, a.owner}, c}), border
			}
		}
		h.pieces = append(h.pieces, piece{a, c})
	}
	return h.pieces
}
