// Package fatigue turns load signals into cycles, damage-equivalent loads
// (DELs) and Miner damage, and adds these up over a lifetime.
//
// Every load and stress of a cycle is a range, from valley to peak, and never
// an amplitude. Nothing is binned.
package fatigue

import (
	"fmt"
	"math"
)

// A Cycle is one closed load cycle, or half of one.
type Cycle struct {
	Range float64
	Mean  float64
	// Count is 1 for a full cycle and 0.5 for a half, until [Cycles.WeighHalves] changes it.
	Count float64
}

// Cycles is the load spectrum of a record.
type Cycles []Cycle

// blockLength samples are searched for reversals at a time, so that the
// reversals are still in the first-level cache when they are counted.
const blockLength = 512

// Rainflow counts the cycles of a signal by the rainflow method of ASTM E1049
// and returns them in the storage of dst, which may be nil. The first and last
// samples count as reversals, and a plateau counts as one sample. The time is
// linear in the length of the signal. A NaN or an infinity is an error.
func Rainflow(dst Cycles, signal []float64) (Cycles, error) {
	dst = dst[:0]
	if err := checkFinite(signal); err != nil {
		return dst, err
	}
	start := 1 // the first sample that differs from the first
	for start < len(signal) && signal[start] == signal[0] {
		start++
	}
	if start >= len(signal) {
		return dst, nil
	}

	var reversals [blockLength]float64
	stack := append(make([]float64, 0, 128), signal[0])
	finder := reversalFinder{last: signal[start], rising: bit(signal[start] > signal[0])}
	for rest := signal[start+1:]; len(rest) > 0; {
		n := min(len(rest), blockLength)
		dst, stack = closeCycles(dst, stack, finder.find(&reversals, rest[:n]))
		rest = rest[n:]
	}
	dst, stack = closeCycles(dst, stack, signal[len(signal)-1:])
	for i := 1; i < len(stack); i++ {
		dst = append(dst, cycleBetween(stack[i-1], stack[i], 0.5))
	}
	return dst, nil
}

func checkFinite(signal []float64) error {
	// NaN and the infinities have all exponent bits set. One test of the bits finds both.
	const exponent = 0x7ff << 52
	for i, v := range signal {
		if math.Float64bits(v)&exponent == exponent {
			return fmt.Errorf("sample %d is %v", i+1, v)
		}
	}
	return nil
}

// reversalFinder picks the peaks and valleys from successive blocks of a signal.
type reversalFinder struct {
	last   float64
	rising uint // 1 or 0
}

// find returns the reversals in a block. It has no branch that depends on the data, since a processor
// cannot predict where a load will turn. It stores every sample, and advances only at a turn.
func (f *reversalFinder) find(dst *[blockLength]float64, block []float64) []float64 {
	last := f.last
	rising := f.rising
	n := uint(0)
	for _, v := range block {
		nowRising := bit(v > last) | rising&^bit(last > v)
		dst[n%blockLength] = last
		n += nowRising ^ rising
		last, rising = v, nowRising
	}
	f.last, f.rising = last, rising
	return dst[:n]
}

func bit(b bool) uint {
	if b {
		return 1
	}
	return 0
}

// closeCycles applies the three-point rule. The stack holds the reversals not
// yet discarded, with the standard's starting point at the bottom.
func closeCycles(dst Cycles, stack, reversals []float64) (Cycles, []float64) {
	for _, next := range reversals {
		for n := len(stack); n >= 2; n = len(stack) {
			from, to := stack[n-2], stack[n-1]
			if math.Abs(next-to) < math.Abs(to-from) {
				break
			}
			if n == 2 {
				dst = append(dst, cycleBetween(from, to, 0.5))
				stack[0], stack = to, stack[:1]
			} else {
				dst = append(dst, cycleBetween(from, to, 1))
				stack = stack[:n-2]
			}
		}
		stack = append(stack, next)
	}
	return dst, stack
}

func cycleBetween(from, to, count float64) Cycle {
	return Cycle{Range: math.Abs(to - from), Mean: (from + to) / 2, Count: count}
}
