package wake

import (
	"math"
	"slices"
	"sort"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
)

// A smooth wake fades out over a band centred on the sharp wake's edge, and
// another centred on its reach. That gives an optimizer a gradient everywhere.
const (
	edgeFade    = 10 // degrees
	reachFade   = 2  // diameters
	smoothReach = Reach + reachFade/2
	// stripWidth is the widest strip, in degrees. Ten strips resolve the faded edge.
	stripWidth = 1
)

// A strip is a narrow range of directions within one cell, in which a wake's strength counts as constant.
type strip struct {
	centre, width float64
	cell          int
}

// cutStrips also cuts the cells at some directions, which must ascend.
func cutStrips(cells []climate.Cell, cuts []float64) (strips []strip) {
	const rounding = 1e-9
	add := func(cell int, from, to float64) {
		count := max(math.Ceil((to-from)/stripWidth-rounding), 1)
		width := (to - from) / count
		for k := 0.5; k < count; k++ {
			strips = append(strips, strip{centre: from + k*width, width: width, cell: cell})
		}
	}
	for c, cell := range cells {
		from := cell.From
		for _, cut := range cuts {
			if cut > from+rounding && cut < cell.To-rounding {
				add(c, from, cut)
				from = cut
			}
		}
		add(c, from, cell.To)
	}
	return strips
}

// fade falls from 1 to 0 over a width centred on x = 0, with two continuous derivatives.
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

// A smoothWake shares each strip among the neighbours. With the neighbours
// nearest first, and s[i] the strength of wake i in the strip, from 0 to 1:
//
//	share[i] = s[i]·remaining[i],  where remaining[i] = Π (1 - s[j]) over j < i
//
// With strengths of only 0 and 1 this is the sharp rule: the nearest wake takes all.
type smoothWake struct {
	terms []smoothTerm
	// farmTerms are those of the whole farm, which counts as the farthest neighbour.
	farmTerms []farmTerm
	// runs are those of the rule runsOf.
	runs   []run
	runsOf *Rule
	// remaining and farther are work space, with a number for each strip.
	remaining, farther []float64
}

// A smoothTerm is one neighbour's share of one strip.
type smoothTerm struct {
	strip, part         int
	remaining, strength float64
	// slope holds the derivatives of the strength.
	slope neighbourGradient
}

// appendParts appends a part for each neighbour and each cell that its wake reaches.
func (w *smoothWake) appendParts(parts []Part, v *View) []Part {
	const halfWidth = (Width + edgeFade) / 2
	neighbours, strips, managed := v.near(), v.rule.strips, v.layout.Restrictions != nil
	w.terms, w.farmTerms = w.terms[:0], w.farmTerms[:0]
	w.remaining = slices.Grow(w.remaining[:0], len(strips))[:len(strips)]
	for i := range w.remaining {
		w.remaining[i] = 1
	}
	for neighbour, n := range neighbours {
		along, alongSlope := fade(n.Spacing-Reach, reachFade)
		start := climate.Compass(n.bearing - halfWidth)
		i := sort.Search(len(strips), func(i int) bool { return strips[i].centre >= start })
		for shift := -start - halfWidth; ; i++ {
			if i == len(strips) { // the wake crosses north
				i = 0
				shift += 360
			}
			angle := strips[i].centre + shift // from the neighbour's bearing
			if angle >= halfWidth {
				break
			}
			var own, upwind Mode
			if managed {
				own, upwind = v.ModeIn(strips[i].centre), v.layout.ModeOf(n.turbine, strips[i].centre, v.rule.Speed)
			}
			if w.remaining[i] == 0 || upwind == Stopped {
				continue
			}
			parts = withPart(parts, strips[i].cell, neighbour, own, upwind)
			last := len(parts) - 1
			across, acrossSlope := fade(math.Abs(angle)-Width/2, edgeFade)
			if angle > 0 {
				acrossSlope = -acrossSlope
			}
			strength := along * across
			term := extend(&w.terms)
			term.strip, term.part, term.remaining, term.strength = i, last, w.remaining[i], strength
			term.slope.spacing, term.slope.bearing = alongSlope*across, along*acrossSlope
			parts[last].Width += w.remaining[i] * strength * strips[i].width
			w.remaining[i] *= 1 - strength
		}
	}
	return parts
}

// extend adds an item to a list, and returns it with whatever it held before. Filling
// that in place is several times as fast as appending a struct that was just built.
func extend[T any](list *[]T) *T {
	n := len(*list)
	if n == cap(*list) {
		*list = slices.Grow(*list, 1)
	}
	*list = (*list)[:n+1]
	return &(*list)[n]
}

// A run is the strips from first up to end. They have one cell, one sector of the large farm and one width.
type run struct{ first, end, sector int }

// A farmTerm is the whole farm's share of a run. remaining sums that of its strips.
type farmTerm struct {
	run
	part                int
	remaining, strength float64
}

// findRuns joins the strips of a view's rule. Where modes may change, each strip is a run of its own.
func (w *smoothWake) findRuns(v *View) {
	w.runsOf, w.runs = v.rule, w.runs[:0]
	strips := v.rule.strips
	for i, s := range strips {
		sector, last := v.layout.LargeFarm.sector(s.centre), len(w.runs)-1
		if i > 0 && w.runs[last].sector == sector && strips[i-1].cell == s.cell && v.layout.Restrictions == nil {
			w.runs[last].end++
		} else {
			w.runs = append(w.runs, run{i, i + 1, sector})
		}
	}
}

// appendFarmParts gives the whole farm what the neighbours leave of each strip.
func (w *smoothWake) appendFarmParts(parts []Part, v *View) []Part {
	farm, neighbour := v.layout.LargeFarm, len(v.near())
	// A view goes from turbine to turbine, and mostly keeps its strips.
	if w.runsOf != v.rule {
		w.findRuns(v)
	}
	for _, r := range w.runs {
		strength := farm.strength(v.turbine, r.sector)
		if strength == 0 {
			continue
		}
		remaining, s := numeric.Sum(w.remaining[r.first:r.end]), &v.rule.strips[r.first]
		if remaining == 0 {
			continue
		}
		own := Normal
		if v.layout.Restrictions != nil {
			own = v.ModeIn(s.centre)
		}
		parts = withPart(parts, s.cell, neighbour, own, Normal)
		last := len(parts) - 1
		w.farmTerms = append(w.farmTerms, farmTerm{r, last, remaining, strength})
		parts[last].Width += remaining * strength * s.width
	}
	return parts
}

// withPart appends an empty part for a cell, a neighbour and the modes of both turbines, unless the last is theirs.
func withPart(parts []Part, cell, neighbour int, own, upwind Mode) []Part {
	if n := len(parts); n > 0 {
		if p := &parts[n-1]; p.Neighbour == neighbour && p.Cell == cell && p.Mode == own && p.upwind == upwind {
			return parts
		}
	}
	return append(parts, Part{Cell: cell, Neighbour: neighbour, Mode: own, upwind: upwind})
}

// addGradients adds the derivatives of an objective f by each neighbour's
// spacing and bearing, given those by the parts' widths. In one strip, with
// g[i] = ∂f/∂share[i]:
//
//	∂f/∂s[i] = remaining[i]·(g[i] - farther[i])
//	farther[i-1] = farther[i] + s[i]·(g[i] - farther[i]),  from 0 at the farthest neighbour
func (w *smoothWake) addGradients(v *View, byWidth []float64) {
	parts, strips, farm := v.Parts, v.rule.strips, v.layout.LargeFarm
	w.farther = numeric.Zeros(w.farther, len(strips))
	for i := range w.farmTerms {
		term := &w.farmTerms[i]
		gain := byWidth[term.part] * strips[term.first].width
		farm.byStrength[v.turbine*farmSectors+term.sector] += term.remaining * gain
		for strip := term.first; strip < term.end; strip++ {
			w.farther[strip] = term.strength * gain
		}
	}
	for i := len(w.terms) - 1; i >= 0; i-- {
		term := &w.terms[i]
		gain := byWidth[term.part]*strips[term.strip].width - w.farther[term.strip]
		g := &v.gradients[parts[term.part].Neighbour]
		g.spacing += term.remaining * gain * term.slope.spacing
		g.bearing += term.remaining * gain * term.slope.bearing
		w.farther[term.strip] += term.strength * gain
	}
}
