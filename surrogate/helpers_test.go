package surrogate_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
	"github.com/load-response/lrm/surrogate/neural"
)

// A problem is a known function, with the way its inputs are drawn.
type problem struct {
	inputs  []features.Input
	outputs []features.Output
	draw    func(random *rand.Rand) []float64
	truth   func(x []float64) []float64
}

func uniform(random *rand.Rand, low, high float64) float64 { return low + (high-low)*random.Float64() }

func del(name string, m float64) features.Output {
	return features.Output{Name: name, Kind: features.DEL, Wohler: m}
}

var (
	speed = features.Input{Name: "U", Unit: "m/s", Quantity: features.WindSpeed}
	ti    = features.Input{Name: "TI", Unit: "%", Quantity: features.TI}
)

// turbine has a bump near rated speed, an input of size 1e-9, one of 1e9, a
// category, and an output that changes sign.
var turbine = problem{
	inputs: []features.Input{
		speed,
		ti,
		{Name: "small"},
		{Name: "large"},
		{Name: "box", Levels: []string{"Kaimal", "Mann", "DWM"}},
	},
	outputs: []features.Output{del("flap", 10), del("tower", 4), {Name: "pitch", Kind: features.Mean}},
	draw: func(random *rand.Rand) []float64 {
		return []float64{
			uniform(random, 4, 24), uniform(random, 5, 20), uniform(random, 1e-9, 2e-9), uniform(random, -1e9, 1e9),
			float64(random.IntN(3)),
		}
	},
	truth: func(x []float64) []float64 {
		u := x[0]
		sigma := x[0] * x[1] / 100
		small := x[2] * 1e9
		large := x[3] / 1e9
		bump := math.Exp(-(u - 11) * (u - 11) / 20)
		return []float64{
			1e9 * (2 + sigma + bump + 0.3*small + 0.2*x[4]),
			1e-9 * (3 + 2*sigma*(1+0.1*x[4]) + 0.5*large*large),
			(u-12)/4 + 0.5*large*small,
		}
	},
}

// sample draws rows, with lognormal noise of the given deviation about the true mean.
func (p problem) sample(seed uint64, rows int, noise float64) surrogate.Data {
	random := rand.New(rand.NewPCG(seed, 7))
	data := surrogate.Data{Info: models.Info{Inputs: p.inputs, Outputs: p.outputs}}
	for range rows {
		p.add(&data, p.draw(random), random, noise)
	}
	return data
}

func (p problem) add(data *surrogate.Data, x []float64, random *rand.Rand, noise float64) {
	data.X = append(data.X, x...)
	for _, y := range p.truth(x) {
		data.Y = append(data.Y, y*math.Exp(noise*random.NormFloat64()-noise*noise/2))
	}
}

// grid has a row for each combination of the axes' values.
func (p problem) grid(axes ...[]float64) surrogate.Data {
	data := surrogate.Data{Info: models.Info{Inputs: p.inputs, Outputs: p.outputs}}
	var walk func(x []float64)
	walk = func(x []float64) {
		if len(x) == len(axes) {
			p.add(&data, x, rand.New(rand.NewPCG(0, 0)), 0)
			return
		}
		for _, v := range axes[len(x)] {
			walk(append(x[:len(x):len(x)], v))
		}
	}
	walk(nil)
	return data
}

// quick keeps the tests' nets small.
func quick(method string, folds int) surrogate.Options {
	return surrogate.Options{
		Method: method,
		Folds:  folds,
		Neural: neural.Fitter{Hidden: []int{12, 12}, Members: 2, Iterations: 300},
	}
}

func train(t testing.TB, data surrogate.Data, options surrogate.Options) *surrogate.Result {
	t.Helper()
	result, err := surrogate.Train(t.Context(), data, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// evaluate runs one of a model's batch methods.
func evaluate(
	t testing.TB, m *models.Model, method func(*models.Model, []float64, []float64) error, x []float64,
) []float64 {
	t.Helper()
	y := make([]float64, len(x)/len(m.Inputs())*len(m.Outputs()))
	if err := method(m, y, x); err != nil {
		t.Fatal(err)
	}
	return y
}

func worstError(t testing.TB, m *models.Model, test surrogate.Data) (nrmse float64) {
	t.Helper()
	results, err := surrogate.Validate(m, test.X, test.Y)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		nrmse = max(nrmse, r.NRMSE)
	}
	return nrmse
}

func warned(result *surrogate.Result, text string) bool {
	return strings.Contains(strings.Join(result.Warnings, "\n"), text)
}

// smoothMethods are all methods but the table, which needs a grid.
var smoothMethods = []string{surrogate.Quadratic, surrogate.PCE, surrogate.Kriging, surrogate.Neural}
