package site

import (
	"math"
	"sort"
)

// A smooth wake is a veil: opaque at its centre, and fading about the sharp
// wake's edge and reach. Nearer veils cover those behind them.
const (
	edgeFade  = 10 // degrees
	reachFade = 2  // diameters
	// sliceWidth is the widest slice of directions, in degrees, on which veils are laid.
	sliceWidth = 1
)

// A directionSlice is a narrow part of one cell.
type directionSlice struct {
	centre, width float64
	cell          int
}

func sliceCells(cells []cell) (all []directionSlice) {
	for c, cell := range cells {
		parts := max(math.Ceil((cell.to-cell.from)/sliceWidth-1e-9), 1)
		width := (cell.to - cell.from) / parts
		for k := 0.5; k < parts; k++ {
			all = append(all, directionSlice{cell.from + k*width, width, c})
		}
	}
	return all
}

// fade falls from 1 to 0 over a width centred on zero, with two continuous derivatives.
func fade(x, width float64) (value, slope float64) {
	t := 0.5 - x/width
	switch {
	case t <= 0:
		return 0, 0
	case t >= 1:
		return 1, 0
	}
	return t * t * t * (10 + t*(6*t-15)), -30 * t * t * (1 - t) * (1 - t) / width
}

// A layer is one neighbour's veil on one slice.
type layer struct {
	slice, shadow int
	// open is the part of the slice that nearer veils leave, and opacity the part of that which this one takes.
	open, opacity float64
	// slope holds the derivatives of the opacity.
	slope pull
}

// A veil lays smooth wakes. It keeps its memory between turbines.
type veil struct {
	layers []layer
	// open and behind hold a number for each slice.
	open, behind []float64
}

// draw appends the shadows of neighbours, which come nearest first.
func (v *veil) draw(shadows []shadow, near []neighbour, slices []directionSlice) []shadow {
	const halfWidth = (wakeWidth + edgeFade) / 2
	v.layers, v.open = v.layers[:0], v.open[:0]
	for range slices {
		v.open = append(v.open, 1)
	}
	for owner, n := range near {
		strength, strengthSlope := fade(n.spacing-wakeReach, reachFade)
		start := compass(n.bearing - halfWidth)
		i := sort.Search(len(slices), func(i int) bool { return slices[i].centre >= start })
		for shift := -start - halfWidth; ; i++ {
			if i == len(slices) {
				i, shift = 0, shift+360
			}
			angle := slices[i].centre + shift
			if angle >= halfWidth {
				break
			}
			if v.open[i] == 0 {
				continue
			}
			if last := len(shadows) - 1; last < 0 || shadows[last].owner != owner || shadows[last].cell != slices[i].cell {
				shadows = append(shadows, shadow{owner: owner, cell: slices[i].cell, from: -1, to: -1})
			}
			cover, coverSlope := fade(math.Abs(angle)-wakeWidth/2, edgeFade)
			if angle > 0 {
				coverSlope = -coverSlope
			}
			opacity := strength * cover
			v.layers = append(v.layers, layer{i, len(shadows) - 1, v.open[i], opacity, pull{strengthSlope * cover, strength * coverSlope}})
			shadows[len(shadows)-1].width += v.open[i] * opacity * slices[i].width
			v.open[i] *= 1 - opacity
		}
	}
	return shadows
}

// lift takes the layers off from the back, and adds what their opacities are worth to the pulls.
func (v *veil) lift(pulls []pull, shadows []shadow, slices []directionSlice) {
	v.behind = append(v.behind[:0], v.open...)
	clear(v.behind)
	for i := len(v.layers) - 1; i >= 0; i-- {
		l := &v.layers[i]
		s := &shadows[l.shadow]
		gain := s.worth*slices[l.slice].width - v.behind[l.slice]
		pulls[s.owner].spacing += l.open * gain * l.slope.spacing
		pulls[s.owner].bearing += l.open * gain * l.slope.bearing
		v.behind[l.slice] += l.opacity * gain
	}
}
