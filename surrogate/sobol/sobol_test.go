package sobol

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/surrogate"
)

func ishigami(x []float64) float64 {
	return math.Sin(x[0])*(1+0.1*math.Pow(x[2], 4)) + 7*math.Pow(math.Sin(x[1]), 2)
}

// ishigamiIndices is the closed form for inputs uniform from -π to π.
func ishigamiIndices() (first, total []float64) {
	v1 := math.Pow(1+0.1*math.Pow(math.Pi, 4)/5, 2) / 2
	v2 := 49.0 / 8
	v13 := 0.01 * math.Pow(math.Pi, 8) * 8 / 225
	v := v1 + v2 + v13
	return []float64{v1 / v, v2 / v, 0}, []float64{(v1 + v13) / v, v2 / v, v13 / v}
}

func expect(t *testing.T, name string, got, want []float64, tolerance float64) (worst float64) {
	t.Helper()
	for i := range want {
		worst = max(worst, math.Abs(got[i]-want[i]))
	}
	if !(worst <= tolerance) {
		t.Errorf("%s: got %.4f, want %.4f", name, got, want)
	}
	return worst
}

func TestIshigami(t *testing.T) {
	first, total := ishigamiIndices()
	var worst float64
	for seed := range uint64(10) {
		r, err := estimate(t.Context(), 3, 1, Options{Samples: 8192, Seed: seed}, func(y, u []float64) error {
			for i := range u {
				u[i] = math.Pi * (2*u[i] - 1)
			}
			for p := range y {
				y[p] = 1e6 + ishigami(u[3*p:])
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		tolerance := min(r.Error, 0.01)
		worst = max(worst, expect(t, "first", r.First[0], first, tolerance),
			expect(t, "total", r.Total[0], total, tolerance))
	}
	t.Logf("largest error over ten seeds: %.4f", worst)
}

func TestIshigamiThroughATrainedModel(t *testing.T) {
	data := surrogate.Data{
		Info: models.Info{
			Inputs:  []features.Input{{Name: "a"}, {Name: "b"}, {Name: "c"}},
			Outputs: []features.Output{{Name: "y", Kind: features.Mean}},
		},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		x := []float64{random.Float64(), random.Float64(), random.Float64()}
		floats.AddConst(-0.5, x)
		floats.Scale(2*math.Pi, x)
		data.X = append(data.X, x...)
		data.Y = append(data.Y, ishigami(x))
	}
	options := surrogate.Options{Method: surrogate.PCE, Folds: surrogate.NoFolds}
	trained, err := surrogate.Train(t.Context(), data, options)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Indices(t.Context(), trained.Model, Options{})
	if err != nil {
		t.Fatal(err)
	}
	first, total := ishigamiIndices()
	t.Logf("first %.4f, closed form %.4f\ntotal %.4f, closed form %.4f", r.First[0], first, r.Total[0], total)
	expect(t, "first", r.First[0], first, 0.015)
	expect(t, "total", r.Total[0], total, 0.015)
}

// product has the outputs U·a, a constant, and a + level, with U from 0 to 2 and a from -1 to 1.
func product() *models.Model {
	info := models.Info{
		Inputs: []features.Input{
			{Name: "U", Unit: "m/s", Quantity: features.WindSpeed},
			{Name: "a"},
			{Name: "kind", Levels: []string{"x", "y"}},
		},
		Outputs: []features.Output{
			{Name: "product", Kind: features.Mean},
			{Name: "constant", Kind: features.Mean},
			{Name: "sum", Kind: features.Mean},
		},
	}
	return modeltest.Polynomial(info, []float64{0, -1, 0}, []float64{2, 1, 1}, 0, func(x, y []float64) {
		y[0] = x[0] * x[1]
		y[1] = 5
		y[2] = x[1] + x[2]
	})
}

func TestModelAgainstClosedForms(t *testing.T) {
	r, err := Indices(t.Context(), product(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "first of the product", r.First[0], []float64{0, 0.75, 0}, 0.005)
	expect(t, "total of the product", r.Total[0], []float64{0.25, 1, 0}, 0.005)
	expect(t, "constant", r.Total[1], []float64{0, 0, 0}, 0)
	expect(t, "sum", r.First[2], []float64{0, 4.0 / 7, 3.0 / 7}, 0.005)
	if r.Dependent != nil {
		t.Errorf("%v are taken as dependent in a box", r.Dependent)
	}

	if r, err = Indices(t.Context(), product(), Options{Speed: 1.5}); err != nil {
		t.Fatal(err)
	}
	expect(t, "at one speed", r.First[0], []float64{0, 1, 0}, 0.005)
}

func TestSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, _ := Indices(t.Context(), product(), Options{Samples: 512, Seed: 7})
	runtime.GOMAXPROCS(4)
	four, _ := Indices(t.Context(), product(), Options{Samples: 512, Seed: 7})
	other, _ := Indices(t.Context(), product(), Options{Samples: 512, Seed: 8})
	if !reflect.DeepEqual(one, four) || reflect.DeepEqual(one, other) {
		t.Errorf("one core: %v\nfour: %v\nanother seed: %v", one, four, other)
	}
}

func TestPointsStayInsideADependentDomain(t *testing.T) {
	inputs := []features.Input{{Name: "TI"}, {Name: "U", Quantity: features.WindSpeed}, {Name: "shear"},
		{Name: "box", Levels: []string{"Kaimal", "Mann"}}, {Name: "wake", Levels: []string{"Frandsen", "DWM"}}}
	random := rand.New(rand.NewPCG(1, 2))
	var rows []float64
	for range 2000 {
		u := 3 + 22*random.Float64()
		box := random.IntN(2)
		rows = append(rows, (0.5+random.Float64())/u, u, random.Float64(), float64(box), float64(box*random.IntN(2)))
	}
	s := space{inputs: inputs, domain: features.NewDomain(inputs, rows)}
	for i := range rows {
		rows[i] = random.Float64()
	}
	s.fromUnitCube(rows)
	for x := range slices.Chunk(rows, len(inputs)) {
		if s.domain.Outside(make([]bool, len(inputs)), x) || x[0]*x[1] > 1.8 || x[3] < x[4] {
			t.Fatalf("%v was not trained", x)
		}
	}
	if got := strings.Join(s.dependent(), ","); got != "TI,box,wake" {
		t.Errorf("dependent inputs: %s", got)
	}
}

func TestInvalidOptionsAndCancellationGiveErrors(t *testing.T) {
	for want, options := range map[string]Options{
		"samples must be":           {Samples: -1},
		"outside the trained range": {Speed: 30},
		"speed NaN":                 {Speed: math.NaN()},
	} {
		if _, err := Indices(t.Context(), product(), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Indices(ctx, product(), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}
