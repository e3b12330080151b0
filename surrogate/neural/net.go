package neural

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/surface"
)

// blockSize is how many points go through the net at a time, to stay in the L1 cache.
const blockSize = 48

// The penalty is a normal prior on each parameter. These precisions were chosen by trial.
const (
	weightPrecision = 6
	biasPrecision   = 1
)

// minWeight is the size below which a weight is set to zero. Smaller ones would lead to subnormal numbers, which
// are slow.
const minWeight = 1e-7

// A net holds the buffers for passes over a trainingSet.
type net struct {
	*trainingSet
	sizes                  []int
	parameters, gradient   []float32
	layers, layerGradients []surface.Layer[float32]
	transposed             []matrix
	values, deltas         [][]float32
	ones                   []float32
	precisions             []float64
}

func newNet(l *trainingSet, sizes []int) *net {
	count := surface.NetSize(sizes)
	n := &net{
		trainingSet: l,
		sizes:       sizes,
		parameters:  make([]float32, count),
		gradient:    make([]float32, count),
		ones:        slices.Repeat([]float32{1}, blockSize),
	}
	n.layers = surface.Layers(n.parameters, sizes)
	n.layerGradients = surface.Layers(n.gradient, sizes)
	n.precisions = make([]float64, count)
	for i, layer := range surface.Layers(n.precisions, sizes) {
		from, to := sizes[i], sizes[i+1]
		n.transposed = append(n.transposed, kernel.Rows(make([]float32, from*to), to, from))
		n.values = append(n.values, make([]float32, blockSize*to))
		n.deltas = append(n.deltas, make([]float32, blockSize*to))
		for w := range layer.Weights.Data {
			layer.Weights.Data[w] = weightPrecision
		}
		for b := range layer.Biases {
			layer.Biases[b] = biasPrecision
		}
	}
	return n
}

// load copies the parameters into the layers and clears the gradient.
func (n *net) load(parameters []float64) {
	for i, v := range parameters {
		n.parameters[i] = float32(v)
		if math.Abs(v) < minWeight {
			n.parameters[i] = 0
		}
	}
	for l := 1; l < len(n.layers); l++ {
		weights := n.layers[l].Weights
		transposed := n.transposed[l]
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
	for from := 0; from < n.x.Rows; from += blockSize {
		loss += n.pass(from, min(from+blockSize, n.x.Rows))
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
	weights := n.weights.Data[from*outputs:][:len(responses)]
	predicted := n.values[last][:len(responses)]
	deltas := n.deltas[last][:len(responses)]
	for i, response := range responses {
		residual := predicted[i] - response
		deltas[i] = weights[i] * residual
		sum += float64(weights[i] * residual * residual)
	}
	for l := last; l >= 0; l-- {
		delta := kernel.Rows(n.deltas[l], rows, n.sizes[l+1])
		gradient := n.layerGradients[l]
		biases := kernel.Rows(gradient.Biases, 1, delta.Cols)
		kernel.Gemm(gradient.Weights, input(l).T(), delta, kernel.Plus(gradient.Weights))
		kernel.Gemm(biases, kernel.Rows(n.ones, 1, rows), delta, kernel.Plus(biases))
		if l > 0 {
			before := n.deltas[l-1][:rows*n.sizes[l]]
			kernel.Gemm(kernel.Rows(before, rows, n.sizes[l]), delta, n.transposed[l], kernel.Start[float32]{})
			kernel.TanhSlope(before, before, n.values[l-1])
		}
	}
	return sum
}
