package table

import (
	"math"
	"slices"
	"sync"
)

// marks are the numbers that loggers and scripts write for no data, with either sign.
var marks = []float64{
	999, 999.25, 999.9, 999.99, 9999, 9999.9, 9999.99, 32767, 32768, 65535, 99999, 99999.9, 999999, 9999999,
	1e20, 1e30, 1e32, 9.96921e36, 9.969209968386869e36, 9.99e37, 1e38, 1e99,
}

// negativeMarks count only below zero.
var negativeMarks = []float64{99, 99.9, 99.99, 888, 6999, 7999, 8888}

func isMark(v float64) bool {
	if math.Abs(v) < negativeMarks[0] {
		return false
	}
	_, found := slices.BinarySearch(marks, math.Abs(v))
	return found || slices.Contains(negativeMarks, -v)
}

// NoDataMarks returns the values of a column, such as -999, that stand for no data. Such a number may also be a true
// value, so it must lie well apart from the others, or be far more common than any of them.
func NoDataMarks(values []float64) (found []float64) {
	counts := map[float64]int{}
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if isMark(v) {
			counts[v]++
		} else if !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	// Both limits are our own choice.
	const leastRepeats, leastRatio = 3, 2
	usualRepeats := sync.OnceValue(func() int { return mostRepeats(values) })
	for v, count := range counts {
		isMark := v < 0 // in a column with nothing else
		if low <= high {
			apart := v < 0 && v < leastRatio*low || v > 0 && v > leastRatio*high
			isMark = apart || count >= leastRepeats*(1+usualRepeats()) && (v < low || v > high || v < 0)
		}
		if isMark {
			found = append(found, v)
		}
	}
	slices.Sort(found)
	return found
}

// mostRepeats returns how often the commonest value comes again, leaving out marks and zeros.
func mostRepeats(values []float64) (most int) {
	sorted := slices.Sorted(slices.Values(values))
	run := 0
	for i, v := range sorted {
		run++
		if i == 0 || v != sorted[i-1] || v == 0 || isMark(v) {
			run = 0
		}
		most = max(most, run)
	}
	return most
}
