package table

import "testing"

func TestFindLevel(t *testing.T) {
	levels := []string{"Kaimal", "Approx.", "2", "0.50", "1.2", "-5", "mann", "Mann"}
	for label, want := range map[string]int{
		"KAIMAL": 0, "kaimal.": 0, "approx": 1, "2.00": 2, "2e0": 2, "0.5": 3, "1.20": 4, "-5.0": 5, "Mann": 7,
		"12": -1, "5": -1, "": -1, "NaN": -1,
	} {
		if got := FindLevel(levels, label); got != want {
			t.Errorf("FindLevel(%q) = %d, want %d", label, got, want)
		}
	}
}
