package surface

import (
	"errors"
	"slices"

	"github.com/load-response/lrm/internal/kernel"
)

// BlockWidth is the most points in a block: a whole number of tiles at either
// vector width, and few enough that a net's layers stay in the L1 cache.
const BlockWidth = 48

// A Blend is a sum of parts. An output that no part names is zero.
type Blend []Part

// Arrays lists, in the order of the file, the numbers stored outside its header.
func (b Blend) Arrays() (arrays []*[]float64) {
	for i := range b {
		if s := b[i].surface(); s != nil {
			arrays = append(arrays, s.arrays()...)
		}
	}
	return arrays
}

// Prepare checks the blend and makes it ready for Eval. It returns the size of the workspace that Eval needs for
// each lane.
func (b Blend) Prepare(inputs, outputs int) (work int, err error) {
	for i := range b {
		p := &b[i]
		features, responses := len(p.Encoding), len(p.Responses)
		ok := p.surface() != nil && p.Encoding.valid(inputs) && responses > 0 && responses <= outputs
		for _, r := range p.Responses {
			ok = ok && r.Output >= 0 && r.Output < outputs && slices.Contains([]float64{0, 0.5, 1}, r.Power)
		}
		p.encoded = i > 0 && slices.Equal(p.Encoding, b[i-1].Encoding)
		var own int
		if ok {
			own, ok = p.surface().prepare(features, responses)
		}
		// Besides the surface's own workspace, Part.add takes z and dz, f and df, and one row of slopes.
		work = max(work, own+3*features+responses*(1+features)+1)
		if !ok || work*BlockWidth > maxWork {
			return 0, errors.New("a response surface does not fit the inputs and outputs")
		}
	}
	return work, nil
}

// Eval sets y, a row per output, from a block x of width w. Unless jac is nil
// it sets that too, a row per output and input.
func (b Blend) Eval(y, jac, x []float64, w int, work []float64) {
	clear(y)
	clear(jac)
	for i := range b {
		b[i].add(y, jac, x, w, work)
	}
}

// Width returns the width of the next block, when left of the total points remain.
func Width(left, total int) int {
	if total == 1 {
		return 1
	}
	return min(BlockWidth, (left+7)/8*8)
}

// Predict returns the outputs at the points x, a row each. It prepares the
// blend and allocates, so it is for training, not for concurrent use.
func (b Blend) Predict(x kernel.Matrix[float64], outputs int) (kernel.Matrix[float64], error) {
	y := kernel.Rows(make([]float64, x.Rows*outputs), x.Rows, outputs)
	size, err := b.Prepare(x.Cols, outputs)
	if err != nil {
		return y, err
	}
	in := make([]float64, x.Cols*BlockWidth)
	out := make([]float64, outputs*BlockWidth)
	work := make([]float64, size*BlockWidth)
	for from := 0; from < x.Rows; from += BlockWidth {
		w := Width(x.Rows-from, x.Rows)
		to := min(from+BlockWidth, x.Rows)
		ToLanes(in, x.Data[from*x.Cols:to*x.Cols], x.Cols, w)
		b.Eval(out[:outputs*w], nil, in[:x.Cols*w], w, work)
		if !FromLanes(y.Data[from*outputs:to*outputs], out, outputs, w) {
			return y, errors.New("the fit overflows")
		}
	}
	return y, nil
}
