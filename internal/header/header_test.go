package header

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

// show lists the fields that are set.
func show(h Header) string {
	var parts []string
	v := reflect.ValueOf(h)
	for i := range v.NumField() {
		if name := v.Type().Field(i).Name; !v.Field(i).IsZero() && name != "Labelled" {
			parts = append(parts, strings.TrimPrefix(fmt.Sprint(name, "=", v.Field(i)), "Subject="))
		}
	}
	return strings.Join(parts, " ")
}

func TestParse(t *testing.T) {
	for name, want := range map[string]string{
		"DEL_4_Tower":                    "Tower Kind=DEL Wohler=4",
		"del10_ch28":                     "ch28 Kind=DEL Wohler=10",
		"TowerDEL4":                      "Tower Kind=DEL Wohler=4",
		"DELm10Flap":                     "m10Flap Kind=DEL",
		"DELm10_Flap":                    "Flap Kind=DEL Wohler=10",
		"DEL_M10_Blade1":                 "Blade1 Kind=DEL Wohler=10",
		"Blade1_m10":                     "Blade1 Wohler=10",
		"RootMyb1 (m=10, Neq=1e7)":       "RootMyb1 Wohler=10 Cycles=1e+07",
		"Flap [kNm] m = 3,5; N_eq=10^7":  "Flap Unit=kNm Wohler=3.5 Cycles=1e+07",
		"Flap_m3p5_Nref2x10^6":           "Flap Wohler=3.5 Cycles=2e+06",
		"Flap DEL 10,000,000 cycles 20y": "Flap Kind=DEL Cycles=1e+07 Duration=6.3072e+08",
		"DEL 10⁷ Flap":                   "Flap Kind=DEL Cycles=1e+07",
		"Flap DEL Neq=10M":               "Flap Kind=DEL Cycles=1e+07",
		"Flap DEL m=4 f=1e-05Hz":         "Flap Kind=DEL Wohler=4 Frequency=1e-05",
		"1Hz DEL-Tower-m4":               "Tower Kind=DEL Wohler=4 Frequency=1",
		"DEL_10min_Tower":                "Tower Kind=DEL Duration=600",
		"DEL_10m_Tower":                  "Tower Kind=DEL Height=10",
		"Tower Wöhler exponent: 4":       "Tower Wohler=4",
		"Damage equivalent load tower":   "tower Kind=DEL",
		"Tower damage":                   "Tower Kind=damage",
		"Tower damage per year":          "Tower Kind=damage Duration=3.1536e+07",
		"Flap DEL amplitude":             "Flap Kind=DEL Amplitude=true",
		"Flap DEL (range)":               "Flap Kind=DEL",
		"Flap range":                     "Flap Statistic=range",
		"Spd140m_kn":                     "Spd Height=140 Unit=kn",
		"Spd140mStd_kn":                  "Spd Statistic=std Height=140 Unit=kn",
		"Ch2_Anem_85.00m_S_Avg_m/s":      "Ch2_Anem S Statistic=mean Height=85 Unit=m/s",
		"WS 100 ft km_per_h":             "WS Height=30.48 Unit=km/h",
		"Wind speed in m/s":              "Wind speed Unit=m/s",
		"TI (%) mean":                    "TI Statistic=mean Unit=%",
		"mean_Wind1VelX":                 "Wind1VelX Statistic=mean",
		"GenSpeedSTD_mean":               "GenSpeedSTD Statistic=mean",
		"Tower_p99_MNm":                  "Tower Statistic=percentile Unit=MNm",
		"ch10_min":                       "ch10 Statistic=min",

		"Tower DEL 10M cycles 600s": "Tower Kind=DEL Cycles=1e+07 Duration=600",
		"DEL SN4 100mHz Tower":      "Tower Kind=DEL Wohler=4 Frequency=0.1",
		"Tower Eq. damage load":     "Tower Kind=DEL",
		"Tower damage [1/h]":        "Tower Kind=damage Duration=3600",
		"Tower DEL half range":      "Tower Kind=DEL Amplitude=true",

		// Names with nothing to take.
		"Blade max chord DEL": "Blade max chord Kind=DEL",
		"DEL_10MW_Tower":      "10MW_Tower Kind=DEL",
		"DEL_17":              "17 Kind=DEL",
		"M4N1MKxe DEL":        "M4N1MKxe Kind=DEL",
		"Tower_M4":            "Tower_M4",
		"Blade1_y":            "Blade1_y",
		"VeerDeltaPhi":        "VeerDeltaPhi",
		"Model_4":             "Model_4",
		"TwHt1MLxt":           "TwHt1MLxt",
		"Root_Mn":             "Root_Mn",
		"TI 90%":              "TI 90",

		"DEL_Tower_4":           "Tower_4 Kind=DEL Unknown=[4]",
		"DEL600 Flap m=4":       "600 Flap Kind=DEL Wohler=4 Unknown=[600]",
		"Flap DEL m=4 R=-1":     "Flap R=-1 Kind=DEL Wohler=4 Unknown=[R=-1]",
		"Tower m=3/5":           "Tower 5 Wohler=3 Unknown=[3/5]",
		"DEL_Tower_w4":          "Tower_w4 Kind=DEL Unknown=[w4]",
		"Flap m=4 m=10":         "Flap Wohler=4 Unknown=[m=10]",
		"log10 Flap":            "log10 Flap Unknown=[log]",
		"Flap x1000":            "Flap x1000 Unknown=[x1000]",
		"Flap DEL Goodman m=10": "Flap Goodman Kind=DEL Wohler=10 Unknown=[Goodman]",
	} {
		if got := show(Parse(name)); got != want {
			t.Errorf("%q gives %q, want %q", name, got, want)
		}
	}
}

func TestAnyOrderAndSeparator(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	for range 2000 {
		subject := pick("Tower", "RootMyb1", "ch19", "M4N1MKxe")
		parts := []string{subject, "DEL", pick("m=10", "m10", "Wohler 10"), pick("Neq=1e7", "N_eq 10^7", "1e7 cycles"),
			pick("80m", "z=80"), pick("(kNm)", "[kNm]")}
		random.Shuffle(len(parts), func(i, j int) { parts[i], parts[j] = parts[j], parts[i] })
		name := strings.Join(parts, pick(" ", "_", ", ", " | ", "-", ";"))
		if got, want := show(Parse(name)), subject+" Kind=DEL Height=80 Unit=kNm Wohler=10 Cycles=1e+07"; got != want {
			t.Fatalf("%q gives %q", name, got)
		}
	}
}

func TestUnitsIn(t *testing.T) {
	for text, want := range map[string]string{
		"Speed units = mph":                "[mph]",
		"knots (kt), or metres per second": "[knots metres/second]",
		"Anemometer at 80 m S":             "[]",
	} {
		if got := fmt.Sprint(UnitsIn(text, "m/s")); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("RootMyb1 DEL (m=10, Neq=2x10^6, 20 years) [kN-m] p99")
	f.Add("Ch2_Anem_85.00m_S_Avg_m/s")
	f.Fuzz(func(t *testing.T, name string) {
		h := Parse(name)
		for _, v := range []float64{h.Height, h.Wohler, h.Cycles, h.Duration, h.Frequency} {
			if !(v >= 0) || math.IsInf(v, 0) {
				t.Fatal(show(h))
			}
		}
		UnitsIn(name, "m/s")
	})
}
