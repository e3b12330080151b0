// Package table interpolates linearly on a full grid of inputs, and
// extrapolates linearly past its edges. It returns each node's mean exactly, so
// it suits catalogues whose seeds are aggregated. A prediction takes 2^d nodes
// for d numeric inputs.
package table

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// Fitter has no options.
type Fitter struct{}

// Check returns an error unless the problem's points are a full grid.
func (Fitter) Check(p *fit.Problem) error {
	nodes := 1.0
	sizes := make([]string, len(p.Inputs))
	for i, input := range p.Inputs {
		levels := len(p.Levels(i))
		nodes *= float64(levels)
		sizes[i] = fmt.Sprintf("%d of %s", levels, input.Name)
	}
	if nodes > float64(p.X.Rows) {
		err := fmt.Errorf("method table needs a full grid, but the catalogue has %d of the %.0f combinations "+
			"of its inputs' values (%s): add the missing runs, ignore an input that only follows another, "+
			"or use the method auto", p.X.Rows, nodes, strings.Join(sizes, ", "))
		return suggest.WithOptions(err, suggest.Option{Name: "method", Value: "auto"})
	}
	return nil
}

// Fit fits every target of the problem. A node that has no value, because of a fold or an
// empty cell, is filled in from its neighbours along the axes.
func (Fitter) Fit(ctx context.Context, p *fit.Problem) (fit.Result, error) {
	grid, nodes := &surface.Grid{}, 1
	part := surface.Part{Grid: grid}
	for i := range p.Inputs {
		grid.Axes = append(grid.Axes, p.Levels(i))
		part.Encoding = append(part.Encoding, surface.Feature{Input: i, Scale: 1})
		if p.Inputs[i].Categorical() {
			part.Encoding[i].Warp = surface.Index
		}
		nodes *= len(grid.Axes[i])
	}
	grid.Values = make([]float64, nodes*len(p.Targets))
	details := map[int]string{}
	for t, target := range p.Targets {
		values := slices.Repeat([]float64{math.NaN()}, nodes)
		present := target.Present()
		for _, point := range present {
			node := 0
			for i, axis := range grid.Axes {
				node = node*len(axis) + sort.SearchFloat64s(axis, p.X.Row(point)[i])
			}
			values[node] = target.Y[point]
		}
		for slices.ContainsFunc(values, math.IsNaN) && ctx.Err() == nil {
			values = fillHoles(p, grid.Axes, values)
		}
		for node, v := range values {
			grid.Values[node*len(p.Targets)+t] = v
		}
		identity := surface.Link{Power: 1, Scale: 1}
		part.Responses = append(part.Responses, surface.Response{Output: target.Output, Weight: 1, Link: identity})
		details[target.Output] = fmt.Sprintf("%d nodes", nodes)
		if len(present) < nodes {
			details[target.Output] += fmt.Sprintf(", %d filled in", nodes-len(present))
		}
	}
	return fit.Result{Blend: surface.Blend{part}, Details: details}, ctx.Err()
}

// How good an estimate along one axis is. A hole takes the mean of its best ones.
const (
	none = iota
	copied
	extrapolated
	interpolated
)

// fillHoles returns the values with every hole filled that shares a grid line with a value.
func fillHoles(p *fit.Problem, axes [][]float64, values []float64) []float64 {
	filled := slices.Clone(values)
	for node, v := range values {
		if !math.IsNaN(v) {
			continue
		}
		best := none
		sum := 0.0
		count := 0.0
		stride := len(values)
		for i, axis := range axes {
			stride /= len(axis)
			at := node / stride % len(axis)
			onLine := func(k int) float64 { return values[node+(k-at)*stride] }
			estimate, quality := alongAxis(axis, at, onLine, p.Inputs[i].Categorical())
			if quality > best {
				best, sum, count = quality, 0, 0
			}
			if quality == best {
				sum += estimate
				count++
			}
		}
		if best > none {
			filled[node] = sum / count
		}
	}
	return filled
}

// alongAxis estimates the value at one node of an axis from the nearest known values on it.
func alongAxis(axis []float64, at int, value func(int) float64, categorical bool) (estimate float64, quality int) {
	var known []int
	for k := range axis {
		if !math.IsNaN(value(k)) {
			known = append(known, k)
		}
	}
	above := sort.SearchInts(known, at)
	switch {
	case len(known) == 0:
		return 0, none
	case len(known) == 1 || categorical:
		return value(known[min(above, len(known)-1)]), copied
	}
	quality = interpolated
	if above == 0 || above == len(known) {
		quality = extrapolated
		above = max(1, min(above, len(known)-1))
	}
	a, b := known[above-1], known[above]
	return value(a) + (value(b)-value(a))*(axis[at]-axis[a])/(axis[b]-axis[a]), quality
}
