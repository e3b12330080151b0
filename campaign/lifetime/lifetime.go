package lifetime

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/internal/wind"
)

// A Result holds an analysis.
type Result struct {
	// Outputs describe the Results of each run.
	Outputs []ingest.Output
	Runs    []Run
	// Life, Bins, Covered and Totals are zero without a wind climate.
	Life fatigue.Lifetime
	Bins []Bin
	// Covered is the share of the lifetime that production and idling runs represent. The rest does no damage.
	Covered float64
	// Totals has an entry for each load, and for each direction of a rose.
	Totals []Total
	// WeightedBy names the design's column that weights the runs of a bin. Without one, their lengths do.
	WeightedBy      string
	Notes, Warnings []string
}

// A Run holds the short-term results of one file.
type Run struct {
	ingest.Row
	State string
	// Speed is the mean wind speed in m/s, or NaN.
	Speed float64
	// Weight is the run's share of the time of its bin, and 0 if it is in none.
	Weight float64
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
	// Governs is true, except for those directions of a rose that are not the most damaged.
	Governs bool
}

// Analyse reads the runs and adds them up. Progress may be nil.
func (s *Spec) Analyse(ctx context.Context, progress func(done, total int)) (*Result, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	r := &Result{}
	reader := groupReader{
		spec:     s,
		result:   r,
		loads:    slices.Clone(s.Loads),
		progress: progress,
		seen:     map[string]string{},
	}
	if len(s.Design) > 0 {
		var err error
		if reader.design, err = design.ReadTable(s.Table, s.Design...); err != nil {
			return nil, err
		}
		r.Warnings = reader.design.Warnings
	}
	runs, err := reader.read(ctx, production, s.Production, s.Settings)
	if err != nil {
		return r, err
	}
	runs = s.withoutParked(r, runs)
	if s.Wind.Weibull == nil {
		return r, nil
	}
	r.Life = fatigue.Lifetime{Years: s.Lifetime.Years, Cycles: s.Lifetime.NEq}.WithDefaults()
	if err := s.addBins(r, production, runs); err != nil {
		return nil, err
	}
	w := wind.Weibull(*s.Wind.Weibull)
	if why := wind.Unreal(w.Mean(), w.Mean()*w.Variation()); why != "" {
		r.warnf("the lifetime results are unproven: the wind cannot be real, because %s", why)
	}
	s.checkCoverage(r)
	if len(s.Idling) > 0 {
		if runs, err = reader.read(ctx, idling, s.Idling, s.Settings); err != nil {
			return nil, err
		}
		r.checkIdling(runs)
		if err := s.addBins(r, idling, runs); err != nil {
			return nil, err
		}
	}
	planned := reader.design
	reader.design = nil
	for i, event := range s.Events {
		settings := s.Settings
		settings.Skip = event.Skip
		settings.Duration = 0
		settings.Pattern = ""
		settings.WindChannel = ingest.NoWind
		bin := Bin{State: cmp.Or(event.Name, fmt.Sprintf("event %d", i+1)), From: math.NaN(), To: math.NaN()}
		if bin.Runs, err = reader.read(ctx, bin.State, event.Files, settings); err != nil {
			return nil, err
		}
		occurrences := event.Count + event.PerYear*r.Life.Years
		bin.Share = occurrences * r.length(bin) / float64(len(bin.Runs)) / r.Life.Seconds()
		r.Bins = append(r.Bins, bin)
	}
	r.weighByLength()
	if planned != nil {
		if err := r.weighByDesign(planned); err != nil {
			return nil, err
		}
	}
	r.addUp()
	return r, nil
}

// length returns the seconds simulated in a bin.
func (r *Result) length(bin Bin) (seconds float64) {
	for _, i := range bin.Runs {
		seconds += r.Runs[i].Length
	}
	return seconds
}

// addUp computes the totals, and marks the one that governs for each load.
func (r *Result) addUp() {
	worst := map[int]int{} // the governing total of each load
	for o, out := range r.Outputs {
		if out.Statistic != ingest.DEL {
			continue
		}
		total := r.total(o)
		t, known := worst[out.Load]
		if !known || total.exceeds(r.Totals[t]) {
			worst[out.Load] = len(r.Totals)
		}
		r.Totals = append(r.Totals, total)
	}
	for _, t := range worst {
		r.Totals[t].Governs = true
	}
}

// exceeds compares by damage, and by DEL where the damage is equal or unknown.
func (t Total) exceeds(other Total) bool {
	switch {
	case t.Damage > other.Damage:
		return true
	case t.Damage < other.Damage:
		return false
	}
	return t.DEL > other.DEL
}

// total adds up output o over the lifetime.
func (r *Result) total(o int) Total {
	out := r.Outputs[o]
	total := Total{Output: out, Damage: math.NaN(), Years: math.NaN(), Shares: make([]float64, len(r.Bins))}
	hasCurve := o+1 < len(r.Outputs) && r.Outputs[o+1].Statistic == ingest.Damage
	sum := fatigue.Sum{M: out.Wohler}
	allBins := 0.0
	for b, bin := range r.Bins {
		before := sum.Rate()
		for _, i := range bin.Runs {
			run := r.Runs[i]
			sum.Add(bin.Share*run.Weight, run.Results[o], out.Frequency)
			if hasCurve {
				total.Shares[b] += run.Results[o+1] * bin.Share * run.Weight * r.Life.Seconds() / run.Length
			}
		}
		if !hasCurve {
			total.Shares[b] = sum.Rate() - before
		}
		allBins += total.Shares[b]
	}
	total.DEL = r.Life.DEL(out.Wohler, sum.Rate())
	if hasCurve {
		total.Damage = allBins
		total.Years = r.Life.Years / allBins
	}
	for b := range total.Shares {
		total.Shares[b] /= cmp.Or(allBins, 1)
	}
	return total
}

func (r *Result) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Result) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}
