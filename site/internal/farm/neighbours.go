package farm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// A Neighbour is a turbine of another farm. It casts a wake, and is not assessed.
// In the farm's layout the neighbours follow its own turbines.
type Neighbour struct {
	plant.Turbine
	// Machine has the load model of the site's first turbine, unless the type has its own. That gives only the thrust.
	Machine *Machine
}

// Positions returns the number of turbines in the layout: the farm's own and the neighbours.
func (f *Farm) Positions() int { return len(f.Turbines) + len(f.Neighbours) }

// NameAt returns the name of the turbine or the neighbour at an index of the layout.
func (f *Farm) NameAt(i int) string {
	if i < len(f.Turbines) {
		return f.Turbines[i].Name
	}
	return f.Neighbours[i-len(f.Turbines)].Name
}

// addNeighbours gives each neighbour its name and its machine.
func (f *Farm) addNeighbours() error {
	given := f.Spec.Neighbours
	switch {
	case len(given) == 0:
		return nil
	case len(f.Spec.Turbines) == 0:
		return errors.New("there are neighbours, and the site has no turbines of its own: give it a layout")
	case len(given)+len(f.Turbines) > windstat.MaxTurbines:
		return fmt.Errorf("%d turbines and %d neighbours are more than the limit of %d",
			len(f.Turbines), len(given), windstat.MaxTurbines)
	}
	byType, isOwn := map[string]*Machine{}, map[string]bool{}
	for _, t := range f.Turbines {
		byType[t.Type], isOwn[t.Name] = t.Machine, true
	}
	for i, t := range given {
		// Each farm may number its turbines from 1.
		if t.Name = cmp.Or(t.Name, fmt.Sprintf("N%d", i+1)); isOwn[t.Name] {
			t.Name = "neighbour " + t.Name
		}
		if byType[t.Type] == nil {
			m, err := f.newNeighbourMachine(t.Type)
			if err != nil {
				return fmt.Errorf("neighbour %s: %w", t.Name, err)
			}
			byType[t.Type], f.machines = m, append(f.machines, m)
		}
		f.Neighbours = append(f.Neighbours, Neighbour{Turbine: t, Machine: byType[t.Type]})
	}
	f.Log.Assume("The wakes of a neighbouring farm count, from %d more positions. Its turbines always run, "+
		"and are not assessed.", len(given))
	return nil
}

// newNeighbourMachine returns a type that only neighbours have. What the site does not
// state of it comes from the type's own model, or else from the site's first turbine.
func (f *Farm) newNeighbourMachine(typeName string) (*Machine, error) {
	if err := f.checkTypeName(typeName); err != nil {
		return nil, err
	}
	first := f.Turbines[0]
	m := &Machine{Type: f.Spec.Types[typeName], Production: first.Machine.Production}
	if source := f.Spec.Machines[typeName].Model; source.Given() {
		var err error
		if m.Production, err = inputs.Open(source); err != nil {
			return nil, err
		}
		m.completeType(new(notes.Log)) // its warnings are about loads
		return m, checkType(m.Type)
	}
	var lacks []string
	if m.Diameter == 0 {
		lacks = append(lacks, "diameter")
	}
	if m.CT.IsZero() {
		lacks = append(lacks, "ct")
	}
	if lacks != nil {
		f.Log.Caveat("%s has no %s, and takes that of turbine %s; give the neighbours a type under types, "+
			"with turbine: {diameter, ct}", describeNeighbours(typeName), notes.JoinNames(lacks), first.Name)
	}
	m.stated, m.Type = m.Type, OverlayType(m.Type, first.Machine.Type)
	return m, checkType(m.Type)
}

func describeNeighbours(typeName string) string {
	if typeName == "" {
		return "a neighbour without a type"
	}
	return fmt.Sprintf("the neighbours' type %q", typeName)
}

// noteFarNeighbours warns of neighbours that stand so far off that their coordinates must be of another system.
func (f *Farm) noteFarNeighbours() {
	const far = 50e3 // m; no wake reaches so far
	own, least := f.Layout.XY[:2*len(f.Turbines)], math.Inf(1)
	for other := range slices.Chunk(f.Layout.XY[len(own):], 2) {
		for xy := range slices.Chunk(own, 2) {
			least = min(least, math.Hypot(other[0]-xy[0], other[1]-xy[1]))
		}
	}
	if len(f.Neighbours) > 0 && least > far {
		f.Log.Caveat("the nearest turbine of the neighbouring farm stands %.0f km away, so its wakes do not count: "+
			"give the neighbours in the same coordinates as the layout", least/1000)
	}
}
