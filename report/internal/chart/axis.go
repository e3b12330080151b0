package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// An Axis describes one direction of a chart. Its range follows the data.
type Axis struct {
	// Label names the quantity and its unit.
	Label string
	// Include holds further values that the range must cover, such as 0.
	Include []float64
	// Percent shows fractions as percentages.
	Percent bool
	// Log spaces the values by their ratios, and leaves out those that are not positive.
	Log bool
	// Levels, if given, name the values 0, 1, 2 and so on.
	Levels []string
}

// A scale maps the values from low to high onto the pixels from and to.
type scale struct {
	log       bool
	low, high float64
	from, to  float64
	ticks     []float64
	labels    []string
}

func (s *scale) at(v float64) float64 {
	if s.log {
		return s.from + (s.to-s.from)*math.Log(v/s.low)/math.Log(s.high/s.low)
	}
	return s.from + (s.to-s.from)*(v-s.low)/(s.high-s.low)
}

const (
	// padShare of the range is added at each end of an axis.
	padShare = 0.04
	// Values that are all equal get a range of flatShare of their size on each side.
	flatShare = 0.05
)

// extent returns the range of the values that can be drawn, which is never empty.
func (a Axis) extent(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range slices.Concat(values, a.Include) {
		if math.Abs(v) < 1e300 && (v > 0 || !a.Log) {
			low, high = min(low, v), max(high, v)
		}
	}
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case low > high && a.Log:
		return 1, 10
	case low > high || size < 1e-300:
		return 0, 1
	case high-low < 1e-9*size:
		return low - flatShare*size, high + flatShare*size
	}
	return low, high
}

// scale covers the values with about the given number of ticks.
func (a Axis) scale(values []float64, ticks int) *scale {
	s := &scale{log: a.Log}
	if len(a.Levels) > 0 {
		s.low = -0.5
		s.high = float64(len(a.Levels)) - 0.5
		s.labels = a.Levels
		for i := range a.Levels {
			s.ticks = append(s.ticks, float64(i))
		}
		return s
	}
	low, high := a.extent(values)
	if a.Log {
		s.low = low / math.Pow(high/low, padShare)
		s.high = high * math.Pow(high/low, padShare)
		s.ticks = logTicks(s.low, s.high, ticks)
		if len(s.ticks) >= 3 {
			for _, tick := range s.ticks {
				s.labels = append(s.labels, a.format(tick, tick, tick))
			}
			return s
		}
	} else {
		// The padding does not go below zero unless the data do, so that bars stand on the axis.
		pad := padShare * (high - low)
		s.low, s.high = low-pad, high+pad
		if low >= 0 {
			s.low = max(s.low, 0)
		}
	}
	a.setTicks(s, ticks)
	return s
}

// setTicks sets round ticks within a scale's range.
func (a Axis) setTicks(s *scale, ticks int) {
	step := roundStep((s.high - s.low) / float64(max(ticks, 3)))
	s.ticks, s.labels = nil, nil
	for i := math.Ceil(s.low / step); i*step <= s.high; i++ {
		s.ticks = append(s.ticks, i*step)
		s.labels = append(s.labels, a.format(i*step, step, max(-s.low, s.high)))
	}
}

// roundStep returns 1, 2 or 5 times a power of ten, close to a step.
func roundStep(step float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(step)))
	switch {
	case step < 1.3*power:
		return power
	case step < 3*power:
		return 2 * power
	case step < 6.5*power:
		return 5 * power
	}
	return 10 * power
}

func logTicks(low, high float64, most int) (ticks []float64) {
	first := math.Floor(math.Log10(low))
	last := math.Log10(high)
	multiples := []float64{1, 2, 5}
	stride := math.Ceil((last - first) / float64(2*most))
	if 3*math.Log10(high/low) > float64(most+2) {
		multiples = multiples[:1]
	}
	for power := first; power <= last; power += stride {
		for _, multiple := range multiples {
			if v := multiple * math.Pow(10, power); v >= low && v <= high {
				ticks = append(ticks, v)
			}
		}
	}
	return ticks
}

// format writes v with the digits that tell ticks a step apart. It uses an exponent if size is very large or small.
func (a Axis) format(v, step, size float64) string {
	suffix := ""
	if a.Percent {
		v *= 100
		step *= 100
		size *= 100
		suffix = " %"
	}
	last := int(math.Floor(math.Log10(step) + 1e-9))
	text := strconv.FormatFloat(v, 'f', max(-last, 0), 64)
	switch {
	case math.Abs(v) < step/2:
		text = "0"
	case size >= 1e7 || size < 1e-4:
		digits := int(math.Floor(math.Log10(math.Abs(v))+1e-9)) - last
		shortExponent := strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")
		text = shortExponent.Replace(strconv.FormatFloat(v, 'e', max(digits, 0), 64))
	}
	return strings.ReplaceAll(text, "-", "−") + suffix
}

// axisHeight is the room under a frame for its ticks and label.
const axisHeight = 42

// horizontal draws the grid, ticks and label of a scale that runs across, from y = top to bottom.
func (c *canvas) horizontal(s *scale, label string, top, bottom float64) {
	var grid strings.Builder
	room := (s.to - s.from) / float64(max(len(s.ticks), 1))
	usedUpTo := math.Inf(-1)
	for i, tick := range s.ticks {
		x := s.at(tick)
		text := shorten(s.labels[i], max(room, 12*letterWidth))
		grid.WriteString(segment(x, top, x, bottom))
		if half := textWidth(text) / 2; x-half >= usedUpTo && x+half <= c.width {
			c.text(x, bottom+16, text, centred+muted)
			usedUpTo = x + half
		}
	}
	c.stroke(grid.String(), gridColour, 1, "")
	c.stroke(segment(s.from, bottom, s.to, bottom), Grey, 1, "")
	label = shorten(label, c.width-2*margin)
	c.text(min((s.from+s.to)/2, c.width-margin-textWidth(label)/2), bottom+34, label, centred)
}

// vertical draws the grid, ticks and label of a scale that runs up, from x = left to right.
func (c *canvas) vertical(s *scale, label string, left, right float64) {
	var grid strings.Builder
	for i, tick := range s.ticks {
		grid.WriteString(segment(left, s.at(tick), right, s.at(tick)))
		c.text(left-6, s.at(tick)+4, s.labels[i], toRight+muted)
	}
	c.stroke(grid.String(), gridColour, 1, "")
	c.text(-(s.from+s.to)/2, margin+9, shorten(label, s.from-s.to+axisHeight), centred+` transform="rotate(-90)"`)
}

// indent is the room that vertical needs on the left.
func (s *scale) indent(label string) float64 {
	if label == "" {
		return margin + widest(s.labels) + 6
	}
	return margin + lineHeight + widest(s.labels) + 6
}
