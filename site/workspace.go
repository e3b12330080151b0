package site

import (
	"errors"
	"fmt"
	"math"
)

// A workspace evaluates one turbine at a time, and keeps what its gradient needs.
type workspace struct {
	*Evaluator
	horizon
	veil
	table *wakeTable
	near  []neighbour
	// stencils and pulls go with near.
	stencils []stencil
	pulls    []pull
	shadows  []shadow
	// These hold a number for each sensor. perRate is the derivative of a value by its rate.
	rates, values, perRate, weights, adjoint []float64
}

// A shadow is the part of a cell that lies in one neighbour's wake.
type shadow struct {
	owner, cell int
	width       float64
	// from and to are the neighbours whose bearings move a sharp shadow's ends, or -1.
	from, to int
	// worth is the derivative of the objective by the width.
	worth float64
}

// A pull is the derivative of the objective by a neighbour's spacing, and by its bearing in degrees.
type pull struct{ spacing, bearing float64 }

func newWorkspace(e *Evaluator) *workspace {
	w := &workspace{Evaluator: e}
	for _, row := range []*[]float64{&w.rates, &w.values, &w.perRate, &w.weights, &w.adjoint} {
		*row = make([]float64, len(e.sensors))
	}
	return w
}

// forward finds the shadows on turbine t, and from them its values.
func (w *workspace) forward(t int, measure Measure, xy []float64) error {
	w.table = w.tables[t]
	if measure == LoadIndex && w.table.designDELs == nil {
		return errors.New("load indices need a design class: give the site a design_class")
	}
	if err := w.cast(t, xy); err != nil {
		return err
	}
	w.stencils = w.stencils[:0]
	for _, n := range w.near {
		w.stencils = append(w.stencils, newStencil(n.spacing))
	}
	w.sum(w.rates, &w.table.ladder)
	for o, sensor := range w.sensors {
		value := w.plan.lifetime.DEL(sensor.Wohler, max(w.rates[o], 0))
		if measure == LoadIndex {
			if w.table.designDELs[o] == 0 && value > 0 {
				return fmt.Errorf("%s has no load in the design climate, so it has no load index", sensor.Name)
			}
			value = ratio(value, w.table.designDELs[o])
		}
		w.values[o], w.perRate[o] = value, ratio(value, sensor.Wohler*w.rates[o])
	}
	return nil
}

func (w *workspace) cast(t int, xy []float64) error {
	cells, diameters := w.table.regimes.production.cells, w.plan.diameters
	w.near, w.shadows = w.near[:0], w.shadows[:0]
	switch {
	case w.table.reach == 0:
	case w.table.bySpacing:
		other, distance := nearest(t, xy)
		if other < 0 || distance > widestSpacing*diameters[other] {
			return fmt.Errorf("turbine %s has no neighbour within %d D to give the model a spacing", w.plan.turbines[t].Name, widestSpacing)
		}
		w.near = append(w.near, neighbour{turbine: other, dx: xy[2*other] - xy[2*t], dy: xy[2*other+1] - xy[2*t+1], spacing: distance / diameters[other]})
		for c, cell := range cells {
			w.shadows = append(w.shadows, shadow{cell: c, width: cell.to - cell.from, from: -1, to: -1})
		}
	case w.smooth:
		w.near = neighbours(w.near, t, xy, diameters, w.table.reach)
		w.shadows = w.draw(w.shadows, w.near, w.table.slices)
	default:
		w.near = neighbours(w.near, t, xy, diameters, wakeReach)
		w.divide(w.near)
		for _, p := range w.overlap(cells) {
			if p.owner >= 0 {
				w.shadows = append(w.shadows, shadow{owner: p.owner, cell: p.cell, width: p.width(), from: p.from.by, to: p.to.by})
			}
		}
	}
	return nil
}

// rows returns the rows of a ladder that a shadow lies between.
func (w *workspace) rows(l *ladder, s *shadow) []float64 {
	machine := 0
	if !w.table.bySpacing {
		machine = w.tables[w.near[s.owner].turbine].machine.index
	}
	return l.rows(machine, s.cell, w.stencils[s.owner].first)
}

// sum adds up a ladder over the shadows.
func (w *workspace) sum(dst []float64, l *ladder) {
	copy(dst, l.free)
	for i := range w.shadows {
		s := &w.shadows[i]
		rows := w.rows(l, s)
		for k, weight := range &w.stencils[s.owner].weights {
			addScaled(dst, weight*s.width, rows[k*len(dst):])
		}
	}
}

func (w *workspace) store(dst []float64, t int) {
	if dst != nil {
		copy(dst[t*len(w.values):], w.values)
	}
}

// backward adds the gradient of Σ weights·values of turbine t, the last that went forward, to grad.
// The weights are those of the sensors from first on.
func (w *workspace) backward(grad []float64, t, first int, weights []float64) {
	adjoint := w.adjoint[:len(weights)]
	for o, weight := range weights {
		adjoint[o] = weight * w.perRate[first+o]
	}
	w.pulls = w.pulls[:0]
	for range w.near {
		w.pulls = append(w.pulls, pull{})
	}
	for i := range w.shadows {
		s := &w.shadows[i]
		rows, stencil := w.rows(&w.table.ladder, s), &w.stencils[s.owner]
		s.worth = 0
		for k := range stencil.weights {
			rung := dot(adjoint, rows[k*len(w.rates)+first:])
			s.worth += stencil.weights[k] * rung
			w.pulls[s.owner].spacing += stencil.slopes[k] * rung * s.width
		}
		if s.from >= 0 {
			w.pulls[s.from].bearing -= s.worth
		}
		if s.to >= 0 {
			w.pulls[s.to].bearing += s.worth
		}
	}
	if w.smooth && !w.table.bySpacing {
		w.lift(w.pulls, w.shadows, w.table.slices)
	}
	for i, n := range w.near {
		// Coincident turbines have no direction to move apart in.
		square := n.dx*n.dx + n.dy*n.dy
		outward, sideways := ratio(w.pulls[i].spacing, math.Sqrt(square)*w.plan.diameters[n.turbine]), ratio(w.pulls[i].bearing*degrees, square)
		dx, dy := outward*n.dx+sideways*n.dy, outward*n.dy-sideways*n.dx
		grad[2*n.turbine] += dx
		grad[2*n.turbine+1] += dy
		grad[2*t] -= dx
		grad[2*t+1] -= dy
	}
}
