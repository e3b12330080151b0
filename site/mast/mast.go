// Package mast derives a wind climate from the ten-minute records of a mast or
// a lidar: a table with a column of times, such as a CSV file, a workbook, a
// Campbell TOA5 file or a Windographer export.
package mast

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// maxAnemometers limits the memory that a file can take.
const maxAnemometers = 100

// Options overrule what the headers say. The zero value works
// for headers like Spd_80m, Spd_80m_sd and Dir_78m.
type Options struct {
	// Height is the height in metres to scale the wind to. Zero means the highest level that has enough data.
	Height float64 `yaml:"height"`
	// ShearExponent is used for that scaling, in place of the measured exponent.
	ShearExponent *float64 `yaml:"shear_exponent"`
	// SectorCount is the number of sectors. Zero means 12.
	SectorCount int `yaml:"sector_count"`
	// Distribution is "histogram", the default, or "weibull" to use the fitted distributions.
	Distribution string `yaml:"distribution"`
	// Time, Speeds and Direction name the columns to use.
	Time      string       `yaml:"time"`
	Speeds    []Anemometer `yaml:"speeds"`
	Direction string       `yaml:"direction"`
	// Options are for ambiguous files: Sheet, Decimal, Dates and Encoding.
	table.Options `yaml:",inline"`
}

// An Anemometer names the columns of one speed sensor.
type Anemometer struct {
	Column string  `yaml:"column"`
	Height float64 `yaml:"height"`
	// Std is the column of the speed's standard deviation.
	Std string `yaml:"std"`
}

func (o Options) check() error {
	switch {
	case o.Height < 0 || o.Height > 1000:
		return fmt.Errorf("height must be from 0 to 1000 m above the ground, not %g", o.Height)
	case o.ShearExponent != nil && math.Abs(*o.ShearExponent) > 1:
		return fmt.Errorf("shear_exponent is that of the power law, such as 0.14, and cannot be %g", *o.ShearExponent)
	case o.SectorCount < 0 || o.SectorCount > windstat.MaxSectors:
		return fmt.Errorf("sector_count must be from 1 to %d", windstat.MaxSectors)
	case o.Distribution != "" && o.Distribution != "histogram" && o.Distribution != "weibull":
		return fmt.Errorf("distribution is %q: use histogram or weibull", o.Distribution)
	}
	return nil
}

type reader struct {
	*table.Table
	opts     Options
	channels []channel
	log      notes.Log
	// dropped says why records were left out.
	dropped []string
}

func (r *reader) drop(n int, why string) {
	if n > 0 {
		r.dropped = append(r.dropped, fmt.Sprintf("%d %s", n, why))
	}
}

// Parse reads a series, and may overwrite data. The plant's Climate has the
// statistics, and the records themselves in its Series. The name is for messages.
func Parse(name string, data []byte, opts Options) (*plant.Plant, error) {
	if err := opts.check(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t, err := table.ParseOne(name, data, opts.Options)
	if err != nil {
		return nil, err
	}
	r := &reader{Table: t, opts: opts}
	for i, column := range t.Columns {
		r.channels = append(r.channels, describe(i, column))
	}
	total := t.Rows()
	anemometers, err := r.findAnemometers()
	if err != nil {
		return nil, err
	}
	times, err := r.readTimes()
	if err != nil {
		return nil, err
	}
	levels, err := r.readLevels(anemometers)
	if err != nil {
		return nil, err
	}
	base := chooseLevel(levels, opts.Height)
	height := cmp.Or(opts.Height, base.height)
	directions, err := r.readDirections(base.height)
	if err != nil {
		return nil, err
	}
	sectors := cmp.Or(opts.SectorCount, windstat.DefaultSectors)
	if directions == nil {
		sectors = 1
	}
	shear := measureShear(levels, base, directions, sectors)
	series := r.scale(times, base, directions, r.exponents(shear, base, height, sectors), height)
	if len(series.Speed) == 0 {
		return nil, fmt.Errorf("%s has no usable record; dropped: %s", r.Name(), strings.Join(r.dropped, ", "))
	}
	climate := windstat.FromSeries(series, sectors)
	climate.Height = height
	if shear != nil {
		bySector := plant.Field{Direction: windstat.Directions(sectors, 0), Value: shear}
		climate.Conditions[string(features.Shear)] = bySector
	} else if opts.ShearExponent != nil {
		climate.Conditions[string(features.Shear)] = plant.Constant(*opts.ShearExponent)
	}
	if err := r.addDensity(climate); err != nil {
		return nil, err
	}
	r.summarise(climate, base, total)
	if opts.Distribution == "weibull" {
		for s := range sectors {
			climate.Sectors[s].Edges, climate.Sectors[s].Shares = nil, nil
		}
	}
	warnings := slices.Concat(t.Warnings, r.log.Warnings)
	return &plant.Plant{Climate: climate, Notes: r.log.Assumptions, Warnings: warnings}, nil
}

// scale returns a level's usable records, with their speeds scaled to a height. Their standard deviation is kept.
func (r *reader) scale(times []time.Time, base level, directions, exponents []float64, height float64) *plant.Series {
	series := &plant.Series{Step: cmp.Or(windstat.Step(times), 10*time.Minute)}
	var noSpeed, noDirection int
	for i, speed := range base.speed {
		sector := 0
		switch {
		case math.IsNaN(speed):
			noSpeed++
			continue
		case directions == nil:
		case math.IsNaN(directions[i]):
			noDirection++
			continue
		default:
			series.Direction = append(series.Direction, directions[i])
			sector = windstat.SectorOf(directions[i], len(exponents))
		}
		if base.height > 0 {
			speed = min(speed*math.Pow(height/base.height, exponents[sector]), windstat.MaxSpeed)
		}
		series.Time = append(series.Time, times[i])
		series.Speed = append(series.Speed, speed)
		if base.sigma != nil {
			series.Sigma = append(series.Sigma, base.sigma[i])
		}
	}
	r.drop(base.stuck, "from a stuck sensor")
	r.drop(noSpeed-base.stuck, "with no valid speed")
	r.drop(noDirection, "with no valid direction")
	return series
}

// summarise reports the coverage and the statistics, and warns if there are too few data for a lifetime.
func (r *reader) summarise(c *plant.Climate, base level, total int) {
	const (
		referenceSpeed = 15 // m/s, at which IEC 61400-1 states turbulence
		leastCoverage  = 0.9
	)
	s := c.Series
	n, first, last := len(s.Time), s.Time[0], s.Time[len(s.Time)-1]
	coverage := min(float64(n)/(last.Sub(first).Seconds()/s.Step.Seconds()+1), 1)
	dropped := "none dropped"
	if r.dropped != nil {
		dropped = "dropped: " + strings.Join(r.dropped, ", ")
	}
	r.log.Assume("The series runs from %s to %s. %d of its %d records are used, a coverage of %.1f %% (%s).",
		first.Format("2006-01-02 15:04"), last.Format("2006-01-02 15:04"), n, total, 100*coverage, dropped)
	whole := windstat.FromSeries(&plant.Series{Speed: s.Speed, Sigma: s.Sigma}, 1)
	at := "At hub height"
	if c.Height > 0 {
		at = fmt.Sprintf("At %g m", c.Height)
	}
	statistics := fmt.Sprintf("%s the mean speed is %.2f m/s, with Weibull a %.2f m/s and k %.2f",
		at, numeric.Sum(s.Speed)/float64(n), whole.Sectors[0].A, whole.Sectors[0].K)
	ti, deviation := whole.Conditions[string(features.TI)], whole.Conditions[plant.TIStd]
	if speed := min(referenceSpeed, math.Round(slices.Max(s.Speed))); !ti.IsZero() && !deviation.IsZero() {
		statistics += fmt.Sprintf("; at %g m/s the TI is %.1f %%, with a deviation of %.1f %%",
			speed, 100*ti.At(0, speed), 100*deviation.At(0, speed))
	}
	r.log.Assume("%s.", statistics)
	if days := windstat.Days(s); days < windstat.FullYear {
		r.log.Warn("the series holds %.3g days of data, less than a year: "+
			"its climate may not be the long-term one", days)
	}
	if coverage < leastCoverage {
		r.log.Warn("the series covers only %.1f %% of its period: the gaps may bias the climate, "+
			"and add nothing to the life consumed", 100*coverage)
	}
	if s.Step != 10*time.Minute {
		r.log.Warn("the records are %s apart, but load models are for ten-minute means and deviations", s.Step)
	}
	if ti.IsZero() {
		r.log.Warn("the series has no standard deviation of %s, so the site must give the turbulence", base.name)
	}
}
