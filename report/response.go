package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/report/internal/chart"
)

// A response is the model along one input. Its values have a row for each of at, and a column for each output.
type response struct {
	title              string
	axis               chart.Axis
	at                 []float64
	outputs            []features.Output
	mean, std, scatter []float64
}

// responses returns a response for each input, inside the domain of the training points x.
func responses(m *models.Model, x []float64) (all []response, err error) {
	inputs, domain := m.Inputs(), m.Domain()
	rows := mat.NewDense(len(x)/len(inputs), len(inputs), x)
	var speed float64
	held := " curve"
	if domain.Speed >= 0 {
		in := inputs[domain.Speed]
		speed = stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(mat.Col(nil, domain.Speed, rows))), nil)
		held = strings.TrimRight(fmt.Sprintf(" at %s = %.3g %s", in.Name, speed, in.Unit), " ")
	}
	centre := typicalPoint(m, rows, speed)
	for i, in := range inputs {
		r := response{title: "Response" + held, axis: chart.Axis{Label: in.Header(), Levels: in.Levels}, outputs: m.Outputs()}
		least, most := domain.Range(i)
		low, high := domain.RangeAt(i, speed)
		values := floats.Span(make([]float64, 17), max(low, least), min(high, most))
		if i == domain.Speed {
			r.title, values = "Response to the wind speed", floats.Span(make([]float64, 45), least, most)
		} else if in.Categorical() {
			values = nil
			for level := range in.Levels {
				values = append(values, float64(level))
			}
		}
		var points []float64
		for _, v := range values {
			point := slices.Clone(centre)
			if i == domain.Speed {
				point = typicalPoint(m, rows, v)
			}
			if point[i] = v; !in.Categorical() || !domain.Outside(make([]bool, len(point)), point) {
				r.at, points = append(r.at, v), append(points, point...)
			}
		}
		n := len(r.at) * len(r.outputs)
		r.mean, r.std, r.scatter = make([]float64, n), make([]float64, n), make([]float64, n)
		if err := errors.Join(m.PredictBatch(r.mean, points), m.Std(r.std, points), m.Scatter(r.scatter, points)); err != nil {
			return nil, err
		}
		all = append(all, r)
	}
	return all, nil
}

// typicalPoint gives each numeric input the value of a line fitted to the rows
// near a wind speed, and each category the level of the first row.
func typicalPoint(m *models.Model, rows *mat.Dense, speed float64) []float64 {
	domain, point := m.Domain(), mat.Row(nil, 0, rows)
	var speeds, weights []float64
	if domain.Speed >= 0 {
		least, most := domain.Range(domain.Speed)
		speeds = mat.Col(nil, domain.Speed, rows)
		for _, u := range speeds {
			distance := (u - speed) / cmp.Or(0.12*(most-least), 1)
			weights = append(weights, math.Exp(-distance*distance/2))
		}
	}
	for i, in := range m.Inputs() {
		if in.Categorical() {
			continue
		}
		values := mat.Col(nil, i, rows)
		point[i] = stat.Mean(values, weights)
		if speeds != nil {
			if offset, slope := stat.LinearRegression(speeds, values, weights, false); !math.IsNaN(offset + slope*speed) {
				point[i] = offset + slope*speed
			}
		}
		low, high := domain.RangeAt(i, speed)
		point[i] = min(max(point[i], low), high)
	}
	return point
}

// series returns an output's band of new simulations, and then its mean with the model's own uncertainty.
func (r response) series(o int) []chart.Series {
	outer := chart.Series{Style: chart.Band, Colour: chart.Sky, X: r.at}
	inner := chart.Series{Colour: chart.Blue, X: r.at}
	floor := math.Inf(-1)
	if r.outputs[o].Kind == features.DEL {
		floor = 0
	}
	for at := o; at < len(r.mean); at += len(r.outputs) {
		y, own, all := r.mean[at], numeric.Z90*r.std[at], numeric.Z90*math.Hypot(r.std[at], r.scatter[at])
		outer.Low, outer.High = append(outer.Low, max(y-all, floor)), append(outer.High, y+all)
		inner.Y, inner.Low, inner.High = append(inner.Y, y), append(inner.Low, max(y-own, floor)), append(inner.High, y+own)
	}
	if r.axis.Levels != nil {
		outer.Style, inner.Style = chart.Dots, chart.Dots
	}
	return []chart.Series{outer, inner}
}
