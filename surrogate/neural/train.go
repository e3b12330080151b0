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
		rest := max(misses[o]-noise, 0.5*misses[o], 0.05*typical-noise)
		// Among few points the pilot misses by much, which is no reason to ignore them.
		rest = min(rest, 0.01+noise)
		for i, v := range process.Noise {
			l.responses.Row(i)[o], l.weights.Row(i)[o] = float32(process.Responses[i]), float32(1/(v+rest))
		}
	}
	return l
}

// train returns one net's parameters.
func (l *lesson) train(ctx context.Context, hidden []int, epochs, iterations int, random *rand.Rand) ([]float64, error) {
	n := newNet(l, slices.Concat([]int{l.x.Cols}, hidden, []int{l.responses.Cols}))
	start := make([]float64, len(n.parameters))
	for _, layer := range surface.Layers(start, n.sizes) {
		for i := range layer.Weights.Data {
			layer.Weights.Data[i] = 0.7 * random.NormFloat64() / math.Sqrt(float64(layer.Weights.Rows))
		}
		for i := range layer.Biases {
			layer.Biases[i] = 0.3 * random.NormFloat64()
		}
	}
	n.descend(ctx, start, epochs, random)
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
	result, err := optimize.Minimize(problem, start, settings, &optimize.LBFGS{Store: 20, Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4}})
	if result == nil {
		return nil, err
	}
	return result.X, ctx.Err()
}

// descend runs Adam (Kingma and Ba) over batches of the points, with a rate that falls to zero.
func (n *net) descend(ctx context.Context, parameters []float64, epochs int, random *rand.Rand) {
	const momentum, memory, topRate, batch = 0.9, 0.99, 0.03, 4
	blocks := (n.x.Rows + block - 1) / block
	mean, square := make([]float64, len(parameters)), make([]float64, len(parameters))
	steps := epochs * blocks / batch
	var order []int
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		n.load(parameters)
		for range batch {
			if len(order) == 0 {
				order = random.Perm(blocks)
			}
			n.pass(order[0]*block, min((order[0]+1)*block, n.x.Rows))
			order = order[1:]
		}
		rate := topRate * min(float64(step+1)/100, 1-float64(step)/float64(steps))
		share := float64(batch) / float64(blocks)
		for i, v := range parameters {
			g := float64(n.gradient[i]) + share*n.precisions[i]*v
			mean[i] += (1 - momentum) * (g - mean[i])
			square[i] += (1 - memory) * (g*g + 1e-12 - square[i])
			parameters[i] = v - rate*mean[i]/math.Sqrt(square[i])
		}
	}
}
