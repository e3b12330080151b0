package surrogate_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/surrogate"
)

// rated returns bumpy for a turbine of another size, whose peak is at another rated speed.
func rated(speed, size float64) problem {
	p := bumpy
	p.truth = func(x []float64) []float64 {
		y := bumpy.truth([]float64{x[0] * 11 / speed, x[1]})
		return []float64{size * y[0], size * y[1]}
	}
	return p
}

func sampleOf(p problem, speed float64, seed uint64, rows int, noise float64) surrogate.Data {
	data := p.sample(seed, rows, noise)
	data.Info.Turbine.RatedSpeed = speed
	return data
}

func withPrior(prior *models.Model) surrogate.Options {
	options := quick(surrogate.Kriging, surrogate.NoFolds)
	options.Prior = prior
	return options
}

func TestTransferMatchesInputsAndScalesTheWind(t *testing.T) {
	density := 1.2
	theirs := models.Info{
		Inputs: []features.Input{
			{Name: "sig", Unit: "m/s", Quantity: features.Sigma},
			{Name: "V", Unit: "km/h", Quantity: features.WindSpeed},
			{Name: "rho", Unit: "kg/m3", Quantity: features.AirDensity, Default: &density},
			{Name: "Length", Unit: "km"},
		},
		Outputs: []features.Output{del("other", 4), del("TOWER", 4)},
		Turbine: models.Turbine{RatedSpeed: 12},
	}
	prior := modeltest.Polynomial(theirs, []float64{0, 10, 1, 0}, []float64{5, 100, 1.4, 1}, 0, func(x, y []float64) {
		y[0], y[1] = 1, 1000*x[0]+x[1]+10*x[2]+x[3]
	})
	ours := models.Info{
		Inputs:  []features.Input{speed, ti, {Name: "length", Unit: "m"}},
		Outputs: bumpy.outputs,
		Turbine: models.Turbine{RatedSpeed: 10},
	}
	// 10 m/s is rated, so the prior gets 12 m/s, which is 43.2 km/h, and 15 % of that as sigma.
	y, err := surrogate.Transfer(prior, ours, []float64{10, 15, 500})
	if want := 1800 + 43.2 + 12 + 0.5; err != nil || !math.IsNaN(y[0]) || math.Abs(y[1]-want) > 1e-6 {
		t.Errorf("got %v and %v, want NaN and %v", y, err, want)
	}
	ours.Outputs = plane.outputs
	if _, err := surrogate.Transfer(prior, ours, nil); err == nil || !strings.Contains(err.Error(), "other, TOWER") {
		t.Errorf("without a common output: %v", err)
	}
}

func TestPriorOfASimilarTurbineSavesRuns(t *testing.T) {
	prior := train(t, sampleOf(bumpy, 11, 1, 200, 0.01), withPrior(nil)).Model
	small := rated(9, 0.2)
	small.draw = func(r *rand.Rand) []float64 { return []float64{uniform(r, 4, 19), uniform(r, 5, 20)} }
	test := small.sample(2, 300, 0)
	var with, without float64
	for seed := range uint64(12) {
		data := sampleOf(small, 9, 10+seed, 16, 0.05)
		with += worstError(t, train(t, data, withPrior(prior)).Model, test)
		without += worstError(t, train(t, data, withPrior(nil)).Model, test)
	}
	if with > 0.6*without {
		t.Errorf("the mean error is %.3f with the prior and %.3f without", with/12, without/12)
	}
}

func TestMisleadingPriorIsDroppedForItsOutputAlone(t *testing.T) {
	misleading := bumpy
	misleading.truth = func(x []float64) []float64 {
		return []float64{bumpy.truth(x)[0], 5 + 4*math.Sin(x[0]/1.5)*math.Cos(x[1]/4)}
	}
	prior := train(t, sampleOf(misleading, 11, 1, 300, 0.01), withPrior(nil)).Model
	data := sampleOf(bumpy, 11, 2, 24, 0.03)
	m := train(t, data, withPrior(prior)).Model
	if fits := m.Info().Fits; !fits[0].Prior.Used || fits[1].Prior.Used {
		t.Fatalf("got %+v and %+v", fits[0].Prior, fits[1].Prior)
	}
	got := column(evaluate(t, m, (*models.Model).PredictBatch, data.X), 1)
	want := column(evaluate(t, train(t, data, withPrior(nil)).Model, (*models.Model).PredictBatch, data.X), 1)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-9 }) {
		t.Error("the dropped prior has left a trace")
	}
}

func TestModelWithAPriorIsRepeatableAndHasGradients(t *testing.T) {
	prior := train(t, turbine.sample(1, 100, 0.01), withPrior(nil)).Model
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	// The larger catalogue puts kernels on only some of its points.
	for _, rows := range []int{30, 700} {
		var files [2][]byte
		for i := range files {
			runtime.GOMAXPROCS(1 + 2*i)
			files[i] = train(t, turbine.sample(2, rows, 0.02), withPrior(prior)).Model.Encode()
		}
		m, err := models.Decode(files[0])
		if err != nil || !bytes.Equal(files[0], files[1]) {
			t.Fatalf("%d rows: the models differ, or %v", rows, err)
		}
		if nrmse := worstError(t, m, turbine.sample(3, 200, 0)); nrmse > 0.05 {
			t.Errorf("%d rows: the error is %.3f", rows, nrmse)
		}
		const step = 1e-4
		x := []float64{10, 12, 1.5e-9, 3e8, 1}
		y, jac := make([]float64, 3), make([]float64, 15)
		sides := evaluate(t, m, (*models.Model).PredictBatch, slices.Concat([]float64{10 - step}, x[1:],
			[]float64{10 + step}, x[1:]))
		if err := m.Gradient(y, jac, x); err != nil || math.Abs(jac[0]*2*step/(sides[3]-sides[0])-1) > 1e-5 {
			t.Errorf("%d rows: the slope is %v, want %v (%v)", rows, jac[0], (sides[3]-sides[0])/2/step, err)
		}
	}
}

func TestPriorNeedsKriging(t *testing.T) {
	options := withPrior(train(t, plane.sample(1, 20, 0), withPrior(nil)).Model)
	if result := train(t, plane.sample(2, 20, 0.01), options); !warned(result, "rated_speed") {
		t.Errorf("no word of the unknown rated speed in %q", result.Warnings)
	}
	options.Method = surrogate.Neural
	if options.Check() == nil {
		t.Error("the prior would be ignored")
	}
}

func TestTransferWrapsAngles(t *testing.T) {
	round := problem{
		inputs:  []features.Input{{Name: "Wind direction", Unit: "deg"}},
		outputs: bumpy.outputs[1:],
		draw:    func(r *rand.Rand) []float64 { return []float64{uniform(r, 0, 360)} },
		truth:   func(x []float64) []float64 { return []float64{3 + math.Sin(x[0]*math.Pi/180)} },
	}
	data := round.sample(1, 60, 0)
	y, err := surrogate.Transfer(train(t, data, withPrior(nil)).Model, data.Info, []float64{-90})
	if err != nil || math.Abs(y[0]-2) > 0.01 {
		t.Errorf("got %v and %v, want 2", y, err)
	}
}
