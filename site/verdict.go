package site

import (
	"fmt"
	"slices"

	"github.com/load-response/lrm/features"
)

// notableShare is the least share of time or of damage outside the training domain that draws a warning.
const notableShare = 0.001

// conclude adds what can only be said once every turbine is known.
func (p *plan) conclude(result *Result, designOutside [][]Extrapolation) {
	for _, r := range p.responses {
		result.Models = append(result.Models, ModelInfo{r.name, r.Notice})
		if o := r.output(features.Power); o >= 0 {
			if _, err := r.Outputs[o].Factor(); err != nil {
				p.warn("there is no annual energy, since %v", err)
			}
		}
	}
	siteOutside := make([][]Extrapolation, len(result.Turbines))
	for t, turbine := range result.Turbines {
		siteOutside[t] = turbine.Outside
	}
	extrapolated := p.noteExtrapolation("", siteOutside)
	extrapolated = p.noteExtrapolation(" in the design climate", designOutside) || extrapolated
	p.noteRecords(result)
	if result.Verdict = p.verdict(result.Turbines); result.Verdict != nil {
		result.Verdict.Extrapolated, result.Verdict.Caveats = extrapolated, append([]string{}, p.caveats...)
	}
	result.Assumptions, result.Warnings = append([]string{}, p.assumptions...), append([]string{}, p.warnings...)
}

// noteExtrapolation warns once for each input, of the turbine where it matters most.
func (p *plan) noteExtrapolation(where string, byTurbine [][]Extrapolation) (noted bool) {
	type finding struct {
		Extrapolation
		turbine, count int
	}
	var findings []finding
	for t, all := range byTurbine {
		for _, e := range all {
			if e.size() < notableShare {
				continue
			}
			i := slices.IndexFunc(findings, func(f finding) bool { return f.Input == e.Input })
			if i < 0 {
				i, findings = len(findings), append(findings, finding{})
			}
			if findings[i].count++; e.size() > findings[i].size() {
				findings[i].Extrapolation, findings[i].turbine = e, t
			}
		}
	}
	for _, f := range findings {
		text := fmt.Sprintf("extrapolation: %s lies outside the training domain%s for %s of the time", f.Input, where, percent(f.Time))
		if f.Sensor != "" {
			text += fmt.Sprintf(" and up to %s of the damage (%s)", percent(f.Damage), f.Sensor)
		}
		if len(p.turbines) > 1 && where == "" {
			text += fmt.Sprintf(" at %s, the worst of %d affected", p.turbines[f.turbine].Name, f.count)
		}
		p.caveat("%s", text)
	}
	return len(findings) > 0
}

func (p *plan) verdict(turbines []TurbineResult) *Verdict {
	var worst *TurbineResult
	var classes, unjudged, stormy, borderline []string
	v := &Verdict{}
	for i := range turbines {
		t := &turbines[i]
		if t.Suitability == nil {
			unjudged = append(unjudged, t.Name)
			continue
		}
		// Turbines that are alike but for rounding go to the first.
		if worst == nil || t.LoadIndex > worst.LoadIndex*(1+1e-12) {
			worst = t
		}
		if !slices.Contains(classes, t.DesignClass) {
			classes = append(classes, t.DesignClass)
		}
		if !t.Suitable {
			v.Unsuitable++
		} else if slices.ContainsFunc(t.Sensors, func(s SensorResult) bool { return s.IndexInterval != nil && s.IndexInterval.High > 1.0005 }) {
			borderline = append(borderline, t.Name)
		}
		if slices.ContainsFunc(t.Checks, func(c Check) bool { return c.Name == extremeWind && !c.Passed }) {
			stormy = append(stormy, t.Name)
		}
	}
	if worst == nil {
		return nil
	}
	if len(unjudged) > 0 {
		p.caveat("the verdict leaves out %s, for want of a design class", some(unjudged))
	}
	if len(stormy) > 0 {
		p.caveat("V50 exceeds the design's V_ref at %s: extreme loads are not assessed here, and need a check of their own", some(stormy))
	}
	if len(borderline) > 0 {
		p.caveat("the 90 %% interval of a load index reaches above 1 at %s, so the margin there is within the model's own error", some(borderline))
	}
	v.Suitable, v.Turbine, v.Sensor, v.LoadIndex = v.Unsuitable == 0, worst.Name, worst.Governing, worst.LoadIndex

	word, count, place := "Suitable", "", worst.Governing
	if !v.Suitable {
		word = "Not suitable"
	}
	if judged := len(turbines) - len(unjudged); len(turbines) > 1 {
		count, place = fmt.Sprintf("all %d turbines are within their design loads; ", judged), place+" of "+worst.Name
		if !v.Suitable {
			count = fmt.Sprintf("design loads are exceeded at %d of %d turbines; ", v.Unsuitable, judged)
		}
	}
	v.Summary = fmt.Sprintf("%s for class %s over %g years: %sthe highest load index is %s, at %s.",
		word, some(classes), p.lifetime.Years, count, FormatIndex(v.LoadIndex), place)
	return v
}
