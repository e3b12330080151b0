package chart

import (
	"cmp"

	"github.com/load-response/lrm/internal/numeric"
)

// Bars is a chart of named values, as horizontal bars from zero.
type Bars struct {
	Title string
	Axis  Axis
	Rows  []Bar
	// Limit, unless zero, is marked by a dashed line.
	Limit float64
	// Name and PartName put the bars and their parts in a legend.
	Name, PartName string
	// Width is in pixels. Zero gives 480.
	Width float64
}

// A Bar is one row of Bars.
type Bar struct {
	Label string
	Value float64
	// Part is drawn as a darker bar within.
	Part float64
	// Low and High, unless equal, are the ends of a whisker.
	Low, High float64
	// Text is written at the end of the row.
	Text string
	// Alert draws the bar in red and its text in bold.
	Alert bool
}

// Draw returns the finished chart.
func (b Bars) Draw() Drawing {
	const (
		rowHeight     = 20
		maxLabelShare = 0.38 // of the width
		tickSpacing   = 65
	)
	c := newCanvas(b.Title, cmp.Or(b.Width, defaultWidth))
	colour := Blue
	if b.PartName != "" {
		colour = Sky
	}
	c.legend([]key{c.blockKey(b.PartName, Blue, ""), c.blockKey(b.Name, colour, "")})
	values := []float64{0, b.Limit}
	var labels, texts []string
	for _, row := range b.Rows {
		values = append(values, row.Value, row.Part, row.Low, row.High)
		labels = append(labels, shorten(row.Label, maxLabelShare*c.width))
		texts = append(texts, row.Text)
	}
	left := margin + widest(labels) + 8
	right := c.width - margin - widest(texts) - 10
	x := b.Axis.scale(values, int((right-left)/tickSpacing))
	x.from, x.to = left, right
	top := c.top + 2
	bottom := top + rowHeight*float64(len(b.Rows)) + 2
	c.horizontal(x, b.Axis.Label, top, bottom)
	for i, row := range b.Rows {
		y := top + rowHeight*(float64(i)+0.5)
		fill := colour
		weight := ""
		if row.Alert {
			fill, weight = Red, bold
		}
		c.text(left-8, y+4, labels[i], toRight)
		c.text(c.width-margin, y+4, row.Text, toRight+weight)
		ends := x.pixels([]float64{row.Value, row.Part, row.Low, row.High})
		if numeric.Finite(ends[0]) {
			c.fill(box(x.at(0), y-7, ends[0], y+7), fill, solid)
		}
		if row.Part != 0 && numeric.Finite(ends[1]) {
			c.fill(box(x.at(0), y-4, ends[1], y+4), Blue, "")
		}
		if low, high := ends[2], ends[3]; row.Low != row.High && numeric.AllFinite(low, high) {
			c.stroke(segment(low, y, high, y)+segment(low, y-3, low, y+3)+segment(high, y-3, high, y+3), Ink, 1, "")
		}
	}
	c.stroke(segment(x.at(0), top, x.at(0), bottom), Grey, 1, "")
	if b.Limit != 0 {
		c.stroke(segment(x.at(b.Limit), top, x.at(b.Limit), bottom), Ink, 1.5, dashes)
	}
	return c.finish(bottom + axisHeight)
}
