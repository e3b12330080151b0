package features_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/features"
)

// numericInputs returns a wind speed and other inputs that mean nothing.
func numericInputs(count int) []features.Input {
	inputs := []features.Input{{Name: "U", Quantity: features.WindSpeed}}
	for i := 1; i < count; i++ {
		inputs = append(inputs, features.Input{Name: fmt.Sprint("x", i)})
	}
	return inputs
}

// A sampler returns points in the unit cube.
type sampler func(t *testing.T, points, inputs int, seed uint64) [][]float64

func randomPoints(_ *testing.T, points, inputs int, seed uint64) (rows [][]float64) {
	random := rand.New(rand.NewPCG(seed, uint64(points*inputs)))
	for range points {
		row := make([]float64, inputs)
		for i := range row {
			row[i] = random.Float64()
		}
		rows = append(rows, row)
	}
	return rows
}

func sobolPoints(t *testing.T, points, inputs int, seed uint64) (rows [][]float64) {
	spec := design.Spec{Points: points, Seed: seed}
	for i := range inputs {
		spec.Set(design.Input{Name: fmt.Sprint("x", i), From: design.Term{Formula: "0"}, To: design.Term{Formula: "1"}})
	}
	table, err := spec.Generate()
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range table.Runs {
		var row []float64
		for _, v := range run.Values {
			row = append(row, v.(float64))
		}
		rows = append(rows, row)
	}
	return rows
}

// inFunnel maps points of the unit cube to speeds from 3 to 25 m/s, and the next two inputs between bounds that
// depend on the speed.
func inFunnel(rows [][]float64) (x []float64) {
	for _, row := range rows {
		shares := append(slices.Clone(row), 0, 0, 0)
		x = append(x, funnel(3+22*row[0], shares[1:]...)[:min(len(row), 4)]...)
		x = append(x, row[min(len(row), 4):]...)
	}
	return x
}

// shrunk moves points of the unit cube so that they keep a margin from its faces.
func shrunk(rows [][]float64, margin float64) [][]float64 {
	for _, row := range rows {
		for i, v := range row {
			row[i] = margin + (1-2*margin)*v
		}
	}
	return rows
}

// gridOf returns every combination of the levels.
func gridOf(levels ...[]float64) [][]float64 {
	rows := [][]float64{nil}
	for _, values := range levels {
		var longer [][]float64
		for _, row := range rows {
			for _, v := range values {
				longer = append(longer, append(slices.Clone(row), v))
			}
		}
		rows = longer
	}
	return rows
}

func steps(from, to, step float64) (values []float64) {
	for k := range int(math.Round((to-from)/step)) + 1 {
		values = append(values, from+float64(k)*step)
	}
	return values
}

// jittered repeats each row for three seeds, each with its own speed, as realised speeds are.
func jittered(rows [][]float64, deviation float64, seed uint64) (x []float64) {
	random := rand.New(rand.NewPCG(seed, 2))
	for _, row := range rows {
		for range 3 {
			x = append(append(x, row[0]+deviation*random.NormFloat64()), row[1:]...)
		}
	}
	return x
}

func shareOutside(d *features.Domain, x []float64) float64 {
	outside, _ := d.Count(x)
	return float64(outside*len(d.Bounds)) / float64(len(x))
}

// shareInGaps returns the share of the points that only the covers put outside.
func shareInGaps(d *features.Domain, x []float64) float64 {
	ranges := *d
	ranges.Covers = nil
	return shareOutside(d, x) - shareOutside(&ranges, x)
}
