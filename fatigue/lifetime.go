package fatigue

import (
	"cmp"
	"math"
)

// Year is the length of a 365-day year in seconds.
const Year = 365 * 24 * 3600

// Lifetime is the duration and the number of cycles to which a lifetime DEL refers.
type Lifetime struct {
	Years  float64 // 0 means 20
	Cycles float64 // the equivalent number of cycles; 0 means 1e7
}

// The defaults are the design life of IEC 61400-1, and the customary number of equivalent cycles.
const (
	defaultYears  = 20
	defaultCycles = 1e7
)

// WithDefaults returns the lifetime with its zero fields filled in.
func (l Lifetime) WithDefaults() Lifetime {
	return Lifetime{Years: cmp.Or(l.Years, defaultYears), Cycles: cmp.Or(l.Cycles, defaultCycles)}
}

// Seconds returns the length of the lifetime.
func (l Lifetime) Seconds() float64 { return l.WithDefaults().Years * Year }

// DEL returns the lifetime DEL of a load that accumulates Σ count·range^m at the
// given mean rate per second, over the lifetime T in seconds:
//
//	(T·rate / Cycles)^(1/m)
func (l Lifetime) DEL(m, rate float64) float64 {
	return math.Pow(l.Seconds()*rate/l.WithDefaults().Cycles, 1/m)
}

// Sum adds up short-term DELs over the conditions that a turbine meets. The
// shares of time are never rescaled: time that is not added does no damage.
type Sum struct {
	M    float64 // the Wöhler exponent
	rate float64
}

// Add adds a condition that holds for the share p of all time, and whose DEL
// has the given equivalent frequency in Hz.
func (s *Sum) Add(p, del, frequency float64) { s.rate += p * frequency * power(del, s.M) }

// Rate returns Σ p·frequency·DEL^m, for [Lifetime.DEL].
func (s *Sum) Rate() float64 { return s.rate }
