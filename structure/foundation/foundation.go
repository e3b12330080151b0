// Package foundation reduces what lies below the mudline to a 6 x 6 stiffness.
//
// Units are SI and z points up. Rows and columns are the translations along x,
// y and z and then the rotations about them, so that a pile has a negative
// term [0][4] and a positive term [1][3].
package foundation

import (
	"errors"
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/structure/internal/six"
)

// A Foundation is a spring between the mudline and the ground.
type Foundation struct {
	// Rigid marks the motions that it prevents entirely. Stiffness and Mass act on the others.
	Rigid           [6]bool
	Stiffness, Mass [6][6]float64
	// Damping returns the hysteretic damping ratio at a frequency in Hz. It is nil if there is no damping.
	Damping func(frequency float64) float64
	// Warnings say where a formula was used outside its range, or a term looks wrong.
	Warnings []string
}

// Clamped returns a foundation that does not move.
func Clamped() *Foundation {
	return &Foundation{Rigid: [6]bool{true, true, true, true, true, true}}
}

// A Pile is the mudline stiffness of a monopile, a caisson or any other
// foundation that is the same in all horizontal directions.
type Pile struct {
	// Lateral is in N/m, Coupling in N/rad (negative) and Rocking in N·m/rad.
	Lateral, Coupling, Rocking float64
	// Vertical, in N/m, and Torsion, in N·m/rad, are rigid where zero.
	Vertical, Torsion float64
}

// Foundation returns the pile's matrix.
func (p Pile) Foundation() (*Foundation, error) {
	k := six.Diagonal(six.Vector{p.Lateral, p.Lateral, p.Vertical, p.Rocking, p.Rocking, p.Torsion})
	k[0][4], k[4][0] = p.Coupling, p.Coupling
	k[1][3], k[3][1] = -p.Coupling, -p.Coupling
	return FromMatrix(k, [6]bool{2: p.Vertical == 0, 5: p.Torsion == 0})
}

const (
	// printRounding is the error allowed in a coupling term, relative to the root of the product of its
	// diagonal terms. Matrices are often copied from reports that print only a few digits.
	printRounding = 0.01
	// minEigenvalue is the least eigenvalue, at a unit diagonal, that counts as positive.
	minEigenvalue = 1e-9
)

// FromMatrix returns the foundation with stiffness k. The matrix must be symmetric apart
// from rounding, and positive definite in the motions that are not rigid.
func FromMatrix(k [6][6]float64, rigid [6]bool) (*Foundation, error) {
	for i := range 6 {
		if !numeric.AllFinite(k[i][:]...) {
			return nil, fmt.Errorf("row %d of the foundation's stiffness holds something that is not a number", i+1)
		}
		if !rigid[i] && k[i][i] <= 0 {
			return nil, fmt.Errorf("the foundation's stiffness is not positive definite: term (%d,%d), %s, is %g",
				i+1, i+1, six.Names[i], k[i][i])
		}
	}
	for i := range 6 {
		for j := range i {
			scale := math.Sqrt(k[i][i]) * math.Sqrt(k[j][j])
			if rigid[i] || rigid[j] {
				k[i][j], k[j][i] = 0, 0
				continue
			}
			if math.Abs(k[i][j]-k[j][i]) > printRounding*scale {
				return nil, fmt.Errorf("the foundation's stiffness is not symmetric: "+
					"term (%d,%d) is %g and term (%d,%d) is %g", j+1, i+1, k[j][i], i+1, j+1, k[i][j])
			}
			k[i][j] = k[i][j]/2 + k[j][i]/2
			k[j][i] = k[i][j]
			if math.Abs(k[i][j]) >= scale {
				return nil, fmt.Errorf("the foundation's stiffness is not positive definite: "+
					"the coupling term (%d,%d) is %g, and must be smaller in size than %.4g, "+
					"the root of the product of terms (%d,%d) and (%d,%d)",
					j+1, i+1, k[i][j], scale, j+1, j+1, i+1, i+1)
			}
		}
	}
	if least, dof := six.Softest(&k, rigid); least < minEigenvalue {
		return nil, fmt.Errorf("the foundation's stiffness is not positive definite: "+
			"its coupling terms leave no resistance to a motion mostly %s", six.Names[dof])
	}
	f := &Foundation{Rigid: rigid, Stiffness: k}
	if k[0][4] > printRounding*math.Sqrt(k[0][0]*k[4][4]) || k[1][3] < -printRounding*math.Sqrt(k[1][1]*k[3][3]) {
		f.Warnings = append(f.Warnings, "the foundation's coupling has the sign of a support above the mudline, "+
			"which makes it too stiff: with z up, term (1,5) is negative and term (2,4) positive")
	}
	return f, nil
}

// Dashpot returns the viscous damping matrix, 2·β·K/ω, that dissipates as much
// as the hysteresis does at a frequency in Hz.
func (f *Foundation) Dashpot(frequency float64) (c [6][6]float64) {
	if f.Damping != nil {
		six.AddMatrix(&c, f.Damping(frequency)/(math.Pi*frequency), &f.Stiffness)
	}
	return c
}

// foreAft returns the terms for sway along x and rocking about y.
func (f *Foundation) foreAft() (lateral, coupling, rocking float64, err error) {
	if f.Rigid[0] || f.Rigid[4] {
		return 0, 0, 0, errors.New("the foundation is rigid in sway or rocking, so it has no apparent fixity")
	}
	lateral = f.Stiffness[0][0]
	coupling = f.Stiffness[0][4]
	rocking = f.Stiffness[4][4]
	if !(lateral > 0 && lateral*rocking > coupling*coupling) {
		return 0, 0, 0, errors.New("the foundation's stiffness in sway and rocking is not positive definite, " +
			"so it has no apparent fixity")
	}
	return lateral, coupling, rocking, nil
}
