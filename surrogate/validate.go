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
	// Rows counts the rows that have a value; without any, the rest means nothing.
	Rows int
	// Coverage is the share of them inside the 90 % prediction interval.
	Coverage float64
}

// Validate scores a model on the rows x and y, laid out as in Data.
func Validate(m *models.Model, x, y []float64) ([]Validation, error) {
	mean, damage, scatter, std := make([]float64, len(y)), make([]float64, len(y)), make([]float64, len(y)), make([]float64, len(y))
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
			samples = append(samples, sample{y[at], mean[at], damage[at]})
			if math.Abs(y[at]-mean[at]) <= numeric.Z90*math.Hypot(scatter[at], std[at])+1e-12*math.Abs(y[at]) {
				covered++
			}
		}
		s, rows := score(samples, out)
		all = append(all, Validation{s, rows, covered / float64(max(1, rows))})
	}
	return all, nil
}
