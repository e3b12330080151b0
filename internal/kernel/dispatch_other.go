//go:build !amd64 || purego

package kernel

// Available lists the sets that this processor runs, the fastest last.
func Available() []Set { return []Set{Portable} }

const unavailable = "kernel: no assembly in this build"

func vectorGemm[T Float](_, _, _ *Matrix[T], _ *Start[T])       { panic(unavailable) }
func vectorElementwise[T Float](_ operation, _, _, _ *T, _ int) { panic(unavailable) }
func vectorCombine(_, _, _, _ *float64, _, _, _, _ int)         { panic(unavailable) }
func vectorDot(_, _ []float64) float64                          { panic(unavailable) }
func vectorMonomials(_, _ []float64, _ []int32, _ int)          { panic(unavailable) }
