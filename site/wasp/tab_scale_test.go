package wasp

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/site/internal/windstat"
)

func TestTabOnAnyScale(t *testing.T) {
	// A quarter of the time at 5 m/s, and the rest evenly at 5 and 15 m/s.
	const head, right = "t\n55 8 70\n2 1 0\n", "0.25 8.75 [] []"
	const counts = "10 2000 3000\n20 0 3000\n30 0 0\n"
	for text, want := range map[string]string{
		head + "25 75\n" + counts:                                   right,
		head + "2000 6000\n" + counts:                               right,
		head + "0 25 75\n" + counts:                                 right,
		head + counts:                                               right,
		head + "25 75\n10 250 375\n20 0 375\n30 0 0\n":              right,
		head + "0.25 0.75\n10 1 0.5\n20 0 0.5\n":                    right,
		head + "250 750\n10 1000 500\n20 0 500\n":                   right,
		"t\n55 8 70 ! position\n2\n25 75\n" + counts:                right,
		"t\n55.0,8.0,70\n2,1,0\n25.0,75.0\n10,1000,500\n20,0,500\n": right,
		head + "50 50\n" + counts:                                   "0.5 7.5 [the counts in f give another wind rose",
		head + "25 75\n10 990 500\n20 0 400\n":                      "may be cut short",
		head + "25 75\n10 2000 3000\n20 0 3000\n":                   "ends at 20 m/s with 38 % of the time",
		head + "25 75\n10 2000 3000\n20 0 2950\n21 0 50\n":          "[{f ends at 21 m/s",
		head + "10 1000 500\n20 0 500\n":                            "lacks its fourth line",
		head + "25 75\n10 0 3000\n20 0 3000\n30 0 0\n":              "at 0° sum to 0",
	} {
		p, err := ParseTab("f", []byte(text))
		got := fmt.Sprint(err)
		if err == nil {
			sectors := p.Climate.Sectors
			got = fmt.Sprint(sectors[0].Frequency, windstat.MeanSpeed(sectors), p.Caveats, p.Doubts)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestTabWithCounts(t *testing.T) {
	data, _ := os.ReadFile(sharedtest.Path(t, "cases/sites/counts.tab"))
	// Its counts follow a Weibull distribution with A = 10 m/s and k = 2, whose mean is 5·√π.
	p, err := ParseTab("counts.tab", data)
	if err != nil || math.Abs(windstat.MeanSpeed(p.Climate.Sectors)-5*math.SqrtPi) > 0.01 || p.Caveats != nil {
		t.Error(p, err)
	}
}
