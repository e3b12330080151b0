package flow

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/wind"
)

// A drawn farm keeps the operations that its curves were made from.
type drawn struct {
	*Farm
	operations map[*Curve]Operation
	xy         []float64
	widening   float64
}

// draw mixes sizes, heights, free speeds and stopped turbines. Some farms have one speed and a constant thrust.
func draw(seed uint64) drawn {
	random := rand.New(rand.NewPCG(seed, 3))
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*random.Float64() }
	d := drawn{Farm: &Farm{Deficit: Deficit(seed % 2), Expansion: between(0.02, 0.1)}, widening: 1}
	if seed%3 == 0 {
		d.widening = between(1, 3)
	}
	speeds := []int{1, 1, 1, 3, 8}[seed%5]
	cubic := Operation{CutIn: between(3, 7), CutOut: 20, RatedPower: 3, RatedSpeed: 11}
	cubic.CT.Value = []float64{0.85}
	table := Operation{CutIn: 3, CutOut: 18}
	table.Power = wind.Curve{Speed: []float64{2, 6.03, 6.06, 11, 16}, Value: []float64{0, 1, 1.1, 5, 4.5}}
	table.CT = wind.Curve{Speed: []float64{4, 7, 12, 25}, Value: []float64{1.2, 0.8, 0.5, 0.1}}
	curves := []*Curve{NewCurve(cubic), Stopped, NewCurve(table)}
	d.operations = map[*Curve]Operation{curves[0]: cubic, curves[2]: table}
	if seed%5 < 2 {
		curves = curves[:2]
	}
	n := 1 + random.IntN(14)
	for range n {
		d.Turbines = append(d.Turbines, Turbine{between(60, 200), between(80, 150), between(0, 1)})
		d.xy = append(d.xy, 5e5+between(0, 1200), 6e6+between(0, 1200))
	}
	for range 3 {
		sector := Sector{Directions: []float64{between(0, 360), between(0, 360)}, Winds: make([]Wind, n)}
		for t := range sector.Winds {
			for w := &sector.Winds[t]; len(w.Free) < speeds; {
				w.Free, w.Hours = append(w.Free, between(4, 21)), append(w.Hours, between(0, 100))
				w.Curves = append(w.Curves, curves[random.IntN(2*len(curves)-1)%len(curves)])
			}
		}
		d.Sectors = append(d.Sectors, sector)
	}
	return d
}

func (o Operation) at(speed float64) (power, ct float64) {
	switch {
	case speed < o.CutIn || speed > o.CutOut || o.CutOut == 0:
		return 0, 0
	case o.RatedPower > 0:
		power = o.RatedPower * math.Pow(min(1, (speed-o.CutIn)/(o.RatedSpeed-o.CutIn)), 3)
	default:
		power = o.Power.At(speed)
	}
	return power, min(o.CT.At(speed), MaxCT)
}

func square(v float64) float64 { return v * v }

// lens is the textbook area that two discs share.
func lens(a, b, distance float64) float64 {
	switch {
	case distance >= a+b:
		return 0
	case distance <= math.Abs(a-b):
		return math.Pi * min(a, b) * min(a, b)
	}
	segment := func(a, b float64) float64 {
		angle := 2 * math.Acos((distance*distance+a*a-b*b)/(2*distance*a))
		return a * a * (angle - math.Sin(angle)) / 2
	}
	return segment(a, b) + segment(b, a)
}

func (d drawn) deficit(from, to Turbine, x, y, ct float64) float64 {
	r, radius := math.Hypot(y, to.HubHeight-from.HubHeight), from.Diameter/2
	if d.Deficit == Jensen {
		wake := radius + d.Expansion*x
		share := lens(d.widening*wake, to.Diameter/2, r) / (math.Pi * to.Diameter * to.Diameter / 4)
		return (1 - math.Sqrt(1-ct)) * square(radius/wake) * share
	}
	sigma := d.Expansion*x + from.Diameter/math.Sqrt(8)
	depth := 1 - math.Sqrt(1-ct/(8*square(sigma/from.Diameter)))
	return depth * math.Exp(-square(r/sigma/d.widening)/2)
}

// plainSpeeds follows the formulas with every pair, and none of the solver's short cuts.
func (d drawn) plainSpeeds(winds []Wind, degrees float64, s int) []float64 {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	offset := func(i, j int) (x, y float64) {
		dx, dy := d.xy[2*j]-d.xy[2*i], d.xy[2*j+1]-d.xy[2*i+1]
		return -dx*sin - dy*cos, dx*cos - dy*sin
	}
	var order []int
	for t := range d.Turbines {
		order = append(order, t)
	}
	slices.SortFunc(order, func(i, j int) int { x, _ := offset(i, j); return cmp.Compare(0, x) })
	speeds := make([]float64, len(order))
	for rank, j := range order {
		var squares float64
		for _, i := range order[:rank] {
			x, y := offset(i, j)
			_, ct := d.operations[winds[i].Curves[s]].at(speeds[i])
			squares += math.Pow(d.deficit(d.Turbines[i], d.Turbines[j], x, y, ct), 2)
		}
		speeds[j] = winds[j].Free[s] * max(0, 1-math.Sqrt(squares))
	}
	return speeds
}

func (d drawn) plainEnergy() []float64 {
	energy := make([]float64, len(d.Turbines))
	for _, sector := range d.Sectors {
		for _, degrees := range sector.Directions {
			for s := range sector.Winds[0].Free {
				for t, speed := range d.plainSpeeds(sector.Winds, degrees, s) {
					power, _ := d.operations[sector.Winds[t].Curves[s]].at(speed)
					energy[t] += d.Turbines[t].Factor * sector.Winds[t].Hours[s] * power
				}
			}
		}
	}
	return energy
}

func forDrawnFarms(t *testing.T, test func(seed uint64, d drawn, s *Solver)) {
	t.Helper()
	for _, set := range kernel.Available() {
		previous := kernel.Use(set)
		for seed := range uint64(120) {
			d := draw(seed)
			test(seed, d, NewSolver(d.Farm).Widened(d.widening))
		}
		kernel.Use(previous)
	}
}

func TestEnergyAndSpeedsFollowTheFormulas(t *testing.T) {
	forDrawnFarms(t, func(seed uint64, d drawn, s *Solver) {
		got := make([]float64, len(d.Turbines))
		s.Energy(got, nil, d.xy[:2], d.xy[2:])
		for i, want := range d.plainEnergy() {
			if !(math.Abs(got[i]-want) <= 1e-6*(1+want)) {
				t.Fatalf("seed %d: turbine %d has %.9g MWh, want %.9g", seed, i, got[i], want)
			}
		}
		s.Speeds(d.xy, func(sector, direction, turbine int, waked []float64) {
			of := d.Sectors[sector]
			want := d.plainSpeeds(of.Winds, of.Directions[direction], len(waked)-1)[turbine]
			if got := waked[len(waked)-1]; !(math.Abs(got-want) < 1e-6) {
				t.Fatalf("seed %d: turbine %d has %.9g m/s, want %.9g", seed, turbine, got, want)
			}
		})
	})
}

func TestGradientMatchesDifferences(t *testing.T) {
	const step = 1.0 / 4096 // m; exact beside map coordinates
	forDrawnFarms(t, func(seed uint64, d drawn, s *Solver) {
		grad := make([]float64, len(d.xy))
		s.Energy(nil, grad, d.xy, nil)
		for i, got := range grad {
			at := func(shift float64) float64 {
				moved := slices.Clone(d.xy)
				moved[i] += shift
				return s.Energy(nil, nil, moved, nil)
			}
			if want := (at(step) - at(-step)) / (2 * step); !(math.Abs(got-want) <= 1e-5*(1+math.Abs(want))) {
				t.Fatalf("seed %d: the slope by coordinate %d is %.9g, want %.9g", seed, i, got, want)
			}
		}
	})
}

func TestResultDoesNotDependOnEarlierCalls(t *testing.T) {
	forDrawnFarms(t, func(seed uint64, d drawn, s *Solver) {
		// Coincident turbines tie in every direction.
		copy(d.xy[len(d.xy)-2:], d.xy)
		first, second := make([]float64, len(d.xy)), make([]float64, len(d.xy))
		want := s.Energy(nil, first, d.xy, nil)
		other := slices.Clone(d.xy)
		slices.Reverse(other)
		s.Widened(2).Energy(nil, second, other, nil)
		// A NaN would differ from itself.
		if got := s.Energy(nil, second, d.xy, nil); got != want || !slices.Equal(first, second) {
			t.Fatalf("seed %d: %v and %v became %v and %v", seed, want, first, got, second)
		}
	})
}

// A single row has every pair in a wake, which is more than the lists have room for at first.
func TestLongRow(t *testing.T) {
	d := draw(0)
	d.widening, d.Sectors, d.Turbines, d.xy = 1, d.Sectors[:1], nil, nil
	var curve *Curve
	for c := range d.operations {
		if d.operations[c].RatedPower > 0 {
			curve = c
		}
	}
	d.Sectors[0] = Sector{Directions: []float64{270}}
	for i := range 600 {
		d.Turbines, d.xy = append(d.Turbines, Turbine{100, 100, 1}), append(d.xy, 700*float64(i), 0)
		d.Sectors[0].Winds = append(d.Sectors[0].Winds, Wind{[]float64{11}, []float64{1}, []*Curve{curve}})
	}
	got := make([]float64, len(d.Turbines))
	NewSolver(d.Farm).Energy(got, nil, d.xy, nil)
	if want := d.plainEnergy()[599]; !(math.Abs(got[599]-want) < 1e-9 && want > 0) {
		t.Errorf("the last turbine has %.9g MWh, want %.9g", got[599], want)
	}
}
