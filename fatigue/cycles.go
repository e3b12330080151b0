package fatigue

import (
	"fmt"
	"math"
)

// maxWohler is the largest Wöhler exponent accepted. Up to it, the m-th power
// of any real load in newton metres fits in a float64.
const maxWohler = 30

// CheckWohler returns an error unless m can be a Wöhler exponent.
func CheckWohler(m float64) error {
	if m >= 1 && m <= maxWohler {
		return nil
	}
	return fmt.Errorf("a Wöhler exponent must lie between 1 and %d (4 is usual for steel, 10 for blades), not %v",
		maxWohler, m)
}

// DEL returns the damage-equivalent load: the range that does the same damage
// in nEq cycles, on an S-N curve of slope m.
//
//	DEL = (Σ count·range^m / nEq)^(1/m)
//
// For a 1 Hz DEL, nEq is the length of the record in seconds.
func (c Cycles) DEL(m, nEq float64) float64 {
	largest := 0.0
	for _, cycle := range c {
		if cycle.Range > largest {
			largest = cycle.Range
		}
	}
	if largest == 0 {
		return 0
	}
	// Dividing by the largest range keeps the powers from overflowing, and from all underflowing.
	sum := 0.0
	for _, cycle := range c {
		sum += cycle.Count * power(cycle.Range/largest, m)
	}
	return largest * math.Pow(sum/nEq, 1/m)
}

// power is math.Pow, several times faster for the usual whole exponents.
func power(x, m float64) float64 {
	n := int(m)
	if float64(n) != m || n < 0 {
		return math.Pow(x, m)
	}
	result := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result *= x
		}
		x *= x
	}
	return result
}

// WeighHalves gives every half cycle a count between 0 (dropped) and 1 (closed).
// Call it once, on what [Rainflow] returned.
func (c Cycles) WeighHalves(weight float64) {
	for i := range c {
		if c[i].Count == 0.5 {
			c[i].Count = weight
		}
	}
}

// Goodman replaces every cycle by the cycle about a fixed mean that does the same damage. Its range is
//
//	range·(ultimate − |fixedMean|) / (ultimate − |mean|)
//
// It fails, and changes nothing, if a mean reaches the ultimate load.
func (c Cycles) Goodman(ultimate, fixedMean float64) error {
	largest := math.Abs(fixedMean)
	for _, cycle := range c {
		largest = max(largest, math.Abs(cycle.Mean))
	}
	if !(largest < ultimate) {
		return fmt.Errorf("a mean load of %.6g reaches the ultimate load %.6g: check that both are in the same unit",
			largest, ultimate)
	}
	for i, cycle := range c {
		c[i].Range *= (ultimate - math.Abs(fixedMean)) / (ultimate - math.Abs(cycle.Mean))
		c[i].Mean = fixedMean
	}
	return nil
}

// Damage returns Miner's sum on a curve, where 1 means failure. Each range is first
// multiplied by scale, the stress that a unit load causes.
func (c Cycles) Damage(curve Curve, scale float64) float64 {
	sum := 0.0
	for _, cycle := range c {
		sum += cycle.Count / curve.Endurance(cycle.Range*scale)
	}
	return sum
}
