package farm

import (
	"cmp"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/support"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
)

// A Spec is a site as the user describes it. It holds the same as site.Site,
// which documents each field. The options of one package are declared in that package.
type Spec struct {
	plant.Plant
	Machine          MachineSpec
	Machines         map[string]MachineSpec
	InDiameters      bool
	Sum              lifetime.Options
	Support          support.Options
	Energy           EnergyOptions
	Edition          iec.Edition
	Terrain          iec.Terrain
	SectorManagement []SectorRule
	Optimize         Optimize
	Flow             *Flow

	Conditions, Overrides climate.Conditions
	Details               map[string]Detail
	// Files lists all files that were read.
	Files []string

	// energyOnly is set by [NewForEnergy].
	energyOnly bool
}

// A MachineSpec is a turbine's load models and what it was designed for.
type MachineSpec struct {
	Model, Idling inputs.Source
	Design        iec.Design
	Structure     *structure.Structure
}

// OverlayType fills in what a type of turbine leaves unknown from another.
func OverlayType(t, under plant.Type) plant.Type {
	t.Diameter = cmp.Or(t.Diameter, under.Diameter)
	t.HubHeight = cmp.Or(t.HubHeight, under.HubHeight)
	t.CutIn = cmp.Or(t.CutIn, under.CutIn)
	t.CutOut = cmp.Or(t.CutOut, under.CutOut)
	if t.CT.IsZero() {
		t.CT = under.CT
	}
	if t.Power.IsZero() {
		t.Power = under.Power
	}
	return t
}
