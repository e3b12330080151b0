package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"runtime"
	"time"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/surrogate"
)

//go:embed peers.py
var peersSource string

// A measurement holds predictions of the test table, and times in seconds: to
// fit, and for one point in a batch and alone.
type measurement struct {
	Predicted          []float64
	Fit, Batch, Single float64
}

// cells scores both sides by the same formula: RMSE over the mean, averaged over the outputs.
func (m measurement) cells(test surrogate.Data) []any {
	outputs := len(test.Info.Outputs)
	var nrmse float64
	for o := range outputs {
		var squares, sum, rows float64
		for at := o; at < len(test.Y); at += outputs {
			residual := m.Predicted[at] - test.Y[at]
			squares += residual * residual
			sum += math.Abs(test.Y[at])
			rows++
		}
		nrmse += math.Sqrt(squares*rows) / sum / float64(outputs)
	}
	return []any{output.Percent(nrmse), m.Fit, 1e6 * m.Batch, 1e6 * m.Single}
}

func measure(
	ctx context.Context, data, test surrogate.Data, options surrogate.Options, cores int,
) (m measurement, err error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	start := time.Now()
	result, err := surrogate.Train(ctx, data, options)
	if err != nil {
		return m, err
	}
	m.Fit = time.Since(start).Seconds()
	m.Predicted = make([]float64, len(test.Y))
	inputs := len(data.Info.Inputs)
	outputs := len(data.Info.Outputs)
	points := len(test.X) / inputs
	m.Single = fastest(func() {
		for p := 0; p < points && err == nil; p++ {
			err = result.Model.Predict(m.Predicted[p*outputs:(p+1)*outputs], test.X[p*inputs:(p+1)*inputs])
		}
	}) / float64(points)
	m.Batch = fastest(func() { err = result.Model.PredictBatch(m.Predicted, test.X) }) / float64(points)
	return m, err
}

// fastest returns the best of at least three runs, and of as many as fit in half a second.
func fastest(work func()) float64 {
	best := math.Inf(1)
	total := 0.0
	for runs := 0; runs < 3 || total < 0.5; runs++ {
		start := time.Now()
		work()
		seconds := time.Since(start).Seconds()
		best = min(best, seconds)
		total += seconds
	}
	return best
}

func measurePeer(ctx context.Context, python, peer string, data, test surrogate.Data) (m measurement, err error) {
	job, err := json.Marshal(map[string]any{
		"peer": peer, "inputs": len(data.Info.Inputs), "outputs": len(data.Info.Outputs), "x": data.X, "y": data.Y,
		"test_x": test.X,
	})
	if err != nil {
		return m, fmt.Errorf("the peers take no empty cells: %w", err)
	}
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, python, "-c", peersSource)
	cmd.Stdin = bytes.NewReader(job)
	cmd.Stderr = &messages
	answer, err := cmd.Output()
	if err != nil {
		return m, fmt.Errorf("peer %s: %w: "+
			"install scikit-learn and OpenTURNS, or name their Python with -python\n%s", peer, err, &messages)
	}
	err = json.Unmarshal(answer, &m)
	return m, err
}
