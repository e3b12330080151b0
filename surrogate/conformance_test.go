package surrogate_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// TestConformance takes every family through the same checks. A new fitter adds a row here.
func TestConformance(t *testing.T) {
	scattered := turbine.sample(1, 260, 0.01)
	gridded := turbine.grid([]float64{4, 6, 8, 10, 12, 14, 17, 20, 24}, []float64{5, 12, 20}, []float64{1e-9, 2e-9},
		[]float64{-1e9, -3e8, 3e8, 1e9}, []float64{0, 1, 2})
	inducing := quick(surrogate.Kriging, surrogate.NoFolds)
	inducing.Kriging.Centres = 100
	perOutput := quick(surrogate.Neural, surrogate.NoFolds)
	perOutput.Neural.Shared = 1
	perOutput.Neural.Hidden = []int{7, 5, 3}
	for _, family := range []struct {
		name    string
		data    surrogate.Data
		options surrogate.Options
		nrmse   float64
	}{
		{"quadratic", scattered, quick(surrogate.Quadratic, surrogate.NoFolds), 0.03},
		{"pce", scattered, quick(surrogate.PCE, surrogate.NoFolds), 0.03},
		{"kriging", scattered, quick(surrogate.Kriging, surrogate.NoFolds), 0.02},
		{"kriging on inducing points", turbine.sample(1, 700, 0.01), inducing, 0.02},
		{"neural", scattered, quick(surrogate.Neural, surrogate.NoFolds), 0.03},
		{"neural per output", scattered, perOutput, 0.04},
		{"table", gridded, quick(surrogate.Table, surrogate.NoFolds), 0.02},
		{"auto", turbine.sample(1, 150, 0.03), quick(surrogate.Auto, 3), 0.05},
	} {
		t.Run(family.name, func(t *testing.T) {
			m := train(t, family.data, family.options).Model
			test := turbine.sample(2, 101, 0)
			t.Run("accuracy", func(t *testing.T) {
				if got := worstError(t, m, test); got > family.nrmse {
					t.Errorf("NRMSE is %.4f, want at most %v", got, family.nrmse)
				}
			})
			t.Run("gradients", func(t *testing.T) { checkGradients(t, m, test.X) })
			t.Run("save and load", func(t *testing.T) { checkReload(t, m, test.X) })
			t.Run("kernels agree", func(t *testing.T) { checkKernels(t, m, test.X) })
			t.Run("no allocation", func(t *testing.T) { checkAllocations(t, m, test.X) })
			t.Run("concurrent use", func(t *testing.T) { checkConcurrency(t, m, test.X) })
			t.Run("far outside", func(t *testing.T) { checkFarOutside(t, m) })
			t.Run("same on any cores", func(t *testing.T) {
				otherCores := 1
				if runtime.GOMAXPROCS(0) == 1 {
					otherCores = 3
				}
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(otherCores))
				if !bytes.Equal(train(t, family.data, family.options).Model.Encode(), m.Encode()) {
					t.Error("the model file differs")
				}
			})
			t.Run("stops when cancelled", func(t *testing.T) {
				ctx, cancel := context.WithCancel(t.Context())
				cancel()
				if _, err := surrogate.Train(ctx, family.data, family.options); !errors.Is(err, context.Canceled) {
					t.Errorf("got %v", err)
				}
			})
		})
	}
}

// checkGradients compares with central differences, relative to each output's change over its input's range.
func checkGradients(t *testing.T, m *models.Model, x []float64) {
	inputs, outputs := len(m.Inputs()), len(m.Outputs())
	for name, call := range map[string]struct {
		value    func(*models.Model, []float64, []float64) error
		gradient func(y, jac, x []float64) error
	}{
		"mean":   {(*models.Model).PredictBatch, m.GradientBatch},
		"damage": {(*models.Model).Damage, m.DamageGradient},
	} {
		// A batch and a single point take different paths.
		for _, x := range [][]float64{x, x[:inputs], x[inputs : 2*inputs]} {
			y := make([]float64, len(x)/inputs*outputs)
			jac := make([]float64, len(x)*outputs)
			if err := call.gradient(y, jac, x); err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(y, evaluate(t, m, call.value, x)) {
				t.Errorf("%s: the values differ from those without a gradient", name)
			}
			for i, in := range m.Inputs() {
				low, high := m.Domain().Range(i)
				step := 1e-5 * (high - low)
				up, down := slices.Clone(x), slices.Clone(x)
				for p := i; p < len(x) && !in.Categorical(); p += inputs {
					up[p], down[p] = x[p]+step, x[p]-step
				}
				above := evaluate(t, m, call.value, up)
				below := evaluate(t, m, call.value, down)
				for k := range y {
					got := jac[k*inputs+i]
					want := (above[k] - below[k]) / (2 * step)
					if !(math.Abs(got-want) <= 1e-5*(math.Abs(want)+0.01*math.Abs(y[k])/(high-low))) {
						t.Fatalf("%s: d(%s)/d(%s) is %v, want %v",
							name, m.Outputs()[k%outputs].Name, in.Name, got, want)
					}
				}
			}
		}
	}
}

var statistics = []func(*models.Model, []float64, []float64) error{
	(*models.Model).PredictBatch, (*models.Model).Damage, (*models.Model).Scatter, (*models.Model).Std,
}

func checkReload(t *testing.T, m *models.Model, x []float64) {
	path := filepath.Join(t.TempDir(), "m.lrm")
	if err := m.Save(path); err != nil {
		t.Fatal(err)
	}
	loaded, err := models.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	for s, statistic := range statistics {
		if !slices.Equal(evaluate(t, m, statistic, x), evaluate(t, loaded, statistic, x)) {
			t.Errorf("statistic %d changed its bits", s)
		}
	}
}

func checkKernels(t *testing.T, m *models.Model, x []float64) {
	inputs, outputs := len(m.Inputs()), len(m.Outputs())
	want := evaluate(t, m, (*models.Model).PredictBatch, x)
	sizes := []float64{1e9, 1e-9, 1}
	for _, set := range kernel.Available() {
		previous := kernel.Use(set)
		got := evaluate(t, m, (*models.Model).PredictBatch, x)
		for point := range slices.Chunk(x, inputs) {
			got = append(got, evaluate(t, m, (*models.Model).Predict, point)...)
		}
		kernel.Use(previous)
		for k, y := range got {
			if !(math.Abs(y-want[k%len(want)]) <= 1e-9*sizes[k%outputs]) {
				t.Fatalf("%v gives %v, want %v", set, y, want[k%len(want)])
			}
		}
	}
}

func checkAllocations(t *testing.T, m *models.Model, x []float64) {
	inputs, outputs := len(m.Inputs()), len(m.Outputs())
	y := make([]float64, len(x)/inputs*outputs)
	jac := make([]float64, len(x)*outputs)
	for name, call := range map[string]func() error{
		"Predict":        func() error { return m.Predict(y[:outputs], x[:inputs]) },
		"PredictBatch":   func() error { return m.PredictBatch(y, x) },
		"Scatter":        func() error { return m.Scatter(y, x) },
		"Gradient":       func() error { return m.Gradient(y[:outputs], jac[:outputs*inputs], x[:inputs]) },
		"DamageGradient": func() error { return m.DamageGradient(y, jac, x) },
	} {
		var err error
		if count := testing.AllocsPerRun(40, func() { err = call() }); count != 0 || err != nil {
			t.Errorf("%s allocates %v times (error %v)", name, count, err)
		}
	}
}

func checkConcurrency(t *testing.T, m *models.Model, x []float64) {
	shared, err := models.Decode(m.Encode())
	if err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	start := make(chan struct{})
	for _, statistic := range slices.Repeat(statistics, 4) {
		want := evaluate(t, m, statistic, x)
		group.Go(func() {
			<-start
			got := make([]float64, len(want))
			if err := statistic(shared, got, x); err != nil || !slices.Equal(got, want) {
				t.Errorf("a concurrent call differs (error %v)", err)
			}
		})
	}
	close(start)
	group.Wait()
}

// checkFarOutside asks for finite results, and no negative DEL, well past the data in every direction.
func checkFarOutside(t *testing.T, m *models.Model) {
	x := turbine.grid([]float64{0, 60}, []float64{-10, 0, 90}, []float64{-5e-9, 9e-9},
		[]float64{-6e9, 6e9}, []float64{0, 2}).X
	for _, statistic := range statistics {
		for k, y := range evaluate(t, m, statistic, x) {
			if out := m.Outputs()[k%len(m.Outputs())]; out.Kind == features.DEL && !(y >= 0) {
				t.Fatalf("%s is %v", out.Name, y)
			}
		}
	}
}
