package fatigue

import (
	"errors"
	"fmt"
	"math"
)

// A Curve is an S-N curve of one or two straight lines on logarithmic axes.
// Its ranges are stresses in MPa, or loads where it is used without a section.
type Curve struct {
	// The first line has slope M and passes through Range at Cycles.
	M, Range, Cycles float64
	// Beyond Knee cycles, if that is not 0, the curve continues with slope M2.
	M2, Knee float64
	// Ranges that would last more than Cutoff cycles, if that is not 0, do no damage.
	Cutoff float64
}

// SingleSlope returns the curve N = cycles·(stress/S)^m.
func SingleSlope(m, stress, cycles float64) Curve {
	return Curve{M: m, Range: stress, Cycles: cycles}
}

// TwoSlope returns a curve that follows [SingleSlope] up to knee cycles, and slope m2 beyond.
func TwoSlope(m, stress, cycles, m2, knee float64) Curve {
	return Curve{M: m, Range: stress, Cycles: cycles, M2: m2, Knee: knee}
}

// Eurocode returns the Eurocode 3 curve for direct stress of a detail category
// in MPa: slope 3 through the category at 2 million cycles, slope 5 from the
// constant-amplitude limit at 5 million, and no damage beyond 100 million.
func Eurocode(category float64) Curve {
	return Curve{M: 3, Range: category, Cycles: 2e6, M2: 5, Knee: 5e6, Cutoff: 1e8}
}

// BoltSizeFactor returns the factor (30/d)^0.25 on the detail category of a
// bolt whose diameter d, in mm, is above 30, and 1 for a thinner bolt.
func BoltSizeFactor(diameter float64) float64 { return math.Pow(30/max(diameter, 30), 0.25) }

// Endurance returns the number of cycles to failure at a range: +Inf below the cut-off.
func (c Curve) Endurance(stress float64) float64 {
	n := c.Cycles * power(c.Range/stress, c.M)
	if c.Knee > 0 && n > c.Knee {
		// n/Knee is (knee stress/stress)^M, which anchors the second line on the knee.
		n = c.Knee * math.Pow(n/c.Knee, c.M2/c.M)
	}
	if c.Cutoff > 0 && n > c.Cutoff {
		return math.Inf(1)
	}
	return n
}

// DamageFromDEL returns the Miner damage of a DEL, given as a stress range with exponent m and a number of cycles. A
// DEL keeps only the m-th moment of the load spectrum, so the curve must be one line of slope m.
func DamageFromDEL(curve Curve, del, m, cycles float64) (float64, error) {
	if curve.Knee > 0 || curve.Cutoff > 0 {
		return 0, errors.New("a DEL gives damage on a single-slope S-N curve only, since it does not show " +
			"which cycles lie beyond a knee or a cut-off: give one slope, or use lrm fatigue on the time series")
	}
	if curve.M != m {
		return 0, fmt.Errorf("a DEL of exponent %g cannot give the damage on an S-N curve of slope %g: "+
			"give a curve with m: %g, or ingest the runs with exponent %g", m, curve.M, m, curve.M)
	}
	return cycles / curve.Endurance(del), nil
}
