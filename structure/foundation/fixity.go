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

// OneBeam returns the Euler-Bernoulli cantilever that has the foundation's fore-aft sway and
// rocking terms, 12·EI/L³ and 4·EI/L. It ignores the coupling term. The cantilever has much
// more coupling than the foundation, so it is usually too soft.
func (f *Foundation) OneBeam() (Beam, error) {
	lateral, _, rocking, err := f.foreAft()
	if err != nil {
		return Beam{}, err
	}
	length := math.Sqrt(3 * rocking / lateral)
	return Beam{Length: length, Rigidity: rocking * length / 4}, nil
}

// FixityOptions are the free choices in a two-beam apparent fixity.
type FixityOptions struct {
	// Upper is the upper beam's length in m. Zero means 5 m or, if that has no solution, the
	// depth of the point about which a pure moment turns the foundation.
	Upper float64
	// Shear is the beams' E·I/(κ·G·A), in m², if they are to deform in shear.
	Shear float64
}

// defaultUpper is the length of the upper beam, in m, that Løken (2017) uses.
const defaultUpper = 5

// TwoBeams returns the two beams, the lower one clamped at its foot, that have
// exactly the foundation's fore-aft sway, coupling and rocking terms.
func (f *Foundation) TwoBeams(options FixityOptions) (upper, lower Beam, err error) {
	lateral, coupling, rocking, err := f.foreAft()
	if err != nil {
		return Beam{}, Beam{}, err
	}
	// The three flexibilities are the moments m0, m1 and m2 of 1/EI over depth. Shear
	// deformation adds Shear·m0 to the last of them.
	det := lateral*rocking - coupling*coupling
	m0 := lateral / det
	m1 := -coupling / det
	m2 := (rocking - options.Shear*lateral) / det
	if m1 <= 0 {
		return Beam{}, Beam{}, errors.New("beams below the mudline cannot represent a foundation without a negative " +
			"coupling term")
	}
	if m0*m2 <= m1*m1 {
		return Beam{}, Beam{}, errors.New("beams of this section are softer in shear than the foundation: " +
			"use Euler-Bernoulli beams or the matrix itself")
	}
	lengths := []float64{options.Upper}
	if options.Upper == 0 {
		lengths = []float64{defaultUpper, m1 / m0}
	}
	for _, l := range lengths {
		a, b := 2*m1-l*m0, 3*m2-2*l*m1
		depth := b / a
		lowerShare := a / depth // the lower beam's part of m0
		if l > 0 && a > 0 && depth > l && lowerShare < m0 {
			upper = Beam{Length: l, Rigidity: l / (m0 - lowerShare)}
			lower = Beam{Length: depth - l, Rigidity: (depth - l) / lowerShare}
			return upper, lower, nil
		}
	}
	return Beam{}, Beam{}, fmt.Errorf("no two beams with an upper one of %g m match the foundation: try %.3g m",
		lengths[0], m1/m0)
}
