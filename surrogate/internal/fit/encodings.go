package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/spacing"
	"github.com/load-response/lrm/internal/surface"
)

// Constants of the encodings. Those without a reason were chosen by trial.
const (
	// typicalRatedSpeed, in m/s, is used for a turbine that states none.
	typicalRatedSpeed = 11.2
	// stepSteepness is the slope of a smooth step in wind speed, per rated speed.
	stepSteepness = 5.5
	// minStepLevels is how many wind speeds a catalogue needs to get such steps.
	minStepLevels = 6

	// A positive feature is warped if it spans more than minWarpRatio.
	minWarpRatio = 3
	// Fewer levels than minWarpLevels cannot show whether a warp helps.
	minWarpLevels = 4
	// Below minKnotShare of its largest value a warp continues as a line, since its slope is infinite at zero.
	minKnotShare = 0.025
	// Below minDivisorShare of the highest wind speed, 1 / speed continues as a line for the same reason.
	minDivisorShare = 0.05

	// Up to fewPoints, a catalogue keeps each plain input beside its warps:
	// so few points cannot undo a warp if the truth is a straight line.
	fewPoints = 100

	// A product of two inputs counts as constant if it varies by less than this share of its size.
	minProductVariation = 1e-3
)

// The wind speeds, as shares of rated speed, of the smooth steps for the mean and for the variance.
var (
	meanSteps     = []float64{0.66, 1.02}
	varianceSteps = []float64{0.66, 0.88, 1.1, 1.45}
)

// Levels returns the distinct values of input i, ascending. Do not modify them.
func (p *Problem) Levels(i int) []float64 {
	p.levelsOnce.Do(func() {
		for input := range p.Inputs {
			values := p.X.Col(input)
			slices.Sort(values)
			p.levels = append(p.levels, slices.Compact(values))
		}
	})
	return p.levels[i]
}

// varies reports whether input i changes by more than rounding error.
func (p *Problem) varies(i int) bool {
	levels := p.Levels(i)
	low, high := levels[0], levels[len(levels)-1]
	return high-low > 1e-12*max(math.Abs(low), math.Abs(high))
}

// isFullCircle reports whether input i is an angle that goes all the way round.
func (p *Problem) isFullCircle(i int) bool {
	period := p.Inputs[i].Period()
	if period == 0 {
		return false
	}
	_, full := spacing.Seam(p.X.Col(i), period)
	return full
}

// IsTurbulence reports whether an input states the turbulence, in any of its forms.
func IsTurbulence(in features.Input) bool {
	return in.Quantity == features.TI || in.Quantity == features.Sigma || in.Quantity == features.IRef
}

// Speed returns the index of the wind speed, if it is an input that varies, or else -1.
func (p *Problem) Speed() int {
	if i := features.SpeedIndex(p.Inputs); i >= 0 && p.varies(i) && p.Levels(i)[0] >= 0 {
		return i
	}
	return -1
}

// encode lists the features of each input that varies. A numeric input gets those that numeric returns, and a
// full circle its sine and cosine. A category gets an indicator for each level, except for the first unless allLevels
// is set and it has more than two.
func (p *Problem) encode(allLevels bool, numeric func(i int) []surface.Feature) (e surface.Encoding) {
	for i, input := range p.Inputs {
		switch {
		case !p.varies(i):
		case p.isFullCircle(i):
			// Whatever is made of these two is smooth all the way round.
			for _, warp := range []surface.Warp{surface.Sine, surface.Cosine} {
				e = append(e, surface.Feature{Input: i, Warp: warp, Knot: 2 * math.Pi / input.Period()})
			}
		case !input.Categorical():
			e = append(e, numeric(i)...)
		default:
			levels := p.Levels(i)
			if !allLevels || len(levels) == 2 {
				levels = levels[1:]
			}
			for _, level := range levels {
				e = append(e, surface.Feature{Input: i, Warp: surface.Level, Knot: level})
			}
		}
	}
	return e
}

// Plain encodes each input as it is, between -1 and 1.
func (p *Problem) Plain() surface.Encoding {
	plain := func(i int) []surface.Feature { return []surface.Feature{{Input: i}} }
	return p.scale(p.encode(false, plain), midrange)
}

// Warped encodes each input as the one feature that loads follow most smoothly, between -1 and 1.
func (p *Problem) Warped() surface.Encoding {
	return p.scale(p.encode(false, func(i int) []surface.Feature { return p.candidates(i)[:1] }), midrange)
}

// AllFeatures encodes each input in every way that might help, with standard deviation 1. It is for the methods
// that can learn to ignore a feature.
func (p *Problem) AllFeatures() surface.Encoding {
	e := p.encode(true, func(i int) []surface.Feature {
		candidates := p.candidates(i)
		plain := surface.Feature{Input: i}
		if p.X.Rows <= fewPoints && !slices.Contains(candidates, plain) {
			candidates = append(candidates, plain)
		}
		return candidates
	})
	e = append(e, p.waveFeatures()...)
	return append(p.scale(e, meanAndDeviation), p.steps(meanSteps)...)
}

// waveFeatures returns cos 2θ for a wave misalignment θ. It is linear in the shares of the waves' energy that load the
// support along the wind and across it.
func (p *Problem) waveFeatures() (e surface.Encoding) {
	for i, in := range p.Inputs {
		if in.Quantity == features.WaveMisalignment && in.Period() > 0 && len(p.Levels(i)) > minWarpLevels {
			e = append(e, surface.Feature{Input: i, Warp: surface.Cosine, Knot: 4 * math.Pi / in.Period()})
		}
	}
	return e
}

// steps returns smooth steps in wind speed, at shares of the rated speed. With
// them a smooth method can turn sharply where the controller changes its mode.
func (p *Problem) steps(shares []float64) (e surface.Encoding) {
	speed := p.Speed()
	if speed < 0 {
		return nil
	}
	factor, err := p.Inputs[speed].Factor()
	levels := p.Levels(speed)
	if err != nil || len(levels) < minStepLevels {
		return nil
	}
	rated := cmp.Or(p.RatedSpeed, typicalRatedSpeed) / factor
	for _, share := range shares {
		if at := share * rated; at > levels[0] && at < levels[len(levels)-1] {
			e = append(e, surface.Feature{Input: speed, Centre: at, Scale: stepSteepness / rated, Squash: true})
		}
	}
	return e
}

// candidates lists the unscaled features of a numeric input, the most useful first.
func (p *Problem) candidates(i int) []surface.Feature {
	plain := surface.Feature{Input: i}
	speed := p.Speed()
	timesSpeed := surface.Feature{Input: i, By: speed, Power: 1}
	switch quantity := p.Inputs[i].Quantity; {
	case quantity == features.TI && speed >= 0:
		return []surface.Feature{p.warp(timesSpeed, surface.Root), p.warp(plain, surface.Root)}
	case quantity == features.Sigma && speed >= 0:
		speeds := p.Levels(speed)
		floor := max(speeds[0], minDivisorShare*speeds[len(speeds)-1])
		overSpeed := surface.Feature{Input: i, By: speed, Power: -1, Floor: floor}
		return []surface.Feature{p.warp(plain, surface.Root), p.warp(overSpeed, surface.Root)}
	case (quantity == features.Shear || quantity == features.Veer) && speed >= 0:
		// Loads depend on the difference in speed across the rotor, which grows with the speed.
		return []surface.Feature{timesSpeed, plain}
	case quantity == features.MannLength || quantity == features.Spacing:
		return []surface.Feature{p.warp(plain, surface.Log)}
	case i == speed || quantity == features.IRef || quantity == features.WaveHeight:
		return []surface.Feature{p.warp(plain, surface.Root)}
	}
	root := p.warp(plain, surface.Root)
	log := p.warp(plain, surface.Log)
	skew := func(f surface.Feature) float64 { return math.Abs(stat.Skew(p.values(f), nil)) }
	switch {
	case root.Warp == surface.Plain:
		return []surface.Feature{plain}
	case skew(log) < skew(root):
		return []surface.Feature{log, plain}
	}
	return []surface.Feature{root, plain}
}

// warp applies a warp to a feature whose values are positive and span a wide ratio. It leaves others as they are.
func (p *Problem) warp(f surface.Feature, warp surface.Warp) surface.Feature {
	values := p.values(f)
	low, high := slices.Min(values), slices.Max(values)
	if low >= 0 && high > minWarpRatio*low && len(p.Levels(f.Input)) >= minWarpLevels {
		f.Warp = warp
		f.Knot = max(low, minKnotShare*high)
	}
	return f
}

// values returns an unscaled feature at every point.
func (p *Problem) values(f surface.Feature) []float64 {
	f.Scale = 1
	return surface.Encoding{f}.Apply(p.X).Data
}

func midrange(values []float64) (centre, half float64) {
	low, high := slices.Min(values), slices.Max(values)
	return low/2 + high/2, high/2 - low/2
}

// scale centres and scales the features. It drops those that come out constant,
// as TI times speed does at a fixed sigma, but leaves at least one.
func (p *Problem) scale(e surface.Encoding, measure func([]float64) (centre, size float64)) surface.Encoding {
	var scaled surface.Encoding
	for _, f := range e {
		centre, size := measure(p.values(f))
		if f.Warp == surface.Level {
			centre, size = 0.5, 0.5
		}
		if f.Power != 0 && size < minProductVariation*math.Abs(centre) || !(size > Tiny) {
			continue
		}
		f.Centre = centre
		f.Scale = 1 / size
		scaled = append(scaled, f)
	}
	if len(scaled) == 0 {
		return surface.Encoding{{}}
	}
	return scaled
}
