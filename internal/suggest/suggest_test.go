package suggest

import "testing"

func TestHint(t *testing.T) {
	known := []string{"wind", "weibull", "a", "k"}
	for name, want := range map[string]string{
		"wiebull": `did you mean "weibull"?`,
		"Wind":    `did you mean "wind"?`,
		"c":       "the keys are wind, weibull, a, k",
	} {
		if got := Hint(name, "keys", known); got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
}
