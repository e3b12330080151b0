// Package sobol finds which inputs drive the outputs of a model, by Sobol's decomposition of their variance over
// the training domain.
//
// The decomposition needs independent inputs, and those of a load model seldom are. For example, the trained range
// of turbulence narrows as the wind rises. So the wind speed is drawn uniformly over its range, and every other
// input uniformly over the range that was trained at that speed. An input's index then measures its position within
// that range, and the speed's index includes the effect of the ranges moving. If no range depends on the speed, or
// with [Options.Speed], these are the classical indices of uniform inputs.
package sobol

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/load-response/lrm/models"
)

// Options tune an analysis. The zero value works.
type Options struct {
	// Samples is the number of base points, or 0 for DefaultSamples. The model is
	// evaluated inputs + 2 times at each.
	Samples int
	Seed    uint64
	// Speed, unless zero, holds the wind speed at that value, in its input's unit.
	Speed float64
	// Progress, if set, is called after each step, from any goroutine.
	Progress func(done, total int)
}

// A Result holds the indices of every output, as shares of its variance.
// Those of an output that does not vary are zero.
type Result struct {
	// First[o][i] is the share that input i explains alone, and Total[o][i] the
	// share in which it has a part, its interactions included.
	First [][]float64 `json:"first"`
	Total [][]float64 `json:"total"`
	// Error is the largest standard error that any index would have under
	// random sampling. The quasi-random points in use do better.
	Error float64 `json:"standard_error"`
	// Samples and Speed are those of the options.
	Samples int     `json:"samples"`
	Speed   float64 `json:"speed,omitempty"`
	// Dependent names the inputs whose trained values depend on the wind speed or on another category.
	Dependent []string `json:"dependent_inputs,omitempty"`
	// InGaps is the share of the points that lie in gaps among the training rows, where the model is a guess.
	InGaps float64 `json:"gap_share,omitempty"`
}

// DefaultSamples gives indices to about 0.01.
const DefaultSamples = 8192

// Check returns an error for options that are invalid whatever the model.
func (o Options) Check() error {
	const least, most = 64, 1 << 18
	if o.Samples != 0 && (o.Samples < least || o.Samples > most) {
		return fmt.Errorf("the number of samples must be from %d to %d, not %d", least, most, o.Samples)
	}
	return nil
}

// Indices estimates the indices of a model's mean prediction. The same seed
// gives the same result on any number of cores.
func Indices(ctx context.Context, m *models.Model, options Options) (*Result, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	options.Samples = cmp.Or(options.Samples, DefaultSamples)
	s := space{inputs: m.Inputs(), domain: m.Domain(), speed: options.Speed}
	if options.Speed != 0 {
		if s.domain.Speed < 0 {
			return nil, errors.New("the model has no wind speed to hold fixed")
		}
		low, high := s.domain.RangeAt(s.domain.Speed, options.Speed)
		if !(options.Speed >= low && options.Speed <= high) {
			low, high = s.domain.Range(s.domain.Speed)
			return nil, fmt.Errorf("the wind speed %g is outside the trained range, %.4g to %.4g",
				options.Speed, low, high)
		}
	}
	var points, inGaps atomic.Int64
	result, err := estimate(ctx, len(s.inputs), len(m.Outputs()), options, func(y, u []float64) error {
		s.fromUnitCube(u)
		if len(s.domain.Covers) > 0 {
			outside, _ := s.domain.Count(u)
			inGaps.Add(int64(outside))
		}
		points.Add(int64(len(u) / len(s.inputs)))
		return m.PredictBatch(y, u)
	})
	if err != nil {
		return nil, err
	}
	result.Dependent = s.dependent()
	result.InGaps = float64(inGaps.Load()) / float64(points.Load())
	return result, nil
}
