package iec

import "testing"

func TestParseClass(t *testing.T) {
	for text, want := range map[string]Class{
		"IB":       {"IB", 10, 0.14},
		"IEC II-a": {"IIA", 8.5, 0.16},
		"III C":    {"IIIC", 7.5, 0.12},
		"1A+":      {"1A+", 10, 0.18},
		"s":        {Name: ClassS},
		"None":     {Name: ClassNone},
	} {
		if got, err := ParseClass(text); got != want || err != nil {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "I", "A", "IVB", "ID"} {
		if _, err := ParseClass(text); err == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}
