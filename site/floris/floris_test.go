package floris

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
)

const rose = "ws,wd,freq_val\n10,0,0.25\n10,90,0.25\n20,90,0.5\n30,90,0\n"

func describe(text string) string {
	p, err := Parse("f", []byte(text), table.Options{})
	if err != nil {
		return err.Error()
	}
	var frequencies []float64
	for _, s := range p.Climate.Sectors {
		frequencies = append(frequencies, s.Frequency)
	}
	got := fmt.Sprintf("%.4g %.4g", frequencies, windstat.MeanSpeed(p.Climate.Sectors))
	for _, key := range []string{"ti", "ti_std"} {
		if field, ok := p.Climate.Conditions[key]; ok {
			got += fmt.Sprintf(" %s %.4g", key, field.At(90, 20))
		}
	}
	return fmt.Sprint(got, " ", p.Caveats, p.Doubts)
}

func TestRose(t *testing.T) {
	// The sectors that the table leaves out have no wind.
	const right = "[0.25 0.75 0 0] 15 "
	const long = "wind_directions,wind_speeds,turbulence_intensities,frequency\n"
	for text, want := range map[string]string{
		rose: right + "[] []",
		",wd,ws,freq\n0,360,10,1\n1,90,10,1\n2,-270,20,2\n3,90,30,0\n":                   right + "[] []",
		"Speed [km/h];Direction;Probability [%]\n36;0;25\n36;90;25\n72;90;50,0\n108;0;0": right + "[] []",
		long + "0,10,0.2,25\n90,10,0.2,25\n90,20,0.1,50\n90,30,NaN,0\n":                  right + "ti 0.1 [] []",
		long + "0,10,0.2,1\n90,20,0.08,2\n90,20,0.12,2\n90,30,0.1,0\n":                   "ti 0.1 ti_std 0.02 [] []",
		long + "0,10,,25\n90,10,0.2,25\n90,20,0.1,50\n90,30,0.1,0\n":                     "no turbulence in some bins",
		long + "0,10,12,1\n90,30,10,1\n":                                                 "not in fractions",
		"wind_speeds,wind_directions\n10,0\n30,180\n":                                    "all its rows count alike",
		rose + "10,360,0.01\n":                      "0° and 360° are the same",
		strings.Replace(rose, "0.5", "0.3", 1):      "sum to 0.8",
		strings.Replace(rose, "0.5", "-0.5", 1):     "f:4: column freq_val",
		strings.Replace(rose, "0.5", "", 1):         "f:4: column freq_val",
		strings.Replace(rose, "10,0,", "10,7,", 1):  "the directions are not the centres",
		strings.Replace(rose, "10,0,", "10,90,", 1): "two or more directions",
		"ws,wd,freq\n4,0,0.5\n5,90,0.5\n":           "may be cut short",
	} {
		if got := describe(text); !strings.Contains(got, want) || !Is([]byte(text)) {
			t.Errorf("%q: %s", text, got)
		}
	}
	for _, series := range []string{
		"time,ws,wd,freq\n0,5,90,1\n", "ws,wd\n5,90\n", ",wind_speeds,wind_directions\n2020-01-01 00:00,5,90\n",
	} {
		if Is([]byte(series)) {
			t.Errorf("%q is taken for a rose", series)
		}
	}
}

func TestThePublicRose(t *testing.T) {
	data, _ := os.ReadFile(sharedtest.Path(t, "data/sites/grid/wind_rose.csv"))
	if !Is(data) {
		t.Error("not recognised")
	}
	p, err := Parse("f", data, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// These are summed with awk. The bin at 0 m/s has its middle at 0.25.
	sectors := p.Climate.Sectors
	if len(sectors) != 72 || math.Abs(windstat.MeanSpeed(sectors)-8.121144) > 1e-5 ||
		math.Abs(sectors[54].Frequency-0.00580116) > 1e-7 || p.Doubts != nil || p.Caveats != nil {
		t.Error(windstat.MeanSpeed(sectors), sectors[54], p.Doubts, p.Caveats)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(rose)
	f.Add("wd,ws,ti,freq\n0,10,0.2,1\n90,30,0.08,2\n90,30,0.12,2\n")
	f.Fuzz(func(t *testing.T, text string) {
		Is([]byte(text))
		if p, err := Parse("f", []byte(text), table.Options{}); err == nil &&
			strings.Contains(fmt.Sprint(p.Climate.Sectors, p.Climate.Conditions), "NaN") {
			t.Fatal(p.Climate)
		}
	})
}
