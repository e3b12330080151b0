// Package verdict decides from the turbines' load indices whether a site is
// suitable, and states the caveats that go with that.
package verdict

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/notes"
)

// A Turbine is what the verdict needs to know of one turbine.
type Turbine struct {
	Name string
	// DesignClass is empty for a turbine that has no load indices.
	DesignClass string
	// LoadIndex is the highest of any sensor, and Sensor is the one that has it.
	Sensor    string
	LoadIndex float64
	// UpperBound is the highest end of any index's 90 % interval, or 0 without intervals.
	UpperBound float64
	// FailedChecks holds the names of the checks that failed.
	FailedChecks []string
}

// A Verdict is the judgement on a whole site. site.Verdict documents its fields.
type Verdict struct {
	Suitable        bool
	Unsuitable      int
	Turbine, Sensor string
	LoadIndex       float64
	Summary         string
}

const (
	// sameIndex makes the first of several turbines the worst, if they differ only by rounding.
	sameIndex = 1 + 1e-12
	// borderlineBound is the least upper bound that prints as more than 1.000.
	borderlineBound = 1.0005
)

// Decide returns the verdict for a lifetime in years, and logs its caveats. It
// returns nil if no turbine has a design class.
func Decide(turbines []Turbine, years float64, log *notes.Log) *Verdict {
	judged := slices.DeleteFunc(slices.Clone(turbines), func(t Turbine) bool { return t.DesignClass == "" })
	if len(judged) == 0 {
		return nil
	}
	noteCaveats(turbines, log)

	v, worst := new(Verdict), judged[0]
	var classes []string
	for _, t := range judged {
		if t.LoadIndex > worst.LoadIndex*sameIndex {
			worst = t
		}
		if !slices.Contains(classes, t.DesignClass) {
			classes = append(classes, t.DesignClass)
		}
		if iec.Exceeds(t.LoadIndex) {
			v.Unsuitable++
		}
	}
	v.Suitable = v.Unsuitable == 0
	v.Turbine, v.Sensor, v.LoadIndex = worst.Name, worst.Sensor, worst.LoadIndex

	word := "Suitable"
	count := fmt.Sprintf("all %d turbines are within their design loads; ", len(judged))
	if !v.Suitable {
		word = "Not suitable"
		count = fmt.Sprintf("design loads are exceeded at %d of %d turbines; ", v.Unsuitable, len(judged))
	}
	place := worst.Sensor + " of " + worst.Name
	if len(turbines) == 1 {
		count, place = "", worst.Sensor
	}
	v.Summary = fmt.Sprintf("%s for class %s over %g years: %sthe highest load index is %s, at %s.",
		word, notes.JoinNames(classes), years, count, FormatIndex(v.LoadIndex), place)
	return v
}

// caveats lists what can be said against a verdict. Each format takes the names of the turbines that it applies to.
var caveats = []struct {
	applies func(Turbine) bool
	format  string
}{
	{
		func(t Turbine) bool { return t.DesignClass == "" },
		"the verdict leaves out %s, because no design class applies there",
	},
	{
		func(t Turbine) bool { return slices.Contains(t.FailedChecks, iec.ExtremeWind) },
		"V50 exceeds the design's V_ref at %s: extreme loads are not assessed here, and need a check of their own",
	},
	{
		func(t Turbine) bool { return !iec.Exceeds(t.LoadIndex) && t.UpperBound > borderlineBound },
		"the 90 %% interval of a load index reaches above 1 at %s, so the margin there is within the model's own error",
	},
}

func noteCaveats(turbines []Turbine, log *notes.Log) {
	for _, caveat := range caveats {
		var names []string
		for _, t := range turbines {
			if caveat.applies(t) {
				names = append(names, t.Name)
			}
		}
		if len(names) > 0 {
			log.Caveat(caveat.format, notes.JoinNames(names))
		}
	}
}

// FormatIndex prints a load index to three decimals, or to as many more as it takes to show that it is above 1.
func FormatIndex(index float64) string {
	const roundsUp = 0.6 // of the last digit; safely above one half
	digits := 3
	for iec.Exceeds(index) && index-1 < roundsUp*math.Pow10(-digits) {
		digits++
	}
	return strconv.FormatFloat(index, 'f', digits, 64)
}
