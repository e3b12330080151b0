package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
)

// column returns input i at every point.
func (p *Problem) column(i int) []float64 { return linalg.Clone(p.X.Slice(0, p.X.Rows, i, i+1)).Data }

// Levels returns the distinct values of input i, ascending. Do not modify them.
func (p *Problem) Levels(i int) []float64 {
	p.levelsOnce.Do(func() {
		for input := range p.Inputs {
			values := p.column(input)
			slices.Sort(values)
			p.levels = append(p.levels, slices.Compact(values))
		}
	})
	return p.levels[i]
}

// varies tells an input that moves from one that is constant but for rounding.
func (p *Problem) varies(i int) bool {
	levels := p.Levels(i)
	low, high := levels[0], levels[len(levels)-1]
	return high-low > 1e-12*max(math.Abs(low), math.Abs(high))
}

// Speed returns the index of the wind speed, if it is an input that varies, or else -1.
func (p *Problem) Speed() int {
	if i := features.SpeedIndex(p.Inputs); i >= 0 && p.varies(i) && p.Levels(i)[0] >= 0 {
		return i
	}
	return -1
}

// encode lists features for each input that varies: those that numeric gives,
// or an indicator for each level but, unless all are wanted, the first.
func (p *Problem) encode(allLevels bool, numeric func(i int) []surface.Feature) (e surface.Encoding) {
	for i, input := range p.Inputs {
		switch {
		case !p.varies(i):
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
	return p.scale(p.encode(false, func(i int) []surface.Feature { return []surface.Feature{{Input: i}} }), midrange)
}

// Warped encodes each input as the one feature that loads follow most smoothly, between -1 and 1.
func (p *Problem) Warped() surface.Encoding {
	return p.scale(p.encode(false, func(i int) []surface.Feature { return p.views(i)[:1] }), midrange)
}

// Rich encodes each input in every way that might help, with deviation 1, for
// the methods that can learn to ignore a feature.
func (p *Problem) Rich() surface.Encoding {
	e := p.encode(true, func(i int) []surface.Feature {
		views, plain := p.views(i), surface.Feature{Input: i}
		// Few points cannot straighten a warp again, should the truth be straight.
		if p.X.Rows <= 100 && !slices.Contains(views, plain) {
			views = append(views, plain)
		}
		return views
	})
	return append(p.scale(e, meanAndDeviation), p.steps(0.66, 1.02)...)
}

// steps returns smooth steps in wind speed, at shares of the rated speed. With
// them a smooth method can turn sharply where the controller changes its mode.
func (p *Problem) steps(shares ...float64) (e surface.Encoding) {
	speed := p.Speed()
	if speed < 0 {
		return nil
	}
	factor, err := p.Inputs[speed].Factor()
	levels := p.Levels(speed)
	if err != nil || len(levels) < 6 {
		return nil
	}
	const typicalRatedSpeed = 11.2
	rated := cmp.Or(p.RatedSpeed, typicalRatedSpeed) / factor
	for _, share := range shares {
		if at := share * rated; at > levels[0] && at < levels[len(levels)-1] {
			e = append(e, surface.Feature{Input: speed, Centre: at, Scale: 5.5 / rated, Squash: true})
		}
	}
	return e
}

// views lists the unscaled features of a numeric input, the most telling first.
func (p *Problem) views(i int) []surface.Feature {
	plain, speed := surface.Feature{Input: i}, p.Speed()
	times := surface.Feature{Input: i, By: speed, Power: 1}
	switch quantity := p.Inputs[i].Quantity; {
	case quantity == features.TI && speed >= 0:
		return []surface.Feature{p.compress(times, surface.Root), p.compress(plain, surface.Root)}
	case quantity == features.Sigma && speed >= 0:
		speeds := p.Levels(speed)
		over := surface.Feature{Input: i, By: speed, Power: -1, Floor: max(speeds[0], 0.05*speeds[len(speeds)-1])}
		return []surface.Feature{p.compress(plain, surface.Root), p.compress(over, surface.Root)}
	case (quantity == features.Shear || quantity == features.Veer) && speed >= 0:
		// The rotor feels the difference in speed across it.
		return []surface.Feature{times, plain}
	case quantity == features.MannLength || quantity == features.Spacing:
		return []surface.Feature{p.compress(plain, surface.Log)}
	case i == speed || quantity == features.IRef || quantity == features.WaveHeight:
		return []surface.Feature{p.compress(plain, surface.Root)}
	}
	root, log := p.compress(plain, surface.Root), p.compress(plain, surface.Log)
	skew := func(f surface.Feature) float64 { return math.Abs(stat.Skew(p.values(f), nil)) }
	switch {
	case root.Warp == surface.Plain:
		return []surface.Feature{plain}
	case skew(log) < skew(root):
		return []surface.Feature{log, plain}
	}
	return []surface.Feature{root, plain}
}

// compress warps a feature whose values are positive and span a wide ratio.
// Fewer than four levels cannot show whether a warp helps, and stay straight.
func (p *Problem) compress(f surface.Feature, warp surface.Warp) surface.Feature {
	values := p.values(f)
	if low, high := slices.Min(values), slices.Max(values); low >= 0 && high > 3*low && len(p.Levels(f.Input)) >= 4 {
		f.Warp, f.Knot = warp, max(low, 0.025*high)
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
func (p *Problem) scale(e surface.Encoding, measure func([]float64) (centre, size float64)) (scaled surface.Encoding) {
	for _, f := range e {
		centre, size := measure(p.values(f))
		if f.Warp == surface.Level {
			centre, size = 0.5, 0.5
		}
		if f.Power != 0 && size < 1e-3*math.Abs(centre) || !(size > 1e-300) {
			continue
		}
		f.Centre, f.Scale = centre, 1/size
		scaled = append(scaled, f)
	}
	if len(scaled) == 0 {
		return surface.Encoding{{}}
	}
	return scaled
}
