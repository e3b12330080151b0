package design

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Limits on one design.
const (
	MaxRuns  = 1_000_000
	maxSeeds = 1000
)

// Runs are named by a prefix, the point and the seed, as in p00012-s03.
const (
	plainPrefix    = "p"
	proposedPrefix = "a"
)

// Generate returns the runs of the design. They continue the earlier tables, if any: the
// names and seeds are new, and a Sobol sequence resumes where it stopped.
func (s *Spec) Generate(earlier ...*Table) (*Table, error) {
	axes, err := s.space()
	if err != nil {
		return nil, err
	}
	first := nextPoint(plainPrefix, earlier)
	cube, err := s.cube(axes, first)
	if err != nil {
		return nil, err
	}
	return s.makeTable(axes, plainPrefix, first, cube)
}

// makeTable makes the runs at points of the unit cube. The points are numbered from first.
func (s *Spec) makeTable(axes space, prefix string, first int, cube [][]float64) (*Table, error) {
	if err := s.checkSize(first, len(cube)); err != nil {
		return nil, err
	}
	runs := &Table{Inputs: axes.columns()}
	strata := newSobol(0) // spreads a per-seed input evenly over the seeds of a point
	for p, u := range cube {
		for replicate := range max(s.Seeds, 1) {
			for i, a := range axes {
				if a.PerSeed {
					u[i] = scramble(strata.at(replicate), hash(s.Seed, uint64(first+p), uint64(i)))
				}
			}
			values, err := axes.at(u)
			if err != nil {
				return nil, err
			}
			runs.Runs = append(runs.Runs, s.run(prefix, first+p, replicate, axes.cells(values)))
		}
	}
	return runs, nil
}

func (s *Spec) checkSize(first, points int) error {
	switch {
	case s.Seeds < 0 || s.Seeds > maxSeeds:
		return fmt.Errorf("seeds is the number of runs at each point, from 1 to %d, not %d", maxSeeds, s.Seeds)
	case !(s.Duration >= 0) || math.IsInf(s.Duration, 0):
		return fmt.Errorf("a run cannot last %g s", s.Duration)
	case points < 1:
		return errors.New("give the number of points")
	case points > MaxRuns/max(s.Seeds, 1) || first+points > MaxRuns:
		return fmt.Errorf("the design has more than the limit of %d runs", MaxRuns)
	}
	return nil
}

// run returns one run. Each run of a design has its own seed, in the range from 1 to 2³¹−2 that solvers
// accept. A seed that several points shared would bias all of them in the same direction.
func (s *Spec) run(prefix string, point, replicate int, cells []any) Run {
	const modulus, multiplier = 1<<31 - 2, 1_327_217_887 // coprime, so that no two runs collide
	serial := uint64(point*maxSeeds + replicate)
	if prefix == proposedPrefix {
		serial += MaxRuns * maxSeeds
	}
	return Run{
		Name:     fmt.Sprintf("%s%05d-s%02d", prefix, point, replicate+1),
		Seed:     int64(1 + (serial*multiplier+hash(s.Seed)%modulus)%modulus),
		Duration: s.Duration,
		Values:   cells,
	}
}

// nextPoint returns the first point number that no earlier run with the prefix has.
func nextPoint(prefix string, earlier []*Table) (next int) {
	for _, table := range earlier {
		for _, run := range table.Runs {
			name, _, _ := strings.Cut(run.Name, "-s")
			digits, ours := strings.CutPrefix(name, prefix)
			if point, err := strconv.Atoi(digits); ours && err == nil {
				next = max(next, min(point, MaxRuns)+1)
			}
		}
	}
	return next
}

// cube returns the design's points in the unit cube.
func (s *Spec) cube(axes space, first int) ([][]float64, error) {
	column := sobolColumn
	switch cmp.Or(s.Method, Sobol) {
	case Sobol:
	case Latin:
		column = latinColumn
	case Grid:
		if s.Points != 0 {
			return nil, errors.New("a grid has as many points as its inputs have combinations: " +
				"leave the number of points out")
		}
		return grid(axes)
	default:
		return nil, fmt.Errorf("unknown method %q: the methods are sobol, lhs and grid", s.Method)
	}
	if err := s.checkSize(first, s.Points); err != nil {
		return nil, err
	}
	return fillCube(axes, s.Points, func(dimension int) []float64 { return column(dimension, first, s.Points, s.Seed) })
}

// fillCube returns n points of the unit cube. Each input that varies between points
// takes the next dimension of a sequence.
func fillCube(axes space, n int, column func(dimension int) []float64) ([][]float64, error) {
	cube := newCube(n, axes)
	dimension := 0
	for i, a := range axes {
		if !a.free() || a.PerSeed {
			continue
		}
		if dimension == maxDimensions {
			return nil, fmt.Errorf("more than the limit of %d inputs vary", maxDimensions)
		}
		for p, u := range column(dimension) {
			cube[p][i] = u
		}
		dimension++
	}
	return cube, nil
}

func newCube(n int, axes space) [][]float64 {
	cube := make([][]float64, n)
	for p := range cube {
		cube[p] = make([]float64, len(axes))
	}
	return cube
}

// grid returns the centre of each cell of the grid in the unit cube. The last input varies fastest.
func grid(axes space) ([][]float64, error) {
	counts := make([]int, len(axes))
	n := 1
	for i, a := range axes {
		counts[i] = 1
		if a.free() && !a.PerSeed {
			counts[i] = a.count
		}
		if counts[i] == 0 {
			return nil, fmt.Errorf("input %s: a grid needs its count, its step or its values", a.Name)
		}
		if counts[i] > MaxRuns/n {
			return nil, fmt.Errorf("the grid has more than the limit of %d runs", MaxRuns)
		}
		n *= counts[i]
	}
	cube := newCube(n, axes)
	for p, u := range cube {
		rest := p
		for i := len(axes) - 1; i >= 0; i-- {
			u[i] = (float64(rest%counts[i]) + 0.5) / float64(counts[i])
			rest /= counts[i]
		}
	}
	return cube, nil
}
