package optimize

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/load-response/lrm/internal/parallel"
)

// A search keeps the best layouts that it has found. It works in rounds of a fixed size, whose results are
// joined in order, so that it finds the same on any number of cores.
type search struct {
	*problem
	seed uint64
	// budget counts evaluations of the energy, and so does spent.
	budget, spent int
	starts        int
	// pool holds the layouts that are still being changed, the best first.
	pool    []*candidate
	history []Step
	report  func(spent int, best *candidate)
}

// The sizes were chosen by trial. A small budget has smaller rounds, so that the search can still learn from them.
const largestRound, smallestRound, evaluationsPerStart = 32, 4, 300

func (s *search) roundSize() int {
	const leastRounds = 16
	return min(max(s.budget/evaluationsPerStart/leastRounds/smallestRound, 1)*smallestRound, largestRound)
}

func (s *search) newWorker(ctx context.Context, number int, from []float64) *worker {
	w := &worker{problem: s.problem, ctx: ctx, xy: slices.Clone(from), grad: make([]float64, len(from))}
	w.random = rand.New(rand.NewPCG(s.seed, uint64(number)))
	if s.loads != nil {
		w.limits = s.loads.newPenalty(len(from))
	}
	return w
}

// run searches from the given layouts and from its own, until the budget is spent. If the context ends, it returns that
// error, and the pool holds what was found so far.
func (s *search) run(ctx context.Context, given [][]float64) error {
	if err := s.offer(ctx, given); err != nil || len(s.free) == 0 {
		return err
	}
	if err := s.round(ctx, slices.Concat(given, given), func(w *worker, i int) *candidate {
		return w.improve(i/len(given)*len(w.widened), nil)
	}); err != nil {
		return err
	}
	size := s.roundSize()
	const freshShare, fewestTries, mostTries = 0.3, 10, 200
	tries := min(max(s.budget/evaluationsPerStart/5, fewestTries), mostTries)
	for float64(s.spent) < freshShare*float64(s.budget) {
		if err := s.round(ctx, slices.Repeat([][]float64{s.start}, size), func(w *worker, _ int) *candidate {
			w.startAfresh(tries)
			return w.improve(w.random.IntN(len(w.widened)+1), nil)
		}); err != nil {
			return err
		}
	}
	for s.spent < s.budget {
		if err := s.changeBest(ctx, size); err != nil {
			return err
		}
	}
	const polishShare, mostIterations = 500, 300
	return s.round(ctx, [][]float64{s.pool[0].xy}, func(w *worker, _ int) *candidate {
		return w.polish(min(1+s.budget/polishShare, mostIterations))
	})
}

// offer adds layouts to the pool as they are, so that no result is worse than they. The end of the context
// does not stop it.
func (s *search) offer(ctx context.Context, layouts [][]float64) error {
	return s.round(context.WithoutCancel(ctx), layouts, func(w *worker, _ int) *candidate { return w.judge() })
}

// changeBest tries changes to each of the best layouts. Their number shrinks to one as the budget runs out.
func (s *search) changeBest(ctx context.Context, size int) error {
	left := 1 - float64(s.spent)/float64(s.budget)
	parents := slices.Clone(s.pool[:min(1+int(left*left*float64(size)), len(s.pool), size)])
	var from [][]float64
	for i := range size {
		from = append(from, parents[i%len(parents)].xy)
	}
	found, err := s.work(ctx, from, func(w *worker, i int) *candidate {
		return w.improve(w.change(), parents[i%len(parents)])
	})
	// A layout replaces only its own parent, which keeps the pool varied.
	for i, c := range found {
		if own := &s.pool[i%len(parents)]; c != nil && c.beats(*own) {
			*own = c
		}
	}
	s.record()
	return err
}

// round adds to the pool what a job makes of each layout.
func (s *search) round(ctx context.Context, from [][]float64, job func(*worker, int) *candidate) error {
	found, err := s.work(ctx, from, job)
	s.pool = append(s.pool, slices.DeleteFunc(found, func(c *candidate) bool { return c == nil })...)
	s.record()
	return err
}

// work runs a job on each layout, on all cores. A job that was stopped gives nil.
func (s *search) work(ctx context.Context, from [][]float64, job func(*worker, int) *candidate) ([]*candidate, error) {
	found, spent := make([]*candidate, len(from)), make([]int, len(from))
	err := parallel.For(ctx, len(from), func(i int) error {
		w := s.newWorker(ctx, s.starts+i, from[i])
		if c := job(w, i); w.err == nil {
			found[i] = c
		}
		spent[i] = w.evaluations
		return w.err
	})
	s.starts += len(from)
	for _, n := range spent {
		s.spent += n
	}
	return found, err
}

// record sorts the pool, and notes a new best layout.
func (s *search) record() {
	slices.SortStableFunc(s.pool, func(a, b *candidate) int {
		switch {
		case a.beats(b):
			return -1
		case b.beats(a):
			return 1
		}
		return 0
	})
	if s.pool = s.pool[:min(len(s.pool), largestRound)]; len(s.pool) == 0 {
		return
	}
	best := s.pool[0]
	step := Step{Evaluations: s.spent, Energy: best.energy, Feasible: best.isFeasible()}
	if n := len(s.history); n == 0 || s.history[n-1].Energy != step.Energy {
		s.history = append(s.history, step)
	}
	if s.report != nil {
		s.report(s.spent, best)
	}
}
