package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
)

// A Plot shows series of points against two axes.
type Plot struct {
	Title  string
	X, Y   Axis
	Series []Series
	// Width and Height are in pixels. Zero gives 480 by 300.
	Width, Height float64
}

// A Style is a way to draw a series.
type Style int

// The styles.
const (
	Line Style = iota
	Dashed
	// Marked is a line with a dot at each point.
	Marked
	// Dots are not joined, and show Low and High as whiskers.
	Dots
	// Cloud is for thousands of points. It merges close ones into a darker dot, and drops none.
	Cloud
	// Columns and Steps take the edges of bins in X, which is one longer than Y.
	Columns
	Steps
	// Band fills from Low to High, and has no Y.
	Band
)

// A Series is one set of points. A value that is not finite leaves a gap.
type Series struct {
	// Name puts the series in the legend.
	Name  string
	Style Style
	// Colour defaults to Nth of the series' index.
	Colour Colour
	X, Y   []float64
	// Low and High, if given, bound each Y.
	Low, High []float64
}

const (
	dashes = ` stroke-dasharray="6 4"`
	faint  = ` fill-opacity=".2"`
	solid  = ` fill-opacity=".8"`
)

// Draw returns the finished chart.
func (p Plot) Draw() Drawing {
	c := newCanvas(p.Title, cmp.Or(p.Width, defaultWidth))
	height := cmp.Or(p.Height, 300)
	series := slices.Clone(p.Series)
	var keys []key
	var xs, ys []float64
	for i := range series {
		s := &series[i]
		s.Colour = cmp.Or(s.Colour, Nth(i))
		keys = append(keys, s.key(c))
		xs = append(xs, s.X...)
		ys = slices.Concat(ys, s.Y, s.Low, s.High)
		if s.Style == Columns {
			ys = append(ys, 0)
		}
	}
	c.legend(keys)
	const minHeight, tickSpacingUp, tickSpacingAcross = 80, 40, 55
	top := c.top + 6
	bottom := max(height-axisHeight, top+minHeight)
	y := p.Y.scale(ys, int((bottom-top)/tickSpacingUp))
	y.from, y.to = bottom, top
	left := y.indent(p.Y.Label)
	right := c.width - 2*margin
	x := p.X.scale(xs, int((right-left)/tickSpacingAcross))
	x.from, x.to = left, right
	c.vertical(y, p.Y.Label, left, right)
	c.horizontal(x, p.X.Label, top, bottom)
	for _, s := range series {
		s.draw(c, x, y)
	}
	return c.finish(bottom + axisHeight)
}

func (s Series) key(c *canvas) key {
	switch s.Style {
	case Dashed:
		return c.lineKey(s.Name, s.Colour, dashes)
	case Dots, Cloud:
		return key{s.Name, func(x, y float64) { c.fill(disc(x, y, 3), s.Colour, "") }}
	case Columns:
		return c.blockKey(s.Name, s.Colour, solid)
	case Band:
		return c.blockKey(s.Name, s.Colour, faint)
	}
	return c.lineKey(s.Name, s.Colour, "")
}

func (s Series) draw(c *canvas, x, y *scale) {
	xs := x.pixels(s.X)
	ys := y.pixels(s.Y)
	lows := y.pixels(s.Low)
	highs := y.pixels(s.High)
	var marks, whiskers strings.Builder
	switch s.Style {
	case Cloud:
		c.cloud(xs, ys, s.Colour)
	case Columns:
		for i, top := range ys {
			if gap := min(1, (xs[i+1]-xs[i])/8); numeric.AllFinite(xs[i], xs[i+1], top) {
				marks.WriteString(box(xs[i]+gap, y.at(0), xs[i+1]-gap, top))
			}
		}
		c.fill(marks.String(), s.Colour, solid)
	case Steps:
		var cornersX, cornersY []float64
		for i, level := range ys {
			cornersX = append(cornersX, xs[i], xs[i+1])
			cornersY = append(cornersY, level, level)
		}
		c.stroke(polyline(cornersX, cornersY), s.Colour, 1.5, "")
	case Dots:
		for i := range lows {
			if numeric.AllFinite(xs[i], lows[i], highs[i]) {
				whiskers.WriteString(segment(xs[i], lows[i], xs[i], highs[i]))
			}
		}
		c.stroke(whiskers.String(), s.Colour, 1.5, "")
	default:
		c.fill(ribbon(xs, lows, highs), s.Colour, faint)
		attributes := ` stroke-linejoin="round"`
		if s.Style == Dashed {
			attributes = dashes
		}
		c.stroke(polyline(xs, ys), s.Colour, 2, attributes)
	}
	if s.Style == Dots || s.Style == Marked {
		for i := range ys {
			if numeric.AllFinite(xs[i], ys[i]) {
				marks.WriteString(disc(xs[i], ys[i], 3))
			}
		}
		c.fill(marks.String(), s.Colour, "")
	}
}

// pixels returns the pixels of values, and NaN for those that are off the scale.
func (s *scale) pixels(values []float64) []float64 {
	pixels := make([]float64, len(values))
	for i, v := range values {
		pixels[i] = s.at(v)
		if !(v >= s.low && v <= s.high) {
			pixels[i] = math.NaN()
		}
	}
	return pixels
}

func polyline(xs, ys []float64) string {
	var path strings.Builder
	command := "M"
	for i := range ys {
		if !numeric.AllFinite(xs[i], ys[i]) {
			command = "M"
			continue
		}
		fmt.Fprintf(&path, "%s%.1f %.1f", command, xs[i], ys[i])
		command = " "
	}
	return path.String()
}

// ribbon outlines the area between two lines, in a piece for each run of finite points.
func ribbon(xs, lows, highs []float64) (path string) {
	for from := 0; from < len(lows); from++ {
		to := from
		for to < len(lows) && numeric.AllFinite(xs[to], lows[to], highs[to]) {
			to++
		}
		if to > from {
			path += polyline(outAndBack(xs[from:to], xs[from:to]), outAndBack(lows[from:to], highs[from:to])) + "z"
		}
		from = to
	}
	return path
}

func outAndBack(there, back []float64) []float64 {
	all := slices.Concat(there, back)
	slices.Reverse(all[len(there):])
	return all
}

// cloud draws a dot in each small cell that holds points, darker where it holds many.
// So the size of the SVG is bounded, however many points there are.
func (c *canvas) cloud(xs, ys []float64, colour Colour) {
	const manyPoints = 1000 // above it, cells are 3 pixels wide
	size := 1.0
	if len(ys) > manyPoints {
		size = 3
	}
	counts := map[[2]int]int{}
	most := 1
	for i := range ys {
		if numeric.AllFinite(xs[i], ys[i]) {
			cell := [2]int{int(size * math.Round(xs[i]/size)), int(size * math.Round(ys[i]/size))}
			counts[cell]++
			most = max(most, counts[cell])
		}
	}
	opacities := [...]string{".4", ".6", ".8", "1"}
	var shades [len(opacities)][][2]int
	for cell, count := range counts {
		shade := int(float64(len(shades)) * math.Log(float64(count)) / math.Log(float64(max(most, 8)+1)))
		shades[shade] = append(shades[shade], cell)
	}
	for shade, cells := range shades {
		slices.SortFunc(cells, func(a, b [2]int) int { return cmp.Or(a[1]-b[1], a[0]-b[0]) })
		var path strings.Builder
		var last [2]int
		for _, cell := range cells {
			fmt.Fprintf(&path, "m%d %dh0", cell[0]-last[0], cell[1]-last[1])
			last = cell
		}
		c.stroke(path.String(), colour, 3.5, ` stroke-linecap="round" stroke-opacity="`+opacities[shade]+`"`)
	}
}
