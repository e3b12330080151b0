package table

import (
	"math"
	"slices"
)

// A tally holds the statistics of some numbers of one column.
type tally struct {
	n, sum, squares, low, high float64
	// step is the spacing of a grid that holds all the numbers, and precision their coarsest last digit.
	step, precision, last float64
}

func (t *tally) add(v, precision float64) {
	if t.n == 0 {
		t.low, t.high = v, v
	} else {
		// Euclid's algorithm, in which a remainder within the rounding counts as none.
		for rest := math.Abs(v - t.last); rest > precision/2 && !math.IsInf(rest, 0); {
			t.step, rest = rest, math.Abs(math.Remainder(t.step, rest))
		}
	}
	t.n++
	t.sum += v
	t.squares += v * v
	t.low, t.high, t.last = min(t.low, v), max(t.high, v), v
	t.precision = max(t.precision, precision)
}

// A match says that a number is a statistic of others.
type match struct {
	isSum bool
	// chance is the share of the possible values that would match as well. It is 1 for a constant column.
	chance float64
}

// match compares a number with the tally's sum and mean, and with its other statistics if anyStatistic is set.
func (t tally) match(v, precision float64, anyStatistic bool) (match, bool) {
	if t.n == 0 || t.n == 1 && !anyStatistic {
		return match{}, false
	}
	mean := t.sum / t.n
	// The numbers may be rounded, and the statistic come from their full values.
	const mostRounding = 2e-3 // of the statistic; whole numbers are usually exact
	rounding := min(t.precision*math.Sqrt(t.n), mostRounding*math.Abs(v))
	tolerance := max(0.51*precision, min(t.precision/2, rounding))
	chance := func(tolerance float64) float64 {
		width := max(t.high-t.low, math.Abs(v-mean))
		if t.low == t.high {
			return 1
		}
		return min(max(2*tolerance, t.step)/width, 0.99)
	}
	near := func(statistic float64) bool { return math.Abs(v-statistic) <= tolerance }
	switch sumTolerance := max(tolerance, rounding); {
	case near(mean):
		return match{chance: chance(tolerance)}, true
	case math.Abs(v-t.sum) <= sumTolerance:
		return match{isSum: true, chance: chance(sumTolerance)}, true
	case !anyStatistic:
		return match{}, false
	}
	scatter := max(t.squares-t.n*mean*mean, 0)
	others := []float64{t.low, t.high, t.n, math.Sqrt(scatter / t.n), math.Sqrt(scatter / max(t.n-1, 1))}
	return match{chance: chance(tolerance)}, slices.ContainsFunc(others, near)
}

// columnTotals follows one column down a table.
type columnTotals struct {
	next int // the first row that is not yet counted
	// block holds the rows since the last summary, or those before it if there are none.
	all, block tally
	closed     bool
}

// advance counts the rows above a given one.
func (c *columnTotals) advance(f *summaryFinder, column, upTo int) {
	for ; c.next < upTo; c.next++ {
		if f.found[c.next] {
			c.closed = true
			continue
		}
		if c.closed {
			c.block, c.closed = tally{}, false
		}
		if v, precision, ok := roughNumber(f.Text(int(f.rows[c.next]), column)); ok {
			c.all.add(v, precision)
			c.block.add(v, precision)
		}
	}
}

func (c *columnTotals) match(v, precision float64, anyStatistic bool) (match, bool) {
	if m, ok := c.block.match(v, precision, anyStatistic); ok || c.block.n == c.all.n {
		return m, ok
	}
	return c.all.match(v, precision, anyStatistic)
}
