package surface

import (
	"math"

	"github.com/load-response/lrm/internal/kernel"
)

// Limits on what a stored model may declare, far above what training makes.
const (
	maxFeatures = 4096
	maxWork     = 1 << 26 // numbers in any one derived table or workspace
)

// A surface is a function from features to responses.
type surface interface {
	// arrays lists the numbers that are stored outside the file's header.
	arrays() []*[]float64
	// prepare reports whether the sizes agree, and derives what eval needs. It
	// returns the workspace that eval takes for each lane.
	prepare(features, responses int) (work int, ok bool)
	// eval sets f, a row per response, and unless df is nil the derivatives,
	// a row per response and feature.
	eval(f, df, z []float64, w int, work []float64)
}

// A Link carries a surface's response f to physical units: with t = Centre +
// Scale f, to t for Power 1, t² for Power 0.5 (0 where t < 0), and exp t for Power 0.
type Link struct {
	Power  float64 `json:"power"`
	Centre float64 `json:"centre"`
	Scale  float64 `json:"scale"`
}

// Transform returns the t whose physical value is y.
func (l Link) Transform(y float64) float64 {
	switch l.Power {
	case 0:
		return math.Log(y)
	case 0.5:
		return math.Sqrt(y)
	}
	return y
}

// Slope returns the derivative of the physical value by f, where that value is y.
func (l Link) Slope(y float64) float64 {
	switch l.Power {
	case 0:
		return l.Scale * y
	case 0.5:
		return l.Scale * 2 * math.Sqrt(y)
	}
	return l.Scale
}

// Restore replaces responses by their physical values.
func (l Link) Restore(f []float64) {
	for p, v := range f {
		t := l.Centre + l.Scale*v
		if l.Power == 0.5 {
			t *= (t + math.Abs(t)) / 2
		}
		f[p] = t
	}
	if l.Power == 0 {
		kernel.Exp(f, f)
	}
}

// A Response says what one of a surface's responses adds to which output.
type Response struct {
	Output int     `json:"output"`
	Weight float64 `json:"weight"`
	Link
}

// A Part is one surface, of exactly one kind, with its way in and its ways out.
type Part struct {
	Encoding   Encoding    `json:"features"`
	Responses  []Response  `json:"responses"`
	Polynomial *Polynomial `json:"polynomial,omitempty"`
	Radial     *Radial     `json:"radial,omitempty"`
	Nets       *Nets       `json:"nets,omitempty"`
	Grid       *Grid       `json:"grid,omitempty"`

	// encoded is true where the part before has left the same features in the workspace.
	encoded bool
}

func (p *Part) surface() surface {
	switch {
	case p.Polynomial != nil:
		return p.Polynomial
	case p.Radial != nil:
		return p.Radial
	case p.Nets != nil:
		return p.Nets
	case p.Grid != nil:
		return p.Grid
	}
	return nil
}

// Weighted returns the part with each output's weight set from weights, and
// without the responses that get none. It reports false if none is left.
func (p *Part) Weighted(weights []float64) (Part, bool) {
	part := Part{Encoding: p.Encoding}
	var kept []int
	for r, response := range p.Responses {
		if response.Weight *= weights[response.Output]; response.Weight != 0 {
			kept, part.Responses = append(kept, r), append(part.Responses, response)
		}
	}
	switch all := len(p.Responses); {
	case len(kept) == 0:
		return part, false
	case p.Polynomial != nil:
		part.Polynomial = p.Polynomial.only(kept, all)
	case p.Radial != nil:
		part.Radial = p.Radial.only(kept, all)
	case p.Nets != nil:
		part.Nets = p.Nets.only(kept, all)
	case p.Grid != nil:
		part.Grid = &Grid{Axes: p.Grid.Axes, Values: keepColumns(p.Grid.Values, kept, all)}
	}
	return part, true
}

// keepColumns picks columns from a row-major matrix of the given width.
func keepColumns(data []float64, kept []int, width int) (picked []float64) {
	for ; len(data) > 0; data = data[width:] {
		for _, c := range kept {
			picked = append(picked, data[c])
		}
	}
	return picked
}

// keepRows picks from a row-major matrix with the given number of rows.
func keepRows(data []float64, kept []int, rows int) (picked []float64) {
	width := len(data) / rows
	for _, r := range kept {
		picked = append(picked, data[r*width:(r+1)*width]...)
	}
	return picked
}

// arena hands out a workspace piece by piece.
type arena []float64

func (a *arena) take(n int) []float64 {
	piece := (*a)[:n:n]
	*a = (*a)[n:]
	return piece
}

// add adds the part's outputs to y, and unless jac is nil their derivatives to
// that, a row per output and input.
func (p *Part) add(y, jac, x []float64, w int, work arena) {
	features, responses, inputs := len(p.Encoding), len(p.Responses), len(x)/w
	z := work.take(features * w)
	var dz, df, slope []float64
	if jac != nil {
		dz, df, slope = work.take(2*features*w), work.take(responses*features*w), work.take(w)
	}
	if !p.encoded {
		p.Encoding.encode(z, dz, x, w)
	}
	f := work.take(responses * w)
	p.surface().eval(f, df, z, w, work)
	for r := range p.Responses {
		response := &p.Responses[r]
		values, sums := f[r*w:(r+1)*w], y[response.Output*w:][:w]
		response.Restore(values)
		for lane, v := range values {
			sums[lane] += response.Weight * v
		}
		if jac == nil {
			continue
		}
		for lane, v := range values {
			slope[lane] = response.Weight * response.Slope(v)
		}
		p.Encoding.chain(jac[response.Output*inputs*w:], df[r*features*w:], dz, slope)
	}
}

// chain adds to jac, a row per input, slope times df carried back through the features.
func (e Encoding) chain(jac, df, dz, slope []float64) {
	w := len(slope)
	for j := range e {
		f := &e[j]
		if w == 1 {
			jac[f.Input] += slope[0] * df[j] * dz[2*j]
			if f.Power != 0 {
				jac[f.By] += slope[0] * df[j] * dz[2*j+1]
			}
			continue
		}
		row := df[j*w : (j+1)*w]
		kernel.Mul(row, row, slope)
		kernel.MulAdd(jac[f.Input*w:][:w], row, dz[2*j*w:])
		if f.Power != 0 {
			kernel.MulAdd(jac[f.By*w:][:w], row, dz[(2*j+1)*w:])
		}
	}
}

// apply sets dst = bias + weightsᵀ src, where weights has a row for each row of
// src, rowStep apart. A nil bias is zero. For one point the units take the lanes instead.
func apply(dst, bias, src, weights []float64, rowStep, w int) {
	switch {
	case w > 1:
		var start kernel.Start[float64]
		if bias != nil {
			start = kernel.PerRow(bias)
		}
		units, inputs := len(dst)/w, len(src)/w
		transposed := kernel.Matrix[float64]{Data: weights, Rows: units, Cols: inputs, RowStep: 1, ColStep: rowStep}
		kernel.Gemm(kernel.Rows(dst, units, w), transposed, kernel.Rows(src, inputs, w), start)
	case rowStep > 1:
		kernel.Combine(dst, bias, src, weights, rowStep)
	case bias == nil:
		dst[0] = kernel.Dot(src, weights)
	default:
		dst[0] = bias[0] + kernel.Dot(src, weights)
	}
}
