package site

import "github.com/load-response/lrm/site/internal/farm"

// A Neighbour is a turbine of another farm. Its position is in the same metres as those of the site's turbines.
type Neighbour struct {
	Name     string  `json:"name"`
	Type     string  `json:"type,omitempty"`
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Diameter float64 `json:"diameter,omitempty"`
}

// Neighbours returns the turbines of other farms, which stay where they are.
func (e *Evaluator) Neighbours() []Neighbour { return neighboursOf(e.farm) }

func neighboursOf(f *farm.Farm) (all []Neighbour) {
	for i, n := range f.Neighbours {
		xy := f.Layout.XY[2*(len(f.Turbines)+i):]
		all = append(all, Neighbour{Name: n.Name, Type: n.Type, X: xy[0], Y: xy[1], Diameter: n.Machine.Diameter})
	}
	return all
}
