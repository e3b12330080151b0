package site

import (
	"cmp"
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
// A layout xy holds each turbine's x and y in turn, in metres. It leaves out the
// site's neighbours, which do not move. Values hold a row of sensors for each turbine,
// with 0 where its model lacks one. Each turbine keeps its type, its climate and its
// sector management wherever it is moved. An Evaluator is safe for concurrent use, and
// does not allocate after its first calls.
type Evaluator struct {
	farm    *farm.Farm
	sensors []features.Output
	// turbines holds each turbine's part of its group's table, and columns the place of its sensors among all.
	turbines   []*lifetime.Position
	columns    [][]int
	conditions []string
	// slopes returns each turbine's table of derivatives by the conditions. It makes them on first use.
	slopes     func() ([]*lifetime.SlopeTable, error)
	workspaces sync.Pool
}

// A workspace is the memory of one call.
type workspace struct {
	lifetime.Evaluation
	// columns holds the place of each of the current turbine's sensors, in a row of this width.
	columns []int
	width   int
	// row has room for some numbers for each of the turbine's sensors.
	row []float64
	// layout has the turbines followed by the neighbours. Its large farm is nil if the site leaves that out.
	layout wake.Layout
}

// move places the turbines. An optimizer often asks for the values and then for
// a gradient at one layout, and the large farm is then analysed only once.
func (w *workspace) move(xy []float64) {
	if slices.Equal(w.layout.XY[:len(xy)], xy) {
		return
	}
	copy(w.layout.XY, xy)
	if w.layout.LargeFarm != nil {
		w.layout.LargeFarm.Update(w.layout)
	}
}

// finishGradient adds what the turbines' gradients have collected for the large farm.
func (w *workspace) finishGradient(grad []float64) {
	if w.layout.LargeFarm != nil && grad != nil {
		w.layout.LargeFarm.AddGradient(grad)
	}
}

// store copies n numbers for each of the turbine's sensors to turbine t's part of dst, unless dst is nil.
func (w *workspace) store(dst []float64, t int, values []float64, n int) {
	if dst == nil {
		return
	}
	dst = dst[t*w.width*n:][:w.width*n]
	clear(dst)
	for sensor, column := range w.columns {
		copy(dst[column*n:][:n], values[sensor*n:])
	}
}

// newRow returns n zeros for each of the turbine's sensors.
func (w *workspace) newRow(n int) []float64 {
	w.row = numeric.Zeros(w.row, n*len(w.columns))
	return w.row
}

// NewEvaluator prepares a site. The site's layout gives the number of turbines.
// Later changes to the site do not affect the Evaluator.
func NewEvaluator(s *Site, options EvaluatorOptions) (*Evaluator, error) {
	if s.Flow != nil {
		return nil, errors.New("a flow model's results belong to one layout, so the turbines cannot be moved with " +
			"them: remove flow, and assess the final layout with a new run of the flow model")
	}
	if s.Energy.WakedLoads {
		return nil, errors.New("an evaluator gives the loads at the free speed, as IEC 61400-1 does: " +
			"remove energy: {waked_loads: true}, and use it to assess the final layout")
	}
	f, err := s.Clone().prepare()
	if err != nil {
		return nil, err
	}
	e := &Evaluator{farm: f}
	if err := e.listSensors(); err != nil {
		return nil, err
	}
	tables, err := perTurbine(f, func(g *farm.Group) (*lifetime.Table, error) {
		design, err := g.DesignLoads()
		if err != nil {
			return nil, err
		}
		return lifetime.NewTable(g.Site, design, f.Layout.Restrictions, options.Smooth)
	})
	if err != nil {
		return nil, err
	}
	for t, table := range tables {
		e.turbines = append(e.turbines, table.NewPosition(f.Layout.RestrictionsOf(t)))
	}
	e.noteExtrapolation()
	var cases []*lifetime.Case
	for _, g := range f.Groups {
		cases = append(cases, g.Site)
	}
	e.conditions = slices.DeleteFunc(lifetime.ConditionKeys(cases), func(key string) bool {
		return f.ScalesWind(key) || f.ModeSets(key)
	})
	e.slopes = sync.OnceValues(func() ([]*lifetime.SlopeTable, error) {
		return perTurbine(f, func(g *farm.Group) (*lifetime.SlopeTable, error) {
			return tables[g.Turbines[0]].Slopes(e.conditions, g.Borrowed)
		})
	})
	e.workspaces.New = func() any {
		w := &workspace{width: len(e.sensors), layout: f.Layout}
		w.layout.XY, w.layout.LargeFarm = slices.Clone(f.Layout.XY), f.NewLargeFarm(f.Options, options.Smooth)
		return w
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
			Site:    e.turbines[t].Outside,
			Design:  e.turbines[t].DesignOutside,
		})
	}
	verdict.NoteExtrapolation(all, &e.farm.Log)
}

var errNoSensors = errors.New("the model has no DEL output")

// listSensors joins the sensors of all models. Two are the same if they have one name, unit and Wöhler exponent.
func (e *Evaluator) listSensors() error {
	for _, t := range e.farm.Turbines {
		var columns []int
		for _, sensor := range t.Machine.Production.Sensors() {
			column := slices.IndexFunc(e.sensors, func(other features.Output) bool {
				return other.Name == sensor.Name && other.Unit == sensor.Unit && other.Wohler == sensor.Wohler &&
					other.Part() == sensor.Part()
			})
			if column < 0 {
				column, e.sensors = len(e.sensors), append(e.sensors, sensor)
			}
			columns = append(columns, column)
		}
		if columns == nil {
			return errNoSensors
		}
		e.columns = append(e.columns, columns)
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

// Sensors returns the DEL outputs of all the turbines' models. A name
// comes twice if two models give it different units or Wöhler exponents.
func (e *Evaluator) Sensors() []features.Output { return slices.Clone(e.sensors) }

// Layout returns the site's own layout.
func (e *Evaluator) Layout() []float64 { return slices.Clone(e.farm.Layout.XY[:e.coordinates()]) }

// Diameters returns each turbine's rotor diameter in metres.
func (e *Evaluator) Diameters() []float64 {
	return slices.Clone(e.farm.Layout.Diameters[:len(e.turbines)])
}

// Warnings returns the warnings from preparing the site. They include what lies outside the
// training domain in the free wind, but not in wakes: [Evaluator.Outside] has that.
func (e *Evaluator) Warnings() []string { return slices.Clone(e.farm.Log.Warnings) }

// Conditions names the columns of [Evaluator.ConditionJacobian], by their keys in [Site.Set].
// It leaves out those that also take part in carrying the wind to the hub, or in scaling it to a turbine's mean,
// and those that a mode of sector management sets. With the effective turbulence it is empty.
func (e *Evaluator) Conditions() []string { return slices.Clone(e.conditions) }

// Values writes the measure of every turbine and sensor to dst.
func (e *Evaluator) Values(dst []float64, measure Measure, xy []float64) error {
	if err := checkLength("the values", dst, e.size()); err != nil {
		return err
	}
	return e.each(measure, xy, nil, nil, func(t int, w *workspace) { w.store(dst, t, w.Values, 1) })
}

// Outside writes to dst, for every turbine and sensor, the share of its damage that comes from outside
// the training domain, wakes included. Above 0.1, [Assess] calls a turbine unproven. A step at the
// domain's edge is blurred over about 5 % of the spacing. The first call evaluates the model.
func (e *Evaluator) Outside(dst, xy []float64) error {
	if err := checkLength("the shares", dst, e.size()); err != nil {
		return err
	}
	var failed error
	err := e.each(DEL, xy, nil, nil, func(t int, w *workspace) {
		shares := w.newRow(1)
		failed = cmp.Or(failed, w.Outside(shares))
		w.store(dst, t, shares, 1)
	})
	return cmp.Or(err, failed)
}

// Gradient writes the gradient of Σ weights·values by the coordinates to grad,
// and the values to dst unless that is nil. Turbines whose weights are all zero then cost next to nothing.
func (e *Evaluator) Gradient(dst, grad []float64, measure Measure, xy, weights []float64) error {
	err := errors.Join(e.checkValues(dst), e.checkGradient(grad), checkLength("the weights", weights, e.size()))
	if err != nil {
		return err
	}
	if !numeric.AllFinite(weights...) {
		return errors.New("a weight is not a finite number")
	}
	clear(grad)
	weightsOf := func(t int) []float64 { return weights[t*len(e.sensors):][:len(e.sensors)] }
	counts := func(t int) bool { return slices.ContainsFunc(weightsOf(t), func(w float64) bool { return w != 0 }) }
	return e.each(measure, xy, grad, func(t int) bool { return dst == nil && !counts(t) }, func(t int, w *workspace) {
		w.store(dst, t, w.Values, 1)
		if !counts(t) {
			return
		}
		own := w.newRow(1)
		for sensor, column := range w.columns {
			own[sensor] = weightsOf(t)[column]
		}
		w.AddGradient(grad, 0, own)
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
	return e.each(measure, xy, nil, nil, func(t int, w *workspace) {
		w.store(dst, t, w.Values, 1)
		for sensor, column := range w.columns {
			row := jac[(t*w.width+column)*coordinates:][:coordinates]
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
	err := e.each(LoadIndex, xy, grad, nil, func(_ int, w *workspace) {
		if top := slices.Max(w.Values); top > highest {
			shrink := math.Exp(sharpness * (highest - top))
			highest = top
			sum *= shrink
			numeric.Scale(grad, shrink)
			if w.layout.LargeFarm != nil && grad != nil {
				w.layout.LargeFarm.ScaleGradient(shrink)
			}
		}
		weights := w.newRow(1)
		for sensor, index := range w.Values {
			weights[sensor] = math.Exp(sharpness * (index - highest))
			sum += weights[sensor]
		}
		if grad != nil {
			w.AddGradient(grad, 0, weights)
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
	if n == 0 && dst == nil {
		return nil
	} else if n == 0 {
		return e.Values(dst, measure, xy)
	}
	slopes, err := e.slopes()
	if err != nil {
		return err
	}
	return e.each(measure, xy, nil, nil, func(t int, w *workspace) {
		w.store(dst, t, w.Values, 1)
		rows := w.newRow(n)
		w.ConditionJacobian(rows, slopes[t])
		w.store(jac, t, rows, n)
	})
}

// each evaluates the turbines in turn, except those to skip, which may be nil.
// grad is the gradient that all visits add to, or nil.
func (e *Evaluator) each(
	measure Measure, xy, grad []float64, skip func(t int) bool, visit func(t int, w *workspace),
) error {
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
	w.move(xy)
	for t, position := range e.turbines {
		if skip != nil && skip(t) {
			continue
		}
		w.columns = e.columns[t]
		if err := w.Update(position, w.layout, t, measure == LoadIndex); err != nil {
			w.layout.XY[0] = math.NaN() // the next call must not find this one's derivatives
			return fmt.Errorf("turbine %s: %w", e.farm.Turbines[t].Name, err)
		}
		visit(t, w)
	}
	w.finishGradient(grad)
	return nil
}

func (e *Evaluator) coordinates() int { return 2 * len(e.turbines) }

func (e *Evaluator) size() int { return len(e.turbines) * len(e.sensors) }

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
