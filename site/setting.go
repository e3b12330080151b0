package site

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/site/plant"
)

// A setting is one machine in one climate, and the turbines that stand in it.
type setting struct {
	plan     *plan
	machine  *machine
	climate  *plant.Climate
	turbines []int

	rose rose
	// layers hold the conditions of the climate, then those that overrule them.
	layers []conditions
	bindings
	// design is empty without a design class, and borrowed lists the conditions that it takes from the site.
	design   bindings
	borrowed []string
	// thrust holds the curve of each machine, and is nil where wakes add no turbulence.
	thrust []thrustCurve
}

// bindings hold the production model, and the idling one or nil.
type bindings struct{ production, idling *binding }

func (s *setting) settle(own conditions) (err error) {
	p, m := s.plan, s.machine
	if s.rose, err = newRose(s.sectors(), &p.journal); err != nil {
		return err
	}
	s.layers = []conditions{s.climate.Conditions, p.site.Conditions, own, p.site.Overrides}
	if s.production, s.design.production, err = s.bind(m.production, p.wakes); err != nil {
		return err
	}
	if m.idling != nil {
		if s.idling, s.design.idling, err = s.bind(m.idling, false); err != nil {
			return fmt.Errorf("idling: %w", err)
		}
	}
	if err := s.checkSize(); err != nil {
		return err
	}
	if !p.wakes || m.production.simulatesWakes() || !m.production.hasTurbulence() {
		return nil
	}
	for _, upstream := range p.machines {
		curve, err := upstream.thrustCurve(s.layers, s.rose.prevailing(), &p.journal)
		if err != nil {
			return err
		}
		s.thrust = append(s.thrust, curve)
	}
	return nil
}

// sectors returns those of the climate. A turbine's own wind that has no
// directions takes the site's, since an even rose would thin out its worst wake.
func (s *setting) sectors() []plant.Sector {
	own, general := s.climate.Sectors, s.plan.site.Climate
	if len(own) != 1 || general == nil || len(general.Sectors) < 2 {
		return own
	}
	s.plan.assume("A turbine whose own wind has no sectors takes the frequencies of the site's rose, with its own speeds in every sector.")
	sectors := slices.Repeat(own, len(general.Sectors))
	for i, sector := range general.Sectors {
		sectors[i].Direction, sectors[i].Frequency = sector.Direction, sector.Frequency
	}
	return sectors
}

// Limits on one climate, which keep the memory of its sums near 1 GB at worst.
const (
	maxPoints = 70_000    // speeds × levels of turbulence × sectors with conditions of their own
	maxCells  = 2_000_000 // speeds × sectors
)

func (s *setting) checkSize() error {
	from, to := s.machine.CutIn, s.machine.CutOut
	if s.idling != nil {
		from, to = 0, max(to, s.rose.topSpeed())
	}
	speeds, classes := 0, 1
	for _, p := range s.panels(from, to, s.rose) {
		speeds += len(p.speeds)
	}
	for _, field := range s.production.directional() {
		classes = max(classes, len(field.Direction))
	}
	points := speeds * classes
	if s.plan.site.Distribution {
		points *= quantiles
	}
	if points > maxPoints || speeds*len(s.rose) > maxCells {
		return fmt.Errorf("%d wind speeds in %d sectors are more than one sum can hold: give wind a wider bin_width, such as 1", speeds, max(classes, len(s.rose)))
	}
	return nil
}

func (s *setting) panels(from, to float64, wind rose) []panel {
	if from >= to {
		return nil
	}
	if width := s.plan.site.BinWidth; width > 0 {
		return centredPanels(binEdges(from, to, width))
	}
	return gaussPanels(binEdges(from, to, 0), wind)
}

func (s *setting) bind(r *response, fromLayout bool) (site, design *binding, err error) {
	resolved, err := r.resolve(s.layers...)
	if err != nil {
		return nil, nil, err
	}
	for _, layer := range s.layers {
		r.noteFractions(layer, &s.plan.journal)
	}
	if site, err = bind(r, resolved, fromLayout, &s.plan.journal); err != nil {
		return nil, nil, err
	}
	if s.plan.site.Distribution && site.summed {
		return nil, nil, fmt.Errorf("the rows of %s already contain the distribution of turbulence, and model: weibull would apply it twice: use model: p90", r.name)
	}
	if s.plan.site.Distribution && site.turbulence.key != keyIRef {
		return nil, nil, errors.New("turbulence: the IEC distribution (model: weibull) follows from iref, so give iref in place of ti or sigma")
	}
	if s.machine.basis == nil {
		return site, nil, nil
	}
	design, borrowed, err := s.machine.basis.bind(site, &s.plan.journal)
	s.borrowed = append(s.borrowed, borrowed...)
	return site, design, err
}

// regimes are those of a whole life. idling is nil where there is no such model.
type regimes struct{ production, idling *regime }

func (s *setting) siteRegimes() regimes {
	r := s.regimes(s.bindings, s.rose, s.plan.availability, s.plan.site.Distribution)
	r.production.thrust = s.thrustFields()
	return r
}

func (s *setting) designRegimes() regimes {
	return s.regimes(s.design, s.machine.basis.rose(s.rose), 1, false)
}

func (s *setting) thrustFields() (fields []plant.Field) {
	for _, curve := range s.thrust {
		fields = append(fields, curve.Field)
	}
	return fields
}

func (s *setting) regimes(b bindings, wind rose, availability float64, distribution bool) (r regimes) {
	m := s.machine
	operating := s.panels(m.CutIn, m.CutOut, wind)
	r.production = s.newRegime(b.production, wind).lay(operating, func(float64) float64 { return availability }, distribution && b.production.hasTurbulence())
	if b.idling == nil {
		return r
	}
	if availability == 1 {
		operating = nil
	}
	standstill := func(speed float64) float64 {
		if m.operates(speed) {
			return 1 - availability
		}
		return 1
	}
	if all := slices.Concat(s.panels(0, m.CutIn, wind), operating, s.panels(m.CutOut, wind.topSpeed(), wind)); len(all) > 0 {
		r.idling = s.newRegime(b.idling, wind).lay(all, standstill, distribution && b.idling.hasTurbulence())
		r.idling.columns = m.idlingColumns
	}
	return r
}

func (m *machine) operates(speed float64) bool { return speed >= m.CutIn && speed <= m.CutOut }

func (s *setting) newRegime(b *binding, wind rose) *regime {
	g := &regime{binding: b, rose: wind, outputs: s.machine.production.Outputs}
	for o := range g.outputs {
		g.columns = append(g.columns, column{o, 1})
	}
	return g
}

// A life is a turbine's exposure in each regime, production first.
type life []*exposure

// live exposes a turbine with a view to the regimes. Wakes count in production only.
func (r regimes) live(v *view, method WakeMethod, shared bool) (life, error) {
	var production *exposure
	var err error
	if method == Effective && !r.production.simulatesWakes() {
		production, err = r.production.exposeEffective(v)
	} else {
		production, err = r.production.expose(v, shared)
	}
	if err != nil || r.idling == nil {
		return life{production}, err
	}
	idling, err := r.idling.expose(alone(), false)
	return life{production, idling}, err
}

// rates returns, for each output, frequency·DEL^m or the output itself, averaged over all time.
func (l life) rates() []float64 {
	total := l[0].rates()
	for _, e := range l[1:] {
		addScaled(total, 1, e.rates())
	}
	return total
}

// height returns the height at which the climate holds, or 0 if unknown.
func (s *setting) height() float64 { return cmp.Or(s.climate.Height, s.machine.HubHeight) }
