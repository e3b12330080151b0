package lifetime

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// The keys of the wind's Weibull parameters, as in a site's settings.
const (
	KeyWeibullA = "wind.weibull.a"
	KeyWeibullK = "wind.weibull.k"
)

var weibullKeys = map[string]wind.Parameter{KeyWeibullA: wind.Scale, KeyWeibullK: wind.Shape}

// ConditionKeys lists the numbers that the loads of the cases can be differentiated by.
// There are none for the effective turbulence.
func ConditionKeys(cases []*Case) (keys []string) {
	if slices.ContainsFunc(cases, (*Case).isEffective) {
		return nil
	}
	if !slices.ContainsFunc(cases, func(c *Case) bool { return c.Rose.HasHistogram() }) {
		keys = []string{KeyWeibullA, KeyWeibullK}
	}
	for _, c := range cases {
		for _, b := range c.Bindings() {
			for _, key := range b.NumericKeys() {
				if !slices.Contains(keys, key) {
					keys = append(keys, key)
				}
			}
		}
	}
	return keys
}

// A SlopeTable holds a [Table]'s derivatives by the conditions, with a row of conditions for each sensor.
type SlopeTable struct {
	rates *rowTable
	// logDesign holds the derivatives of ln(design DEL), which follows the conditions that it borrows from the site.
	logDesign []float64
}

// Slopes differentiates the table by the conditions with these keys. borrowed
// lists the conditions that the design climate takes from the site.
func (t *Table) Slopes(keys, borrowed []string) (s *SlopeTable, err error) {
	thrustSlopes := make([][]plant.Field, len(t.sum.Thrust))
	for i, curve := range t.sum.Thrust {
		if thrustSlopes[i], err = curve.Slopes(keys); err != nil {
			return nil, err
		}
	}
	s = new(SlopeTable)
	s.rates, err = t.tabulate(len(t.sensors)*len(keys), func(g *regime) perDegree {
		d := t.sum.newDifferentiator(g, keys)
		d.thrustSlopes = thrustSlopes
		return d.perDegree
	})
	if err != nil || t.design == nil {
		return s, err
	}

	designKeys := make([]string, len(keys))
	for k, key := range keys {
		if slices.Contains(borrowed, key) {
			designKeys[k] = key
		}
	}
	design := NewSum(t.design.design)
	s.logDesign = make([]float64, len(t.sensors)*len(keys))
	for _, g := range []*regime{design.bands[0].regimes[0], design.idling} {
		if g == nil {
			continue
		}
		if err := g.addAllDirections(s.logDesign, design.newDifferentiator(g, designKeys).perDegree); err != nil {
			return nil, err
		}
	}
	for o, rate := range t.sum.SensorsOf(t.design.Rates) {
		numeric.Scale(s.logDesign[o*len(keys):][:len(keys)], numeric.Ratio(1, t.sensors[o].Wohler*rate))
	}
	return s, nil
}

// A differentiator applies the chain rule to the responses of a regime.
type differentiator struct {
	*regime
	sum *Sum
	// keys are those of the conditions. An empty key has a derivative of zero.
	keys []string
	// densitySlopes holds the derivative of the grid's density for each Weibull key, and nil for the other keys.
	densitySlopes [][][]float64
	// thrustSlopes holds the derivative of the thrust coefficient, by type of turbine and key.
	thrustSlopes [][]plant.Field
}

func (s *Sum) newDifferentiator(g *regime, keys []string) *differentiator {
	d := &differentiator{regime: g, sum: s, keys: keys, densitySlopes: make([][][]float64, len(keys))}
	for k, key := range keys {
		if parameter, ok := weibullKeys[key]; ok {
			d.densitySlopes[k] = g.DensitySlopes(parameter)
		}
	}
	return d
}

// perDegree returns the derivatives of a response's perDegree, by cell, sensor and key.
func (d *differentiator) perDegree(in inflow) ([]float64, error) {
	r, err := d.response(in)
	if err != nil {
		return nil, err
	}
	y, jacobian := make([]float64, len(r.y)), make([]float64, len(r.y)*len(d.Inputs))
	if r.waves != nil {
		y = r.y
		if err := d.waveSlopes(jacobian, r); err != nil {
			return nil, err
		}
	} else if err := d.Predictor.DamageGradient(y, jacobian, r.x); err != nil {
		return nil, fmt.Errorf("%s: %w", d.Label, err)
	}
	var rows []float64
	for k := range d.keys {
		// A Weibull parameter changes the time at each speed. Any other condition changes the rate there.
		rate, density := r.rate, d.densitySlopes[k]
		if density == nil {
			rate, density = d.rateSlopes(k, r, y, jacobian), d.Density
		}
		sums := d.sum.SensorsOf(d.sumSpeeds(in.group, rate, density))
		if rows == nil {
			rows = make([]float64, len(sums)*len(d.keys))
		}
		for i, v := range sums {
			rows[i*len(d.keys)+k] = v
		}
	}
	return rows, nil
}

// rateSlopes returns the derivative of a response's rates by key k, given the
// model's outputs and Jacobian. A rate is proportional to y^m, so ∂rate = m·rate/y·∂y.
func (d *differentiator) rateSlopes(k int, r *response, y, jacobian []float64) []float64 {
	inputs, outputs, columns := len(d.Inputs), len(d.Outputs), len(d.columns)
	slopes, dx := make([]float64, len(r.rate)), make([]float64, inputs)
	for i, p := range d.Points {
		d.FillSlopes(dx, d.keys[k], d.Speeds[p.Speed], r.sigma[i], d.sigmaSlope(k, r, i))
		for o, c := range d.columns {
			if c.Index < 0 {
				continue
			}
			at := i*outputs + c.Index
			dy := numeric.Dot(dx, jacobian[at*inputs:])
			slopes[i*columns+o] = c.Wohler * numeric.Ratio(r.rate[i*columns+o], y[at]) * dy
		}
	}
	return slopes
}

// sigmaSlope returns the derivative by key k of sigma at point i of a response.
// In a wake σ² = ambient² + added², so ∂σ = (ambient·∂ambient + added·∂added) / σ.
// In a large farm the same holds for √(mean² + added²), of which half counts.
func (d *differentiator) sigmaSlope(k int, r *response, i int) float64 {
	p, w := d.Points[i], r.wake
	direction, speed := d.Groups[r.group].Direction, d.Speeds[p.Speed]
	ambientSlope := p.Level * d.Turbulence.SigmaSlope(d.keys[k], speed)
	if w.IsFree() || d.thrust == nil {
		return ambientSlope
	}
	var fromThrust float64
	ct := d.thrust[d.curveOf(w)].At(0, speed)
	if ctSlopes := d.thrustSlopes[d.curveOf(w)]; ctSlopes != nil {
		fromThrust = w.SigmaSlope(speed, ct) * ctSlopes[k].At(0, speed)
	}
	if w.Type != wake.WholeFarm {
		return numeric.Ratio(ambientSlope*p.Level*d.Turbulence.Sigma(direction, speed)+fromThrust, r.sigma[i])
	}
	mean, meanSlope := d.Turbulence.Mean(direction, speed), d.Turbulence.MeanSlope(d.keys[k], speed)
	return ambientSlope + (numeric.Ratio(mean*meanSlope+fromThrust, math.Hypot(mean, w.Sigma(speed, ct)))-meanSlope)/2
}
