package site

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/verdict"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Measure is what an [Evaluator] gives for each turbine and sensor.
type Measure int

// The measures.
const (
	// DEL is the lifetime DEL, in the sensor's unit.
	DEL Measure = iota
	// LoadIndex is the lifetime DEL over the design DEL. It needs a design class.
	LoadIndex
)

// EvaluatorOptions shape the wakes. The zero value gives those of [Assess].
type EvaluatorOptions struct {
	// Smooth fades a wake out over 10° about its edge, and from 9 to 11
	// diameters. The IEC's sharp wake starts with a jump at 10 diameters, and
	// within a sector of the rose its direction has no gradient at all.
	// The turbulence of a large farm then fades in and out too.
	Smooth bool
}

// An Evaluator gives the lifetime loads of a site's turbines for any layout,
// with exact gradients. It calls the model only while it is prepared, so a
// layout costs some microseconds for each turbine, whatever the model.
//
// A layout xy holds each turbine's x and y in turn, in metres. Values hold a
// row of sensors for each turbine. Each turbine keeps its type and its
// climate wherever it is moved. An Evaluator is safe for concurrent use, and
// does not allocate after its first calls.
type Evaluator struct {
	farm    *farm.Farm
	sensors []features.Output
	// tables holds each turbine's table.
	tables     []*lifetime.Table
	conditions []string
	// slopes returns each turbine's table of derivatives by the conditions. It makes them on first use.
	slopes     func() ([]*lifetime.SlopeTable, error)
	workspaces sync.Pool
}

// A workspace is the memory of one call.
type workspace struct {
	*lifetime.Evaluation
	weights []float64
	// xy is the layout, followed by the neighbours.
	xy []float64
	// largeFarm is nil if the site leaves out the turbulence of a large farm.
	largeFarm *wake.LargeFarm
}

// finishGradient adds what the turbines' gradients have collected for the large farm.
func (w *workspace) finishGradient(grad []float64) {
	if w.largeFarm != nil && grad != nil {
		w.largeFarm.AddGradient(grad)
	}
}

// store copies the values to turbine t's row of dst, unless dst is nil.
func (w *workspace) store(dst []float64, t int) {
	if dst != nil {
		copy(dst[t*len(w.Values):], w.Values)
	}
}

// NewEvaluator prepares a site. The site's layout gives the number of turbines.
// Later changes to the site do not affect the Evaluator.
func NewEvaluator(s *Site, options EvaluatorOptions) (*Evaluator, error) {
	f, err := s.Clone().prepare()
	if err != nil {
		return nil, err
	}
	e := &Evaluator{farm: f, sensors: f.Turbines[0].Machine.Production.Sensors()}
	if err := e.checkSupported(); err != nil {
		return nil, err
	}
	e.tables, err = perTurbine(f, func(g *farm.Group) (*lifetime.Table, error) {
		design, err := g.DesignLoads()
		if err != nil {
			return nil, err
		}
		return lifetime.NewTable(g.Site, design, options.Smooth)
	})
	if err != nil {
		return nil, err
	}
	e.noteExtrapolation()
	var cases []*lifetime.Case
	for _, g := range f.Groups {
		cases = append(cases, g.Site)
	}
	e.conditions = slices.DeleteFunc(lifetime.ConditionKeys(cases), f.ScalesWind)
	e.slopes = sync.OnceValues(func() ([]*lifetime.SlopeTable, error) {
		return perTurbine(f, func(g *farm.Group) (*lifetime.SlopeTable, error) {
			return e.tables[g.Turbines[0]].Slopes(e.conditions, g.Borrowed)
		})
	})
	e.workspaces.New = func() any {
		return &workspace{
			Evaluation: lifetime.NewEvaluation(len(e.sensors)),
			weights:    make([]float64, len(e.sensors)),
			xy:         slices.Clone(f.Layout.XY),
			largeFarm:  f.NewLargeFarm(f.Options, options.Smooth),
		}
	}
	return e, nil
}

// noteExtrapolation warns of what lies outside the training domain whatever the layout.
func (e *Evaluator) noteExtrapolation() {
	var all []verdict.Outside
	for t, turbine := range e.farm.Turbines {
		all = append(all, verdict.Outside{
			Turbine: turbine.Name,
			Outputs: turbine.Machine.Production.Outputs,
			Site:    e.tables[t].Outside,
			Design:  e.tables[t].DesignOutside,
		})
	}
	verdict.NoteExtrapolation(all, &e.farm.Log)
}

var errNoSensors = errors.New("the model has no DEL output")

func (e *Evaluator) checkSupported() error {
	if len(e.sensors) == 0 {
		return errNoSensors
	}
	if e.farm.Options.Wakes == lifetime.Effective {
		return errors.New("an evaluator sums the damage by direction: remove wakes: effective")
	}
	if len(e.farm.Spec.SectorManagement) > 0 {
		return errors.New("an evaluator cannot take sector management, whose directions belong to one layout: " +
			"remove it, and add stops to the final layout")
	}
	for _, g := range e.farm.Groups {
		if !slices.Equal(g.Machine.Production.Sensors(), e.sensors) {
			return errors.New("an evaluator needs the same sensors, in the same order and units, " +
				"in the models of all turbine types")
		}
		if g.Site.Production.Has(inputs.FromWakeDirection) {
			return errors.New("an evaluator cannot take a model with a wake-direction input: use Assess")
		}
	}
	return nil
}

// perTurbine builds a value for each group, on all cores, and returns for each turbine the value of its group.
func perTurbine[T any](f *farm.Farm, build func(*farm.Group) (T, error)) ([]T, error) {
	values := make([]T, len(f.Turbines))
	return values, parallel.For(context.Background(), len(f.Groups), func(i int) error {
		value, err := build(f.Groups[i])
		for _, t := range f.Groups[i].Turbines {
			values[t] = value
		}
		return err
	})
}

// Turbines returns the turbines' names.
func (e *Evaluator) Turbines() (names []string) {
	for _, t := range e.farm.Turbines {
		names = append(names, t.Name)
	}
	return names
}

// Sensors returns the model's DEL outputs.
func (e *Evaluator) Sensors() []features.Output { return slices.Clone(e.sensors) }

// Layout returns the site's own layout.
func (e *Evaluator) Layout() []float64 { return slices.Clone(e.farm.Layout.XY[:e.coordinates()]) }

// Diameters returns each turbine's rotor diameter in metres.
func (e *Evaluator) Diameters() []float64 {
	return slices.Clone(e.farm.Layout.Diameters[:len(e.tables)])
}

// Warnings returns the warnings from preparing the site. They include what lies outside the
// training domain in the free wind, but not in wakes: judge a final layout with [Assess].
func (e *Evaluator) Warnings() []string { return slices.Clone(e.farm.Log.Warnings) }

// Conditions names the columns of [Evaluator.ConditionJacobian], by their keys in [Site.Set].
// It leaves out those that also take part in carrying the wind to the hub, or in scaling it to a turbine's mean.
func (e *Evaluator) Conditions() []string { return slices.Clone(e.conditions) }

// Values writes the measure of every turbine and sensor to dst.
func (e *Evaluator) Values(dst []float64, measure Measure, xy []float64) error {
	if err := checkLength("the values", dst, e.size()); err != nil {
		return err
	}
	return e.each(measure, xy, nil, func(t int, w *workspace) { w.store(dst, t) })
}

// Gradient writes the gradient of Σ weights·values by the coordinates to grad,
// and the values to dst unless that is nil.
func (e *Evaluator) Gradient(dst, grad []float64, measure Measure, xy, weights []float64) error {
	err := errors.Join(e.checkValues(dst), e.checkGradient(grad), checkLength("the weights", weights, e.size()))
	if err != nil {
		return err
	}
	if !numeric.AllFinite(weights...) {
		return errors.New("a weight is not a finite number")
	}
	clear(grad)
	return e.each(measure, xy, grad, func(t int, w *workspace) {
		w.store(dst, t)
		w.AddGradient(grad, 0, weights[t*len(w.Values):][:len(w.Values)])
	})
}

// Jacobian writes the derivative of every value by every coordinate, as
// jac[(turbine*sensors+sensor)*len(xy)+coordinate], and the values to dst unless that is nil.
func (e *Evaluator) Jacobian(dst, jac []float64, measure Measure, xy []float64) error {
	coordinates := e.coordinates()
	if err := errors.Join(e.checkValues(dst), checkLength("the Jacobian", jac, e.size()*coordinates)); err != nil {
		return err
	}
	clear(jac)
	return e.each(measure, xy, nil, func(t int, w *workspace) {
		w.store(dst, t)
		for sensor := range w.Values {
			row := jac[(t*len(w.Values)+sensor)*coordinates:][:coordinates]
			w.AddGradient(row, sensor, []float64{1})
			w.finishGradient(row)
		}
	})
}

// Worst returns a smooth maximum of the load index over all turbines and
// sensors, and writes its gradient by the coordinates to grad unless that is nil:
//
//	ln(Σ exp(sharpness·index)) / sharpness
//
// It is never below the true maximum, and at most ln(turbines·sensors)/sharpness
// above it. A sharpness of 100 to 1000 suits most optimizers.
func (e *Evaluator) Worst(grad, xy []float64, sharpness float64) (float64, error) {
	if !numeric.Positive(sharpness) {
		return 0, fmt.Errorf("the sharpness must be above 0, not %g", sharpness)
	}
	if grad != nil {
		if err := e.checkGradient(grad); err != nil {
			return 0, err
		}
	}
	clear(grad)
	// The sums are kept relative to the highest index so far, so that one pass is enough.
	var highest, sum float64
	err := e.each(LoadIndex, xy, grad, func(_ int, w *workspace) {
		if top := slices.Max(w.Values); top > highest {
			shrink := math.Exp(sharpness * (highest - top))
			highest = top
			sum *= shrink
			numeric.Scale(grad, shrink)
			if w.largeFarm != nil && grad != nil {
				w.largeFarm.ScaleGradient(shrink)
			}
		}
		for sensor, index := range w.Values {
			w.weights[sensor] = math.Exp(sharpness * (index - highest))
			sum += w.weights[sensor]
		}
		if grad != nil {
			w.AddGradient(grad, 0, w.weights)
		}
	})
	if err != nil {
		return 0, err
	}
	numeric.Scale(grad, 1/sum)
	return highest + math.Log(sum)/sharpness, nil
}

// ConditionJacobian writes the derivative of every value by each of
// [Evaluator.Conditions], as jac[(turbine*sensors+sensor)*conditions+condition],
// and the values to dst unless that is nil. A condition is raised alike at all
// speeds, directions and turbines. The first call evaluates the model's gradients.
func (e *Evaluator) ConditionJacobian(dst, jac []float64, measure Measure, xy []float64) error {
	n := len(e.conditions)
	if err := errors.Join(e.checkValues(dst), checkLength("the Jacobian", jac, e.size()*n)); err != nil {
		return err
	}
	slopes, err := e.slopes()
	if err != nil {
		return err
	}
	return e.each(measure, xy, nil, func(t int, w *workspace) {
		w.store(dst, t)
		w.ConditionJacobian(jac[t*len(w.Values)*n:][:len(w.Values)*n], slopes[t])
	})
}

// each evaluates the turbines in turn. grad is the gradient that all visits add to, or nil.
func (e *Evaluator) each(measure Measure, xy, grad []float64, visit func(t int, w *workspace)) error {
	if err := checkLength("the layout", xy, e.coordinates()); err != nil {
		return err
	}
	for i, coordinate := range xy {
		if !numeric.Finite(coordinate) {
			return fmt.Errorf("turbine %s has a coordinate that is not a finite number", e.farm.Turbines[i/2].Name)
		}
	}
	if measure != DEL && measure != LoadIndex {
		return fmt.Errorf("unknown measure %d", measure)
	}
	w := e.workspaces.Get().(*workspace)
	defer e.workspaces.Put(w)
	moved := e.farm.Layout
	copy(w.xy, xy)
	moved.XY, moved.LargeFarm = w.xy, w.largeFarm
	if w.largeFarm != nil {
		w.largeFarm.Update(moved)
	}
	for t, table := range e.tables {
		if err := w.Update(table, moved, t, measure == LoadIndex); err != nil {
			return fmt.Errorf("turbine %s: %w", e.farm.Turbines[t].Name, err)
		}
		visit(t, w)
	}
	w.finishGradient(grad)
	return nil
}

func (e *Evaluator) coordinates() int { return 2 * len(e.tables) }

func (e *Evaluator) size() int { return len(e.tables) * len(e.sensors) }

func (e *Evaluator) checkValues(dst []float64) error {
	if dst == nil {
		return nil
	}
	return checkLength("the values", dst, e.size())
}

func (e *Evaluator) checkGradient(grad []float64) error {
	return checkLength("the gradient", grad, e.coordinates())
}

func checkLength(what string, values []float64, want int) error {
	if len(values) != want {
		return fmt.Errorf("%s must have length %d, not %d", what, want, len(values))
	}
	return nil
}
