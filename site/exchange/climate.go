package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/siting"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// hasData reports whether any sector has a value other than zero.
func (p profile) hasData() bool {
	return slices.ContainsFunc(p.sectors, func(row []float64) bool {
		return slices.ContainsFunc(row, func(v float64) bool { return v != 0 && !math.IsNaN(v) })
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
	c = &plant.Climate{Height: l.get(height), Conditions: map[string]plant.Field{}}
	// A turbine's climate is at its hub, even if the form does not say how high that is.
	c.HeightUnknown = l.isMast && c.Height <= 0
	if err = l.check(); err == nil {
		b.takeOverall(l)
		c.Sectors, err = b.rose(l)
	}
	if err == nil {
		err = b.turbulence(l, c)
	}
	if err != nil {
		return nil, fmt.Errorf("location %s: %w", l.id, err)
	}
	if l.has(meanSpeed) && math.Abs(windstat.MeanSpeed(c.Sectors)/l.get(meanSpeed)-1) > siting.MeanTolerance {
		b.warnAbout(l, "at %s the stated annual mean speed is more than 3 %% from that of the distribution, "+
			"which is the one used")
		b.form.skipFigure(l, meanSpeed, "the distribution is used, although its mean differs", true)
	}
	b.form.skipFigure(l, meanSpeed, "the distribution is used", false)
	b.extremeWind(l, c)
	if l.get(density) > 0 {
		c.Conditions[string(features.AirDensity)] = plant.Constant(l.get(density))
	} else if b.form.temperature != "" {
		b.form.skip(b.form.temperature, "lrm does not derive the missing air density from it", true)
	}
	b.setBySector(l, c, features.Shear, l.shear)
	b.setBySector(l, c, features.InflowAngle, l.inflow)
	b.warnOfEmptyTurbulence(l, c.Sectors)
	b.skipWorstInflow(l, c.Conditions[string(features.InflowAngle)])
	if mast := b.mast(l); mast != nil && mast.check() == nil {
		b.skipMast(mast, c)
	}
	return c, nil
}

// takeOverall gives each table the summary's figure as its value for all directions, unless it has one.
func (b *builder) takeOverall(l *location) {
	for _, part := range []struct {
		figure figure
		table  *profile
		// tolerance is the difference that rounding explains, by our own choice.
		tolerance float64
	}{{scale, &l.scale, 0.2}, {shape, &l.shape, 0.1}, {shear, &l.shear, 0.01}, {inflow, &l.inflow, 0.5}} {
		switch v := l.get(part.figure); {
		case !l.has(part.figure):
		case part.table.all == nil:
			part.table.all = []float64{v}
		case math.Abs(v-part.table.all[0]) > part.tolerance:
			b.form.skipFigure(l, part.figure, "the table is used, although it has another value", true)
		default:
			b.form.skipFigure(l, part.figure, "the table is used", false)
		}
	}
}

func (b *builder) extremeWind(l *location, c *plant.Climate) {
	c.V50 = l.get(v50)
	fromGust := l.get(ve50) / siting.GustFactor
	switch {
	case c.V50 <= 0 && fromGust > 0:
		c.V50 = fromGust
		c.V50Source = plant.Source{Origin: plant.Derived, Note: fmt.Sprintf("Ve50 divided by %g", siting.GustFactor)}
	case fromGust > c.V50*(1+rounding):
		b.form.skipFigure(l, ve50, "only V50 is checked, although the gust is higher than a class allows for it", true)
	default:
		b.form.skipFigure(l, ve50, "V50 is checked", false)
	}
}

// skipWorstInflow lists the largest inflow angle, which matters if the angles that are used stay below it.
func (b *builder) skipWorstInflow(l *location, used plant.Field) {
	const tolerance = 0.5 // degrees, by our own choice
	largest := 0.0
	for _, v := range used.Value {
		largest = max(largest, math.Abs(v))
	}
	if math.Abs(l.get(worstInflow)) > largest+tolerance {
		b.form.skipFigure(l, worstInflow, "the sectors' angles are used, although none is as large", true)
	}
	b.form.skipFigure(l, worstInflow, "the sectors' angles are used", false)
}

// skipMast lists what a turbine's mast has and its own climate lacks.
func (b *builder) skipMast(mast *location, c *plant.Climate) {
	lacks := func(q features.Quantity) bool { return c.Conditions[string(q)].IsZero() }
	for _, part := range []struct {
		name   string
		unused bool
	}{
		{"shear", lacks(features.Shear) && (mast.shear.hasData() || mast.shear.all != nil)},
		{"inflow angle", lacks(features.InflowAngle) && (mast.inflow.hasData() || mast.inflow.all != nil)},
		{"extreme TI", c.ExtremeTI.IsZero() && !mast.extremeTI.field().IsZero()},
		{"wind rose", len(c.Sectors) == 1 && (mast.frequency.hasData() || mast.share.hasData())},
	} {
		if part.unused {
			b.form.skip("the masts' "+part.name, "a turbine that has none does not take its mast's", true)
		}
	}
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
		if scales != nil || overall != nil {
			b.form.skip("WS Weibull", "the frequency table is used", false)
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
	case l.share.hasData() && len(l.scale.sectors) == n && len(l.shape.sectors) == n && l.scale.hasData():
		if shifted {
			return nil, errors.New("its first sector's Weibull scale equals that for all directions, " +
				"so the array seems shifted by one place, and there is no frequency table to use instead: " +
				"correct the array")
		}
		for s, direction := range l.share.directions {
			sector, err := l.weibullSector(s, direction)
			if err != nil {
				return nil, err
			}
			sectors = append(sectors, sector)
		}
	case l.scale.all != nil && l.shape.all != nil:
		if l.share.hasData() || l.scale.hasData() || l.shape.hasData() {
			b.form.skip("the sectors of WS Weibull", "they lack a scale, a shape or a frequency", true)
		}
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
