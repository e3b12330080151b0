package site

import (
	"math"
	"slices"
	"sort"

	"github.com/load-response/lrm/features"
)

// speedEdges returns the bins in which a life is shown, those of idling included.
func (s *setting) speedEdges() []float64 {
	m, width := s.machine, s.plan.site.BinWidth
	edges := binEdges(m.CutIn, m.CutOut, width)
	if s.idling != nil {
		edges = slices.Concat(binEdges(0, m.CutIn, width), edges, binEdges(m.CutOut, max(m.CutOut, s.rose.topSpeed()), width))
	}
	return slices.Compact(edges)
}

func (s *setting) speedBins(edges []float64) (bins []SpeedBin) {
	for i, to := range edges[1:] {
		bin := SpeedBin{From: edges[i], To: to, Probability: s.rose.between(edges[i], to)}
		if b := s.machine.basis; b != nil {
			bin.Design = rose{{Sector: b.sector()}}.between(edges[i], to)
		}
		bins = append(bins, bin)
	}
	return bins
}

// roseSectors describes the rose, with how much of each sector a view has in wakes.
func (g *regime) roseSectors(v *view, bare []RoseSector) []RoseSector {
	sectors := slices.Clone(bare)
	for _, p := range v.overlap(g.cells) {
		if s := &sectors[g.cells[p.cell].sector]; p.owner >= 0 {
			s.Waked = min(s.Waked+p.width()/s.Width, 1)
		}
	}
	return sectors
}

func (r rose) describe() (sectors []RoseSector) {
	for _, s := range r {
		sectors = append(sectors, RoseSector{Direction: s.Direction, Width: s.width, Frequency: s.Frequency, MeanSpeed: s.meanSpeed()})
	}
	return sectors
}

// split returns the rates with a row for each bin of speed, and with a row for each sector.
func (l life) split(edges []float64) (bySpeed, bySector []float64) {
	outputs := len(l[0].outputs)
	bySpeed, bySector = make([]float64, (len(edges)-1)*outputs), make([]float64, len(l[0].bySector))
	for _, e := range l {
		addScaled(bySector, 1, e.bySector)
		for i, p := range e.points {
			bin := sort.SearchFloat64s(edges[1:len(edges)-1], e.speeds[p.speed])
			for _, t := range e.terms {
				addScaled(bySpeed[bin*outputs:][:outputs], t.weight[p.speed], t.rate[i*outputs:])
			}
		}
	}
	return bySpeed, bySector
}

// shares returns column o of rows of rates, as parts of its sum.
func shares(rows []float64, o, outputs int) []float64 {
	parts, total := make([]float64, len(rows)/outputs), 0.0
	for i := range parts {
		parts[i] = max(rows[i*outputs+o], 0)
		total += parts[i]
	}
	for i := range parts {
		parts[i] = ratio(parts[i], total)
	}
	return parts
}

// ratio is a / b, or 0 where there is nothing to divide by.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

// outside returns each output's share of damage from outside the training
// domain, and the same by input, largest first.
func (l life) outside() (byOutput []float64, byInput []Extrapolation) {
	outputs := l[0].outputs
	total := make([]float64, len(outputs))
	byOutput, byInput = make([]float64, len(outputs)), []Extrapolation{}
	var damages [][]float64
	for regime, e := range l {
		inputs, first := len(e.Inputs), len(byInput)
		for _, in := range e.Inputs {
			if regime > 0 {
				in.Name += " (idling)"
			}
			byInput, damages = append(byInput, Extrapolation{Input: in.Name}), append(damages, make([]float64, len(outputs)))
		}
		for _, t := range e.terms {
			for i, p := range e.points {
				time, rate, flags := t.time[p.speed], t.rate[i*len(outputs):], t.outside[i*inputs:][:inputs]
				if addScaled(total, time, rate); !slices.Contains(flags, true) {
					continue
				}
				addScaled(byOutput, time, rate)
				for k, outside := range flags {
					if outside {
						byInput[first+k].Time += time * p.weight
						addScaled(damages[first+k], time, rate)
					}
				}
			}
		}
	}
	for o, out := range outputs {
		if out.Kind != features.DEL {
			continue
		}
		byOutput[o] = ratio(byOutput[o], total[o])
		for k := range byInput {
			if share := ratio(damages[k][o], total[o]); share > byInput[k].Damage || byInput[k].Sensor == "" {
				byInput[k].Damage, byInput[k].Sensor = share, out.Name
			}
		}
	}
	byInput = slices.DeleteFunc(byInput, func(e Extrapolation) bool { return e.Time == 0 })
	sort.SliceStable(byInput, func(a, b int) bool { return byInput[a].size() > byInput[b].size() })
	return byOutput, byInput
}

func (e Extrapolation) size() float64 { return math.Max(e.Time, e.Damage) }
