package farm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Flow is the wind at each turbine, from a flow model. Its fields are those of site.Flow.
type Flow struct {
	Name                 string
	Turbines             []string
	XY                   []float64
	Directions, Speeds   []float64
	Speed, TI, AmbientTI [][][]float64
	P90                  bool
}

// addFlow gives each turbine its wind from the site's flow, or from the energy's wakes if the site asks for that.
func (f *Farm) addFlow() error {
	given, waked := f.Spec.Flow, f.Spec.Energy.WakedLoads
	if given != nil && (f.Spec.energyOnly || f.Spec.Energy.Asked()) {
		f.Log.Warn("the flow model serves only the loads: the net energy comes from lrm's own wake model")
	}
	switch {
	case f.Spec.energyOnly || given == nil && !waked:
		return nil
	case given != nil && waked:
		return errors.New("both flow and energy: {waked_loads: true} give the speed in the wakes: keep one")
	case waked:
		err := f.checkTakesFlow()
		if err == nil {
			err = f.addWakedSpeeds()
		}
		if err != nil {
			return fmt.Errorf("energy: waked_loads: %w", err)
		}
		return nil
	}
	if err := f.takeFlow(given); err != nil {
		return fmt.Errorf("%s: %w", given.name(), err)
	}
	return nil
}

// hasFlow reports whether the loads are summed in a flow.
func (f *Farm) hasFlow() bool { return f.Spec.Flow != nil || f.Spec.Energy.WakedLoads }

// FlowAddsTurbulence reports whether a flow model's turbulence takes the place of that of lrm's wakes.
func (f *Farm) FlowAddsTurbulence() bool { return f.Spec.Flow != nil && f.Spec.Flow.TI != nil }

func (w *Flow) name() string { return cmp.Or(w.Name, "the flow") }

func (f *Farm) checkTakesFlow() error {
	if f.Options.Wakes != lifetime.ByDirection {
		return fmt.Errorf("its wakes are summed by direction: remove wakes: %s", f.Options.Wakes)
	}
	for _, g := range f.Groups {
		if m := g.Machine.Production; !m.AddsWakes() {
			return fmt.Errorf("it needs a model that takes turbulence and was not trained on wakes, unlike %s", m.Label)
		}
	}
	return nil
}

// takeFlow checks a flow, and gives each turbine its part.
func (f *Farm) takeFlow(w *Flow) error {
	if err := cmp.Or(f.checkTakesFlow(), w.check()); err != nil {
		return err
	}
	rows, err := f.matchRows(w)
	if err != nil {
		return err
	}
	if err := cmp.Or(f.checkPositions(w, rows), f.checkDirections(w), f.checkSpeeds(w)); err != nil {
		return err
	}
	order := numeric.Order(w.Speeds)
	speeds := inOrder(w.Speeds, order)
	least := w.leastTI()
	ambient := new(ambientTally)
	for t, row := range rows {
		flow := &wake.Flow{HasTurbulence: w.TI != nil}
		var sectors []wake.FlowSector
		for d := range w.Directions {
			s := wake.FlowSector{Speeds: speeds, Ratio: slices.Repeat([]float64{1}, len(speeds))}
			for i, k := range order {
				if w.Speed != nil && speeds[i] > calm {
					s.Ratio[i] = w.Speed[row][d][k] / speeds[i]
				}
			}
			if w.TI != nil {
				s.Added = inOrder(w.added(row, d, least[d], f.Turbines[t].Group, ambient), order)
			}
			sectors = append(sectors, s)
		}
		flow.Sectors = spread(w.Directions, sectors)
		f.Layout.Flows = append(f.Layout.Flows, flow)
	}
	f.noteFlow(w)
	ambient.note(w, &f.Log)
	f.doubtMissingWakes(w)
	return nil
}

// calm is the free speed, in m/s, up to which a ratio to it says nothing.
const calm = 0.5

// leastTI returns the lowest intensity of any turbine, by direction and speed. That turbine stands in front.
func (w *Flow) leastTI() (least [][]float64) {
	for d := 0; w.TI != nil && d < len(w.Directions); d++ {
		row := slices.Clone(w.TI[0][d])
		for _, turbine := range w.TI {
			for s, ti := range turbine[d] {
				row[s] = min(row[s], ti)
			}
		}
		least = append(least, row)
	}
	return least
}

// added returns what wakes add to a row's intensity in a direction, by speed: √(TI² - ambient²).
func (w *Flow) added(row, d int, least []float64, g *Group, tally *ambientTally) []float64 {
	const rounding = 1 + 1e-6 // of an intensity in single precision
	turbulence, direction := g.Site.Production.Turbulence, w.Directions[d]
	added := make([]float64, len(w.Speeds))
	for s, speed := range w.Speeds {
		site := turbulence.Mean(direction, speed) / turbulence.Correction
		if w.P90 {
			site = turbulence.Sigma(direction, speed)
		}
		site = numeric.Ratio(site, speed)
		own, ambient := least[s], min(least[s], site)
		if w.AmbientTI != nil {
			own, ambient = w.AmbientTI[row][d][s], w.AmbientTI[row][d][s]
		}
		if ti := w.TI[row][d][s]; ti > ambient*rounding && speed > calm {
			added[s] = math.Sqrt(ti*ti - ambient*ambient)
		}
		if speed >= g.Machine.CutIn && speed <= g.Machine.CutOut {
			tally.add(own, site)
		}
	}
	return added
}

// spread gives each sector the range up to halfway to the next direction on either side, and sorts them.
func spread(directions []float64, sectors []wake.FlowSector) (all []wake.FlowSector) {
	compass := make([]float64, len(directions))
	for d, direction := range directions {
		compass[d] = climate.Compass(direction)
	}
	order, midways := numeric.Order(compass), climate.Midways(compass)
	for i, d := range order {
		from := midways[(i+len(order)-1)%len(order)]
		all = appendRange(all, sectors[d], from, cmp.Or(climate.Compass(midways[i]-from), 360))
	}
	return sortedSectors(all)
}

// appendRange appends a sector for a range of directions, or two if that crosses north.
func appendRange(all []wake.FlowSector, s wake.FlowSector, from, width float64) []wake.FlowSector {
	s.From = climate.Compass(from)
	end := s.From + width
	s.To = min(end, 360)
	all = append(all, s)
	if end > 360 {
		s.From, s.To = 0, end-360
		all = append(all, s)
	}
	return all
}

func sortedSectors(all []wake.FlowSector) []wake.FlowSector {
	slices.SortFunc(all, func(a, b wake.FlowSector) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	})
	return all
}

func inOrder(values []float64, order []int) []float64 {
	sorted := make([]float64, len(order))
	for i, k := range order {
		sorted[i] = values[k]
	}
	return sorted
}
