package fatigue

import (
	"math"
	"strings"
	"testing"
)

func TestEurocodeCurve(t *testing.T) {
	// The standard's rounded limits: 0.737 of the category, and 0.549 of that.
	curve := Eurocode(100)
	for stress, want := range map[float64]float64{
		200:           2.5e5,
		100:           2e6,
		73.7:          5e6,
		73.7 / 1.5:    5e6 * 7.59375,
		73.7 * 0.5495: 1e8,
	} {
		if got := curve.Endurance(stress); !near(got, want, 4e-3) {
			t.Errorf("%g MPa lasts %g cycles, want %g", stress, got, want)
		}
	}
	for _, stress := range []float64{0, 40.4} {
		if got := curve.Endurance(stress); !math.IsInf(got, 1) {
			t.Errorf("%g MPa is below the cut-off, yet lasts %g cycles", stress, got)
		}
	}
	if got := (Cycles{{50, 0, 1e6}, {100, 0, 1e5}, {10, 0, 1e9}}).Damage(curve, 2); !near(got, 0.5+0.4, 1e-12) {
		t.Errorf("damage %v, want 0.9", got)
	}
}

func TestCurveFromIntercept(t *testing.T) {
	curve, err := CurveSpec{M: 3, LogA: 13, M2: 5, Knee: 1e7, SafetyFactor: 2}.Curve()
	if err != nil {
		t.Fatal(err)
	}
	for stress, want := range map[float64]float64{500: 1e4, 50: 1e7, 5: 1e12} {
		if got := curve.Endurance(stress); !near(got, want, 1e-12) {
			t.Errorf("%g MPa lasts %g cycles, want %g", stress, got, want)
		}
	}
}

func TestSections(t *testing.T) {
	// A thin tube has the modulus πr²t, and a solid bar πd³/32.
	if got := Tube(6, 1e-4).Modulus; !near(got, math.Pi*9*1e-4, 1e-4) {
		t.Errorf("thin tube: %v", got)
	}
	if got := Tube(2, 1).Modulus; !near(got, math.Pi/4, 1e-14) {
		t.Errorf("bar: %v", got)
	}
	// Of four bolts on a 2 m circle, two carry 1 MN m as a couple of 500 kN.
	spec := SectionSpec{
		BoltCage: &BoltCageSpec{Diameter: 2, Bolts: 4, StressArea: 1000, BoltDiameter: 48, LoadFactor: 0.2},
		SCF:      1.5,
	}
	section, err := spec.Section()
	if got := section.Stress(1e6); err != nil || !near(got, 500*0.2*1.5, 1e-12) {
		t.Errorf("bolts: %v, %v", got, err)
	}
	curve, err := CurveSpec{Eurocode: 50}.CurveFor(spec)
	if err != nil || !near(curve.Range, 44.457, 1e-4) || BoltSizeFactor(24) != 1 {
		t.Errorf("size effect: %v, %v", curve, err)
	}
}

func TestSpecsRejectMistakes(t *testing.T) {
	for _, spec := range []SectionSpec{
		{}, {Modulus: -1}, {Modulus: 1, SCF: -1}, {Modulus: 1, Tube: &TubeSpec{6, 0.03}},
		{Tube: &TubeSpec{6, 35}}, {Tube: &TubeSpec{6000, 35}},
		{BoltCage: &BoltCageSpec{Diameter: 6, Bolts: 160, StressArea: 0.001473}},
	} {
		if _, err := spec.Section(); err == nil {
			t.Errorf("%+v was accepted", spec)
		}
	}
	for _, spec := range []CurveSpec{
		{}, {M: 4}, {Eurocode: 71, M: 4}, {Eurocode: -71}, {M: 4, Stress: 71, LogA: 12}, {M: 3, Stress: 71, M2: 5},
		{M: 3, Stress: 71, M2: 5, Knee: 52}, {M: 4, Stress: 71, SafetyFactor: 0.8}, {M: 4, Stress: math.NaN()},
	} {
		if _, err := spec.Curve(); err == nil {
			t.Errorf("%+v was accepted", spec)
		}
	}
}

func TestDamageFromDEL(t *testing.T) {
	cycles, curve := count(t, astmExample), SingleSlope(4, 71, 2e6)
	got, err := DamageFromDEL(curve, cycles.DEL(4, 1e7), 4, 1e7)
	if want := cycles.Damage(curve, 1); err != nil || !near(got, want, 1e-12) {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
	if _, err := DamageFromDEL(Eurocode(71), 10, 3, 1e7); err == nil || !strings.Contains(err.Error(), "single-slope") {
		t.Errorf("two slopes: %v", err)
	}
	if _, err := DamageFromDEL(curve, 10, 3, 1e7); err == nil {
		t.Error("another slope was accepted")
	}
}
