package lifetime

import (
	"slices"
	"sort"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// A Sum adds up the damage of one case. It remembers the model's results, so
// the turbines that share a Sum cost little more than one. It is safe for concurrent use.
type Sum struct {
	*Case
	// bands cover the speeds from cut-in to cut-out. Without sector management there is one.
	bands []band
	// idling covers the other speeds, and downtime. It is nil without an idling model or such time.
	idling      *regime
	flowRegimes func() flowRegimes
}

// A band is a range of speeds in which no turbine changes its mode.
type band struct {
	to   float64
	rule wake.Rule
	// regimes holds normal production, then the other modes, then a stop if there is an idling model.
	regimes []*regime
}

// NewSum prepares the sum of a case.
func NewSum(c *Case) *Sum {
	s := &Sum{Case: c}
	s.flowRegimes = s.newFlowRegimes()
	from := c.CutIn
	for _, to := range append(slices.Clone(c.SpeedCuts), c.CutOut) {
		if to > from && to <= c.CutOut {
			s.bands = append(s.bands, c.newBand(from, to))
			from = to
		}
	}
	if c.Idling == nil {
		return s
	}

	var downtime []climate.Bin
	if c.Availability < 1 {
		downtime = c.bins(c.CutIn, c.CutOut)
	}
	idle := slices.Concat(c.bins(0, c.CutIn), downtime, c.bins(c.CutOut, c.Rose.TopSpeed()))
	standstill := func(speed float64) float64 {
		if c.operates(speed) {
			return 1 - c.Availability
		}
		return 1
	}
	if len(idle) > 0 {
		s.idling = c.idlingRegime(wake.Normal, c.grid(c.Idling, idle, c.Idling.Directional(), standstill))
	}
	return s
}

func (c *Case) newBand(from, to float64) band {
	bins := c.bins(from, to)
	if c.BinWidth > 0 {
		// The bins start at cut-in, as the design's do. One that a band divides keeps its centre.
		bins = nil
		for _, bin := range c.bins(c.CutIn, c.CutOut) {
			if bin.To > from && bin.From < to {
				bins = append(bins, climate.Bin{From: max(bin.From, from), To: min(bin.To, to), Speeds: bin.Speeds})
			}
		}
	}
	// All regimes of a band have the same cells, so that one view serves them all.
	grid := func(b *inputs.Binding) *climate.Grid {
		return c.grid(b, bins, c.directional(), func(float64) float64 { return c.Availability })
	}
	production := c.productionRegime(grid(c.Production))
	b := band{to: to, rule: c.Production.WakeRule(c.Thrust != nil, production.Cells), regimes: []*regime{production}}
	b.rule.Speed = (from + to) / 2
	for _, mode := range c.Modes {
		b.regimes = append(b.regimes, c.modeRegime(mode, grid(mode.Binding)))
	}
	if c.SpeedCuts != nil && c.Idling != nil {
		b.regimes = append(b.regimes, c.idlingRegime(wake.Stopped, grid(c.Idling)))
	}
	return b
}

func (c *Case) grid(
	b *inputs.Binding, bins []climate.Bin, directional []plant.Field, counted func(speed float64) float64,
) *climate.Grid {
	return climate.NewGrid(c.Rose, bins, climate.GridOptions{
		Directional:  directional,
		Counted:      counted,
		Distribution: c.Distribution && b.HasTurbulence(),
	})
}

// bandOf returns the index of the band that holds a speed, or of the nearest.
func (s *Sum) bandOf(speed float64) int {
	return sort.Search(len(s.bands)-1, func(b int) bool { return speed < s.bands[b].to })
}

// Views hold the wakes and modes of one turbine, with a view for each band of speeds.
type Views []*wake.View

// Views returns those of turbine t of a layout.
func (s *Sum) Views(layout wake.Layout, t int) Views {
	views := make(Views, len(s.bands))
	for b := range views {
		views[b] = new(wake.View)
		views[b].Update(&s.bands[b].rule, layout, t)
	}
	return views
}

// AloneViews returns those of a turbine that has restrictions, but no neighbours.
func (s *Sum) AloneViews(restrictions []wake.Restriction) Views {
	layout := wake.Layout{Restrictions: [][]wake.Restriction{restrictions}}
	views := make(Views, len(s.bands))
	for b := range views {
		views[b] = new(wake.View)
		views[b].Update(&wake.Rule{Cells: s.bands[b].rule.Cells, Speed: s.bands[b].rule.Speed}, layout, 0)
	}
	return views
}

// Loads are one turbine's lifetime loads.
type Loads struct {
	// Rates and DELs hold a number for each output of the production model. The DEL of a mean is zero.
	Rates, DELs []float64
	// Running is the part of Rates from the time in which the turbine runs.
	Running []float64

	sum *Sum
	// exposures holds one for each of the sum's regimes.
	exposures []*exposure
}

// Loads returns the loads of a turbine. Wakes count only while it runs. If other
// turbines use the same Sum, pass shared as true: a turbine with many neighbours
// then interpolates over spacing, between results that they all reuse.
func (s *Sum) Loads(views Views, shared bool) (*Loads, error) {
	return s.loads(views, shared, s.isEffective())
}

func (c *Case) isEffective() bool { return c.Wakes == Effective && !c.Production.SimulatesWakes() }

// LoadsByDirection is [Sum.Loads] with the damage summed direction by direction, whatever the wake method.
func (s *Sum) LoadsByDirection(views Views, shared bool) (*Loads, error) {
	return s.loads(views, shared, false)
}

func (s *Sum) loads(views Views, shared, effective bool) (l *Loads, err error) {
	outputs := len(s.Production.Outputs)
	l = &Loads{Rates: make([]float64, outputs), Running: make([]float64, outputs), sum: s}
	for b, v := range views {
		for _, g := range s.bands[b].regimes {
			var e *exposure
			if effective && g.mode != wake.Stopped {
				e, err = g.sumEffective(v)
			} else {
				e, err = g.sumByDirection(v, shared)
			}
			if err != nil {
				return nil, err
			}
			l.add(e, g.mode != wake.Stopped)
		}
	}
	if views[0].Flow() != nil {
		if err := s.addFlowOperation(l, views); err != nil {
			return nil, err
		}
	}
	if s.idling != nil {
		e, err := s.idling.sumByDirection(s.idling.freeView(), false)
		if err != nil {
			return nil, err
		}
		l.add(e, false)
	}
	l.DELs, err = s.dels(l.Rates)
	return l, err
}

func (l *Loads) add(e *exposure, running bool) {
	if len(e.terms) == 0 {
		return
	}
	l.exposures = append(l.exposures, e)
	rates := e.rates()
	numeric.AddScaled(l.Rates, 1, rates)
	if running {
		numeric.AddScaled(l.Running, 1, rates)
	}
}

// FreeLoads returns the loads of a turbine that stands alone, without restrictions.
func (s *Sum) FreeLoads() (*Loads, error) { return s.Loads(s.AloneViews(nil), false) }

// OperatingPoints returns the model's points in normal production, a row each, and each one's share of all time.
func (s *Sum) OperatingPoints(views Views) (x, probability []float64, err error) {
	for b, v := range views {
		g := s.bands[b].regimes[0]
		e, err := g.sumByDirection(v, false)
		if err != nil {
			return nil, nil, err
		}
		inputs := len(g.Inputs)
		for _, t := range e.terms {
			for i, point := range g.Points {
				p := t.weight[point.Speed] * point.Weight
				if v.Flow() != nil {
					p = t.time[point.Speed] * point.Weight // the weights of its nodes may be negative
				}
				if p <= 0 {
					continue
				}
				// Without a distribution there is one state.
				for _, state := range g.seaStates()[point.Speed].List {
					x = append(x, t.x[i*inputs:][:inputs]...)
					g.Set(x[len(x)-inputs:], state)
					probability = append(probability, p*state.Share)
				}
			}
		}
	}
	return x, probability, nil
}
