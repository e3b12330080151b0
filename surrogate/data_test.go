package surrogate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// plane is linear in two inputs.
var plane = problem{
	inputs:  []features.Input{speed, ti},
	outputs: []features.Output{del("a", 10), del("b", 4)},
	draw:    func(random *rand.Rand) []float64 { return []float64{uniform(random, 4, 24), uniform(random, 5, 20)} },
	truth:   func(x []float64) []float64 { return []float64{5 + x[0] + x[1]/2, 40 - x[0] + x[1]} },
}

func TestDegenerateCatalogues(t *testing.T) {
	with := func(truth func(x []float64) []float64) problem {
		p := plane
		p.truth = truth
		return p
	}
	fixedTI := plane
	fixedTI.draw = func(random *rand.Rand) []float64 { return []float64{uniform(random, 4, 24), 12} }
	dependent := plane
	dependent.draw = func(random *rand.Rand) []float64 {
		u := uniform(random, 4, 24)
		return []float64{u, 30 - u}
	}
	for _, c := range []struct {
		name    string
		problem problem
		rows    int
		change  func(d *surrogate.Data)
		warning string
		nrmse   float64
	}{
		{
			"repeated rows", plane, 40,
			func(d *surrogate.Data) { d.X, d.Y = slices.Repeat(d.X, 3), slices.Repeat(d.Y, 3) }, "80 rows repeat", 0.01,
		},
		{"rows 1e-9 apart", plane, 40, func(d *surrogate.Data) {
			for k := range slices.Clone(d.X) {
				d.X = append(d.X, d.X[k]+1e-9)
				d.Y = append(d.Y, d.Y[k]*1.001)
			}
		}, "", 0.01},
		{"a constant input", fixedTI, 40, nil, "input TI is constant", 0.01},
		{"dependent inputs", dependent, 40, nil, "", 0.01},
		{
			"a constant output", with(func(x []float64) []float64 { return []float64{7, x[0]} }), 40, nil,
			"constant in the catalogue, and so in the model: a", 0.01,
		},
		{
			"only constant outputs", with(func([]float64) []float64 { return []float64{7, 0} }), 10, nil, "model: a, b",
			1e-15,
		},
		{
			"zeros in an output", with(func(x []float64) []float64 { return []float64{max(0, x[0]-10), x[1]} }), 80,
			nil, "", 0.08,
		},
		{"fewer rows than terms", plane, 5, nil, "5 different points are few", 0.25},
		{"three rows", plane, 3, nil, "only 3 groups", 0.5},
		{"an empty cell", plane, 40, func(d *surrogate.Data) { d.Y[6] = math.NaN() }, "", 0.01},
	} {
		for _, method := range append(smoothMethods, surrogate.Auto) {
			t.Run(c.name+"/"+method, func(t *testing.T) {
				data := c.problem.sample(3, c.rows, 0)
				if c.change != nil {
					c.change(&data)
				}
				result := train(t, data, quick(method, 4))
				if got := worstError(t, result.Model, c.problem.sample(4, 50, 0)); got > c.nrmse {
					t.Errorf("NRMSE is %.4f, want at most %v", got, c.nrmse)
				}
				if !warned(result, c.warning) {
					t.Errorf("no warning says %q: %q", c.warning, result.Warnings)
				}
			})
		}
	}
}

func TestAnEmptyCellAffectsOnlyItsOutput(t *testing.T) {
	data := plane.sample(1, 30, 0.1)
	whole := train(t, data, quick(surrogate.Quadratic, surrogate.NoFolds)).Model
	data.Y[0] = math.NaN()
	withGap := train(t, data, quick(surrogate.Quadratic, surrogate.NoFolds)).Model
	if fits := withGap.Info().Fits; fits[0].Rows != 29 || fits[1].Rows != 30 {
		t.Errorf("the outputs have %d and %d rows", fits[0].Rows, fits[1].Rows)
	}
	a := evaluate(t, whole, (*models.Model).Predict, data.X[:2])
	b := evaluate(t, withGap, (*models.Model).Predict, data.X[:2])
	if a[0] == b[0] || math.Abs(a[1]-b[1]) > 1e-12 {
		t.Errorf("%v became %v", a, b)
	}
}

func TestTheDomainShrinksToWhatEveryOutputCovers(t *testing.T) {
	data := plane.sample(1, 80, 0)
	for r := range 80 {
		if data.X[2*r] > 14 {
			data.Y[2*r+1] = math.NaN()
		}
	}
	result := train(t, data, quick(surrogate.Quadratic, 3))
	outside, _ := result.Model.Domain().Count([]float64{8, 12, 20, 12})
	if outside != 1 || !warned(result, "b has no values over part") {
		t.Errorf("%d points are outside, with warnings %q", outside, result.Warnings)
	}
}

func TestAnOutlierIsReportedByRow(t *testing.T) {
	for _, factor := range []float64{0, 100} {
		for _, method := range append(smoothMethods, surrogate.Auto) {
			data := plane.sample(1, 60, 0.05)
			if result := train(t, data, quick(method, 3)); len(result.Warnings) > 0 {
				t.Errorf("%s: clean rows get the warnings %q", method, result.Warnings)
			}
			data.Y[2*17] *= factor
			if result := train(t, data, quick(method, 3)); !warned(result, "data row 18 ") {
				t.Errorf("%s, a value times %v: %q", method, factor, result.Warnings)
			}
		}
	}
}

func TestOnlyCategoricalInputsGiveTheMeanOfEachLevel(t *testing.T) {
	data := surrogate.Data{Info: models.Info{Inputs: turbine.inputs[4:], Outputs: plane.outputs[:1]},
		X: []float64{0, 0, 1, 1, 2, 2}, Y: []float64{9.9, 10.1, 19.8, 20.2, 39.6, 40.4}}
	for _, method := range append(smoothMethods, surrogate.Auto) {
		got := evaluate(t, train(t, data, quick(method, 3)).Model, (*models.Model).PredictBatch, []float64{0, 1, 2})
		if math.Abs(got[0]-10)+math.Abs(got[1]-20)+math.Abs(got[2]-40) > 2 {
			t.Errorf("%s gives %v", method, got)
		}
	}
}

func TestCopiedRowsDoNotHideTheScatter(t *testing.T) {
	data := plane.sample(1, 60, 0.15)
	once := train(t, data, quick(surrogate.Quadratic, 3)).Model
	data.X = slices.Repeat(data.X, 2)
	data.Y = slices.Repeat(data.Y, 2)
	twice := train(t, data, quick(surrogate.Quadratic, 3)).Model
	a, b := evaluate(t, once, (*models.Model).Damage, data.X), evaluate(t, twice, (*models.Model).Damage, data.X)
	if !slices.Equal(a, b) {
		t.Errorf("damage %v became %v", a[0], b[0])
	}
}

func TestTheOrderOfRowsDoesNotMatter(t *testing.T) {
	data := plane.sample(1, 40, 0.1)
	x := data.X
	first := train(t, data, quick(surrogate.Auto, 3)).Model
	data.X = slices.Concat(data.X[20:], data.X[:20])
	data.Y = slices.Concat(data.Y[20:], data.Y[:20])
	second := train(t, data, quick(surrogate.Auto, 3)).Model
	if !slices.Equal(evaluate(t, first, (*models.Model).Damage, x), evaluate(t, second, (*models.Model).Damage, x)) {
		t.Error("the model changed")
	}
}

func TestBadDataAndOptionsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*surrogate.Data, *surrogate.Options){
		"no rows":                   func(d *surrogate.Data, _ *surrogate.Options) { d.X, d.Y = nil, nil },
		"not the same rows":         func(d *surrogate.Data, _ *surrogate.Options) { d.Y = d.Y[1:] },
		"row 2: input TI":           func(d *surrogate.Data, _ *surrogate.Options) { d.X[3] = math.NaN() },
		"row 1: output b":           func(d *surrogate.Data, _ *surrogate.Options) { d.Y[1] = -1 },
		"only 1 different":          func(d *surrogate.Data, _ *surrogate.Options) { clear(d.X) },
		"link all rows into one":    func(d *surrogate.Data, _ *surrogate.Options) { d.Groups = make([]int, 20) },
		"needs a full grid":         func(_ *surrogate.Data, o *surrogate.Options) { o.Method = surrogate.Table },
		`unknown method "forest"`:   func(_ *surrogate.Data, o *surrogate.Options) { o.Method = "forest" },
		"chooses by cross":          func(_ *surrogate.Data, o *surrogate.Options) { o.Folds = surrogate.NoFolds },
		"2 to 100 folds":            func(_ *surrogate.Data, o *surrogate.Options) { o.Folds = 1 },
		"hidden layers of 1 to 256": func(_ *surrogate.Data, o *surrogate.Options) { o.Neural.Hidden = []int{0} },
	} {
		data := plane.sample(1, 20, 0)
		options := surrogate.Options{}
		change(&data, &options)
		if _, err := surrogate.Train(t.Context(), data, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
