package surrogate

import (
	"errors"
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/models"
)

// A Validation compares one output of a model with simulations.
type Validation struct {
	models.Score
	// Rows counts the rows that have a value; if it is 0, the other fields mean nothing.
	Rows int
	// Coverage is the share of them inside the 90 % prediction interval.
	Coverage float64
}

// Validate scores a model on the rows x and y, laid out as in Data.
func Validate(m *models.Model, x, y []float64) ([]Validation, error) {
	mean := make([]float64, len(y))
	damage := make([]float64, len(y))
	scatter := make([]float64, len(y))
	std := make([]float64, len(y))
	if err := m.PredictBatch(mean, x); err != nil {
		return nil, err
	}
	if err := errors.Join(m.Damage(damage, x), m.Scatter(scatter, x), m.Std(std, x)); err != nil {
		return nil, err
	}
	outputs := len(m.Outputs())
	var all []Validation
	for o, out := range m.Outputs() {
		var samples []sample
		var covered float64
		for at := o; at < len(y); at += outputs {
			samples = append(samples, sample{simulated: y[at], mean: mean[at], damage: damage[at]})
			// The second term lets an exact fit count as covered despite rounding.
			halfWidth := numeric.Z90*math.Hypot(scatter[at], std[at]) + 1e-12*math.Abs(y[at])
			if math.Abs(y[at]-mean[at]) <= halfWidth {
				covered++
			}
		}
		s, rows := score(samples, out)
		all = append(all, Validation{Score: s, Rows: rows, Coverage: covered / float64(max(1, rows))})
	}
	return all, nil
}
