package site

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/verdict"
)

// Options tune an assessment. The zero value gives the full result.
type Options struct {
	// SkipIntervals leaves out the 90 % intervals.
	SkipIntervals bool
	// Progress, if set, is called after each turbine, from any goroutine.
	Progress func(done, total int)
}

// Assess returns the lifetime loads of every turbine of a site, and with a
// design class their load indices and a verdict. It uses all cores, and the
// result does not depend on their number. It does not change the site.
func Assess(ctx context.Context, s *Site, options Options) (*Result, error) {
	f, err := s.prepare()
	if err != nil {
		return nil, err
	}
	return assessFarm(ctx, f, options)
}

func assessFarm(ctx context.Context, f *farm.Farm, options Options) (*Result, error) {
	shared := map[*farm.Group]func() (*sharedLoads, error){}
	for _, g := range f.Groups {
		shared[g] = func() (*sharedLoads, error) { return newSharedLoads(ctx, f, g) }
		// A group of one is not kept, which saves memory where each turbine has its own climate.
		if len(g.Turbines) > 1 {
			shared[g] = sync.OnceValues(shared[g])
		}
	}
	turbines := make([]TurbineResult, len(f.Turbines))
	outside := make([]verdict.Outside, len(f.Turbines))
	var done atomic.Int64
	err := parallel.For(ctx, len(turbines), func(t int) error {
		s, err := shared[f.Turbines[t].Group]()
		if err != nil {
			return err
		}
		if turbines[t], outside[t], err = s.assess(ctx, t, options); err != nil {
			return err
		}
		if options.Progress != nil {
			options.Progress(int(done.Add(1)), len(turbines))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, g := range f.Groups {
		if options.SkipIntervals || hasExactIntervals(g) {
			continue
		}
		s, err := shared[g]()
		if err == nil {
			err = s.interpolateIntervals(ctx, turbines)
		}
		if err != nil {
			return nil, err
		}
	}
	return newResult(f, turbines, outside), nil
}

// newResult adds what can be said only when every turbine is known: the verdict and the last warnings.
func newResult(f *farm.Farm, turbines []TurbineResult, outside []verdict.Outside) *Result {
	life := f.Options.Lifetime
	result := &Result{Name: f.Spec.Name, Years: life.Years, NEq: life.Cycles, Turbines: turbines}
	for _, m := range f.Models {
		result.Models = append(result.Models, ModelInfo{Name: m.Label, Notice: m.Notice})
	}
	f.NoteEnergy()
	extrapolated := verdict.NoteExtrapolation(outside, &f.Log)
	f.NoteRecords()
	worst := mostExtrapolatedRecords(turbines)
	verdict.NoteRecordExtrapolation(worst.Name, worst.Outside, &f.Log)

	judged := make([]verdict.Turbine, len(turbines))
	for t := range turbines {
		judged[t] = turbines[t].forVerdict()
	}
	// The lists are never nil, so that JSON has [] and not null.
	if v := verdict.Decide(judged, life.Years, &f.Log); v != nil {
		result.Verdict = &Verdict{
			Suitable:     v.Suitable,
			Unsuitable:   v.Unsuitable,
			Turbine:      v.Turbine,
			Sensor:       v.Sensor,
			LoadIndex:    v.LoadIndex,
			Summary:      v.Summary,
			Extrapolated: extrapolated,
			Caveats:      append([]string{}, f.Log.Caveats...),
		}
	}
	result.Assumptions = append([]string{}, f.Log.Assumptions...)
	result.Warnings = append([]string{}, f.Log.Warnings...)
	return result
}

func mostExtrapolatedRecords(turbines []TurbineResult) (worst RecordSensor) {
	for _, t := range turbines {
		if t.Records == nil {
			continue
		}
		for _, sensor := range t.Records.Sensors {
			if sensor.Outside > worst.Outside {
				worst = sensor
			}
		}
	}
	return worst
}

func (r *TurbineResult) forVerdict() verdict.Turbine {
	t := verdict.Turbine{Name: r.Name}
	if r.Suitability == nil {
		return t
	}
	t.DesignClass, t.Sensor, t.LoadIndex = r.DesignClass, r.Governing, r.LoadIndex
	for _, sensor := range r.Sensors {
		if sensor.IndexInterval != nil {
			t.UpperBound = max(t.UpperBound, sensor.IndexInterval.High)
		}
	}
	for _, check := range r.Checks {
		if !check.Passed {
			t.FailedChecks = append(t.FailedChecks, check.Name)
		}
	}
	return t
}

// FormatIndex prints a load index to three decimals, or to as many more as it
// takes to show that it is above 1.
func FormatIndex(index float64) string { return verdict.FormatIndex(index) }
