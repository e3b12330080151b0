package lifetime

import (
	"errors"
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/wake"
)

// An Evaluation reads the loads of one turbine from a [Table], and keeps what their gradient needs.
// The zero value is ready. It can be reused for one turbine after another, and then does not allocate.
type Evaluation struct {
	// Values holds each sensor's lifetime DEL, or its load index.
	Values []float64

	position *Position
	asIndex  bool
	// bands and effective hold one for each of the table's. They only grow, to keep their memory.
	bands     []bandView
	effective []effectiveState
	// These hold a number for each sensor. perRate is the derivative of its value by its rate.
	rates, perRate []float64
	// These are work space for an objective's derivatives by each rate and moment, and for a row of sensors.
	byRate, byMoment, total []float64
}

// A bandView is the wakes in one band of speeds.
type bandView struct {
	wake.View
	// stencils holds one for each neighbour.
	stencils []wake.Stencil
	// These are work space for an objective's derivatives by each part's width and each neighbour's spacing.
	byWidth, bySpacing []float64
}

// An effectiveState holds the moments of an effective table, and the rates' derivatives by them.
type effectiveState struct{ moments, slopes []float64 }

// Update sets Values to those of turbine t in a layout: its load indices if asIndex is true, and else its DELs.
func (e *Evaluation) Update(p *Position, layout wake.Layout, t int, asIndex bool) error {
	if asIndex && p.design == nil {
		return errors.New("load indices need a design class: give the site a design_class")
	}
	e.position, e.asIndex = p, asIndex
	for b := range p.rules {
		if b == len(e.bands) {
			e.bands = append(e.bands, bandView{})
		}
		if err := e.bands[b].update(&p.rules[b], layout, t); err != nil {
			return err
		}
	}
	sensors := len(p.sensors)
	e.Values, e.perRate = numeric.Zeros(e.Values, sensors), numeric.Zeros(e.perRate, sensors)
	e.rates = append(e.rates[:0], p.free...)
	e.addWakes(e.rates, p.rates, false)
	e.addEffective()
	for o := range p.sensors {
		sensor := &p.sensors[o]
		value := p.unitDELs[o] * root(e.rates[o], sensor.Wohler)
		if asIndex {
			var err error
			if value, err = LoadIndex(sensor.Name, value, p.designDELs[o]); err != nil {
				return err
			}
		}
		e.Values[o] = value
		e.perRate[o] = numeric.Ratio(value, sensor.Wohler*e.rates[o])
	}
	return nil
}

// root returns rate^(1/m), in half the time of math.Pow. Interpolation can take a rate of zero slightly below it.
func root(rate, m float64) float64 {
	switch {
	case rate <= 0:
		return 0
	case m == 4:
		return math.Sqrt(math.Sqrt(rate))
	}
	return math.Exp(math.Log(rate) / m)
}

func (v *bandView) update(rule *wake.Rule, layout wake.Layout, t int) error {
	v.Update(rule, layout, t)
	if rule.Kind == wake.BySpacing {
		if reach := rule.TableReach(0); len(v.Neighbours) == 0 || v.Neighbours[0].Spacing > reach {
			return fmt.Errorf("there is no neighbour within %g D to give the model a spacing", reach)
		}
	}
	v.stencils = v.stencils[:0]
	for i := range v.Neighbours {
		v.stencils = append(v.stencils, wake.NewStencil(v.Neighbours[i].Spacing))
	}
	return nil
}

// addWakes adds a table's excess in all bands and modes to dst.
func (e *Evaluation) addWakes(dst []float64, table *rowTable, linear bool) {
	for b, tables := range table.bands {
		for _, own := range tables {
			e.bands[b].addExcess(dst, own, linear)
		}
	}
}

// addExcess adds that of each part that lies in a wake and has the table's mode. linear interpolates linearly.
func (v *bandView) addExcess(dst []float64, table *spacingTable, linear bool) {
	for i := 0; table.excess != nil && i < len(v.Parts); i++ {
		part := &v.Parts[i]
		if part.Neighbour < 0 || part.Mode != table.mode {
			continue
		}
		stencil := &v.stencils[part.Neighbour]
		weights := stencil.Weights
		if linear {
			weights = stencil.LinearWeights()
		}
		addRows(dst, part.Width, &weights, table.rows(v.VariantIn(part), part.Cell, stencil.First))
	}
}

// addRows adds factor·Σ weights[k]·(row k) to dst. One pass over all rows is twice as fast as one for each.
func addRows(dst []float64, factor float64, weights *[wake.StencilSize]float64, rows []float64) {
	n := len(dst)
	r0, r1, r2, r3, r4, r5 := rows[:n], rows[n:][:n], rows[2*n:][:n], rows[3*n:][:n], rows[4*n:][:n], rows[5*n:][:n]
	w0, w1, w2, w3, w4, w5 := weights[0], weights[1], weights[2], weights[3], weights[4], weights[5]
	for i := range dst {
		dst[i] += factor * (w0*r0[i] + w1*r1[i] + w2*r2[i] + w3*r3[i] + w4*r4[i] + w5*r5[i])
	}
}

// addEffective adds the rates of the regimes that are summed at the effective turbulence.
func (e *Evaluation) addEffective() {
	for i, table := range e.position.effective {
		if i == len(e.effective) {
			e.effective = append(e.effective, effectiveState{})
		}
		state, time := &e.effective[i], &e.position.times[i]
		state.moments = append(state.moments[:0], time.moments...)
		state.slopes = numeric.Zeros(state.slopes, len(table.Points)*len(e.rates))
		e.bands[table.band].addExcess(state.moments, table.moments, false)
		table.addRates(e.rates, state.slopes, table.rates, state.moments, time)
	}
}

// Outside writes each sensor's share of damage from outside the training domain to dst. As
// in [Loads.Outside], it interpolates linearly, so that no part of the time counts as negative.
func (e *Evaluation) Outside(dst []float64) error {
	p := e.position
	outside, err := p.outside()
	if err != nil {
		return err
	}
	e.total = append(e.total[:0], p.free...)
	p.setFree(dst, outside)
	e.addWakes(e.total, p.rates, true)
	e.addWakes(dst, outside, true)
	for i, table := range p.effective {
		table.addRates(e.total, nil, table.rates, e.effective[i].moments, &p.times[i])
		table.addRates(dst, nil, table.outside, e.effective[i].moments, &p.times[i])
	}
	for o := range dst {
		dst[o] = min(max(numeric.Ratio(dst[o], e.total[o]), 0), 1)
	}
	return nil
}

// AddGradient adds the gradient of Σ weights[i]·Values[first+i] by the layout's coordinates to grad.
func (e *Evaluation) AddGradient(grad []float64, first int, weights []float64) {
	p := e.position
	e.byRate = e.byRate[:0]
	for i, weight := range weights {
		e.byRate = append(e.byRate, weight*e.perRate[first+i])
	}
	for b, tables := range p.rates.bands {
		v := &e.bands[b]
		v.byWidth = numeric.Zeros(v.byWidth, len(v.Parts))
		v.bySpacing = numeric.Zeros(v.bySpacing, len(v.Neighbours))
		for _, table := range tables {
			v.addExcessGradient(table, first, e.byRate)
		}
	}
	for i, table := range p.effective {
		e.byMoment = numeric.Zeros(e.byMoment, table.moments.width)
		for point := range table.Points {
			slopes := e.effective[i].slopes[point*len(e.rates)+first:]
			for o, byRate := range e.byRate {
				e.byMoment[point*len(table.powers)+table.powerOf[first+o]] += byRate * slopes[o]
			}
		}
		e.bands[table.band].addExcessGradient(table.moments, 0, e.byMoment)
	}
	for b := range p.rules {
		v := &e.bands[b]
		v.AddGradient(grad, v.byWidth, v.bySpacing)
	}
}

// addExcessGradient differentiates [bandView.addExcess], given an objective's derivatives by the columns from first on.
func (v *bandView) addExcessGradient(table *spacingTable, first int, byColumn []float64) {
	for i := 0; table.excess != nil && i < len(v.Parts); i++ {
		part := &v.Parts[i]
		if part.Neighbour < 0 || part.Mode != table.mode {
			continue
		}
		stencil := &v.stencils[part.Neighbour]
		rows := table.rows(v.VariantIn(part), part.Cell, stencil.First)
		var byWidth, bySpacing float64
		for k := range stencil.Weights {
			atNode := numeric.Dot(byColumn, rows[k*table.width+first:])
			byWidth += stencil.Weights[k] * atNode
			bySpacing += stencil.Slopes[k] * atNode
		}
		v.byWidth[i] = byWidth
		v.bySpacing[part.Neighbour] += bySpacing * part.Width
	}
}

// ConditionJacobian writes the derivatives of Values by the conditions of a
// slope table to dst, with a row of conditions for each sensor.
func (e *Evaluation) ConditionJacobian(dst []float64, slopes *SlopeTable) {
	e.position.setFree(dst, slopes.rates)
	e.addWakes(dst, slopes.rates, false)
	n := len(dst) / len(e.Values)
	for sensor, value := range e.Values {
		row := dst[sensor*n:][:n]
		numeric.Scale(row, e.perRate[sensor])
		if e.asIndex {
			numeric.AddScaled(row, -value, slopes.logDesign[sensor*n:])
		}
	}
}
