package site

import (
	"testing"
	"time"

	"github.com/load-response/lrm/site/plant"
)

// These mistakes would otherwise give too low a load, with no warning.

func TestOwnWeibullKeepsTheSiteRose(t *testing.T) {
	s := weibullSite(sigmaModel(), 9, 2, constant("ti", 0.1))
	own := s.Climate
	s.Climate = &plant.Climate{}
	for i, frequency := range []float64{0.05, 0.05, 0.05, 0.85} {
		s.Climate.Sectors = append(s.Climate.Sectors,
			plant.Sector{Direction: 90 * float64(i), Frequency: frequency, A: 9, K: 2})
	}
	s.Turbines = []plant.Turbine{{}, {X: 5 * testDiameter}}
	want := allDELs(assess(t, s))

	s.Turbines[1].Climate = own
	r := assess(t, s)
	allNear(t, "the DEL with the same Weibull as the turbine's own", allDELs(r), want, 1e-9)
	mentions(t, r.Assumptions, "frequencies of the site's rose")
}

func TestFractionForAnInputInPercent(t *testing.T) {
	s := weibullSite(simple(testInfo(tiInput), 0, 40, second), 9, 2, constant("TI", 12))
	want := assess(t, s)
	r := assess(t, set(t, s, "TI", "0.12"))
	allNear(t, "the DEL", allDELs(r), allDELs(want), 1e-12)
	mentions(t, r.Warnings, "can only be fractions")
	near(t, "the DEL at 0.12 %", allDELs(assess(t, set(t, s, "TI", "0.12%")))[0], allDELs(want)[0]/100, 1e-6)
}

func TestMistakesOfUnitAndKey(t *testing.T) {
	s := weibullSite(sigmaModel(), 9, 2, constant("ti", 0.1))
	for _, c := range [][3]string{
		{"sigma_std", "2%", "not in percent"},
		{"ti", "{sector: [1, 2, 3, 4], value: [0.1, 0.1, 0.2, 0.1]}", "sector numbers"},
		{"ti", "{direction: [0, 2.09, 4.19], value: [0.1, 0.2, 0.1]}", "radians"},
		{"inflow_angle", "100", "from the horizontal"},
		{"years", "30", "lifetime.years"},
		{"cut_out", "20", "turbine.cut_out"},
	} {
		refused(t, set(t, s, c[0], c[1]), c[2])
	}
}

func TestClassBringsItsOwnTurbulence(t *testing.T) {
	s := weibullSite(sigmaModel(), 9, 2, constant("iref", 0.12))
	index := func(s *Site) float64 { return assess(t, s).Verdict.LoadIndex }
	want := index(set(t, s, "design_class", "IC"))

	special := set(t, s, "design.class", "S", "design.v_ave", "10", "design.turbulence.iref", "0.18")
	near(t, "the index in class S", index(special), want*0.12/0.18, 1e-9)
	near(t, "the index after changing to class IC", index(set(t, special, "design_class", "IC")), want, 1e-12)
	mentions(t, assess(t, set(t, s, "design_class", "IC", "design.iref", "0.18")).Verdict.Caveats,
		"not that of the class")

	s.Machines = map[string]Machine{"tall": {Design: Design{Class: "S", VAve: 10, Conditions: constant("iref", 0.18)}}}
	s.Turbines = []plant.Turbine{{Type: "tall"}}
	near(t, "the index of a type, overruled", index(set(t, s, "design.iref", "0.12")), want, 1e-9)
	near(t, "the index of the original", index(s), want*0.12/0.18, 1e-9)
}

func TestThinMeasurementsStandBesideTheVerdict(t *testing.T) {
	s := weibullSite(sigmaModel(), 9, 2, constant("iref", 0.12))
	s.Design.Class, s.Climate.Height = "IB", 40
	s.Climate.Series = &plant.Series{Step: 10 * time.Minute, Time: make([]time.Time, 1), Speed: []float64{10}}
	caveats := assess(t, s).Verdict.Caveats
	mentions(t, caveats, "less than a year")
	mentions(t, caveats, "states a hub height")

	s.Climate.Series = nil
	if caveats := assess(t, set(t, s, "turbine.hub_height", "40")).Verdict.Caveats; len(caveats) > 0 {
		t.Errorf("a climate at hub height draws the caveats %q", caveats)
	}
}
