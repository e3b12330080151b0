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

// split distributes the points over count folds, or over fewer if there are fewer groups. Points that share a group
// stay in one fold.
func (c *catalogue) split(count int) folds {
	// Union-find joins the points that a group links.
	parent := c.allPoints()
	root := func(p int) int {
		for parent[p] != p {
			parent[p] = parent[parent[p]]
			p = parent[p]
		}
		return p
	}
	first := map[int]int{}
	for r, group := range c.Groups {
		if _, seen := first[group]; !seen {
			first[group] = c.pointOf[r]
		}
		a, b := root(first[group]), root(c.pointOf[r])
		parent[max(a, b)] = min(a, b)
	}
	groups := make([][]int, len(parent))
	for p := range parent {
		groups[root(p)] = append(groups[root(p)], p)
	}
	groups = slices.DeleteFunc(groups, func(points []int) bool { return points == nil })
	slices.SortStableFunc(groups, func(a, b []int) int { return cmp.Compare(len(b), len(a)) })

	// Each group, the largest first, goes to the fold that has the fewest points so far.
	f := folds{count: min(count, len(groups)), of: make([]int, len(parent))}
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
		mean += count * t.Y[i]
		rows += count
	}
	return mean / rows
}
