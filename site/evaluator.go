package site

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/features"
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
	Smooth bool
}

// An Evaluator gives the lifetime loads of a site's turbines for any layout,
// with exact gradients. It calls the model only while it is prepared, so a
// layout costs some microseconds a turbine whatever the model.
//
// A layout xy holds each turbine's x and y in turn, in metres. Values hold a
// row of sensors for each turbine. Each turbine keeps its type and its
// climate wherever it is moved. An Evaluator is safe for concurrent use, and
// does not allocate once it is warm.
type Evaluator struct {
	plan    *plan
	smooth  bool
	sensors []features.Output
	// tables holds each turbine's table.
	tables     []*wakeTable
	conditions []string
	// slopes holds each turbine's table of derivatives by the conditions, made on first use.
	slopes     func() ([]*slopeTable, error)
	workspaces sync.Pool
}

// NewEvaluator prepares a site. The site's layout gives the number of turbines.
// Later changes to the site do not reach the Evaluator.
func NewEvaluator(s *Site, options EvaluatorOptions) (*Evaluator, error) {
	p, err := newPlan(s.Clone())
	if err != nil {
		return nil, err
	}
	e := &Evaluator{plan: p, smooth: options.Smooth, sensors: delOutputs(p.machines[0].production), conditions: p.conditionKeys()}
	if err := e.checkSupport(); err != nil {
		return nil, err
	}
	designs := p.designs()
	if e.tables, err = perTurbine(context.Background(), p, func(s *setting) (*wakeTable, error) { return newWakeTable(s, designs[s]) }); err != nil {
		return nil, err
	}
	e.slopes = sync.OnceValues(func() ([]*slopeTable, error) {
		return perTurbine(context.Background(), p, func(s *setting) (*slopeTable, error) { return newSlopeTable(e.tables[s.turbines[0]], e.conditions) })
	})
	e.workspaces.New = func() any { return newWorkspace(e) }
	return e, nil
}

func delOutputs(r *response) []features.Output {
	return slices.DeleteFunc(slices.Clone(r.Outputs), func(out features.Output) bool { return out.Kind != features.DEL })
}

func (e *Evaluator) checkSupport() error {
	if len(e.sensors) == 0 {
		return errors.New("the model has no DEL output")
	}
	if e.plan.site.Wakes == Effective {
		return errors.New("an evaluator sums the damage by direction: remove wakes: effective")
	}
	for _, s := range e.plan.settings {
		if !slices.Equal(delOutputs(s.machine.production), e.sensors) {
			return errors.New("an evaluator needs the same sensors, in the same order and units, in the models of all turbine types")
		}
		if slices.Contains(s.production.roles, fromWakeDirection) {
			return errors.New("an evaluator cannot take a model with a wake-direction input: use Assess")
		}
	}
	return nil
}

// Turbines returns the turbines' names.
func (e *Evaluator) Turbines() (names []string) {
	for _, t := range e.plan.turbines {
		names = append(names, t.Name)
	}
	return names
}

// Sensors returns the model's DEL outputs.
func (e *Evaluator) Sensors() []features.Output { return slices.Clone(e.sensors) }

// Layout returns the site's own layout.
func (e *Evaluator) Layout() []float64 { return slices.Clone(e.plan.xy) }

// Diameters returns each turbine's rotor diameter in metres.
func (e *Evaluator) Diameters() []float64 { return slices.Clone(e.plan.diameters) }

// Warnings returns those that preparing the site gave. An Evaluator does not
// watch the training domain: judge a final layout with [Assess].
func (e *Evaluator) Warnings() []string { return slices.Clone(e.plan.warnings) }

// Conditions names the columns of [Evaluator.ConditionJacobian], by their keys in [Site.Set].
func (e *Evaluator) Conditions() []string { return slices.Clone(e.conditions) }

// Values writes the measure of every turbine and sensor to dst.
func (e *Evaluator) Values(dst []float64, measure Measure, xy []float64) error {
	if err := checkLength("the values", dst, e.size()); err != nil {
		return err
	}
	return e.each(measure, xy, func(t int, w *workspace) { copy(dst[t*len(w.values):], w.values) })
}

// Gradient writes the gradient of Σ weights·values by the coordinates to grad,
// and the values to dst unless that is nil.
func (e *Evaluator) Gradient(dst, grad []float64, measure Measure, xy, weights []float64) error {
	if err := errors.Join(e.checkValues(dst), checkLength("the gradient", grad, len(e.plan.xy)), checkLength("the weights", weights, e.size())); err != nil {
		return err
	}
	if slices.ContainsFunc(weights, notFinite) {
		return errors.New("a weight is not a finite number")
	}
	clear(grad)
	return e.each(measure, xy, func(t int, w *workspace) {
		w.store(dst, t)
		w.backward(grad, t, 0, weights[t*len(w.values):][:len(w.values)])
	})
}

// Jacobian writes the derivative of every value by every coordinate, as
// jac[(turbine*sensors+sensor)*len(xy)+coordinate], and the values to dst unless that is nil.
func (e *Evaluator) Jacobian(dst, jac []float64, measure Measure, xy []float64) error {
	coordinates := len(e.plan.xy)
	if err := errors.Join(e.checkValues(dst), checkLength("the Jacobian", jac, e.size()*coordinates)); err != nil {
		return err
	}
	clear(jac)
	return e.each(measure, xy, func(t int, w *workspace) {
		w.store(dst, t)
		for sensor := range w.values {
			w.backward(jac[(t*len(w.values)+sensor)*coordinates:][:coordinates], t, sensor, []float64{1})
		}
	})
}

// Worst returns a smooth maximum of the load index over all turbines and
// sensors, and writes its gradient by the coordinates to grad unless that is nil:
//
//	ln(Σ exp(sharpness·index)) / sharpness
//
// It is never below the true maximum, and at most ln(turbines·sensors)/sharpness
// above it. A sharpness of 100 to 1000 suits most optimisers.
func (e *Evaluator) Worst(grad, xy []float64, sharpness float64) (float64, error) {
	if !positive(sharpness) {
		return 0, fmt.Errorf("the sharpness must be above 0, not %g", sharpness)
	}
	if grad != nil {
		if err := checkLength("the gradient", grad, len(e.plan.xy)); err != nil {
			return 0, err
		}
	}
	clear(grad)
	// The sums are kept relative to the highest index so far, so that one pass does.
	var highest, sum float64
	err := e.each(LoadIndex, xy, func(t int, w *workspace) {
		if top := slices.Max(w.values); top > highest {
			shrink := math.Exp(sharpness * (highest - top))
			highest, sum = top, sum*shrink
			scale(grad, shrink)
		}
		for sensor, index := range w.values {
			w.weights[sensor] = math.Exp(sharpness * (index - highest))
			sum += w.weights[sensor]
		}
		if grad != nil {
			w.backward(grad, t, 0, w.weights)
		}
	})
	if err != nil {
		return 0, err
	}
	scale(grad, 1/sum)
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
	return e.each(measure, xy, func(t int, w *workspace) {
		w.store(dst, t)
		rows := jac[t*len(w.values)*n:][:len(w.values)*n]
		w.sum(rows, &slopes[t].ladder)
		for sensor, value := range w.values {
			row := rows[sensor*n:][:n]
			if scale(row, w.perRate[sensor]); measure == LoadIndex {
				addScaled(row, -value, slopes[t].logDesign[sensor*n:])
			}
		}
	})
}

// each evaluates the turbines in turn.
func (e *Evaluator) each(measure Measure, xy []float64, visit func(t int, w *workspace)) error {
	if err := checkLength("the layout", xy, len(e.plan.xy)); err != nil {
		return err
	}
	if i := slices.IndexFunc(xy, notFinite); i >= 0 {
		return fmt.Errorf("turbine %s has a coordinate that is not a finite number", e.plan.turbines[i/2].Name)
	}
	if measure != DEL && measure != LoadIndex {
		return fmt.Errorf("%d is no measure", measure)
	}
	w := e.workspaces.Get().(*workspace)
	defer e.workspaces.Put(w)
	for t := range e.tables {
		if err := w.forward(t, measure, xy); err != nil {
			return err
		}
		visit(t, w)
	}
	return nil
}

func (e *Evaluator) size() int { return len(e.tables) * len(e.sensors) }

func (e *Evaluator) checkValues(dst []float64) error {
	if dst == nil {
		return nil
	}
	return checkLength("the values", dst, e.size())
}

func checkLength(what string, values []float64, want int) error {
	if len(values) != want {
		return fmt.Errorf("%s must have length %d, not %d", what, want, len(values))
	}
	return nil
}

func notFinite(v float64) bool { return !finite(v) }

func scale(values []float64, factor float64) {
	for i := range values {
		values[i] *= factor
	}
}
