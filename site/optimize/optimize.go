// Package optimize finds the layout with the most net energy whose load indices stay within their limits, inside a
// site's boundary and with its least spacing.
//
// It descends from many layouts with exact gradients and the smooth wake. It judges each result with the sharp wake of
// IEC 61400-1, and the final one with [site.Assess]. docs/methods/optimizer.md has the method.
package optimize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site"
)

// Options tune a search. The zero value suits the site's size.
type Options struct {
	Seed uint64
	// Evaluations is about how often each search may evaluate the energy. Zero chooses it by the site's size,
	// for a few minutes on two cores.
	Evaluations int
	// TimeLimit, if above 0, ends the work early. The result then depends on the machine.
	TimeLimit time.Duration
	// EnergyOnly sets no limit on the loads. They are still assessed.
	EnergyOnly bool
	// Trace lists further limits for the component Traced, or for all components if that is empty.
	// Each gets a search, and so does energy alone.
	Trace  []float64
	Traced features.Component
	// Progress, if set, is told the evaluations done and their total, and the energy of the best layout of
	// the current search, or 0 while none is feasible.
	Progress func(done, total int, energy float64)
}

func (o Options) check() error {
	switch {
	case o.Evaluations < 0 || o.TimeLimit < 0:
		return errors.New("the budget cannot be negative")
	case slices.ContainsFunc(o.Trace,
		func(limit float64) bool { return !numeric.Positive(limit) || limit > mostLimit }):
		return errors.New("each limit of a trace must be a load index, such as 0.95")
	}
	return nil
}

// limits are the highest load indices by component. Nil sets none.
type limits map[features.Component]float64

func (l limits) of(c features.Component) float64 { return cmp.Or(l[c], l[""], 1) }

// A goal is one search, and what it found.
type goal struct {
	limits limits
	// traced is its value in the trace, or 0.
	traced float64
	*search
}

// Run optimizes a site's layout, and does not change the site. Without a time limit, the result depends only on the
// site and the options, and not on the number of cores.
//
// If the context ends, it returns the best layout so far, and says so in the result.
func Run(ctx context.Context, s *site.Site, options Options) (*Result, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	j, err := newJob(s, options)
	if err != nil {
		return nil, err
	}
	searching := ctx
	if options.TimeLimit > 0 {
		var stop context.CancelFunc
		searching, stop = context.WithTimeout(ctx, options.TimeLimit)
		defer stop()
	}
	goals := j.goals()
	err = j.searchAll(searching, goals)
	if err != nil && searching.Err() == nil {
		return nil, err
	}
	r, errResult := j.result(context.WithoutCancel(ctx), goals)
	if errResult != nil {
		return nil, errResult
	}
	r.Interrupted = err != nil && ctx.Err() != nil
	r.OutOfTime = err != nil && ctx.Err() == nil
	r.Summary = r.summary()
	return r, nil
}

// goals lists the searches: the site's own, and for a trace that for energy alone and then the limits from the loosest.
func (j *job) goals() []*goal {
	own := &goal{limits: j.limits}
	if j.Trace == nil {
		return []*goal{own}
	}
	goals := []*goal{own}
	if own.limits != nil {
		goals = append(goals, &goal{})
	}
	for _, limit := range slices.Backward(slices.Compact(slices.Sorted(slices.Values(j.Trace)))) {
		traced := limits{}
		if j.Traced != "" {
			maps.Copy(traced, j.site.Optimize.Limits)
		}
		traced[j.Traced] = limit
		if own.limits != nil && j.sameLimits(traced, own.limits) {
			own.traced = limit
		} else {
			goals = append(goals, &goal{limits: traced, traced: limit})
		}
	}
	return goals
}

func (j *job) sameLimits(a, b limits) bool {
	return !slices.ContainsFunc(features.Components(), func(c features.Component) bool { return a.of(c) != b.of(c) })
}

// searchAll runs the searches in turn. Each starts from the site's layout and from the best of those before it. In the
// end each is offered the best of all, so that a looser limit never has less energy than a tighter one.
func (j *job) searchAll(ctx context.Context, goals []*goal) (stopped error) {
	budget := cmp.Or(j.Evaluations, j.usualBudget())
	found := [][]float64{j.start}
	for i, g := range goals {
		p := *j.problem
		p.loads = j.loadsFor(g.limits)
		g.search = &search{problem: &p, seed: j.Seed + uint64(i)<<32, budget: budget}
		g.report = func(spent int, best *candidate) {
			if energy := best.energy; j.Progress != nil {
				if !best.isFeasible() {
					energy = 0
				}
				j.Progress(i*budget+min(spent, budget), len(goals)*budget, energy)
			}
		}
		// A stopped search still judges the layouts that it is given.
		if stopped = g.run(ctx, found); stopped != nil && ctx.Err() == nil {
			return fmt.Errorf("the search failed: %w", stopped)
		}
		found = append(found, g.pool[0].xy)
	}
	for _, g := range goals[:len(goals)-1] {
		if err := g.offer(ctx, found); err != nil {
			return err
		}
	}
	return stopped
}
