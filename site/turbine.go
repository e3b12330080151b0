package site

import (
	"context"
	"math"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/verdict"
	"github.com/load-response/lrm/site/internal/wake"
)

// sharedLoads is what the turbines of one group have in common. Its methods fill in their results.
type sharedLoads struct {
	farm    *farm.Farm
	group   *farm.Group
	sum     *lifetime.Sum
	profile *lifetime.Profile
	// free holds the loads of a turbine that stands alone, and freeProduction its rates without idling.
	free           *lifetime.Loads
	freeProduction []float64
	// design and checks are nil without a design class, and records without a measured series.
	design  *lifetime.DesignLoads
	checks  *iec.Checklist
	records *lifetime.Records
	// These are the same in each turbine's result.
	speedEdges []float64
	speedBins  []SpeedBin
	rose       []RoseSector
}

func newSharedLoads(ctx context.Context, f *farm.Farm, g *farm.Group) (s *sharedLoads, err error) {
	s = &sharedLoads{farm: f, group: g, sum: lifetime.NewSum(g.Site), profile: lifetime.NewProfile(g.Site)}
	s.describeWind()
	if s.free, err = s.sum.FreeLoads(); err != nil {
		return nil, err
	}
	if s.freeProduction, err = s.sum.FreeProductionRates(); err != nil {
		return nil, err
	}
	if s.design, err = g.DesignLoads(); err != nil {
		return nil, err
	}
	if s.design != nil {
		s.checks = iec.NewChecklist(iec.Site{
			Basis:            g.Machine.Basis,
			Grid:             s.profile.Grid,
			Conditions:       g.Site.Production.Conditions,
			DesignConditions: g.Design.Production.Conditions,
			V50:              g.Climate.V50,
		})
	}
	if g.SumsRecords() {
		s.records, err = s.sum.NewRecords(ctx, g.Climate.Series, g.ClimateTurbulence)
	}
	return s, err
}

func (s *sharedLoads) describeWind() {
	rose := s.group.Site.Rose
	s.speedEdges = s.group.Site.SpeedEdges()
	for i, to := range s.speedEdges[1:] {
		from := s.speedEdges[i]
		bin := SpeedBin{From: from, To: to, Probability: rose.Between(from, to)}
		if basis := s.group.Machine.Basis; basis != nil {
			bin.Design = basis.Wind().Between(from, to)
		}
		s.speedBins = append(s.speedBins, bin)
	}
	for _, sector := range rose {
		s.rose = append(s.rose, RoseSector{
			Direction: sector.Direction,
			Width:     sector.Width,
			Frequency: sector.Frequency,
			MeanSpeed: sector.MeanSpeed(),
		})
	}
}

// assess returns the result of turbine t, and the inputs that leave the training domain for it.
func (s *sharedLoads) assess(
	ctx context.Context, t int, options Options,
) (r TurbineResult, o verdict.Outside, err error) {
	view := s.sum.View(s.farm.Layout, t)
	loads, err := s.sum.Loads(view, len(s.group.Turbines) > 1)
	if err != nil {
		return r, o, err
	}
	r = s.describePosition(t, view)
	s.addTurbulenceAndChecks(&r, view)
	s.addMeans(&r, loads)

	outsideShares, extrapolations := loads.Outside()
	o = verdict.Outside{Turbine: r.Name, Site: extrapolations}
	for _, e := range extrapolations {
		r.Outside = append(r.Outside, Extrapolation(e))
	}
	if err := s.addSensors(&r, loads, outsideShares); err != nil {
		return r, o, err
	}
	if s.design != nil {
		r.Suitability = suitability(s.group.Machine.Basis, r.Sensors)
		o.Design = s.design.Outside
	}
	if !options.SkipIntervals && hasExactIntervals(s.group) {
		uncertainty, err := loads.LogStdDev(s.design)
		if err != nil {
			return r, o, err
		}
		r.setIntervals(uncertainty)
	}
	if s.records != nil {
		r.Records, err = s.sumRecords(ctx, view)
	}
	return r, o, err
}

// describePosition returns the part of turbine t's result that does not depend on its loads.
func (s *sharedLoads) describePosition(t int, view *wake.View) TurbineResult {
	turbine, layout, rose := s.farm.Turbines[t], s.farm.Layout, s.group.Site.Rose
	r := TurbineResult{
		Name:      turbine.Name,
		Type:      turbine.Type,
		Model:     turbine.Machine.Production.Label,
		X:         layout.XY[2*t],
		Y:         layout.XY[2*t+1],
		Diameter:  turbine.Machine.Diameter,
		MeanSpeed: rose.MeanSpeed(),
		Operating: rose.Between(turbine.Machine.CutIn, turbine.Machine.CutOut),
		Speeds:    s.speedBins,
		Rose:      slices.Clone(s.rose),
		Support:   (*Support)(turbine.Support),
		// These are never nil, so that JSON has [] and not null.
		Sensors: []SensorResult{},
		Means:   []MeanResult{},
		Outside: []Extrapolation{},
	}
	if other, distance := layout.Nearest(t); other >= 0 {
		r.Nearest = s.farm.Turbines[other].Name
		r.Spacing = numeric.Ratio(distance, layout.Diameters[other])
	}
	for i, share := range view.WakedShares(rose) {
		r.Rose[i].Waked = share
	}
	return r
}

func (s *sharedLoads) addTurbulenceAndChecks(r *TurbineResult, view *wake.View) {
	var effective []climate.EffectiveTurbulence
	if s.group.Site.Production.Turbulence.Given() {
		effective = s.profile.Effective(view)
		r.Turbulence = &Turbulence{
			Speed:     s.profile.Grid.Speeds,
			Ambient:   s.profile.Ambient(),
			Effective: []EffectiveTurbulence{},
		}
		for _, e := range effective {
			r.Turbulence.Effective = append(r.Turbulence.Effective, EffectiveTurbulence(e))
		}
	}
	if s.checks == nil {
		return
	}
	if r.Turbulence != nil {
		r.Turbulence.Design = s.checks.DesignTurbulence()
	}
	for _, check := range s.checks.Run(effective) {
		r.Checks = append(r.Checks, Check(check))
	}
}

func (s *sharedLoads) addSensors(r *TurbineResult, loads *lifetime.Loads, outsideShares []float64) error {
	life := s.farm.Options.Lifetime
	bySpeed, bySector := loads.DamageShares(s.speedEdges)
	for o, out := range s.group.Machine.Production.Outputs {
		if out.Kind != features.DEL {
			continue
		}
		sensor := SensorResult{
			Name:        out.Name,
			Unit:        out.Unit,
			Wohler:      out.Wohler,
			DEL:         loads.DELs[o],
			Outside:     outsideShares[o],
			BySpeed:     bySpeed[o],
			ByDirection: bySector[o],
		}
		if free := s.free.Rates[o]; free > 0 {
			sensor.WakeIncrease = math.Pow(max(loads.Rates[o], 0)/free, 1/out.Wohler) - 1
		}
		if s.design != nil {
			index, err := lifetime.LoadIndex(out.Name, sensor.DEL, s.design.DELs[o])
			if err != nil {
				return err
			}
			// The index grows with the site's years, so this life does not depend on them.
			years := life.Years * math.Pow(index, -out.Wohler)
			sensor.Index = &Index{DesignDEL: s.design.DELs[o], LoadIndex: index, Life: min(years, MaxLife)}
		}
		if detail, ok := s.farm.Spec.Details[out.Name]; ok {
			stress, damage, err := detail.Damage(out, sensor.DEL, life.Cycles)
			if err != nil {
				return err
			}
			sensor.Fatigue = &Fatigue{Stress: stress, Damage: damage, Life: min(life.Years/damage, MaxLife)}
		}
		r.Sensors = append(r.Sensors, sensor)
	}
	return nil
}

func (s *sharedLoads) addMeans(r *TurbineResult, loads *lifetime.Loads) {
	const hoursPerYear, wattsPerMW = fatigue.Year / 3600, 1e6
	model := s.group.Machine.Production
	for o, out := range model.Outputs {
		if out.Kind != features.Mean {
			continue
		}
		mean := MeanResult{Name: out.Name, Unit: out.Unit, Value: loads.Rates[o]}
		// Wakes here add turbulence but do not slow the wind, so the power is that of the free wind.
		if o == model.Output(features.Power) && !model.SimulatesWakes() {
			mean.Value = s.free.Rates[o]
			if watts, err := out.Factor(); err == nil {
				r.GrossEnergy = s.freeProduction[o] / s.farm.Options.Availability * watts / wattsPerMW * hoursPerYear
			}
		}
		r.Means = append(r.Means, mean)
	}
}

func suitability(basis *iec.Basis, sensors []SensorResult) *Suitability {
	if len(sensors) == 0 {
		return nil
	}
	s := &Suitability{DesignClass: basis.Class, DesignYears: basis.Years, Life: MaxLife}
	for i, sensor := range sensors {
		if i == 0 || sensor.LoadIndex > s.LoadIndex {
			s.Governing, s.LoadIndex = sensor.Name, sensor.LoadIndex
		}
		s.Life = min(s.Life, sensor.Life)
	}
	s.Suitable = !iec.Exceeds(s.LoadIndex)
	return s
}
