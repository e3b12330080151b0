package site

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/verdict"
	"github.com/load-response/lrm/site/plant"
)

// Options tune an assessment. The zero value gives the full result.
type Options struct {
	// SkipIntervals leaves the 90 % intervals out of the result. They still count for the status.
	SkipIntervals bool
	// Progress, if set, is called after each turbine, from any goroutine.
	Progress func(done, total int)

	// loadsOnly also leaves out the stress tests, so that the statuses mean nothing.
	loadsOnly bool
}

// needsIntervals reports whether a turbine's intervals are asked for, or could decide its status.
func (o Options) needsIntervals(r *TurbineResult) bool {
	return !o.SkipIntervals || !o.loadsOnly && r.Suitability != nil && r.Suitable
}

// Assess returns the lifetime loads of every turbine of a site, and with a
// design class their load indices and a verdict. It uses all cores, and the
// result does not depend on their number. It does not change the site.
// A site that has a power curve, and neither a model nor a design class, gets its energy alone.
func Assess(ctx context.Context, s *Site, options Options) (*Result, error) {
	if s.spec().LacksModel() {
		return assessEnergy(s)
	}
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
	all := make([]evidence, len(f.Turbines))
	var done atomic.Int64
	err := parallel.For(ctx, len(turbines), func(t int) error {
		s, err := shared[f.Turbines[t].Group]()
		if err != nil {
			return err
		}
		if turbines[t], all[t], err = s.assess(ctx, t, options); err != nil {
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
		needsIntervals := func(t int) bool { return options.needsIntervals(&turbines[t]) }
		members := slices.DeleteFunc(slices.Clone(g.Turbines), func(t int) bool { return hasExactIntervals(f, t) })
		if !slices.ContainsFunc(members, needsIntervals) {
			continue
		}
		s, err := shared[g]()
		if err == nil {
			err = s.interpolateIntervals(ctx, members, turbines, all, options)
		}
		if err != nil {
			return nil, err
		}
	}
	for t := range turbines {
		if !options.SkipIntervals {
			turbines[t].setIntervals(all[t].uncertainty)
		}
	}
	energy, err := addEnergy(f, turbines, f.Spec.Energy.Asked() && !options.loadsOnly)
	if err != nil {
		return nil, err
	}
	result := newResult(f, turbines, all)
	result.Energy = energy
	return result, nil
}

// newResult adds what can be said only when every turbine is known: the verdict and the last warnings.
func newResult(f *farm.Farm, turbines []TurbineResult, all []evidence) *Result {
	life := f.Options.Lifetime
	result := &Result{Name: f.Spec.Name, Years: life.Years, NEq: life.Cycles, Turbines: turbines}
	for _, m := range f.Models {
		result.Models = append(result.Models, ModelInfo{
			Name:       m.Label,
			Notice:     m.Limits(),
			Turbulence: m.Convention.Turbulence,
		})
	}
	result.Neighbours = neighboursOf(f)
	f.NoteOutputs()
	f.NoteRecords()
	worst := mostExtrapolatedRecords(turbines)
	verdict.NoteRecordExtrapolation(worst.Name, worst.Outside, &f.Log)
	result.Verdict = newVerdict(f, turbines, all)

	// The lists are never nil, so that JSON has [] and not null.
	result.Unused = append([]Unused{}, convertItems(f.Unused, func(u plant.Unused) Unused { return Unused(u) })...)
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
