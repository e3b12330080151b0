package text

import (
	"cmp"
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
	tally := newExtrapolation(m)
	tally.add(x)
	return tally.warnings()
}

// An extrapolation counts the points at which a model should not be trusted.
type extrapolation struct {
	model           *models.Model
	points, outside int
	// byInput and farthest have an entry for each input, and clamped for each output.
	byInput  []int
	farthest []*outsidePoint
	clamped  []clampedPoints
	err      error
}

// The points of both types count from 1.
type (
	outsidePoint struct {
		*features.Departure
		point int
		x     []float64
	}
	clampedPoints struct{ count, first int }
)

func newExtrapolation(m *models.Model) *extrapolation {
	inputs := len(m.Inputs())
	return &extrapolation{
		model:    m,
		byInput:  make([]int, inputs),
		farthest: make([]*outsidePoint, inputs),
		clamped:  make([]clampedPoints, len(m.Outputs())),
	}
}

// add counts the next points.
func (e *extrapolation) add(x []float64) {
	e.addClamped(x)
	domain := e.model.Domain()
	for point := range slices.Chunk(x, len(e.byInput)) {
		e.points++
		d := domain.Departure(point)
		if d == nil {
			continue
		}
		e.outside++
		var kept *outsidePoint
		for i, outside := range d.Outside {
			if !outside {
				continue
			}
			e.byInput[i]++
			if e.farthest[i] == nil || d.Distance > e.farthest[i].Distance {
				if kept == nil {
					kept = &outsidePoint{Departure: d, point: e.points, x: slices.Clone(point)}
				}
				e.farthest[i] = kept
			}
		}
	}
}

func (e *extrapolation) addClamped(x []float64) {
	outputs := len(e.clamped)
	flags := make([]bool, len(x)/len(e.byInput)*outputs)
	if err := e.model.Clamped(flags, x); err != nil {
		e.err = cmp.Or(e.err, err)
		return
	}
	for at, isClamped := range flags {
		if c := &e.clamped[at%outputs]; isClamped {
			c.count++
			c.first = cmp.Or(c.first, e.points+at/outputs+1)
		}
	}
}

func (e *extrapolation) warnings() []string {
	return slices.Concat(e.outsideWarnings(), e.clampWarnings())
}

// outsideWarnings gives the counts, and for each input that leaves the domain the farthest point at which it does.
func (e *extrapolation) outsideWarnings() []string {
	if e.outside == 0 {
		return nil
	}
	inputs := e.model.Inputs()
	var parts []string
	for i, in := range inputs {
		low, high := e.model.Domain().Range(i)
		switch {
		case e.byInput[i] == 0:
		case in.Categorical():
			parts = append(parts, fmt.Sprintf("%d in %s", e.byInput[i], in.Name))
		default:
			parts = append(parts, fmt.Sprintf("%d in %s (trained from %s to %s)",
				e.byInput[i], in.Header(), output.Rounded(low), output.Rounded(high)))
		}
	}
	lines := []string{fmt.Sprintf("%d of %d points lie outside the training domain, where the model extrapolates: %s",
		e.outside, e.points, strings.Join(parts, ", "))}
	for i, p := range e.farthest {
		if p == nil || slices.Index(e.farthest, p) < i {
			continue
		}
		place := "beyond the training rows"
		if p.InGap {
			place = "in a gap among the training rows"
		}
		lines = append(lines, fmt.Sprintf("point %d lies %s: %s", p.point, place, p.Describe(inputs, p.x)))
	}
	return lines
}

func (e *extrapolation) clampWarnings() []string {
	if e.err != nil {
		return []string{e.err.Error()}
	}
	var parts []string
	for o, out := range e.model.Outputs() {
		if c := e.clamped[o]; c.count > 0 {
			parts = append(parts,
				fmt.Sprintf("%s at %d of %d points (first at point %d)", out.Name, c.count, e.points, c.first))
		}
	}
	if parts == nil {
		return nil
	}
	return []string{"predictions below zero were clamped at zero, and are too low: " + strings.Join(parts, ", ")}
}
