package fatigue

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/numeric"
)

// SectionSpec is a section as a site file or a fatigue file gives it: one of
// Tube, BoltCage and Modulus.
type SectionSpec struct {
	Tube     *TubeSpec     `yaml:"tube"`
	BoltCage *BoltCageSpec `yaml:"bolt_cage"`
	Modulus  float64       `yaml:"modulus"` // m³
	// SCF is a stress concentration factor; 0 means 1.
	SCF float64 `yaml:"scf"`
}

// TubeSpec gives a tube in metres.
type TubeSpec struct {
	Diameter  float64 `yaml:"diameter"`
	Thickness float64 `yaml:"thickness"`
}

// BoltCageSpec gives a ring of bolts.
type BoltCageSpec struct {
	Diameter float64 `yaml:"diameter"` // m, of the bolt circle
	Bolts    int     `yaml:"bolts"`
	// StressArea is that of one bolt, in mm².
	StressArea float64 `yaml:"stress_area_mm2"`
	// BoltDiameter is the nominal one, in mm. A Eurocode curve needs it for the size effect.
	BoltDiameter float64 `yaml:"bolt_diameter_mm"`
	// LoadFactor is the share of the outer load that reaches a preloaded bolt; 0 means 1.
	LoadFactor float64 `yaml:"load_factor"`
}

// maxDiameter, in metres, catches a diameter that was given in millimetres.
const maxDiameter = 50

// Section checks the values and returns the section, with its factors applied.
func (s SectionSpec) Section() (Section, error) {
	if bit(s.Tube != nil)+bit(s.BoltCage != nil)+bit(s.Modulus != 0) != 1 {
		return Section{}, errors.New("a section takes exactly one of tube, bolt_cage and modulus")
	}
	section := Section{s.Modulus}
	factor := cmp.Or(s.SCF, 1)
	if t := s.Tube; t != nil {
		if !allPositive(t.Diameter, t.Thickness) || t.Thickness > t.Diameter/2 || t.Diameter > maxDiameter {
			return Section{}, fmt.Errorf("a tube takes its outer diameter and its wall thickness in metres, "+
				"not %g and %g", t.Diameter, t.Thickness)
		}
		section = Tube(t.Diameter, t.Thickness)
	}
	if b := s.BoltCage; b != nil {
		if err := b.check(); err != nil {
			return Section{}, err
		}
		section = BoltCage(b.Diameter, b.Bolts, b.StressArea*1e-6)
		factor *= cmp.Or(b.LoadFactor, 1)
	}
	if !allPositive(section.Modulus, factor) {
		return Section{}, errors.New("a section's modulus and scf must be above 0")
	}
	section.Modulus /= factor
	return section, nil
}

func (b BoltCageSpec) check() error {
	switch {
	case !allPositive(b.Diameter) || b.Diameter > maxDiameter:
		return fmt.Errorf("a bolt cage takes the diameter of its bolt circle in metres, not %g", b.Diameter)
	case b.Bolts < 3:
		return fmt.Errorf("a bolt cage needs at least 3 bolts, not %d", b.Bolts)
	case !(b.StressArea >= 1):
		return fmt.Errorf("stress_area_mm2 is that of one bolt in mm², such as 1473 for M48, not %g", b.StressArea)
	case b.BoltDiameter != 0 && !(b.BoltDiameter >= 1):
		return fmt.Errorf("bolt_diameter_mm is in mm, such as 48 for M48, not %g", b.BoltDiameter)
	case !(b.LoadFactor >= 0 && b.LoadFactor <= 1):
		return fmt.Errorf("load_factor must lie between 0 and 1, not %g", b.LoadFactor)
	}
	return nil
}

// CurveSpec is an S-N curve as a site file or a fatigue file gives it: a
// Eurocode category, or a slope M with either Stress or LogA.
type CurveSpec struct {
	Eurocode float64 `yaml:"eurocode"` // detail category, MPa
	M        float64 `yaml:"m"`
	Stress   float64 `yaml:"stress"` // MPa, the range that fails at Cycles
	Cycles   float64 `yaml:"cycles"` // 0 means 2e6
	// LogA gives the first line as log10 N = LogA − M·log10 S, with S in MPa.
	LogA   float64 `yaml:"log_a"`
	M2     float64 `yaml:"m2"`
	Knee   float64 `yaml:"knee"`   // cycles
	Cutoff float64 `yaml:"cutoff"` // cycles
	// SafetyFactor divides the strength; 0 means 1.
	SafetyFactor float64 `yaml:"safety_factor"`
}

// Curve checks the values and returns the curve, with its safety factor applied.
func (s CurveSpec) Curve() (Curve, error) {
	curve, err := s.characteristic()
	if err != nil {
		return Curve{}, err
	}
	if s.SafetyFactor != 0 && !(s.SafetyFactor >= 1) {
		return Curve{}, fmt.Errorf("safety_factor divides the strength, so it must be at least 1, not %g",
			s.SafetyFactor)
	}
	curve.Range /= cmp.Or(s.SafetyFactor, 1)
	if !allPositive(curve.Range, curve.Cycles) {
		return Curve{}, errors.New("an S-N curve's stress and cycles must be above 0")
	}
	return curve, nil
}

const (
	// referenceCycles is the number of cycles at which S-N curves are customarily stated.
	referenceCycles = 2e6
	// minKneeCycles catches a knee or a cut-off that was given as a stress or as a logarithm.
	minKneeCycles = 1e3
)

// characteristic returns the curve without its safety factor.
func (s CurveSpec) characteristic() (Curve, error) {
	if s.Eurocode != 0 {
		if s != (CurveSpec{Eurocode: s.Eurocode, SafetyFactor: s.SafetyFactor}) {
			return Curve{}, errors.New("eurocode fixes the whole S-N curve: only safety_factor can be given with it")
		}
		return Eurocode(s.Eurocode), nil
	}
	if s.M == 0 || (s.Stress != 0) == (s.LogA != 0) || s.LogA != 0 && s.Cycles != 0 {
		return Curve{}, errors.New("an S-N curve takes eurocode, or m with stress (and cycles), or m with log_a")
	}
	if err := CheckWohler(s.M); err != nil {
		return Curve{}, err
	}
	curve := TwoSlope(s.M, s.Stress, cmp.Or(s.Cycles, referenceCycles), s.M2, s.Knee)
	curve.Cutoff = s.Cutoff
	if s.LogA != 0 {
		curve.Range = math.Pow(10, (s.LogA-math.Log10(curve.Cycles))/s.M)
	}
	if s.M2 != 0 || s.Knee != 0 {
		if CheckWohler(s.M2) != nil || !(s.Knee >= minKneeCycles) {
			return Curve{}, errors.New("a second slope takes both m2 and knee, the number of cycles at which it starts")
		}
		if s.LogA == 0 && curve.Cycles > s.Knee {
			return Curve{}, errors.New("stress and cycles give a point of the first slope, " +
				"so cycles cannot lie beyond knee")
		}
	}
	if s.Cutoff != 0 && !(s.Cutoff >= max(s.Knee, minKneeCycles)) {
		return Curve{}, errors.New("cutoff is the number of cycles beyond which there is no damage, " +
			"and must lie at or beyond knee")
	}
	return curve, nil
}

// CurveFor is [CurveSpec.Curve] for a given section: it reduces a Eurocode
// category by the size effect of a bolt cage's bolts.
func (s CurveSpec) CurveFor(section SectionSpec) (Curve, error) {
	if bolts := section.BoltCage; bolts != nil && s.Eurocode != 0 {
		if bolts.BoltDiameter == 0 {
			return Curve{}, errors.New("a Eurocode curve depends on the size of the bolts: " +
				"give bolt_cage a bolt_diameter_mm")
		}
		s.Eurocode *= BoltSizeFactor(bolts.BoltDiameter)
	}
	return s.Curve()
}

func allPositive(values ...float64) bool {
	for _, v := range values {
		if !numeric.Positive(v) {
			return false
		}
	}
	return true
}
