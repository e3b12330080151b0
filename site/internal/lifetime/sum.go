package lifetime

import (
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Sum adds up the damage of one case. It remembers the model's results, so
// the turbines that share a Sum cost little more than one. It is safe for concurrent use.
type Sum struct {
	*Case
	// regimes holds production, and then idling if the turbine ever idles.
	regimes []*regime
	rule    wake.Rule
}

// NewSum prepares the sum of a case.
func NewSum(c *Case) *Sum {
	operating := c.bins(c.CutIn, c.CutOut)
	available := func(float64) float64 { return c.Availability }
	production := c.productionRegime(c.grid(c.Production, operating, available))
	s := &Sum{Case: c, regimes: []*regime{production}, rule: c.Production.WakeRule(c.Thrust != nil, production.Cells)}
	if c.Idling == nil {
		return s
	}

	if c.Availability == 1 {
		operating = nil
	}
	idle := slices.Concat(c.bins(0, c.CutIn), operating, c.bins(c.CutOut, c.Rose.TopSpeed()))
	standstill := func(speed float64) float64 {
		if c.operates(speed) {
			return 1 - c.Availability
		}
		return 1
	}
	if len(idle) > 0 {
		s.regimes = append(s.regimes, c.idlingRegime(c.grid(c.Idling, idle, standstill)))
	}
	return s
}

func (c *Case) grid(b *inputs.Binding, bins []climate.Bin, counted func(speed float64) float64) *climate.Grid {
	return climate.NewGrid(c.Rose, bins, climate.GridOptions{
		Directional:  b.Directional(),
		Counted:      counted,
		Distribution: c.Distribution && b.HasTurbulence(),
	})
}

func (s *Sum) production() *regime { return s.regimes[0] }

// View returns the wakes that turbine t of a layout meets.
func (s *Sum) View(layout wake.Layout, t int) *wake.View {
	v := new(wake.View)
	v.Update(&s.rule, layout, t)
	return v
}

// Loads are one turbine's lifetime loads.
type Loads struct {
	// Rates and DELs hold a number for each output of the production model. The DEL of a mean is zero.
	Rates, DELs []float64

	sum *Sum
	// exposures holds one for each of the sum's regimes.
	exposures []*exposure
}

// Loads returns the loads of a turbine with a view. Wakes count in production
// only. If other turbines use the same Sum, pass shared as true: a turbine with
// many neighbours then interpolates over spacing, between results that they all reuse.
func (s *Sum) Loads(v *wake.View, shared bool) (*Loads, error) {
	var production *exposure
	var err error
	if s.Wakes == Effective && !s.Production.SimulatesWakes() {
		production, err = s.production().sumEffective(v)
	} else {
		production, err = s.production().sumByDirection(v, shared)
	}
	if err != nil {
		return nil, err
	}
	l := &Loads{Rates: production.rates(), sum: s, exposures: []*exposure{production}}
	for _, idling := range s.regimes[1:] {
		e, err := idling.sumByDirection(idling.freeView(), false)
		if err != nil {
			return nil, err
		}
		l.exposures = append(l.exposures, e)
		numeric.AddScaled(l.Rates, 1, e.rates())
	}
	l.DELs, err = s.dels(l.Rates)
	return l, err
}

// FreeLoads returns the loads of a turbine that stands alone.
func (s *Sum) FreeLoads() (*Loads, error) { return s.Loads(s.production().freeView(), false) }

// FreeProductionRates returns the rates of a turbine that stands alone, without those of idling.
func (s *Sum) FreeProductionRates() ([]float64, error) {
	e, err := s.production().sumByDirection(s.production().freeView(), false)
	if err != nil {
		return nil, err
	}
	return e.rates(), nil
}

// OperatingPoints returns the model's points in production, a row each, and each one's share of all time.
func (s *Sum) OperatingPoints(v *wake.View) (x, probability []float64, err error) {
	g := s.production()
	e, err := g.sumByDirection(v, false)
	if err != nil {
		return nil, nil, err
	}
	inputs := len(g.Inputs)
	for _, t := range e.terms {
		for i, point := range g.Points {
			if p := t.weight[point.Speed] * point.Weight; p > 0 {
				x = append(x, t.x[i*inputs:][:inputs]...)
				probability = append(probability, p)
			}
		}
	}
	return x, probability, nil
}
