package site

import (
	"math"
	"slices"
)

// A panel is a range of wind speeds. Its probability is exact, and is shared
// between its nodes: the centre alone, or the two Gauss points.
type panel struct {
	from, to float64
	speeds   []float64
}

// binEdges cuts a range of speeds into bins of a width, counted from its
// start, or at the whole speeds where width is zero.
func binEdges(from, to, width float64) []float64 {
	edges, origin := []float64{from}, from
	if width == 0 {
		origin, width = math.Floor(from), 1
	}
	for i := 1.0; origin+i*width < to-1e-9; i++ {
		edges = append(edges, origin+i*width)
	}
	return append(edges, to)
}

// centredPanels takes each bin at its centre.
func centredPanels(edges []float64) (panels []panel) {
	for i, to := range edges[1:] {
		panels = append(panels, panel{edges[i], to, []float64{(edges[i] + to) / 2}})
	}
	return panels
}

// gaussPanels integrates over bins to the fourth order. It cuts them where a
// histogram steps, and finer where a distribution is narrow.
func gaussPanels(edges []float64, r rose) (panels []panel) {
	widest, cuts := 1.0, slices.Clone(edges)
	for _, s := range r {
		if len(s.Shares) == 0 && s.Frequency > 0 {
			widest = min(widest, max(s.A/s.K/2, 0.05))
		}
		for _, edge := range s.Edges {
			if edge > edges[0] && edge < edges[len(edges)-1] {
				cuts = append(cuts, edge)
			}
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i, end := range cuts[1:] {
		parts := math.Ceil((end - cuts[i]) / widest)
		width := (end - cuts[i]) / parts
		for k := 0.0; k < parts; k++ {
			centre, offset := cuts[i]+(k+0.5)*width, width/math.Sqrt(12)
			panels = append(panels, panel{cuts[i] + k*width, cuts[i] + (k+1)*width, []float64{centre - offset, centre + offset}})
		}
	}
	return panels
}

// shares appends the part of a sector's time that each node of the panels stands for.
func (s sector) shares(dst []float64, panels []panel) []float64 {
	edge, above := math.NaN(), 0.0
	for _, p := range panels {
		if p.from != edge {
			above = s.exceeding(p.from)
		}
		rest := s.exceeding(p.to)
		share := max(above-rest, 0)
		edge, above = p.to, rest
		if len(p.speeds) == 1 {
			dst = append(dst, share)
			continue
		}
		lower := s.lowerPart(p)
		dst = append(dst, share*lower, share*(1-lower))
	}
	return dst
}

// lowerPart splits a panel between its two nodes as their densities stand.
func (s sector) lowerPart(p panel) float64 {
	if len(s.Shares) > 0 || s.Frequency == 0 {
		return 0.5
	}
	lo, hi := p.speeds[0], p.speeds[1]
	logRatio := (s.K-1)*math.Log(hi/lo) - (math.Pow(hi/s.A, s.K) - math.Pow(lo/s.A, s.K))
	if math.IsNaN(logRatio) {
		return 1
	}
	return 1 / (1 + math.Exp(logRatio))
}

// topSpeed returns the whole speed that the wind exceeds for less than half a minute a year.
func (r rose) topSpeed() float64 {
	speed := 1.0
	for speed < 100 && r.between(speed, math.Inf(1)) > 1e-6 {
		speed++
	}
	return speed
}
