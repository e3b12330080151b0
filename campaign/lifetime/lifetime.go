package lifetime

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
)

// A Result holds an analysis.
type Result struct {
	// Outputs describe the Results of each run.
	Outputs []ingest.Output
	Runs    []Run
	// Life, Bins, Covered and Totals are zero without a wind climate.
	Life fatigue.Lifetime
	Bins []Bin
	// Covered is the share of the lifetime that production and idling runs stand for. The rest does no damage.
	Covered float64
	// Totals has an entry for each load, and for each direction of a rose.
	Totals          []Total
	Notes, Warnings []string
}

// A Run holds the short-term results of one file.
type Run struct {
	ingest.Row
	State string
	// Speed is the mean wind speed in m/s, or NaN.
	Speed float64
}

// A Total is the lifetime result of one load.
type Total struct {
	ingest.Output
	// DEL is the lifetime DEL.
	DEL float64
	// Damage is Miner's sum over the lifetime, and Years the time until it
	// reaches 1. Both are NaN for a load with no strength given.
	Damage, Years float64
	// Shares has each bin's part of the damage, by the load's curve if it has one.
	Shares []float64
	// Governs is false for the directions of a rose other than the most damaged.
	Governs bool
}

// Analyse reads the runs and adds them up. Progress may be nil.
func (s *Spec) Analyse(ctx context.Context, progress func(done, total int)) (*Result, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	r := &Result{}
	reader := groupReader{spec: s, result: r, loads: slices.Clone(s.Loads), progress: progress, seen: map[string]string{}}
	if len(s.Design) > 0 {
		var err error
		if reader.design, err = design.ReadTable(s.Table, s.Design...); err != nil {
			return nil, err
		}
		r.Warnings = reader.design.Warnings
	}
	runs, err := reader.read(ctx, production, s.Production, s.Settings)
	if err != nil || s.Wind.Weibull == nil {
		return r, err
	}
	r.Life = fatigue.Lifetime{Years: s.Lifetime.Years, Cycles: s.Lifetime.NEq}.WithDefaults()
	if err := s.bin(r, production, runs); err != nil {
		return nil, err
	}
	s.reviewCoverage(r)
	if len(s.Idling) > 0 {
		if runs, err = reader.read(ctx, idling, s.Idling, s.Settings); err != nil {
			return nil, err
		}
		if err := s.bin(r, idling, runs); err != nil {
			return nil, err
		}
	}
	reader.design = nil
	for i, event := range s.Events {
		settings := s.Settings
		settings.Skip, settings.Duration, settings.Pattern, settings.WindChannel = event.Skip, 0, "", ingest.NoWind
		bin := Bin{State: cmp.Or(event.Name, fmt.Sprintf("event %d", i+1)), From: math.NaN(), To: math.NaN()}
		if bin.Runs, err = reader.read(ctx, bin.State, event.Files, settings); err != nil {
			return nil, err
		}
		occurrences := event.Count + event.PerYear*r.Life.Years
		bin.Share = occurrences * r.length(bin) / float64(len(bin.Runs)) / r.Life.Seconds()
		r.Bins = append(r.Bins, bin)
	}
	r.addUp()
	return r, nil
}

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
func (g *groupReader) read(ctx context.Context, state string, patterns []string, settings ingest.Settings) ([]int, error) {
	files, err := ingest.Files(patterns...)
	if err != nil {
		return nil, err
	}
	spec, r := ingest.Spec{Loads: g.loads, Damage: true, Settings: settings}, g.result
	c, err := spec.Ingest(ctx, files, ingest.Options{Design: g.design, Progress: g.progress, Partial: g.spec.Idling != nil})
	if c == nil {
		return nil, err
	}
	for _, rejection := range c.LeftOut {
		if !g.spec.LeaveOutDamaged || err != nil {
			return nil, fmt.Errorf("%w\n%d of the %d %s runs are damaged: run them again, or ask to leave damaged runs out",
				rejection.Reason, len(c.LeftOut), len(files), state)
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
		return nil, errors.New("the wind speed of the " + state + " runs is not known: name the wind channel, or give a design or a pattern with an input U")
	}
	var added []int
	for i, row := range c.Rows {
		if other, taken := g.seen[row.Path]; taken {
			r.warnf("%s counts both as %s and as %s", row.Path, other, state)
		}
		g.seen[row.Path] = state
		added, r.Runs = append(added, len(r.Runs)), append(r.Runs, Run{row, state, speeds[i]})
	}
	return added, nil
}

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

// length returns the seconds simulated in a bin.
func (r *Result) length(bin Bin) (seconds float64) {
	for _, i := range bin.Runs {
		seconds += r.Runs[i].Length
	}
	return seconds
}

func (r *Result) addUp() {
	worst := map[int]int{} // the governing total of each load
	for o, out := range r.Outputs {
		if out.Statistic != ingest.DEL {
			continue
		}
		total := r.total(o)
		t, known := worst[out.Load]
		if !known || total.Damage > r.Totals[t].Damage || !(total.Damage < r.Totals[t].Damage) && total.DEL > r.Totals[t].DEL {
			worst[out.Load] = len(r.Totals)
		}
		r.Totals = append(r.Totals, total)
	}
	for _, t := range worst {
		r.Totals[t].Governs = true
	}
}

// total weighs the runs of a bin by their length, as if they were one record.
func (r *Result) total(o int) Total {
	out := r.Outputs[o]
	total := Total{Output: out, Damage: math.NaN(), Years: math.NaN(), Shares: make([]float64, len(r.Bins))}
	hasCurve := o+1 < len(r.Outputs) && r.Outputs[o+1].Statistic == ingest.Damage
	sum, whole := fatigue.Sum{M: out.Wohler}, 0.0
	for b, bin := range r.Bins {
		length, before := r.length(bin), sum.Rate()
		for _, i := range bin.Runs {
			run := r.Runs[i]
			sum.Add(bin.Share*run.Length/length, run.Results[o], out.Frequency)
			if hasCurve {
				total.Shares[b] += run.Results[o+1] * bin.Share * r.Life.Seconds() / length
			}
		}
		if !hasCurve {
			total.Shares[b] = sum.Rate() - before
		}
		whole += total.Shares[b]
	}
	total.DEL = r.Life.DEL(out.Wohler, sum.Rate())
	if hasCurve {
		total.Damage, total.Years = whole, r.Life.Years/whole
	}
	for b := range total.Shares {
		total.Shares[b] /= cmp.Or(whole, 1)
	}
	return total
}

func (r *Result) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}
