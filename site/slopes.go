package site

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/plant"
)

const (
	keyWeibullA = "wind.weibull.a"
	keyWeibullK = "wind.weibull.k"
)

// conditionKeys lists the numbers of a site that its loads depend on.
func (p *plan) conditionKeys() (keys []string) {
	add := func(key string) {
		if key != "" && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	if !slices.ContainsFunc(p.settings, func(s *setting) bool {
		return slices.ContainsFunc(s.rose, func(s sector) bool { return len(s.Shares) > 0 })
	}) {
		keys = []string{keyWeibullA, keyWeibullK}
	}
	for _, s := range p.settings {
		for _, b := range []*binding{s.production, s.idling} {
			for i := 0; b != nil && i < len(b.roles); i++ {
				if b.roles[i] == fromTurbulence {
					add(b.turbulence.key)
					add(b.turbulence.deviationKey)
				} else if b.roles[i] == fromCondition && !b.Inputs[i].Categorical() {
					add(b.key(i))
				}
			}
		}
	}
	return keys
}

// A slopeTable holds derivatives by the conditions, with a row of conditions for each sensor.
type slopeTable struct {
	// ladder holds those of the rates.
	ladder
	// logDesign holds those of the log of the design DEL, which moves with the conditions that it borrows.
	logDesign []float64
}

func newSlopeTable(t *wakeTable, keys []string) (*slopeTable, error) {
	free, err := t.regimes.freeSlopes(keys)
	if err != nil {
		return nil, err
	}
	production := newDifferentiator(t.regimes.production, keys)
	for _, curve := range t.thrust {
		fields, err := curve.slopes(keys)
		if err != nil {
			return nil, err
		}
		production.thrustSlopes = append(production.thrustSlopes, fields)
	}
	s := &slopeTable{}
	if s.ladder, err = newLadder(t.regimes.production, free, t.reach, production.perDegree); err != nil || t.designRates == nil {
		return s, err
	}
	borrowed := make([]string, len(keys))
	for c, key := range keys {
		if slices.Contains(t.borrowed, key) {
			borrowed[c] = key
		}
	}
	if s.logDesign, err = t.designRegimes().freeSlopes(borrowed); err != nil {
		return nil, err
	}
	for o, sensor := range delOutputs(t.machine.production) {
		scale(s.logDesign[o*len(keys):][:len(keys)], ratio(1, sensor.Wohler*t.designRates[o]))
	}
	return s, nil
}

// freeSlopes returns the derivatives of the rates of a turbine that stands alone.
func (r regimes) freeSlopes(keys []string) ([]float64, error) {
	total := make([]float64, len(delOutputs(r.production.response))*len(keys))
	for _, g := range []*regime{r.production, r.idling} {
		if g == nil {
			continue
		}
		d := newDifferentiator(g, keys)
		for c, class := range g.classes {
			rows, err := d.perDegree(stateKey{class: c})
			if err != nil {
				return nil, err
			}
			for slot, cell := range class.cells {
				addScaled(total, g.cells[cell].to-g.cells[cell].from, rows[slot*len(total):])
			}
		}
	}
	return total, nil
}

// A differentiator carries the chain rule through a regime. An empty key is a condition that does not move.
type differentiator struct {
	*regime
	keys []string
	// densitySlopes holds the derivative of the density for each Weibull key, and nil for the others.
	densitySlopes [][][]float64
	// thrustSlopes holds that of the thrust coefficient, by machine and key.
	thrustSlopes [][]plant.Field
}

func newDifferentiator(g *regime, keys []string) *differentiator {
	d := &differentiator{regime: g, keys: keys, densitySlopes: make([][][]float64, len(keys))}
	for c, key := range keys {
		for i := 0; (key == keyWeibullA || key == keyWeibullK) && i < len(g.rose); i++ {
			s := g.rose[i]
			slopes := s.shareSlopes(g.panels, key == keyWeibullA)
			for k := range slopes {
				slopes[k] *= g.duty[k] * s.Frequency / s.width
			}
			d.densitySlopes[c] = append(d.densitySlopes[c], slopes)
		}
	}
	return d
}

// perDegree returns the derivatives of a state's perDegree, by cell, sensor and key.
func (d *differentiator) perDegree(key stateKey) ([]float64, error) {
	s, err := d.evaluate(key, d.sigmas(key), nil)
	if err != nil {
		return nil, err
	}
	inputs, columns, outputs := len(d.Inputs), len(d.Outputs), len(d.outputs)
	y, jac := make([]float64, len(s.y)), make([]float64, len(s.y)*inputs)
	if err := d.model.DamageGradient(y, jac, s.x); err != nil {
		return nil, fmt.Errorf("%s: %w", d.name, err)
	}
	var rows []float64
	dx, rate := make([]float64, inputs), make([]float64, len(s.rate))
	for c, condition := range d.keys {
		var sums []float64
		if d.densitySlopes[c] != nil {
			sums = d.sumSpeeds(key.class, s.rate, d.densitySlopes[c])
		} else {
			for i, p := range d.points {
				d.inputSlopes(dx, condition, d.speeds[p.speed], d.sigmaSlope(c, s, i))
				for o, column := range d.columns {
					if at := i*columns + column.index; column.index >= 0 {
						rate[i*outputs+o] = d.outputs[o].Wohler * ratio(s.rate[i*outputs+o], y[at]) * dot(dx, jac[at*inputs:])
					}
				}
			}
			sums = d.sumSpeeds(key.class, rate, d.density)
		}
		if sums = d.sensorsOf(sums); rows == nil {
			rows = make([]float64, len(sums)*len(d.keys))
		}
		for i, v := range sums {
			rows[i*len(d.keys)+c] = v
		}
	}
	return rows, nil
}

// sigmaSlope returns the derivative by condition c of the sigma at point i of a state.
func (d *differentiator) sigmaSlope(c int, s *state, i int) float64 {
	p := d.points[i]
	speed := d.speeds[p.speed]
	slope := p.level * d.turbulence.slope(d.keys[c], speed)
	if s.spacing == 0 || d.thrust == nil {
		return slope
	}
	half := slope * p.level * d.turbulence.sigma(d.classes[s.class].direction, speed)
	if thrust := d.thrustSlopes[s.machine]; thrust != nil {
		ct := d.thrust[s.machine].At(0, speed)
		added := frandsen(speed, s.spacing, ct)
		half += ratio(0.4*s.spacing*added*added*added, speed*ct*math.Sqrt(ct)) * thrust[c].At(0, speed)
	}
	return ratio(half, s.sigma[i])
}

func (t turbulence) slope(key string, speed float64) float64 {
	if key == "" || key != t.key && key != t.deviationKey {
		return 0
	}
	return sigmaPer(key, speed)
}

// inputSlopes writes the derivative of [binding.fill] by a condition, given that of sigma.
func (b *binding) inputSlopes(dx []float64, key string, speed, sigmaSlope float64) {
	for i, role := range b.roles {
		dx[i] = 0
		if role == fromTurbulence {
			dx[i] = sigmaSlope / sigmaPer(string(b.Inputs[i].Quantity), speed) / b.factors[i]
		} else if role == fromCondition && b.key(i) == key {
			dx[i] = 1 / b.factors[i]
		}
	}
}

// slopes returns the curve's derivative by each condition, or nil for a curve that was given.
func (c thrustCurve) slopes(keys []string) ([]plant.Field, error) {
	b := c.binding
	if b == nil {
		return nil, nil
	}
	inputs, outputs := len(b.Inputs), len(b.Outputs)
	y, jac := make([]float64, len(c.Speed)*outputs), make([]float64, len(c.Speed)*outputs*inputs)
	if err := b.model.GradientBatch(y, jac, c.x); err != nil {
		return nil, fmt.Errorf("%s: %w", b.name, err)
	}
	fields, dx := make([]plant.Field, len(keys)), make([]float64, inputs)
	for k, key := range keys {
		fields[k] = plant.Field{Speed: c.Speed, Value: make([]float64, len(c.Speed))}
		for i, speed := range c.Speed {
			if c.Value[i] == 0 {
				continue
			}
			b.inputSlopes(dx, key, speed, b.turbulence.slope(key, speed))
			fields[k].Value[i] = c.perThrust[i] * dot(dx, jac[(i*outputs+b.output(features.Thrust))*inputs:])
			if density := b.input(features.AirDensity); density >= 0 {
				fields[k].Value[i] -= c.Value[i] * dx[density] / c.x[i*inputs+density]
			}
		}
	}
	return fields, nil
}

// shareSlopes returns the derivative of [sector.shares] by the Weibull scale, or else by the shape.
func (s sector) shareSlopes(panels []panel, byScale bool) (slopes []float64) {
	// With t = (u/a)^k, the wind exceeds u for exp(-t) of the time, and its density goes as t·exp(-t)/u.
	at := func(speed float64) (exceeding, logDensity float64) {
		t := math.Pow(speed/s.A, s.K)
		if s.Frequency == 0 || t == 0 || math.IsInf(t, 1) {
			return 0, 0
		}
		logSlope := math.Log(speed / s.A)
		if byScale {
			logSlope = -s.K / s.A
		}
		return -math.Exp(-t) * t * logSlope, (1 - t) * logSlope
	}
	for _, p := range panels {
		from, _ := at(p.from)
		to, _ := at(p.to)
		if len(p.speeds) == 1 {
			slopes = append(slopes, from-to)
			continue
		}
		_, lo := at(p.speeds[0])
		_, hi := at(p.speeds[1])
		lower := s.lowerPart(p)
		shift := (s.exceeding(p.from) - s.exceeding(p.to)) * lower * (1 - lower) * (lo - hi)
		slopes = append(slopes, (from-to)*lower+shift, (from-to)*(1-lower)-shift)
	}
	return slopes
}
