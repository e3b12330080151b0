package neural

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/surface"
)

// block is how many points go through the net at a time, to stay in the L1 cache.
const block = 48

// The penalty is a normal prior on each weight, with this precision.
const weightPrecision = 6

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
		for w := range layer.Weights.Data {
			layer.Weights.Data[w] = weightPrecision
		}
		for b := range layer.Biases {
			layer.Biases[b] = 1
		}
	}
	return n
}

// load copies the parameters into the layers and clears the gradient.
func (n *net) load(parameters []float64) {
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
}

// loss returns half the weighted squared error plus the penalty, and sets its gradient.
func (n *net) loss(gradient, parameters []float64) (loss float64) {
	n.load(parameters)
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
