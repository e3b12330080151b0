package dataset

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/table"
)

// statistic returns what a part holds throughout, such as "mean" or "DEL m=4", and whether a line above its header
// says so. Otherwise that is read from the name of its sheet or its file.
func (p *part) statistic() (text string, isStated bool) {
	t := p.tables[0]
	h := header.Parse(t.Sheet)
	if !h.OnlyQualifies() {
		h = header.Parse(strings.TrimSuffix(filepath.Base(t.Path), filepath.Ext(t.Path)))
	}
	for _, line := range t.PreambleLines() {
		if match := statisticLine.FindStringSubmatch(line); match != nil {
			h, isStated = header.Parse(match[1]), true
			if h.Statistic == "percentile" {
				return match[1], true
			}
		}
	}
	switch {
	case h.Wohler > 0:
		return fmt.Sprintf("DEL m=%g", h.Wohler), isStated
	case h.Statistic == header.Min:
		return "minimum", isStated // "10 min" would be a duration
	}
	return cmp.Or(string(h.Kind), string(h.Statistic)), isStated
}

// nameStatistics handles tables that have the same columns for the same runs, and a statistic each, such as
// stats_mean.txt and stats_del4.txt. It adds the statistic to their names, so that they are joined and not stacked.
func (l *loader) nameStatistics(parts []*part) {
	isOrigin := func(name string) bool { return table.Key(name) == "file" || table.Key(name) == "sheet" }
	if len(parts) < 2 || slices.ContainsFunc(l.spec.Inputs, isOrigin) {
		return
	}
	var statistics []string
	isPlain := false // "min", "mean" and "max" in the files' names may also be three sets of conditions
	for _, p := range parts {
		text, isStated := p.statistic()
		if text == "" || slices.Contains(statistics, text) || !isStated && p.rows() != parts[0].rows() ||
			!slices.Equal(layoutOf(p.columns), layoutOf(parts[0].columns)) {
			return
		}
		statistics = append(statistics, text)
		isPlain = isPlain || isStated || text == string(header.Std) || strings.HasPrefix(text, string(header.DEL))
	}
	if !isPlain {
		return
	}
	sorted := func(p *part, name string) []string { return slices.Sorted(slices.Values(p.texts(p.match(name)[0]))) }
	shared := map[string]bool{}
	for _, c := range parts[0].columns {
		shared[table.Key(c.Name)] = isID(c.Name) || !slices.ContainsFunc(parts[1:], func(p *part) bool {
			return !slices.Equal(sorted(p, c.Name), sorted(parts[0], c.Name))
		})
	}
	for i, p := range parts {
		l.notef("%s is taken to hold the %s of each column", p.name(), statistics[i])
		fields := p.fields
		p.columns, p.fields, p.named = nil, nil, map[string][]int{}
		for _, f := range fields {
			if c := &f.Columns[f.index]; !shared[table.Key(c.Name)] && !isID(c.Name) {
				c.Name += " " + statistics[i]
				if c.Alias != "" {
					c.Alias += " " + statistics[i]
				}
			}
			p.add(f)
		}
	}
}
