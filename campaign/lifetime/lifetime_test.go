package lifetime_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/campaign/lifetime"
)

func ExampleSpec_Analyse() {
	spec := lifetime.Spec{
		Production: []string{"../solver/testdata/*.out"},
		Loads:      []ingest.Load{{Channel: "TwrBsMyt", Wohler: 4}},
		Wind:       lifetime.Wind{Weibull: &lifetime.Weibull{A: 10, K: 2}, BinWidth: 2},
		Turbine:    lifetime.Turbine{CutIn: 8, CutOut: 10},
	}
	result, err := spec.Analyse(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f kNm from %.1f %% of the time\n", result.Totals[0].DEL, 100*result.Covered)
	// Output: 321 kNm from 15.9 % of the time
}

// writeRun writes a run in which M makes one cycle of the given range a second.
func writeRun(t *testing.T, name, unit string, speed, size float64, seconds int) {
	text := "Time,U [m/s],M [" + unit + "]\n"
	for i := range 2*seconds + 1 {
		text += fmt.Sprintf("%g,%g,%g\n", float64(i)/2, speed, size*float64(i%2))
	}
	if err := os.WriteFile(name+".csv", []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func analyse(t *testing.T, text string) (*lifetime.Result, error) {
	if err := os.WriteFile("fatigue.yaml", []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	spec, err := lifetime.ReadSpec("fatigue.yaml")
	if err != nil {
		return nil, err
	}
	return spec.Analyse(t.Context(), nil)
}

func above(u float64) float64 { return math.Exp(-u * u / 100) }

const common = "production: p*.csv\nturbine: {cut_in: 3, cut_out: 9}\n"

func TestLifetimeByHand(t *testing.T) {
	t.Chdir(t.TempDir())
	writeRun(t, "p4a", "MNm", 3.9, 10, 10)
	writeRun(t, "p4b", "MNm", 4.1, 20, 30)
	writeRun(t, "p6", "kNm", 6, 30e3, 10)
	writeRun(t, "p8", "MNm", 8, 25, 10)
	writeRun(t, "i2", "Nm", 2, 1e6, 10)
	writeRun(t, "i10", "Nm", 10, 5e6, 10)
	writeRun(t, "stop1", "kNm", 0, 100e3, 2)
	writeRun(t, "stop2", "kNm", 0, 200e3, 2)
	r, err := analyse(t, common+`
idling: i*.csv
events: [{name: stop, files: stop*.csv, per_year: 100}]
wind: {weibull: {a: 10, k: 2}}
lifetime: {years: 25, n_eq: 2e6, availability: 90%}
channels:
  - {channel: M, m: 3, section: {modulus: 0.5}, curve: {m: 3, stress: 100, cycles: 2e6}}
`)
	if err != nil {
		t.Fatal(err)
	}
	producing := (above(3)-above(5))*(0.25*1000+0.75*8000) + (above(5)-above(7))*27000 + (above(7)-above(9))*15625
	// The idling bins meet at 6 m/s, and reach 14 m/s.
	idling := (1-above(3)+0.1*(above(3)-above(6)))*1 + (0.1*(above(6)-above(9))+above(9)-above(14))*125
	moment := 25*365*86400*(0.9*producing+idling) + 2500*(2*1e6+2*8e6)/2
	damage := moment * 8 / 1e6 / 2e6
	total := r.Totals[0]
	for name, pair := range map[string][2]float64{
		"DEL":               {total.DEL, math.Cbrt(moment / 2e6)},
		"damage":            {total.Damage, damage},
		"life":              {total.Years, 25 / damage},
		"covered":           {r.Covered, 1 - above(14)},
		"the event's share": {total.Shares[5], 2500 * 9e6 / moment},
	} {
		if math.Abs(pair[0]/pair[1]-1) > 1e-12 {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
}

func TestEmptyBinsAreNotRescaled(t *testing.T) {
	t.Chdir(t.TempDir())
	writeRun(t, "p4", "MNm", 4, 10, 10)
	writeRun(t, "p9", "MNm", 9.01, 10, 10)
	writeRun(t, "p12", "MNm", 12, 99, 10)
	r, err := analyse(t, common+"wind: {weibull: {a: 10, k: 2}, bin_width: 2}\nchannels: [M=4]")
	if err != nil {
		t.Fatal(err)
	}
	covered := above(3) - above(5) + above(7) - above(9)
	if want := 10 * math.Pow(20*365*86400*covered/1e7, 0.25); math.Abs(r.Totals[0].DEL/want-1) > 1e-12 {
		t.Errorf("got %v, want %v", r.Totals[0].DEL, want)
	}
	if warnings := strings.Join(r.Warnings, "\n"); !strings.Contains(warnings, "5 to 7 m/s") ||
		!strings.Contains(warnings, "p12.csv does not count") {
		t.Errorf("warnings: %s", warnings)
	}
}

func TestMissingSpeedGivesAWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, speed := range []float64{4, 6, 10, 12} {
		writeRun(t, fmt.Sprint("p", speed), "MNm", speed, 10, 10)
	}
	r, err := analyse(t,
		"production: p*.csv\nturbine: {cut_in: 3, cut_out: 13}\nwind: {weibull: {a: 10, k: 2}}\nchannels: [M=4]")
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "a bin of 3 m/s") {
		t.Errorf("warnings: %q", r.Warnings)
	}
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	writeRun(t, "p4", "MNm", 4, 10, 10)
	writeRun(t, "p6", "MNm", 6, 10, 5)
	const wind = "wind: {weibull: {a: 10, k: 2}}\n"
	for text, want := range map[string]string{
		"channels: [M=4]":                                             "needs the Weibull",
		wind + "channels: [M=4]\nduration: 10":                        "p6.csv: truncated",
		wind + "channels: [M=4]\nwind_channel: none":                  "wind speed of the production runs is not known",
		wind + "channels: [M=4]\nlifetime: {availability: 97}":        "a fraction",
		wind + "channels: [M=4]\nevents: [{files: p4.csv}]":           "count or per_year",
		wind + "channels: [{channel: M, m: 4, curve: {eurocode: 8}}]": "give a section",
		wind + "channels: [{channel: M, m: 4, goodman: true}]":        "fatigue.yaml:4",
	} {
		if _, err := analyse(t, common+text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
