package chart

import (
	"fmt"
	"math"
)

// A Colour is written as in CSS.
type Colour string

// The colours of Okabe and Ito, which are distinct in the common kinds of colour blindness,
// and some greys.
const (
	Blue   Colour = "#0072b2"
	Orange Colour = "#e69f00"
	Green  Colour = "#009e73"
	Red    Colour = "#d55e00"
	Purple Colour = "#cc79a7"
	Sky    Colour = "#56b4e9"
	Ink    Colour = "#1f2328"
	Grey   Colour = "#8c959f"

	gridColour Colour = "#e4e8ec"
)

// Nth returns the colour of the nth of several series.
func Nth(n int) Colour {
	palette := [...]Colour{Blue, Orange, Green, Purple, Sky, Red}
	return palette[n%len(palette)]
}

// A ramp runs from light to dark through evenly spaced colours.
type ramp [3][3]float64

var (
	cool = ramp{{222, 238, 248}, {86, 165, 216}, {8, 58, 112}}
	warm = ramp{{253, 200, 110}, {226, 106, 16}, {128, 28, 4}}
)

func (r ramp) at(share float64) Colour {
	share = 2 * min(max(share, 0), 1)
	from := min(int(share), 1)
	mix := func(c int) int { return int(math.Round(r[from][c] + (share-float64(from))*(r[from+1][c]-r[from][c]))) }
	return Colour(fmt.Sprintf("#%02x%02x%02x", mix(0), mix(1), mix(2)))
}
