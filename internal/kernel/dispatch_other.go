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

func vectorWakeSquares(_ *Wakes, _, _ []float64)                              { panic(unavailable) }
func vectorWakeSlopes(_ *Wakes, _, _, _, _, _ []float64)                      { panic(unavailable) }
func vectorRestOfRoot(_, _, _ []float64)                                      { panic(unavailable) }
func vectorGaussianWakes(_, _, _, _, _ []float64, _ int, _, _ float64)        { panic(unavailable) }
func vectorBothAbove(_, _ []int32, _, _ []float64, _, _ float64, _ int32) int { panic(unavailable) }
