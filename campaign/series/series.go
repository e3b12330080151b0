// Package series holds the time series of one simulation, whichever solver wrote them.
package series

import (
	"errors"
	"fmt"
)

// A Channel is one signal of a record.
type Channel struct {
	// Number is the channel's place in its file, counted from 1.
	Number      int
	Name        string
	Unit        string
	Description string
	// Values has one sample for each time of the record. It is nil in the channels that a [Selection] receives.
	Values []float64
}

// A Record is the output of one simulation.
type Record struct {
	// Start is the time in seconds at which the record's period begins. That is the time of the
	// first sample, or one step earlier if the solver writes after each step.
	Start float64
	// Time holds the time of each sample in seconds, and never decreases.
	Time []float64
	// Channels are those selected, in the order of the selection.
	Channels []Channel
	// Warnings say what the reader had to assume. They do not name the file.
	Warnings []string
}

// End returns the time of the last sample.
func (r *Record) End() float64 {
	if len(r.Time) == 0 {
		return r.Start
	}
	return r.Time[len(r.Time)-1]
}

// Duration returns the length in seconds of the period covered.
func (r *Record) Duration() float64 { return r.End() - r.Start }

// Step returns the mean time between samples, and 0 if there is only one.
func (r *Record) Step() float64 {
	if len(r.Time) < 2 {
		return 0
	}
	return (r.End() - r.Time[0]) / float64(len(r.Time)-1)
}

// Skip drops the samples of the record's first seconds. A sample that lies on the
// limit stays, however its time was rounded.
func (r *Record) Skip(seconds float64) {
	limit := r.Start + seconds
	first := 0
	slack := r.Step() / 10
	for first < len(r.Time) && r.Time[first] < limit-slack {
		first++
	}
	if first == 0 {
		r.Start = limit
		if len(r.Time) > 0 {
			r.Start = min(limit, r.Time[0])
		}
		return
	}
	r.Time, r.Start = r.Time[first:], limit
	if len(r.Time) > 0 {
		r.Start = r.Time[0]
	}
	for i := range r.Channels {
		r.Channels[i].Values = r.Channels[i].Values[first:]
	}
}

// ErrDamaged marks a file that is truncated or corrupt, such as that of a killed run. Test for it with [errors.Is].
var ErrDamaged = errors.New("damaged output")

type damagedError struct{ error }

func (damagedError) Is(target error) bool { return target == ErrDamaged }
func (e damagedError) Unwrap() error      { return e.error }

// Damagedf returns an error with the given text that is an [ErrDamaged].
func Damagedf(format string, args ...any) error { return damagedError{fmt.Errorf(format, args...)} }

// Limits on one record, far above real use. Readers check the sizes that a
// file declares against these and against its length before they allocate.
const (
	MaxChannels = 100_000
	MaxSamples  = 50_000_000
	// MaxValues bounds the samples times the channels selected.
	MaxValues = 250_000_000
)

// CheckSize returns an error if a record of this size exceeds the limits.
func CheckSize(channels, samples int) error {
	switch {
	case channels > MaxChannels:
		return fmt.Errorf("%d channels are more than the limit of %d", channels, MaxChannels)
	case samples > MaxSamples:
		return fmt.Errorf("%d samples are more than the limit of %d", samples, MaxSamples)
	case int64(channels)*int64(samples) > MaxValues:
		return fmt.Errorf("%d channels of %d samples are more than the limit of %d values: select fewer channels",
			channels, samples, MaxValues)
	}
	return nil
}
