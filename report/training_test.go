package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/surrogate"
	"github.com/load-response/lrm/surrogate/sobol"
)

// testCatalogue has a category, a turbulence that follows the speed, an output with gaps and a constant one.
func testCatalogue(rows int) surrogate.Data {
	data := surrogate.Data{Info: models.Info{Name: markup, Notice: "Notice " + markup,
		Inputs: []features.Input{
			{Name: "U", Unit: "m/s", Quantity: features.WindSpeed},
			{Name: markup, Unit: markup},
			{Name: "Box", Levels: []string{"Mann", markup}},
		},
		Outputs: []features.Output{
			{Name: markup, Unit: markup, Kind: features.DEL, Wohler: 4},
			{Name: "Gaps", Kind: features.Mean},
			{Name: "Zero", Kind: features.Mean},
		}}}
	random := rand.New(rand.NewPCG(1, 2))
	for r := range rows {
		u := 4 + 20*random.Float64()
		box := float64(r % 2)
		sigma, gaps := u*(0.05+0.1*random.Float64()), u-10
		if r%5 == 0 {
			gaps = math.NaN()
		}
		data.X = append(data.X, u, sigma, box)
		data.Y = append(data.Y, (5+u*sigma+3*box)*(1+0.1*random.NormFloat64()), gaps, 0)
	}
	return data
}

func study(t *testing.T, data surrogate.Data, options surrogate.Options) *Training {
	t.Helper()
	result, err := surrogate.Train(t.Context(), data, options)
	if err != nil {
		t.Fatal(err)
	}
	result.Warnings = append(result.Warnings, "Warning "+markup)
	training, err := Study(t.Context(), data, options, result)
	if err != nil {
		t.Fatal(err)
	}
	return training
}

func trainingPage(t *testing.T, data surrogate.Data, options surrogate.Options) string {
	t.Helper()
	return render(t, study(t, data, options).Write)
}

func TestTrainingPage(t *testing.T) {
	checkSaysInOrder(t, trainingPage(t, testCatalogue(120), surrogate.Options{Method: surrogate.Quadratic}),
		markup, "Error on held-out rows", "Warning "+markup, "Notice "+markup, "Leaderboard",
		"Would more simulations help?", "depends on the wind speed",
		"Predicted against simulated", "Residuals", "Learning curve", "Sobol indices", "Response to the wind speed",
		"Response at U = ", "Mann", "Gaps", "Zero")
}

func TestTrainingPageOfFewRowsWithoutFoldsOrSpeed(t *testing.T) {
	data := testCatalogue(12)
	data.Info.Inputs[0].Quantity = ""
	checkSaysInOrder(t, trainingPage(t, data, surrogate.Options{Method: surrogate.Quadratic, Folds: surrogate.NoFolds}),
		"Not cross-validated", "too optimistic", "too few rows")
}

func TestResponseFollowsTheTypicalTurbulence(t *testing.T) {
	data := testCatalogue(2000)
	m := modeltest.Polynomial(data.Info, []float64{4, 0, 0}, []float64{24, 4, 1}, 0.1, func(x, y []float64) {
		y[0] = 1 + x[1]
	})
	all, err := responses(m, data.X)
	if err != nil {
		t.Fatal(err)
	}
	series := all[0].series(0)
	outer, inner := series[0], series[1]
	for i, u := range inner.X {
		// The catalogue's sigma averages a tenth of the speed, and the model has 10 % scatter and about 1 % error.
		want := 1 + u/10
		if math.Abs(inner.Y[i]/want-1) > 0.02 || math.Abs(outer.High[i]/inner.Y[i]-1.165) > 0.002 ||
			inner.High[i]/inner.Y[i] > 1.03 {
			t.Fatalf("at %g m/s: %g, at most %g and %g; want %g", u, inner.Y[i], inner.High[i], outer.High[i], want)
		}
	}
}

func TestForecastContinuesAKnownCurve(t *testing.T) {
	for _, test := range []struct {
		scatter, removable float64
		worthMoreRows      bool
	}{{0.05, 0.04, true}, {0.20, 0.03, true}, {0.05, 0.01, false}, {0.002, 0.002, false}, {0.05, 0, false}} {
		// The squared error that rows can remove falls as one over their number.
		at := func(rows float64) float64 { return math.Hypot(test.scatter, test.removable/math.Sqrt(rows)) }
		o := extend([]float64{at(0.125), at(0.25), at(0.5), at(1)})
		if math.Abs(o.doubled-at(2)) > 1e-9 || math.Abs(o.removable-test.removable) > 1e-9 ||
			o.worthMoreRows() != test.worthMoreRows {
			t.Errorf("%+v gives %+v, want %g when doubled", test, o, at(2))
		}
	}
	if o := extend([]float64{0.05, 0.06}); o.worthMoreRows() || o.doubled != 0.06 {
		t.Errorf("a rising curve gives %+v", o)
	}
}

func TestPageOfALargeCatalogueIsSmall(t *testing.T) {
	const rows, inputs, outputs = 8000, 6, 46
	training := &Training{crossValidated: true, learning: &surrogate.Learning{Rows: []int{3200, 6400}}}
	info := &training.info
	random := rand.New(rand.NewPCG(1, 2))
	for i := range inputs {
		info.Inputs = append(info.Inputs, features.Input{Name: fmt.Sprint("x", i)})
	}
	for o := range outputs {
		info.Outputs = append(info.Outputs, features.Output{Name: fmt.Sprint("y", o)})
		info.Fits = append(info.Fits, models.Fit{})
	}
	training.learning.NRMSE = [][]float64{make([]float64, outputs), make([]float64, outputs)}
	for range rows * inputs {
		training.data.X = append(training.data.X, random.Float64())
	}
	for range rows * outputs {
		y := 1 + random.Float64()
		training.predicted = append(training.predicted, y)
		training.data.Y = append(training.data.Y, y+0.1*random.NormFloat64())
	}
	m := modeltest.Polynomial(*info, make([]float64, inputs), []float64{1, 1, 1, 1, 1, 1}, 0.1, func(x, y []float64) {
		for o := range y {
			y[o] = 1 + x[o%inputs]
		}
	})
	var err error
	if training.responses, err = responses(m, training.data.X); err != nil {
		t.Fatal(err)
	}
	if training.indices, err = sobol.Indices(t.Context(), m, sobol.Options{Samples: 64}); err != nil {
		t.Fatal(err)
	}
	training.inputs = content.InputTable(m)
	page := render(t, training.Write)
	t.Logf("%d bytes", len(page))
	if len(page) > 2<<20 {
		t.Error("the page is above 2 MB")
	}
}
