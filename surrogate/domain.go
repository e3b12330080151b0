package surrogate

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/surface"
)

// domain returns the region that the model covers, given that of all the rows. If an output has empty cells over a
// part of that region, the domain shrinks to what the output does cover, so that a prediction in that part is
// reported as extrapolation.
func (c *catalogue) domain(whole *features.Domain) (domain *features.Domain, warnings []string) {
	inputs, outputs := len(c.Info.Inputs), len(c.outputs)
	rowsWhere := func(keep []bool) (x []float64) {
		for r, kept := range keep {
			if kept {
				x = append(x, c.X[r*inputs:(r+1)*inputs]...)
			}
		}
		return x
	}
	covered := slices.Repeat([]bool{true}, len(c.pointOf))
	// Outputs often lack the same rows.
	var own *features.Domain
	var ownRows []bool
	for o, out := range c.Info.Outputs {
		if !slices.Contains(c.outputs[o].count, 0) {
			continue
		}
		present := make([]bool, len(covered))
		both := make([]bool, len(covered))
		for r := range present {
			present[r] = !math.IsNaN(c.Y[r*outputs+o])
			both[r] = present[r] && covered[r]
		}
		if !slices.Equal(present, ownRows) {
			own, ownRows = features.NewDomain(c.Info.Inputs, rowsWhere(present)), present
		}
		outside, byInput := own.Count(c.X)
		// Scattered empty cells leave a few rows at the edge uncovered. Up to 1 % of them do not shrink the domain.
		fewOutside := outside <= max(1, len(covered)/100)
		allLevels := len(own.Categories) == 0 || byInput[own.Categories[0]] == 0
		if fewOutside && allLevels {
			continue
		}
		consequence := "so the model's domain leaves that part out"
		if slices.Contains(both, true) {
			covered = both
		} else {
			consequence = "and predictions will not say where it is extrapolated"
		}
		warnings = append(warnings, fmt.Sprintf("%s has no values over part of the inputs' range (%d rows), %s: "+
			"fill them in, or give it a model of its own", out.Name, outside, consequence))
	}
	if !slices.Contains(covered, false) {
		return whole, warnings
	}
	domain = features.NewDomain(c.Info.Inputs, rowsWhere(covered))
	// The model must go on taking its angles as it was fitted to them.
	for i, b := range whole.Bounds {
		domain.Bounds[i].Seam = b.Seam
	}
	return domain, warnings
}

// closeCircles makes each table interpolate across the seam of an angle that goes all the way round.
func closeCircles(mean surface.Blend, domain *features.Domain) {
	for _, part := range mean {
		for j, f := range part.Encoding {
			if b := domain.Bounds[f.Input]; part.Grid != nil && b.FullCircle() {
				part.Grid.Close(j, b.Period)
			}
		}
	}
}
