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

// withPoints checks the points x, and the length of a result that has a value for each of theirs.
func withPoints(
	model C.lrm_handle, x array, length C.size_t, use func(*models.Model, []float64) error, more ...array,
) C.int {
	return withArrays(model, func(m *models.Model) error {
		points := x.values()
		inputs := len(m.Inputs())
		if len(points)%inputs != 0 || int(length) != len(points) {
			return fmt.Errorf("x has length %d and the result %d: "+
				"they need the same multiple of the model's %d inputs", len(points), length, inputs)
		}
		if i := slices.IndexFunc(points, func(v float64) bool { return !numeric.Finite(v) }); i >= 0 {
			return fmt.Errorf("input %s is %g, and must be a finite number", m.Inputs()[i%inputs].Name, points[i])
		}
		return use(m, points)
	}, append(more, x)...)
}

func flagsOf(flags *C.uint8_t, n C.size_t) ([]bool, error) {
	if flags == nil && n > 0 {
		return nil, errNull
	}
	return unsafe.Slice((*bool)(unsafe.Pointer(flags)), n), nil
}

//export lrm_outside
func lrm_outside(model C.lrm_handle, x *C.const_double, nx C.size_t, outside *C.uint8_t, noutside C.size_t) C.int {
	return withPoints(model, array{x, nx}, noutside, func(m *models.Model, points []float64) error {
		flags, err := flagsOf(outside, noutside)
		for i, inputs := 0, len(m.Inputs()); i < len(flags); i += inputs {
			m.Domain().Outside(flags[i:i+inputs], points[i:i+inputs])
		}
		return err
	})
}

//export lrm_nearest
func lrm_nearest(model C.lrm_handle, x *C.const_double, nx C.size_t, nearest *C.double, nnearest C.size_t) C.int {
	result := array{nearest, nnearest}
	return withPoints(model, array{x, nx}, nnearest, func(m *models.Model, points []float64) error {
		dst := result.values()
		copy(dst, points)
		for point := range slices.Chunk(dst, len(m.Inputs())) {
			if d := m.Domain().Departure(point); d != nil {
				copy(point, d.Nearest)
			}
		}
		return nil
	}, result)
}

//export lrm_clamped
func lrm_clamped(model C.lrm_handle, x *C.const_double, nx C.size_t, clamped *C.uint8_t, nclamped C.size_t) C.int {
	given := array{x, nx}
	return withArrays(model, func(m *models.Model) error {
		flags, err := flagsOf(clamped, nclamped)
		if err != nil {
			return err
		}
		return m.Clamped(flags, given.values())
	}, given)
}
