package frame_test

import (
	"math"
	"testing"
	"time"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/structure/frame"
)

// jacket returns the OC4 jacket with its 224 elements multiplied.
func jacket(t testing.TB, factor int) *frame.Frame {
	s, err := structure.Load(sharedtest.Path(t, "data/structures/oc4_jacket/NRELOffshrBsline5MW_OC4Jacket_SubDyn.dat"))
	if err != nil {
		t.Fatal(err)
	}
	f := s.Frame()
	for i := range f.Members {
		f.Members[i].Divisions *= factor
	}
	return f
}

func twelveModes(t testing.TB, f *frame.Frame) (*frame.Model, []frame.Mode) {
	model, err := frame.New(f)
	if err != nil {
		t.Fatal(err)
	}
	modes, err := model.Modes(t.Context(), 12)
	if err != nil {
		t.Fatal(err)
	}
	return model, modes
}

func TestJacketAgainstDenseSolve(t *testing.T) {
	sharedtest.Slow(t)
	model, modes := twelveModes(t, jacket(t, 1))
	for i, want := range frame.DenseFrequencies(model)()[:12] {
		if got := modes[i].Frequency; math.Abs(got/want-1) > 1e-8 {
			t.Errorf("mode %d: %.10g Hz, dense %.10g", i+1, got, want)
		}
	}
}

// BenchmarkJacket reports ratios of best times within the run. The sparse time
// includes assembly and shapes; the dense time includes neither.
func BenchmarkJacket(b *testing.B) {
	coarse, fine := jacket(b, 1), jacket(b, 10)
	model, _ := twelveModes(b, coarse)
	solveDense := frame.DenseFrequencies(model)
	sparse, tenfold, dense := math.Inf(1), math.Inf(1), math.Inf(1)
	best := func(least *float64, work func()) {
		start := time.Now()
		work()
		*least = min(*least, time.Since(start).Seconds())
	}
	for b.Loop() {
		for range 3 {
			best(&sparse, func() { twelveModes(b, coarse) })
			best(&tenfold, func() { twelveModes(b, fine) })
		}
		best(&dense, func() { solveDense() })
	}
	b.ReportMetric(1e3*sparse, "sparse-ms")
	b.ReportMetric(dense/sparse, "dense/sparse")
	b.ReportMetric(tenfold/sparse, "tenfold/sparse")
}
