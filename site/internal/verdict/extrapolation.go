package verdict

import (
	"fmt"
	"slices"

	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
)

// notableShare is the least share of time or of damage outside the training domain that gets a warning.
const notableShare = 0.001

// Outside lists the inputs that leave the training domain for one turbine, at its site and in its design climate.
type Outside struct {
	Turbine      string
	Site, Design []lifetime.Extrapolation
}

// NoteExtrapolation logs one caveat for each input that leaves the training
// domain, and reports whether there is any.
func NoteExtrapolation(turbines []Outside, log *notes.Log) bool {
	var site, design findings
	for _, t := range turbines {
		site.add(t.Turbine, t.Site)
		design.add(t.Turbine, t.Design)
	}
	for _, f := range site {
		text := f.describe("")
		if len(turbines) > 1 {
			text += fmt.Sprintf(" at %s, the worst of %d affected", f.turbine, f.count)
		}
		log.Caveat("%s", text)
	}
	for _, f := range design {
		log.Caveat("%s", f.describe(" in the design climate"))
	}
	return len(site)+len(design) > 0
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
