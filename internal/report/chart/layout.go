package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Layout is a map of turbines, north up and true to scale, coloured by a value.
type Layout struct {
	Title    string
	Turbines []Turbine
	// Value describes the colour bar. Give maps the same Include, and their colours agree.
	Value Axis
	// Limit, unless zero, parts blue discs from the orange diamonds of values above it.
	Limit float64
	// Boundary, if given, holds the corners of the site's outline, in metres.
	Boundary [][2]float64
	// Width and Height are in pixels. Zero gives 480 by 400.
	Width, Height float64
}

// A Turbine is one mark of a Layout.
type Turbine struct {
	Name string
	// X and Y are in metres to the east and north.
	X, Y float64
	// Value is NaN for a turbine that has none.
	Value float64
	// Tip shows when the pointer rests on the mark.
	Tip string
	// Ringed singles the turbine out.
	Ringed bool
}

// Draw returns the finished chart.
func (l Layout) Draw() Drawing {
	c, height := newCanvas(l.Title, cmp.Or(l.Width, defaultWidth)), cmp.Or(l.Height, 400)
	var values []float64
	for _, t := range l.Turbines {
		values = append(values, t.Value)
	}
	shades := &scale{}
	shades.low, shades.high = l.Value.extent(values)
	// A difference of rounding must not fill the whole range of colours.
	if short := 0.002*math.Abs(shades.high) - (shades.high - shades.low); short > 0 {
		shades.low -= short
	}
	l.Value.mark(shades, 5)

	top, bottom := c.top+6, height-axisHeight
	barLeft := c.width - margin - lineHeight - widest(shades.labels) - 18
	x, y := l.frame(c, top, bottom, barLeft-14)
	shades.from, shades.to = bottom, top
	l.colourBar(c, shades, barLeft)

	var outlineX, outlineY []float64
	for _, corner := range l.Boundary {
		outlineX, outlineY = append(outlineX, x.at(corner[0])), append(outlineY, y.at(corner[1]))
	}
	if path := polyline(outlineX, outlineY); path != "" {
		c.stroke(path+"z", Grey, 1.5, dashes)
	}
	l.marks(c, x, y, shades)
	return c.finish(height)
}

// frame draws axes on which a metre is as long across as up. They count from the
// south-west of the layout, since a map projection's coordinates are too long to read.
func (l Layout) frame(c *canvas, top, bottom, right float64) (x, y *scale) {
	var xs, ys []float64
	for _, t := range l.Turbines {
		xs, ys = append(xs, t.X), append(ys, t.Y)
	}
	for _, corner := range l.Boundary {
		xs, ys = append(xs, corner[0]), append(ys, corner[1])
	}
	if len(xs) == 0 {
		xs, ys = []float64{0}, []float64{0}
	}
	const left, border = 58, 26
	west, east, south, north := slices.Min(xs), slices.Max(xs), slices.Min(ys), slices.Max(ys)
	perPixel := max((east-west)/(right-left-2*border), (north-south)/(bottom-top-2*border), 0.5)
	lay := func(least, most, from, to float64) *scale {
		half := perPixel * math.Abs(to-from) / 2
		km := &scale{low: ((most-least)/2 - half) / 1000, high: ((most-least)/2 + half) / 1000}
		Axis{}.mark(km, int(math.Abs(to-from)/60))
		s := &scale{low: least + 1000*km.low, high: least + 1000*km.high, from: from, to: to, labels: km.labels}
		for _, tick := range km.ticks {
			s.ticks = append(s.ticks, least+1000*tick)
		}
		return s
	}
	x, y = lay(west, east, left, right), lay(south, north, bottom, top)
	c.vertical(y, "North [km]", left, right)
	c.horizontal(x, "East [km]", top, bottom)
	return x, y
}

func (l Layout) above(v float64) bool { return l.Limit != 0 && v > l.Limit }

// colour grows darker with the value, on either side of the limit.
func (l Layout) colour(shades *scale, v float64) Colour {
	low, high := shades.low, shades.high
	switch {
	case !finite(v):
		return "#fff"
	case l.above(v):
		low = max(low, l.Limit)
		return warm.at((v - low) / cmp.Or(high-low, 1))
	case l.above(high):
		high = l.Limit
	}
	return cool.at((v - low) / cmp.Or(high-low, 1))
}

func (l Layout) colourBar(c *canvas, s *scale, left float64) {
	const steps, width = 48, 12
	edge := func(i float64) float64 { return s.low + (s.high-s.low)*i/steps }
	for i := range steps {
		from, to := edge(float64(i)), edge(float64(i+1))
		c.fill(box(left, s.at(from), left+width, s.at(to)), l.colour(s, (from+to)/2), ` shape-rendering="crispEdges"`)
	}
	for i, tick := range s.ticks {
		c.text(left+width+5, s.at(tick)+4, s.labels[i], muted)
	}
	if l.above(s.high) && !l.above(s.low) {
		c.stroke(segment(left-3, s.at(l.Limit), left+width+3, s.at(l.Limit)), Ink, 2, "")
	}
	c.text(-(s.from+s.to)/2, c.width-margin-2, shorten(l.Value.Label, s.from-s.to), centred+` transform="rotate(-90)"`)
}

// marks draws the turbines as large as their spacing allows, and names them all where there is room.
func (l Layout) marks(c *canvas, x, y, shades *scale) {
	gap, names := l.typicalGap()*(x.to-x.from)/(x.high-x.low), make([]string, len(l.Turbines))
	radius := math.Round(2*min(max(0.36*gap, 2), 9)) / 2
	for i, t := range l.Turbines {
		px, py := x.at(t.X), y.at(t.Y)
		shape := disc(px, py, radius)
		if l.above(t.Value) {
			shape = fmt.Sprintf("M%.1f %.1fl%.1[3]f %.1[3]f -%.1[3]f %.1[3]f -%.1[3]f -%.1[3]fz", px, py-1.25*radius, 1.25*radius)
		}
		c.printf(`<path d="%s" fill="%s" stroke="%s" stroke-width=".5"><title>%s</title></path>`, shape, l.colour(shades, t.Value), Ink, escape(cmp.Or(t.Tip, t.Name)))
		names[i] = shorten(t.Name, 20*letterWidth)
	}
	roomy := gap >= 2*radius+14 && gap >= 0.9*widest(names)
	for i, t := range l.Turbines {
		px, py := x.at(t.X), y.at(t.Y)
		half := textWidth(names[i]) / 2
		middle := min(max(px, x.from+half), x.to-half)
		if t.Ringed {
			c.stroke(disc(px, py, radius+4), Ink, 1.8, "")
			if py += radius + 16; !roomy {
				middle, py = l.clearest(x, y, t, half+radius+8, radius+12)
			}
			c.text(middle, py, names[i], centred+bold+haloed+` font-size="11"`)
		} else if roomy {
			c.text(middle, py+radius+13, names[i], centred+muted+haloed+` font-size="11"`)
		}
	}
}

// clearest returns the place for a turbine's name, so far across or up from it, that hides the fewest others.
func (l Layout) clearest(x, y *scale, t Turbine, across, up float64) (px, py float64) {
	fewest := math.MaxInt
	for _, offset := range [][2]float64{{0, up}, {0, -up}, {across, 0}, {-across, 0}} {
		cx, cy, hidden := min(max(x.at(t.X)+offset[0], x.from+across-up), x.to-across+up), y.at(t.Y)+offset[1], 0
		for _, other := range l.Turbines {
			if math.Abs(x.at(other.X)-cx) < across-4 && math.Abs(y.at(other.Y)-cy) < up-4 {
				hidden++
			}
		}
		if hidden < fewest {
			px, py, fewest = cx, cy+4, hidden
		}
	}
	return px, py
}

// typicalGap returns a distance that most turbines keep to their nearest neighbour, from a sample of them.
func (l Layout) typicalGap() float64 {
	var gaps []float64
	for i := 0; i < len(l.Turbines); i += 1 + len(l.Turbines)/200 {
		gap := math.Inf(1)
		for j, other := range l.Turbines {
			if j != i {
				gap = min(gap, math.Hypot(other.X-l.Turbines[i].X, other.Y-l.Turbines[i].Y))
			}
		}
		gaps = append(gaps, gap)
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/10]
}
