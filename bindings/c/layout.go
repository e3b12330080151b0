package main

// #include "glue.h"
import "C"

import (
	"fmt"

	"github.com/load-response/lrm/site"
)

// layouts is what both of package site's evaluators give.
type layouts interface {
	Turbines() []string
	Layout() []float64
	Diameters() []float64
	Warnings() []string
	Energy(dst, grad, xy []float64) (float64, error)
}

// An evaluator is a site prepared for any layout.
type evaluator struct {
	layouts
	// loads is nil if it was opened for the energy alone.
	loads *site.Evaluator
	// A fault in the constraints matters only to a caller who asks for them.
	constraints    *site.Constraints
	errConstraints error
}

func openEvaluator[E layouts](handle C.lrm_handle, dst *C.lrm_handle, create func(*site.Site) (E, error)) C.int {
	return open(dst, func() (*evaluator, error) {
		s, err := find[site.Site](handle)
		if err != nil {
			return nil, err
		}
		e := new(evaluator)
		if e.layouts, err = create(s); err != nil {
			return nil, err
		}
		e.loads, _ = e.layouts.(*site.Evaluator)
		e.constraints, e.errConstraints = site.NewConstraints(s, e.Diameters())
		return e, nil
	})
}

//export lrm_evaluator_open
func lrm_evaluator_open(handle C.lrm_handle, smooth C.int, dst *C.lrm_handle) C.int {
	return openEvaluator(handle, dst, func(s *site.Site) (*site.Evaluator, error) {
		return site.NewEvaluator(s, site.EvaluatorOptions{Smooth: smooth != 0})
	})
}

//export lrm_energy_evaluator_open
func lrm_energy_evaluator_open(handle C.lrm_handle, dst *C.lrm_handle) C.int {
	return openEvaluator(handle, dst, site.NewEnergyEvaluator)
}

func (e *evaluator) describe() any {
	described := map[string]any{
		"turbines": e.Turbines(), "diameters": e.Diameters(), "warnings": append([]string{}, e.Warnings()...),
	}
	if e.loads != nil {
		described["sensors"], described["conditions"] = e.loads.Sensors(), append([]string{}, e.loads.Conditions()...)
	}
	return described
}

//export lrm_layout
func lrm_layout(handle C.lrm_handle, xy *C.double, nxy C.size_t) C.int {
	dst := array{xy, nxy}
	return withArrays(handle, func(e *evaluator) error {
		layout := e.Layout()
		if len(dst.values()) != len(layout) {
			return fmt.Errorf("the layout needs length %d, and has %d", len(layout), nxy)
		}
		copy(dst.values(), layout)
		return nil
	}, dst)
}

//export lrm_energy
func lrm_energy(
	handle C.lrm_handle, xy *C.const_double, nxy C.size_t,
	total, each *C.double, neach C.size_t, grad *C.double, ngrad C.size_t,
) C.int {
	layout, dst, gradient := array{xy, nxy}, array{each, neach}, array{grad, ngrad}
	return withArrays(handle, func(e *evaluator) error {
		energy, err := e.Energy(dst.values(), gradient.values(), layout.values())
		if err == nil {
			*total = C.double(energy)
		}
		return err
	}, layout, dst, gradient, array{total, 1})
}

func margins(handle C.lrm_handle, method func(c *site.Constraints, dst, jac, xy []float64) error, xy, dst,
	jac array) C.int {
	return withArrays(handle, func(e *evaluator) error {
		if e.errConstraints != nil {
			return e.errConstraints
		}
		return method(e.constraints, dst.values(), jac.values(), xy.values())
	}, xy, dst, jac)
}

//export lrm_boundary
func lrm_boundary(
	handle C.lrm_handle, xy *C.const_double, nxy C.size_t, dst *C.double, ndst C.size_t, jac *C.double, njac C.size_t,
) C.int {
	return margins(handle, (*site.Constraints).Boundary, array{xy, nxy}, array{dst, ndst}, array{jac, njac})
}

//export lrm_spacing
func lrm_spacing(
	handle C.lrm_handle, xy *C.const_double, nxy C.size_t, dst *C.double, ndst C.size_t, jac *C.double, njac C.size_t,
) C.int {
	return margins(handle, (*site.Constraints).Spacing, array{xy, nxy}, array{dst, ndst}, array{jac, njac})
}

//export lrm_pairs
func lrm_pairs(handle C.lrm_handle, pairs *C.size_t) C.int {
	return with(handle, func(e *evaluator) error {
		if e.errConstraints == nil {
			setSize(pairs, e.constraints.Pairs())
		}
		return e.errConstraints
	})
}
