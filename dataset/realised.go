package dataset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
)

// hasGustsName reports whether a column is the one that ingest writes for the realised wind.
func hasGustsName(c *column) bool { return strings.EqualFold(c.Name, features.Gusts) }

// gustsColumns returns ingest's column, unless the spec gives it another role by its name.
func (l *loader) gustsColumns() []*column {
	names := slices.DeleteFunc(slices.Concat(l.spec.Inputs, l.spec.Outputs), isPattern)
	taken, _ := l.findAll(append(names, l.spec.Ignore...), "") // assignRoles reports a wrong name
	return slices.DeleteFunc(slices.Clone(l.columns), func(c *column) bool {
		return !hasGustsName(c) || slices.Contains(taken, c)
	})
}

// realisedColumns returns the columns that the spec names as statistics of the realised wind, or else ingest's.
func (l *loader) realisedColumns() ([]*column, error) {
	if len(l.spec.Realised) > 0 {
		return l.findAll(l.spec.Realised, "realised column")
	}
	return slices.DeleteFunc(l.gustsColumns(), func(c *column) bool {
		_, err := l.fields(c)
		if err != nil {
			l.warnf("%s is not used, since not every file has it: ingest the others with gusts too", c.Name)
		}
		return err != nil
	}), nil
}

// realised reads the statistics of the realised wind.
func (l *loader) realised() (statistics []features.Statistic, err error) {
	columns, err := l.realisedColumns()
	if err != nil || len(columns) == 0 {
		return nil, err
	}
	for _, c := range columns {
		values, _, err := l.numbers(c, "", false)
		if err != nil {
			return nil, err
		}
		if row := slices.IndexFunc(values, isNegative); row >= 0 {
			return nil, fmt.Errorf("%s: %s is %g, but a statistic of the realised wind cannot be negative: "+
				"correct or empty the cell", l.where(c, row), c.Name, values[row])
		}
		statistics = append(statistics, features.Statistic{Name: c.Name, Values: values})
	}
	l.notef("the realised wind, which explains part of the seed scatter: %s", suggest.List(namesOf(columns)))
	return statistics, nil
}
