package site

import (
	"context"
	"math"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/stress"
	"github.com/load-response/lrm/site/internal/verdict"
)

// sharedLoads is what the turbines of one group have in common. Its methods fill in their results.
type sharedLoads struct {
	farm    *farm.Farm
	group   *farm.Group
	sum     *lifetime.Sum
	profile *lifetime.Profile
	// free holds the loads of a turbine that stands alone, without sector management.
	free *lifetime.Loads
	// design, checks and tests are nil without a design class, and records without a measured series.
	design  *lifetime.DesignLoads
	checks  *iec.Checklist
	tests   *stress.Suite
	records *lifetime.Records
	doubts  []verdict.Doubt
	// These are the same in each turbine's result.
	speedEdges []float64
	speedBins  []SpeedBin
	rose       []RoseSector
	origins    []Origin
}

func newSharedLoads(ctx context.Context, f *farm.Farm, g *farm.Group) (s *sharedLoads, err error) {
	s = &sharedLoads{farm: f, group: g, sum: lifetime.NewSum(g.Site), doubts: verdict.GroupDoubts(f, g)}
	s.profile = s.sum.NewProfile()
	s.origins = convertItems(f.Origins(g), func(o farm.Origin) Origin { return Origin(o) })
	s.describeWind()
	if s.free, err = s.sum.FreeLoads(); err != nil {
		return nil, err
	}
	if s.design, err = g.DesignLoads(); err != nil {
		return nil, err
	}
	if s.design != nil {
		s.checks = iec.NewChecklist(f.CheckedSite(g, s.profile.Grid))
		s.tests = stress.NewSuite(f, g, s.sum, s.design)
		outside := verdict.OutsideDoubts(g.Site.Production.Outputs, s.design.Outside, " in the design climate")
		s.doubts = append(s.doubts, outside...)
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

// assess returns the result of turbine t without its verdict, and what that needs.
func (s *sharedLoads) assess(ctx context.Context, t int, options Options) (r TurbineResult, e evidence, err error) {
	views := s.sum.Views(s.farm.Layout, t)
	loads, err := s.sum.Loads(views, len(s.group.Turbines) > 1)
	if err != nil {
		return r, e, err
	}
	alone := s.free
	if restrictions := s.farm.Layout.RestrictionsOf(t); restrictions != nil {
		if alone, err = s.sum.Loads(s.sum.AloneViews(restrictions), false); err != nil {
			return r, e, err
		}
	}
	r = s.describePosition(t, views)
	e.outcomes = s.addTurbulenceAndChecks(&r, views)
	s.addMeans(&r, loads, alone)

	outside := loads.Outside()
	e.outside = verdict.Outside{Turbine: r.Name, Outputs: s.group.Site.Production.Outputs, Site: outside}
	for _, input := range outside.Inputs {
		r.Outside = append(r.Outside, Extrapolation(input))
	}
	if err := s.addSensors(&r, loads, alone, outside); err != nil {
		return r, e, err
	}
	s.findDoubts(&e, t, &r, outside)
	if s.design != nil && len(r.Sensors) > 0 {
		e.outside.Design = s.design.Outside
		r.judgeIndices(s.group.Machine.Basis)
		if r.Suitable && !options.loadsOnly {
			if e.rises, err = s.tests.Run(t, views, loads); err != nil {
				return r, e, err
			}
		}
	}
	if options.needsIntervals(&r) && hasExactIntervals(s.farm, t) {
		if e.uncertainty, err = loads.LogStdDev(s.design, !options.SkipIntervals); err != nil {
			return r, e, err
		}
	}
	if s.records != nil {
		r.Records, err = s.sumRecords(ctx, views)
	}
	return r, e, err
}

// describePosition returns the part of turbine t's result that does not depend on its loads.
func (s *sharedLoads) describePosition(t int, views lifetime.Views) TurbineResult {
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
		Origins:   s.origins,
		Coverage:  s.group.Climate.Coverage,
		// These are never nil, so that JSON has [] and not null.
		Sensors:     []SensorResult{},
		Means:       []MeanResult{},
		Outside:     []Extrapolation{},
		NotAssessed: []string{},
	}
	if other, distance := layout.Nearest(t); other >= 0 {
		r.Nearest = s.farm.NameAt(other)
		r.Spacing = numeric.Ratio(distance, layout.Diameters[other])
	}
	// With sector management the wakes differ from speed to speed. The most that a sector has is shown.
	for _, view := range views {
		for i, share := range view.WakedShares(rose) {
			r.Rose[i].Waked = max(r.Rose[i].Waked, share)
		}
		if share, spacing := view.LargeFarm(); share > 0 && (r.LargeFarm == nil || share > r.LargeFarm.Share) {
			r.LargeFarm = &FarmTurbulence{Share: share, Spacing: spacing}
		}
	}
	if layout.RestrictionsOf(t) != nil {
		r.Management = new(Management)
		r.Management.Stopped, r.Management.OtherMode = s.sum.RestrictedShares(views)
	}
	return r
}

func (s *sharedLoads) addTurbulenceAndChecks(r *TurbineResult, views lifetime.Views) []iec.Outcome {
	var wakes iec.Wakes
	if s.group.Site.Production.Turbulence.Given() {
		wakes = iec.Wakes{Effective: s.profile.Effective(views), Highest: s.profile.InWakes(views)}
		r.Turbulence = &Turbulence{
			Speed:     s.profile.Grid.Speeds,
			Ambient:   s.profile.Ambient(),
			Effective: []EffectiveTurbulence{},
		}
		for _, e := range wakes.Effective {
			r.Turbulence.Effective = append(r.Turbulence.Effective, EffectiveTurbulence(e))
		}
	}
	if s.checks == nil {
		return nil
	}
	if r.Turbulence != nil {
		r.Turbulence.Design = s.checks.DesignTurbulence()
	}
	outcomes := s.checks.Run(wakes)
	for _, outcome := range outcomes {
		if outcome.Needs == "" {
			r.Checks = append(r.Checks, Check(outcome.Check))
		} else {
			r.NotAssessed = append(r.NotAssessed, outcome.Name)
		}
	}
	return outcomes
}

func (s *sharedLoads) addSensors(r *TurbineResult, loads, alone *lifetime.Loads, outside lifetime.Outside) error {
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
			Component:   out.Part(),
			DEL:         loads.DELs[o],
			Outside:     outside.Shares[o],
			Clamped:     outside.Clamped[o],
			BySpeed:     bySpeed[o],
			ByDirection: bySector[o],
		}
		if free := alone.Rates[o]; free > 0 {
			sensor.WakeIncrease = math.Pow(max(loads.Rates[o], 0)/free, 1/out.Wohler) - 1
		}
		if s.design != nil {
			index, err := lifetime.LoadIndex(out.Name, sensor.DEL, s.design.DELs[o])
			if err != nil {
				return err
			}
			byGravity, err := s.design.GravityDriven()
			if err != nil {
				return err
			}
			// The index grows with the site's years, so this life does not depend on them.
			years := life.Years * math.Pow(index, -out.Wohler)
			sensor.Index = &Index{DesignDEL: s.design.DELs[o], LoadIndex: index, Life: min(years, MaxLife)}
			sensor.GravityDriven = byGravity[len(r.Sensors)]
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

func (s *sharedLoads) addMeans(r *TurbineResult, loads, alone *lifetime.Loads) {
	model := s.group.Machine.Production
	for o, out := range model.Outputs {
		if out.Kind != features.Mean {
			continue
		}
		mean := MeanResult{Name: out.Name, Unit: out.Unit, Value: loads.Rates[o]}
		// Wakes here add turbulence but do not slow the wind, so the power is that of the free wind.
		if o == model.Output(features.Power) && !model.SimulatesWakes() {
			mean.Value = alone.Rates[o]
		}
		r.Means = append(r.Means, mean)
	}
	if o, megawatts := model.Power(); o >= 0 {
		const hoursPerYear = fatigue.Year / 3600
		perRate := megawatts * hoursPerYear / s.farm.Options.Availability
		r.GrossEnergy = alone.Running[o] * perRate
		if r.Management != nil {
			r.Management.EnergyLoss = s.free.Running[o]*perRate - r.GrossEnergy
		}
	}
}
