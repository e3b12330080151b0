// Package ingest turns the output of many simulations into the rows of a load catalogue.
package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/campaign/solver"
	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/yamlfile"
)

// A Spec says what to take from each run.
type Spec struct {
	// Loads give a DEL each.
	Loads []Load `yaml:"channels"`
	// Means and Extremes name channels whose mean, or whose maximum and minimum, are wanted.
	Means    []string `yaml:"means"`
	Extremes []string `yaml:"extremes"`
	// Rename gives channels other names in the catalogue.
	Rename map[string]string `yaml:"rename"`
	// Inputs, if not empty, are the only inputs kept of a design or a pattern.
	Inputs []string `yaml:"inputs"`
	// Aggregate joins the seeds of each operating condition into one row.
	Aggregate bool `yaml:"aggregate"`
	// Damage adds Miner's sum for each load that has a strength. A catalogue for training has no use for it.
	Damage   bool `yaml:"-"`
	Settings `yaml:",inline"`
}

// Settings say how to read and count a run.
type Settings struct {
	// Skip is the length in seconds of the transient at the start of each record.
	Skip float64 `yaml:"skip"`
	// Duration is the time in seconds that a run must reach, where its design row gives none.
	Duration float64 `yaml:"duration"`
	// Frequency is the DELs' equivalent cycle rate in Hz; 0 means 1.
	Frequency float64 `yaml:"frequency"`
	// HalfCycle is the count of a half cycle; nil means 0.5.
	HalfCycle *float64 `yaml:"half_cycle"`
	// Units, such as MNm, are given to every channel of their kind. Other
	// channels keep the unit that they have in the first file.
	Units []string `yaml:"units"`
	// Pattern takes inputs from file names, as in "ws{U [m/s]}_s{Seed}".
	Pattern string `yaml:"pattern"`
	// WindChannel gives each run's wind speed and sigma. With no other source
	// of inputs it defaults to the hub's wind speed; "none" prevents that.
	WindChannel    string `yaml:"wind_channel"`
	solver.Options `yaml:",inline"`
}

// A Load is a channel whose cycles are counted, or a pair of perpendicular
// moments whose cycles are counted in several directions.
type Load struct {
	Channel string  `yaml:"channel"`
	Wohler  float64 `yaml:"m"`
	// Name defaults to the channel's.
	Name string `yaml:"name"`
	// Unit overrules the Units of the Settings.
	Unit string `yaml:"unit"`
	// Rose is the two moments, in place of Channel.
	Rose []string `yaml:"rose"`
	// Directions divides half a circle; 0 means 18.
	Directions int `yaml:"directions"`
	// Goodman corrects each cycle to FixedMean, by the Ultimate load. Both are in the load's unit.
	Goodman   bool    `yaml:"goodman"`
	Ultimate  float64 `yaml:"ultimate"`
	FixedMean float64 `yaml:"fixed_mean"`
	// Curve gives Miner damage: of the stress in a Section, or of a channel that
	// is a stress. Without it, an Ultimate load gives damage by itself.
	Section *fatigue.SectionSpec `yaml:"section"`
	Curve   *fatigue.CurveSpec   `yaml:"curve"`
}

// ParseLoad reads a load as the command line gives it: NAME=M.
func ParseLoad(text string) (Load, error) {
	// A channel's description may hold an equals sign too.
	last := strings.LastIndexByte(text, '=')
	name := strings.TrimSpace(text[:max(last, 0)])
	m, err := strconv.ParseFloat(strings.TrimSpace(text[last+1:]), 64)
	if name == "" || err != nil {
		return Load{}, fmt.Errorf("%q should give a channel and its Wöhler exponent, like RootMyc1=10", text)
	}
	if err := fatigue.CheckWohler(m); err != nil {
		return Load{}, fmt.Errorf("%s: %w", name, err)
	}
	return Load{Channel: name, Wohler: m}, nil
}

// UnmarshalYAML reads NAME=M, or a mapping of the fields.
func (l *Load) UnmarshalYAML(node *yaml.Node) (err error) {
	type fields Load
	if node.Kind == yaml.ScalarNode {
		*l, err = ParseLoad(node.Value)
	} else if err = yamlfile.Decode(node, (*fields)(l)); err != nil {
		return err
	}
	if err = cmp.Or(err, l.check()); err != nil {
		return yamlfile.Errorf(node, "%w", err)
	}
	return nil
}

func (l *Load) channels() []string {
	if l.Rose != nil {
		return l.Rose
	}
	return []string{l.Channel}
}

const maxDirections = 360

func (l *Load) check() error {
	switch {
	case (l.Channel == "") == (l.Rose == nil) || l.Rose != nil && len(l.Rose) != 2:
		return errors.New("a load takes either one channel, or a rose of two")
	case l.Directions < 0 || l.Directions > maxDirections || l.Directions != 0 && l.Rose == nil:
		return fmt.Errorf("directions goes with a rose, and lies between 1 and %d", maxDirections)
	case (l.Goodman || l.Ultimate != 0 || l.FixedMean != 0) && !(l.Ultimate > math.Abs(l.FixedMean)):
		return errors.New("goodman and fixed_mean need an ultimate load, above 0 and above the fixed mean")
	case l.Ultimate != 0 && !l.Goodman && l.Curve != nil:
		return errors.New("beside a curve, ultimate serves only the Goodman correction: add goodman: true")
	case l.Goodman && l.Rose != nil && l.FixedMean != 0:
		return errors.New("a rose has no one fixed_mean for all its directions")
	case l.Section != nil && l.Curve == nil:
		return errors.New("a section needs a curve")
	}
	if l.Wohler == 0 {
		return errors.New("give the Wöhler exponent, m")
	}
	if err := fatigue.CheckWohler(l.Wohler); err != nil {
		return err
	}
	unit := "MPa"
	if l.Section != nil {
		unit = "Nm"
	}
	_, _, err := l.strength(unit)
	return err
}

// strength returns the load's S-N curve, if it has one, and the factor from the load's unit to the curve's.
func (l *Load) strength(unit string) (*fatigue.Curve, float64, error) {
	switch {
	case l.Section != nil:
		section, sectionErr := l.Section.Section()
		curve, curveErr := l.Curve.CurveFor(*l.Section)
		factor, unitErr := fatigue.MomentFactor(unit)
		return &curve, section.Stress(factor), cmp.Or(sectionErr, curveErr, unitErr)
	case l.Curve != nil:
		factor, err := features.Convert(unit, "MPa")
		if err != nil {
			return nil, 0, fmt.Errorf("a curve needs a stress, and the unit is %q: give a section that turns the moment into one", unit)
		}
		curve, err := l.Curve.Curve()
		return &curve, factor, err
	case l.Ultimate > 0:
		// One cycle whose amplitude takes the fixed mean to the ultimate load is failure.
		curve := fatigue.SingleSlope(l.Wohler, 2*(l.Ultimate-math.Abs(l.FixedMean)), 1)
		return &curve, 1, nil
	}
	return nil, 0, nil
}

// Check returns an error if the spec cannot be right, whatever the files hold.
func (s *Spec) Check() error {
	if len(s.Loads)+len(s.Means)+len(s.Extremes) == 0 {
		return errors.New("name at least one channel with its Wöhler exponent, like RootMyc1=10")
	}
	for _, load := range s.Loads {
		if err := load.check(); err != nil {
			return fmt.Errorf("%s: %w", strings.Join(load.channels(), " and "), err)
		}
		if load.Curve != nil && !s.Damage {
			return errors.New("a catalogue holds DELs, not damage: give the section and the curve in a site file or a fatigue file")
		}
	}
	for _, value := range []float64{s.Skip, s.Duration, s.Frequency, s.Step} {
		if !(value >= 0) || math.IsInf(value, 0) {
			return fmt.Errorf("skip, duration, frequency and step cannot be %g", value)
		}
	}
	if w := s.HalfCycle; w != nil && !(*w >= 0 && *w <= 1) {
		return fmt.Errorf("a half cycle counts between 0 and 1, not %g", *w)
	}
	for _, unit := range s.Units {
		if !features.KnownUnit(unit) {
			return fmt.Errorf("the unit %q is not known: write it like MNm, kN or MW", unit)
		}
	}
	_, err := parsePattern(s.Pattern)
	return cmp.Or(err, s.Table.Check())
}

func (s *Settings) frequency() float64 { return cmp.Or(s.Frequency, 1) }
