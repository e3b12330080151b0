package chart

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
)

// A Rose shows shares by the direction that the wind comes from.
type Rose struct {
	Title  string
	Petals []Petal
	// Name, PartName and OutlineName put the petals, their parts and the outline in a legend.
	Name, PartName, OutlineName string
	// Colour is that of the petals, by default Blue.
	Colour Colour
	// Width and Height are in pixels. Zero gives 480 by 300.
	Width, Height float64
}

// A Petal is one sector of a Rose.
type Petal struct {
	// Direction, clockwise from north, and Width are in degrees.
	Direction, Width float64
	// Share is the petal's length as a fraction. Part is drawn within it in
	// another colour, and Outline as a line for comparison.
	Share, Part, Outline float64
}

// Draw returns the finished chart.
func (r Rose) Draw() Drawing {
	c := newCanvas(r.Title, cmp.Or(r.Width, defaultWidth))
	height := cmp.Or(r.Height, 300)
	colour := cmp.Or(r.Colour, Blue)
	c.legend([]key{
		c.blockKey(r.Name, colour, solid), c.blockKey(r.PartName, Orange, ""), c.lineKey(r.OutlineName, Ink, ""),
	})
	values := []float64{0}
	for _, p := range r.Petals {
		values = append(values, p.Share, p.Outline)
	}
	radius := min(c.width, height-c.top)/2 - 20
	s := Axis{Percent: true}.scale(values, 4)
	s.to = radius
	x0, y0 := c.width/2, (c.top+height)/2
	point := func(direction, length float64) (x, y float64) {
		sin, cos := math.Sincos(direction * math.Pi / 180)
		return x0 + length*sin, y0 - length*cos
	}
	// The arc is in two halves, since one arc cannot close a circle.
	arc := func(p Petal, share float64) string {
		length := s.at(share)
		xa, ya := point(p.Direction-p.Width/2, length)
		xb, yb := point(p.Direction, length)
		xc, yc := point(p.Direction+p.Width/2, length)
		return fmt.Sprintf("%.1f %.1fA%.1[3]f %.1[3]f 0 0 1 %.1f %.1fA%.1[3]f %.1[3]f 0 0 1 %.1[6]f %.1f",
			xa, ya, length, xb, yb, xc, yc)
	}

	grid := disc(x0, y0, radius)
	for _, tick := range s.ticks[1:] {
		grid += disc(x0, y0, math.Round(s.at(tick)))
	}
	for i, name := range []string{"N", "", "E", "", "S", "", "W", ""} {
		x, y := point(45*float64(i), radius)
		grid += segment(x0, y0, x, y)
		x, y = point(45*float64(i), radius+11)
		c.text(x, y+4, name, centred)
	}
	c.stroke(grid, gridColour, 1, "")

	var petals, parts, outline strings.Builder
	centre := fmt.Sprintf("M%.1f %.1fL", x0, y0)
	command := "M"
	shortest := Petal{Share: math.Inf(1)}
	for _, p := range r.Petals {
		if !numeric.AllFinite(p.Direction, p.Width, p.Share, p.Part, p.Outline) {
			continue
		}
		petals.WriteString(centre + arc(p, p.Share) + "z")
		if p.Part > 0 {
			parts.WriteString(centre + arc(p, p.Part) + "z")
		}
		outline.WriteString(command + arc(p, p.Outline))
		command = "L"
		// Due east or west, the labels of the rings would run into each other.
		eastOrWest := math.Abs(math.Sin(p.Direction*math.Pi/180)) >= 0.9
		if p.Share < shortest.Share && !eastOrWest {
			shortest = p
		}
	}
	const maxEdged = 72 // narrower petals would vanish behind their white edges
	edges := ""
	if len(r.Petals) > 1 && len(r.Petals) <= maxEdged {
		edges = ` stroke="#fff" stroke-width=".8"`
	}
	c.fill(petals.String(), colour, solid+edges)
	c.fill(parts.String(), Orange, edges)
	if r.OutlineName != "" && outline.Len() > 0 {
		c.stroke(outline.String()+"z", Ink, 1.3, "")
	}
	// The rings are labelled along the shortest petal, where they hide least.
	for i, tick := range s.ticks[1:] {
		x, y := point(shortest.Direction, s.at(tick))
		half := 0.45 * textWidth(s.labels[i+1])
		c.fill(box(x-half, y-6, x+half, y+6), "#fff", solid)
		c.text(x, y+4, s.labels[i+1], centred+` font-size="10"`)
	}
	return c.finish(height)
}
