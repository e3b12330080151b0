package verdict

import (
	"fmt"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
)

// notableShare is the least share of time or of damage outside the training domain that gets a warning.
const notableShare = 0.001

// Outside lists the inputs that leave the training domain for one turbine, at its site and in its design climate.
type Outside struct {
	Turbine      string
	Outputs      []features.Output
	Site, Design lifetime.Outside
}

// NoteExtrapolation logs one caveat for each input that leaves the training
// domain, and reports whether there is any. It also logs DELs that are clamped at zero.
func NoteExtrapolation(turbines []Outside, log *notes.Log) bool {
	var site, design findings
	for _, t := range turbines {
		site.add(t.Turbine, t.Site.Inputs)
		design.add(t.Turbine, t.Design.Inputs)
	}
	for _, f := range site {
		text := f.describe("")
		if len(turbines) > 1 {
			text += fmt.Sprintf(" at %s, the worst of %d affected", f.turbine, f.count)
		}
		log.Caveat("%s; for example %s", text, f.Example)
	}
	for _, f := range design {
		log.Caveat("%s; for example %s", f.describe(" in the design climate"), f.Example)
	}
	noteClamped(turbines, log)
	return len(site)+len(design) > 0
}

// noteClamped logs a caveat for the sensor that is clamped at zero for the longest, at the site and in the design.
func noteClamped(turbines []Outside, log *notes.Log) {
	for _, inDesign := range []bool{false, true} {
		var worst, where string
		most := notableShare
		for _, t := range turbines {
			shares, place := t.Site.Clamped, ""
			if inDesign {
				shares, place = t.Design.Clamped, " in the design climate"
			} else if len(turbines) > 1 {
				place = " at " + t.Turbine
			}
			if sensor, share := largestShare(t.Outputs, shares); IsAbove(share, most) {
				worst, where, most = sensor, place, share
			}
		}
		if worst != "" {
			log.Caveat("the model's %s falls below zero for %s of the time%s, and is clamped at zero there, "+
				"so that load is too low", worst, notes.Percent(most), where)
		}
	}
}

// NoteRecordExtrapolation warns if a sensor's record-by-record sum has a notable share from
// outside the training domain.
func NoteRecordExtrapolation(sensor string, share float64, log *notes.Log) {
	if share >= notableShare {
		log.Warn("extrapolation: record by record, up to %s of the damage (%s) comes from outside the training domain",
			notes.Percent(share), sensor)
	}
}

// A finding is one input's extrapolation at the turbine where it is largest, and the number of turbines that have it.
type finding struct {
	lifetime.Extrapolation
	turbine string
	count   int
}

type findings []finding

func (all *findings) add(turbine string, extrapolations []lifetime.Extrapolation) {
	for _, e := range extrapolations {
		if e.Size() < notableShare {
			continue
		}
		i := slices.IndexFunc(*all, func(f finding) bool { return f.Input == e.Input })
		if i < 0 {
			i = len(*all)
			*all = append(*all, finding{})
		}
		f := &(*all)[i]
		f.count++
		if e.Size() > f.Size() {
			f.Extrapolation, f.turbine = e, turbine
		}
	}
}

func (f finding) describe(where string) string {
	text := fmt.Sprintf("extrapolation: %s lies outside the training domain%s for %s of the time",
		f.Input, where, notes.Percent(f.Time))
	if f.Sensor != "" {
		text += fmt.Sprintf(" and up to %s of the damage (%s)", notes.Percent(f.Damage), f.Sensor)
	}
	return text
}
