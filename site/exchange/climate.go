package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// hasData reports whether any sector has a value other than zero.
func (p profile) hasData() bool {
	return slices.ContainsFunc(p.sectors, func(row []float64) bool {
		return slices.ContainsFunc(row, func(v float64) bool { return v != 0 })
	})
}

// check reports a table whose rows do not all have one value for each speed.
func (p profile) check(what string) error {
	bins := max(len(p.speeds), 1)
	if len(p.sectors) > windstat.MaxSectors || bins > windstat.MaxBins {
		return fmt.Errorf("%s: %w", what, windstat.ErrTableTooLarge)
	}
	if len(p.sectors) != len(p.directions) {
		return fmt.Errorf("%s has %d sectors, and the form has %d", what, len(p.sectors), len(p.directions))
	}
	rows := p.sectors
	if p.all != nil {
		rows = append(slices.Clone(rows), p.all)
	}
	for _, row := range rows {
		if len(row) != bins {
			return fmt.Errorf("%s has rows of %d and of %d values", what, bins, len(row))
		}
	}
	if wind.CheckSpeeds(p.speeds) != nil {
		return fmt.Errorf("the speeds of %s do not rise", what)
	}
	return nil
}

func (l *location) check() error {
	return cmp.Or(
		l.frequency.check("the frequency table"),
		l.ti.check("the mean TI"),
		l.tiStd.check("the SD of TI"),
		l.scale.check("the Weibull scale"),
		l.shape.check("the Weibull shape"),
		l.share.check("the Weibull frequency"),
		l.shear.check("the shear"),
		l.inflow.check("the inflow angle"),
	)
}

func (b *builder) climate(l *location) (c *plant.Climate, err error) {
	c = &plant.Climate{Height: orZero(l.height), V50: orZero(l.v50), Conditions: map[string]plant.Field{}}
	if err = l.check(); err == nil {
		c.Sectors, err = b.rose(l)
	}
	if err == nil {
		err = b.turbulence(l, c)
	}
	if err != nil {
		return nil, fmt.Errorf("location %s: %w", l.id, err)
	}
	const meanTolerance = 0.03
	if mean := windstat.MeanSpeed(c.Sectors); math.Abs(mean/l.meanSpeed-1) > meanTolerance {
		b.warnAbout(l, "at %s the stated annual mean speed is more than 3 %% from that of the distribution, "+
			"which is the one used")
	}
	if l.density > 0 {
		c.Conditions[string(features.AirDensity)] = plant.Constant(l.density)
	}
	for q, p := range map[features.Quantity]profile{features.Shear: l.shear, features.InflowAngle: l.inflow} {
		if p.hasData() {
			c.Conditions[string(q)] = plant.Field{Direction: p.directions, Value: slices.Concat(p.sectors...)}
		} else if p.all != nil {
			c.Conditions[string(q)] = plant.Constant(p.all[0])
		}
	}
	return c, nil
}

// rose takes the frequency table, or else the Weibull distributions.
func (b *builder) rose(l *location) (sectors []plant.Sector, err error) {
	// The standard's own JSON example starts its sectors with the value for all directions, and loses the last.
	scales, overall := l.scale.sectors, l.scale.all
	shifted := len(scales) > 1 && overall != nil && scales[0][0] == overall[0] && scales[1][0] != overall[0]
	switch n := len(l.share.sectors); {
	case l.frequency.hasData():
		if shifted {
			b.warnAbout(l, "at %s the array of sector Weibull scales is shifted by one place, "+
				"because it starts with the value for all directions: the frequency table is used instead")
		}
		edges, err := windstat.Edges(l.frequency.speeds)
		if err != nil {
			return nil, err
		}
		for s, direction := range l.frequency.directions {
			sector, err := windstat.Histogram(direction, edges, l.frequency.sectors[s])
			if err != nil {
				return nil, err
			}
			sectors = append(sectors, sector)
		}
	case l.share.hasData() && len(l.scale.sectors) == n && len(l.shape.sectors) == n:
		if shifted {
			return nil, errors.New("its first sector's Weibull scale equals that for all directions, " +
				"so the array seems shifted by one place, and there is no frequency table to use instead: " +
				"correct the array")
		}
		for s, direction := range l.share.directions {
			sectors = append(sectors, plant.Sector{
				Direction: direction,
				Frequency: l.share.sectors[s][0],
				A:         l.scale.sectors[s][0],
				K:         l.shape.sectors[s][0],
			})
		}
	case l.scale.all != nil && l.shape.all != nil:
		b.warnAbout(l, "%s: the form has no wind rose, so its Weibull distribution is used for all directions")
		return []plant.Sector{{Frequency: 1, A: l.scale.all[0], K: l.shape.all[0]}}, nil
	default:
		return nil, errors.New("it has neither a frequency table nor a Weibull distribution")
	}
	total := 0.0
	for _, sector := range sectors {
		total += sector.Frequency
	}
	if !windstat.IsWhole(total) {
		return nil, fmt.Errorf("its frequencies sum to %.4g, which is neither 100 %% nor 1: look for a missing sector",
			total)
	}
	for s := range sectors {
		sectors[s].Frequency /= total
	}
	return sectors, nil
}

func (b *builder) turbulence(l *location, c *plant.Climate) error {
	from := l
	if mast := b.form.byID[l.source]; mast != nil && l.ti.field().IsZero() {
		if err := mast.check(); err != nil {
			return err
		}
		from = mast
	}
	mean, deviation := from.ti.field(), from.tiStd.field()
	if mean.IsZero() {
		b.warnAbout(l, "%s: the form has no table of turbulence over speed, so the site must give it")
		return nil
	}
	if from != l {
		b.warnAbout(l, "%s: the form has no turbulence of the turbine's own, so that of its mast is used")
	}
	if slices.ContainsFunc(from.ti.sectors, func(row []float64) bool { return slices.Contains(row, 0) }) {
		b.log.Assume("A turbulence of 0 in the form marks an empty bin, " +
			"which takes the value for all directions, or that of the last speeds with data.")
	}
	correction := 1.0
	switch {
	case b.opts.ApplyCCT && l.cct > 0:
		correction = l.cct
		b.log.Assume("The turbulence is multiplied by the form's structure correction CcT.")
	case l.cct > 1:
		b.warnAbout(l, "at %s the form's turbulence structure correction CcT is above 1, and is not applied: "+
			"in a site.yaml, apply_cct: true under wind multiplies the turbulence by it")
	}
	// Percent and fractions differ a hundredfold, so the median shows which they are.
	for _, part := range []struct {
		key   string
		field plant.Field
		// leastPercent is the lowest median that is believable in percent.
		leastPercent float64
	}{{string(features.TI), mean, 1}, {plant.TIStd, deviation, 0.3}} {
		if part.field.IsZero() {
			continue
		}
		divisor := 100.0
		if numeric.Median(part.field.Value) < part.leastPercent {
			divisor = 1
			if !b.form.workbook {
				b.warnAbout(l, "at %s the turbulence tables hold fractions in place of percent, "+
					"and are read as fractions")
			}
		}
		for i := range part.field.Value {
			part.field.Value[i] *= correction / divisor
		}
		c.Conditions[part.key] = part.field
	}
	return nil
}

// field fills a table of turbulence, in which an empty bin holds zero.
func (p profile) field() plant.Field {
	return windstat.Filled(p.directions, p.speeds, p.all, p.sectors)
}
