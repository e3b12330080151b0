// Package modeltest is a test helper: it makes models whose answers are known exactly, without training.
//
// The tests of several packages share it. It is not under internal/ because it imports package models, which no
// package there may do. Its models are not for predicting real loads.
package modeltest

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/lrmfile"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/models"
)

// Polynomial returns a model that equals f, which must be a polynomial of
// degree 3 or less. Its domain is the box from lo to hi, its seed scatter the
// given coefficient of variation, and its own uncertainty about 1 %.
// A categorical input counts as a polynomial in its level's index.
// Polynomial panics if info does not describe a valid model.
func Polynomial(info models.Info, lo, hi []float64, scatter float64, f func(x, y []float64)) *models.Model {
	inputs, outputs := len(info.Inputs), len(info.Outputs)
	info.Convention.Frequency = cmp.Or(info.Convention.Frequency, 1)
	domain := &features.Domain{Speed: features.SpeedIndex(info.Inputs)}
	var encoding surface.Encoding
	for i := range inputs {
		width := hi[i] - lo[i]
		encoding = append(encoding, surface.Feature{Input: i, Centre: (lo[i] + hi[i]) / 2, Scale: 2 / cmp.Or(width, 1)})
		domain.Bounds = append(domain.Bounds, features.Bounds{Min: lo[i], Max: hi[i], Slack: 1e-9 * width})
	}
	mean := surface.Part{Encoding: encoding, Polynomial: interpolate(info, encoding, f)}
	share := surface.Part{Encoding: encoding[:1], Polynomial: &surface.Polynomial{}}
	spread := surface.Spread{Encoding: encoding[:1], Points: []float64{0}}
	for o := range outputs {
		identity := surface.Link{Power: 1, Scale: 1}
		constant := surface.Link{Power: 1, Centre: scatter}
		mean.Responses = append(mean.Responses, surface.Response{Output: o, Weight: 1, Link: identity})
		share.Responses = append(share.Responses, surface.Response{Output: o, Weight: 1, Link: constant})
		spread.Outputs = append(spread.Outputs, surface.OutputSpread{Link: surface.Link{Scale: 0.01}})
		spread.Scales = append(spread.Scales, 1)
		spread.Nuggets = append(spread.Nuggets, 10)
	}
	spread.Scatter = surface.Blend{share}
	content := lrmfile.Content[models.Info, features.Domain]{
		Info:   info,
		Domain: domain,
		Mean:   surface.Blend{mean},
		Spread: spread,
	}
	return must(models.Decode(must(content.Encode())))
}

// interpolate fits all terms up to degree 3 to f, at four random points for each term.
func interpolate(info models.Info, encoding surface.Encoding, f func(x, y []float64)) *surface.Polynomial {
	terms := []surface.Term{{}}
	for t := 0; len(terms[t]) < 3; t++ {
		for j := slices.Max(append([]int{0}, terms[t]...)); j < len(encoding); j++ {
			terms = append(terms, terms[t].Times(j))
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	n := 4 * len(terms)
	basis := mat.NewDense(n, len(terms), nil)
	y := mat.NewDense(n, len(info.Outputs), nil)
	for r := range n {
		x := make([]float64, len(encoding))
		for i, feature := range encoding {
			x[i] = feature.Centre + (2*random.Float64()-1)/feature.Scale
			if info.Inputs[i].Categorical() {
				x[i] = float64(random.IntN(len(info.Inputs[i].Levels)))
			}
		}
		f(x, y.RawRowView(r))
		z := encoding.Apply(kernel.Rows(x, 1, len(x))).Data
		for t, term := range terms {
			product := 1.0
			for _, j := range term {
				product *= z[j]
			}
			basis.Set(r, t, product)
		}
	}
	var svd mat.SVD
	var coefficients mat.Dense
	svd.Factorize(basis, mat.SVDThin)
	svd.SolveTo(&coefficients, y, svd.Rank(math.Sqrt(0x1p-52)))
	return &surface.Polynomial{Terms: terms, Coefficients: coefficients.RawMatrix().Data}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
