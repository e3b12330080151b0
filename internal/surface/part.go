package surface

import (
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

// A Response says what one of a surface's responses adds to which output.
type Response struct {
	Output int     `json:"output"`
	Weight float64 `json:"weight"`
	Link
}

// A Part is one surface, with the encoding of its inputs and the links to its outputs. The surface is of one kind,
// except that a radial one may have a polynomial as its trend.
type Part struct {
	Encoding   Encoding    `json:"features"`
	Responses  []Response  `json:"responses"`
	Polynomial *Polynomial `json:"polynomial,omitempty"`
	Radial     *Radial     `json:"radial,omitempty"`
	Nets       *Nets       `json:"nets,omitempty"`
	Grid       *Grid       `json:"grid,omitempty"`

	// encoded is true if the previous part has left the same features in the workspace.
	encoded bool
}

func (p *Part) surface() surface {
	switch {
	case p.Polynomial != nil && p.Radial != nil:
		return (*radialWithTrend)(p)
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
		response.Weight *= weights[response.Output]
		if response.Weight != 0 {
			kept = append(kept, r)
			part.Responses = append(part.Responses, response)
		}
	}
	switch all := len(p.Responses); {
	case len(kept) == 0:
		return part, false
	case p.Radial != nil:
		part.Radial = p.Radial.keepResponses(kept, all)
		if p.Polynomial != nil {
			part.Polynomial = p.Polynomial.keepResponses(kept, all)
		}
	case p.Polynomial != nil:
		part.Polynomial = p.Polynomial.keepResponses(kept, all)
	case p.Nets != nil:
		part.Nets = p.Nets.keepResponses(kept, all)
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
	features := len(p.Encoding)
	responses := len(p.Responses)
	inputs := len(x) / w
	z := work.take(features * w)
	var dz, df, slope []float64
	if jac != nil {
		dz = work.take(2 * features * w)
		df = work.take(responses * features * w)
		slope = work.take(w)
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

// chain adds to jac, a row per input, the chain rule's product slope · df · dz.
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
// src, rowStep apart. A nil bias is zero. For one point, the vector loop runs over the units instead.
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
