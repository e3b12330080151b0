package lifetime

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
)

// groupReader adds the runs of one state after another to a result.
type groupReader struct {
	spec     *Spec
	result   *Result
	loads    []ingest.Load
	design   *design.Table
	progress func(done, total int)
	seen     map[string]string // the state of each file
}

// read returns the indices of the runs that it added.
func (g *groupReader) read(
	ctx context.Context, state string, patterns []string, settings ingest.Settings,
) ([]int, error) {
	files, err := ingest.Files(patterns...)
	if err != nil {
		return nil, err
	}
	spec := ingest.Spec{Loads: g.loads, Damage: true, Settings: settings}
	r := g.result
	c, err := spec.Ingest(ctx, files, ingest.Options{
		Design:   g.design,
		Progress: g.progress,
		Partial:  g.spec.Idling != nil,
	})
	if c == nil {
		return nil, err
	}
	noneUsable := err != nil
	for _, rejection := range c.LeftOut {
		if noneUsable || !g.spec.LeaveOutDamaged {
			return nil, damagedRunsError(rejection.Reason, len(c.LeftOut), len(files), state)
		}
		r.warnf("left out %v", rejection.Reason)
	}
	if r.Outputs == nil {
		r.Outputs, r.Notes = c.Outputs, c.Notes
		// The other states take the units of the first production run.
		for _, out := range c.Outputs {
			if out.Statistic == ingest.DEL {
				g.loads[out.Load].Unit = out.Unit
			}
		}
	}
	r.Warnings = append(r.Warnings, c.Warnings...)
	speeds := windSpeeds(c)
	if math.IsNaN(speeds[0]) && g.spec.Wind.Weibull != nil && (state == production || state == idling) {
		return nil, fmt.Errorf("the wind speed of the %s runs is not known: name the wind channel, "+
			"or give a design or a pattern with an input U", state)
	}
	var added []int
	for i, row := range c.Rows {
		if other, taken := g.seen[row.Path]; taken {
			r.warnf("%s counts both as %s and as %s", row.Path, other, state)
		}
		g.seen[row.Path] = state
		added = append(added, len(r.Runs))
		r.Runs = append(r.Runs, Run{Row: row, State: state, Speed: speeds[i]})
	}
	return added, nil
}

// damagedRunsError gives the reason why the first of a state's damaged runs is unusable, and what to do about them.
func damagedRunsError(first error, damaged, total int, state string) error {
	err := fmt.Errorf("%w\n%d of the %d %s runs are damaged: run them again", first, damaged, total, state)
	if damaged == total {
		return err // leaving them out would leave nothing
	}
	err = fmt.Errorf("%w, or set leave_out_damaged", err)
	if suggest.Options(first) != nil {
		return err // the reason has its own fix, such as the decimal mark
	}
	return suggest.WithOptions(err, suggest.Option{Name: "leave-out-damaged"})
}

// windSpeeds returns each row's wind speed in m/s, from the first input that is one, or NaN.
func windSpeeds(c *ingest.Catalogue) []float64 {
	speeds := slices.Repeat([]float64{math.NaN()}, len(c.Rows))
	for i, in := range slices.Backward(c.Inputs) {
		in.Quantity = features.Guess(in.Name, in.Unit)
		factor, err := in.Factor()
		for r, row := range c.Rows {
			if speed, ok := row.Values[i].(float64); ok && in.Quantity == features.WindSpeed && err == nil {
				speeds[r] = speed * factor
			}
		}
	}
	return speeds
}
