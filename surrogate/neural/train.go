package neural

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

type matrix = kernel.Matrix[float32]

// A row's weight is one over its expected squared error: its own noise, plus a variance for what no net will fit.
// These bound that variance, in terms of the normalised response. They were chosen by trial.
const (
	// It is at least this share of the pilot's error on the output.
	minShareOfPilotError = 0.5
	// With the noise, it is at least this share of the median output's, so that no output dominates the others.
	minShareOfTypical = 0.05
	// It exceeds the noise by at most this. The pilot has large errors on few points, which is no reason to
	// give those points little weight.
	maxExcess = 0.01
)

// The standard deviations of the starting parameters, chosen by trial. That of a weight is divided by the square
// root of its layer's inputs.
const (
	startWeight = 0.7
	startBias   = 0.3
)

// Settings of L-BFGS, chosen by trial. It stops when patience iterations lower the loss by less than minGain.
const (
	minGain       = 0.2
	patience      = 50
	storedUpdates = 20
)

// A trainingSet is what one net learns from. Each matrix has a row per point.
type trainingSet struct{ x, responses, weights matrix }

func newTrainingSet(x matrix, processes []fit.Process, pilotErrors []float64) trainingSet {
	n := x.Rows
	outputs := len(processes)
	l := trainingSet{
		x:         x,
		responses: kernel.Rows(make([]float32, n*outputs), n, outputs),
		weights:   kernel.Rows(make([]float32, n*outputs), n, outputs),
	}
	typical := numeric.Median(pilotErrors)
	for o, process := range processes {
		var noise, present float64
		for _, v := range process.Noise {
			if !math.IsInf(v, 1) {
				noise += v
				present++
			}
		}
		noise = min(noise/present, pilotErrors[o])
		unfitted := max(pilotErrors[o]-noise, minShareOfPilotError*pilotErrors[o], minShareOfTypical*typical-noise)
		unfitted = min(unfitted, maxExcess+noise)
		for i, v := range process.Noise {
			l.responses.Row(i)[o] = float32(process.Responses[i])
			l.weights.Row(i)[o] = float32(1 / (v + unfitted))
		}
	}
	return l
}

// train returns one net's parameters.
func (l *trainingSet) train(ctx context.Context, hidden []int, epochs, iterations int, random *rand.Rand,
) ([]float64, error) {
	n := newNet(l, slices.Concat([]int{l.x.Cols}, hidden, []int{l.responses.Cols}))
	start := make([]float64, len(n.parameters))
	for _, layer := range surface.Layers(start, n.sizes) {
		for i := range layer.Weights.Data {
			layer.Weights.Data[i] = startWeight * random.NormFloat64() / math.Sqrt(float64(layer.Weights.Rows))
		}
		for i := range layer.Biases {
			layer.Biases[i] = startBias * random.NormFloat64()
		}
	}
	n.adam(ctx, start, epochs, random)
	// One pass gives the loss and its gradient, which the optimiser asks for in turn.
	at := make([]float64, len(start))
	gradient := make([]float64, len(start))
	var loss float64
	evaluate := func(parameters []float64) {
		if !slices.Equal(at, parameters) {
			copy(at, parameters)
			loss = n.loss(gradient, parameters)
		}
	}
	problem := optimize.Problem{
		Func: func(parameters []float64) float64 {
			evaluate(parameters)
			return loss
		},
		Grad: func(dst, parameters []float64) {
			evaluate(parameters)
			copy(dst, gradient)
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
	settings := &optimize.Settings{
		MajorIterations: iterations,
		FuncEvaluations: 2 * iterations,
		Converger:       &optimize.FunctionConverge{Absolute: minGain, Iterations: patience},
	}
	method := &optimize.LBFGS{Store: storedUpdates, Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4}}
	// A line search ends in an error once rounding hides any progress. Its best point is still a good result.
	result, err := optimize.Minimize(problem, start, settings, method)
	if result == nil {
		return nil, err
	}
	return result.X, ctx.Err()
}

// adam runs Adam (Kingma and Ba) over batches of the points, with a rate that falls to zero.
func (n *net) adam(ctx context.Context, parameters []float64, epochs int, random *rand.Rand) {
	// These were chosen by trial.
	const (
		momentum = 0.9  // β₁
		memory   = 0.99 // β₂
		topRate  = 0.03
		warmUp   = 100 // steps over which the rate rises
		batch    = 4   // blocks in a step
	)
	blocks := (n.x.Rows + blockSize - 1) / blockSize
	mean := make([]float64, len(parameters))
	square := make([]float64, len(parameters))
	steps := epochs * blocks / batch
	var order []int
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		n.load(parameters)
		for range batch {
			if len(order) == 0 {
				order = random.Perm(blocks)
			}
			n.pass(order[0]*blockSize, min((order[0]+1)*blockSize, n.x.Rows))
			order = order[1:]
		}
		rate := topRate * min(float64(step+1)/warmUp, 1-float64(step)/float64(steps))
		share := float64(batch) / float64(blocks)
		for i, v := range parameters {
			g := float64(n.gradient[i]) + share*n.precisions[i]*v
			mean[i] += (1 - momentum) * (g - mean[i])
			square[i] += (1 - memory) * (g*g + 1e-12 - square[i])
			parameters[i] = v - rate*mean[i]/math.Sqrt(square[i])
		}
	}
}
