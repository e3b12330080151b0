package formula

import (
	"math"
	"testing"
)

var names = []string{"U", "Air density", "", "range", "α"}

func TestValues(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + 2*3 - 4/8":           6.5,
		"1/2":                     0.5,
		"010":                     10,
		"-u + 1.e2 + 1E-1":        90.1,
		"2*air_density":           2.5,
		"min(0.5*U, sqrt(range))": 3,
		"pow(2, U) * cos(pi)":     -1024,
		"interp(U, 8, -1, 12, 3)": 1,
		"interp(U, 2, 5, 4, 7)":   7,
		"α*(U-5)":                 1,
	} {
		f, err := Parse(text, names)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := f([]float64{10, 1.25, 0, 9, 0.2}); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, text := range []string{
		"", "U^2", "U**2", "2 U", "V", "_", "U // 2", "min(U)", "sqrt(1, 2)", "os.Exit(1)", `"a"`, "1,5",
		"interp(U)", "interp(U, 1, 2, 3)", "interp(U, 2, 0, 1, 0)", "interp(U, 1, U)",
	} {
		if _, err := Parse(text, names); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("min(0.5*U, -sqrt(range)/2)")
	f.Fuzz(func(_ *testing.T, text string) {
		if formula, err := Parse(text, names); err == nil {
			formula(make([]float64, len(names)))
		}
	})
}
