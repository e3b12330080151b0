package surrogate_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"runtime/metrics"
	"slices"
	"testing"
	"time"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/surrogate"
	"github.com/load-response/lrm/surrogate/neural"
)

// dtu returns the leading rows of a public HAWC2 catalogue with 6 inputs and 8 outputs.
func dtu(b testing.TB, file string, rows int) surrogate.Data {
	c, err := dataset.Load(dataset.Spec{
		Files:  dataset.Files(sharedtest.Path(b, "data/catalogues/dtu10mw/"+file)),
		Inputs: []string{"U", "SigmaU", "Alpha", "MannL", "MannGamma", "VeerDeltaPhi"},
		Rules:  []dataset.Rule{{Wohler: 4}},
	})
	if err != nil {
		b.Fatal(err)
	}
	return surrogate.Data{Info: models.Info{Inputs: c.Inputs, Outputs: c.Outputs}, X: c.X()[:6*rows], Y: c.Y()[:8*rows]}
}

func seconds(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// BenchmarkPredict times each family's calls in turn, and reports the ratios of their best times.
func BenchmarkPredict(b *testing.B) {
	trained := func(options surrogate.Options) func(*testing.B) (*models.Model, []float64) {
		return func(b *testing.B) (*models.Model, []float64) {
			data := dtu(b, "train.csv", 500)
			return train(b, data, options).Model, data.X
		}
	}
	named := func(method string) surrogate.Options {
		return surrogate.Options{Method: method, Folds: surrogate.NoFolds}
	}
	smallNets := named(surrogate.Neural)
	smallNets.Neural = neural.Fitter{Hidden: []int{16, 16}, Members: 1, Shared: 1}
	for _, family := range []struct {
		name  string
		build func(*testing.B) (*models.Model, []float64)
	}{
		{"quadratic", trained(named(surrogate.Quadratic))},
		{"pce", trained(named(surrogate.PCE))},
		{"kriging", trained(named(surrogate.Kriging))},
		{"small-nets", trained(smallNets)},
		{"neural", trained(named(surrogate.Neural))},
		{"auto", trained(surrogate.Options{})},
		{"table", func(b *testing.B) (*models.Model, []float64) {
			grid := turbine.grid([]float64{4, 8, 12, 16, 24}, []float64{5, 12, 20}, []float64{1e-9, 2e-9},
				[]float64{-1e9, 1e9}, []float64{0, 1, 2})
			return train(b, grid, named(surrogate.Table)).Model, turbine.sample(1, 500, 0).X
		}},
		{"iea15mw", func(b *testing.B) (*models.Model, []float64) {
			m, err := reference.Open("iea15mw")
			if err != nil {
				b.Fatal(err)
			}
			var x []float64
			for p := range 500 {
				x = append(x, 4+float64(p)/25, 12, 0.1, 1.2, 2, 8, 0, 2)
			}
			return m, x
		}},
	} {
		b.Run(family.name, func(b *testing.B) {
			m, x := family.build(b)
			benchmarkCalls(b, m, x)
		})
	}
}

func benchmarkCalls(b *testing.B, m *models.Model, x []float64) {
	inputs, outputs := len(m.Inputs()), len(m.Outputs())
	points := len(x) / inputs
	y := make([]float64, points*outputs)
	jac := make([]float64, len(x)*outputs)
	each := func(call func(x []float64) error) (err error) {
		for p := 0; p < points && err == nil; p++ {
			err = call(x[p*inputs : (p+1)*inputs])
		}
		return err
	}
	calls := map[string]func() error{
		"batch": func() error { return m.PredictBatch(y, x) },
		"portable": func() error {
			defer kernel.Use(kernel.Use(kernel.Portable))
			return m.PredictBatch(y, x)
		},
		"batch gradient": func() error { return m.GradientBatch(y, jac, x) },
		"point":          func() error { return each(func(x []float64) error { return m.Predict(y[:outputs], x) }) },
		"point gradient": func() error {
			return each(func(x []float64) error { return m.Gradient(y[:outputs], jac[:inputs*outputs], x) })
		},
	}
	best := map[string]float64{}
	for b.Loop() {
		for name, call := range calls {
			var err error
			if took := seconds(func() { err = call() }); best[name] == 0 || took < best[name] {
				best[name] = took
			}
			if err != nil {
				b.Fatal(err)
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1e6*best["batch"]/float64(points), "batch-µs")
	b.ReportMetric(1e6*best["point"]/float64(points), "point-µs")
	b.ReportMetric(best["portable"]/best["batch"], "portable/assembly")
	b.ReportMetric(best["batch gradient"]/best["batch"], "batch-gradient/value")
	b.ReportMetric(best["point gradient"]/best["point"], "point-gradient/value")
}

// BenchmarkTwoCores reports how much sooner training ends on two cores than on one.
func BenchmarkTwoCores(b *testing.B) {
	for _, c := range []struct {
		method      string
		rows, folds int
	}{
		{surrogate.Auto, 500, 0}, {surrogate.Auto, 8000, 0},
		{surrogate.Quadratic, 8000, surrogate.NoFolds}, {surrogate.PCE, 8000, surrogate.NoFolds},
		{surrogate.Kriging, 8000, surrogate.NoFolds}, {surrogate.Neural, 8000, surrogate.NoFolds},
	} {
		b.Run(fmt.Sprint(c.method, "/", c.rows), func(b *testing.B) {
			data := dtu(b, "train.csv", c.rows)
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
			for b.Loop() {
				var files [2][]byte
				var took [2]float64
				for i := range took {
					runtime.GOMAXPROCS(1 + i)
					took[i] = seconds(func() {
						files[i] = train(b, data, surrogate.Options{Method: c.method, Folds: c.folds}).Model.Encode()
					})
				}
				if !bytes.Equal(files[0], files[1]) {
					b.Error("the models differ")
				}
				b.ReportMetric(took[0]/took[1], "speed-up")
				b.ReportMetric(took[1], "s-on-two")
			}
		})
	}
}

// BenchmarkTenTimesTheRows trains on 8,000 and 80,000 rows. The rows are drawn
// near the real ones, from a model of those with its scatter.
func BenchmarkTenTimesTheRows(b *testing.B) {
	measured := dtu(b, "train.csv", 8000)
	source := train(b, measured, surrogate.Options{Method: surrogate.Kriging, Folds: surrogate.NoFolds}).Model
	large := surrogate.Data{Info: measured.Info}
	random := rand.New(rand.NewPCG(1, 1))
	for _, v := range slices.Repeat(measured.X, 10) {
		large.X = append(large.X, v*(1+0.02*random.NormFloat64()))
	}
	large.Y = evaluate(b, source, (*models.Model).PredictBatch, large.X)
	for k, scatter := range evaluate(b, source, (*models.Model).Scatter, large.X) {
		large.Y[k] = math.Abs(large.Y[k] + scatter*random.NormFloat64())
	}
	small := surrogate.Data{Info: measured.Info, X: large.X[:len(measured.X)], Y: large.Y[:len(measured.Y)]}
	for _, method := range append(smoothMethods, surrogate.Auto) {
		b.Run(method, func(b *testing.B) {
			options := surrogate.Options{Method: method}
			if method != surrogate.Auto {
				options.Folds = surrogate.NoFolds
			}
			for b.Loop() {
				var took, memory [2]float64
				for i, data := range []surrogate.Data{small, large} {
					memory[i] = peakHeap(func() { took[i] = seconds(func() { train(b, data, options) }) })
				}
				b.ReportMetric(took[1], "s")
				b.ReportMetric(took[1]/took[0], "time-ratio")
				b.ReportMetric(memory[1]/1e6, "MB")
				b.ReportMetric(memory[1]/memory[0], "memory-ratio")
			}
		})
	}
}

// peakHeap returns the most bytes that the heap held while work ran, garbage included.
func peakHeap(work func()) (peak float64) {
	runtime.GC()
	done := make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	for {
		metrics.Read(sample)
		peak = max(peak, float64(sample[0].Value.Uint64()))
		select {
		case <-done:
			return peak
		case <-time.After(10 * time.Millisecond):
		}
	}
}
