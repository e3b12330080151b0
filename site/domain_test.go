package site

import (
	"math"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/lrmfile"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/site/plant"
)

// withDomain returns a model whose domain has been changed.
func withDomain(t *testing.T, m *models.Model, change func(*features.Domain)) *models.Model {
	var content lrmfile.Content[models.Info, features.Domain]
	if err := content.Decode(m.Encode()); err != nil {
		t.Fatal(err)
	}
	change(content.Domain)
	file, err := content.Encode()
	if err == nil {
		m, err = models.Decode(file)
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestAClampedLoadIsReported(t *testing.T) {
	model := simple(testInfo(sigmaInput), 0, 20, func(speed, _ float64) float64 { return speed - 7 })
	s := set(t, weibullSite(model, 8, 2, constant("ti", 0.1)), "design_class", "IA")
	r := assess(t, s)
	near(t, "the share of time", r.Turbines[0].Sensors[0].Clamped, moment(8, 2, 0, 3, 7), 1e-9)
	mentions(t, r.Verdict.Caveats, "tower falls below zero for 40 % of the time, and is clamped at zero")
	mentions(t, r.Verdict.Caveats, "gives no load at tower for 40 % of the time")
	mentions(t, prepare(t, s, false).Warnings(), "clamped at zero")
}

func TestAGapCountsByItsTimeWhereTheModelSeesNoDamage(t *testing.T) {
	s := set(t, weibullSite(withDomain(t, sigmaModel(), func(d *features.Domain) {
		d.Covers = []features.Cover{{Inputs: []int{0}, Boxes: []float64{3, 4, 7, 25}, Rows: []float64{3.5, 7.5}}}
	}), 9, 2, constant("ti", 0.1)), "design_class", "IA")
	r := assess(t, s)
	outside := r.Turbines[0].Outside
	if len(outside) != 1 || outside[0].Damage > 0.1 || r.Verdict.Status != Unproven {
		t.Fatalf("got %+v and %+v", outside, r.Verdict)
	}
	near(t, "the share of time", outside[0].Time, moment(9, 2, 0, 4, 7), 1e-9)
	mentions(t, r.Verdict.Caveats, "for 27 % of the time the conditions lie in a gap")
	mentions(t, prepare(t, s, false).Warnings(), "U lies outside the training domain for 27 %")
}

// The mean of the two sea states lies between the gaps.
func TestSeaStatesInAGapWidenTheInterval(t *testing.T) {
	model := withDomain(t, simple(testInfo(waveInput), 0, 10, func(_, _ float64) float64 { return 1 }),
		func(d *features.Domain) {
			d.Covers = []features.Cover{{Inputs: []int{1}, Boxes: []float64{4, 6}, Rows: []float64{4, 6}}}
		})
	s := set(t, weibullSite(model, 10, 2, nil), "wave_height", "{value: [2, 8], probability: [0.5, 0.5]}")
	turbine := assess(t, s).Turbines[0]
	// Both lie 0.2 of the range from a row, so their standard deviation is 0.4.
	near(t, "the top of the interval", turbine.Sensors[0].DELInterval.High/turbine.Sensors[0].DEL, 1+1.645*0.4, 0.2)
	if e := turbine.Outside[0]; e.Input != "Hs" || math.Abs(e.Value-e.Nearest) != 2 || e.Unit != "m" {
		t.Errorf("got %+v", e)
	}
}

func TestATableOfAnglesGoesTheShortWay(t *testing.T) {
	yaw := features.Input{Name: "Yaw", Unit: "deg", Quantity: features.YawError}
	model := withDomain(t, simple(testInfo(yaw), -30, 30, func(_, angle float64) float64 { return 100 + angle }),
		func(d *features.Domain) { d.Bounds[1].Period, d.Bounds[1].Seam = 360, -180 })
	dels := func(angles ...float64) []float64 {
		field := plant.Field{Speed: []float64{4, 24}, Value: angles}
		return allDELs(assess(t, weibullSite(model, 10, 2, conditions{"yaw_error": field})))
	}
	allNear(t, "the DELs", dels(340, 20), dels(-20, 20), 1e-9)
}
