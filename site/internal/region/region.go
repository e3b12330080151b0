// Package region measures how far a point lies inside a boundary of polygons and circles.
package region

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/plant"
)

// MaxCorners keeps the check for crossing sides, and each step of an optimizer, quick.
const MaxCorners = 20_000

// A Point holds x and y in metres.
type Point = [2]float64

// A Region is a checked boundary in metres.
type Region struct {
	areas, exclusions []shape
}

// A shape is a circle, or a polygon that runs anticlockwise and does not repeat a corner.
type shape struct {
	plant.Area
	low, high Point
}

// New checks a boundary whose coordinates are in metres.
func New(b *plant.Boundary) (*Region, error) {
	if len(b.Areas) == 0 {
		return nil, errors.New("the boundary has no area in which turbines may stand")
	}
	corners := 0
	for _, a := range slices.Concat(b.Areas, b.Exclusions) {
		corners += len(a.Corners)
	}
	if corners > MaxCorners {
		return nil,
			fmt.Errorf("the boundary has %d corners, more than the limit of %d: simplify it", corners, MaxCorners)
	}
	r := new(Region)
	for i, a := range slices.Concat(b.Areas, b.Exclusions) {
		list, what := &r.areas, fmt.Sprint("area ", i+1)
		if i >= len(b.Areas) {
			list, what = &r.exclusions, fmt.Sprint("exclusion ", i+1-len(b.Areas))
		}
		s, err := newShape(a)
		if err != nil {
			return nil, fmt.Errorf("%s of the boundary %w", what, err)
		}
		*list = append(*list, s)
	}
	return r, nil
}

func newShape(a plant.Area) (s shape, err error) {
	const farthest = 1e9 // m
	isOdd := func(p Point) bool { return !(math.Abs(p[0]) < farthest && math.Abs(p[1]) < farthest) }
	s.Radius, s.Corners = a.Radius, slices.Compact(slices.Clone(a.Corners))
	if n := len(s.Corners); n > 1 && s.Corners[0] == s.Corners[n-1] {
		s.Corners = s.Corners[:n-1]
	}
	switch {
	case slices.ContainsFunc(s.Corners, isOdd):
		return s, errors.New("has a corner that is no valid position")
	case a.Radius != 0 && (!numeric.Positive(a.Radius) || a.Radius > farthest || len(s.Corners) != 1):
		return s, errors.New("is a circle, and needs one centre and a radius above 0")
	case a.Radius == 0 && len(s.Corners) < 3:
		return s, errors.New("needs three or more corners, each of two numbers")
	}
	if a.Radius == 0 {
		if i, j, crosses := s.crossing(); crosses {
			return s, fmt.Errorf("crosses itself between its sides %d and %d: list the corners in order around it",
				i+1, j+1)
		}
		if area := s.signedArea(); area == 0 {
			return s, errors.New("has all its corners on one line")
		} else if area < 0 {
			slices.Reverse(s.Corners)
		}
	}
	s.low, s.high = s.Corners[0], s.Corners[0]
	for _, p := range s.Corners {
		for k := range p {
			s.low[k], s.high[k] = min(s.low[k], p[k]-s.Radius), max(s.high[k], p[k]+s.Radius)
		}
	}
	return s, nil
}

func (s shape) side(i int) (from, to Point) { return s.Corners[i], s.Corners[(i+1)%len(s.Corners)] }

// turn is above 0 if c lies to the left of the line from a to b.
func turn(a, b, c Point) float64 { return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0]) }

func (s shape) signedArea() (area float64) {
	for i := range s.Corners {
		from, to := s.side(i)
		area += turn(s.Corners[0], from, to) / 2
	}
	return area
}

// crossing returns two sides that cross.
func (s shape) crossing() (first, second int, crosses bool) {
	for j := range s.Corners {
		c, d := s.side(j)
		for i := range j {
			a, b := s.Corners[i], s.Corners[i+1]
			if turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

// depth returns the distance from a point to the shape's outline, which is negative outside, and its gradient.
func (s shape) depth(p Point) (depth float64, inward Point) {
	if s.Radius > 0 {
		dx, dy := s.Corners[0][0]-p[0], s.Corners[0][1]-p[1]
		distance := math.Sqrt(dx*dx + dy*dy)
		if distance == 0 {
			return s.Radius, Point{1, 0}
		}
		return s.Radius - distance, Point{dx / distance, dy / distance}
	}
	least, inside := math.Inf(1), false
	var away, along Point
	for i := range s.Corners {
		from, to := s.side(i)
		sx, sy, px, py := to[0]-from[0], to[1]-from[1], p[0]-from[0], p[1]-from[1]
		// A ray to the east crosses an odd number of sides from inside.
		if (from[1] > p[1]) != (to[1] > p[1]) && (sx*py-sy*px > 0) == (sy > 0) {
			inside = !inside
		}
		share := min(max((px*sx+py*sy)/(sx*sx+sy*sy), 0), 1)
		dx, dy := px-share*sx, py-share*sy
		if square := dx*dx + dy*dy; square < least {
			least, away, along = square, Point{dx, dy}, Point{sx, sy}
		}
	}
	depth = math.Sqrt(least)
	if !inside {
		depth = -depth
	}
	const onOutline = 1e-7 // m; nearer than this, rounding decides the direction of away
	if length := math.Hypot(along[0], along[1]); math.Abs(depth) < onOutline {
		return depth, Point{-along[1] / length, along[0] / length}
	}
	return depth, Point{away[0] / depth, away[1] / depth}
}

// gap returns a distance that a point has at least from the shape. It is 0 or less near the shape.
func (s shape) gap(p Point) float64 {
	return max(s.low[0]-p[0], p[0]-s.high[0], s.low[1]-p[1], p[1]-s.high[1])
}

// Depth returns how far a point lies inside the region, which is negative outside, and the gradient of that:
//
//	min(max over the areas of d, min over the exclusions of −d)
//
// where d is the distance to a shape's outline, counted positive inside it.
func (r *Region) Depth(p Point) (depth float64, inward Point) {
	depth = math.Inf(-1)
	for _, s := range r.areas {
		if gap := s.gap(p); gap > 0 && -gap <= depth {
			continue
		}
		if own, direction := s.depth(p); own > depth {
			depth, inward = own, direction
		}
	}
	for _, s := range r.exclusions {
		if gap := s.gap(p); gap > 0 && gap >= depth {
			continue
		}
		if own, direction := s.depth(p); -own < depth {
			depth, inward = -own, Point{-direction[0], -direction[1]}
		}
	}
	return depth, inward
}

// Bounds returns the south-west and the north-east corner of a box around the region.
func (r *Region) Bounds() (low, high Point) {
	low, high = r.areas[0].low, r.areas[0].high
	for _, s := range r.areas {
		for k := range low {
			low[k], high[k] = min(low[k], s.low[k]), max(high[k], s.high[k])
		}
	}
	return low, high
}

// Outlines returns the corners of each area and of each exclusion. A circle becomes a polygon.
func (r *Region) Outlines() (areas, exclusions [][]Point) {
	for _, s := range r.areas {
		areas = append(areas, s.outline())
	}
	for _, s := range r.exclusions {
		exclusions = append(exclusions, s.outline())
	}
	return areas, exclusions
}

func (s shape) outline() []Point {
	if s.Radius == 0 {
		return slices.Clone(s.Corners)
	}
	corners := make([]Point, 360)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(corners)))
		corners[i] = Point{s.Corners[0][0] + s.Radius*cos, s.Corners[0][1] + s.Radius*sin}
	}
	return corners
}
