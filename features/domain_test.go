package features_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/load-response/lrm/features"
)

var domainInputs = []features.Input{
	{Name: "U", Quantity: features.WindSpeed},
	{Name: "TI"},
	{Name: "Hs"},
	{Name: "inflow"},
}

// funnel returns the point at shares of the way between bounds that narrow and widen with speed.
func funnel(u float64, shares ...float64) []float64 {
	between := func(share, low, high float64) float64 { return low + share*(high-low) }
	waves := 1 + u*u/160
	return []float64{
		u, between(shares[0], 2+5/u, math.Min(50, 15+136/u)), between(shares[1], 0.4*waves, 1.6*waves),
		between(shares[2], -2, 10),
	}
}

func TestDomainFollowsBoundsThatDependOnSpeed(t *testing.T) {
	var falseAlarms, tried int
	flags := make([]bool, 4)
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		var x []float64
		for range 288 {
			x = append(x, funnel(3+22*random.Float64(), random.Float64(), random.Float64(), random.Float64())...)
		}
		d := features.NewDomain(domainInputs, x)
		if outside, _ := d.Count(x); outside > 0 || d.Check(4) != nil {
			t.Fatalf("seed %d: %d training points are outside", seed, outside)
		}
		for u := 3.25; u < 25; u += 0.5 {
			for _, share := range []float64{0.15, 0.5, 0.85} {
				tried++
				if d.Outside(flags, funnel(u, share, share, share)) {
					falseAlarms++
				}
			}
		}
		// Each of these is inside the box of the ranges, except for the last.
		for input, point := range map[int][]float64{1: {20, 30, 3, 4}, 2: {5, 20, 3.5, 4}, 0: {27, 10, 4, 4}} {
			d.Outside(flags, point)
			if !flags[input] {
				t.Errorf("seed %d: %v counts as inside", seed, point)
			}
		}
	}
	// By chance a sample leaves a corner at the lowest or highest speed empty.
	if falseAlarms > tried/300 {
		t.Errorf("%d of %d points well inside count as outside", falseAlarms, tried)
	}
}

func TestDomainOfFewRandomRowsAtEachSpeed(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, speed := range map[string]func(row int) float64{
		"whole speeds": func(row int) float64 { return float64(4 + row%21) },
		"any speeds":   func(row int) float64 { return 4 + 20*float64(row)/59 },
	} {
		var x, inner []float64
		for row := range 60 {
			// Six seeds of each.
			x = append(x, slices.Repeat(funnel(speed(row), random.Float64(), random.Float64(), random.Float64()), 6)...)
			inner = append(inner, funnel(8+12*random.Float64(), 0.3, 0.7, 0.3)...)
		}
		if outside, _ := features.NewDomain(domainInputs, x).Count(inner); outside > 0 {
			t.Errorf("%s: %d points well inside count as outside", name, outside)
		}
	}
}

func TestDomainOfAGridEndsAtItsNodes(t *testing.T) {
	inputs := []features.Input{
		domainInputs[0], {Name: "sigma"}, {Name: "a", Levels: []string{"x", "y"}}, {Name: "b",
			Levels: []string{"x", "y"}},
	}
	var x []float64
	for u := 4.0; u <= 24; u++ {
		for _, iref := range []float64{0.12, 0.16} {
			x = append(x, u, iref*(0.75*u+5.6), 0, 0, u, iref*(0.75*u+5.6), 1, 1)
		}
	}
	d, flags := features.NewDomain(inputs, x), make([]bool, 4)
	for _, c := range []struct {
		point []float64
		want  []bool
	}{
		{[]float64{4, 0.12 * 8.6, 0, 0}, []bool{false, false, false, false}},
		{[]float64{10.5, 0.16 * 13.475, 1, 1}, []bool{false, false, false, false}},
		{[]float64{3.9, 1.2, 0, 0}, []bool{true, false, false, false}},
		{[]float64{10.5, 0.18 * 13.475, 0, 0}, []bool{false, true, false, false}},
		{[]float64{10, 1.8, 0, 1}, []bool{false, false, true, true}},
	} {
		d.Outside(flags, c.point)
		if !slices.Equal(flags, c.want) {
			t.Errorf("%v: outside in %v, want %v", c.point, flags, c.want)
		}
	}
}
