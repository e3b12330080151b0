package site

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/parallel"
)

// Options tune an assessment. The zero value gives the full result.
type Options struct {
	// SkipIntervals leaves out the 90 % intervals.
	SkipIntervals bool
	// Progress, if set, is told of each finished turbine, from any goroutine.
	Progress func(done, total int)
}

// Assess returns the lifetime loads of every turbine of a site, and with a
// design class their load indices and a verdict. It uses all cores, and the
// result does not depend on their number. It does not change the site.
func Assess(ctx context.Context, s *Site, options Options) (*Result, error) {
	p, err := newPlan(s)
	if err != nil {
		return nil, err
	}
	result := &Result{Name: s.Name, Years: p.lifetime.Years, NEq: p.lifetime.Cycles, Turbines: make([]TurbineResult, len(p.turbines))}
	designs := p.designs()
	designOutside := make([][]Extrapolation, len(p.turbines))
	grounds := map[*setting]func() (*ground, error){}
	for _, setting := range p.settings {
		grounds[setting] = func() (*ground, error) { return setting.ground(ctx, designs[setting]) }
		// What a single turbine uses is let go as soon as it is done.
		if len(setting.turbines) > 1 {
			grounds[setting] = sync.OnceValues(grounds[setting])
		}
	}
	var done atomic.Int64
	err = parallel.For(ctx, len(p.turbines), func(t int) error {
		g, err := grounds[p.turbines[t].setting]()
		if err != nil {
			return err
		}
		if result.Turbines[t], err = g.assess(ctx, t, options); err != nil {
			return err
		}
		if g.designed != nil {
			designOutside[t] = g.designed.outside
		}
		if options.Progress != nil {
			options.Progress(int(done.Add(1)), len(p.turbines))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, setting := range p.settings {
		if options.SkipIntervals || !setting.crowded() {
			continue
		}
		g, err := grounds[setting]()
		if err == nil {
			err = g.interpolateIntervals(ctx, result.Turbines)
		}
		if err != nil {
			return nil, err
		}
	}
	p.conclude(result, designOutside)
	return result, nil
}

// designed holds the loads in the design climate.
type designed struct {
	life          life
	rates, dels   []float64
	outside       []Extrapolation
	sensitivities [2]sensitivity
}

// designs returns how to get each setting's design loads. They are worked out
// once for a machine, unless they borrow from the site.
func (p *plan) designs() map[*setting]func() (*designed, error) {
	all, byMachine := map[*setting]func() (*designed, error){}, map[*machine]func() (*designed, error){}
	for _, s := range p.settings {
		switch {
		case s.machine.basis == nil:
			all[s] = func() (*designed, error) { return nil, nil }
		case len(s.borrowed) > 0 || len(s.design.production.directional()) > 0:
			all[s] = s.designLoads
		default:
			if byMachine[s.machine] == nil {
				byMachine[s.machine] = sync.OnceValues(s.designLoads)
			}
			all[s] = byMachine[s.machine]
		}
	}
	return all
}

func (s *setting) designLoads() (*designed, error) {
	l, err := s.designRegimes().live(alone(), ByDirection, false)
	if err != nil {
		return nil, err
	}
	d := &designed{life: l, rates: l.rates()}
	if d.dels, err = s.dels(d.rates, fatigue.Lifetime{Years: s.machine.basis.years, Cycles: s.plan.lifetime.Cycles}); err != nil {
		return nil, err
	}
	_, d.outside = l.outside()
	d.sensitivities = l.sensitivities(d.rates)
	return d, nil
}

// dels turns rates into lifetime DELs, and leaves zero for the other outputs.
func (s *setting) dels(rates []float64, lifetime fatigue.Lifetime) ([]float64, error) {
	dels := make([]float64, len(rates))
	for o, out := range s.machine.production.Outputs {
		if out.Kind == features.DEL {
			dels[o] = lifetime.DEL(out.Wohler, max(rates[o], 0))
		}
		if !finite(dels[o]) || !finite(rates[o]) {
			return nil, fmt.Errorf("the lifetime sum of %s overflows: look for a condition far outside the training data, or train in a larger unit", out.Name)
		}
	}
	return dels, nil
}

// A ground is what the turbines of one setting have in common.
type ground struct {
	*setting
	regimes  regimes
	designed *designed
	profile  *regime
	// free holds the rates of a turbine that stands alone, in all and in production.
	free, freeProduction []float64
	edges                []float64
	bins                 []SpeedBin
	sectors              []RoseSector
	checks               []Check
	records              *records
}

func (s *setting) ground(ctx context.Context, design func() (*designed, error)) (*ground, error) {
	g := &ground{setting: s, regimes: s.siteRegimes(), profile: s.profileRegime(), edges: s.speedEdges(), sectors: s.rose.describe()}
	g.bins = s.speedBins(g.edges)
	free, err := g.regimes.live(alone(), s.plan.site.Wakes, false)
	if err != nil {
		return nil, err
	}
	g.free, g.freeProduction = free.rates(), free[0].rates()
	if s.plan.site.Wakes == Effective {
		direct, err := g.regimes.production.expose(alone(), false)
		if err != nil {
			return nil, err
		}
		g.freeProduction = direct.rates()
	}
	if g.designed, err = design(); err != nil {
		return nil, err
	}
	if g.designed != nil {
		g.checks = s.climateChecks(g.profile)
	}
	if s.sumsRecords() {
		g.records, err = s.newRecords(ctx, g.regimes.production)
	}
	return g, err
}

func (g *ground) assess(ctx context.Context, t int, options Options) (TurbineResult, error) {
	p, m := g.plan, g.machine
	v := p.view(t)
	r := TurbineResult{
		Name: p.turbines[t].Name, Type: p.turbines[t].Type, Model: m.production.name, X: p.xy[2*t], Y: p.xy[2*t+1], Diameter: m.Diameter,
		MeanSpeed: g.rose.meanSpeed(), Operating: g.rose.between(m.CutIn, m.CutOut),
		Speeds: g.bins, Rose: g.profile.roseSectors(v, g.sectors), Turbulence: g.turbulenceProfile(g.profile, v),
		Sensors: []SensorResult{}, Means: []MeanResult{}, Support: p.supportOf(t),
	}
	if other, distance := nearest(t, p.xy); other >= 0 {
		r.Nearest, r.Spacing = p.turbines[other].Name, ratio(distance, p.diameters[other])
	}
	l, err := g.regimes.live(v, p.site.Wakes, len(g.turbines) > 1)
	if err != nil {
		return r, err
	}
	rates := l.rates()
	if err := g.addSensors(&r, l, rates); err != nil {
		return r, err
	}
	if !options.SkipIntervals && !g.crowded() {
		d, err := g.doubt(l)
		if err != nil {
			return r, err
		}
		d.setIntervals(&r)
	}
	g.addMeans(&r, rates)
	if g.designed != nil {
		r.Suitability = suitability(m.basis, r.Sensors)
		r.Checks = slices.Concat(g.checks[:1], m.basis.turbulenceCheck(r.Turbulence), g.checks[1:])
	}
	if g.records != nil {
		r.Records, err = g.records.sum(ctx, v, g.designed)
	}
	return r, err
}

func (g *ground) addSensors(r *TurbineResult, l life, rates []float64) error {
	p, outputs := g.plan, g.machine.production.Outputs
	dels, err := g.dels(rates, p.lifetime)
	if err != nil {
		return err
	}
	bySpeed, bySector := l.split(g.edges)
	var outside []float64
	outside, r.Outside = l.outside()
	for o, out := range outputs {
		if out.Kind != features.DEL {
			continue
		}
		sensor := SensorResult{Name: out.Name, Unit: out.Unit, Wohler: out.Wohler, DEL: dels[o], Outside: outside[o],
			BySpeed: shares(bySpeed, o, len(outputs)), ByDirection: shares(bySector, o, len(outputs))}
		if g.free[o] > 0 {
			sensor.WakeIncrease = math.Pow(max(rates[o], 0)/g.free[o], 1/out.Wohler) - 1
		}
		if g.designed != nil {
			if sensor.Index, err = newIndex(out, dels[o], g.designed.dels[o], p.lifetime.Years); err != nil {
				return err
			}
		}
		if detail, ok := p.site.Details[out.Name]; ok {
			if sensor.Fatigue, err = detail.fatigue(out, dels[o], p.lifetime); err != nil {
				return fmt.Errorf("sensors: %s: %w", out.Name, err)
			}
		}
		r.Sensors = append(r.Sensors, sensor)
	}
	return nil
}

// newIndex gives the life from the site's years, which the index already
// contains: the implied life does not depend on the lifetime that is asked about.
func newIndex(out features.Output, del, design, years float64) (*Index, error) {
	if design == 0 && del > 0 {
		return nil, fmt.Errorf("%s has no load in the design climate, so it has no load index: use design_class: none", out.Name)
	}
	index := ratio(del, design)
	return &Index{DesignDEL: design, LoadIndex: index, Life: min(years*math.Pow(index, -out.Wohler), MaxLife)}, nil
}

const hoursPerYear = fatigue.Year / 3600

func (g *ground) addMeans(r *TurbineResult, rates []float64) {
	production := g.machine.production
	for o, out := range production.Outputs {
		if out.Kind != features.Mean {
			continue
		}
		mean := MeanResult{out.Name, out.Unit, rates[o]}
		// Wakes here add turbulence and take no wind away, so power is that of the free wind.
		if o == production.output(features.Power) && !production.simulatesWakes() {
			mean.Value = g.free[o]
			if watts, err := out.Factor(); err == nil {
				r.GrossEnergy = g.freeProduction[o] / g.plan.availability * watts / 1e6 * hoursPerYear
			}
		}
		r.Means = append(r.Means, mean)
	}
}

func suitability(b *basis, sensors []SensorResult) *Suitability {
	if len(sensors) == 0 {
		return nil
	}
	s := &Suitability{DesignClass: b.class, DesignYears: b.years, Life: MaxLife}
	for i, sensor := range sensors {
		if i == 0 || sensor.LoadIndex > s.LoadIndex {
			s.Governing, s.LoadIndex = sensor.Name, sensor.LoadIndex
		}
		s.Life = min(s.Life, sensor.Life)
	}
	s.Suitable = !exceeds(s.LoadIndex)
	return s
}
