package mast

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/windstat"
)

// A level is the speeds at one height, from all its sensors.
type level struct {
	name   string
	height float64
	// sigma is nil where no sensor has a standard deviation.
	speed, sigma []float64
	// valid counts the speeds, and stuck the records lost to a stuck sensor.
	valid, stuck int
}

// readLevels returns the levels from the lowest up.
func (r *reader) readLevels(anemometers []anemometer) ([]level, error) {
	slices.SortStableFunc(anemometers, func(a, b anemometer) int {
		return cmp.Or(cmp.Compare(a.height, b.height), strings.Compare(r.Columns[a.mean].Name, r.Columns[b.mean].Name))
	})
	var levels []level
	for _, a := range anemometers {
		l, err := r.readSensor(a)
		if err != nil {
			return nil, err
		}
		if n := len(levels); n > 0 && levels[n-1].height == l.height {
			levels[n-1].merge(l)
		} else {
			levels = append(levels, l)
		}
	}
	for i := range levels {
		levels[i].valid = len(levels[i].speed) - countNaN(levels[i].speed)
		levels[i].stuck = min(levels[i].stuck, len(levels[i].speed)-levels[i].valid)
	}
	return levels, nil
}

func countNaN(values []float64) (n int) {
	for _, v := range values {
		if math.IsNaN(v) {
			n++
		}
	}
	return n
}

const (
	// maxSigma is beyond any true standard deviation, in m/s.
	maxSigma = 15
	// maxIntensity is beyond any true turbulence intensity, even in percent and in a calm.
	maxIntensity = 500
	// reliableSpeed is the speed, in m/s, from which a cup anemometer is accurate and a turbine runs.
	reliableSpeed = 3
)

func (r *reader) readSensor(a anemometer) (l level, err error) {
	l = level{name: r.Columns[a.mean].Name, height: a.height}
	if l.speed, err = r.values(a.mean, "m/s", 0, windstat.MaxSpeed); err != nil {
		return l, err
	}
	if a.std >= 0 {
		l.sigma, err = r.values(a.std, "m/s", 0, maxSigma)
	} else if a.ti >= 0 {
		l.sigma, err = r.values(a.ti, "", 0, maxIntensity)
		scale := 1.0
		if numeric.Median(l.sigma) > 1 {
			scale = 0.01 // percent
		}
		for i, ti := range l.sigma {
			l.sigma[i] = scale * ti * l.speed[i]
			if l.sigma[i] > maxSigma {
				l.sigma[i] = math.NaN()
			}
		}
	}
	if err != nil {
		return l, err
	}
	if !slices.ContainsFunc(l.sigma, func(sigma float64) bool { return sigma > 0 }) {
		l.sigma = nil
	}
	l.dropStuck()
	for i, sigma := range l.sigma {
		// No real wind is perfectly steady, or varies by more than its mean.
		if l.speed[i] >= reliableSpeed && (sigma == 0 || sigma > l.speed[i]) {
			l.sigma[i] = math.NaN()
		}
	}
	return l, nil
}

// dropStuck empties the stretches in which a sensor repeats one speed with no
// deviation, as an iced one does. A stretch must last an hour. In a calm, or
// without a deviation to check, it could be real, so there it must last six hours.
func (l *level) dropStuck() {
	const hour = 6 // records
	const calm = 1 // m/s
	for start := 0; start < len(l.speed); {
		end := start
		for end < len(l.speed) && l.speed[end] == l.speed[start] && (l.sigma == nil || l.sigma[end] == 0) {
			end++
		}
		long := hour
		if l.speed[start] < calm || l.sigma == nil {
			long = 6 * hour
		}
		if n := end - start; n >= long && (l.sigma != nil || 2*n < len(l.speed)) {
			copy(l.speed[start:end], slices.Repeat([]float64{math.NaN()}, n))
			l.stuck += n
		}
		start = max(end, start+1)
	}
}

// merge averages the level with another sensor at the same height. If one reads
// much less than the other it is in the mast's shadow, and only the faster counts.
func (l *level) merge(other level) {
	const shadowed = 0.95 // of the other sensor's speed
	l.name += " and " + other.name
	l.stuck = min(l.stuck, other.stuck)
	if l.sigma == nil && other.sigma != nil {
		l.sigma = slices.Repeat([]float64{math.NaN()}, len(l.speed))
	}
	for i, theirs := range other.speed {
		share := 0.5
		switch ours := l.speed[i]; {
		case math.IsNaN(theirs) || theirs < shadowed*ours:
			share = 0
		case math.IsNaN(ours) || ours < shadowed*theirs:
			share = 1
		}
		l.speed[i] = mix(l.speed[i], theirs, share)
		if other.sigma != nil && !math.IsNaN(theirs) {
			l.sigma[i] = mix(l.sigma[i], other.sigma[i], share)
		}
	}
}

// mix blends two readings, or takes the one that is there.
func mix(a, b, share float64) float64 {
	switch {
	case math.IsNaN(a):
		return b
	case math.IsNaN(b):
		return a
	}
	return a + share*(b-a)
}
