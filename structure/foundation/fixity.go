package foundation

import (
	"errors"
	"fmt"
	"math"
)

// A Beam is a fictive length of pile below the mudline.
type Beam struct {
	Length   float64 `json:"length"`   // m
	Rigidity float64 `json:"rigidity"` // E·I in N·m²
}

// OneBeam returns the Euler-Bernoulli cantilever that has the foundation's
// fore-aft sway and rocking terms, 12·EI/L³ and 4·EI/L. It ignores the
// coupling, which the cantilever has far more of, and so is too soft as a rule.
func (f *Foundation) OneBeam() (Beam, error) {
	lateral, _, rocking, err := f.foreAft()
	if err != nil {
		return Beam{}, err
	}
	length := math.Sqrt(3 * rocking / lateral)
	return Beam{length, rocking * length / 4}, nil
}

// FixityOptions are the free choices in a two-beam apparent fixity.
type FixityOptions struct {
	// Upper is the upper beam's length in m. Zero takes 5 m or, where that has no
	// solution, the depth about which a moment turns the foundation.
	Upper float64
	// Shear is the beams' E·I/(κ·G·A), in m², if they are to deform in shear.
	Shear float64
}

// TwoBeams returns the two beams, the lower one clamped at its foot, that have
// exactly the foundation's fore-aft sway, coupling and rocking terms.
func (f *Foundation) TwoBeams(options FixityOptions) (upper, lower Beam, err error) {
	lateral, coupling, rocking, err := f.foreAft()
	if err != nil {
		return Beam{}, Beam{}, err
	}
	// The flexibilities are the moments 0, 1 and 2 of 1/EI over depth. Shear
	// adds Shear times the first of them to the last.
	det := lateral*rocking - coupling*coupling
	m0, m1, m2 := lateral/det, -coupling/det, (rocking-options.Shear*lateral)/det
	if m1 <= 0 {
		return Beam{}, Beam{}, errors.New("beams below the mudline cannot stand for a foundation without a negative coupling term")
	}
	if m0*m2 <= m1*m1 {
		return Beam{}, Beam{}, errors.New("beams of this section are softer in shear than the foundation: use Euler-Bernoulli beams or the matrix itself")
	}
	lengths := []float64{options.Upper}
	if options.Upper == 0 {
		lengths = []float64{5, m1 / m0}
	}
	for _, l := range lengths {
		a, b := 2*m1-l*m0, 3*m2-2*l*m1
		depth := b / a
		if lowerShare := a / depth; l > 0 && a > 0 && depth > l && lowerShare < m0 {
			return Beam{l, l / (m0 - lowerShare)}, Beam{depth - l, (depth - l) / lowerShare}, nil
		}
	}
	return Beam{}, Beam{}, fmt.Errorf("no two beams with an upper one of %g m match the foundation: try %.3g m", lengths[0], m1/m0)
}
