package surrogate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/models"
)

// Transfer returns what a prior model says about another turbine before any of that turbine's runs are known. x holds
// points of info's inputs. The result has a row for each, with the prior's value, in its own unit, for each of info's
// outputs. It is NaN for an output whose name the prior lacks.
//
// The prior is evaluated at the same share of its rated wind speed, and at the same turbulence intensity. Other
// inputs are matched by quantity, or else by name. One that info lacks gets the prior's default.
func Transfer(prior *models.Model, info models.Info, x []float64) ([]float64, error) {
	t, err := newTransfer(prior, info)
	if err != nil {
		return nil, err
	}
	return t.predict(x)
}

// A transfer evaluates a prior model at another turbine's points.
type transfer struct {
	prior *models.Model
	info  models.Info
	// inputs give each of the prior's from one of our points, and from the prior's wind speed in its own unit.
	inputs []func(point []float64, speed float64) float64
	// outputs has the prior's index for each of ours, or -1.
	outputs []int
	// speedRatio is the prior's rated speed over ours, or 0 if either is unknown.
	speedRatio float64
}

func newTransfer(prior *models.Model, info models.Info) (*transfer, error) {
	t := &transfer{prior: prior, info: info}
	var names []string
	for _, out := range prior.Outputs() {
		names = append(names, out.Name)
	}
	for _, out := range info.Outputs {
		sameName := func(name string) bool { return strings.EqualFold(name, out.Name) }
		t.outputs = append(t.outputs, slices.IndexFunc(names, sameName))
	}
	if len(t.outputs) == 0 || slices.Max(t.outputs) < 0 {
		return nil, fmt.Errorf("the prior has none of the catalogue's outputs: give the same sensors the prior's "+
			"names, which are %s", strings.Join(names, ", "))
	}
	if theirs := prior.Info().Turbine.RatedSpeed; theirs > 0 && info.Turbine.RatedSpeed > 0 {
		t.speedRatio = theirs / info.Turbine.RatedSpeed
	}
	var missing int
	for i, in := range prior.Inputs() {
		value, err := t.match(in)
		if err != nil {
			return nil, fmt.Errorf("the prior's input %s: %w", in.Name, err)
		}
		if value == nil {
			missing++
			value = t.fallback(i)
		}
		t.inputs = append(t.inputs, value)
	}
	if missing == len(t.inputs) {
		return nil, errors.New("the prior has none of the catalogue's inputs: state their quantities, or use its names")
	}
	return t, nil
}

// quantity returns the function that reads a quantity from our points in the quantity's unit, or nil.
func (t *transfer) quantity(q features.Quantity) (func(point []float64) float64, error) {
	i := slices.IndexFunc(t.info.Inputs, func(in features.Input) bool { return in.Quantity == q && !in.Categorical() })
	if i < 0 || q == "" {
		return nil, nil
	}
	factor, err := t.info.Inputs[i].Factor()
	return func(point []float64) float64 { return factor * point[i] }, err
}

// similar is quantity for the wind that the prior's turbine would meet in the same state.
func (t *transfer) similar(q features.Quantity) (func(point []float64) float64, error) {
	const minSpeed = 0.5 // m/s; keeps sigma / U finite
	own, err := t.quantity(q)
	if q != features.WindSpeed && q != features.Sigma && q != features.TI {
		return own, err
	}
	speed, errSpeed := t.quantity(features.WindSpeed)
	sigma, errSigma := t.quantity(features.Sigma)
	ti, errTI := t.quantity(features.TI)
	if err := errors.Join(errSpeed, errSigma, errTI); err != nil {
		return nil, err
	}
	switch {
	case own == nil && q == features.TI && speed != nil && sigma != nil:
		return func(point []float64) float64 { return sigma(point) / max(speed(point), minSpeed) }, nil
	case own == nil && q == features.Sigma && speed != nil && ti != nil:
		own = func(point []float64) float64 { return ti(point) * speed(point) }
	}
	if own == nil || q == features.TI || t.speedRatio == 0 {
		return own, nil
	}
	return func(point []float64) float64 { return t.speedRatio * own(point) }, nil
}

// match returns the function that gives one of the prior's inputs, or nil if we have no such input.
func (t *transfer) match(theirs features.Input) (func(point []float64, speed float64) float64, error) {
	value, err := t.similar(theirs.Quantity)
	if value != nil && err == nil && !theirs.Categorical() {
		factor, err := theirs.Factor()
		return func(point []float64, _ float64) float64 { return value(point) / factor }, err
	}
	i := slices.IndexFunc(t.info.Inputs, func(in features.Input) bool {
		same := strings.EqualFold(in.Name, theirs.Name) || in.Quantity != "" && in.Quantity == theirs.Quantity
		return same && in.Categorical() == theirs.Categorical()
	})
	if i < 0 || err != nil {
		return nil, err
	}
	ours := t.info.Inputs[i]
	if ours.Categorical() {
		// A level that the prior lacks starts from its first one.
		return func(point []float64, _ float64) float64 {
			return float64(max(0, slices.Index(theirs.Levels, ours.Levels[int(point[i])])))
		}, nil
	}
	factor := 1.0
	if ours.Unit != "" && theirs.Unit != "" {
		factor, err = features.Convert(ours.Unit, theirs.Unit)
	}
	return func(point []float64, _ float64) float64 { return factor * point[i] }, err
}

// fallback returns the function that gives the prior's input i where we have none.
func (t *transfer) fallback(i int) func(point []float64, speed float64) float64 {
	in := t.prior.Inputs()[i]
	toMetresPerSecond := 1.0
	if s := t.prior.Domain().Speed; s >= 0 {
		if factor, err := t.prior.Inputs()[s].Factor(); err == nil {
			toMetresPerSecond = factor
		}
	}
	return func(_ []float64, speed float64) float64 {
		low, high := t.prior.Domain().RangeAt(i, speed)
		switch {
		case in.Quantity == features.WaveHeight && !t.info.Design.Offshore:
			return low // the calmest sea is the nearest thing to land
		case in.Default != nil:
			return *in.Default
		case in.DefaultCurve != nil:
			return wind.Curve(*in.DefaultCurve).At(speed * toMetresPerSecond)
		case in.Categorical():
			return 0
		}
		return (low + high) / 2
	}
}

func (t *transfer) predict(x []float64) ([]float64, error) {
	// Beyond this share of its trained range the prior is held constant, since it may grow without bound.
	const margin = 0.1
	if len(x)%len(t.info.Inputs) != 0 {
		return nil, fmt.Errorf("x has length %d, which is not a whole number of points", len(x))
	}
	domain := t.prior.Domain()
	var theirs []float64
	for point := range slices.Chunk(x, len(t.info.Inputs)) {
		var speed float64
		if domain.Speed >= 0 {
			speed = t.inputs[domain.Speed](point, 0)
		}
		for i, input := range t.inputs {
			v := domain.Wrap(i, input(point, speed))
			if low, high := domain.Range(i); !t.prior.Inputs()[i].Categorical() {
				v = max(low-margin*(high-low), min(high+margin*(high-low), v))
			}
			theirs = append(theirs, v)
		}
	}
	outputs := len(t.prior.Outputs())
	all := make([]float64, len(theirs)/len(t.inputs)*outputs)
	if err := t.prior.PredictBatch(all, theirs); err != nil {
		return nil, fmt.Errorf("the prior: %w", err)
	}
	var y []float64
	for row := range slices.Chunk(all, outputs) {
		for _, o := range t.outputs {
			if y = append(y, math.NaN()); o >= 0 {
				y[len(y)-1] = row[o]
			}
		}
	}
	return y, nil
}
