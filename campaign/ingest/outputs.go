package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/units"
)

// A Statistic is what an output computes from its channel.
type Statistic string

// The statistics.
const (
	DEL  Statistic = "DEL"
	Mean Statistic = "mean"
	Max  Statistic = "max"
	Min  Statistic = "min"
	// Damage is Miner's sum over the record. It follows the DEL of the same load.
	Damage Statistic = "damage"
)

// An Output is one column of results.
type Output struct {
	Name, Unit string
	Statistic  Statistic
	// Load is the index in the spec's Loads of a DEL or a damage.
	Load int
	// Wohler and Frequency are those of a DEL.
	Wohler, Frequency float64
	// Rose is true for a direction of a rose. Its Name ends in "@" and its Angle, in degrees.
	Rose  bool
	Angle float64

	channel int // among the measurer's names
	curve   *fatigue.Curve
	scale   float64 // from the load's unit to the curve's
}

// Header returns the column's header, such as "RootMyc1 DEL m=10 [kNm]".
func (o Output) Header() string {
	name := o.Name + " " + string(o.Statistic)
	if o.Statistic == DEL {
		name += fmt.Sprintf(" m=%g", o.Wohler)
		if o.Frequency != 1 {
			name += fmt.Sprintf(" f=%gHz", o.Frequency)
		}
	}
	return units.Header(name, o.Unit)
}

// defineOutputs names the outputs and chooses their units, from the channels of the first run.
func (m *measurer) defineOutputs(channels []series.Channel) error {
	names, err := m.columnNames(channels)
	if err != nil {
		return err
	}
	m.units = make([]string, len(channels))
	for i, channel := range channels {
		m.units[i] = m.spec.unitFor(channel.Unit)
	}
	var outputs []Output
	next := 0
	for l, load := range m.spec.Loads {
		parts := len(load.channels())
		unit := cmp.Or(load.Unit, m.units[next])
		m.units[next] = unit
		m.units[next+parts-1] = unit
		name := cmp.Or(load.Name, strings.Join(names[next:next+parts], "+"))
		curve, scale, err := load.strength(unit)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		directions := 1
		if load.Rose != nil {
			directions = cmp.Or(load.Directions, defaultDirections)
		}
		for d := range directions {
			out := Output{
				Name:      name,
				Unit:      unit,
				Statistic: DEL,
				Load:      l,
				Wohler:    load.Wohler,
				Frequency: m.spec.frequency(),
				channel:   next,
			}
			if load.Rose != nil {
				out.Rose = true
				out.Angle = 180 * float64(d) / float64(directions)
				out.Name += fmt.Sprintf("@%.4g", out.Angle)
			}
			outputs = append(outputs, out)
			if curve != nil && m.spec.Damage {
				outputs = append(outputs, Output{
					Name:      out.Name,
					Unit:      "-",
					Statistic: Damage,
					Load:      l,
					Rose:      out.Rose,
					Angle:     out.Angle,
					channel:   next,
					curve:     curve,
					scale:     scale,
				})
			}
		}
		next += parts
	}
	for i := next; i < len(channels); i++ {
		statistics := []Statistic{Max, Min}
		if i < next+len(m.spec.Means) {
			statistics = []Statistic{Mean}
		}
		for _, statistic := range statistics {
			outputs = append(outputs, Output{Name: names[i], Unit: m.units[i], Statistic: statistic, channel: i})
		}
	}
	for i, out := range outputs {
		if slices.ContainsFunc(outputs[:i], func(o Output) bool { return o.Header() == out.Header() }) {
			return fmt.Errorf("two columns would have the header %q: ask for it once, or rename one", out.Header())
		}
	}
	m.outputs = outputs
	return nil
}

// columnNames names the channels, after any renaming. Channels that share a name, as
// those of HAWC2 do, get their numbers added.
func (m *measurer) columnNames(channels []series.Channel) ([]string, error) {
	names := make([]string, len(channels))
	for i, channel := range channels {
		names[i] = channel.Name
		sameName := func(c series.Channel) bool { return c.Name == channel.Name && c.Number != channel.Number }
		if slices.ContainsFunc(channels, sameName) {
			names[i] += fmt.Sprintf(" #%d", channel.Number)
		}
	}
	for _, old := range slices.Sorted(maps.Keys(m.spec.Rename)) {
		used := false
		for i, channel := range channels {
			if strings.EqualFold(old, m.names[i]) || strings.EqualFold(old, channel.Name) {
				names[i] = m.spec.Rename[old]
				used = true
			}
		}
		if !used {
			return nil, fmt.Errorf("cannot rename %s: it is not among the selected channels", old)
		}
	}
	return names, nil
}

// unitFor returns the requested unit of the same kind, or otherwise the unit itself, with kN-m and kN·m spelled kNm.
func (s *Settings) unitFor(unit string) string {
	for _, wanted := range s.Units {
		if _, err := features.Convert(unit, wanted); err == nil {
			return wanted
		}
	}
	for _, usual := range []string{"Nm", "kNm", "MNm"} {
		if factor, _ := features.Convert(unit, usual); factor == 1 {
			return usual
		}
	}
	return unit
}
