package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/load-response/lrm/internal/sharedtest"
)

// From catalogue to lifetime DEL, for a load of 2 U + 50 sigma at a TI of 10 %, which is 7 U.
func TestTrainedModelMatchesTheClosedForm(t *testing.T) {
	const a, k, m = 11.0, 2.2, 10.0
	upTo := func(speed float64) float64 { return mathext.GammaIncReg(1+m/k, math.Pow(speed/a, k)) }
	exact := 7 * a * math.Pow(20*365*86400/1e7*math.Gamma(1+m/k)*(upTo(25)-upTo(3)), 1/m)
	sitePath := sharedtest.File(t, "site.yaml",
		"turbine: {cut_in: 3, cut_out: 25}\nwind: {weibull: {a: 11, k: 2.2}}\nturbulence: {ti: 0.1}\n")

	for _, c := range []struct {
		rows             int
		noise, tolerance float64
	}{{100, 0, 0.001}, {3000, 0.15, 0.02}} {
		random := rand.New(rand.NewPCG(1, 2))
		var rows strings.Builder
		rows.WriteString("U [m/s],SigmaU [m/s],M [kNm]\n")
		for range c.rows {
			speed, sigma := 3+22*random.Float64(), 0.2+3*random.Float64()
			fmt.Fprintf(&rows, "%v,%v,%v\n", speed, sigma, (2*speed+50*sigma)*math.Exp(c.noise*random.NormFloat64()))
		}
		model := filepath.Join(t.TempDir(), "model.lrm")
		var log strings.Builder
		train := []string{
			"train", sharedtest.File(t, "catalogue.csv", rows.String()), "--inputs", "U,SigmaU", "--wohler", "10",
			"--method", "quadratic", "-o", model,
		}
		if run(t.Context(), train, &log, &log) != 0 {
			t.Fatal(log.String())
		}
		text, _ := runPredict(t, 0, sitePath, "--model", model, "--format", "json")
		var result struct {
			Turbines []struct{ Sensors []struct{ DEL float64 } }
		}
		if err := json.Unmarshal([]byte(text), &result); err != nil {
			t.Fatal(err)
		}
		off := result.Turbines[0].Sensors[0].DEL/(exact*math.Exp(m*c.noise*c.noise/2)) - 1
		t.Logf("with %g %% seed noise the DEL is off by %+.4f %%", 100*c.noise, 100*off)
		if math.Abs(off) > c.tolerance {
			t.Errorf("that is more than %g %%", 100*c.tolerance)
		}
	}
}
