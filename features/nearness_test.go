package features_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/load-response/lrm/features"
)

func TestGapsOfAGridNameTheirInputs(t *testing.T) {
	speeds, four := steps(4, 24, 2), steps(1, 4, 1)
	without := func(rows [][]float64, gone func(x []float64) bool) []float64 {
		return slices.Concat(slices.DeleteFunc(rows, gone)...)
	}
	var nested, seaStates, lumped []float64
	for _, row := range gridOf(speeds, steps(1, 6, 1), steps(0, 2, 1)) {
		nested = append(nested, row[0], row[1], 3.6*math.Sqrt(row[1])+row[2])
		seaStates = append(seaStates, row[0], row[1], 4+row[1])
		lumped = append(lumped, row[0], row[1]*(1+row[0]/20), 3+row[1]+row[2]+row[0]/10)
	}
	for name, c := range map[string]struct {
		x, inside, outside, nearest []float64
		levels                      bool
	}{
		"speeds": {x: jittered(gridOf([]float64{4, 6, 8, 14, 16, 18, 20, 22, 24}, four, four), 0.01, 1),
			inside: []float64{7, 2, 2}, outside: []float64{12, 2, 2}, nearest: []float64{14, 2, 2}},
		"another input": {x: slices.Concat(gridOf(speeds, []float64{1, 2, 7, 8}, four)...),
			inside: []float64{7, 1.5, 2}, outside: []float64{7, 4, 2}, nearest: []float64{7, 2, 2}},
		"corner": {x: without(gridOf(speeds, four, four), func(x []float64) bool { return x[1] > 2 && x[2] > 2 }),
			inside: []float64{7, 3.5, 1.5}, outside: []float64{7, 4, 3.2}, nearest: []float64{7, 4, 2}},
		"ring": {x: without(gridOf(speeds, steps(1, 7, 1), steps(1, 7, 1)), func(x []float64) bool {
			return math.Abs(x[1]-4) < 2 && math.Abs(x[2]-4) < 2
		}), inside: []float64{7, 1.5, 4.5}, outside: []float64{7, 4, 3.6}, nearest: []float64{7, 4, 2}},
		"periods for each height": {x: nested,
			inside: []float64{7, 3.5, 7.3}, outside: []float64{7, 6, 4}, nearest: []float64{7, 5, 8.05}},
		"one period for each height": {x: seaStates,
			inside: []float64{7, 3.5, 7.5}, outside: []float64{7, 6, 6}, nearest: []float64{7, 4, 8}},
		"waves for each speed": {x: lumped,
			inside: []float64{11, 5, 8.5}, outside: []float64{20, 12, 7}, nearest: []float64{20, 10, 10}},
		"category": {levels: true,
			x: without(gridOf(speeds, four, []float64{0, 1}), func(x []float64) bool {
				return x[2] == 1 && x[0] > 12
			}),
			inside: []float64{11, 2.5, 1}, outside: []float64{18, 2, 1}, nearest: []float64{12, 2, 1}},
	} {
		inputs := numericInputs(3)
		if c.levels {
			inputs[2].Levels = []string{"a", "b"}
		}
		d := features.NewDomain(inputs, c.x)
		if e := d.Departure(c.inside); e != nil || shareOutside(d, c.x) > 0 {
			t.Errorf("%s: %v or a training row lies outside: %+v", name, c.inside, e)
		}
		e := d.Departure(c.outside)
		near := func(a, b float64) bool { return math.Abs(a-b) < 0.05 }
		if e == nil || !e.InGap || !slices.EqualFunc(e.Nearest, c.nearest, near) {
			t.Errorf("%s: %v gives %+v, want the nearest to be %v", name, c.outside, e, c.nearest)
		}
	}
}

func TestFailedRunsLeaveNoGap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		rows := gridOf(steps(4, 24, 2), steps(1, 4, 1), steps(1, 3, 1))
		rows = slices.DeleteFunc(rows, func([]float64) bool { return random.Float64() < 0.05 })
		d := features.NewDomain(numericInputs(3), slices.Concat(rows...))
		between := gridOf(steps(5, 23, 1), steps(1.5, 3.5, 1), []float64{1.5, 2})
		if share := shareOutside(d, slices.Concat(between...)); share > 0 {
			t.Errorf("%.1f %% lie outside", 100*share)
		}
	}
}

func TestDistanceIsZeroJustWherePointsAreInside(t *testing.T) {
	const step = 1e-6
	flags := make([]bool, 4)
	for _, g := range gapShapes {
		rows := g.pick(randomPoints(t, 2000, 4, 1), 200, func(depth float64) bool { return depth <= 0 })
		d := features.NewDomain(numericInputs(4), rows)
		for _, x := range shrunk(randomPoints(t, 500, 4, 2), -0.1) {
			distance := d.Distance(x)
			if d.Outside(flags, x) != (distance > 0) {
				t.Fatalf("%s: %v has the flags %v at a distance of %g", g.name, x, flags, distance)
			}
			if x[1] += step; math.Abs(d.Distance(x)-distance) > 10*step {
				t.Fatalf("%s: the distance jumps at %v", g.name, x)
			}
		}
		if testing.AllocsPerRun(1, func() { d.Outside(flags, []float64{0.5, 0.9, 0.9, 0.1}) }) > 0 {
			t.Errorf("%s: Outside allocates", g.name)
		}
	}
}

func TestAnglesWrap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		input           features.Input
		turn, from, to  float64
		inside, outside []float64
	}{
		{features.Input{Name: "a", Unit: "deg"}, 360, 0, 360, []float64{-90, 0, 360, 359.99, 1000}, nil},
		{features.Input{Name: "a", Unit: "deg"}, 360, 330, 390, []float64{0, 350, -10, 380}, []float64{180, 60, 300}},
		{features.Input{Name: "a", Unit: "°"}, 360, 100, 300, []float64{-90, 180}, []float64{0, -30}},
		{features.Input{Name: "a", Unit: "rad"}, 2 * math.Pi, 5, 7, []float64{0, -1, 6}, []float64{3}},
		{features.Input{Name: "Wind direction"}, 360, 300, 420, []float64{0, -30}, []float64{180}},
		{features.Input{Name: "a", Quantity: features.YawError}, 360, 340, 380, []float64{0, -10}, []float64{40}},
		{features.Input{Name: "a", Unit: "m"}, 360, 330, 390, []float64{10, 350}, []float64{-30, 180, 390}},
		{features.Input{Name: "a", Unit: "deg", Quantity: features.Veer}, 360, 0, 30, []float64{10}, []float64{370}},
	} {
		for _, signed := range []bool{false, true} {
			var x []float64
			for range 100 {
				angle := math.Mod(c.from+(c.to-c.from)*random.Float64(), c.turn)
				if signed && c.input.Period() > 0 {
					angle = math.Remainder(angle, c.turn)
				}
				x = append(x, angle)
			}
			d := features.NewDomain([]features.Input{c.input}, x)
			inside, _ := d.Count(c.inside)
			outside, _ := d.Count(c.outside)
			if inside > 0 || outside < len(c.outside) || d.Bounds[0].FullCircle() != (c.outside == nil) {
				t.Errorf("%+v: %d are wrongly outside, %d rightly, with %+v", c, inside, outside, d.Bounds[0])
			}
		}
	}
}

// A cluster of further runs must not narrow an input that has nothing to do with the wind speed.
func TestAnIndependentInputHasNoEnvelope(t *testing.T) {
	for seed := range uint64(20) {
		rows := randomPoints(t, 320, 2, seed)
		for _, row := range rows[256:] {
			row[1] = 0.45 + row[1]/10
		}
		d := features.NewDomain(numericInputs(2), slices.Concat(rows...))
		ends := gridOf(steps(0.02, 0.98, 0.02), []float64{0.03, 0.97})
		if share := shareOutside(d, slices.Concat(ends...)); share > 0.1 {
			t.Errorf("seed %d: %.0f %% of the points at its ends lie outside", seed, 100*share)
		}
	}
}
