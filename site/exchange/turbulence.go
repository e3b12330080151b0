package exchange

import (
	"cmp"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/siting"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// Percent and fractions differ a hundredfold, so their size shows which they are.
// These are the lowest values that are believable in percent.
const (
	leastPercentTI        = 1
	leastPercentDeviation = 0.3
	leastPercentExtreme   = 3
)

// mast returns the location that a turbine's data come from, or nil.
func (b *builder) mast(l *location) *location { return b.form.byID[table.Clean(l.source)] }

func (b *builder) turbulence(l *location, c *plant.Climate) error {
	from := l
	if mast := b.mast(l); mast != nil && l.ti.field().IsZero() {
		if err := mast.check(); err != nil {
			return err
		}
		if !mast.ti.field().IsZero() {
			from = mast
			b.warnAbout(l, "%s: the form has no table of the turbine's own turbulence, so that of its mast is used")
		}
	}
	mean := b.fractions(l, from.ti, leastPercentTI)
	deviation := b.fractions(l, from.tiStd, leastPercentDeviation)
	if from != l && !l.tiStd.field().IsZero() {
		b.form.skip("SD TI", "a turbine that takes its mast's mean turbulence also takes its deviation", true)
	}
	hasEmptyBin := func(row []float64) bool { return slices.Contains(row, 0) }
	if slices.ContainsFunc(slices.Concat(from.ti.sectors, from.tiStd.sectors), hasEmptyBin) {
		b.log.Assume("A turbulence of 0 in the form marks an empty bin, " +
			"which takes the value for all directions, or that of the last speeds with data.")
	}
	b.complete(l, from, &mean, ti15, siting.MeanTI)
	b.complete(l, from, &deviation, tiStd15, siting.TIDeviation)
	switch {
	case mean.IsZero():
		b.warnAbout(l, "%s: the form has no turbulence, so the site must give it")
		if !deviation.IsZero() {
			b.form.skip("the deviation of TI", "the form has no mean TI to go with it", true)
		}
	case deviation.IsZero():
		c.Conditions[string(features.TI)] = mean
	default:
		c.Conditions[string(features.TI)], c.Conditions[plant.TIStd] = mean, deviation
	}
	c.ExtremeTI = b.fractions(l, l.extremeTI, leastPercentExtreme)
	if c.ExtremeTI.IsZero() && from != l {
		if c.ExtremeTI = b.fractions(l, from.extremeTI, leastPercentExtreme); !c.ExtremeTI.IsZero() {
			c.ExtremeTI.Source = fromMast(from)
		}
	}
	correction := b.correction(l)
	if correction == 0 && from != l {
		correction = b.correction(from)
	}
	b.hasCCT[l.id] = correction > 0 && b.opts.Location == "" && (b.opts.UseCCT == nil || *b.opts.UseCCT)
	b.correct(c, correction)
	return nil
}

func fromMast(mast *location) plant.Source {
	return plant.Source{Origin: plant.Derived, Note: "from the mast " + mast.id}
}

// field fills a table of turbulence, in which an empty bin holds zero.
func (p profile) field() plant.Field {
	return windstat.Filled(p.directions, p.speeds, p.all, p.sectors)
}

// fractions returns a filled table of turbulence, as fractions.
func (b *builder) fractions(l *location, p profile, leastPercent float64) plant.Field {
	field := p.field()
	switch {
	case field.IsZero():
	case numeric.Median(field.Value) >= leastPercent:
		for i := range field.Value {
			field.Value[i] /= 100
		}
	case !b.form.workbook:
		b.warnAbout(l, "at %s the turbulence tables hold fractions in place of percent, and are read as fractions")
	}
	return field
}

// complete brings in the summary's figure for 15 m/s. It stands in for a table that the form
// lacks, and raises a mast's table to the turbine's own level. Beside the turbine's own table it is not needed.
func (b *builder) complete(l, from *location, field *plant.Field, which figure, extend func(float64) plant.Field) {
	p, leastPercent := from.ti, float64(leastPercentTI)
	if which == tiStd15 {
		p, leastPercent = from.tiStd, leastPercentDeviation
	}
	at15 := l.get(which)
	if at15 >= leastPercent {
		at15 /= 100
	}
	if field.IsZero() {
		if at15 > 0 {
			*field = extend(at15)
			b.log.Assume("Where the form has the turbulence only at 15 m/s, " +
				"it is extended to other speeds in the shape of the normal turbulence model.")
		}
		return
	}
	// The mean over the sectors stands in for a missing row for all directions.
	overall := *field
	if slices.ContainsFunc(p.all, func(v float64) bool { return v > 0 }) {
		overall = b.fractions(l, profile{speeds: p.speeds, all: p.all}, leastPercent)
	}
	tabled := 0.0
	for row := range slices.Chunk(overall.Value, len(overall.Speed)) {
		tabled += wind.Curve{Speed: overall.Speed, Value: row}.At(siting.ReferenceSpeed)
	}
	tabled /= float64(max(len(overall.Direction), 1))
	isHigher := at15 > tabled*(1+rounding)
	if from != l {
		field.Source = fromMast(from)
	}
	switch {
	case from != l && isHigher:
		numeric.Scale(field.Value, at15/tabled)
		field.Source.Note += ", raised to the turbine's value at 15 m/s"
	case isHigher:
		b.form.skipFigure(l, which, "the table over speed is used, although it is lower at 15 m/s", true)
	default:
		b.form.skipFigure(l, which, "the table over speed is used", false)
	}
}

// correction returns a location's C_CT: as stated, from the ratios of the turbulence's components, or from the terrain.
func (b *builder) correction(l *location) float64 {
	fromRatios := 0.0
	if lateral, upward := l.get(lateralRatio), l.get(upwardRatio); lateral > 0 && upward > 0 {
		fromRatios = siting.CCTOfRatios(lateral, upward)
	}
	v := cmp.Or(max(l.get(cct), 0), fromRatios, l.get(terrainCCT))
	if v != fromRatios || v == 0 {
		for _, ratio := range []figure{lateralRatio, upwardRatio} {
			b.form.skipFigure(l, ratio, "CcT is taken as stated", fromRatios > v*(1+rounding) || v == 0)
		}
	}
	if v != l.get(terrainCCT) {
		b.form.skipFigure(l, terrainCCT, "the form has CcT itself", l.get(terrainCCT) > v*(1+rounding))
	}
	if v != l.get(cct) && v > 0 {
		b.log.Assume("Where the form has no CcT, it follows from the ratios of the turbulence's components, " +
			"or else from the terrain's complexity.")
	}
	return v
}

// correct multiplies the turbulence by C_CT, hands C_CT on with the climate, or leaves it out, as the options say.
func (b *builder) correct(c *plant.Climate, correction float64) {
	chosen := b.opts.UseCCT
	switch {
	case correction == 0:
	case chosen != nil && !*chosen:
		b.form.skip("CcT", "apply_cct is false", correction > 1)
	case (chosen != nil || b.opts.ApplyCCT) && !c.Conditions[string(features.TI)].IsZero():
		b.log.Assume("The turbulence is multiplied by the form's structure correction CcT.")
		for _, key := range []string{string(features.TI), plant.TIStd} {
			if field, ok := c.Conditions[key]; ok {
				c.Conditions[key] = corrected(field, correction)
			}
		}
		if !c.ExtremeTI.IsZero() {
			c.ExtremeTI = corrected(c.ExtremeTI, correction)
		}
	case correction < 1:
		b.form.skip("CcT", "a value below 1 lowers the turbulence only with apply_cct", false)
	default:
		c.CCT = correction
	}
}

func corrected(field plant.Field, correction float64) plant.Field {
	numeric.Scale(field.Value, correction)
	field.Source.Origin = cmp.Or(field.Source.Origin, plant.Derived)
	field.Source.Note = strings.TrimPrefix(field.Source.Note+", multiplied by CcT", ", ")
	return field
}
