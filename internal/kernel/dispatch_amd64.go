//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Available lists the sets that this processor runs, the fastest last.
func Available() []Set {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []Set{Portable}
	case !cpu.X86.HasAVX512F:
		return []Set{Portable, AVX2}
	}
	return []Set{Portable, AVX2, AVX512}
}

func as64[T Float](p *T) *float64 { return (*float64)(unsafe.Pointer(p)) }
func as32[T Float](p *T) *float32 { return (*float32)(unsafe.Pointer(p)) }

// The calls below are direct, since a call through a variable would make every
// caller's buffers escape to the heap.

func vectorGemm[T Float](c, a, b *Matrix[T], start *Start[T]) {
	pc := &c.Data[0]
	pa := &a.Data[0]
	pb := &b.Data[0]
	ps := &start.data[0]
	size := int(unsafe.Sizeof(*pc))
	// The assembly takes its steps in bytes.
	cRow, bRow := size*c.RowStep, size*b.RowStep
	aRow, aCol := size*a.RowStep, size*a.ColStep
	startRow := size * start.rowStep
	switch wide := active == AVX512; {
	case size == 8 && wide:
		gemm64AVX512(as64(pc), as64(pa), as64(pb), as64(ps),
			c.Rows, c.Cols, a.Cols, cRow, aRow, aCol, bRow, startRow, start.mode)
	case size == 8:
		gemm64AVX2(as64(pc), as64(pa), as64(pb), as64(ps),
			c.Rows, c.Cols, a.Cols, cRow, aRow, aCol, bRow, startRow, start.mode)
	case wide:
		gemm32AVX512(as32(pc), as32(pa), as32(pb), as32(ps),
			c.Rows, c.Cols, a.Cols, cRow, aRow, aCol, bRow, startRow, start.mode)
	default:
		gemm32AVX2(as32(pc), as32(pa), as32(pb), as32(ps),
			c.Rows, c.Cols, a.Cols, cRow, aRow, aCol, bRow, startRow, start.mode)
	}
}

func vectorCombine(dst, x, rows, start *float64, n, k, rowStep, mode int) {
	if active == AVX512 {
		gemm64AVX512(dst, x, rows, start, 1, n, k, 0, 0, 8, 8*rowStep, 0, mode)
	} else {
		gemm64AVX2(dst, x, rows, start, 1, n, k, 0, 0, 8, 8*rowStep, 0, mode)
	}
}

func vectorElementwise[T Float](op operation, dst, a, b *T, n int) {
	switch {
	case unsafe.Sizeof(*dst) == 4:
		elementwise32(op, as32(dst), as32(a), as32(b), n)
	case active == AVX512:
		elementwiseAVX512(op, as64(dst), as64(a), as64(b), n)
	default:
		elementwiseAVX2(op, as64(dst), as64(a), as64(b), n)
	}
}

func elementwise32(op operation, dst, a, b *float32, n int) {
	switch wide := active == AVX512; {
	case op == opTanh && wide:
		tanh32AVX512(dst, a, b, n)
	case op == opTanh:
		tanh32AVX2(dst, a, b, n)
	case wide:
		tanhSlope32AVX512(dst, a, b, n)
	default:
		tanhSlope32AVX2(dst, a, b, n)
	}
}

func elementwiseAVX2(op operation, dst, a, b *float64, n int) {
	switch op {
	case opTanh:
		tanh64AVX2(dst, a, b, n)
	case opTanhSlope:
		tanhSlope64AVX2(dst, a, b, n)
	case opExp:
		expAVX2(dst, a, b, n)
	case opReciprocal:
		reciprocalAVX2(dst, a, b, n)
	case opSaturate:
		saturateAVX2(dst, a, b, n)
	case opRestSquared:
		restSquaredAVX2(dst, a, b, n)
	case opMul:
		mulAVX2(dst, a, b, n)
	case opMulAdd:
		mulAddAVX2(dst, a, b, n)
	case opScale:
		scaleAVX2(dst, a, b, n)
	}
}

func elementwiseAVX512(op operation, dst, a, b *float64, n int) {
	switch op {
	case opTanh:
		tanh64AVX512(dst, a, b, n)
	case opTanhSlope:
		tanhSlope64AVX512(dst, a, b, n)
	case opExp:
		expAVX512(dst, a, b, n)
	case opReciprocal:
		reciprocalAVX512(dst, a, b, n)
	case opSaturate:
		saturateAVX512(dst, a, b, n)
	case opRestSquared:
		restSquaredAVX512(dst, a, b, n)
	case opMul:
		mulAVX512(dst, a, b, n)
	case opMulAdd:
		mulAddAVX512(dst, a, b, n)
	case opScale:
		scaleAVX512(dst, a, b, n)
	}
}

func vectorDot(a, b []float64) float64 {
	if active == AVX512 {
		return dotAVX512(&a[0], &b[0], len(a))
	}
	return dotAVX2(&a[0], &b[0], len(a))
}

func vectorMonomials(dst, rows []float64, pairs []int32, width int) {
	if active == AVX512 {
		monomialsAVX512(&dst[0], &rows[0], &pairs[0], len(pairs)/2, width)
	} else {
		monomialsAVX2(&dst[0], &rows[0], &pairs[0], len(pairs)/2, width)
	}
}

// peak keeps the FMA units full for n rounds and returns the float64 operations done.
func peak(n int) (flops float64) {
	const fmasPerRound = 12 // each is two operations in each of 8 or 4 lanes
	if active == AVX512 {
		peakAVX512(n)
		return float64(n) * fmasPerRound * 2 * 8
	}
	peakAVX2(n)
	return float64(n) * fmasPerRound * 2 * 4
}
