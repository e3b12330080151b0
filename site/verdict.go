package site

import (
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/stress"
	"github.com/load-response/lrm/site/internal/verdict"
)

// evidence is what the verdict on one turbine needs, besides its result.
type evidence struct {
	outside         verdict.Outside
	outcomes        []iec.Outcome
	doubts, remarks []verdict.Doubt
	rises           []stress.Rise
	uncertainty     lifetime.LogStdDev
}

// findDoubts lists what leaves turbine t unproven whatever its load indices.
func (s *sharedLoads) findDoubts(e *evidence, t int, r *TurbineResult, outside lifetime.Outside) {
	model := s.group.Machine.Production
	e.doubts, e.remarks = verdict.CheckDoubts(e.outcomes, model)
	e.doubts = slices.Concat(s.doubts, e.doubts,
		verdict.WakeDoubts(s.farm, s.group, r.Spacing),
		verdict.OutsideDoubts(model.Outputs, outside, ""))
	if r.Management != nil {
		e.doubts = append(e.doubts, verdict.StopDoubts(s.group, r.Management.Stopped)...)
	}
	if remedies := s.farm.Turbines[t].SupportRemedies; remedies != nil {
		e.doubts = append(e.doubts, verdict.Doubt{Kind: "support", Remedies: remedies})
	}
}

// judgeIndices finds the load indices that matter among those of the turbine's sensors.
func (r *TurbineResult) judgeIndices(basis *iec.Basis) {
	s := &Suitability{DesignClass: basis.Class, DesignYears: basis.Years, Life: MaxLife}
	var counted, others []ComponentIndex
	for i, sensor := range r.Sensors {
		if i == 0 || sensor.LoadIndex > s.LoadIndex {
			s.Governing, s.LoadIndex = sensor.Name, sensor.LoadIndex
		}
		s.Life = min(s.Life, sensor.Life)
		index := ComponentIndex{sensor.Component, r.Name, sensor.Name, sensor.LoadIndex}
		if !sensor.GravityDriven {
			s.SiteDriven = higher(s.SiteDriven, &index)
		}
		if !sensor.GravityDriven || sensor.Exceeded() {
			counted = append(counted, index)
		} else {
			others = append(others, index)
		}
	}
	s.Suitable = !iec.Exceeds(s.LoadIndex)
	r.Suitability, r.Components = s, highestByComponent(counted, others)
}

func higher(first, second *ComponentIndex) *ComponentIndex {
	if first == nil || second != nil && verdict.IsAbove(second.LoadIndex, first.LoadIndex) {
		return second
	}
	return first
}

// highestByComponent returns each component's highest index in the first of the lists that has any.
func highestByComponent(lists ...[]ComponentIndex) []ComponentIndex {
	all := []ComponentIndex{}
	for _, component := range features.Components() {
		var highest *ComponentIndex
		for _, list := range lists {
			for i := range list {
				if list[i].Component == component {
					highest = higher(highest, &list[i])
				}
			}
			if highest != nil {
				all = append(all, *highest)
				break
			}
		}
	}
	return all
}

// judge adds the stress tests and the status to a turbine's result, and returns it as the site's verdict needs it.
func (r *TurbineResult) judge(e evidence) verdict.Turbine {
	t := verdict.Turbine{Name: r.Name, Doubts: e.doubts, Remarks: e.remarks}
	if r.Suitability == nil {
		return t
	}
	t.DesignClass = r.DesignClass
	t.Governing = verdict.Index{Turbine: r.Name, Sensor: r.Governing, Value: r.LoadIndex}
	if r.SiteDriven != nil {
		t.SiteDriven = verdict.Index{Turbine: r.Name, Sensor: r.SiteDriven.Sensor, Value: r.SiteDriven.LoadIndex}
	}
	if r.Suitable && e.uncertainty.Index != nil {
		rises := append(e.rises, verdict.IntervalRise(e.uncertainty.Index))
		var indices []verdict.Index
		for i, sensor := range r.Sensors {
			sensor.Stressed = verdict.Stressed(sensor.LoadIndex, i, rises)
			indices = append(indices, verdict.Index{Sensor: sensor.Name, Value: sensor.LoadIndex})
		}
		t.Doubts = slices.Concat(t.Doubts, verdict.StressDoubts(indices, rises))
		r.StressTests = convertItems(rises, r.stressTest)
	}
	r.Status, r.ToSettle = Status(t.Status()), t.Remedies()
	return t
}

func (r *TurbineResult) stressTest(rise stress.Rise) StressTest {
	i := slices.Index(rise.BySensor, slices.Max(rise.BySensor))
	return StressTest{
		Name:      rise.Name,
		Remedy:    rise.Remedy,
		Sensor:    r.Sensors[i].Name,
		Rise:      math.Expm1(rise.BySensor[i]),
		LoadIndex: r.Sensors[i].LoadIndex * math.Exp(rise.BySensor[i]),
	}
}

// newVerdict judges the turbines and the site. It returns nil if no turbine has a design class.
func newVerdict(f *farm.Farm, turbines []TurbineResult, all []evidence) *Verdict {
	judged := make([]verdict.Turbine, len(turbines))
	outside := make([]verdict.Outside, len(turbines))
	var components []ComponentIndex
	var siteDriven *ComponentIndex
	for t := range turbines {
		r := &turbines[t]
		judged[t], outside[t] = r.judge(all[t]), all[t].outside
		components = append(components, r.Components...)
		if r.Suitability != nil {
			siteDriven = higher(siteDriven, r.SiteDriven)
		}
		verdict.NoteNotAssessed(all[t].outcomes, &f.Log)
	}
	extrapolated := verdict.NoteExtrapolation(outside, &f.Log)
	v := verdict.Decide(judged, f.Options.Lifetime.Years, &f.Log)
	if v == nil {
		return nil
	}
	// The lists are never nil, so that JSON has [] and not null.
	return &Verdict{
		Status:       Status(v.Status),
		Suitable:     v.Unsuitable == 0,
		Unsuitable:   v.Unsuitable,
		Unproven:     v.Unproven,
		Turbine:      v.Governing.Turbine,
		Sensor:       v.Governing.Sensor,
		LoadIndex:    v.Governing.Value,
		SiteDriven:   siteDriven,
		Components:   highestByComponent(components),
		Summary:      v.Summary,
		ToSettle:     append([]string{}, v.Remedies...),
		Extrapolated: extrapolated,
		Caveats:      append([]string{}, f.Log.Caveats...),
	}
}

// FormatIndex prints a load index to three decimals, or to as many more as it
// takes to show that it is above 1.
func FormatIndex(index float64) string { return verdict.FormatIndex(index) }
