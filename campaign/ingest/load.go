package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/yamlfile"
)

// A Load is a channel whose cycles are counted, or a pair of perpendicular
// moments whose cycles are counted in several directions.
type Load struct {
	Channel string  `yaml:"channel"`
	Wohler  float64 `yaml:"m"`
	// Name defaults to the channel's.
	Name string `yaml:"name"`
	// Unit overrides the Units of the Settings.
	Unit string `yaml:"unit"`
	// Rose is the two moments, in place of Channel.
	Rose []string `yaml:"rose"`
	// Directions is the number of directions of a rose, over half a circle; 0 means 18.
	Directions int `yaml:"directions"`
	// Goodman corrects each cycle to the mean FixedMean, using the Ultimate load. Both are in the load's unit.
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

const (
	defaultDirections = 18 // every 10 degrees
	maxDirections     = 360
)

func (l *Load) check() error {
	usesUltimate := l.Goodman || l.Ultimate != 0 || l.FixedMean != 0
	switch {
	case (l.Channel == "") == (l.Rose == nil) || l.Rose != nil && len(l.Rose) != 2:
		return errors.New("a load takes either one channel, or a rose of two")
	case l.Directions < 0 || l.Directions > maxDirections || l.Directions != 0 && l.Rose == nil:
		return fmt.Errorf("directions needs a rose, and must lie between 1 and %d", maxDirections)
	case usesUltimate && !(l.Ultimate > math.Abs(l.FixedMean)):
		return errors.New("goodman and fixed_mean need an ultimate load, above 0 and above the fixed mean")
	case l.Ultimate != 0 && !l.Goodman && l.Curve != nil:
		return errors.New("with a curve, ultimate is only used for the Goodman correction: add goodman: true")
	case l.Goodman && l.Rose != nil && l.FixedMean != 0:
		return errors.New("a rose cannot have a fixed_mean, since the mean differs between its directions")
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
			return nil, 0, fmt.Errorf("a curve needs a stress, and the unit is %q: "+
				"give a section that turns the moment into a stress", unit)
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
