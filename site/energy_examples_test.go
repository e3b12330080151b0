package site_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/load-response/lrm/site"
)

func iea37(t testing.TB, turbines int) *site.EnergyEvaluator {
	t.Helper()
	s, err := site.Load(fmt.Sprintf("../examples/iea37/%d.yaml", turbines))
	if err != nil {
		t.Fatal(err)
	}
	e, err := site.NewEnergyEvaluator(s)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// The energies are those that Baker and others (2019) publish for the starting layouts.
func TestEnergyOfIEA37(t *testing.T) {
	for turbines, want := range map[int]float64{16: 366941.57, 36: 737883.10, 64: 1294974.30} {
		e := iea37(t, turbines)
		got, err := e.Energy(nil, nil, e.Layout())
		if err != nil || math.Abs(got-want) > 0.005 {
			t.Errorf("%d turbines give %.4f MWh, want %.2f; error %v", turbines, got, want, err)
		}
		if gross := float64(turbines) * 3.35 * 8760; math.Abs(e.Gross()-gross) > 1e-6 {
			t.Errorf("%d turbines have a gross of %.4f MWh, want %.4f", turbines, e.Gross(), gross)
		}
		if warnings := e.Warnings(); len(warnings) > 0 {
			t.Errorf("%d turbines: %q", turbines, warnings)
		}
	}
}

func BenchmarkEnergyIEA37(b *testing.B) {
	for _, turbines := range []int{16, 36, 64} {
		for _, factor := range []float64{1, 3} {
			b.Run(fmt.Sprintf("turbines=%d/widened=%g", turbines, factor), func(b *testing.B) {
				e := iea37(b, turbines).Widened(factor)
				xy := e.Layout()
				grad := make([]float64, len(xy))
				for b.Loop() {
					if _, err := e.Energy(nil, grad, xy); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
