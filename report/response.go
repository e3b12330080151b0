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

// A response is the model's prediction along one input. Its values have a row for each value in at, and a column
// for each output.
type response struct {
	title              string
	axis               chart.Axis
	at                 []float64
	outputs            []features.Output
	mean, std, scatter []float64
}

// The points on a curve. Loads vary most with the wind speed, so its curve has more.
const (
	curvePoints      = 17
	speedCurvePoints = 45
)

// speedBandwidth is the standard deviation of the weights that select the rows near a wind speed,
// as a share of the range of speeds. It was chosen by trial.
const speedBandwidth = 0.12

// responses returns a response for each input, inside the domain of the training points x.
func responses(m *models.Model, x []float64) (all []response, err error) {
	inputs := m.Inputs()
	domain := m.Domain()
	rows := mat.NewDense(len(x)/len(inputs), len(inputs), domain.Wrapped(x))
	var speed float64
	titleEnd := " curve"
	if domain.Speed >= 0 {
		in := inputs[domain.Speed]
		speeds := slices.Sorted(slices.Values(mat.Col(nil, domain.Speed, rows)))
		speed = stat.Quantile(0.5, stat.Empirical, speeds, nil)
		titleEnd = strings.TrimRight(fmt.Sprintf(" at %s = %.3g %s", in.Name, speed, in.Unit), " ")
	}
	centre := typicalPoint(m, rows, speed)
	for i, in := range inputs {
		r := response{
			title:   "Response" + titleEnd,
			axis:    chart.Axis{Label: in.Header(), Levels: in.Levels},
			outputs: m.Outputs(),
		}
		least, most := domain.Range(i)
		low, high := domain.RangeAt(i, speed)
		values := floats.Span(make([]float64, curvePoints), max(low, least), min(high, most))
		if i == domain.Speed {
			r.title = "Response to the wind speed"
			values = floats.Span(make([]float64, speedCurvePoints), least, most)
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
			point[i] = v
			if !in.Categorical() || !domain.Outside(make([]bool, len(point)), point) {
				r.at = append(r.at, v)
				points = append(points, point...)
			}
		}
		n := len(r.at) * len(r.outputs)
		r.mean = make([]float64, n)
		r.std = make([]float64, n)
		r.scatter = make([]float64, n)
		err := errors.Join(m.PredictBatch(r.mean, points), m.Std(r.std, points), m.Scatter(r.scatter, points))
		if err != nil {
			return nil, err
		}
		all = append(all, r)
	}
	return all, nil
}

// typicalPoint gives each numeric input the value of a line fitted to the rows
// near a wind speed, and each category the level of the first row.
func typicalPoint(m *models.Model, rows *mat.Dense, speed float64) []float64 {
	domain := m.Domain()
	point := mat.Row(nil, 0, rows)
	var speeds, weights []float64
	if domain.Speed >= 0 {
		least, most := domain.Range(domain.Speed)
		speeds = mat.Col(nil, domain.Speed, rows)
		for _, u := range speeds {
			distance := (u - speed) / cmp.Or(speedBandwidth*(most-least), 1)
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
			offset, slope := stat.LinearRegression(speeds, values, weights, false)
			if !math.IsNaN(offset + slope*speed) {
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
		y := r.mean[at]
		own := numeric.Z90 * r.std[at]
		all := numeric.Z90 * math.Hypot(r.std[at], r.scatter[at])
		outer.Low = append(outer.Low, max(y-all, floor))
		outer.High = append(outer.High, y+all)
		inner.Y = append(inner.Y, y)
		inner.Low = append(inner.Low, max(y-own, floor))
		inner.High = append(inner.High, y+own)
	}
	if r.axis.Levels != nil {
		outer.Style, inner.Style = chart.Dots, chart.Dots
	}
	return []chart.Series{outer, inner}
}
