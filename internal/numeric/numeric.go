// Package numeric holds the small numerical helpers that several packages share.
//
// Its loops add in index order, so their rounding does not depend on the
// processor's vector width. Package kernel has the fast ones.
package numeric

import (
	"cmp"
	"math"
	"slices"
)

// Z90 is the half-width of a central 90 % interval of the normal
// distribution, in standard deviations.
const Z90 = 1.6448536269514722

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// AllFinite reports whether every value is finite.
func AllFinite(values ...float64) bool {
	for _, v := range values {
		if !Finite(v) {
			return false
		}
	}
	return true
}

// Positive reports whether v is finite and above zero.
func Positive(v float64) bool { return v > 0 && !math.IsInf(v, 1) }

// Ratio returns a / b, or 0 where b is 0.
func Ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// Sum adds the values up.
func Sum(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum
}

// WithoutNaN returns a copy of the values that are not NaN.
func WithoutNaN(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), math.IsNaN)
}

// Order returns the indices that sort the values, from the least. Equal values keep their order.
func Order(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order
}

// Median returns the middle one of the values that are not NaN, and the upper
// of the two where their number is even. It returns NaN where there is none.
func Median(values []float64) float64 {
	sorted := WithoutNaN(values)
	if len(sorted) == 0 {
		return math.NaN()
	}
	slices.Sort(sorted)
	return sorted[len(sorted)/2]
}

// Dot returns the dot product of a with the first len(a) values of b.
func Dot(a, b []float64) (sum float64) {
	for i, v := range b[:len(a)] {
		sum += a[i] * v
	}
	return sum
}

// Scale multiplies the values by a factor, in place.
func Scale(values []float64, factor float64) {
	for i := range values {
		values[i] *= factor
	}
}

// AddScaled adds weight times the first len(dst) values to dst.
func AddScaled(dst []float64, weight float64, values []float64) {
	for i, v := range values[:len(dst)] {
		dst[i] += weight * v
	}
}

// Zeros returns n zeros, in the memory of buffer if it has room.
func Zeros(buffer []float64, n int) []float64 {
	buffer = slices.Grow(buffer[:0], n)[:n]
	clear(buffer)
	return buffer
}
