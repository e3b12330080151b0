package frame

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/structure/internal/six"
)

var (
	steel = Material{Young: 210e9, Shear: 80.8e9, Density: 7850}
	tube  = Section{Diameter: 2, Thickness: 0.04}
	// The tube's area and second moment, from its two radii.
	area    = math.Pi * (1 - 0.96*0.96)
	inertia = math.Pi / 4 * (1 - math.Pow(0.96, 4))
)

const height = 50

// cantilever is clamped at the origin, and ends at tip.
func cantilever(beam Beam, divisions int, tip [3]float64) *Frame {
	return &Frame{
		Joints:   []Joint{{Name: "foot"}, {"tip", tip}},
		Members:  []Member{{"mast", 0, 1, [2]Section{tube, tube}, steel, beam, divisions}},
		Supports: []Support{Clamp(0)},
	}
}

func upright(beam Beam, divisions int) *Frame {
	return cantilever(beam, divisions, [3]float64{2: height})
}

func build(t testing.TB, f *Frame) *Model {
	t.Helper()
	m, err := New(f)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func modesOf(t testing.TB, f *Frame, count int) []Mode {
	t.Helper()
	modes, err := build(t, f).Modes(t.Context(), count)
	if err != nil {
		t.Fatal(err)
	}
	return modes
}

func static(t *testing.T, f *Frame, weight bool, loads ...Load) *Response {
	t.Helper()
	r, err := build(t, f).Static(loads, weight)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

func TestCantileverModes(t *testing.T) {
	want := map[Direction][]float64{
		Torsion:  {math.Sqrt(steel.Shear/steel.Density) / (4 * height)},
		Vertical: {math.Sqrt(steel.Young/steel.Density) / (4 * height)},
	}
	for _, root := range []float64{1.875104069, 4.694091133, 7.854757438} {
		want[ForeAft] = append(want[ForeAft], hertz(math.Pow(root/height, 4)*steel.Young*inertia/(steel.Density*area)))
	}
	want[SideSide] = want[ForeAft]
	got := map[Direction][]Mode{}
	for _, mode := range modesOf(t, upright(EulerBernoulli, 100), 10) {
		got[mode.Direction] = append(got[mode.Direction], mode)
	}
	for direction, frequencies := range want {
		for i, f := range frequencies {
			near(t, fmt.Sprint(direction, i+1), got[direction][i].Frequency, f, 2e-5)
		}
	}
	// A cantilever's mode of unit modal mass moves its tip by 2/√mass.
	near(t, "tip of the first mode", math.Abs(got[ForeAft][0].Shape[1][0]),
		2/math.Sqrt(steel.Density*area*height), 1e-6)
}

// A simply supported Timoshenko beam has a closed form, which tests the rotary inertia and the shear together.
func TestTimoshenkoModes(t *testing.T) {
	const length = 12
	f := cantilever(Timoshenko, 120, [3]float64{2: length})
	f.Supports = []Support{{Joint: 0, Held: [6]bool{true, true, true, 5: true}}, {Joint: 1, Held: [6]bool{true, true}}}
	k := math.Pi / length
	shear := steel.Shear * tube.ShearArea(steel)
	bend := steel.Young * inertia
	a := steel.Density * area * steel.Density * inertia
	b := steel.Density * (area*(bend*k*k+shear) + inertia*shear*k*k)
	c := shear * bend * k * k * k * k
	near(t, "first frequency", modesOf(t, f, 1)[0].Frequency, hertz((b-math.Sqrt(b*b-4*a*c))/(2*a)), 1e-5)
}

func TestCantileverStatics(t *testing.T) {
	const force, twist = 1e5, 2e6
	r := static(t, upright(Timoshenko, 3), true, Load{Joint: 1, Value: six.Vector{force, 5: twist}})
	bend, weight := steel.Young*inertia, steel.Density*area*height*gravity
	near(t, "deflection", r.Motions[1][0],
		force*height*height*height/(3*bend)+force*height/(steel.Shear*tube.ShearArea(steel)), 1e-10)
	near(t, "tilt", r.Motions[1][4], force*height*height/(2*bend), 1e-10)
	near(t, "twist", r.Motions[1][5], twist*height/(steel.Shear*2*inertia), 1e-10)
	near(t, "settlement", r.Motions[1][2], -weight*height/(2*steel.Young*area), 1e-10)
	for i, want := range (six.Vector{force, 0, -weight, 0, force * height, twist}) {
		near(t, "force at the foot "+six.Names[i], r.Members[0][0][i], want, 1e-10)
		near(t, "reaction "+six.Names[i], r.Mudline[i], -want, 1e-10)
	}
	near(t, "shear at the tip", r.Members[0][1][0], force, 1e-10)
}

func TestTaperedTube(t *testing.T) {
	f := upright(EulerBernoulli, 4)
	f.Members[0].Sections[1] = Section{1, 0.02}
	// Every dimension shrinks by the factor s, so the area goes with s² and the second moment with s⁴.
	deflection := quad.Fixed(func(z float64) float64 {
		return (height - z) * (height - z) / (steel.Young * inertia * math.Pow(1-z/(2*height), 4))
	}, 0, height, 40, nil, 0)
	near(t, "deflection", static(t, f, false, Load{Joint: 1, Value: six.Vector{1}}).Motions[1][0], deflection, 1e-8)
	mass, centre := build(t, f).Mass()
	near(t, "mass", mass, steel.Density*area*height*7/12, 1e-12)
	near(t, "centre", centre[2], height*11.0/28, 1e-12)
}

func TestOffsetMassOnSprings(t *testing.T) {
	f := upright(EulerBernoulli, 1)
	f.Members[0].Material = Material{Young: 1e17, Shear: 1e17}
	f.Supports = []Support{
		{Held: [6]bool{true, true, true, true, false, true}, Stiffness: six.Diagonal(six.Vector{4: 1e9})},
	}
	f.Masses = []Mass{{Joint: 1, Mass: 1e5, Offset: [3]float64{3, 0, 4}, Inertia: [6]float64{1: 2e7}}}
	turning := 2e7 + 1e5*(3*3+54*54)
	mode := modesOf(t, f, 1)[0]
	near(t, "frequency", mode.Frequency, hertz(1e9/turning), 1e-5)
	near(t, "soil's share", mode.SoilShare, 1, 1e-4)
	f.Softening = true
	near(t, "frequency of the inverted pendulum", modesOf(t, f, 1)[0].Frequency,
		hertz((1e9-1e5*gravity*54)/turning), 1e-5)
}

// A column buckles under its own weight q·L at 7.837·EI/L² (Greenhill).
func TestSelfWeightBuckling(t *testing.T) {
	for _, share := range []float64{0.995, 1.005} {
		f := upright(EulerBernoulli, 40)
		f.Softening = true
		f.Members[0].Material.Density = share * 7.837 * steel.Young * inertia /
			(height * height * height * area * gravity)
		if _, err := New(f); (err != nil) != (share > 1) || err != nil && !strings.Contains(err.Error(), "buckles") {
			t.Errorf("at %g of the critical weight: %v", share, err)
		}
	}
}

func TestWater(t *testing.T) {
	f := cantilever(EulerBernoulli, 10, [3]float64{2: -height})
	dry := modesOf(t, f, 1)[0].Frequency
	f.Water = Water{Density: 1025, AddedMass: 1, Flooded: true}
	near(t, "wet frequency", modesOf(t, f, 1)[0].Frequency,
		dry/math.Sqrt(1+1025*math.Pi*(1+0.96*0.96)/(steel.Density*area)), 1e-9)

	// The surface may cut an element anywhere.
	f.Joints[0].Position[2], f.Joints[1].Position[2] = -37, 13
	coarse := modesOf(t, f, 1)[0].Frequency
	f.Members[0].Divisions = 50
	near(t, "frequency with a cut element", coarse, modesOf(t, f, 1)[0].Frequency, 1e-5)
}

// An Euler-Bernoulli stub of 1 mm is 1e14 times as stiff as the mast that it is part of.
func TestStubsCostNoPrecision(t *testing.T) {
	f := upright(EulerBernoulli, 5)
	f.AddJoint("a", [3]float64{2: 25})
	f.AddJoint("b", [3]float64{2: 25.001})
	f.Members = slices.Repeat(f.Members, 3)
	f.Members[0].To = 2
	f.Members[1].From = 3
	f.Members[1].To = 2
	f.Members[2].From = 3
	near(t, "frequency", modesOf(t, f, 1)[0].Frequency, modesOf(t, upright(EulerBernoulli, 10), 1)[0].Frequency, 1e-8)
	near(t, "moment in the stub", math.Abs(static(t, f, false, Load{Joint: 1, Value: six.Vector{1}}).Members[1][1][4]),
		25, 1e-6)
}

// Five equal masts have every bending frequency ten times.
func TestRepeatedFrequencies(t *testing.T) {
	f := &Frame{}
	for i := range 5 {
		m := upright(Timoshenko, 12).Members[0]
		m.From = f.AddJoint("foot", [3]float64{float64(i)})
		m.To = f.AddJoint("tip", [3]float64{float64(i), 0, height})
		f.Members, f.Supports = append(f.Members, m), append(f.Supports, Clamp(m.From))
	}
	one := modesOf(t, upright(Timoshenko, 12), 3)
	for i, mode := range modesOf(t, f, 14) {
		near(t, fmt.Sprint("mode ", i+1), mode.Frequency, one[i/10*2].Frequency, 1e-9)
	}
}

func TestFewerModesThanAsked(t *testing.T) {
	f := upright(EulerBernoulli, 30)
	f.Members[0].Material.Density, f.Masses = 0, []Mass{{Joint: 1, Mass: 1e4}}
	modes := modesOf(t, f, 12)
	if len(modes) != 3 {
		t.Fatalf("a point mass on a weightless mast has 3 modes, got %d", len(modes))
	}
	near(t, "frequency", modes[0].Frequency, hertz(3*steel.Young*inertia/(height*height*height*1e4)), 1e-8)
}

// randomFrame has loops, springs, offset masses and an interface of two joints.
func randomFrame(random *rand.Rand) *Frame {
	point := func(size float64) [3]float64 {
		return [3]float64{size * random.Float64(), size * random.Float64(), size * random.Float64()}
	}
	f := &Frame{Softening: random.IntN(2) == 0}
	for i := range 8 {
		f.AddJoint(fmt.Sprint(i), point(20))
		for range min(i, 2) {
			f.Members = append(f.Members, Member{
				"m", random.IntN(i), i, [2]Section{tube, {1 + random.Float64(), 0.03}}, steel, Beam(random.IntN(4)),
				random.IntN(3),
			})
		}
	}
	f.Supports = []Support{
		Clamp(0), {Joint: 1, Held: [6]bool{2: true}, Stiffness: six.Diagonal(six.Vector{1e8, 2e8, 0, 1e9, 1e9, 0})},
	}
	f.Masses = []Mass{{Joint: 7, Mass: 2e4, Offset: point(2), Inertia: [6]float64{1e5, 2e5, 3e5, 1e4}}}
	f.Interface = Interface{[]int{6, 7}, point(20)}
	return f
}

// dense returns the model's matrices in full.
func (m *Model) dense() (k, mass *mat.SymDense) {
	n := m.stiffness.Size()
	k, mass = mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
	for i := range n {
		unit := make([]float64, n)
		unit[i] = 1
		m.stiffness.MulVec(k.RawSymmetric().Data[i*n:(i+1)*n], unit)
		m.mass.MulVec(mass.RawSymmetric().Data[i*n:(i+1)*n], unit)
	}
	return k, mass
}

func TestRandomFrames(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 25 {
		f := randomFrame(random)
		m := build(t, f)
		modes := modesOf(t, f, 10)
		for i, want := range DenseFrequencies(m)()[:10] {
			near(t, "frequency against a dense solve", modes[i].Frequency, want, 1e-7)
		}

		f.Softening = false
		load := Load{Joint: 5, Offset: [3]float64{1, 2, 3}, Value: six.Vector{1e5, -2e5, 3e5, 1e6, 0, -1e6}}
		r := static(t, f, true, load)
		mass, centre := m.Mass()
		balance := r.Mudline
		for _, l := range []Load{
			load, {Joint: 5, Offset: six.Offset(f.Joints[5].Position, centre), Value: six.Vector{2: -mass * gravity}},
		} {
			shift := six.Shift(six.Offset(six.Offset(l.Offset, r.MudlinePoint), f.Joints[5].Position))
			six.ApplyT(&balance, 1, &shift, &l.Value)
		}
		if six.Dot(&balance, &balance) > 1e-4 {
			t.Errorf("loads and reactions leave %v", balance)
		}

		// With every mode kept, a reduction is only a change of coordinates.
		reduced, err := build(t, f).Reduce(t.Context(), 1000)
		if err != nil {
			t.Fatal(err)
		}
		free, guyan := reduced.FreeFrequencies(1000), reduced.FreeFrequencies(0)
		for i, mode := range modesOf(t, f, 6) {
			near(t, "frequency of the reduced model", free[i], mode.Frequency, 1e-7)
			if guyan[i] < mode.Frequency {
				t.Errorf("Guyan frequency %g is below the full model's %g", guyan[i], mode.Frequency)
			}
		}
	}
}

// Shaking the free end of a rod takes the force EA·k·cot(kL), which the state-space form must give.
func TestStateSpace(t *testing.T) {
	f := upright(EulerBernoulli, 60)
	f.Interface = Interface{[]int{1}, f.Joints[1].Position}
	reduced, err := build(t, f).Reduce(t.Context(), 150)
	if err != nil {
		t.Fatal(err)
	}
	s := reduced.StateSpace(Damping{Modes: []float64{0.02}, StiffnessFactor: 0.5})
	const omega, n = 230.0, 150
	force := s.D[2][2] - omega*omega*s.D[2][14]
	for e := range n {
		force += s.C[2][e] * -omega * omega * s.B[n+e][14] / (-s.A[n+e][e] - omega*omega)
	}
	k := omega * math.Sqrt(steel.Density/steel.Young)
	near(t, "dynamic stiffness", force, steel.Young*area*k/math.Tan(k*height), 2e-3)
	near(t, "modal damping", s.A[n][n], -0.04*2*math.Pi*reduced.Frequencies[0], 1e-12)
	near(t, "interface damping", s.D[2][8], 0.5*steel.Young*area/height, 1e-9)
}

func TestErrorsNameTheirCause(t *testing.T) {
	indefinite := six.Diagonal(six.Vector{1e9, 1e9, 1e9, 1e11, 1e11, 1e11})
	indefinite[0][4], indefinite[4][0] = -2e10, -2e10
	for want, spoil := range map[string]func(*Frame){
		"mechanism: it moves freely about z at joint foot": func(f *Frame) { f.Supports[0].Held[5] = false },
		"mechanism: it moves freely about z": func(f *Frame) {
			f.Supports = []Support{
				{Joint: 0, Held: [6]bool{true, true, true}},
				{Joint: 1, Held: [6]bool{true, true, true}},
			}
		},
		"mechanism: no member leads from joint stray": func(f *Frame) {
			f.AddJoint("stray", [3]float64{1})
		},
		"stiffness at joint foot is not positive definite along x": func(f *Frame) {
			f.Supports[0] = Support{Stiffness: indefinite}
		},
		"member mast has zero length: joints foot and tip": func(f *Frame) { f.Joints[1].Position[2] = 0 },
		"member mast has the unsupported beam type 9":      func(f *Frame) { f.Members[0].Beam = 9 },
		"member mast has Young's modulus -1": func(f *Frame) {
			f.Members[0].Material.Young = -1
		},
		"member mast has diameter 2 m and wall thickness 40 m": func(f *Frame) {
			f.Members[0].Sections[1].Thickness = 40
		},
		"mass on joint tip is negative": func(f *Frame) {
			f.Masses = []Mass{{Joint: 1, Mass: -1}}
		},
		"more than 50000 elements": func(f *Frame) {
			f.Members[0].Divisions = math.MaxInt
		},
		"rounding would spoil the results: member mast, in element": func(f *Frame) { f.Members[0].Divisions = 20000 },
	} {
		f := upright(EulerBernoulli, 2)
		spoil(f)
		if _, err := New(f); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
