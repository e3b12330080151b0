package fatigue

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func count(t interface{ Fatal(...any) }, signal []float64) Cycles {
	cycles, err := Rainflow(nil, signal)
	if err != nil {
		t.Fatal(err)
	}
	return cycles
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)
}

var astmExample = []float64{-2, 1, -3, 5, -1, 3, -4, 4, -2}

func TestASTMExample(t *testing.T) {
	cycles := count(t, astmExample)
	want := Cycles{{3, -0.5, 0.5}, {4, -1, 0.5}, {4, 1, 1}, {8, 1, 0.5}, {9, 0.5, 0.5}, {8, 0, 0.5}, {6, 1, 0.5}}
	if !slices.Equal(cycles, want) {
		t.Errorf("got %v, want %v", cycles, want)
	}
	for m, want := range map[float64]float64{3: 10.303998196, 4: 9.587410605, 6: 9.072637744, 10: 8.820003958} {
		if got := cycles.DEL(m, 1); !near(got, want, 1e-9) {
			t.Errorf("m = %g: DEL %v, want %v", m, got, want)
		}
	}
}

func TestDegenerateSignals(t *testing.T) {
	for name, c := range map[string]struct {
		signal []float64
		want   Cycles
	}{
		"empty":      {nil, nil},
		"one sample": {[]float64{3}, nil},
		"constant":   {[]float64{3, 3, 3}, nil},
		"two":        {[]float64{1, 3}, Cycles{{2, 2, 0.5}}},
		"monotonic":  {[]float64{5, 4, 2, 1}, Cycles{{4, 3, 0.5}}},
		"staircase":  {[]float64{1, 1, 2, 2, 5, 5}, Cycles{{4, 3, 0.5}}},
		"plateaus":   {[]float64{0, 0, 4, 4, 4, 2, 2, 6, 6}, Cycles{{2, 3, 1}, {6, 3, 0.5}}},
	} {
		if got := count(t, c.signal); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if del := Cycles(nil).DEL(4, 600); del != 0 {
		t.Errorf("the DEL of no cycles is %v", del)
	}
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		if _, err := Rainflow(nil, []float64{0, 1, bad, 0}); err == nil {
			t.Errorf("%v was counted", bad)
		}
	}
}

// Whole numbers make ties and plateaus common and the arithmetic exact, and
// the longer signals cross block boundaries.
func drawSignal(t *rapid.T) []float64 {
	length := rapid.SampledFrom([]int{2, 5, 40, blockLength + 1, blockLength + 2, 3 * blockLength}).Draw(t, "length")
	return rapid.SliceOfN(rapid.Map(rapid.IntRange(-20, 20), func(i int) float64 {
		return float64(i)
	}), length, length).Draw(t, "signal")
}

// fourPoint counts by another algorithm, in quadratic time, and returns the count of each range.
func fourPoint(signal []float64) map[float64]float64 {
	p := slices.Compact(slices.Clone(signal))
	for i := len(p) - 2; i > 0; i-- {
		if (p[i]-p[i-1])*(p[i+1]-p[i]) > 0 {
			p = slices.Delete(p, i, i+1)
		}
	}
	counts := map[float64]float64{}
	for i := 0; i+3 < len(p); i++ {
		if inner := math.Abs(p[i+1] - p[i+2]); inner <= math.Abs(p[i]-p[i+1]) && inner <= math.Abs(p[i+2]-p[i+3]) {
			counts[inner]++
			p, i = slices.Delete(p, i+1, i+3), -1
		}
	}
	for i := 1; i < len(p); i++ {
		counts[math.Abs(p[i]-p[i-1])] += 0.5
	}
	return counts
}

func TestAgreesWithFourPointMethod(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		signal := drawSignal(t)
		counts := fourPoint(signal)
		for _, cycle := range count(t, signal) {
			counts[cycle.Range] -= cycle.Count
		}
		for size, difference := range counts {
			if difference != 0 {
				t.Fatalf("the counts of range %v differ by %v", size, difference)
			}
		}
	})
}

func TestScalingOffsetAndTimeReversal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		signal := drawSignal(t)
		m := rapid.SampledFrom([]float64{1, 3, 3.5, 4, 10, 30}).Draw(t, "m")
		scale := rapid.SampledFrom([]float64{-1, 0.3, 1e-40, 1e40}).Draw(t, "scale")
		del := count(t, signal).DEL(m, 600)
		scaled := slices.Clone(signal)
		shifted := slices.Clone(signal)
		reversed := slices.Clone(signal)
		for i := range signal {
			scaled[i] *= scale
			shifted[i] += 1000.5
		}
		slices.Reverse(reversed)
		for name, got := range map[string]float64{
			"scaled":   count(t, scaled).DEL(m, 600) / math.Abs(scale),
			"shifted":  count(t, shifted).DEL(m, 600),
			"reversed": count(t, reversed).DEL(m, 600),
		} {
			if !near(got, del, 1e-12) {
				t.Fatalf("%s: DEL %v, want %v", name, got, del)
			}
		}
	})
}

func TestDecayKeepsEveryReversal(t *testing.T) {
	signal := make([]float64, 5000)
	for i := range signal {
		signal[i] = float64((len(signal) - i) * (1 - i%2*2))
	}
	if got := len(count(t, signal)); got != len(signal)-1 {
		t.Errorf("%d half cycles, want %d", got, len(signal)-1)
	}
}

func TestHalfCycleWeight(t *testing.T) {
	// The example's full cycle has range 4, and its halves add up to 38.
	for weight, want := range map[float64]float64{0: 4, 0.5: 23, 1: 42} {
		cycles := count(t, astmExample)
		cycles.WeighHalves(weight)
		if got := cycles.DEL(1, 1); !near(got, want, 1e-14) {
			t.Errorf("weight %v: got %v, want %v", weight, got, want)
		}
	}
}

func TestGoodman(t *testing.T) {
	cycles := Cycles{{10, 60, 1}, {10, -20, 0.5}}
	if err := cycles.Goodman(60, 0); err == nil || cycles[1].Range != 10 {
		t.Errorf("a mean at the ultimate load gave %v and %v", err, cycles)
	}
	if err := cycles.Goodman(100, 20); err != nil || !slices.Equal(cycles, Cycles{{20, 20, 1}, {10, 20, 0.5}}) {
		t.Errorf("got %v, %v", cycles, err)
	}
}

func TestRoseOfOneDirection(t *testing.T) {
	// A moment about the axis at 30 degrees projects as the cosine of the angle from it.
	var mx, my []float64
	for _, v := range astmExample {
		mx, my = append(mx, v*math.Sqrt(3)/2), append(my, v/2)
	}
	rose, err := Rose(mx, my, 6)
	if err != nil {
		t.Fatal(err)
	}
	for i, cycles := range rose {
		want := 9.587410605 * math.Abs(math.Cos(float64(i-1)*math.Pi/6))
		if got := cycles.DEL(4, 1); math.Abs(got-want) > 1e-8 {
			t.Errorf("direction %d: got %v, want %v", i, got, want)
		}
	}
}
