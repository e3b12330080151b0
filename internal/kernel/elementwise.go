package kernel

import "math"

// The functions here work on len(dst) elements, and dst may be one of the arguments.

type operation int

const (
	opTanh operation = iota
	opTanhSlope
	opExp
	opReciprocal
	opSaturate
	opRestSquared
	opMul
	opMulAdd
	opScale
)

// vectorised runs op in assembly, and reports false if the active set is the portable one.
func vectorised[T Float](op operation, dst, a, b []T) bool {
	if active == Portable || len(dst) == 0 {
		return false
	}
	_, _ = a[len(dst)-1], b[len(dst)-1]
	vectorElementwise(op, &dst[0], &a[0], &b[0], len(dst))
	return true
}

// Tanh sets dst = tanh(x), with an absolute error below 1e-15 in float64 and 3e-7 in float32.
func Tanh[T Float](dst, x []T) {
	if !vectorised(opTanh, dst, x, x) {
		for i := range dst {
			dst[i] = T(math.Tanh(float64(x[i])))
		}
	}
}

// TanhSlope sets dst = a (1 - h²): a times the slope of tanh where its value is h.
func TanhSlope[T Float](dst, a, h []T) {
	if !vectorised(opTanhSlope, dst, a, h) {
		for i := range dst {
			dst[i] = a[i] * (1 - h[i]*h[i])
		}
	}
}

// Exp sets dst = exp(x), with a relative error below 2e-15. It clamps x to ±700.
func Exp(dst, x []float64) {
	if !vectorised(opExp, dst, x, x) {
		for i := range dst {
			dst[i] = math.Exp(max(-700, min(700, x[i])))
		}
	}
}

// Reciprocal sets dst = 1 / x.
func Reciprocal(dst, x []float64) {
	if !vectorised(opReciprocal, dst, x, x) {
		for i := range dst {
			dst[i] = 1 / x[i]
		}
	}
}

// Saturate sets dst = x / (1 + x).
func Saturate(dst, x []float64) {
	if !vectorised(opSaturate, dst, x, x) {
		for i := range dst {
			dst[i] = x[i] / (1 + x[i])
		}
	}
}

// RestSquared sets dst = (1 - x)².
func RestSquared(dst, x []float64) {
	if !vectorised(opRestSquared, dst, x, x) {
		for i := range dst {
			dst[i] = (1 - x[i]) * (1 - x[i])
		}
	}
}

// Mul sets dst = a b.
func Mul(dst, a, b []float64) {
	if !vectorised(opMul, dst, a, b) {
		for i := range dst {
			dst[i] = a[i] * b[i]
		}
	}
}

// MulAdd adds a b to dst.
func MulAdd(dst, a, b []float64) {
	if !vectorised(opMulAdd, dst, a, b) {
		for i := range dst {
			dst[i] += a[i] * b[i]
		}
	}
}

// Scale sets dst = factor x.
func Scale(dst []float64, factor float64, x []float64) {
	if active != Portable && len(dst) > 0 {
		_ = x[len(dst)-1]
		vectorElementwise(opScale, &dst[0], &x[0], &factor, len(dst))
		return
	}
	for i := range dst {
		dst[i] = factor * x[i]
	}
}

// Dot returns the sum of a b over the elements of a.
func Dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	if active != Portable && len(a) > 0 {
		return vectorDot(a, b)
	}
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// Monomials fills a table whose rows hold width numbers each. From row first
// on, each row is the product of the two earlier rows that the next two entries
// of pairs name. The caller must make sure that they are earlier rows.
func Monomials(rows []float64, first int, pairs []int32, width int) {
	terms := len(pairs) / 2
	dst := rows[first*width : (first+terms)*width]
	switch {
	case width == 1:
		for t := range dst {
			dst[t] = rows[pairs[2*t]] * rows[pairs[2*t+1]]
		}
	case active != Portable && width%8 == 0 && terms > 0:
		vectorMonomials(dst, rows, pairs, width)
	default:
		for t := range terms {
			Mul(dst[t*width:(t+1)*width], rows[int(pairs[2*t])*width:], rows[int(pairs[2*t+1])*width:])
		}
	}
}
