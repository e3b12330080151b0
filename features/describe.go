package features

import (
	"fmt"
	"strings"
)

// Describe says in words where the point x lies and what was trained nearest to it, for the inputs that lie outside:
// "Hs = 4 m with Tp = 7 s, where the nearest trained values are 3.1 m and 7.9 s".
func (e *Departure) Describe(inputs []Input, x []float64) string {
	var given, nearest []string
	for i, in := range inputs {
		if e.Outside[i] {
			given = append(given, in.Name+" = "+in.format(x[i]))
			nearest = append(nearest, in.format(e.Nearest[i]))
		}
	}
	are := "value is"
	if len(given) > 1 {
		are = "values are"
	}
	at := strings.Join(given, " with ")
	// The limits of a range depend on the wind speed.
	if speed := SpeedIndex(inputs); speed >= 0 && !e.Outside[speed] && !e.InGap {
		at += " at " + inputs[speed].Name + " = " + inputs[speed].format(x[speed])
	}
	return fmt.Sprintf("%s, where the nearest trained %s %s", at, are, strings.Join(nearest, " and "))
}

func (in Input) format(value float64) string {
	switch {
	case in.Categorical() && value >= 0 && int(value) < len(in.Levels):
		return in.Levels[int(value)]
	case in.Unit == "" || in.Unit == "-":
		return fmt.Sprintf("%.4g", value)
	}
	return fmt.Sprintf("%.4g %s", value, in.Unit)
}
