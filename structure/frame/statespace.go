package frame

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Damping is the damping of a reduced model.
type Damping struct {
	// Modes holds the kept modes' damping ratios, as fractions of critical. The last one also applies
	// to any further modes.
	Modes []float64
	// The interface's damping is Interface + MassFactor·Mass + StiffnessFactor·Stiffness.
	Interface                   [6][6]float64
	MassFactor, StiffnessFactor float64
}

// StateSpace is a reduced model as x' = A·x + B·u and y = C·x + D·u, each matrix by rows.
//
// The state x holds the modal coordinates and then their rates. The input u
// holds the interface's motion, velocity and acceleration (6 each), then the
// loads on the interior, weighted by the static shapes (6) and by the mode
// shapes (1 for each mode). The output y is the load that the transition piece exerts
// on the frame.
type StateSpace struct {
	A [][]float64 `json:"a"`
	B [][]float64 `json:"b"`
	C [][]float64 `json:"c"`
	D [][]float64 `json:"d"`
}

// StateSpace returns the reduction in first-order form.
func (r *Reduction) StateSpace(damping Damping) StateSpace {
	const velocity, acceleration, staticLoad, modalLoad = 6, 12, 18, 24 // offsets in u
	n := len(r.Frequencies)
	zeros := func(rows, columns int) [][]float64 {
		m := make([][]float64, rows)
		for i := range m {
			m[i] = make([]float64, columns)
		}
		return m
	}
	s := StateSpace{A: zeros(2*n, 2*n), B: zeros(2*n, modalLoad+n), C: zeros(6, 2*n), D: zeros(6, modalLoad+n)}
	for i := range 6 {
		for j := range 6 {
			s.D[i][j] = r.Stiffness[i][j]
			s.D[i][acceleration+j] = r.Mass[i][j]
			s.D[i][velocity+j] = damping.Interface[i][j] + damping.MassFactor*r.Mass[i][j] +
				damping.StiffnessFactor*r.Stiffness[i][j]
		}
		s.D[i][staticLoad+i] = -1
	}
	for e, f := range r.Frequencies {
		omega, ratio := 2*math.Pi*f, 0.0
		if len(damping.Modes) > 0 {
			ratio = damping.Modes[min(e, len(damping.Modes)-1)]
		}
		s.A[e][n+e] = 1
		s.A[n+e][e] = -omega * omega
		s.A[n+e][n+e] = -2 * ratio * omega
		s.B[n+e][modalLoad+e] = 1
		floats.ScaleTo(s.B[n+e][acceleration:staticLoad], -1, r.Coupling[e][:])
		// The mode's acceleration, which is row n+e, loads the interface through the coupling mass.
		for i, coupling := range r.Coupling[e] {
			floats.AddScaled(s.C[i], coupling, s.A[n+e])
			floats.AddScaled(s.D[i], coupling, s.B[n+e])
		}
	}
	return s
}
