// Package surface evaluates what the fitters make: encodings of the inputs, response surfaces over them, and their
// blends, each with exact derivatives.
//
// Points are evaluated in blocks. A block has a row for each variable and a column, called a lane, for each point,
// so that the vector kernels work along rows. Its width w is 1 or a multiple of 8.
//
// Throughout, x holds the inputs, z the features, f a surface's responses and y the outputs. dz, df and jac hold
// their derivatives.
package surface

import (
	"math"

	"github.com/load-response/lrm/internal/kernel"
)

// A Warp is a fixed transform of one number. Those of numeric inputs have a continuous slope.
type Warp string

// The warps. Root and Log follow their tangent below Knot, so they are defined everywhere.
const (
	Plain  Warp = ""
	Root   Warp = "root"
	Log    Warp = "log"
	Hinge  Warp = "hinge"  // (v - Knot)² above Knot, and 0 below
	Level  Warp = "level"  // 1 where v = Knot, and 0 elsewhere
	Index  Warp = "index"  // v itself, as a level's index, which has no slope
	Sine   Warp = "sine"   // sin(Knot v)
	Cosine Warp = "cosine" // cos(Knot v)
)

// A Feature is Scale (warp(v) - Centre), passed through tanh if Squash is set.
// v is an input, times input By to the Power 1 or -1 if Power is set.
type Feature struct {
	Input int `json:"input"`
	By    int `json:"by,omitempty"`
	Power int `json:"power,omitempty"`
	// Floor is the divisor below which its reciprocal follows the tangent.
	Floor  float64 `json:"floor,omitempty"`
	Warp   Warp    `json:"warp,omitempty"`
	Knot   float64 `json:"knot,omitempty"`
	Centre float64 `json:"centre,omitempty"`
	Scale  float64 `json:"scale"`
	Squash bool    `json:"squash,omitempty"`
}

// An Encoding turns a model's inputs into the variables of a surface.
type Encoding []Feature

// factor returns by to the Power, and its derivative.
func (f *Feature) factor(by float64) (value, slope float64) {
	if f.Power > 0 {
		return by, 1
	}
	inverse := 1 / max(by, f.Floor)
	slope = -inverse * inverse
	return inverse + slope*min(0, by-f.Floor), slope
}

// warp replaces each value by its warp, and multiplies slopes, unless nil, by its slope.
func (f *Feature) warp(values, slopes []float64) {
	knot := f.Knot
	switch f.Warp {
	case Root:
		for p, v := range values {
			if v >= knot {
				values[p] = math.Sqrt(v)
			} else {
				values[p] = (v + knot) / (2 * math.Sqrt(knot))
			}
			if slopes != nil {
				slopes[p] *= 0.5 / math.Sqrt(max(v, knot))
			}
		}
	case Log:
		for p, v := range values {
			if v >= knot {
				values[p] = math.Log(v)
			} else {
				values[p] = math.Log(knot) + v/knot - 1
			}
			if slopes != nil {
				slopes[p] /= max(v, knot)
			}
		}
	case Hinge:
		for p, v := range values {
			over := max(0, v-knot)
			values[p] = over * over
			if slopes != nil {
				slopes[p] *= 2 * over
			}
		}
	case Sine, Cosine:
		for p, v := range values {
			value, slope := math.Sincos(knot * v)
			if f.Warp == Cosine {
				value, slope = slope, -value
			}
			values[p] = value
			if slopes != nil {
				slopes[p] *= knot * slope
			}
		}
	case Index:
		clear(slopes)
	case Level:
		clear(slopes)
		for p, v := range values {
			values[p] = 0
			if v == knot {
				values[p] = 1
			}
		}
	}
}

// encode fills z from the inputs x. Unless dz is nil it also fills two rows of
// that per feature: the derivatives by Input and by By.
func (e Encoding) encode(z, dz, x []float64, w int) {
	for j := range e {
		f := &e[j]
		row := z[j*w : (j+1)*w]
		input := x[f.Input*w:][:w]
		by := x[f.By*w:][:w]
		if f.Power == 0 {
			copy(row, input)
		} else {
			for p, v := range input {
				factor, _ := f.factor(by[p])
				row[p] = v * factor
			}
		}
		var slope []float64
		if dz != nil {
			slope = dz[2*j*w:][:w]
			fill(slope, f.Scale)
		}
		f.warp(row, slope)
		for p, v := range row {
			row[p] = f.Scale * (v - f.Centre)
		}
		if f.Squash {
			kernel.Tanh(row, row)
		}
		if dz == nil {
			continue
		}
		if f.Squash {
			kernel.TanhSlope(slope, slope, row)
		}
		if f.Power != 0 {
			bySlope := dz[(2*j+1)*w:][:w]
			for p, v := range input {
				factor, change := f.factor(by[p])
				slope[p], bySlope[p] = slope[p]*factor, slope[p]*v*change
			}
		}
	}
}

// Apply encodes the points x, a row each, into a matrix with a row per feature.
func (e Encoding) Apply(x kernel.Matrix[float64]) kernel.Matrix[float64] {
	lanes := make([]float64, x.Rows*x.Cols)
	z := make([]float64, len(e)*x.Rows)
	ToLanes(lanes, x.Data[:len(lanes)], x.Cols, x.Rows)
	e.encode(z, nil, lanes, x.Rows)
	return kernel.Rows(z, len(e), x.Rows)
}

// ToLanes turns row-major points into a block of width w. Spare lanes repeat the last point.
func ToLanes(block, points []float64, variables, w int) {
	n := len(points) / variables
	for i := range variables {
		row := block[i*w : (i+1)*w]
		for p := range row {
			row[p] = points[min(p, n-1)*variables+i]
		}
	}
}

// FromLanes is the reverse of ToLanes. It reports whether every number is finite.
func FromLanes(points, block []float64, variables, w int) bool {
	// 0 times a sum is NaN if the sum is not finite, which spares a test for each number.
	var zero float64
	for p := 0; len(points) > 0; p++ {
		point := points[:variables]
		points = points[variables:]
		var sum float64
		for i := range point {
			v := block[i*w+p]
			point[i] = v
			sum += v
		}
		zero += 0 * sum
	}
	return zero == 0
}

func fill(v []float64, value float64) {
	for i := range v {
		v[i] = value
	}
}

func (e Encoding) valid(inputs int) bool {
	for _, f := range e {
		ok := f.Input >= 0 && f.Input < inputs && f.By >= 0 && f.By < inputs && (f.Power >= 0 || f.Floor > 0)
		switch f.Warp {
		case Root, Log:
			ok = ok && f.Knot > 0
		case Plain, Hinge, Level, Index, Sine, Cosine:
		default:
			ok = false
		}
		if !ok {
			return false
		}
	}
	return len(e) > 0 && len(e) <= maxFeatures
}

// Recover returns the values of one input at points whose features are the columns of z. An input that has no
// feature, or a category whose indicators are all off, gets the value otherwise.
func (e Encoding) Recover(z kernel.Matrix[float64], input int, otherwise float64) []float64 {
	values := make([]float64, z.Cols)
	fill(values, otherwise)
	for j, f := range e {
		if f.Input != input || f.Power != 0 || f.Squash {
			continue
		}
		for p, v := range z.Row(j) {
			switch warped := v/f.Scale + f.Centre; {
			case f.Warp == Level && warped > 0.5:
				values[p] = f.Knot
			case f.Warp == Root:
				values[p] = 2*math.Sqrt(f.Knot)*warped - f.Knot + math.Pow(max(0, warped-math.Sqrt(f.Knot)), 2)
			case f.Warp == Log && warped < math.Log(f.Knot):
				values[p] = f.Knot * (warped - math.Log(f.Knot) + 1)
			case f.Warp == Log:
				values[p] = math.Exp(warped)
			case f.Warp == Plain:
				values[p] = warped
			}
		}
	}
	return values
}
