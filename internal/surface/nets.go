package surface

import (
	"slices"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
)

// Nets is the mean of an ensemble of tanh networks of one shape.
type Nets struct {
	Hidden  []int `json:"hidden"`
	Members int   `json:"members"`
	// Weights holds, member by member and layer by layer, a row of weights for
	// each of the layer's inputs and then a row of biases.
	Weights []float64 `json:"-"`

	members [][]Layer[float64]
	widest  int
	// A product with a row of ones spreads a column along the lanes.
	ones []float64
	// transposed holds the weights by member and layer, with a row per unit. Only nets of one response have it.
	transposed [][][]float64
}

// A Layer is a view of one layer's parameters.
type Layer[T kernel.Float] struct {
	Weights kernel.Matrix[T]
	Biases  []T
}

// NetSize returns the number of parameters in a net with layers of these sizes, inputs first.
func NetSize(sizes []int) (total int) {
	for l, size := range sizes[1:] {
		total += (sizes[l] + 1) * size
	}
	return total
}

// Layers views the start of parameters as a net with layers of these sizes.
func Layers[T kernel.Float](parameters []T, sizes []int) []Layer[T] {
	layers := make([]Layer[T], len(sizes)-1)
	for l := range layers {
		from, to := sizes[l], sizes[l+1]
		layers[l] = Layer[T]{
			Weights: kernel.Rows(parameters[:from*to], from, to),
			Biases:  parameters[from*to : (from+1)*to],
		}
		parameters = parameters[(from+1)*to:]
	}
	return layers
}

func (s *Nets) arrays() []*[]float64 { return []*[]float64{&s.Weights} }

func (s *Nets) keepResponses(kept []int, all int) *Nets {
	nets := &Nets{Hidden: s.Hidden, Members: s.Members}
	for member := range slices.Chunk(s.Weights, len(s.Weights)/s.Members) {
		last := len(member) - (s.Hidden[len(s.Hidden)-1]+1)*all
		nets.Weights = append(nets.Weights, member[:last]...)
		nets.Weights = append(nets.Weights, keepColumns(member[last:], kept, all)...)
	}
	return nets
}

func (s *Nets) prepare(features, responses int) (work int, ok bool) {
	if len(s.Hidden) == 0 || slices.Min(s.Hidden) < 1 || slices.Max(s.Hidden) > maxFeatures {
		return 0, false
	}
	if s.Members < 1 || s.Members > len(s.Weights) {
		return 0, false
	}
	sizes := slices.Concat([]int{features}, s.Hidden, []int{responses})
	if len(s.Weights)%s.Members != 0 || len(s.Weights)/s.Members != NetSize(sizes) {
		return 0, false
	}
	s.members = nil
	s.widest = slices.Max(sizes)
	s.ones = slices.Repeat([]float64{1}, max(responses, BlockWidth))
	for member := range slices.Chunk(s.Weights, NetSize(sizes)) {
		s.members = append(s.members, Layers(member, sizes))
	}
	s.transposed = make([][][]float64, len(s.members))
	for m := 0; responses == 1 && m < len(s.members); m++ {
		for _, layer := range s.members[m] {
			s.transposed[m] = append(s.transposed[m], linalg.Clone(layer.Weights.T()).Data)
		}
	}
	return (len(sizes) + 3*responses) * s.widest, true
}

func (s *Nets) eval(f, df, z []float64, w int, work []float64) {
	clear(f)
	clear(df)
	stride := s.widest * w
	// Layer l leaves its values at work[l*stride:].
	values := work[:(len(s.Hidden)+1)*stride]
	spare := work[(len(s.Hidden)+1)*stride:]
	var sums []float64
	if w == 1 {
		sums, spare = spare[:len(df)], spare[len(df):]
		clear(sums)
	}
	for m, layers := range s.members {
		src := z
		for l := range layers {
			dst := values[l*stride:][:len(layers[l].Biases)*w]
			apply(dst, layers[l].Biases, src, layers[l].Weights.Data, len(layers[l].Biases), w)
			if l < len(s.Hidden) {
				kernel.Tanh(dst, dst)
			}
			src = dst
		}
		for i, v := range src {
			f[i] += v
		}
		switch {
		case df == nil:
		case w == 1 && len(f) == 1:
			s.backpropOneResponse(sums, s.transposed[m], values, spare)
		case w == 1:
			s.backpropPoint(sums, layers, values, spare)
		default:
			s.backpropBlock(df, layers, values, w, spare)
		}
	}
	// For one point, sums has a row per feature, and df needs a row per response.
	for j := 0; j*len(f) < len(sums); j++ {
		for r, sum := range sums[j*len(f):][:len(f)] {
			df[r*len(z)+j] = sum
		}
	}
	if s.Members > 1 {
		kernel.Scale(f, 1/float64(s.Members), f)
		kernel.Scale(df, 1/float64(s.Members), df)
	}
}

// backpropBlock adds one member's derivatives to df, by one backward pass for each response.
func (s *Nets) backpropBlock(df []float64, layers []Layer[float64], values []float64, w int, spare []float64) {
	stride := s.widest * w
	last := len(s.Hidden) - 1
	features := layers[0].Weights.Rows
	top := layers[last+1].Weights
	for r := range top.Cols {
		delta, next := spare[:stride], spare[stride:2*stride]
		kernel.Gemm(kernel.Rows(delta, top.Rows, w), top.Slice(0, top.Rows, r, r+1),
			kernel.Rows(s.ones, 1, w), kernel.Start[float64]{})
		for l := last; l >= 0; l-- {
			weights := layers[l].Weights
			kernel.TanhSlope(delta[:weights.Cols*w], delta, values[l*stride:])
			if l == 0 {
				accumulate(kernel.Rows(df[r*features*w:], features, w), weights, kernel.Rows(delta, weights.Cols, w))
			} else {
				kernel.Gemm(kernel.Rows(next, weights.Rows, w), weights, kernel.Rows(delta, weights.Cols, w),
					kernel.Start[float64]{})
			}
			delta, next = next, delta
		}
	}
}

// backpropPoint does the same for one point, with a lane for each response. It adds to sums, a row per feature.
func (s *Nets) backpropPoint(sums []float64, layers []Layer[float64], values, spare []float64) {
	last := len(s.Hidden) - 1
	top := layers[last+1].Weights
	responses := top.Cols
	size := top.Cols * s.widest
	delta := top.Data
	spread := spare[:size]
	next := spare[size : 2*size]
	for l := last; l >= 0; l-- {
		weights := layers[l].Weights
		scaled := kernel.Rows(spread[:weights.Cols*responses], weights.Cols, responses)
		kernel.Gemm(scaled, kernel.Rows(values[l*s.widest:], weights.Cols, 1),
			kernel.Rows(s.ones, 1, responses), kernel.Start[float64]{})
		kernel.TanhSlope(scaled.Data, delta, scaled.Data)
		if l == 0 {
			accumulate(kernel.Rows(sums, weights.Rows, responses), weights, scaled)
		} else {
			kernel.Gemm(kernel.Rows(next, weights.Rows, responses), weights, scaled, kernel.Start[float64]{})
		}
		delta = next
	}
}

// backpropOneResponse is backpropPoint for one response, with a lane for each unit.
func (s *Nets) backpropOneResponse(sums []float64, transposed [][]float64, values, spare []float64) {
	delta := transposed[len(s.Hidden)]
	scaled := spare[:s.widest]
	next := spare[s.widest:]
	for l := len(s.Hidden) - 1; l >= 0; l-- {
		units := s.Hidden[l]
		kernel.TanhSlope(scaled[:units], delta, values[l*s.widest:])
		if l == 0 {
			kernel.Combine(sums, sums, scaled[:units], transposed[0], len(sums))
		} else {
			delta = next[:s.Hidden[l-1]]
			kernel.Combine(delta, nil, scaled[:units], transposed[l], len(delta))
		}
	}
}
