package dataset

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// maxLegendBytes is ample for a line on each column of the widest table.
const maxLegendBytes = 4 * safefile.MB

var legendSheet = regexp.MustCompile(`(?i)^(legende?|key|(channel|sensor|column)s?( ?(list|names))?)$`)

// readLegend reads a file that names numbered columns: a text with a line for each, or a workbook's first sheet.
func readLegend(path string) (table.Legend, error) {
	data, err := safefile.Read(path, maxLegendBytes)
	if err != nil {
		return nil, err
	}
	legend, err := parseLegend(path, data, "")
	if err == nil && len(legend) == 0 {
		err = fmt.Errorf("%s names no column: give it lines such as \"15, Wind speed [m/s]\"", path)
	}
	return legend, err
}

func parseLegend(path string, data []byte, sheet string) (table.Legend, error) {
	if !table.IsWorkbook(data) {
		text, _, err := table.Decode(data, "")
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return table.ParseLegend(strings.Split(string(text), "\n")), nil
	}
	grids, _, err := table.Grids(path, data, table.Options{Sheet: sheet})
	if err != nil || len(grids) == 0 {
		return nil, err
	}
	var lines []string
	for row := range min(grids[0].Rows(), table.MaxColumns) {
		lines = append(lines, strings.Join(grids[0].Row(row), "\t"))
	}
	return table.ParseLegend(lines), nil
}

// applyLegendSheet names a workbook's numbered columns from a sheet such as "Legend". It returns the other sheets.
func (l *loader) applyLegendSheet(path string, data []byte, tables []*table.Table) []*table.Table {
	if !table.IsWorkbook(data) {
		return tables
	}
	sheets, _ := table.SheetNames(data) // reading the tables has shown that it works
	for _, sheet := range sheets {
		if !legendSheet.MatchString(sheet) {
			continue
		}
		legend, _ := parseLegend(path, data, sheet)
		others := slices.DeleteFunc(slices.Clone(tables), func(t *table.Table) bool { return t.Sheet == sheet })
		if countIf(others, func(t *table.Table) bool { return legend.Apply(t) > 0 }) > 0 {
			l.notef("the sheet %s names the numbered columns", sheet)
			return others
		}
	}
	return tables
}

// mayBeWindSpeed reports whether a column that has only a number for a name holds values like mean wind speeds.
func (l *loader) mayBeWindSpeed(c *column) bool {
	if c.Number() < 0 || c.namesFatigue || c.says.Statistic != "" && c.says.Statistic != header.Mean {
		return false
	}
	values := l.plainNumbers(c)
	// A catalogue reaches from near cut-in to well above rated.
	return len(values) > 0 && slices.Min(values) >= 1 && slices.Min(values) <= 8 &&
		slices.Max(values) >= 15 && slices.Max(values) <= 40
}

// findNumberedWindSpeed gives the wind speed to the one input that may be it, if no input has that quantity.
func (l *loader) findNumberedWindSpeed(inputs []*column) {
	candidates := slices.DeleteFunc(slices.Clone(inputs), func(c *column) bool {
		return c.stated.Quantity != "" || !l.mayBeWindSpeed(c)
	})
	if len(candidates) == 1 && !hasQuantity(inputs, features.WindSpeed) {
		candidates[0].guessed = features.WindSpeed
		l.warnf("the input %s is taken as the wind speed, by its values: a legend would say so", candidates[0].Name)
	}
}

// noInputsError says why no input was found, and how to go on.
func (l *loader) noInputsError() error {
	if countIf(l.columns, func(c *column) bool { return c.Number() >= 0 }) < 2 {
		err := fmt.Errorf("%s: no header is recognised as an input: name the inputs, out of %s",
			l.name(), suggest.List(namesOf(l.columns)))
		return withOptions(err, "inputs")
	}
	hint := ""
	if i := slices.IndexFunc(l.columns, l.mayBeWindSpeed); i >= 0 {
		hint = fmt.Sprintf(" (%s has values like a wind speed)", l.columns[i].Name)
	}
	err := fmt.Errorf("%s: the columns have numbers for names, so their meaning is unknown: give a legend, such as "+
		"HAWC2's .sel file or lines like \"15, Wind speed [m/s]\", or name the inputs%s", l.name(), hint)
	return withOptions(err, "legend", "inputs")
}
