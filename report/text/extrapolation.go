package text

import (
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
)

// ExtrapolationWarnings warns if any of the points x lie outside the training domain, or have a prediction that is
// clamped at zero.
func ExtrapolationWarnings(m *models.Model, x []float64) []string {
	return slices.Concat(outsideWarnings(m, x), clampWarnings(m, x))
}

func outsideWarnings(m *models.Model, x []float64) []string {
	outside, byInput := m.Domain().Count(x)
	if outside == 0 {
		return nil
	}
	var parts []string
	for i, in := range m.Inputs() {
		low, high := m.Domain().Range(i)
		switch {
		case byInput[i] == 0:
		case in.Categorical():
			parts = append(parts, fmt.Sprintf("%d in %s", byInput[i], in.Name))
		default:
			parts = append(parts, fmt.Sprintf("%d in %s (trained from %s to %s)",
				byInput[i], in.Header(), output.Rounded(low), output.Rounded(high)))
		}
	}
	warning := fmt.Sprintf("%d of %d points lie outside the training domain, where the model extrapolates: %s",
		outside, len(x)/len(byInput), strings.Join(parts, ", "))
	return append([]string{warning}, farthestPoints(m, x)...)
}

// farthestPoints describes, for each input that leaves the domain, the farthest point at which it does.
func farthestPoints(m *models.Model, x []float64) (lines []string) {
	inputs := m.Inputs()
	farthest, points := make([]*features.Departure, len(inputs)), make([]int, len(inputs))
	for p := range len(x) / len(inputs) {
		d := m.Domain().Departure(x[p*len(inputs):][:len(inputs)])
		for i := 0; d != nil && i < len(inputs); i++ {
			if d.Outside[i] && (farthest[i] == nil || d.Distance > farthest[i].Distance) {
				farthest[i], points[i] = d, p
			}
		}
	}
	for i, d := range farthest {
		if d == nil || slices.Index(farthest, d) < i {
			continue
		}
		place := "beyond the training rows"
		if d.InGap {
			place = "in a gap among the training rows"
		}
		lines = append(lines,
			fmt.Sprintf("point %d lies %s: %s", points[i]+1, place, d.Describe(inputs, x[points[i]*len(inputs):])))
	}
	return lines
}

func clampWarnings(m *models.Model, x []float64) []string {
	outputs, points := m.Outputs(), len(x)/len(m.Inputs())
	clamped := make([]bool, points*len(outputs))
	if err := m.Clamped(clamped, x); err != nil {
		return []string{err.Error()}
	}
	var parts []string
	for o, out := range outputs {
		var count, first int
		for p := points - 1; p >= 0; p-- {
			if clamped[p*len(outputs)+o] {
				count, first = count+1, p+1
			}
		}
		if count > 0 {
			parts = append(parts,
				fmt.Sprintf("%s at %d of %d points (first at point %d)", out.Name, count, points, first))
		}
	}
	if parts == nil {
		return nil
	}
	return []string{"predictions below zero were clamped at zero, and are too low: " + strings.Join(parts, ", ")}
}
