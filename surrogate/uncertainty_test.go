package surrogate_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// lifetime sums DELs at the speeds 5, 7 ... 23 m/s over a Rayleigh climate with a
// mean of 10 m/s. It also returns the derivative by each DEL.
func lifetime(m float64, dels []float64) (total float64, slopes []float64) {
	for j, d := range dels {
		u := 5 + 2*float64(j)
		p := math.Exp(-math.Pi/400*(u-1)*(u-1)) - math.Exp(-math.Pi/400*(u+1)*(u+1))
		total += p * math.Pow(d, m)
		slopes = append(slopes, p*math.Pow(d, m-1))
	}
	for j := range slopes {
		slopes[j] *= math.Pow(total, 1/m-1)
	}
	return math.Pow(total, 1/m), slopes
}

// bins returns those speeds at one turbulence intensity, with an output's true m-th power mean there.
func bins(p problem, o int, intensity, noise float64) (x, dels []float64) {
	for u := 5.0; u < 24; u += 2 {
		x = append(x, u, intensity)
		dels = append(dels, p.truth([]float64{u, intensity})[o]*math.Exp((p.outputs[o].Wohler-1)*noise*noise/2))
	}
	return x, dels
}

// column returns one of two columns.
func column(values []float64, o int) (picked []float64) {
	for row := range slices.Chunk(values, 2) {
		picked = append(picked, row[o])
	}
	return picked
}

func lifetimeError(t *testing.T, m *models.Model, noise float64) float64 {
	x, dels := bins(plane, 0, 12, noise)
	want, _ := lifetime(10, dels)
	got, _ := lifetime(10, column(evaluate(t, m, (*models.Model).Damage, x), 0))
	return got/want - 1
}

func TestLinearCatalogueGivesTheClosedForm(t *testing.T) {
	for _, method := range append(smoothMethods, surrogate.Auto) {
		got := lifetimeError(t, train(t, plane.sample(1, 120, 0), quick(method, 3)).Model, 0)
		if math.Abs(got) > 0.001 {
			t.Errorf("%s is off by %.3f %%", method, 100*got)
		}
	}
}

func TestTwoLevelsAreJoinedByAStraightLine(t *testing.T) {
	grid := plane.grid([]float64{4, 8, 12, 16, 20, 24}, []float64{5, 20})
	for _, method := range []string{surrogate.Quadratic, surrogate.PCE, surrogate.Kriging, surrogate.Table} {
		if got := lifetimeError(t, train(t, grid, quick(method, surrogate.NoFolds)).Model, 0); math.Abs(got) > 0.001 {
			t.Errorf("%s is off by %.3f %%", method, 100*got)
		}
	}
}

// Without the correction the lifetime DEL would be 9.6 % low.
func TestSeedScatterIsRaisedToThePowerMean(t *testing.T) {
	sharedtest.Slow(t)
	seeded := plane.sample(1, 0, 0)
	random := rand.New(rand.NewPCG(1, 1))
	for x := range slices.Chunk(plane.grid([]float64{4, 8, 12, 16, 20, 24}, []float64{5, 10, 15, 20}).X, 2) {
		for range 60 {
			plane.add(&seeded, x, random, 0.15)
		}
	}
	for name, data := range map[string]surrogate.Data{
		"single seeds": plane.sample(1, 1400, 0.15),
		"replicates":   seeded,
	} {
		for _, method := range smoothMethods {
			got := lifetimeError(t, train(t, data, quick(method, surrogate.NoFolds)).Model, 0.15)
			if math.Abs(got) > 0.02 {
				t.Errorf("%s, %s: off by %.2f %%", name, method, 100*got)
			}
		}
	}
}

func TestAggregatedRowsGetNoCorrection(t *testing.T) {
	data := plane.sample(1, 80, 0.05)
	data.Info.Convention.Aggregated = true
	m := train(t, data, quick(surrogate.Quadratic, 3)).Model
	if !slices.Equal(evaluate(t, m, (*models.Model).Damage, data.X),
		evaluate(t, m, (*models.Model).PredictBatch, data.X)) {
		t.Error("damage differs from the mean")
	}
}

// bumpy peaks near rated speed, as thrust does.
var bumpy = problem{
	inputs: plane.inputs, outputs: []features.Output{del("blade", 10), del("tower", 4)}, draw: plane.draw,
	truth: func(x []float64) []float64 {
		sigma := x[0] * x[1] / 100
		bump := math.Exp(-(x[0] - 11) * (x[0] - 11) / 8)
		return []float64{3 + 2*sigma + 1.5*bump, 1 + sigma*(1+bump)}
	},
}

func TestIntervalsCoverAtLowAndHighSpeed(t *testing.T) {
	sharedtest.Slow(t)
	// The scatter falls from 14 % to 4 % with wind speed.
	sample := func(seed uint64, rows int, low, high float64) surrogate.Data {
		data := bumpy.sample(0, 0, 0)
		random := rand.New(rand.NewPCG(seed, 1))
		for range rows {
			u := uniform(random, low, high)
			bumpy.add(&data, []float64{u, uniform(random, 5, 20)}, random, 0.16-u/200)
		}
		return data
	}
	for _, method := range smoothMethods {
		m := train(t, sample(1, 900, 4, 24), quick(method, surrogate.NoFolds)).Model
		for _, test := range []surrogate.Data{sample(2, 3000, 4, 12), sample(3, 3000, 12, 24)} {
			results, err := surrogate.Validate(m, test.X, test.Y)
			coverage := (results[0].Coverage + results[1].Coverage) / 2
			if err != nil || coverage < 0.87 || coverage > 0.93 {
				t.Errorf("%s covers %.3f near %.0f m/s (error %v)", method, coverage, test.X[0], err)
			}
		}
	}
}

// A global quadratic cannot follow the bump. That error is misfit, not seed scatter.
func TestMisfitIsNotCountedAsScatter(t *testing.T) {
	options := quick(surrogate.Quadratic, 4)
	options.Quadratic.Pieces = 1
	m := train(t, bumpy.sample(1, 300, 0.02), options).Model
	x := []float64{11, 12}
	truth := bumpy.truth(x)[1]
	mean := evaluate(t, m, (*models.Model).Predict, x)[1]
	scatter := evaluate(t, m, (*models.Model).Scatter, x)[1]
	std := evaluate(t, m, (*models.Model).Std, x)[1]
	if miss := math.Abs(mean - truth); math.Abs(scatter/mean-0.02) > 0.005 || std < miss/2.5 || std > 2.5*miss {
		t.Errorf("misses by %.3f, with scatter %.3f and std %.3f of %.3f", miss, scatter, std, mean)
	}
}

func TestUncertaintyGrowsAwayFromTheData(t *testing.T) {
	m := train(t, bumpy.sample(1, 100, 0.05), quick(surrogate.Kriging, surrogate.NoFolds)).Model
	if std := evaluate(t, m, (*models.Model).Std, []float64{14, 12, 34, 35}); std[2] < 4*std[0] {
		t.Errorf("std is %.3f inside and %.3f outside", std[0], std[2])
	}
}

// lifetimeCoverage trains on many catalogues, and returns how often the 90 %
// intervals hold the true lifetime DEL and the true ratio of two of them.
func lifetimeCoverage(
	t testing.TB, options surrogate.Options, repeats, rows int, noise float64,
) (ofDEL, ofIndex float64) {
	for seed := range repeats {
		m := train(t, bumpy.sample(uint64(100+seed), rows, noise), options).Model
		var x, weights []float64
		logError := make([][2]float64, 2)
		for side, intensity := range []float64{11, 16} {
			points, _ := bins(bumpy, 0, intensity, noise)
			x = append(x, points...)
			weights = append(weights, make([]float64, len(points))...)
			for o, out := range bumpy.outputs {
				_, dels := bins(bumpy, o, intensity, noise)
				want, _ := lifetime(out.Wohler, dels)
				got, slopes := lifetime(out.Wohler, column(evaluate(t, m, (*models.Model).Damage, points), o))
				logError[side][o] = math.Log(got / want)
				for j, slope := range slopes {
					weights[side*len(points)+2*j+o] = float64(1-2*side) * slope / got
				}
			}
		}
		one, both := make([]float64, 2), make([]float64, 2)
		if err := errors.Join(m.SumStd(one, x[:20], weights[:20]), m.SumStd(both, x, weights)); err != nil {
			t.Fatal(err)
		}
		for o := range 2 {
			if math.Abs(logError[0][o]) <= 1.645*one[o] {
				ofDEL += 0.5 / float64(repeats)
			}
			if math.Abs(logError[0][o]-logError[1][o]) <= 1.645*both[o] {
				ofIndex += 0.5 / float64(repeats)
			}
		}
	}
	return ofDEL, ofIndex
}

func TestLifetimeIntervalsCover(t *testing.T) {
	ofDEL, ofIndex := lifetimeCoverage(t, quick(surrogate.Kriging, surrogate.NoFolds), 100, 120, 0.1)
	if ofDEL < 0.85 || ofIndex < 0.85 || max(ofDEL, ofIndex) > 0.97 {
		t.Errorf("the intervals cover %.2f of lifetime DELs and %.2f of load indices", ofDEL, ofIndex)
	}
}

// BenchmarkLifetimeCoverage is a study too long for a test: 200 catalogues for each method and size.
func BenchmarkLifetimeCoverage(b *testing.B) {
	for _, method := range append(smoothMethods, surrogate.Auto) {
		for _, rows := range []int{60, 240} {
			b.Run(fmt.Sprint(method, "/", rows), func(b *testing.B) {
				for b.Loop() {
					ofDEL, ofIndex := lifetimeCoverage(b, quick(method, 5), 200, rows, 0.1)
					b.ReportMetric(100*ofDEL, "%DEL")
					b.ReportMetric(100*ofIndex, "%index")
				}
			})
		}
	}
}

// Three levels cannot tell |yaw| from a parabola.
func TestDoubtRemainsBetweenTheLevelsOfACoarseGrid(t *testing.T) {
	vee := problem{
		inputs:  []features.Input{speed, {Name: "Yaw", Unit: "deg", Quantity: features.YawError}},
		outputs: []features.Output{del("tower", 4)},
		truth:   func(x []float64) []float64 { return []float64{10 + x[0] + 0.3*math.Abs(x[1])} },
	}
	grid := vee.grid([]float64{4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24}, []float64{-20, 0, 20})
	m := train(t, grid, quick(surrogate.Kriging, 5)).Model
	x := []float64{12, 10}
	miss := evaluate(t, m, (*models.Model).Predict, x)[0] - vee.truth(x)[0]
	if std := evaluate(t, m, (*models.Model).Std, x)[0]; math.Abs(miss) > 2*std {
		t.Errorf("misses by %.3f, with a std of %.3f", miss, std)
	}
}
