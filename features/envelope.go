package features

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/load-response/lrm/internal/spacing"
)

// Margins around the training rows. They were chosen by trial, so that points well inside a random design are
// rarely reported as outside.
const (
	// roundingSlack is the share of a limit's size that absorbs rounding errors.
	roundingSlack = 1e-6
	// A random sample of n values stops about 1/n of its range short of each limit. The margin is gapFactor/n.
	gapFactor = 4
	// An input's range gets that margin from minRangeSample distinct values on, or from minRepeatedSample on if they
	// repeat as those of a grid do. It is at most maxRangeMargin of its width, or smallSampleGap/n if that is more.
	minRangeSample, minRepeatedSample = 12, 20
	maxRangeMargin, smallSampleGap    = 0.05, 1.5
	// The envelope at a knot gets it from minWindowSample distinct values on, up to maxWindowMargin of its width.
	minWindowSample, maxWindowMargin = 8, 0.15
	// curvatureMargin is a share of the range. The envelope is straight between knots, where the true limit may curve.
	curvatureMargin = 0.01
	// scatterSigmas is the margin on a jagged envelope, in root-mean-square jumps from knot to knot.
	scatterSigmas = 3
	// coverFactor widens an envelope slightly past a row, so that rounding cannot leave the row outside.
	coverFactor = 1.01
	// minCutRows is how many scattered rows an envelope must cut off, were the input independent of the speed.
	minCutRows = 4
)

// The division of the wind speeds into windows. These were also chosen by trial.
const (
	minWindowRows = 40
	maxWindows    = 48
	// rowsPerRoot sets the size of a window: this many times the square root of the number of rows.
	rowsPerRoot = 3
	// windowOverlap is about the number of windows that hold each row.
	windowOverlap = 3
)

// NewDomain measures the domain of the row-major points x, of which there must be one or more.
func NewDomain(inputs []Input, x []float64) *Domain {
	d := &Domain{Speed: SpeedIndex(inputs), Bounds: make([]Bounds, len(inputs))}
	d.findSeams(inputs, x)
	rows := distinctRows(d.Wrapped(x), len(inputs), max(0, d.Speed))
	var windows []window
	var speeds []float64
	var gridded bool
	if d.Speed >= 0 {
		speeds = columnOf(rows, d.Speed)
		d.Knots, windows, gridded = speedWindows(speeds)
	}
	for i, input := range inputs {
		if input.Categorical() {
			d.Categories = append(d.Categories, i)
		}
		values := columnOf(rows, i)
		b := &d.Bounds[i]
		if b.FullCircle() {
			continue
		}
		b.setRange(values)
		if i == d.Speed || input.Categorical() || b.Min == b.Max {
			continue
		}
		for k, w := range windows {
			near := speeds[w.from:w.to]
			if gridded { // jitter is too small to show a slope
				near = slices.Repeat(d.Knots[k:k+1], len(near))
			}
			low, high := b.envelope(near, values[w.from:w.to], d.Knots[k])
			b.Low = append(b.Low, low)
			b.High = append(b.High, high)
		}
		if gridded {
			b.widenForScatter(d.Knots, countDistinct(values) > len(values)/2)
		}
	}
	d.Combinations = levelCombinations(rows, d.Categories)
	d.widenToCover(rows)
	for i := range d.Bounds {
		d.dropChanceDents(i, speeds, columnOf(rows, i))
	}
	for i, input := range inputs {
		if b := &d.Bounds[i]; d.Speed >= 0 && i != d.Speed && !input.Categorical() && !b.FullCircle() {
			b.Band = findBand(speeds, columnOf(rows, i), d.Knots, windows, gridded, len(inputs) == 2)
		}
	}
	d.findCovers(rows)
	return d
}

// distinctRows returns the rows of x sorted by one column, without the repeats that further seeds make.
func distinctRows(x []float64, width, sortBy int) [][]float64 {
	rows := slices.Collect(slices.Chunk(x, width))
	slices.SortFunc(rows, func(a, b []float64) int {
		return cmp.Or(cmp.Compare(a[sortBy], b[sortBy]), slices.Compare(a, b))
	})
	return slices.CompactFunc(rows, slices.Equal)
}

func columnOf(rows [][]float64, column int) []float64 {
	values := make([]float64, len(rows))
	for r, row := range rows {
		values[r] = row[column]
	}
	return values
}

// levelCombinations returns the distinct sets of levels that the rows have in the given columns.
func levelCombinations(rows [][]float64, categories []int) [][]int {
	if len(categories) == 0 {
		return nil
	}
	var combinations [][]int
	for _, row := range rows {
		levels := make([]int, len(categories))
		for c, i := range categories {
			levels[c] = int(row[i])
		}
		combinations = append(combinations, levels)
	}
	slices.SortFunc(combinations, slices.Compare)
	return slices.Clone(slices.CompactFunc(combinations, slices.Equal))
}

// setRange sets Min, Max and Slack.
func (b *Bounds) setRange(values []float64) {
	b.Min = slices.Min(values)
	b.Max = slices.Max(values)
	b.Slack = roundingSlack * max(math.Abs(b.Min), math.Abs(b.Max))
	sorted := slices.Sorted(slices.Values(values))
	count := float64(countDistinct(values))
	if count >= minRangeSample && spacing.Levels(sorted) == nil || count >= minRepeatedSample {
		if !evenlySpaced(values) {
			b.Slack += (b.Max - b.Min) * min(max(maxRangeMargin, smallSampleGap/count), gapFactor/count)
		}
	}
}

// widenForScatter widens an envelope whose knots each have only a few rows, in proportion to how much it
// jumps from knot to knot. The envelope of a grid is smooth, and stays as it is. If there are too few
// knots to measure the jumps, values that are mostly unrepeated count as random.
func (b *Bounds) widenForScatter(knots []float64, unrepeated bool) {
	var squares, margin float64
	for k := 1; k < len(knots)-1; k++ {
		share := (knots[k] - knots[k-1]) / (knots[k+1] - knots[k-1])
		for _, v := range [][]float64{b.Low, b.High} {
			jump := v[k] - v[k-1] - share*(v[k+1]-v[k-1])
			squares += jump * jump
		}
	}
	if len(knots) > 3 {
		margin = scatterSigmas * math.Sqrt(squares/float64(2*len(knots)-4))
	} else if unrepeated {
		margin = b.Max - b.Min
	}
	for k := range knots {
		b.Low[k] -= margin
		b.High[k] += margin
	}
}

// widenToCover widens the envelopes until every row lies inside them.
func (d *Domain) widenToCover(rows [][]float64) {
	for i := range d.Bounds {
		b := &d.Bounds[i]
		if len(b.Low) == 0 {
			continue
		}
		for _, row := range rows {
			low, high := d.RangeAt(i, row[d.Speed])
			right, _ := slices.BinarySearch(d.Knots, row[d.Speed])
			for k := max(right-1, 0); k <= min(right, len(d.Knots)-1); k++ {
				b.Low[k] -= coverFactor * max(0, low-row[i])
				b.High[k] += coverFactor * max(0, row[i]-high)
			}
		}
	}
}

// dropChanceDents opens the envelope of input i wherever a sample would be as narrow by chance. A dent is a run
// of knots at which a limit cuts into the range. It stays if many rows there would have fallen beyond it, had they
// taken their values from all the rows. A grid's dents are no accident.
func (d *Domain) dropChanceDents(i int, speeds, values []float64) {
	b := &d.Bounds[i]
	slices.Sort(values)
	if len(b.Low) == 0 || spacing.Levels(values) != nil && spacing.Levels(speeds) != nil {
		return
	}
	// These hold the rows that each limit cuts off near each knot.
	cutLow, cutHigh := make([]float64, len(d.Knots)), make([]float64, len(d.Knots))
	n := float64(len(values))
	for _, speed := range speeds {
		low, high := d.RangeAt(i, speed)
		k := min(sort.SearchFloat64s(d.Knots, speed), len(d.Knots)-1)
		if k > 0 && speed-d.Knots[k-1] < d.Knots[k]-speed {
			k--
		}
		cutLow[k] += float64(sort.SearchFloat64s(values, low)) / n
		cutHigh[k] += 1 - float64(sort.SearchFloat64s(values, math.Nextafter(high, math.Inf(1))))/n
	}
	keepsLow := openDents(b.Low, cutLow, func(low float64) float64 { return min(low, b.Min-b.Slack) })
	keepsHigh := openDents(b.High, cutHigh, func(high float64) float64 { return max(high, b.Max+b.Slack) })
	if !keepsLow && !keepsHigh {
		b.Low, b.High = nil, nil
	}
}

// openDents opens a limit at each knot, except in the dents that cut off enough rows. It reports
// whether there is any.
func openDents(limit, cut []float64, open func(float64) float64) (keeps bool) {
	for from := 0; from < len(limit); {
		to, rows := from+1, cut[from]
		for ; cut[from] > 0 && to < len(limit) && cut[to] > 0; to++ {
			rows += cut[to]
		}
		keeps = keeps || rows >= minCutRows
		for ; from < to; from++ {
			if rows < minCutRows {
				limit[from] = open(limit[from])
			}
		}
	}
	return keeps
}

// A window is the range of rows, sorted by speed, from which the envelope at one knot is found.
type window struct{ from, to int }

// speedWindows returns the knots and their windows. On a grid of speeds, each speed is a knot with its
// own rows. Otherwise the windows overlap, and are spread evenly over the sorted rows.
func speedWindows(speeds []float64) (knots []float64, windows []window, gridded bool) {
	n := len(speeds)
	if levels := spacing.Levels(speeds); levels != nil {
		from := 0
		for _, level := range levels {
			knots = append(knots, level.Centre())
			windows = append(windows, window{from: from, to: from + level.Count})
			from += level.Count
		}
		return knots, windows, true
	}
	if n <= minWindowRows {
		for r, speed := range speeds {
			if r == 0 || speed != speeds[r-1] {
				knots = append(knots, speed)
				windows = append(windows, window{from: r})
			}
			windows[len(windows)-1].to = r + 1
		}
		return knots, windows, true
	}
	size := min(n, max(minWindowRows, int(rowsPerRoot*math.Sqrt(float64(n)))))
	count := min(maxWindows, windowOverlap*n/size)
	for k := range count + 1 {
		r := k * (n - 1) / count
		if k == 0 || speeds[r] > knots[len(knots)-1] {
			from := max(0, min(n-size, r-size/2))
			knots = append(knots, speeds[r])
			windows = append(windows, window{from: from, to: from + size})
		}
	}
	return knots, windows, false
}

// envelope returns the limits, at one speed, of a window's values.
func (b *Bounds) envelope(speeds, values []float64, at float64) (low, high float64) {
	low, lowMiddle := supportLine(speeds, values, at, -1)
	high, highMiddle := supportLine(speeds, values, at, 1)
	margin := curvatureMargin * (b.Max - b.Min)
	if count := float64(countDistinct(values)); count >= minWindowSample && !evenlySpaced(values) {
		// A random sample leaves a gap to its limit, and the slope of a line through so few points is uncertain.
		low = min(low, lowMiddle)
		high = max(high, highMiddle)
		margin += (high - low) * min(maxWindowMargin, gapFactor/count)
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
			v = max(v, hull[last][1])
			hull = hull[:last]
		}
		for len(hull) >= 2 {
			a := hull[len(hull)-2]
			b := hull[len(hull)-1]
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

func countDistinct(values []float64) int { return len(levelsOf(values)) }

// evenlySpaced distinguishes a grid, whose ends are its limits, from a random sample.
func evenlySpaced(values []float64) bool {
	const tolerance = 1e-3 // of the step, for values that were rounded
	levels := levelsOf(values)
	for i := 2; i < len(levels); i++ {
		step := levels[1] - levels[0]
		if math.Abs(levels[i]-levels[i-1]-step) > tolerance*step {
			return false
		}
	}
	return true
}
