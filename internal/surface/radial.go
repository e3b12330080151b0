package surface

import (
	"slices"

	"github.com/load-response/lrm/internal/kernel"
)

// A Radial surface is a Kriging predictor. Each response is a linear trend
// plus, over the centres c, the sum of Weights / (1 + |Scales (z - c)|²).
type Radial struct {
	// Centres has a row per feature and a column per centre.
	Centres []float64 `json:"-"`
	// Scales, Weights and Trends have a row per response. A trend starts with its constant.
	Scales  []float64 `json:"-"`
	Weights []float64 `json:"-"`
	Trends  []float64 `json:"-"`

	features, centres int
	responses         []radialResponse
}

type radialResponse struct {
	distances Distances
	scales    []float64
	// negated are the weights times -1, and trend's constant includes their sum.
	negated, trend []float64
	// moments has a column per centre: its negated weight times its features, then that weight.
	moments kernel.Matrix[float64]
}

// cachedValues is how many kernel values are made at a time, to stay in the L1 cache.
const cachedValues = 32 * BlockWidth

// Distances gives |scales (z - c)|² for many centres c as one matrix product:
// |scales c|², plus c times -2 scales² z, plus 1 times |scales z|².
type Distances struct {
	scales []float64
	// centres has a row per feature, then a row of ones. Any scales can share it.
	centres kernel.Matrix[float64]
	// offsets are |scales c|².
	offsets, offsetsPlusOne []float64
}

// NewDistances prepares for the centres, which have a row per feature.
func NewDistances(centres kernel.Matrix[float64], scales []float64) Distances {
	// Whole cache lines for each row keep the vector loads from straddling two.
	features, n, stride := centres.Rows, centres.Cols, (centres.Cols+7)/8*8
	d := Distances{centres: kernel.Rows(make([]float64, (features+1)*stride), features+1, stride).Slice(0, features+1, 0, n)}
	for j := range features {
		copy(d.centres.Row(j), centres.Row(j))
	}
	fill(d.centres.Row(features), 1)
	return d.rescaled(scales)
}

func (d Distances) rescaled(scales []float64) Distances {
	d.scales, d.offsets, d.offsetsPlusOne = scales, make([]float64, d.centres.Cols), make([]float64, d.centres.Cols)
	for j, s := range scales {
		for c, v := range d.centres.Row(j) {
			d.offsets[c] += s * s * v * v
		}
	}
	for c, offset := range d.offsets {
		d.offsetsPlusOne[c] = 1 + offset
	}
	return d
}

// extend sets the rows that meet the centres in the product, for the points z.
func (d *Distances) extend(extended []float64, z kernel.Matrix[float64]) {
	w := z.Cols
	norms := extended[len(d.scales)*w:][:w]
	clear(norms)
	for j, s := range d.scales {
		row := extended[j*w:][:w]
		for p, v := range z.Data[j*z.RowStep:][:w] {
			row[p] = -2 * s * s * v
			norms[p] += s * s * v * v
		}
	}
}

// measure sets dst, a row for each of the centres from and up to to, to offsets
// plus the rest of the squared distances from an extended block.
func (d *Distances) measure(dst, offsets, extended []float64, from, to, w int) {
	apply(dst[:(to-from)*w], offsets[from:to], extended, d.centres.Data[from:], d.centres.RowStep, w)
}

// Correlation sets dst, a row per centre, to 1 / (1 + distance²) at the points z, a column each.
func (d *Distances) Correlation(dst []float64, z kernel.Matrix[float64]) kernel.Matrix[float64] {
	w, n := z.Cols, len(d.offsets)
	if w == 0 {
		return kernel.Rows(dst, n, 0)
	}
	extended := make([]float64, (z.Rows+1)*w)
	d.extend(extended, z)
	step := max(4, cachedValues/w/4*4)
	for from := 0; from < n; from += step {
		to := min(from+step, n)
		d.measure(dst[from*w:], d.offsetsPlusOne, extended, from, to, w)
		kernel.Reciprocal(dst[from*w:to*w], dst[from*w:])
	}
	return kernel.Rows(dst, n, w)
}

func (s *Radial) arrays() []*[]float64 {
	return []*[]float64{&s.Centres, &s.Scales, &s.Weights, &s.Trends}
}

func (s *Radial) only(kept []int, all int) *Radial {
	return &Radial{Centres: s.Centres, Scales: keepRows(s.Scales, kept, all), Weights: keepRows(s.Weights, kept, all), Trends: keepRows(s.Trends, kept, all)}
}

func (s *Radial) prepare(features, responses int) (work int, ok bool) {
	n := len(s.Centres) / features
	if n == 0 || len(s.Centres) != n*features || len(s.Scales) != responses*features ||
		len(s.Weights) != responses*n || len(s.Trends) != responses*(features+1) || n*(features+1)*responses > maxWork {
		return 0, false
	}
	s.features, s.centres, s.responses = features, n, make([]radialResponse, responses)
	centres := kernel.Rows(s.Centres, features, n)
	shared := NewDistances(centres, nil)
	for r := range s.responses {
		response := radialResponse{
			scales:  s.Scales[r*features:][:features],
			negated: make([]float64, n),
			trend:   slices.Clone(s.Trends[r*(features+1):][:features+1]),
			moments: kernel.Rows(make([]float64, (features+1)*n), features+1, n),
		}
		weights := s.Weights[r*n:][:n]
		for c, weight := range weights {
			response.negated[c] = -weight
			response.trend[0] += weight
		}
		response.distances = shared.rescaled(response.scales)
		for j := range features {
			kernel.Mul(response.moments.Row(j), centres.Row(j), response.negated)
		}
		copy(response.moments.Row(features), response.negated)
		s.responses[r] = response
	}
	return 2*(features+1) + n, true
}

func (s *Radial) eval(f, df, z []float64, w int, work []float64) {
	free := arena(work)
	extended, moments := free.take((s.features+1)*w), kernel.Rows(free.take((s.features+1)*w), s.features+1, w)
	step := cachedValues / w
	for r := range s.responses {
		response := &s.responses[r]
		values := kernel.Rows(f[r*w:], 1, w)
		apply(values.Data[:w], response.trend[:1], z, response.trend[1:], 1, w)
		response.distances.extend(extended, kernel.Rows(z, s.features, w))
		clear(moments.Data)
		for from := 0; from < s.centres; from += step {
			to := min(from+step, s.centres)
			q := kernel.Rows(free[:(to-from)*w], to-from, w)
			// The kernel is 1 - r² / (1 + r²). With long length scales the weights are
			// large and cancel, and the second term alone keeps more digits.
			response.distances.measure(q.Data, response.distances.offsets, extended, from, to, w)
			kernel.Saturate(q.Data, q.Data)
			accumulate(values, kernel.Rows(response.negated[from:], 1, to-from), q)
			if df == nil {
				continue
			}
			kernel.RestSquared(q.Data, q.Data)
			factors := response.moments
			if w == 1 {
				// One point reads each number once, so it takes those that are in the cache already.
				kernel.Mul(q.Data, q.Data, response.negated[from:])
				factors = response.distances.centres
			}
			accumulate(moments, factors.Slice(0, s.features+1, from, to), q)
		}
		if df == nil {
			continue
		}
		// The kernel's derivative by z is -2 scale² (z - c) kernel².
		total := moments.Row(s.features)
		for j, scale := range response.scales {
			slopes, moment := df[(r*s.features+j)*w:][:w], moments.Row(j)
			for p, v := range z[j*w:][:w] {
				slopes[p] = response.trend[1+j] - 2*scale*scale*(moment[p]-v*total[p])
			}
		}
	}
}

// accumulate adds a b to c.
func accumulate(c, a, b kernel.Matrix[float64]) {
	if c.Cols > 1 {
		kernel.Gemm(c, a, b, kernel.Plus(c))
		return
	}
	for i := range c.Rows {
		c.Data[i] += kernel.Dot(a.Row(i), b.Data)
	}
}
