package main

// #include "glue.h"
import "C"

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/reference"
)

//export lrm_model_open
func lrm_model_open(name *C.const_char, model *C.lrm_handle) C.int {
	return open(model, func() (*models.Model, error) {
		if name == nil {
			return nil, errNull
		}
		return reference.Open(C.GoString(name))
	})
}

func describeModel(m *models.Model) any {
	return struct {
		models.Info
		Domain *features.Domain `json:"domain"`
	}{m.Info(), m.Domain()}
}

//export lrm_model_shape
func lrm_model_shape(model C.lrm_handle, inputs, outputs *C.size_t) C.int {
	return with(model, func(m *models.Model) error {
		setSize(inputs, len(m.Inputs()))
		setSize(outputs, len(m.Outputs()))
		return nil
	})
}

// Names must match exactly, including case: "ti" is a fraction where a model's "TI" may be in percent.
//
//export lrm_model_input
func lrm_model_input(model C.lrm_handle, header *C.const_char, input *C.int, factor *C.double) C.int {
	return with(model, func(m *models.Model) error {
		if header == nil || input == nil || factor == nil {
			return errNull
		}
		text := C.GoString(header)
		name, unit := features.SplitHeader(text)
		i := slices.IndexFunc(m.Inputs(), func(in features.Input) bool { return in.Name == name || in.Name == text })
		*input = C.int(i)
		*factor = 1
		if i < 0 || unit == "" || m.Inputs()[i].Name == text {
			return nil
		}
		in := m.Inputs()[i]
		if in.Categorical() || in.Unit == "" && unit == "-" {
			return nil
		}
		conversion, err := features.Convert(unit, in.Unit)
		if err != nil {
			return fmt.Errorf("%s does not convert to the model's %s: %w", text, in.Header(), err)
		}
		*factor = C.double(conversion)
		return nil
	})
}

func evaluate(model C.lrm_handle, method func(m *models.Model, y, x []float64) error, x, y array) C.int {
	return withArrays(model, func(m *models.Model) error { return method(m, y.values(), x.values()) }, x, y)
}

//export lrm_predict
func lrm_predict(model C.lrm_handle, x *C.const_double, nx C.size_t, y *C.double, ny C.size_t) C.int {
	return evaluate(model, (*models.Model).PredictBatch, array{x, nx}, array{y, ny})
}

//export lrm_damage
func lrm_damage(model C.lrm_handle, x *C.const_double, nx C.size_t, y *C.double, ny C.size_t) C.int {
	return evaluate(model, (*models.Model).Damage, array{x, nx}, array{y, ny})
}

//export lrm_scatter
func lrm_scatter(model C.lrm_handle, x *C.const_double, nx C.size_t, y *C.double, ny C.size_t) C.int {
	return evaluate(model, (*models.Model).Scatter, array{x, nx}, array{y, ny})
}

//export lrm_std
func lrm_std(model C.lrm_handle, x *C.const_double, nx C.size_t, y *C.double, ny C.size_t) C.int {
	return evaluate(model, (*models.Model).Std, array{x, nx}, array{y, ny})
}

func differentiate(model C.lrm_handle, method func(m *models.Model, y, jac, x []float64) error, x, y, jac array) C.int {
	return withArrays(model,
		func(m *models.Model) error { return method(m, y.values(), jac.values(), x.values()) }, x, y, jac)
}

//export lrm_gradient
func lrm_gradient(
	model C.lrm_handle, x *C.const_double, nx C.size_t, y *C.double, ny C.size_t, jac *C.double, njac C.size_t,
) C.int {
	return differentiate(model, (*models.Model).GradientBatch, array{x, nx}, array{y, ny}, array{jac, njac})
}

//export lrm_damage_gradient
func lrm_damage_gradient(
	model C.lrm_handle, x *C.const_double, nx C.size_t, y *C.double, ny C.size_t, jac *C.double, njac C.size_t,
) C.int {
	return differentiate(model, (*models.Model).DamageGradient, array{x, nx}, array{y, ny}, array{jac, njac})
}

//export lrm_outside
func lrm_outside(model C.lrm_handle, x *C.const_double, nx C.size_t, outside *C.uint8_t, noutside C.size_t) C.int {
	given := array{x, nx}
	return withArrays(model, func(m *models.Model) error {
		points := given.values()
		inputs := len(m.Inputs())
		if len(points)%inputs != 0 || noutside != nx {
			return fmt.Errorf("x has length %d and the flags %d: "+
				"they need the same multiple of the model's %d inputs", nx, noutside, inputs)
		}
		if i := slices.IndexFunc(points, func(v float64) bool { return !numeric.Finite(v) }); i >= 0 {
			return fmt.Errorf("input %s is %g, and must be a finite number", m.Inputs()[i%inputs].Name, points[i])
		}
		if outside == nil && nx > 0 {
			return errNull
		}
		flags := unsafe.Slice((*bool)(unsafe.Pointer(outside)), noutside)
		for i := 0; i < len(points); i += inputs {
			m.Domain().Outside(flags[i:i+inputs], points[i:i+inputs])
		}
		return nil
	}, given)
}
