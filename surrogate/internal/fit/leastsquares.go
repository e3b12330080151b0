package fit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
)

// A LeastSquares is one target's fit on a basis.
type LeastSquares struct {
	Basis  Basis
	Factor linalg.Cholesky // of the normal equations
	Link   surface.Link
	// LeftOut is the response at each point as predicted from all the others.
	LeftOut []float64
}

// PhysicalLeftOut returns LeftOut in the target's unit.
func (s *LeastSquares) PhysicalLeftOut() []float64 {
	values := slices.Clone(s.LeftOut)
	s.Link.Restore(values)
	return values
}

// Coefficients solves for the target, with the bias of the link removed.
func (s *LeastSquares) Coefficients(ctx context.Context, z linalg.Matrix, t *Target, variance *VarianceModel,
) ([]float64, error) {
	responses := t.Responses(s.Link)
	if s.Link.Power != 1 {
		residuals := make([]float64, len(responses))
		floats.SubTo(residuals, responses, s.LeftOut)
		// Once the point is in the fit, this share of its left-out residual remains.
		share := max(0, 1-float64(len(s.Basis.Terms))/float64(len(t.Present())))
		noise := variance.Noise(t, residuals, slices.Repeat([]float64{share * share}, len(residuals)))
		Unbias(responses, s.Link, s.LeftOut, noise)
	}
	products, err := s.Basis.project(ctx, z, t.Count, responses)
	s.Factor.Solve(products[0])
	return products[0], err
}
