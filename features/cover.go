package features

import (
	"math"
	"slices"
)

// maxCoverInputs is the most inputs that a Cover has.
const maxCoverInputs = 4

// A Cover is the part of the ranges of a few inputs that lies near training rows. A domain has one wherever its rows
// leave a gap: a hole in one input, or values of several that never occur together.
type Cover struct {
	Inputs []int `json:"inputs"`
	// Boxes holds, box after box, a low and a high limit for each of the inputs. A point in any box is covered.
	Boxes []float64 `json:"boxes"`
	// Rows holds the inputs' values in the training rows that border the gaps, one row after another.
	// With one input, those are the two ends of each hole.
	Rows []float64 `json:"rows"`
}

// A coverPoint holds the position of each input of a cover.
type coverPoint [maxCoverInputs]float64

func (c *Cover) holds(p *coverPoint) bool {
	n := len(c.Inputs)
	for boxes := c.Boxes; len(boxes) > 0; boxes = boxes[2*n:] {
		k := 0
		for k < n && p[k] >= boxes[2*k] && p[k] <= boxes[2*k+1] {
			k++
		}
		if k == n {
			return true
		}
	}
	return false
}

// depth returns the distance from a point to the nearest box of a cover.
func (d *Domain) depth(c *Cover, p *coverPoint) float64 {
	if c.holds(p) {
		return 0
	}
	least := math.Inf(1)
	for box := range slices.Chunk(c.Boxes, 2*len(c.Inputs)) {
		var squares float64
		for k, i := range c.Inputs {
			apart := d.apart(i, p[k], box[2*k], box[2*k+1])
			squares += apart * apart
		}
		least = min(least, squares)
	}
	return math.Sqrt(least)
}

// nearestRow returns where in rows, which hold the given inputs, the nearest to a point starts, and its distance.
func (d *Domain) nearestRow(inputs []int, rows []float64, p *coverPoint) (start int, distance float64) {
	least := math.Inf(1)
	for at := 0; at < len(rows); at += len(inputs) {
		var squares float64
		for k, i := range inputs {
			apart := d.apart(i, p[k], rows[at+k], rows[at+k])
			squares += apart * apart
		}
		if squares < least {
			start, least = at, squares
		}
	}
	return start, math.Sqrt(least)
}

// levelDistance is the distance between two levels of a category. It is our own choice: as far as half a range.
const levelDistance = 0.5

// apart returns how far a position of input i lies from those between low and high, as a share of its range.
func (d *Domain) apart(i int, position, low, high float64) float64 {
	if position >= low && position <= high {
		return 0
	}
	b := &d.Bounds[i]
	beyond := max(low-position, position-high)
	switch {
	case slices.Contains(d.Categories, i):
		return levelDistance
	case b.Band != nil:
		return beyond
	case b.FullCircle():
		beyond = max(0, min(beyond, b.Period-(high-low)-beyond))
	}
	return beyond / b.scale()
}

func (c *Cover) valid(inputs int) bool {
	n := len(c.Inputs)
	return n > 0 && n <= maxCoverInputs && slices.Min(c.Inputs) >= 0 && slices.Max(c.Inputs) < inputs &&
		len(c.Boxes) > 0 && len(c.Boxes)%(2*n) == 0 && len(c.Rows) > 0 && len(c.Rows)%n == 0
}
