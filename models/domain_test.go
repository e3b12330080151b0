package models_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
	"github.com/load-response/lrm/surrogate/neural"
)

var windSpeed = features.Input{Name: "U", Unit: "m/s", Quantity: features.WindSpeed}

// trained fits a load of the wind speed and one more input at the points x.
func trained(t *testing.T, method string, second features.Input, x []float64, load func(u, v float64) float64,
) *models.Model {
	t.Helper()
	data := surrogate.Data{X: x, Info: models.Info{
		Inputs:  []features.Input{windSpeed, second},
		Outputs: []features.Output{{Name: "M", Kind: features.DEL, Wohler: 4}},
	}}
	for point := range slices.Chunk(x, 2) {
		data.Y = append(data.Y, load(point[0], point[1]))
	}
	result, err := surrogate.Train(t.Context(), data, surrogate.Options{
		Method: method, Folds: 2, Neural: neural.Fitter{Hidden: []int{12, 12}, Members: 2, Iterations: 300},
	})
	if err != nil {
		t.Fatal(err)
	}
	return result.Model
}

// withSpeeds pairs each of the values with the speeds 4, 8 and so on to 24 m/s.
func withSpeeds(values ...float64) (x []float64) {
	for u := 4.0; u <= 24; u += 4 {
		for _, v := range values {
			x = append(x, u, v)
		}
	}
	return x
}

// at returns the mean, its derivative by the second input, the std and the damage at a speed of 10 m/s.
func at(t *testing.T, m *models.Model, v float64) []float64 {
	t.Helper()
	x, got, jac := []float64{10, v}, make([]float64, 4), make([]float64, 2)
	if err := errors.Join(m.Gradient(got[:1], jac, x), m.Std(got[2:3], x), m.Damage(got[3:], x)); err != nil {
		t.Fatal(err)
	}
	got[1] = jac[1]
	return got
}

func TestAFullCircleHasNoSeam(t *testing.T) {
	for _, c := range []struct {
		unit        string
		from, turn  float64
		count, upTo int
	}{{"deg", 0, 360, 12, 11}, {"deg", -180, 360, 8, 8}, {"rad", 0, 2 * math.Pi, 6, 5}, {"deg", 45, 360, 4, 3}} {
		var angles []float64
		for k := range c.upTo + 1 {
			angles = append(angles, c.from+c.turn*float64(k)/float64(c.count))
		}
		perUnit := 2 * math.Pi / c.turn
		load := func(u, angle float64) float64 { return u * (10 + 2*math.Sin(perUnit*angle+1)) }
		for _, method := range []string{"quadratic", "pce", "kriging", "neural", "table"} {
			t.Run(fmt.Sprint(c, method), func(t *testing.T) {
				m := trained(t, method, features.Input{Name: "Direction", Unit: c.unit}, withSpeeds(angles...), load)
				// A chord misses a sine of amplitude 20 by 20 (1 - cos(half its angle)).
				tolerance := 3.0
				if method == "table" || method == "neural" {
					tolerance += 20 * (1 - math.Cos(math.Pi/float64(c.count)))
				}
				const step = 1e-7
				for share := -0.5; share <= 1; share += 1.0 / 16 {
					angle := share * c.turn
					got, below, above := at(t, m, angle), at(t, m, angle-step), at(t, m, angle+step)
					if math.Abs(got[0]-load(10, angle)) > tolerance || m.Domain().Distance([]float64{10, angle}) > 0 {
						t.Errorf("at %g the load is %g, want %g inside the domain", angle, got[0], load(10, angle))
					}
					if slope := (above[0] - below[0]) / (2 * step); math.Abs(slope-got[1]) > 1e-3*(1+math.Abs(slope)) {
						t.Errorf("at %g the slope is %g, and the gradient %g", angle, slope, got[1])
					}
					if math.Abs(above[2]-below[2]) > 1e-3*got[2]+1e-4 {
						t.Errorf("at %g the std jumps from %g to %g", angle, below[2], above[2])
					}
				}
			})
		}
	}
}

func TestAnArcMayCrossTheSeam(t *testing.T) {
	load := func(u, angle float64) float64 { return 10*u + math.Remainder(angle, 360) }
	yaw := features.Input{Name: "Yaw error", Unit: "deg", Quantity: features.YawError}
	for _, method := range []string{"quadratic", "table"} {
		m := trained(t, method, yaw, withSpeeds(330, 345, 0, 15, 30), load)
		for _, angle := range []float64{-10, 350, 710, -370} {
			got := at(t, m, angle)
			if math.Abs(got[0]-90) > 0.01 || math.Abs(got[1]-1) > 0.001 || math.Abs(got[2]-at(t, m, -10)[2]) > 1e-9 {
				t.Errorf("%s at %g: got %v, want 90 with a slope of 1", method, angle, got)
			}
		}
		if d := m.Domain().Departure([]float64{10, 300}); d == nil || d.Nearest[1] != -30 {
			t.Errorf("%s: 300° gives %+v", method, d)
		}
	}
}

func TestTheUncertaintyGrowsOnlyOutside(t *testing.T) {
	m := trained(t, "quadratic", features.Input{Name: "k"}, withSpeeds(0, 1, 2, 3, 8, 9, 10),
		func(u, k float64) float64 { return 100 + u + k })
	// The range is 10, and the rows nearest to the gap have 3 and 8.
	for v, share := range map[float64]float64{0: 0, 1.5: 0, 3.4: 0, 9.5: 0, 5: 0.4, 5.5: 0.5, 11: 0.2} {
		got, sum := at(t, m, v), make([]float64, 1)
		if err := m.SumStd(sum, []float64{10, v}, []float64{1}); err != nil {
			t.Fatal(err)
		}
		// The mean load over the rows is the least that the share applies to.
		if want := share * max(110+v, 114+33.0/7); math.Abs(got[2]-want) > 0.05 || math.Abs(sum[0]-want) > 0.05 {
			t.Errorf("at %g the std is %g, and in a sum %g, want %g", v, got[2], sum[0], want)
		}
	}
}

func TestClampedPredictionsAreReported(t *testing.T) {
	for method, load := range map[string]func(u, k float64) float64{
		"table": func(_, k float64) float64 { return k - 1 },
		"pce":   func(_, k float64) float64 { return (k - 1) * (k - 1) },
	} {
		m := trained(t, method, features.Input{Name: "k"}, withSpeeds(2, 3, 4, 5), load)
		x, y, clamped := []float64{10, 3, 10, 0}, make([]float64, 2), make([]bool, 2)
		if err := errors.Join(m.Clamped(clamped, x), m.PredictBatch(y, x)); err != nil {
			t.Fatal(err)
		}
		if clamped[0] || clamped[1] != (y[1] == 0) || method == "table" && !clamped[1] {
			t.Errorf("%s: %v for the loads %v", method, clamped, y)
		}
	}
}

// The file was trained by the last release on hs_tp.csv of cmd/lrm's test data, whose waves lie in a narrow band.
func TestVersion1FindsItsGapsAndKeepsItsUncertainty(t *testing.T) {
	m, err := models.Load("testdata/waves-v1.lrm")
	if err != nil {
		t.Fatal(err)
	}
	inBand, beside := []float64{12, 3, 8.5}, []float64{12, 4, 7}
	if _, byInput := m.Domain().Count(slices.Concat(inBand, beside)); !slices.Equal(byInput, []int{0, 1, 1}) {
		t.Errorf("the points outside are %v", byInput)
	}
	std := make([]float64, 1)
	if err := m.Std(std, beside); err != nil || math.Abs(std[0]-192.7368) > 1e-3 {
		t.Errorf("the std is %v: %v", std, err)
	}
}
