package main

// #include "glue.h"
import "C"

import (
	"context"
	"fmt"
	"unsafe"

	"github.com/load-response/lrm/site"
)

//export lrm_site_open
func lrm_site_open(path, model *C.const_char, settings *C.const_string, count C.size_t, handle *C.lrm_handle) C.int {
	return open(handle, func() (*site.Site, error) {
		if path == nil || settings == nil && count > 0 {
			return nil, errNull
		}
		var texts []string
		for _, setting := range unsafe.Slice(settings, count) {
			texts = append(texts, C.GoString(setting))
		}
		return site.LoadFor(C.GoString(path), C.GoString(model), texts...)
	})
}

//export lrm_site_assess
func lrm_site_assess(handle C.lrm_handle, xy *C.const_double, nxy C.size_t, intervals C.int, text **C.char) C.int {
	layout := array{xy, nxy}
	return withArrays(handle, func(s *site.Site) error {
		if xy != nil {
			s = s.Clone()
			if err := s.SetLayout(layout.values()); err != nil {
				return err
			}
		}
		result, err := site.Assess(context.Background(), s, site.Options{SkipIntervals: intervals == 0})
		if err != nil {
			return err
		}
		return returnJSON(text, result)
	}, layout)
}

//export lrm_evaluator_shape
func lrm_evaluator_shape(evaluator C.lrm_handle, turbines, sensors, conditions *C.size_t) C.int {
	return with(evaluator, func(e *site.Evaluator) error {
		setSize(turbines, len(e.Turbines()))
		setSize(sensors, len(e.Sensors()))
		setSize(conditions, len(e.Conditions()))
		return nil
	})
}

//export lrm_outside_shares
func lrm_outside_shares(evaluator C.lrm_handle, xy *C.const_double, nxy C.size_t, shares *C.double, n C.size_t) C.int {
	layout, dst := array{xy, nxy}, array{shares, n}
	return withArrays(evaluator, func(e *site.Evaluator) error {
		return e.Outside(dst.values(), layout.values())
	}, layout, dst)
}

// withMeasure is like withArrays for an evaluator, and also converts the measure.
func withMeasure(
	evaluator C.lrm_handle, measure C.int, work func(*site.Evaluator, site.Measure) error, arrays ...array,
) C.int {
	return withArrays(evaluator, func(e *site.Evaluator) error {
		switch measure {
		case C.LRM_DEL:
			return work(e, site.DEL)
		case C.LRM_LOAD_INDEX:
			return work(e, site.LoadIndex)
		}
		return fmt.Errorf("the measure %d is neither LRM_DEL nor LRM_LOAD_INDEX", measure)
	}, arrays...)
}

//export lrm_values
func lrm_values(
	evaluator C.lrm_handle, measure C.int, xy *C.const_double, nxy C.size_t, values *C.double, nvalues C.size_t,
) C.int {
	layout, dst := array{xy, nxy}, array{values, nvalues}
	return withMeasure(evaluator, measure,
		func(e *site.Evaluator, m site.Measure) error {
			return e.Values(dst.values(), m, layout.values())
		}, layout, dst)
}

type jacobianMethod func(e *site.Evaluator, dst, jac []float64, m site.Measure, xy []float64) error

func jacobian(evaluator C.lrm_handle, measure C.int, method jacobianMethod, xy, dst, jac array) C.int {
	return withMeasure(evaluator, measure, func(e *site.Evaluator, m site.Measure) error {
		return method(e, dst.values(), jac.values(), m, xy.values())
	}, xy, dst, jac)
}

//export lrm_jacobian
func lrm_jacobian(
	evaluator C.lrm_handle, measure C.int, xy *C.const_double, nxy C.size_t,
	values *C.double, nvalues C.size_t, jac *C.double, njac C.size_t,
) C.int {
	return jacobian(evaluator, measure, (*site.Evaluator).Jacobian, array{xy, nxy},
		array{values, nvalues}, array{jac, njac})
}

//export lrm_condition_jacobian
func lrm_condition_jacobian(
	evaluator C.lrm_handle, measure C.int, xy *C.const_double, nxy C.size_t,
	values *C.double, nvalues C.size_t, jac *C.double, njac C.size_t,
) C.int {
	return jacobian(evaluator, measure, (*site.Evaluator).ConditionJacobian, array{xy, nxy},
		array{values, nvalues}, array{jac, njac})
}

//export lrm_weighted_gradient
func lrm_weighted_gradient(
	evaluator C.lrm_handle, measure C.int, xy *C.const_double, nxy C.size_t,
	weights *C.const_double, nweights C.size_t, values *C.double, nvalues C.size_t, grad *C.double, ngrad C.size_t,
) C.int {
	layout := array{xy, nxy}
	w := array{weights, nweights}
	dst := array{values, nvalues}
	gradient := array{grad, ngrad}
	return withMeasure(evaluator, measure, func(e *site.Evaluator, m site.Measure) error {
		return e.Gradient(dst.values(), gradient.values(), m, layout.values(), w.values())
	}, layout, w, dst, gradient)
}

//export lrm_worst
func lrm_worst(
	evaluator C.lrm_handle, sharpness C.double, xy *C.const_double, nxy C.size_t, worst, grad *C.double, ngrad C.size_t,
) C.int {
	layout, gradient := array{xy, nxy}, array{grad, ngrad}
	return withArrays(evaluator, func(e *site.Evaluator) error {
		value, err := e.Worst(gradient.values(), layout.values(), float64(sharpness))
		if err == nil {
			*worst = C.double(value)
		}
		return err
	}, layout, gradient, array{worst, 1})
}
