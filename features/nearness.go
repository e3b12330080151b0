package features

import (
	"cmp"
	"math"
	"slices"
)

// Outside sets dst[i] to whether input i of the point x lies beyond the training data, and reports whether any does.
// Values that never occurred together put each of their inputs outside, and levels that were never trained together
// every categorical input. Angles wrap.
func (d *Domain) Outside(dst []bool, x []float64) bool {
	outside, _ := d.judge(dst, nil, x)
	return outside
}

// Count returns how many of the row-major points x lie outside, in total and for each input.
func (d *Domain) Count(x []float64) (outside int, byInput []int) {
	flags := make([]bool, len(d.Bounds))
	byInput = make([]int, len(d.Bounds))
	for point := range slices.Chunk(x, len(d.Bounds)) {
		if d.Outside(flags, point) {
			outside++
		}
		for i, flag := range flags {
			if flag {
				byInput[i]++
			}
		}
	}
	return outside, byInput
}

// A Departure says how a point lies outside the training domain.
type Departure struct {
	// Outside holds the flags of [Domain.Outside].
	Outside []bool
	// Nearest is the point with the inputs that lie outside moved to the nearest trained values.
	Nearest []float64
	// Distance is that of [Domain.Distance].
	Distance float64
	// InGap is true if the point lies in a gap among the training rows, and not only beyond a range.
	InGap bool
}

// Departure returns how the point x lies outside, or nil if it lies inside.
func (d *Domain) Departure(x []float64) *Departure {
	e := &Departure{Outside: make([]bool, len(d.Bounds)), Nearest: slices.Clone(x)}
	var outside bool
	if outside, e.InGap = d.judge(e.Outside, e.Nearest, x); !outside {
		return nil
	}
	e.Distance = d.Distance(x)
	return e
}

// gapRamp sets how fast the distance rises from 0 at the edge of a gap to that from the nearest row.
const gapRamp = 4

// Distance returns how far the point x lies from the training data, with each input as a share of its range.
// It is 0 inside the domain, and continuous in the numeric inputs.
func (d *Domain) Distance(x []float64) float64 {
	speed := d.speedOf(x)
	var squares, inGap float64
	for i := range d.Bounds {
		low, high := d.RangeAt(i, speed)
		value := d.Bounds[i].nearRange(x[i])
		if beyond := max(low-value, value-high) / d.Bounds[i].scale(); beyond > 0 {
			squares += beyond * beyond
		}
	}
	if !d.hasLevels(x) {
		inGap = levelDistance
	}
	for k := range d.Covers {
		c := &d.Covers[k]
		if p, depth := d.locate(c, x, speed); depth > 0 {
			_, toRow := d.nearestRow(c.Inputs, c.Rows, &p)
			inGap = max(inGap, min(gapRamp*depth, toRow))
		}
	}
	return math.Sqrt(squares + inGap*inGap)
}

// minorDepth is the depth up to which a gap is not named beside a range that the point has left. At the end of a
// range the rows thin out, so the gap would name other inputs for nothing.
const minorDepth = 0.1

// judge sets the flags of Outside. Unless nearest is nil, it moves the flagged inputs in that copy of x.
func (d *Domain) judge(flags []bool, nearest, x []float64) (outside, inGap bool) {
	speed := d.speedOf(x)
	for i := range d.Bounds {
		b := &d.Bounds[i]
		low, high := d.RangeAt(i, speed)
		value := b.nearRange(x[i])
		flags[i] = !(value >= low && value <= high)
		outside = outside || flags[i]
		if flags[i] && nearest != nil {
			nearest[i] = min(max(min(max(value, low), high), b.Min), b.Max)
		}
	}
	// named holds the inputs of the gaps found so far. Covers of more inputs show the same gaps again.
	named := make([]int, 0, 2*maxCoverInputs)
	if !d.hasLevels(x) {
		named = append(named, d.Categories...)
		if nearest != nil {
			d.moveToLevels(nearest, x)
		}
	}
	for k := range d.Covers {
		c := &d.Covers[k]
		p, depth := d.locate(c, x, speed)
		if depth == 0 || slices.ContainsFunc(c.Inputs, func(i int) bool {
			return slices.Contains(named, i) || flags[i] && depth < minorDepth
		}) {
			continue
		}
		named = append(named, c.Inputs...)
		if nearest != nil {
			start, _ := d.nearestRow(c.Inputs, c.Rows, &p)
			for j, i := range c.Inputs {
				nearest[i] = d.Bounds[i].Band.valueAt(c.Rows[start+j], speed)
			}
		}
	}
	for _, i := range named {
		flags[i] = true
	}
	return outside || len(named) > 0, len(named) > 0
}

// locate returns the place of x in a cover, once it is brought into the ranges, and its depth in a gap there.
// A point that lacks one of the cover's inputs lies in no gap.
func (d *Domain) locate(c *Cover, x []float64, speed float64) (p coverPoint, depth float64) {
	for k, i := range c.Inputs {
		b := &d.Bounds[i]
		value := b.nearRange(x[i])
		if math.IsNaN(value) {
			return p, 0
		}
		p[k] = b.Band.position(min(max(value, b.Min), b.Max), speed)
	}
	if c.holds(&p) {
		return p, 0
	}
	for k, i := range c.Inputs {
		if b := &d.Bounds[i]; b.Band == nil {
			low, high := d.RangeAt(i, speed)
			p[k] = min(max(p[k], low), high)
		}
	}
	return p, d.depth(c, &p)
}

func (d *Domain) speedOf(x []float64) float64 {
	if d.Speed < 0 {
		return 0
	}
	return x[d.Speed]
}

// scale returns the length that distances along the input are shares of. For a constant input, that is its size.
func (b *Bounds) scale() float64 { return cmp.Or(b.Max-b.Min, b.Period, math.Abs(b.Max), 1) }

// hasLevels reports whether the levels of the point's categories were trained together.
func (d *Domain) hasLevels(x []float64) bool {
	return len(d.Categories) == 0 ||
		slices.ContainsFunc(d.Combinations, func(levels []int) bool { return d.otherLevels(x, levels) == 0 })
}

// otherLevels counts the categories in which x differs from a combination.
func (d *Domain) otherLevels(x []float64, levels []int) (count int) {
	for c, i := range d.Categories {
		if x[i] != float64(levels[c]) {
			count++
		}
	}
	return count
}

// moveToLevels gives dst the trained combination of levels that differs least from that of x.
func (d *Domain) moveToLevels(dst, x []float64) {
	if len(d.Combinations) == 0 {
		return
	}
	levels := slices.MinFunc(d.Combinations, func(a, b []int) int { return d.otherLevels(x, a) - d.otherLevels(x, b) })
	for c, i := range d.Categories {
		dst[i] = float64(levels[c])
	}
}
