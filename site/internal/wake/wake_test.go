package wake

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/load-response/lrm/site/internal/climate"
)

// The value is that of the worked example in docs/methods/sites.md: 1 / (1.5 + 0.8·5/√0.8).
func TestAddedSigmaAndItsSlope(t *testing.T) {
	behind := Wake{Spacing: 5}
	if got := behind.Sigma(10, 0.8); math.Abs(got-1.67444) > 1e-5 {
		t.Errorf("the added sigma is %g, want 1.67444", got)
	}
	const step = 1e-6
	above, below := behind.Sigma(10, 0.8+step), behind.Sigma(10, 0.8-step)
	want := (above*above - below*below) / (4 * step)
	if got := behind.SigmaSlope(10, 0.8); math.Abs(got-want) > 1e-8 {
		t.Errorf("the slope is %g, and central differences give %g", got, want)
	}
}

func TestStencilIsExactForACubicInLogSpacing(t *testing.T) {
	cubic := func(spacing float64) (value, slope float64) {
		z := math.Log1p(spacing)
		return z*z*z - 2*z, (3*z*z - 2) / (1 + spacing)
	}
	rapid.Check(t, func(t *rapid.T) {
		spacing := rapid.Float64Range(0.5, 100).Draw(t, "spacing")
		s := NewStencil(spacing)
		var value, slope float64
		for k := range StencilSize {
			atNode, _ := cubic(NodeSpacing(s.First + k))
			value += s.Weights[k] * atNode
			slope += s.Slopes[k] * atNode
		}
		wantValue, wantSlope := cubic(spacing)
		if math.Abs(value-wantValue) > 1e-10 || math.Abs(slope-wantSlope) > 1e-10 {
			t.Errorf("got %g and %g, want %g and %g", value, slope, wantValue, wantSlope)
		}
	})
}

// A lone wake is as wide smooth as sharp, in any direction, also across north and across a border of cells.
func TestOneWakeHasTheStandardWidth(t *testing.T) {
	sharp := Rule{Kind: Frandsen, Cells: []climate.Cell{{From: 0, To: 100.3}, {From: 100.3, To: 360}}}
	rapid.Check(t, func(t *rapid.T) {
		sin, cos := math.Sincos(rapid.Float64Range(0, 2*math.Pi).Draw(t, "bearing"))
		layout := Layout{XY: []float64{0, 0, 500 * sin, 500 * cos}, Diameters: []float64{100, 100}, Types: []int{0, 0}}
		for _, rule := range []Rule{sharp, sharp.Smoothed(nil)} {
			var v View
			v.Update(&rule, layout, 0)
			var waked float64
			for _, part := range v.Parts {
				if !v.WakeIn(part).IsFree() {
					waked += part.Width
				}
			}
			if math.Abs(waked-0.06*360) > 0.01 {
				t.Errorf("the wake covers %g°", waked)
			}
		}
	})
}
