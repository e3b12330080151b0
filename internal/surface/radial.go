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
	// offsets has a row per response, and transposed a row per centre: its features, 1, and padding.
	offsets, transposed kernel.Matrix[float64]
}

type radialResponse struct {
	distances Distances
	scales    []float64
	// negated are the weights times -1, and trend's constant includes their sum.
	negated, trend []float64
	// moments has a column per centre: its negated weight times its features, then that weight.
	moments kernel.Matrix[float64]
}

func (s *Radial) arrays() []*[]float64 {
	return []*[]float64{&s.Centres, &s.Scales, &s.Weights, &s.Trends}
}

func (s *Radial) keepResponses(kept []int, all int) *Radial {
	return &Radial{
		Centres: s.Centres,
		Scales:  keepRows(s.Scales, kept, all),
		Weights: keepRows(s.Weights, kept, all),
		Trends:  keepRows(s.Trends, kept, all),
	}
}

func (s *Radial) prepare(features, responses int) (work int, ok bool) {
	n := len(s.Centres) / features
	sizesAgree := len(s.Centres) == n*features && len(s.Scales) == responses*features &&
		len(s.Weights) == responses*n && len(s.Trends) == responses*(features+1)
	if n == 0 || !sizesAgree || n*(features+1)*responses > maxWork {
		return 0, false
	}
	s.features = features
	s.centres = n
	s.responses = make([]radialResponse, responses)
	centres := kernel.Rows(s.Centres, features, n)
	shared := NewDistances(centres, nil)
	s.offsets = kernel.Rows(make([]float64, responses*n), responses, n)
	s.transposed = kernel.Rows(make([]float64, n*(features+4)), n, (features+4)/4*4)
	for j := range features + 1 {
		for c, v := range shared.centres.Row(j) {
			s.transposed.Row(c)[j] = v
		}
	}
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
		copy(s.offsets.Row(r), response.distances.offsets)
		s.responses[r] = response
	}
	return max(2*(features+1)+cachedValues/8, tileResponses*(2*features+5+n)), true
}

func (s *Radial) eval(f, df, z []float64, w int, work []float64) {
	if w == 1 {
		s.evalPoint(f, df, z, work)
		return
	}
	free := arena(work)
	extended := free.take((s.features + 1) * w)
	moments := kernel.Rows(free.take((s.features+1)*w), s.features+1, w)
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
			if df != nil {
				kernel.RestSquared(q.Data, q.Data)
				accumulate(moments, response.moments.Slice(0, s.features+1, from, to), q)
			}
		}
		if df != nil {
			response.slopes(df[r*s.features*w:], moments.Data, z, w)
		}
	}
}

// tileResponses is how many responses of one point are evaluated at a time. It is the height of a tile of
// kernel.Gemm.
const tileResponses = 4

// evalPoint is eval for one point. The responses take the place of the block's
// points, so that they share each centre as it is loaded.
func (s *Radial) evalPoint(f, df, z []float64, work arena) {
	extended := work.take(tileResponses * (s.features + 1))
	moments := work.take(tileResponses * s.transposed.Cols)
	for first := 0; first < len(s.responses); first += tileResponses {
		responses := s.responses[first:min(first+tileResponses, len(s.responses))]
		factors := kernel.Rows(extended, len(responses), s.features+1)
		q := kernel.Rows(work[:len(responses)*s.centres], len(responses), s.centres)
		for r := range responses {
			responses[r].distances.extend(factors.Row(r), kernel.Rows(z, s.features, 1))
		}
		offsets := s.offsets.Slice(first, s.offsets.Rows, 0, s.centres)
		kernel.Gemm(q, factors, responses[0].distances.centres, kernel.Plus(offsets))
		kernel.Saturate(q.Data, q.Data)
		for r := range responses {
			trend := responses[r].trend[0] + kernel.Dot(z, responses[r].trend[1:])
			f[first+r] = trend + kernel.Dot(q.Row(r), responses[r].negated)
		}
		if df == nil {
			continue
		}
		kernel.RestSquared(q.Data, q.Data)
		for r := range responses {
			kernel.Mul(q.Row(r), q.Row(r), responses[r].negated)
		}
		sums := kernel.Rows(moments, len(responses), s.transposed.Cols)
		kernel.Gemm(sums, q, s.transposed, kernel.Start[float64]{})
		for r := range responses {
			responses[r].slopes(df[(first+r)*s.features:], sums.Row(r), z, 1)
		}
	}
}

// slopes sets df, a row per feature, from the sums of the moments times the
// squared kernel, whose derivative by z is -2 scale² (z - c) kernel².
func (r *radialResponse) slopes(df, moments, z []float64, w int) {
	total := moments[len(r.scales)*w:][:w]
	for j, scale := range r.scales {
		slopes, moment := df[j*w:][:w], moments[j*w:][:w]
		for p, v := range z[j*w:][:w] {
			slopes[p] = r.trend[1+j] - 2*scale*scale*(moment[p]-v*total[p])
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
