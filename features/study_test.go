package features_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/load-response/lrm/features"
)

var study = flag.Bool("study", false, "run all the designs of docs/methods/domain.md")

var samplers = []struct {
	name   string
	sample sampler
}{{"Sobol", sobolPoints}, {"random", randomPoints}}

func TestScatteredDesignsRaiseNoFalseAlarm(t *testing.T) {
	sizes, widths, seeds := []int{16, 64, 256}, []int{2, 5}, 3
	if *study {
		sizes, widths, seeds = []int{16, 32, 64, 256, 1000, 8000}, []int{2, 3, 4, 6, 10}, 6
	}
	for _, s := range samplers {
		for _, size := range sizes {
			var inner, all, gaps, worst float64
			seeds := min(seeds, 16000/size)
			for _, width := range widths {
				anywhere := inFunnel(randomPoints(t, 500, width, 100))
				wellInside := inFunnel(shrunk(randomPoints(t, 500, width, 101), 0.15))
				for seed := range uint64(seeds) {
					x := inFunnel(s.sample(t, size, width, seed))
					d := features.NewDomain(numericInputs(width), x)
					if shareOutside(d, x) > 0 || d.Check(width) != nil {
						t.Fatalf("%s, %d rows of %d inputs, seed %d: training rows lie outside", s.name, size, width, seed)
					}
					weight := 100 / float64(len(widths)*seeds)
					inner += weight * shareOutside(d, wellInside)
					worst = max(worst, 100*shareOutside(d, wellInside))
					all += weight * shareOutside(d, anywhere)
					gaps += weight * shareInGaps(d, anywhere)
				}
			}
			t.Logf("%s, %d rows: %.2f %% well inside (worst design %.1f %%); %.1f %% anywhere, %.2f %% by gaps",
				s.name, size, inner, worst, all, gaps)
			if limit := 0.2 + 80/float64(size); inner > limit || gaps > limit {
				t.Errorf("%s, %d rows: over %.1f %% are false alarms", s.name, size, limit)
			}
		}
	}
}

func TestFullGridsRaiseNoFalseAlarm(t *testing.T) {
	speeds := [][]float64{
		steps(3, 25, 1), steps(4, 24, 2), steps(4, 24, 5), {4, 12, 24}, {4, 24}, steps(3, 25, 0.25),
		{4, 6, 8, 9, 10, 10.5, 11, 11.5, 12, 14, 18, 24}, {3, 4, 5, 8, 9, 10, 11, 12, 16, 20, 25},
	}
	others := [][][]float64{
		{{0.08, 0.14, 0.2}}, {{0.06, 0.3}, {0, 0.1, 0.14, 0.2, 0.5}}, {{0.08, 0.1, 0.2}, {-30, -8, 0, 8, 30}, {1, 2}},
		{{1, 10, 100, 1000, 10000}, {0.5, 1, 2, 4, 8}},
	}
	// These place the second input, given its level. The levels of the last two move with the speed.
	placings := []func(u, level float64) float64{
		func(_, level float64) float64 { return level },
		func(u, level float64) float64 { return level * (0.75*u + 5.6) },
		func(u, level float64) float64 { return level + u/100 },
	}
	for _, u := range speeds {
		for _, other := range others {
			levels := append([][]float64{u}, other...)
			for p, place := range placings {
				rows, points := gridOf(levels...), shrunk(randomPoints(t, 200, len(levels), 1), 0.01)
				for _, point := range points {
					for i, values := range levels {
						point[i] = values[0] + point[i]*(values[len(values)-1]-values[0])
					}
				}
				for _, row := range slices.Concat(rows, points) {
					row[1] = place(row[0], row[1])
				}
				for _, jitter := range []float64{0, 0.01, 0.1} {
					if p > 0 && 10*jitter >= u[1]-u[0] {
						continue // the speeds run into one another, and hide that the levels move
					}
					d := features.NewDomain(numericInputs(len(levels)), jittered(rows, jitter, 1))
					if share := shareOutside(d, slices.Concat(points...)); share > 0 {
						t.Errorf("%d speeds with %v, placing %d, jitter %g: %.1f %% lie outside",
							len(u), other, p, jitter, 100*share)
					}
				}
			}
		}
	}
}

// A gapShape leaves a part of the unit cube empty. The inputs that make it follow the first, which is the wind speed.
type gapShape struct {
	name   string
	inputs int
	// depth is positive in the gap, and about the distance to its edge.
	depth func(x []float64) float64
	// deep is the depth from which a point must be found.
	deep float64
}

var gapShapes = []gapShape{
	{"hole in one input", 1, func(x []float64) float64 { return 0.2 - math.Abs(x[0]-0.5) }, 0.1},
	{"band", 2, func(x []float64) float64 { return (math.Abs(x[0]-x[1]) - 0.15) / math.Sqrt2 }, 0.15},
	{"empty corner", 2, func(x []float64) float64 { return (x[0] + x[1] - 1.2) / math.Sqrt2 }, 0.25},
	{"L-shape", 2, func(x []float64) float64 { return min(x[0], x[1]) - 0.45 }, 0.25},
	{"ring", 2, func(x []float64) float64 { return 0.35 - math.Hypot(x[0]-0.5, x[1]-0.5) }, 0.25},
	{"three near a plane", 3, func(x []float64) float64 {
		return (math.Abs(x[0]+x[1]-2*x[2]) - 0.2) / math.Sqrt(6)
	}, 0.25},
	{"empty corner of three", 3, func(x []float64) float64 { return min(x[0], x[1], x[2]) - 0.4 }, 0.3},
}

// pick returns up to so many of the points whose depth passes a test.
func (g gapShape) pick(rows [][]float64, most int, test func(depth float64) bool) []float64 {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row []float64) bool { return !test(g.depth(row[1:])) })
	return slices.Concat(rows[:min(most, len(rows))]...)
}

func TestGapsAreFound(t *testing.T) {
	sizes, widths, seeds := []int{256}, []int{4}, 2
	if *study {
		sizes, widths, seeds = []int{16, 32, 64, 128, 256, 1000}, []int{4, 10}, 5
	}
	isCovered := func(depth float64) bool { return depth <= 0 }
	for _, g := range gapShapes {
		for _, s := range samplers {
			line := fmt.Sprintf("%s, %s:", g.name, s.name)
			for _, size := range sizes {
				var found, alarms float64
				for _, width := range widths {
					points := shrunk(randomPoints(t, 5000, width, 100), 0.05)
					deep := g.pick(points, 200, func(depth float64) bool { return depth > g.deep })
					for seed := range uint64(seeds) {
						x := g.pick(s.sample(t, 8*size, width, seed), size, isCovered)
						d := features.NewDomain(numericInputs(width), x)
						_, byInput := d.Count(deep)
						weight := 100 / float64(len(widths)*seeds)
						found += weight * float64(slices.Max(byInput[1:1+g.inputs])*width) / float64(len(deep))
						alarms += weight * shareInGaps(d, g.pick(points, 500, isCovered))
					}
				}
				line += fmt.Sprintf("  %d rows %.0f %% (%.1f %%)", size, found, alarms)
				if size >= 256 && (found < 90 || alarms > 3) {
					t.Errorf("%s, %s, %d rows: %.0f %% found, %.1f %% false", g.name, s.name, size, found, alarms)
				}
			}
			t.Log(line)
		}
	}
}
