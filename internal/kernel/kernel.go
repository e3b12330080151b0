// Package kernel holds the vector loops that prediction and training spend
// their time in. Each has a portable form, and on amd64 an AVX2 and an AVX-512
// form, of which the widest that the processor runs is chosen at start-up.
// None allocates.
package kernel

import (
	"os"
)

//go:generate go run -C generate . -out ../vector_amd64.s -stubs ../vector_amd64.go -pkg kernel

// A Set is one implementation of all the kernels.
type Set int

// The sets, from the slowest to the fastest.
const (
	Portable Set = iota
	AVX2
	AVX512
)

func (s Set) String() string { return [...]string{"portable", "avx2", "avx512"}[s] }

var active Set

func init() {
	// LRM_KERNEL names the widest set to use.
	for _, set := range Available() {
		previous := Use(set)
		if set == AVX512 && !agreesWithPortable() {
			Use(previous)
		}
		if os.Getenv("LRM_KERNEL") == set.String() {
			break
		}
	}
}

// Use selects a set, which must be available, and returns the one it replaces.
// It is for tests and benchmarks: no kernel may be running.
func Use(set Set) (previous Set) {
	previous, active = active, set
	return previous
}
