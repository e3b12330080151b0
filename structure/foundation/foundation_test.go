package foundation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.7g, want %.7g within %g", what, got, want, tolerance)
	}
}

func build(t *testing.T, source interface{ Foundation() (*Foundation, error) }) *Foundation {
	t.Helper()
	f, err := source.Foundation()
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// Løken (2017), with I = 5.089 m⁴. The 16 m pile's length is recomputed: it is printed there as 18.98 m.
func TestApparentFixity(t *testing.T) {
	const inertia = 5.089
	for i, c := range []struct {
		pile                 Pile
		length, lower, upper float64
	}{
		{Pile{Lateral: 2.84e9, Coupling: -1.56e10, Rocking: 1.93e11}, 19.88, 1.743e12, 1.388e11},
		{Pile{Lateral: 2.69e9, Coupling: -1.56e10, Rocking: 1.88e11}, 17.99, 1.201e12, 1.344e11},
		{Pile{Lateral: 4.08e9, Coupling: -1.77e10, Rocking: 2.46e11}, 32.40, 1.096e13, 1.844e11},
		{Pile{Lateral: 3.17e9, Coupling: -1.14e10, Rocking: 1.35e11}, 36.87, 1.301e13, 9.746e10},
	} {
		f := build(t, c.pile)
		upper, lower, err := f.TwoBeams(FixityOptions{})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "upper length", upper.Length, 5, 0)
		near(t, "lower length", lower.Length, c.length, 1e-3)
		near(t, "lower modulus", lower.Rigidity/inertia, c.lower, 1e-3)
		near(t, "upper modulus", upper.Rigidity/inertia, c.upper, 1e-3)
		if one, _ := f.OneBeam(); i == 0 {
			near(t, "one beam's length", one.Length, 14.28, 1e-3)
			near(t, "one beam's rigidity", one.Rigidity, 6.889e11, 1e-3)
		}
	}
}

func TestTwoBeamsAreExact(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		p := Pile{Lateral: math.Pow(10, 8+2*random.Float64()), Rocking: math.Pow(10, 10+3*random.Float64())}
		p.Coupling = -(0.02 + 0.96*random.Float64()) * math.Sqrt(p.Lateral*p.Rocking)
		upper, lower, err := build(t, p).TwoBeams(FixityOptions{})
		if err != nil {
			t.Fatal(err)
		}
		a := lower.Length
		b := upper.Length
		det := p.Lateral*p.Rocking - p.Coupling*p.Coupling
		near(t, "sway", (a*a*a/3+a*a*b+a*b*b)/lower.Rigidity+b*b*b/(3*upper.Rigidity), p.Rocking/det, 1e-9)
		near(t, "coupling", (a*a/2+a*b)/lower.Rigidity+b*b/(2*upper.Rigidity), -p.Coupling/det, 1e-9)
		near(t, "rocking", a/lower.Rigidity+b/upper.Rigidity, p.Lateral/det, 1e-9)
	}
}

var sand = Soil{ShearModulus: 20e6, Poisson: 0.3}

// The matrix of Isaksson (2018), appendix G.
func TestHalfSpace(t *testing.T) {
	f := build(t, GravityBase{Radius: 12.5, Eccentricity: 0.6, Soil: sand})
	want := [6][6]float64{
		{1176470588.2, 4: -705882352.9}, {1: 1176470588.2, 3: 705882352.9}, {2: 1428571428.6},
		{1: 705882352.9, 3: 149233053221.3}, {-705882352.9, 4: 149233053221.3}, {5: 208333333333},
	}
	for i := range 36 {
		near(t, fmt.Sprint("term ", i/6, i%6), f.Stiffness[i/6][i%6], want[i/6][i%6], 1e-9)
	}
	if len(f.Warnings) > 0 {
		t.Error(f.Warnings)
	}
}

func TestLayers(t *testing.T) {
	stiffness := func(depth float64, below *Soil) [6][6]float64 {
		return build(t, GravityBase{Radius: 10, Soil: sand, Depth: depth, Below: below}).Stiffness
	}
	half, bedrock := stiffness(0, nil), stiffness(25, nil)
	equal := stiffness(25, &sand)
	rigid := stiffness(25, &Soil{ShearModulus: 1e20})
	double := stiffness(25, &Soil{ShearModulus: 40e6})
	for i, c := range [6]float64{0.5, 0.5, 1.28, 1.0 / 6, 1.0 / 6, 0} {
		near(t, "layer over bedrock", bedrock[i][i], half[i][i]*(1+0.4*c), 1e-12)
		near(t, "two equal layers", equal[i][i], half[i][i], 1e-12)
		near(t, "rigid lower layer", rigid[i][i], bedrock[i][i], 1e-12)
		near(t, "lower layer twice as stiff", double[i][i], bedrock[i][i]/(1+0.2*c), 1e-12)
	}
}

func TestRangeWarnings(t *testing.T) {
	stiff := &Soil{ShearModulus: 60e6}
	for _, c := range []struct {
		depth float64
		below *Soil
		want  string
	}{
		{30, nil, ""}, {15, nil, "vertical"}, {50, nil, "rocking"}, {9, nil, "vertical sway rocking torsional"},
		{15, stiff, ""}, {30, stiff, "rocking"}, {45, stiff, "sway rocking"}, {15, &Soil{ShearModulus: 5e6}, "softer"},
	} {
		got := build(t, GravityBase{Radius: 10, Soil: sand, Depth: c.depth, Below: c.below}).Warnings
		want := strings.Fields(c.want)
		for i, word := range want {
			if len(got) != len(want) || !strings.Contains(got[i], word) {
				t.Errorf("depth %g: got %q, want %q", c.depth, got, want)
			}
		}
		if len(want) == 0 && got != nil {
			t.Errorf("depth %g: got %q", c.depth, got)
		}
	}
}

func TestStrainDependence(t *testing.T) {
	s := Soil{ShearModulus: 50e6, Pressure: atmosphere}
	near(t, "damping of sand at small strain", s.DampingAt(1), 0.008005, 1e-9)
	s.Strain = 0.000352
	near(t, "modulus at the reference strain", s.Modulus(), 25e6, 1e-12)
	// Darendeli's own shortcut: a cubic in the closed form for a curvature of 1.
	const a = 0.919
	d := 100 / math.Pi * (4*(1-math.Ln2)/0.5 - 2)
	masing := (-1.1143*a*a+1.8618*a+0.2523)*d + (0.0805*a*a-0.0710*a-0.0095)*d*d + (-0.0005*a*a+0.0002*a+0.0003)*d*d*d
	near(t, "damping at the reference strain", s.DampingAt(1),
		0.008005+(0.6329-0.0057*math.Ln10)*math.Pow(0.5, 0.1)*masing/100, 0.03)

	s.Plasticity, s.Strain = 30, 0.000652
	near(t, "modulus of a clay at its reference strain", s.Modulus(), 25e6, 1e-12)

	f := build(t, GravityBase{Radius: 10, Soil: Soil{ShearModulus: 20e6, Damping: 0.02}})
	near(t, "dashpot", f.Dashpot(0.3)[2][2], 2*0.02*8e8/(2*math.Pi*0.3), 1e-12)
}

func TestErrors(t *testing.T) {
	for want, source := range map[string]interface{ Foundation() (*Foundation, error) }{
		"not positive definite: the coupling term (2,4)": Pile{Lateral: 1e9, Coupling: -2e10, Rocking: 1e11},
		"not positive definite: term (1,1), along x":     Pile{Lateral: -1, Rocking: 1e11},
		"give it in Pa":             GravityBase{Radius: 10, Soil: Soil{ShearModulus: 20}},
		"needs a reference strain":  GravityBase{Radius: 10, Soil: Soil{ShearModulus: 2e7, Strain: 1e-3}},
		"two soils needs a depth":   GravityBase{Radius: 10, Soil: sand, Below: &sand},
		"needs a positive radius":   GravityBase{Soil: sand},
		"must lie between 0 and 0.": GravityBase{Radius: 10, Soil: Soil{ShearModulus: 2e7, Poisson: 0.7}},
	} {
		if _, err := source.Foundation(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	k := build(t, GravityBase{Radius: 12.5, Eccentricity: 0.6, Soil: sand}).Stiffness
	k[1][3] = -k[1][3]
	if _, err := FromMatrix(k, [6]bool{}); err == nil || !strings.Contains(err.Error(), "not symmetric: term (2,4)") {
		t.Errorf("got %v for a sign flipped on one side", err)
	}
	if f := build(t, Pile{Lateral: 3e9, Coupling: 1e10, Rocking: 2e11}); len(f.Warnings) != 1 {
		t.Errorf("got %q for a coupling of the wrong sign", f.Warnings)
	}
}

func ExampleFoundation_TwoBeams() {
	f, _ := Pile{Lateral: 2.84e9, Coupling: -1.56e10, Rocking: 1.93e11}.Foundation()
	upper, lower, _ := f.TwoBeams(FixityOptions{})
	fmt.Printf("%.2f m of EI %.3g over %.2f m of EI %.3g\n", upper.Length, upper.Rigidity, lower.Length, lower.Rigidity)
	// Output: 5.00 m of EI 7.07e+11 over 19.88 m of EI 8.87e+12
}
