package surrogate

import (
	"cmp"
	"slices"

	"github.com/load-response/lrm/surrogate/internal/fit"
)

// folds are sets of points, each held out in turn.
type folds struct {
	count int
	of    []int // by point
}

// split deals the points into count folds, or as many as there are groups.
// Points that a named group links stay together.
func (c *catalogue) split(count int) folds {
	leader := c.allPoints()
	find := func(p int) int {
		for leader[p] != p {
			leader[p] = leader[leader[p]]
			p = leader[p]
		}
		return p
	}
	first := map[int]int{}
	for r, group := range c.Groups {
		if _, seen := first[group]; !seen {
			first[group] = c.pointOf[r]
		}
		a, b := find(first[group]), find(c.pointOf[r])
		leader[max(a, b)] = min(a, b)
	}
	groups := make([][]int, len(leader))
	for p := range leader {
		groups[find(p)] = append(groups[find(p)], p)
	}
	groups = slices.DeleteFunc(groups, func(points []int) bool { return points == nil })
	slices.SortStableFunc(groups, func(a, b []int) int { return cmp.Compare(len(b), len(a)) })

	f := folds{min(count, len(groups)), make([]int, len(leader))}
	sizes := make([]int, f.count)
	for _, points := range groups {
		smallest := slices.Index(sizes, slices.Min(sizes))
		sizes[smallest] += len(points)
		for _, p := range points {
			f.of[p] = smallest
		}
	}
	return f
}

// part returns the points to train on, and those of fold k.
func (f folds) part(k int) (training, held []int) {
	for p, fold := range f.of {
		if fold == k {
			held = append(held, p)
		} else {
			training = append(training, p)
		}
	}
	return training, held
}

// meanOf returns a target's mean over its rows.
func meanOf(t fit.Target) (mean float64) {
	var rows float64
	for i, count := range t.Count {
		mean, rows = mean+count*t.Y[i], rows+count
	}
	return mean / rows
}
