package surface

import (
	"math"

	"github.com/load-response/lrm/internal/kernel"
)

// A Link turns a surface's response f into a physical value y. With t = Centre + Scale·f:
//
//	Power 1:    y = t
//	Power 0.5:  y = max(t, 0)²
//	Power 0:    y = exp(t)
type Link struct {
	Power  float64 `json:"power"`
	Centre float64 `json:"centre"`
	Scale  float64 `json:"scale"`
}

// Transform returns the t whose physical value is y.
func (l Link) Transform(y float64) float64 {
	switch l.Power {
	case 0:
		return math.Log(y)
	case 0.5:
		return math.Sqrt(y)
	}
	return y
}

// Slope returns the derivative of the physical value by f, where that value is y.
func (l Link) Slope(y float64) float64 {
	switch l.Power {
	case 0:
		return l.Scale * y
	case 0.5:
		return l.Scale * 2 * math.Sqrt(y)
	}
	return l.Scale
}

// Restore replaces responses by their physical values.
func (l Link) Restore(f []float64) {
	for p, v := range f {
		t := l.Centre + l.Scale*v
		if l.Power == 0.5 {
			t *= (t + math.Abs(t)) / 2 // max(t, 0)²
		}
		f[p] = t
	}
	if l.Power == 0 {
		kernel.Exp(f, f)
	}
}
