package surface

import (
	"slices"
	"sort"
)

// A Grid interpolates linearly along each feature, and continues its end cells beyond them.
type Grid struct {
	// Axes holds each feature's nodes, ascending.
	Axes [][]float64 `json:"axes"`
	// Values has a row per node, the last axis running fastest, and a column per response.
	Values []float64 `json:"-"`

	responses int
}

func (g *Grid) arrays() []*[]float64 { return []*[]float64{&g.Values} }

// Close repeats the last node of an axis a period lower, and its first node a period higher.
func (g *Grid) Close(axis int, period float64) {
	nodes := g.Axes[axis]
	slab := len(g.Values) // the values that belong to one node of the axis, and lie together
	for _, before := range g.Axes[:axis+1] {
		slab /= len(before)
	}
	var values []float64
	for line := range slices.Chunk(g.Values, slab*len(nodes)) {
		values = append(append(append(values, line[len(line)-slab:]...), line...), line[:slab]...)
	}
	g.Axes, g.Values = slices.Clone(g.Axes), values
	g.Axes[axis] = slices.Concat([]float64{nodes[len(nodes)-1] - period}, nodes, []float64{nodes[0] + period})
}

func (g *Grid) prepare(features, responses int) (work int, ok bool) {
	size := responses
	for _, axis := range g.Axes {
		size *= len(axis)
		if size == 0 || size > len(g.Values) {
			return 0, false
		}
		for i := 1; i < len(axis); i++ {
			if !(axis[i] > axis[i-1]) {
				return 0, false
			}
		}
	}
	g.responses = responses
	work = (features+1)*(features+2)/2*responses + 4*features
	return work, len(g.Axes) == features && size == len(g.Values)
}

func (g *Grid) eval(f, df, z []float64, w int, work []float64) {
	features := len(g.Axes)
	// Each axis has four numbers in cells: the index of the point's cell, the share of the way across it, 1 / its
	// width, and, for a point on a node, 1 / the width of the cell before.
	cells, result := work[:4*features], work[4*features:]
	for p := range w {
		for j, axis := range g.Axes {
			cell := cells[4*j : 4*j+4]
			clear(cell)
			if len(axis) == 1 {
				continue
			}
			v := z[j*w+p]
			i := sort.Search(len(axis)-2, func(i int) bool { return v < axis[i+1] })
			cell[0] = float64(i)
			cell[1] = (v - axis[i]) / (axis[i+1] - axis[i])
			cell[2] = 1 / (axis[i+1] - axis[i])
			if i > 0 && v == axis[i] {
				cell[3] = 1 / (axis[i] - axis[i-1])
			}
		}
		g.contract(result, cells, 0, 0, df != nil)
		for r := range g.responses {
			f[r*w+p] = result[r]
			for j := 0; df != nil && j < features; j++ {
				df[(r*features+j)*w+p] = result[(features-j)*g.responses+r]
			}
		}
	}
}

// contract interpolates along this axis and those after it, within the slab
// that starts at node. It returns the values, then with slopes the derivatives
// by those axes, the last axis first.
func (g *Grid) contract(work, cells []float64, axis, node int, slopes bool) []float64 {
	if axis == len(g.Axes) {
		return g.Values[node*g.responses:][:g.responses]
	}
	size := g.responses
	if slopes {
		size *= len(g.Axes) - axis + 1
	}
	sum, rest := work[:size], work[size:]
	clear(sum)
	cell := cells[4*axis : 4*axis+4]
	share := cell[1]
	after := cell[2]
	before := cell[3]
	if before != 0 {
		// On a node the derivative is the mean of those on either side.
		after, before = after/2, before/2
	}
	// The weights of the value and of the slope, for the node before the cell and for the cell's two nodes.
	for step, weights := range [3][2]float64{{0, -before}, {1 - share, before - after}, {share, after}} {
		if weights[0] == 0 && (!slopes || weights[1] == 0) {
			continue
		}
		next := node*len(g.Axes[axis]) + int(cell[0]) + step - 1
		inner := g.contract(rest, cells, axis+1, next, slopes && weights[0] != 0)
		for i, v := range inner {
			sum[i] += weights[0] * v
		}
		if slopes {
			own := sum[size-g.responses:]
			for r := range own {
				own[r] += weights[1] * inner[r]
			}
		}
	}
	return sum
}
