package models

import (
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/surface"
)

// Clamped sets dst, for any number of points and each output, to whether the model's surface falls below zero there,
// so that the prediction is raised to zero. The true load is then almost surely higher, and the gradient is zero.
func (m *Model) Clamped(dst []bool, x []float64) error {
	n, err := m.countPoints(x)
	if err != nil {
		return err
	}
	if err := checkLength("the result", dst, n*len(m.outputs), "one for each point and output"); err != nil {
		return err
	}
	y := make([]float64, len(dst))
	err = m.eachBlock(y, nil, x, func(b workspace, w int) { m.content.Mean.Eval(b.y, nil, b.x, w, b.work) })
	if err != nil {
		return err
	}
	for o := range m.outputs {
		squared := m.isSquared(o)
		for at := o; at < len(y); at += len(m.outputs) {
			dst[at] = y[at] < 0 && m.neverNegative(o) || y[at] == 0 && squared
		}
	}
	return nil
}

// isSquared reports whether output o was fitted as its square root. Such a surface stops at zero by itself.
func (m *Model) isSquared(o int) bool {
	squares := func(r surface.Response) bool { return r.Output == o && r.Power == 0.5 }
	return slices.ContainsFunc(m.content.Mean, func(part surface.Part) bool {
		return slices.ContainsFunc(part.Responses, squares)
	})
}

// neverNegative reports whether output o is a DEL, or is undeclared and was never negative in training.
func (m *Model) neverNegative(o int) bool {
	kind := m.outputs[o].Kind
	return kind == features.DEL || kind != features.Mean && !m.content.Spread.Outputs[o].Signed
}

// clampLoads sets negative values to zero, in the outputs that cannot be negative.
func (m *Model) clampLoads(b *workspace, w int) {
	for o := range m.outputs {
		if !m.neverNegative(o) {
			continue
		}
		values := b.y[o*w : (o+1)*w]
		for p, y := range values {
			// -Inf stays, so that the overflow is reported.
			if y < 0 && y >= -math.MaxFloat64 {
				values[p] = 0
				for i := 0; b.jac != nil && i < len(m.inputs); i++ {
					b.jac[(o*len(m.inputs)+i)*w+p] = 0
				}
			}
		}
	}
}
