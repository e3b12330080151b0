package models

import (
	"math"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/surface"
)

// Predict sets dst to the outputs at the point x: their mean over seeds. To sum
// fatigue over a lifetime use [Model.Damage], since means understate it.
func (m *Model) Predict(dst, x []float64) error {
	if err := m.checkOnePoint(x); err != nil {
		return err
	}
	return m.evaluate(mean, dst, nil, x)
}

// PredictBatch is Predict for any number of points, and several times faster for each.
func (m *Model) PredictBatch(dst, x []float64) error { return m.evaluate(mean, dst, nil, x) }

// Damage sets dst, for any number of points, to the DELs that do the mean
// damage over seeds, (mean DEL^m)^(1/m). For lognormal scatter with a
// coefficient of variation c, that is the mean times (1 + c²)^((m-1)/2). Other
// outputs, and those of a model trained on aggregated seeds, get their mean.
func (m *Model) Damage(dst, x []float64) error { return m.evaluate(damage, dst, nil, x) }

// Scatter sets dst, for any number of points, to the standard deviation of a
// catalogue row about the mean: for single-seed rows, the seed scatter.
func (m *Model) Scatter(dst, x []float64) error { return m.evaluate(scatter, dst, nil, x) }

// Gradient sets y as Predict does, and jac[o*inputs+i] to the derivative of
// output o by input i in their own units. The derivative by a categorical input is 0.
func (m *Model) Gradient(y, jac, x []float64) error {
	if err := m.checkOnePoint(x); err != nil {
		return err
	}
	return m.GradientBatch(y, jac, x)
}

// GradientBatch is Gradient for any number of points: jac[(p*outputs+o)*inputs+i] belongs to point p.
func (m *Model) GradientBatch(y, jac, x []float64) error { return m.differentiate(mean, y, jac, x) }

// DamageGradient is GradientBatch for the values of [Model.Damage].
func (m *Model) DamageGradient(y, jac, x []float64) error { return m.differentiate(damage, y, jac, x) }

func (m *Model) differentiate(s statistic, y, jac, x []float64) error {
	if len(x)%len(m.inputs) == 0 {
		if err := checkLength("jac", jac, len(x)*len(m.outputs), "one for each point, output and input"); err != nil {
			return err
		}
	}
	return m.evaluate(s, y, jac, x)
}

// A statistic is a statistic over the seeds at a point.
type statistic int

const (
	mean statistic = iota
	damage
	scatter
)

// A workspace holds one block of points and its results, a row per variable.
type workspace struct {
	x, y, jac []float64
	// share is the scatter as a share of the level, and shareJac holds its derivatives.
	share, shareJac []float64
	work            []float64
}

func newWorkspace(inputs, outputs, work int) *workspace {
	all := make([]float64, (inputs+2*outputs*(1+inputs)+work)*surface.BlockWidth)
	take := func(rows int) (piece []float64) {
		piece = all[:rows*surface.BlockWidth]
		all = all[len(piece):]
		return piece
	}
	return &workspace{
		x:        take(inputs),
		y:        take(outputs),
		jac:      take(outputs * inputs),
		share:    take(outputs),
		shareJac: take(outputs * inputs),
		work:     take(work),
	}
}

func (m *Model) evaluate(s statistic, dst, jac, x []float64) error {
	if err := m.checkCall(dst, x); err != nil {
		return err
	}
	return m.eachBlock(dst, jac, x, func(b workspace, w int) { m.evaluateBlock(s, &b, w) })
}

// eachBlock takes the points x through compute a block at a time, and collects its y and jac.
func (m *Model) eachBlock(dst, jac, x []float64, compute func(block workspace, w int)) error {
	inputs := len(m.inputs)
	outputs := len(m.outputs)
	n := len(x) / len(m.inputs)
	space := m.workspaces.Get().(*workspace)
	defer m.workspaces.Put(space)
	for from := 0; from < n; from += surface.BlockWidth {
		w := surface.Width(n-from, n)
		to := min(from+surface.BlockWidth, n)
		block := workspace{
			x:     space.x[:inputs*w],
			y:     space.y[:outputs*w],
			share: space.share[:outputs*w],
			work:  space.work,
		}
		if len(jac) > 0 {
			block.jac = space.jac[:outputs*inputs*w]
			block.shareJac = space.shareJac[:outputs*inputs*w]
		}
		surface.ToLanes(block.x, x[from*inputs:to*inputs], inputs, w)
		m.wrapBlock(block.x, w)
		compute(block, w)
		if !surface.FromLanes(dst[from*outputs:to*outputs], block.y, outputs, w) {
			return errOverflow
		}
		if size := outputs * inputs; len(jac) > 0 && !surface.FromLanes(jac[from*size:to*size], block.jac, size, w) {
			return errOverflow
		}
	}
	return nil
}

func (m *Model) evaluateBlock(s statistic, b *workspace, w int) {
	spread := &m.content.Spread
	m.content.Mean.Eval(b.y, b.jac, b.x, w, b.work)
	m.clampLoads(b, w)
	switch {
	case s == damage && !m.content.Info.Convention.Aggregated:
		spread.Scatter.Eval(b.share, b.shareJac, b.x, w, b.work)
		m.raiseToDamage(b, w)
	case s == scatter:
		spread.Scatter.Eval(b.share, nil, b.x, w, b.work)
		for at, y := range b.y {
			b.y[at] = b.share[at] * spread.Outputs[at/w].Level(y)
		}
	}
}

// damageWork is the rows of workspace that raiseToDamage needs.
const damageWork = 2

// raiseToDamage multiplies each DEL by (1 + c²)^((m-1)/2), with c in b.share.
func (m *Model) raiseToDamage(b *workspace, w int) {
	inputs := len(m.inputs)
	factors := b.work[:w]
	slopes := b.work[w : 2*w]
	for o := range m.outputs {
		if m.outputs[o].Kind != features.DEL {
			continue
		}
		power := (m.outputs[o].Wohler - 1) / 2
		values := b.y[o*w:][:w]
		shares := b.share[o*w:][:w]
		for p, c := range shares {
			factors[p] = power * math.Log(1+c*c)
		}
		kernel.Exp(factors, factors)
		kernel.Mul(values, values, factors)
		if b.jac == nil {
			continue
		}
		for p, c := range shares {
			slopes[p] = values[p] * 2 * power * c / (1 + c*c)
		}
		for at := o * inputs * w; at < (o+1)*inputs*w; at += w {
			row, shareRow := b.jac[at:at+w], b.shareJac[at:at+w]
			for p := range row {
				row[p] = row[p]*factors[p] + slopes[p]*shareRow[p]
			}
		}
	}
}
