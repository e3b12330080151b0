// Package spatial finds a turbine's place in a wind resource: between the lines of a grid, between
// heights, or at one of several points. The readers of WAsP and windIO share it.
package spatial

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/load-response/lrm/site/plant"
)

// A Coordinate is a place along an axis: an index, and a share of the way to the next.
type Coordinate struct {
	Index int
	Share float64
}

// Nearest returns the coordinate of the nearer of the two indices.
func (c Coordinate) Nearest() Coordinate { return Coordinate{Index: c.Index + int(c.Share+0.5)} }

// InOrder reports whether an axis rises or falls, as [Locate] and [LocateHeight] need.
func InOrder(axis []float64) bool {
	falls := func(a, b float64) int { return cmp.Compare(b, a) }
	return !slices.ContainsFunc(axis, math.IsNaN) && (slices.IsSorted(axis) || slices.IsSortedFunc(axis, falls))
}

// Locate returns the coordinate of a position, for linear interpolation. ok is false outside the axis.
func Locate(axis []float64, position float64) (c Coordinate, ok bool) {
	last, sign := len(axis)-1, 1.0
	if axis[last] < axis[0] {
		sign = -1
	}
	// A position that was converted there and back may miss the edge of a grid by its last digits.
	slack := 1e-9 * math.Abs(position)
	i := sort.Search(len(axis), func(i int) bool { return sign*axis[i] >= sign*position-slack })
	switch {
	case i <= last && math.Abs(axis[i]-position) <= slack:
		return Coordinate{Index: i}, true
	case i == 0 || i > last:
		return c, false
	}
	return Coordinate{Index: i - 1, Share: (position - axis[i-1]) / (axis[i] - axis[i-1])}, true
}

// LocateHeight returns the height nearest to the hub that the axis spans, and its coordinate for
// interpolation in the logarithm. An unknown hub takes the highest. Several heights must be above zero.
func LocateHeight(axis []float64, hub float64) (height float64, c Coordinate) {
	height = min(max(cmp.Or(hub, math.Inf(1)), slices.Min(axis)), slices.Max(axis))
	if c, _ = Locate(axis, height); c.Share > 0 {
		c.Share = math.Log(height/axis[c.Index]) / math.Log(axis[c.Index+1]/axis[c.Index])
	}
	return height, c
}

// Interpolated is the source of a value from between the points of a grid.
var Interpolated = plant.Source{Origin: plant.Derived, Note: "interpolated in the resource's grid"}

// GridExtent describes a grid by its corners.
func GridExtent(x, y []float64) string {
	return fmt.Sprintf("a grid from (%.9g, %.9g) to (%.9g, %.9g)",
		slices.Min(x), slices.Min(y), slices.Max(x), slices.Max(y))
}

// OffGrid returns the error for a turbine outside a grid.
func OffGrid(t plant.Turbine, x, y []float64) error {
	return fmt.Errorf("it stands at (%.9g, %.9g), outside the resource, which is %s: "+
		"check that both are in one coordinate system, or give it a wind of its own", t.X, t.Y, GridExtent(x, y))
}

// SamePlace is the distance in metres within which a turbine stands at a point. It is our
// own choice: more than rounded coordinates explain, and much less than the spacing of turbines.
const SamePlace = 15

// NearestPoint returns the index of the point nearest to a turbine, and its distance.
func NearestPoint(x, y []float64, t plant.Turbine) (index int, distance float64) {
	least := math.Inf(1)
	for i := range x {
		east, north := x[i]-t.X, y[i]-t.Y
		if square := east*east + north*north; square < least {
			index, least = i, square
		}
	}
	return index, math.Sqrt(least)
}

// OffPoints returns the error for a turbine that stands at none of a resource's points.
func OffPoints(t plant.Turbine, distance float64) error {
	return fmt.Errorf("it stands at (%.9g, %.9g), %.0f m from the nearest of the resource's points, which form "+
		"no grid: compute the resource for this layout, or give the turbine a wind of its own", t.X, t.Y, distance)
}
