package fatigue

import (
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/units"
)

// A Section turns a bending moment into the stress at its most loaded point.
type Section struct {
	// Modulus is the moment divided by that stress, in m³.
	Modulus float64
}

// Tube returns the section of a circular tube, from its outer diameter and its
// wall thickness in metres. The stress is that of the outer surface.
func Tube(diameter, thickness float64) Section {
	return Section{math.Pi * (math.Pow(diameter, 4) - math.Pow(diameter-2*thickness, 4)) / (32 * diameter)}
}

// BoltCage returns the section of three or more equal bolts, evenly spaced on a
// circle of the given diameter in metres, each with a stress area in m². The
// bolts carry the whole moment, in proportion to their distance from the
// centre line, so that the outermost takes the force 4M/(bolts·diameter).
func BoltCage(diameter float64, bolts int, area float64) Section {
	return Section{float64(bolts) * area * diameter / 4}
}

// Stress returns the stress in MPa that a moment in N m causes.
func (s Section) Stress(moment float64) float64 { return moment / s.Modulus / 1e6 }

// MomentFactor returns the newton metres in one unit of moment, such as "kN-m".
func MomentFactor(unit string) (float64, error) {
	factor, err := units.Convert(unit, "Nm")
	if err != nil {
		return 0, fmt.Errorf("a section needs a moment in Nm, kNm or MNm, and the unit is %q", unit)
	}
	return factor, nil
}
