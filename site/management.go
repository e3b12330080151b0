package site

import (
	"context"

	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/stops"
	"github.com/load-response/lrm/site/plant"
)

// A SectorRule stops turbines, or runs them in another mode, in a range of directions and speeds.
// Where rules overlap, a stop overrules a mode, and a later mode an earlier one.
type SectorRule struct {
	// Turbines holds their names. If it is empty, the rule applies to all.
	Turbines []string `json:"turbines"`
	// Directions run clockwise from the first to the second, in degrees. Two zeros mean all.
	Directions [2]float64 `json:"directions"`
	// Speeds run from the first up to the second, in m/s. A second of zero means no limit.
	Speeds [2]float64 `json:"speeds"`

	// Model, Conditions, CT and Power describe the mode: its own load model, the inputs that differ,
	// its thrust coefficient and its power curve. If none of them is given, the rule is a stop.
	Model      Source                 `json:"-"`
	Conditions map[string]plant.Field `json:"-"`
	CT         plant.Field            `json:"-"`
	Power      plant.PowerCurve       `json:"-"`
}

func (r SectorRule) spec() farm.SectorRule {
	return farm.SectorRule{
		Turbines:   r.Turbines,
		Directions: r.Directions,
		Speeds:     r.Speeds,
		Model:      inputs.Source(r.Model),
		Conditions: r.Conditions,
		CT:         r.CT,
		Power:      r.Power,
	}
}

func ruleFromSpec(r farm.SectorRule) SectorRule {
	return SectorRule{
		Turbines:   r.Turbines,
		Directions: r.Directions,
		Speeds:     r.Speeds,
		Model:      Source(r.Model),
		Conditions: r.Conditions,
		CT:         r.CT,
		Power:      r.Power,
	}
}

// A Proposal is sector management that brings a farm's load indices down to 1.
type Proposal struct {
	// Stops are to be added to the site's SectorManagement.
	Stops []SectorRule `json:"stops"`
	// EnergyLoss is the gross energy that they cost, in MWh a year. It is zero where the model has no power output.
	// EnergyShare is its share of the farm's, and then assumes a generic power curve.
	EnergyLoss  float64 `json:"energy_loss_mwh,omitempty"`
	EnergyShare float64 `json:"energy_loss_share"`
	// Verdict is that of the site with the stops. It is not suitable if no stops that help enough were found.
	Verdict *Verdict `json:"verdict"`
}

// ProposeStops searches for the stops that bring every load index down to 1, at the least loss of energy. The search
// is greedy, so cheaper stops may exist. It returns nil if no index is above 1, and does not change the site.
// progress may be nil.
func ProposeStops(ctx context.Context, s *Site, progress func(done, total int)) (*Proposal, error) {
	s = s.Clone()
	s.SkipRecords = true
	f, err := s.prepare()
	if err != nil {
		return nil, err
	}
	found, err := stops.Propose(ctx, f, progress)
	if found == nil {
		return nil, err
	}
	p := &Proposal{Stops: []SectorRule{}, EnergyLoss: found.EnergyLoss, EnergyShare: found.EnergyShare}
	p.Stops = append(p.Stops, convertItems(found.Rules, ruleFromSpec)...)
	s.SectorManagement = append(s.SectorManagement, p.Stops...)
	after, err := Assess(ctx, s, Options{SkipIntervals: true})
	if err != nil {
		return nil, err
	}
	p.Verdict = after.Verdict
	return p, p.priceStops(f, after)
}
