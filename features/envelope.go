package features

import (
	"cmp"
	"math"
	"slices"
)

// NewDomain measures the domain of the row-major points x, of which there must be one or more.
func NewDomain(inputs []Input, x []float64) *Domain {
	width := len(inputs)
	d := &Domain{Speed: SpeedIndex(inputs), Bounds: make([]Bounds, width)}
	rows := slices.Collect(slices.Chunk(x, width))
	by := max(0, d.Speed)
	slices.SortFunc(rows, func(a, b []float64) int { return cmp.Or(cmp.Compare(a[by], b[by]), slices.Compare(a, b)) })
	rows = slices.CompactFunc(rows, slices.Equal) // further seeds cover nothing more
	column := func(i int) []float64 {
		values := make([]float64, len(rows))
		for r, row := range rows {
			values[r] = row[i]
		}
		return values
	}
	var windows []window
	var speeds []float64
	var gridded bool
	if d.Speed >= 0 {
		speeds = column(d.Speed)
		d.Knots, windows, gridded = speedWindows(speeds)
	}
	for i, input := range inputs {
		if input.Categorical() {
			d.Categories = append(d.Categories, i)
		}
		values := column(i)
		b := &d.Bounds[i]
		b.Min, b.Max = slices.Min(values), slices.Max(values)
		b.Slack = 1e-6 * max(math.Abs(b.Min), math.Abs(b.Max))
		if count := distinct(values); count >= 20 && !evenlySpaced(values) {
			b.Slack += (b.Max - b.Min) * min(0.05, 4/float64(count))
		}
		if i == d.Speed || input.Categorical() || b.Min == b.Max {
			continue
		}
		for k, w := range windows {
			low, high := b.envelope(speeds[w.from:w.to], values[w.from:w.to], d.Knots[k])
			b.Low, b.High = append(b.Low, low), append(b.High, high)
		}
		if gridded {
			b.allowForChance(d.Knots, distinct(values) > len(values)/2)
		}
	}
	for _, row := range rows {
		if len(d.Categories) > 0 {
			levels := make([]int, len(d.Categories))
			for c, i := range d.Categories {
				levels[c] = int(row[i])
			}
			d.Combinations = append(d.Combinations, levels)
		}
	}
	slices.SortFunc(d.Combinations, slices.Compare)
	d.Combinations = slices.Clone(slices.CompactFunc(d.Combinations, slices.Equal))
	d.cover(rows)
	return d
}

// allowForChance widens an envelope whose knots each rest on a few rows, by how
// much it jumps from knot to knot. A designed one runs smoothly and stays as it
// is. With too few knots to tell, unrepeated values count as random.
func (b *Bounds) allowForChance(knots []float64, unrepeated bool) {
	var squares, margin float64
	for k := 1; k < len(knots)-1; k++ {
		share := (knots[k] - knots[k-1]) / (knots[k+1] - knots[k-1])
		for _, v := range [][]float64{b.Low, b.High} {
			jump := v[k] - v[k-1] - share*(v[k+1]-v[k-1])
			squares += jump * jump
		}
	}
	if len(knots) > 3 {
		margin = 3 * math.Sqrt(squares/float64(2*len(knots)-4))
	} else if unrepeated {
		margin = b.Max - b.Min
	}
	for k := range knots {
		b.Low[k], b.High[k] = b.Low[k]-margin, b.High[k]+margin
	}
}

// SpeedIndex returns the index of the wind speed among inputs, or -1.
func SpeedIndex(inputs []Input) int {
	return slices.IndexFunc(inputs, func(in Input) bool { return in.Quantity == WindSpeed && !in.Categorical() })
}

// cover widens the envelopes until every row lies inside them.
func (d *Domain) cover(rows [][]float64) {
	for i := range d.Bounds {
		b := &d.Bounds[i]
		if len(b.Low) == 0 {
			continue
		}
		for _, row := range rows {
			low, high := d.RangeAt(i, row[d.Speed])
			right, _ := slices.BinarySearch(d.Knots, row[d.Speed])
			for k := max(right-1, 0); k <= min(right, len(d.Knots)-1); k++ {
				b.Low[k] -= 1.01 * max(0, low-row[i])
				b.High[k] += 1.01 * max(0, row[i]-high)
			}
		}
	}
}

// A window is the run of rows, sorted by speed, that speaks for one knot.
type window struct{ from, to int }

// speedWindows gives each level of a gridded speed its own rows, and otherwise
// lays overlapping windows over the sorted speeds.
func speedWindows(speeds []float64) (knots []float64, windows []window, gridded bool) {
	n := len(speeds)
	if levels := distinct(speeds); levels <= 64 && (2*levels <= n || n <= 40) {
		for r, speed := range speeds {
			if r == 0 || speed != speeds[r-1] {
				knots, windows = append(knots, speed), append(windows, window{from: r})
			}
			windows[len(windows)-1].to = r + 1
		}
		return knots, windows, true
	}
	size := min(n, max(40, int(3*math.Sqrt(float64(n)))))
	count := min(48, 3*n/size)
	for k := range count + 1 {
		r := k * (n - 1) / count
		if k == 0 || speeds[r] > knots[len(knots)-1] {
			from := max(0, min(n-size, r-size/2))
			knots, windows = append(knots, speeds[r]), append(windows, window{from, from + size})
		}
	}
	return knots, windows, false
}

// envelope returns the limits, at one speed, of a window's values.
func (b *Bounds) envelope(speeds, values []float64, at float64) (low, high float64) {
	low, lowMiddle := supportLine(speeds, values, at, -1)
	high, highMiddle := supportLine(speeds, values, at, 1)
	// The envelope is straight between knots, where the true limit may curve.
	margin := 0.01 * (b.Max - b.Min)
	if count := float64(distinct(values)); count >= 8 && !evenlySpaced(values) {
		// A random sample leaves a gap to its limit, and the slope of a line through so few points is unsure.
		low, high = min(low, lowMiddle), max(high, highMiddle)
		margin += (high - low) * min(0.15, 4/count)
	}
	return min(low, high) - margin, max(low, high) + margin
}

// supportLine finds the line that lies above the points (side 1) or below them
// (side -1) and closest to them on average: the edge of their convex hull over
// their mean speed. It returns the line's height at a speed and at that mean.
func supportLine(speeds, values []float64, at, side float64) (height, middle float64) {
	var hull [][2]float64
	var mean float64
	for r, u := range speeds {
		mean += u / float64(len(speeds))
		v := side * values[r]
		if last := len(hull) - 1; last >= 0 && hull[last][0] == u {
			v, hull = max(v, hull[last][1]), hull[:last]
		}
		for len(hull) >= 2 {
			a, b := hull[len(hull)-2], hull[len(hull)-1]
			if (b[0]-a[0])*(v-a[1]) < (b[1]-a[1])*(u-a[0]) {
				break
			}
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, [2]float64{u, v})
	}
	if len(hull) == 1 {
		return side * hull[0][1], side * hull[0][1]
	}
	for len(hull) > 2 && hull[1][0] < mean {
		hull = hull[1:]
	}
	a, b := hull[0], hull[1]
	line := func(u float64) float64 { return side * (a[1] + (b[1]-a[1])*(u-a[0])/(b[0]-a[0])) }
	return line(at), line(mean)
}

func levelsOf(values []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

func distinct(values []float64) int { return len(levelsOf(values)) }

// evenlySpaced tells a grid, whose ends are its limits, from a random sample.
func evenlySpaced(values []float64) bool {
	levels := levelsOf(values)
	for i := 2; i < len(levels); i++ {
		if math.Abs(levels[i]-levels[i-1]-(levels[1]-levels[0])) > 1e-3*(levels[1]-levels[0]) {
			return false
		}
	}
	return true
}
