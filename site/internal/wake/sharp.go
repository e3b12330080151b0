package wake

import (
	"cmp"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
)

// A sharpWake gives each direction wholly to one neighbour, or to none.
type sharpWake struct {
	edges []edge
	arcs  []arc
	// stepped is work space.
	stepped []arc
}

// An edge is a direction at which the wake may change.
type edge struct {
	direction float64
	movers    movers
}

// movers are two neighbours, or one neighbour twice. An edge moves with the mean of their bearings.
type movers [2]int32

// fixed are the movers of an edge that does not move.
var fixed = movers{-1, -1}

func movedBy(a, b int) movers { return movers{int32(a), int32(b)} }

func fixedEdge(direction float64) edge { return edge{direction, fixed} }

// An arc is a range of directions in the wake of one neighbour, or in the free wind if neighbour is -1.
type arc struct {
	from, to  edge
	neighbour int
}

// covers reports whether the neighbour's wake arrives with the wind from a direction.
func (n *Neighbour) covers(direction float64) bool {
	gap := math.Abs(direction - n.bearing)
	return gap < Width/2 || gap > 360-Width/2
}

func (s *sharpWake) addEdges(neighbours []Neighbour, halfWidth float64) {
	for i, n := range neighbours {
		s.edges = append(s.edges,
			edge{climate.Compass(n.bearing - halfWidth), movedBy(i, i)},
			edge{climate.Compass(n.bearing + halfWidth), movedBy(i, i)})
	}
}

// makeArcs assigns the ranges between the edges, and joins adjacent ones that have the same neighbour.
func (s *sharpWake) makeArcs(neighbourAt func(direction float64) int) {
	slices.SortFunc(s.edges, func(a, b edge) int { return cmp.Compare(a.direction, b.direction) })
	s.edges = append(s.edges, fixedEdge(360))
	s.arcs = s.arcs[:0]
	from := fixedEdge(0)
	for _, to := range s.edges {
		if to.direction == from.direction {
			continue
		}
		neighbour := neighbourAt((from.direction + to.direction) / 2)
		if last := len(s.arcs) - 1; last >= 0 && s.arcs[last].neighbour == neighbour {
			s.arcs[last].to = to
		} else {
			s.arcs = append(s.arcs, arc{from, to, neighbour})
		}
		from = to
	}
}

// appendParts cuts the arcs at the borders of the cells.
func (s *sharpWake) appendParts(parts []Part, cells []climate.Cell) []Part {
	c := 0
	for _, a := range s.arcs {
		for ; cells[c].To < a.to.direction; c++ {
			if border := fixedEdge(cells[c].To); border.direction > a.from.direction {
				parts = append(parts, newPart(c, a.neighbour, a.from, border))
				a.from = border
			}
		}
		parts = append(parts, newPart(c, a.neighbour, a.from, a.to))
	}
	return parts
}

func newPart(cell, neighbour int, from, to edge) Part {
	return Part{
		Cell:      cell,
		Neighbour: neighbour,
		Width:     to.direction - from.direction,
		centre:    (from.direction + to.direction) / 2,
		from:      from.movers,
		to:        to.movers,
	}
}
