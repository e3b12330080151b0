// Package content builds the sentences and tables that the HTML pages and the terminal text share.
package content

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

// MinVisibleShare is the smallest share that does not print as 0.0 %.
const MinVisibleShare = 0.0005

// wakeTie is the difference in wake increase that counts as rounding, so that the first of equals is chosen.
const wakeTie = 1e-12

// Notices returns what the models say about their own limits.
func Notices(models []site.ModelInfo) (notices []string) {
	for _, m := range models {
		if m.Notice != "" {
			notices = append(notices, fmt.Sprintf("Model %s: %s", m.Name, oneLine(m.Notice)))
		}
	}
	return notices
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// LifetimeBasis states the years and the number of cycles that a lifetime DEL refers to.
func LifetimeBasis(years, nEq float64) string {
	return fmt.Sprintf("over %g years, as DELs of %s cycles", years, formatCycles(nEq))
}

// formatCycles writes millions and more with a short exponent, as in 1e7.
func formatCycles(n float64) string {
	if n < 1e6 {
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e").Replace(strconv.FormatFloat(n, 'e', -1, 64))
}

// SelectTurbine returns the turbine to show in detail: the one with the given name, or else the most loaded of
// those with the worst status, or else the one whose loads wakes raise most.
func SelectTurbine(r *site.Result, name string) *site.TurbineResult {
	if i := slices.IndexFunc(r.Turbines, func(t site.TurbineResult) bool { return t.Name == name }); i >= 0 {
		return &r.Turbines[i]
	}
	best := &r.Turbines[0]
	for i := range r.Turbines {
		if t := &r.Turbines[i]; CompareLoading(t, best) > 0 {
			best = t
		}
	}
	return best
}

// CompareLoading orders turbines by their status, then by their [Headline] index, and then by their wake effect.
func CompareLoading(a, b *site.TurbineResult) int {
	// In single precision, turbines that differ only by rounding are equal.
	key := func(t *site.TurbineResult) []float32 {
		key := []float32{-1, 0, float32(MostWaked(t).WakeIncrease)}
		if t.Suitability != nil {
			_, index := Headline(t)
			key[0] = float32(slices.Index([]site.Status{site.Suitable, site.Unproven, site.NotSuitable}, t.Status))
			key[1] = float32(index)
		}
		return key
	}
	return slices.Compare(key(a), key(b))
}

// MostWaked returns the sensor whose load wakes raise most, or the zero value if they raise none.
func MostWaked(t *site.TurbineResult) (most site.SensorResult) {
	for _, s := range t.Sensors {
		if s.WakeIncrease > most.WakeIncrease+wakeTie {
			most = s
		}
	}
	return most
}

// FarmTable has a row for each turbine.
// It names the nearest turbine if that is another farm's.
func FarmTable(turbines []site.TurbineResult, neighbours []site.Neighbour) *output.Table {
	columns := []output.Column{
		{Header: "Turbine"}, {Header: "Type"}, {Header: "Nearest", Right: true}, {Header: "Status"},
	}
	for _, component := range features.Components() {
		columns = append(columns, output.Column{Header: Capitalise(string(component)), Right: true})
	}
	table := &output.Table{Columns: append(columns, []output.Column{
		{Header: "Highest", Right: true},
		{Header: "at"},
		{Header: "Life [years]", Right: true},
		{Header: "Wakes add"},
		{Header: "Failed checks"},
		netColumn,
		wakeLossColumn,
		{Header: "Depth [m]", Verb: "%.1f"},
		{Header: "f1 [Hz]", Verb: "%.3f"},
		{Header: "Clear of 1P, 3P"},
	}...)}
	mixed := slices.ContainsFunc(turbines, func(t site.TurbineResult) bool { return t.Type != turbines[0].Type })
	for i := range turbines {
		t := &turbines[i]
		var turbineType, nearest, wakes any
		if mixed {
			turbineType = t.Type
		}
		if t.Spacing > 0 {
			nearest = fmt.Sprintf("%.1f D", t.Spacing)
			if slices.ContainsFunc(neighbours, func(n site.Neighbour) bool { return n.Name == t.Nearest }) {
				nearest = fmt.Sprintf("%s, %s", t.Nearest, nearest)
			}
		}
		if most := MostWaked(t); most.Name != "" {
			wakes = output.Percent(most.WakeIncrease)
		}
		position := []any{t.Name, turbineType, nearest}
		loads := append(verdictCells(t), wakes, failedChecks(t))
		table.Add(slices.Concat(position, loads, energyCells(t), supportCells(t.Support))...)
	}
	return table
}

// verdictCells returns the status, the index of each component, and the highest index with its sensor and life.
func verdictCells(t *site.TurbineResult) []any {
	components := make([]any, len(features.Components()))
	if t.Suitability == nil {
		return append(components, nil, nil, nil, nil)
	}
	for _, c := range t.Components {
		components[slices.Index(features.Components(), c.Component)] = IndexCell(c.LoadIndex)
	}
	return slices.Concat([]any{statusCell(t.Status)}, components,
		[]any{IndexCell(t.LoadIndex), t.Governing, FormatLife(t.Life)})
}

var shortCheckNames = map[string]string{
	"wind distribution":           "wind",
	"effective turbulence":        "turbulence",
	"terrain complexity":          "terrain",
	"extreme turbulence":          "ETM",
	"extreme turbulence in wakes": "wake ETM",
}

// failedChecks lists the failed climate checks by short names, to keep the farm's table narrow.
func failedChecks(t *site.TurbineResult) string {
	var names []string
	for _, check := range t.Checks {
		if !check.Passed {
			names = append(names, cmp.Or(shortCheckNames[check.Name], check.Name))
		}
	}
	return strings.Join(names, ", ")
}

func yesOrNo(good bool) any {
	if good {
		return "yes"
	}
	return output.Alert("NO")
}

// IndexCell returns the table cell of a load index, which is highlighted above 1.
func IndexCell(index float64) any {
	if (&site.Index{LoadIndex: index}).Exceeded() {
		return output.Alert(site.FormatIndex(index))
	}
	return site.FormatIndex(index)
}

// FormatLife formats a fatigue life in years. Beyond a thousand years the number means nothing.
func FormatLife(years float64) string {
	switch {
	case years > 1000:
		return ">1000"
	case years >= 100:
		return fmt.Sprintf("%.0f", years)
	case years < 0.1:
		return "<0.1"
	}
	return fmt.Sprintf("%.1f", years)
}

// Count writes a number with its noun, as in "1 row" or "3 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Percent writes a share as a percentage with one decimal.
func Percent(share float64) string { return fmt.Sprintf("%.1f %%", 100*share) }
