package dataset

import (
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models"
)

// findConvention infers from the columns what each row represents.
func (l *loader) findConvention(convention *models.Convention, inputs []*column) {
	isDistribution := func(text string) bool {
		return strings.Contains(text, "dist") || strings.Contains(text, "weibull")
	}
	hasValue := func(text string) bool { return !table.Missing(text) }
	for _, c := range l.columns {
		switch key := table.Key(c.Name); {
		case key == "seeds" || key == "nseeds" || key == "numseeds":
			if l.countsSeeds(c) {
				convention.Aggregated = true
				l.notef("the column %s counts seeds, so each row is taken as aggregated over them", c.Name)
			}
		case c.quantity() == features.TurbulenceModel && !slices.Contains(inputs, c):
			if l.allCells(c, isDistribution) {
				convention.Distribution = true
				l.notef("the column %s shows that every row already sums over the turbulence distribution", c.Name)
			}
		case c.quantity() == features.Spacing && l.isNumeric(c) && l.allCells(c, hasValue):
			convention.Wakes = true
			l.notef("the column %s shows that the rows were simulated with wakes", c.Name)
		}
	}
}

// allCells reports whether every cell of a column, in lower case, passes a test.
func (l *loader) allCells(c *column, test func(text string) bool) bool {
	return !slices.ContainsFunc(l.texts(c), func(text string) bool { return !test(strings.ToLower(text)) })
}

// countsSeeds reports whether a column holds the number of seeds in each row, rather than each row's seed.
func (l *loader) countsSeeds(c *column) bool {
	const maxCount = 10_000 // a larger number is a seed
	isCount := func(text string) bool {
		n, err := table.ParseNumber(text)
		return err == nil && n >= 1 && n <= maxCount
	}
	isOne := func(text string) bool { return text == "1" }
	// A count has one value, unless lrm ingest wrote it. Seeds have many.
	levels, _ := l.countLevels(c)
	return l.allCells(c, isCount) && !l.allCells(c, isOne) && (l.ingested || levels == 1)
}
