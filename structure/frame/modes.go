package frame

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/structure/internal/six"
	"github.com/load-response/lrm/structure/internal/sparse"
)

// Direction names the motion that holds most of a mode's kinetic energy.
type Direction string

// The directions. Fore-aft is along x, the direction of the wind.
const (
	ForeAft  Direction = "fore-aft"
	SideSide Direction = "side-side"
	Vertical Direction = "vertical"
	Torsion  Direction = "torsion"
	Mixed    Direction = "mixed"
)

const (
	// sameEigenvalue is the relative difference below which two modes count as a repeated pair.
	sameEigenvalue = 1e-7
	// signTie keeps rounding from deciding the sign of a mode whose extremes are equal and opposite.
	signTie = 1e-6
	// A mode is named after the direction that has more than dominantShare of its kinetic energy. Otherwise it
	// is torsion if more than torsionShare of its motion turns about the z axis. Both were chosen by trial.
	dominantShare, torsionShare = 0.6, 0.3
)

// A Mode is an undamped natural vibration.
type Mode struct {
	Frequency float64 // Hz
	Direction Direction
	// SoilShare is the share of the strain energy that the supports' springs hold.
	SoilShare float64
	// Shape follows Model.Nodes, and is scaled to a modal mass of 1 kg.
	Shape [][6]float64
}

// Modes returns the lowest count modes in ascending order, or all that the model has.
func (m *Model) Modes(ctx context.Context, count int) ([]Mode, error) {
	if count < 1 {
		return nil, errors.New("the number of modes must be at least 1")
	}
	values, vectors, err := m.lowest(ctx, m.stiffness, m.mass, m.factor, count)
	if err != nil {
		return nil, err
	}
	if len(values) == 0 {
		return nil, errors.New("the structure has no mass that can move, and so no modes")
	}
	modes := make([]Mode, len(values))
	for i, x := range vectors {
		modes[i] = Mode{
			Frequency: hertz(values[i]),
			Direction: m.direction(x),
			SoilShare: m.soilEnergy(x) / values[i],
			Shape:     m.nodal(x),
		}
	}
	return modes, nil
}

func hertz(eigenvalue float64) float64 { return math.Sqrt(eigenvalue) / (2 * math.Pi) }

// lowest returns the lowest eigenpairs, with unique vectors: the two modes of a
// repeated pair lie along x and y, and a mode's largest motion is positive.
func (m *Model) lowest(
	ctx context.Context, k, mass *sparse.Matrix, factor *sparse.Factor, count int,
) ([]float64, [][]float64, error) {
	count = min(count, k.Size())
	values, vectors, err := sparse.Lowest(ctx, k, mass, factor, count+1) // the last may be one of a pair
	if err != nil {
		return nil, nil, err
	}
	for i := 1; i < len(values); i++ {
		if values[i]-values[i-1] < sameEigenvalue*values[i] {
			m.align(vectors[i-1], vectors[i])
		}
	}
	count = min(count, len(values))
	for _, x := range vectors[:count] {
		if floats.Max(x) < -floats.Min(x)*(1-signTie) {
			floats.Scale(-1, x)
		}
	}
	return values[:count], vectors[:count], nil
}

// align turns two modes of one frequency so that a has the most motion along x.
func (m *Model) align(a, b []float64) {
	var aa, ab, bb float64
	for _, terms := range m.motions {
		u := evaluate(terms, a)[0]
		v := evaluate(terms, b)[0]
		aa += u * u
		ab += u * v
		bb += v * v
	}
	sin, cos := math.Sincos(math.Atan2(2*ab, aa-bb) / 2)
	for i := range a {
		a[i], b[i] = cos*a[i]+sin*b[i], cos*b[i]-sin*a[i]
	}
}

func (m *Model) direction(x []float64) Direction {
	momentum := make([]float64, len(x))
	m.mass.MulVec(momentum, x)
	var energy six.Vector
	for i, p := range momentum {
		energy[i%6] += p * x[i]
	}
	shares := []float64{energy[0] + energy[4], energy[1] + energy[3], energy[2], energy[5]}
	if most := floats.MaxIdx(shares); shares[most] > dominantShare {
		return []Direction{ForeAft, SideSide, Vertical, Torsion}[most]
	}
	// A jacket in torsion moves its legs along x and y alike.
	var turning, moving, radii float64
	for node, terms := range m.motions {
		u := evaluate(terms, x)
		at := m.nodes[node].Position
		turning += at[0]*u[1] - at[1]*u[0]
		moving += u[0]*u[0] + u[1]*u[1] + u[2]*u[2]
		radii += at[0]*at[0] + at[1]*at[1]
	}
	if turning*turning > torsionShare*moving*radii {
		return Torsion
	}
	return Mixed
}
