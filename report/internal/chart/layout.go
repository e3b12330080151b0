package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
)

// A Layout is a map of turbines, north up and true to scale, coloured by a value.
type Layout struct {
	Title    string
	Turbines []Turbine
	// Value describes the colour bar. Maps with the same Include get the same colours.
	Value Axis
	// Limit, unless zero, separates the values drawn as blue discs from those above it, drawn as orange diamonds.
	Limit float64
	// Areas and Exclusions hold the corners of each outline of the site's boundary, in metres.
	Areas, Exclusions [][][2]float64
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
	// Ringed draws a ring around the mark.
	Ringed bool
	// Other is true for a turbine of another farm, which is drawn in grey.
	Other bool
}

// Draw returns the finished chart.
func (l Layout) Draw() Drawing {
	c := newCanvas(l.Title, cmp.Or(l.Width, defaultWidth))
	height := cmp.Or(l.Height, 400)
	var values []float64
	for _, t := range l.Turbines {
		values = append(values, t.Value)
	}
	shades := &scale{}
	shades.low, shades.high = l.Value.extent(values)
	// The colours span at least this share of the values, so that rounding differences do not look large.
	const minSpan = 0.002
	if short := minSpan*math.Abs(shades.high) - (shades.high - shades.low); short > 0 {
		shades.low -= short
	}
	l.Value.setTicks(shades, 5)

	top, bottom := c.top+6, height-axisHeight
	barLeft := c.width - margin - lineHeight - widest(shades.labels) - 18
	x, y := l.frame(c, top, bottom, barLeft-14)
	shades.from, shades.to = bottom, top
	l.colourBar(c, shades, barLeft)

	for i, outline := range slices.Concat(l.Areas, l.Exclusions) {
		var outlineX, outlineY []float64
		for _, corner := range outline {
			outlineX = append(outlineX, x.at(corner[0]))
			outlineY = append(outlineY, y.at(corner[1]))
		}
		colour := Grey
		if i >= len(l.Areas) {
			colour = Orange
		}
		if path := polyline(outlineX, outlineY); path != "" {
			c.stroke(path+"z", colour, 1.5, dashes)
		}
	}
	l.drawMarks(c, x, y, shades)
	return c.finish(height)
}

// frame draws axes on which a metre is as long across as up. They count from the
// south-west of the layout, since a map projection's coordinates are too long to read.
func (l Layout) frame(c *canvas, top, bottom, right float64) (x, y *scale) {
	var xs, ys []float64
	for _, t := range l.Turbines {
		xs = append(xs, t.X)
		ys = append(ys, t.Y)
	}
	for _, corner := range slices.Concat(l.Areas...) {
		xs = append(xs, corner[0])
		ys = append(ys, corner[1])
	}
	if len(xs) == 0 {
		xs, ys = []float64{0}, []float64{0}
	}
	const (
		left        = 58
		border      = 26
		tickSpacing = 60
		minPerPixel = 0.5 // metres, for a single turbine or a tiny layout
	)
	west := slices.Min(xs)
	east := slices.Max(xs)
	south := slices.Min(ys)
	north := slices.Max(ys)
	perPixel := max((east-west)/(right-left-2*border), (north-south)/(bottom-top-2*border), minPerPixel)
	axis := func(least, most, from, to float64) *scale {
		half := perPixel * math.Abs(to-from) / 2
		km := &scale{low: ((most-least)/2 - half) / 1000, high: ((most-least)/2 + half) / 1000}
		Axis{}.setTicks(km, int(math.Abs(to-from)/tickSpacing))
		s := &scale{low: least + 1000*km.low, high: least + 1000*km.high, from: from, to: to, labels: km.labels}
		for _, tick := range km.ticks {
			s.ticks = append(s.ticks, least+1000*tick)
		}
		return s
	}
	x = axis(west, east, left, right)
	y = axis(south, north, bottom, top)
	c.vertical(y, "North [km]", left, right)
	c.horizontal(x, "East [km]", top, bottom)
	return x, y
}

func (l Layout) above(v float64) bool { return l.Limit != 0 && v > l.Limit }

// colour grows darker with the value, on either side of the limit.
func (l Layout) colour(shades *scale, v float64) Colour {
	low, high := shades.low, shades.high
	switch {
	case !numeric.Finite(v):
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

// drawMarks draws the turbines as large as their spacing allows.
func (l Layout) drawMarks(c *canvas, x, y, shades *scale) {
	gap := l.typicalGap() * (x.to - x.from) / (x.high - x.low)
	const (
		radiusPerGap         = 0.36
		minRadius, maxRadius = 2, 9
		diamondScale         = 1.25 // gives a diamond the area of a disc
	)
	radius := math.Round(2*min(max(radiusPerGap*gap, minRadius), maxRadius)) / 2
	var taken []area
	for _, t := range l.Turbines {
		px := x.at(t.X)
		py := y.at(t.Y)
		reach := radius
		shape := disc(px, py, radius)
		if l.above(t.Value) {
			reach *= diamondScale
			shape = fmt.Sprintf("M%.1f %.1fl%.1[3]f %.1[3]f -%.1[3]f %.1[3]f -%.1[3]f -%.1[3]fz", px, py-reach, reach)
		}
		fill := l.colour(shades, t.Value)
		if t.Other {
			fill = Grey
		}
		c.printf(`<path d="%s" fill="%s" stroke="%s" stroke-width=".5"><title>%s</title></path>`,
			shape, fill, Ink, escape(cmp.Or(t.Tip, t.Name)))
		if t.Ringed {
			reach = radius + 5
		}
		taken = append(taken, area{x: px, y: py, halfWidth: reach, halfHeight: reach})
	}
	frame := area{
		x:          (x.from + x.to) / 2,
		y:          (y.from + y.to) / 2,
		halfWidth:  (x.to - x.from) / 2,
		halfHeight: (y.from - y.to) / 2,
	}
	l.drawNames(c, taken, radius, frame)
}

// An area is a rectangle, given by its centre.
type area struct{ x, y, halfWidth, halfHeight float64 }

func (a area) overlaps(b area) bool {
	return math.Abs(a.x-b.x) < a.halfWidth+b.halfWidth && math.Abs(a.y-b.y) < a.halfHeight+b.halfHeight
}

// drawNames labels the ringed turbines. In a small farm it also labels the others where there is room. taken starts
// with the area of each turbine's mark.
func (l Layout) drawNames(c *canvas, taken []area, radius float64, frame area) {
	const maxNamed = 40
	for _, ringed := range []bool{true, false} {
		for i, t := range l.Turbines {
			if t.Ringed != ringed || !ringed && len(l.Turbines) > maxNamed {
				continue
			}
			name := shorten(t.Name, 20*letterWidth)
			place, hidden := placeName(taken[i], textWidth(name)/2, taken, frame)
			style := muted
			if ringed {
				c.stroke(disc(taken[i].x, taken[i].y, radius+4), Ink, 1.8, "")
				style = bold
			} else if hidden > 0 {
				continue
			}
			c.text(place.x, place.y+4, name, centred+style+haloed+` font-size="11"`)
			taken = append(taken, place)
		}
	}
}

// placeName returns the place for a name next to a mark that hides the fewest areas, and their number.
func placeName(mark area, halfWidth float64, taken []area, frame area) (best area, fewest int) {
	const halfHeight = 6
	across := mark.halfWidth + halfWidth + 2
	up := mark.halfHeight + halfHeight + 2
	room := frame.halfWidth - halfWidth
	fewest = math.MaxInt
	for _, offset := range [][2]float64{{0, up}, {0, -up}, {across, 0}, {-across, 0}} {
		x := min(max(mark.x+offset[0], frame.x-room), frame.x+room)
		place := area{x: x, y: mark.y + offset[1], halfWidth: halfWidth, halfHeight: halfHeight}
		if place.overlaps(mark) {
			continue
		}
		hidden := 0
		for _, other := range taken {
			if place.overlaps(other) {
				hidden++
			}
		}
		if hidden < fewest {
			best, fewest = place, hidden
		}
	}
	return best, fewest
}

// typicalGap returns the distance to the nearest neighbour that nine turbines in ten exceed.
func (l Layout) typicalGap() float64 {
	const sampleSize = 200 // keeps the time linear in the number of turbines
	var gaps []float64
	for i := 0; i < len(l.Turbines); i += 1 + len(l.Turbines)/sampleSize {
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
