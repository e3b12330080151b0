package site

import (
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/sitefile"
	"github.com/load-response/lrm/site/plant"
)

// FarmEnergy is the annual energy of all the site's turbines, in MWh.
type FarmEnergy struct {
	WakeModel string  `json:"wake_model"`
	Expansion float64 `json:"expansion"`
	// Gross is free of wake losses and at full availability, after sector management.
	// Net = Gross (1 - WakeLoss) Availability.
	Gross        float64 `json:"gross_mwh"`
	WakeLoss     float64 `json:"wake_loss_share"`
	Availability float64 `json:"availability"`
	Net          float64 `json:"net_mwh"`
}

// EnergyOnly reports whether the site has no load model, so that the result holds its energy and no loads.
func (r *Result) EnergyOnly() bool { return r.Energy != nil && len(r.Models) == 0 }

// addEnergy gives the turbines the gross energy of their stated power curves, and the net energy if that is asked for.
func addEnergy(f *farm.Farm, turbines []TurbineResult, asked bool) (*FarmEnergy, error) {
	gross, err := f.StatedGross(asked)
	if err != nil {
		return nil, err
	}
	for t, g := range gross {
		turbines[t].GrossEnergy = g.Managed
		if m := turbines[t].Management; m != nil {
			m.EnergyLoss = g.Unmanaged - g.Managed
		}
	}
	if !asked {
		return nil, nil
	}
	energy, err := f.Energy()
	if err != nil {
		return nil, err
	}
	f.NoteEnergy(energy)
	total := &FarmEnergy{
		WakeModel:    energy.Options.WakeModel,
		Expansion:    energy.Options.Expansion,
		Availability: f.Options.Availability,
	}
	net := make([]float64, len(turbines))
	total.Net = energy.Solver.Energy(net, nil, f.Layout.XY, nil)
	for t := range turbines {
		r := &turbines[t]
		r.NetEnergy, r.WakeLoss = &net[t], new(wakeLoss(net[t], r.GrossEnergy*total.Availability))
		total.Gross += r.GrossEnergy
	}
	total.WakeLoss = wakeLoss(total.Net, total.Gross*total.Availability)
	return total, nil
}

// wakeLoss is exactly zero where the two energies differ only by rounding.
func wakeLoss(net, unwaked float64) float64 {
	const rounding = 1e-12
	if loss := numeric.Ratio(unwaked-net, unwaked); loss > rounding || loss < -rounding {
		return loss
	}
	return 0
}

// assessEnergy returns the result of a site that has no load model.
func assessEnergy(s *Site) (*Result, error) {
	f, err := farm.NewForEnergy(s.spec(), sitefile.SettingKeys())
	if err != nil {
		return nil, err
	}
	f.Log.Warn("the site names no load model, so there is only its energy: no loads, and no verdict")
	life := f.Options.Lifetime
	r := &Result{Name: s.Name, Years: life.Years, NEq: life.Cycles, Neighbours: neighboursOf(f)}
	for t, turbine := range f.Turbines {
		r.Turbines = append(r.Turbines, describeWithoutLoads(f, t, turbine))
	}
	if r.Energy, err = addEnergy(f, r.Turbines, true); err != nil {
		return nil, err
	}
	// The lists are never nil, so that JSON has [] and not null.
	r.Models = []ModelInfo{}
	r.Unused = append([]Unused{}, convertItems(f.Unused, func(u plant.Unused) Unused { return Unused(u) })...)
	r.Assumptions, r.Warnings = f.Log.Assumptions, f.Log.Warnings
	return r, nil
}

func describeWithoutLoads(f *farm.Farm, t int, turbine farm.Turbine) TurbineResult {
	rose := turbine.Group.Site.Rose
	r := TurbineResult{
		Name:        turbine.Name,
		Type:        turbine.Type,
		X:           f.Layout.XY[2*t],
		Y:           f.Layout.XY[2*t+1],
		Diameter:    turbine.Machine.Diameter,
		MeanSpeed:   rose.MeanSpeed(),
		Operating:   rose.Between(turbine.Machine.CutIn, turbine.Machine.CutOut),
		Coverage:    turbine.Group.Climate.Coverage,
		Origins:     []Origin{},
		Sensors:     []SensorResult{},
		Means:       []MeanResult{},
		Speeds:      []SpeedBin{},
		Rose:        []RoseSector{},
		Outside:     []Extrapolation{},
		NotAssessed: []string{},
	}
	if other, distance := f.Layout.Nearest(t); other >= 0 {
		r.Nearest, r.Spacing = f.NameAt(other), numeric.Ratio(distance, f.Layout.Diameters[other])
	}
	return r
}

// priceStops replaces the cost of stops, which the search takes from the load model's power, by that on the
// turbines' own power curves. f is the farm without the stops.
func (p *Proposal) priceStops(f *farm.Farm, after *Result) error {
	gross, err := f.StatedGross(f.Spec.Energy.Asked())
	if len(gross) == 0 {
		return err
	}
	var before, loss float64
	for t, turbine := range after.Turbines {
		g, stated := gross[t]
		if !stated {
			return nil
		}
		before += g.Managed
		loss += g.Managed - turbine.GrossEnergy
	}
	p.EnergyLoss, p.EnergyShare = loss, numeric.Ratio(loss, before)
	return nil
}
