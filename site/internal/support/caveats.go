package support

import (
	"fmt"
	"math"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/notes"
)

// A support counts as the one that the model was simulated on within these limits.
const (
	sameFrequency = 0.02 // as a share of the simulated frequency
	sameDepth     = 2    // metres
)

// A turbine is unproven if its frequency lies this share below the simulated one, or its water is this share deeper.
// The waves then load it clearly more than the model shows. Both limits are our own choice.
const softerFrequency, deeperWater = 0.05, 0.25

// A finding collects the turbines that one caveat applies to, and describes the worst of them.
type finding struct {
	turbines   []string
	worst      float64
	at, detail string
}

func (f *finding) add(turbine string, size float64, format string, args ...any) {
	if len(f.turbines) == 0 || size > f.worst {
		f.worst = size
		f.at, f.detail = turbine, fmt.Sprintf(format, args...)
	}
	f.turbines = append(f.turbines, turbine)
}

// report logs the caveat, if any turbine has it. The format takes the turbines' names and the worst one's detail.
func (f *finding) report(log *notes.Log, format string) {
	switch {
	case len(f.turbines) == 1:
		log.Caveat(format, f.at, f.detail)
	case len(f.turbines) > 1:
		log.Caveat(format, notes.JoinNames(f.turbines), "at "+f.at+", "+f.detail)
	}
}

// addUntrained adds a turbine whose frequency the model takes, but was not trained on.
func addUntrained(untrained *finding, p position, r Result) {
	i := p.Model.Input(features.NaturalFrequency)
	if i < 0 {
		return
	}
	frequency := r.Support.Frequency
	if derived, ok := r.Conditions[climate.NaturalFrequency]; ok {
		frequency = derived.Value[0]
	}
	lo, hi := p.Model.InputRange(i)
	if gap := max(lo-frequency, frequency-hi); gap > p.Model.Slack(i) {
		untrained.add(p.Name, gap, "the model is given %.4f Hz, and %s was trained from %.4f to %.4f Hz",
			frequency, p.Model.Label, lo, hi)
	}
}

func takesFrequency(m *inputs.Model) bool { return m.Takes(climate.NaturalFrequency) }

// noteDifferences warns of resonance, and of supports that the load model does not represent.
func noteDifferences(positions []position, results []Result, log *notes.Log) {
	var resonance, frequency, untrained, depth finding
	for t, p := range positions {
		model, simulated := p.Model.Label, p.Model.Turbine
		actual := p.supportCase.depth
		gap := math.Abs(actual - simulated.WaterDepth)
		if actual != 0 && simulated.WaterDepth > 0 && gap > sameDepth && !p.Model.Takes(climate.WaterDepth) {
			depth.add(p.Name, gap, "the water is %.4g m deep, and %s was simulated in %.4g m",
				actual, model, simulated.WaterDepth)
			if actual > (1+deeperWater)*simulated.WaterDepth {
				results[t].Remedies = append(results[t].Remedies, "use a model that covers this water depth")
			}
		}
		s := results[t].Support
		if s == nil {
			continue
		}
		if s.Resonance != nil && !s.Resonance.Passed {
			resonance.add(p.Name, -s.Resonance.Clearance, "%s", s.Resonance.Summary)
			results[t].Remedies = append(results[t].Remedies, "move the natural frequency clear of the rotor's bands")
		}
		switch change := s.Frequency/s.ModelFrequency - 1; {
		case s.InLoads:
			addUntrained(&untrained, p, results[t])
		case s.ModelFrequency == 0:
			log.Caveat("%s has no natural-frequency input and does not state the frequency that it was simulated at, "+
				"so the loads do not reflect the support structure", model)
		case math.Abs(change) > sameFrequency:
			at := fmt.Sprintf("%.3f Hz", s.ModelFrequency)
			if simulated.WaterDepth > 0 {
				at += fmt.Sprintf(" in %.4g m of water", simulated.WaterDepth)
			}
			frequency.add(p.Name, math.Abs(change), "it is %.3f Hz (%+.1f %%), and %s was simulated at %s",
				s.Frequency, 100*change, model, at)
			if change < -softerFrequency {
				results[t].Remedies = append(results[t].Remedies,
					"use a model that covers this natural frequency"+p.Model.SuchAs(takesFrequency))
			}
		}
	}
	resonance.report(log, "risk of resonance with the rotor at %s, which the load indices do not cover: %s")
	frequency.report(log, "the first natural frequency differs from the load model's at %s: %s. "+
		"The model has no natural-frequency input, so its tower and foundation loads may be too low")
	untrained.report(log, "the first natural frequency lies beyond the load model's range at %s: %s. "+
		"Its tower and foundation loads are extrapolated, and may be too low")
	depth.report(log, "the water depth differs from the load model's at %s: %s. "+
		"The model has no water-depth input, so its wave loads do not change with the depth")
}
