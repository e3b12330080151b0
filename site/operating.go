package site

import (
	"context"
	"errors"
	"slices"

	"github.com/load-response/lrm/models"
)

// OperatingPoints are the conditions that a turbine meets in production.
type OperatingPoints struct {
	Turbine string
	Model   *models.Model
	// X holds a row of the model's inputs for each point, in their own units.
	X []float64
	// Probability is each point's share of all time. Σ p·DEL^m over the points is the lifetime sum.
	Probability []float64
}

// Points returns the operating points of the site's most loaded turbine: the one
// with the highest load index, or without a design class the one that wakes
// load most. Speeds are taken in bins of 1 m/s unless the site says otherwise.
func Points(ctx context.Context, s *Site) (*OperatingPoints, error) {
	s = s.Clone()
	s.SkipRecords = true
	if s.BinWidth == 0 {
		s.BinWidth = 1
	}
	if s.Wakes == Effective {
		s.Wakes = ByDirection
	}
	result, err := Assess(ctx, s, Options{SkipIntervals: true})
	if err != nil {
		return nil, err
	}
	loads := make([]float64, len(result.Turbines))
	for t, turbine := range result.Turbines {
		if len(turbine.Sensors) == 0 {
			return nil, errors.New("the model has no DEL output")
		}
		for _, sensor := range turbine.Sensors {
			if loads[t] = max(loads[t], sensor.WakeIncrease); turbine.Suitability != nil {
				loads[t] = turbine.LoadIndex
			}
		}
	}
	t := slices.Index(loads, slices.Max(loads))
	p, err := newPlan(s)
	if err != nil {
		return nil, err
	}
	g := p.turbines[t].setting.siteRegimes().production
	e, err := g.expose(p.view(t), false)
	if err != nil {
		return nil, err
	}
	points, inputs := &OperatingPoints{Turbine: p.turbines[t].Name, Model: g.model}, len(g.Inputs)
	for _, term := range e.terms {
		for i, point := range g.points {
			if probability := term.weight[point.speed] * point.weight; probability > 0 {
				points.X, points.Probability = append(points.X, term.x[i*inputs:][:inputs]...), append(points.Probability, probability)
			}
		}
	}
	return points, nil
}
