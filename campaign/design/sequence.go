package design

import (
	"math/bits"
	"math/rand/v2"
)

// sobolSeeds holds, for each dimension after the first, a primitive polynomial
// and its initial direction numbers. The numbers are those of S. Joe and
// F. Y. Kuo (2008), which SciPy also uses.
var sobolSeeds = [maxDimensions - 1]struct {
	polynomial uint32
	initial    []uint32
}{
	{3, []uint32{1}},
	{7, []uint32{1, 3}},
	{11, []uint32{1, 3, 1}},
	{13, []uint32{1, 1, 1}},
	{19, []uint32{1, 1, 3, 3}},
	{25, []uint32{1, 3, 5, 13}},
	{37, []uint32{1, 1, 5, 5, 17}},
	{41, []uint32{1, 1, 5, 5, 5}},
	{47, []uint32{1, 1, 7, 11, 19}},
	{55, []uint32{1, 1, 5, 1, 1}},
	{59, []uint32{1, 1, 1, 3, 11}},
	{61, []uint32{1, 3, 5, 5, 31}},
	{67, []uint32{1, 3, 3, 9, 7, 49}},
	{91, []uint32{1, 1, 1, 15, 21, 21}},
	{97, []uint32{1, 3, 1, 13, 27, 49}},
	{103, []uint32{1, 1, 1, 15, 7, 5}},
	{109, []uint32{1, 3, 1, 15, 13, 25}},
	{115, []uint32{1, 1, 5, 5, 19, 61}},
	{131, []uint32{1, 3, 7, 11, 23, 15, 103}},
	{137, []uint32{1, 3, 7, 13, 13, 15, 69}},
	{143, []uint32{1, 1, 3, 13, 7, 35, 63}},
	{145, []uint32{1, 3, 5, 9, 1, 25, 53}},
	{157, []uint32{1, 3, 1, 13, 9, 35, 107}},
	{167, []uint32{1, 3, 1, 5, 27, 61, 31}},
	{171, []uint32{1, 1, 5, 11, 19, 41, 61}},
	{185, []uint32{1, 3, 5, 3, 3, 13, 69}},
	{191, []uint32{1, 1, 7, 13, 1, 19, 1}},
	{193, []uint32{1, 3, 7, 5, 13, 19, 59}},
	{203, []uint32{1, 1, 3, 9, 25, 29, 41}},
	{211, []uint32{1, 3, 5, 13, 23, 1, 55}},
	{213, []uint32{1, 3, 7, 3, 13, 59, 17}},
}

const maxDimensions = 32

// sobol is one dimension of the Sobol sequence, as its direction numbers.
type sobol [32]uint32

func newSobol(dimension int) *sobol {
	var s sobol
	if dimension == 0 {
		for i := range s {
			s[i] = 1 << (31 - i)
		}
		return &s
	}
	seed := sobolSeeds[dimension-1]
	degree := len(seed.initial)
	for i, m := range seed.initial {
		s[i] = m << (31 - i)
	}
	for i := degree; i < len(s); i++ {
		s[i] = s[i-degree] >> degree
		for k := 1; k <= degree; k++ {
			s[i] ^= (seed.polynomial >> (degree - k) & 1) * s[i-k]
		}
	}
	return &s
}

// at returns a point's coordinate as a binary fraction.
func (s *sobol) at(index int) (x uint32) {
	for gray := uint32(index ^ index>>1); gray != 0; gray &= gray - 1 {
		x ^= s[bits.TrailingZeros32(gray)]
	}
	return x
}

// scramble is Owen's nested scrambling: each digit is flipped or not by a hash
// of those before it. It keeps the sequence's strata, and gives a number
// strictly between 0 and 1.
func scramble(x uint32, key uint64) float64 {
	scrambled := x
	for digit := range 32 {
		prefix := (1<<32 | uint64(x)) >> (32 - digit)
		scrambled ^= uint32(hash(key, prefix)&1) << (31 - digit)
	}
	return (float64(scrambled) + 0.5) / (1 << 32)
}

// hash mixes numbers with the finaliser of SplitMix64.
func hash(values ...uint64) (h uint64) {
	for _, v := range values {
		h += v + 0x9e3779b97f4a7c15
		h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
		h = (h ^ h>>27) * 0x94d049bb133111eb
		h ^= h >> 31
	}
	return h
}

// sobolColumn returns one coordinate of n points of the scrambled sequence, starting at index first.
func sobolColumn(dimension, first, n int, seed uint64) []float64 {
	s := newSobol(dimension)
	key := hash(seed, uint64(dimension))
	column := make([]float64, n)
	for i := range column {
		column[i] = scramble(s.at(first+i), key)
	}
	return column
}

// latinColumn returns one coordinate of a Latin hypercube: a point in each of n strata.
func latinColumn(dimension, first, n int, seed uint64) []float64 {
	random := rand.New(rand.NewPCG(seed, hash(uint64(dimension), uint64(first))))
	column := make([]float64, n)
	for i, stratum := range random.Perm(n) {
		column[i] = (float64(stratum) + (float64(random.Uint32())+0.5)/(1<<32)) / float64(n)
	}
	return column
}
