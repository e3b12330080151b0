package climate

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// The moments of a Weibull distribution are A^m·Γ(1 + m/K).
func TestTurbulenceQuadratureGivesTheMoments(t *testing.T) {
	for _, speed := range []float64{1, 8, 25} {
		scale, shape := (0.75*speed+3.3)/(0.75*speed+5.6), 0.27*speed+1.4
		nodes, weights := turbulenceQuadrature(speed)
		for _, m := range []float64{0, 1, 4, 10} {
			var got float64
			for i, node := range nodes {
				got += weights[i] * math.Pow(node, m)
			}
			if want := math.Pow(scale, m) * math.Gamma(1+m/shape); math.Abs(got/want-1) > 1e-9 {
				t.Errorf("moment %g at %g m/s is %g, want %g", m, speed, got, want)
			}
		}
	}
}

func TestGridCoversAllTimeOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 16).Draw(t, "sectors")
		offset := rapid.Float64Range(0, 360).Draw(t, "offset")
		var sectors []plant.Sector
		for _, direction := range windstat.Directions(n, offset) {
			a := rapid.Float64Range(4, 12).Draw(t, "a")
			sectors = append(sectors, plant.Sector{Direction: direction, Frequency: 1 / float64(n), A: a, K: 2})
		}
		rose, err := NewRose(sectors, new(notes.Log))
		if err != nil {
			t.Fatal(err)
		}
		shear := plant.Field{Direction: []float64{10, 130, 200}, Value: []float64{0.1, 0.2, 0.3}}
		g := NewGrid(rose, rose.Bins(0, MaxSpeed, 0), GridOptions{Directional: []plant.Field{shear}})
		var total float64
		for _, cell := range g.Cells {
			total += (cell.To - cell.From) * numeric.Sum(g.Density[cell.Sector])
		}
		if math.Abs(total-1) > 1e-9 || len(g.Groups) != len(shear.Direction) {
			t.Errorf("the grid covers %g of the time, in %d groups", total, len(g.Groups))
		}
	})
}
