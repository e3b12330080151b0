// Package modeltest makes models with known answers, for tests.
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
func Polynomial(info models.Info, lo, hi []float64, scatter float64, f func(x, y []float64)) *models.Model {
	inputs, outputs := len(info.Inputs), len(info.Outputs)
	info.Convention.Frequency = cmp.Or(info.Convention.Frequency, 1)
	domain := &features.Domain{Speed: features.SpeedIndex(info.Inputs)}
	var encoding surface.Encoding
	for i := range inputs {
		encoding = append(encoding, surface.Feature{Input: i, Centre: (lo[i] + hi[i]) / 2, Scale: 2 / cmp.Or(hi[i]-lo[i], 1)})
		domain.Bounds = append(domain.Bounds, features.Bounds{Min: lo[i], Max: hi[i], Slack: 1e-9 * (hi[i] - lo[i])})
	}
	mean := surface.Part{Encoding: encoding, Polynomial: interpolate(info, encoding, f)}
	share := surface.Part{Encoding: encoding[:1], Polynomial: &surface.Polynomial{}}
	spread := surface.Spread{Encoding: encoding[:1], Points: []float64{0}}
	for o := range outputs {
		mean.Responses = append(mean.Responses, surface.Response{Output: o, Weight: 1, Link: surface.Link{Power: 1, Scale: 1}})
		share.Responses = append(share.Responses, surface.Response{Output: o, Weight: 1, Link: surface.Link{Power: 1, Centre: scatter}})
		spread.Outputs = append(spread.Outputs, surface.OutputSpread{Link: surface.Link{Scale: 0.01}})
		spread.Scales, spread.Nuggets = append(spread.Scales, 1), append(spread.Nuggets, 10)
	}
	spread.Scatter = surface.Blend{share}
	content := lrmfile.Content[models.Info, features.Domain]{Info: info, Domain: domain, Mean: surface.Blend{mean}, Spread: spread}
	return must(models.Decode(must(content.Encode())))
}

func interpolate(info models.Info, encoding surface.Encoding, f func(x, y []float64)) *surface.Polynomial {
	terms := []surface.Term{{}}
	for t := 0; len(terms[t]) < 3; t++ {
		for j := slices.Max(append([]int{0}, terms[t]...)); j < len(encoding); j++ {
			terms = append(terms, terms[t].Times(j))
		}
	}
	random, n := rand.New(rand.NewPCG(1, 1)), 4*len(terms)
	basis, y := mat.NewDense(n, len(terms), nil), mat.NewDense(n, len(info.Outputs), nil)
	for r := range n {
		x := make([]float64, len(encoding))
		for i, feature := range encoding {
			if x[i] = feature.Centre + (2*random.Float64()-1)/feature.Scale; info.Inputs[i].Categorical() {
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
