package mast

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

const (
	// assumedShear is the IEC exponent onshore. It serves if a height is asked for and the shear is unknown.
	assumedShear = 0.2
	// maxHeightRatio is how far up the wind is scaled before it counts as extrapolated, as a multiple of the measured
	// height. It is our own choice.
	maxHeightRatio = 1.5
	// harmlessRatio is a ratio of heights over which an exponent that is wrong by 0.1 changes the speed by 1 %.
	harmlessRatio = 1.1
)

// A scaling takes the speeds of a level to the climate's height. Both heights are 0 if the level's is unknown.
type scaling struct {
	from, to float64
	// exponents has one for each sector, and then one for all directions.
	exponents []float64
	// top is the highest level that has data, and note says where the speeds come from.
	top  float64
	note string
}

// chooseScaling decides how far the base level's speeds are scaled and with which shear, and says so.
func (r *reader) chooseScaling(levels []level, base level, measured shear, rose rose) scaling {
	uniform := func(exponent float64) []float64 { return slices.Repeat([]float64{exponent}, rose.sectors+1) }
	s := scaling{from: base.height, to: base.height, exponents: uniform(0), top: base.height, note: "from " + base.name}
	hub := r.hubHeight()
	var with string
	switch given := r.opts.ShearExponent; {
	case base.height == 0:
		r.log.Caveat("the name %s gives no height, so its speeds are not scaled to the hub: "+
			"give measurement_height under wind in a site.yaml", base.name)
		r.checkPreambleHeight()
		return s
	case hub == 0 || hub == base.height:
		r.log.Assume("Speeds are from %s, at %g m.", base.name, base.height)
		return s
	case given != nil:
		s.exponents = uniform(*given)
		with = fmt.Sprintf("the given shear exponent, %g", *given)
	case measured.exponents != nil:
		s.exponents = measured.exponents
		with = fmt.Sprintf("each sector's measured shear exponent, from %.3f to %.3f",
			slices.Min(s.exponents), slices.Max(s.exponents))
	case r.opts.Height == 0:
		r.log.Assume("Speeds are from %s, at %g m. The series has no second height to measure shear from.",
			base.name, base.height)
		return s
	default:
		s.exponents = uniform(assumedShear)
		with = fmt.Sprintf("an assumed shear exponent, %g", assumedShear)
		r.reportAssumedShear(base, hub)
	}
	s.to = hub
	s.note += fmt.Sprintf(", scaled from %g m to %g m", s.from, s.to)
	r.log.Assume("Speeds are %s with %s; their standard deviation is kept.", s.note, with)
	for _, l := range levels {
		if 2*l.valid >= base.valid {
			s.top = max(s.top, l.height)
		}
	}
	if s.to > maxHeightRatio*s.from {
		r.log.Caveat("the wind is scaled from %g m up to %g m: from less than two thirds of the height, "+
			"both its speed and its turbulence are uncertain", s.from, s.to)
	}
	return s
}

func (r *reader) reportAssumedShear(base level, height float64) {
	const remedy = "give shear_exponent under wind in a site.yaml"
	finding := fmt.Sprintf("the series has no second height to measure shear from, so %s is scaled from %g m to %g m "+
		"with an assumed exponent of %g", base.name, base.height, height, assumedShear)
	r.log.Caveat("%s: %s", finding, remedy)
	if logDistance(base.height, height) > math.Log(harmlessRatio) {
		r.doubts = append(r.doubts, plant.Doubt{Finding: finding, Remedy: remedy})
	}
}

// sensorHeight matches a line that gives the height of the speed sensor, and not that of the ground, mast or hub.
var sensorHeight = regexp.MustCompile(
	`(?i)^\W*((sensor|anemometer|measurement|measuring|instrument|wind speed|speed)[ _])?height\b`)

// heightAbove returns the anemometer's height if the lines above the header state just one, with its unit, or else 0.
func (r *reader) heightAbove() (height float64) {
	var stated string
	for _, line := range r.PreambleLines() {
		if !sensorHeight.MatchString(line) {
			continue
		}
		// Without the word "height", a number counts only with its unit.
		own := header.Parse(sensorHeight.ReplaceAllString(line, "")).Height
		if own == 0 || own > maxHeight || height != 0 && own != height {
			return 0
		}
		height, stated = own, line
	}
	if height > 0 {
		r.log.Assume("The height of the speeds, %.4g m, is from the line %q above the header.", height, stated)
	}
	return math.Round(100*height) / 100
}

// checkPreambleHeight doubts a series of unknown height whose height may stand above the header. It could be lower
// than any that would be assumed.
func (r *reader) checkPreambleHeight() {
	for _, line := range r.PreambleLines() {
		if parts := header.Words(line); slices.Contains(parts, "height") && slices.ContainsFunc(parts, isNumber) {
			r.doubt(fmt.Sprintf("the line %q above the header is not read", line),
				"give the anemometer's height in metres as measurement_height under wind in a site.yaml")
			return
		}
	}
}

// describe gives a climate its height, and marks what reaches far above the measurements.
func (s scaling) describe(c *plant.Climate) {
	c.Height, c.HeightUnknown = s.to, s.to == 0
	c.SpeedSource.Note = s.note
	if s.to > maxHeightRatio*s.top {
		c.SpeedSource.Origin = plant.Extrapolated
	}
	for _, key := range []string{string(features.TI), plant.TIStd} {
		if field, ok := c.Conditions[key]; ok && s.to > maxHeightRatio*s.from {
			field.Source.Origin = plant.Extrapolated
			field.Source.Note = fmt.Sprintf("the deviation is that at %g m", s.from)
			c.Conditions[key] = field
		}
	}
}

// scale returns a level's records that have a speed, at the climate's height. Their standard deviation is kept.
func (r *reader) scale(base level, rose rose, s scaling) usedRecords {
	used := usedRecords{series: &plant.Series{Step: r.step}}
	gains := make([]float64, len(s.exponents))
	for sector, exponent := range s.exponents {
		gains[sector] = 1
		if s.to != s.from {
			gains[sector] = math.Pow(s.to/s.from, exponent)
		}
	}
	for i, speed := range base.speed {
		if math.IsNaN(speed) {
			continue
		}
		if speed > 0 { // 0 times a gain that overflowed is NaN
			speed = min(speed*gains[rose.sector(i)], windstat.MaxSpeed)
		}
		used.rows = append(used.rows, i)
		used.series.Time = append(used.series.Time, r.times[i])
		used.series.Speed = append(used.series.Speed, speed)
	}
	used.series.Sigma = used.pick(base.sigma)
	used.series.Direction = used.pick(rose.directions)
	used.weights = windstat.Weights(used.series)
	return used
}
