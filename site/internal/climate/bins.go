package climate

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/wind"
)

// A Bin is a range of wind speeds. Its probability is exact, and is shared
// between its Speeds: the centre alone, or the two Gauss points.
type Bin struct {
	From, To float64
	Speeds   []float64
}

// Part returns the speeds that the bin's speed k stands for. In a bin without an end, that is the speed alone.
func (b Bin) Part(k int) (from, to float64) {
	if math.IsInf(b.To, 1) {
		return b.Speeds[k], b.Speeds[k]
	}
	width := (b.To - b.From) / float64(len(b.Speeds))
	return b.From + float64(k)*width, b.From + float64(k+1)*width
}

// rounding is the width below which a range of speeds or directions counts as empty.
const rounding = 1e-9

// BinEdges cuts a range of speeds into bins of a width, counted from its
// start. With a width of zero it cuts at the whole speeds.
func BinEdges(from, to, width float64) []float64 {
	edges, origin := []float64{from}, from
	if width == 0 {
		origin, width = math.Floor(from), 1
	}
	for i := 1.0; origin+i*width < to-rounding; i++ {
		edges = append(edges, origin+i*width)
	}
	return append(edges, to)
}

// Bins covers a range of speeds with bins of a width, each taken at its centre.
// With a width of zero it returns bins that give the converged integral over the rose.
func (r Rose) Bins(from, to, width float64) (bins []Bin) {
	if from >= to {
		return nil
	}
	edges := BinEdges(from, to, width)
	if width == 0 {
		return r.gaussBins(edges)
	}
	for i, end := range edges[1:] {
		bins = append(bins, Bin{From: edges[i], To: end, Speeds: []float64{(edges[i] + end) / 2}})
	}
	return bins
}

// gaussBins integrates to the fourth order. It also cuts the bins where a
// histogram steps, and makes them finer where a Weibull distribution is narrow.
func (r Rose) gaussBins(edges []float64) (bins []Bin) {
	const narrowest = 0.05 // m/s; limits the number of bins
	widest := 1.0
	cuts := slices.Clone(edges)
	for _, s := range r {
		if !s.isHistogram() && s.Frequency > 0 {
			// A/K is about one standard deviation.
			widest = min(widest, max(s.A/s.K/2, narrowest))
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
		start := cuts[i]
		parts := math.Ceil((end - start) / widest)
		width := (end - start) / parts
		offset := width / math.Sqrt(12)
		for k := 0.0; k < parts; k++ {
			centre := start + (k+0.5)*width
			speeds := []float64{centre - offset, centre + offset}
			bins = append(bins, Bin{From: start + k*width, To: start + (k+1)*width, Speeds: speeds})
		}
	}
	return bins
}

// appendShares appends the part of the sector's time that belongs to each speed of the bins.
func (s Sector) appendShares(dst []float64, bins []Bin) []float64 {
	// Most bins start where the last one ended, which saves an exponential.
	edge, aboveEdge := math.NaN(), 0.0
	for _, b := range bins {
		if b.From != edge {
			aboveEdge = s.exceedance(b.From)
		}
		aboveEnd := s.exceedance(b.To)
		share := max(aboveEdge-aboveEnd, 0)
		edge, aboveEdge = b.To, aboveEnd
		if len(b.Speeds) == 1 {
			dst = append(dst, share)
			continue
		}
		lower := s.lowerPart(b)
		dst = append(dst, share*lower, share*(1-lower))
	}
	return dst
}

// lowerPart returns the part of a bin's time that goes to the lower of its two
// speeds. The parts are in proportion to the density there.
func (s Sector) lowerPart(b Bin) float64 {
	if s.isHistogram() || s.Frequency == 0 {
		return 0.5
	}
	logRatio := s.weibull().LogDensityRatio(b.Speeds[0], b.Speeds[1])
	if math.IsNaN(logRatio) {
		return 1
	}
	return 1 / (1 + math.Exp(logRatio))
}

// shareSlopes returns the derivatives of [Sector.appendShares] by a Weibull parameter.
func (s Sector) shareSlopes(bins []Bin, by wind.Parameter) (slopes []float64) {
	at := func(speed float64) (exceedance, logDensity float64) {
		if s.Frequency == 0 {
			return 0, 0
		}
		return s.weibull().Slopes(speed, by)
	}
	for _, b := range bins {
		from, _ := at(b.From)
		to, _ := at(b.To)
		if len(b.Speeds) == 1 {
			slopes = append(slopes, from-to)
			continue
		}
		_, lo := at(b.Speeds[0])
		_, hi := at(b.Speeds[1])
		lower := s.lowerPart(b)
		// Time also moves between the bin's two speeds.
		shift := (s.exceedance(b.From) - s.exceedance(b.To)) * lower * (1 - lower) * (lo - hi)
		slopes = append(slopes, (from-to)*lower+shift, (from-to)*(1-lower)-shift)
	}
	return slopes
}
