package neural

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

type matrix = kernel.Matrix[float32]

// A lesson is what one net learns from. Each matrix has a row per point.
type lesson struct{ x, responses, weights matrix }

func newLesson(x matrix, processes []fit.Process, misses []float64) lesson {
	n, outputs := x.Rows, len(processes)
	l := lesson{x, kernel.Rows(make([]float32, n*outputs), n, outputs), kernel.Rows(make([]float32, n*outputs), n, outputs)}
	typical := slices.Sorted(slices.Values(misses))[outputs/2]
	for o, process := range processes {
		var noise, present float64
		for _, v := range process.Noise {
			if !math.IsInf(v, 1) {
				noise, present = noise+v, present+1
			}
		}
		// A row's expected squared error is its own noise, plus a share for what no net will fit.
		noise = min(noise/present, misses[o])
		rest := max(misses[o]-noise, K("F", 0.2)*misses[o], 0.05*typical-noise)
		for i, v := range process.Noise {
			l.responses.Row(i)[o], l.weights.Row(i)[o] = float32(process.Responses[i]), float32(1/(v+rest))
		}
	}
	return l
}

// train returns one net's parameters.
func (l *lesson) train(ctx context.Context, hidden []int, iterations int, random *rand.Rand) ([]float64, error) {
	n := newNet(l, slices.Concat([]int{l.x.Cols}, hidden, []int{l.responses.Cols}))
	start := make([]float64, len(n.parameters))
	for _, layer := range surface.Layers(start, n.sizes) {
		for i := range layer.Weights.Data {
			layer.Weights.Data[i] = K("W", 0.7) * random.NormFloat64() / math.Sqrt(float64(layer.Weights.Rows))
		}
		for i := range layer.Biases {
			layer.Biases[i] = 0.3 * random.NormFloat64()
		}
	}
	// One pass gives the loss and its gradient, which the optimiser asks for in turn.
	at, gradient := make([]float64, len(start)), make([]float64, len(start))
	var loss float64
	visit := func(parameters []float64) {
		if !slices.Equal(at, parameters) {
			copy(at, parameters)
			loss = n.loss(gradient, parameters)
		}
	}
	problem := optimize.Problem{
		Func:   func(parameters []float64) float64 { visit(parameters); return loss },
		Grad:   func(dst, parameters []float64) { visit(parameters); copy(dst, gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
	settings := &optimize.Settings{
		MajorIterations: iterations, FuncEvaluations: 2 * iterations,
		Converger: &optimize.FunctionConverge{Absolute: 0.2, Iterations: 50},
	}
	// A line search ends in an error once rounding hides any progress; its best point stands.
	result, err := optimize.Minimize(problem, start, settings, &optimize.LBFGS{Store: int(K("L", 20)), Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4}})
	if result == nil {
		return nil, err
	}
	return result.X, ctx.Err()
}

// block is how many points go through the net at a time, to stay in the L1 cache.
const block = 48

// A net holds the buffers for passes over a lesson.
type net struct {
	*lesson
	sizes                []int
	parameters, gradient []float32
	layers, slopes       []surface.Layer[float32]
	transposed           []matrix
	values, deltas       [][]float32
	ones                 []float32
	precisions           []float64
}

func newNet(l *lesson, sizes []int) *net {
	count := surface.NetSize(sizes)
	n := &net{lesson: l, sizes: sizes, parameters: make([]float32, count), gradient: make([]float32, count), ones: slices.Repeat([]float32{1}, block)}
	n.layers, n.slopes = surface.Layers(n.parameters, sizes), surface.Layers(n.gradient, sizes)
	n.precisions = make([]float64, count)
	for i, layer := range surface.Layers(n.precisions, sizes) {
		from, to := sizes[i], sizes[i+1]
		n.transposed = append(n.transposed, kernel.Rows(make([]float32, from*to), to, from))
		n.values, n.deltas = append(n.values, make([]float32, block*to)), append(n.deltas, make([]float32, block*to))
		// The penalty is a normal prior on each weight.
		a := K("A", 10)
		if i == 0 {
			a *= K("A0", 1)
		}
		if i == len(sizes)-2 {
			a *= K("A2", 1)
		}
		for w := range layer.Weights.Data {
			layer.Weights.Data[w] = a
		}
		for b := range layer.Biases {
			layer.Biases[b] = 1
		}
	}
	return n
}

// loss returns half the weighted squared error plus the penalty, and sets its gradient.
func (n *net) loss(gradient, parameters []float64) (loss float64) {
	for i, v := range parameters {
		// A weight that the penalty has all but removed would turn subnormal, and slow.
		if n.parameters[i] = float32(v); math.Abs(v) < 1e-7 {
			n.parameters[i] = 0
		}
	}
	for l := 1; l < len(n.layers); l++ {
		weights, transposed := n.layers[l].Weights, n.transposed[l]
		for i := range weights.Rows {
			for j, w := range weights.Row(i) {
				transposed.Data[j*weights.Rows+i] = w
			}
		}
	}
	clear(n.gradient)
	for from := 0; from < n.x.Rows; from += block {
		loss += n.pass(from, min(from+block, n.x.Rows))
	}
	for i, v := range parameters {
		gradient[i] = float64(n.gradient[i]) + n.precisions[i]*v
		loss += n.precisions[i] * v * v
	}
	return loss / 2
}

// pass runs some points forward and back, adds to the gradient, and returns their weighted squared error.
func (n *net) pass(from, to int) (sum float64) {
	rows, last := to-from, len(n.layers)-1
	input := func(l int) matrix {
		if l == 0 {
			return n.x.Slice(from, to, 0, n.x.Cols)
		}
		return kernel.Rows(n.values[l-1], rows, n.sizes[l])
	}
	for l, layer := range n.layers {
		values := n.values[l][:rows*n.sizes[l+1]]
		kernel.Gemm(kernel.Rows(values, rows, n.sizes[l+1]), input(l), layer.Weights, kernel.PerColumn(layer.Biases))
		if l < last {
			kernel.Tanh(values, values)
		}
	}
	outputs := n.responses.Cols
	responses := n.responses.Data[from*outputs : to*outputs]
	weights, predicted, deltas := n.weights.Data[from*outputs:][:len(responses)], n.values[last][:len(responses)], n.deltas[last][:len(responses)]
	for i, response := range responses {
		miss := predicted[i] - response
		deltas[i] = weights[i] * miss
		sum += float64(weights[i] * miss * miss)
	}
	for l := last; l >= 0; l-- {
		delta, slope := kernel.Rows(n.deltas[l], rows, n.sizes[l+1]), n.slopes[l]
		biases := kernel.Rows(slope.Biases, 1, delta.Cols)
		kernel.Gemm(slope.Weights, input(l).T(), delta, kernel.Plus(slope.Weights))
		kernel.Gemm(biases, kernel.Rows(n.ones, 1, rows), delta, kernel.Plus(biases))
		if l > 0 {
			before := n.deltas[l-1][:rows*n.sizes[l]]
			kernel.Gemm(kernel.Rows(before, rows, n.sizes[l]), delta, n.transposed[l], kernel.Start[float32]{})
			kernel.TanhSlope(before, before, n.values[l-1])
		}
	}
	return sum
}
