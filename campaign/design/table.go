package design

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
)

// A Table lists the runs of a design.
type Table struct {
	// Inputs have a name and a unit.
	Inputs []features.Input
	Runs   []Run
	// Warnings say what was left out or guessed when the table was read.
	Warnings []string
}

// A Run is one simulation.
type Run struct {
	// Name is empty where a table that was read has no Run column.
	Name string
	// Seed is an int64, a string if it is not a whole number, or nil.
	Seed any
	// Duration is the time in seconds at which the run ends, or 0 if that is not known.
	Duration float64
	// Values holds a float64 or a string for each input.
	Values []any
}

// Cells returns the table's header and rows, as they are written.
func (t *Table) Cells() (header []string, rows [][]any) {
	timed := slices.ContainsFunc(t.Runs, func(run Run) bool { return run.Duration > 0 })
	header = []string{"Run", "Seed"}
	for _, in := range t.Inputs {
		header = append(header, in.Header())
	}
	if timed {
		header = append(header, "Duration [s]")
	}
	for _, run := range t.Runs {
		row := append([]any{run.Name, run.Seed}, run.Values...)
		if timed {
			row = append(row, run.Duration)
		}
		rows = append(rows, row)
	}
	return header, rows
}

// A role is the meaning of a column in a design table.
type role int

const (
	inputColumn role = iota
	runColumn
	seedColumn
	durationColumn
)

var roleNames = [...][]string{
	runColumn:      {"run", "runname", "runid", "casename", "case", "caseid", "file", "filename", "name", "id"},
	seedColumn:     {"seed", "randseed", "randseed1", "turbseed", "windseed"},
	durationColumn: {"duration", "tmax"},
}

// remarkNames are the headers of columns of free text, which are not inputs.
var remarkNames = []string{"remark", "remarks", "comment", "comments", "note", "notes", "description"}

func roleOf(name string) role {
	for r, names := range roleNames {
		if slices.Contains(names, table.Key(name)) {
			return role(r)
		}
	}
	return inputColumn
}

// TableOptions say how to read an ambiguous text table or workbook: Sheet, Decimal and
// Encoding. The zero value detects them.
type TableOptions = table.Options

// ReadTable reads design tables, as text or workbooks, and joins them. They
// must have the same inputs. Beside those, a table may have the columns Run
// (or Case, File or Name), Seed, and Duration (or TMax).
func ReadTable(opts TableOptions, paths ...string) (*Table, error) {
	joined := &Table{}
	places := map[string]string{}
	for i, path := range paths {
		source, err := table.Read(path, opts)
		if err != nil {
			return nil, err
		}
		if runs := len(joined.Runs) + source.Rows(); runs > MaxRuns {
			return nil, fmt.Errorf("%s: %d runs are more than the limit of %d", path, runs, MaxRuns)
		}
		t, err := fromCells(source)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			joined.Inputs = t.Inputs
		}
		if err := t.reorder(joined.Inputs); err != nil {
			return nil, fmt.Errorf("%s and %s: %w", paths[0], path, err)
		}
		for row, run := range t.Runs {
			// Some file systems ignore letter case.
			key := strings.ToLower(run.Name)
			if place, taken := places[key]; taken && key != "" {
				return nil, fmt.Errorf("%s: the run %s is also at %s: give each run a name of its own",
					source.Where(row), run.Name, place)
			}
			places[key] = source.Where(row)
		}
		joined.Runs = append(joined.Runs, t.Runs...)
		joined.Warnings = slices.Concat(joined.Warnings, source.Warnings, t.Warnings)
	}
	return joined, nil
}

// reorder puts the runs' values in the order of the given inputs.
func (t *Table) reorder(inputs []features.Input) error {
	order := make([]int, len(inputs))
	for i, in := range inputs {
		order[i] = slices.IndexFunc(t.Inputs, func(own features.Input) bool { return own.Header() == in.Header() })
		if order[i] < 0 {
			return fmt.Errorf("only the first has the input %s", in.Header())
		}
	}
	if len(t.Inputs) != len(inputs) {
		return fmt.Errorf("they have %d and %d inputs", len(inputs), len(t.Inputs))
	}
	for _, run := range t.Runs {
		values := slices.Clone(run.Values)
		for i, from := range order {
			run.Values[i] = values[from]
		}
	}
	return nil
}

func fromCells(source *table.Table) (*Table, error) {
	var special [len(roleNames)]int // the column of each role, or -1
	for r := range special {
		var err error
		if special[r], err = source.Find(roleNames[r]...); err != nil {
			return nil, err
		}
	}
	t := &Table{Runs: make([]Run, source.Rows())}
	for c, column := range source.Columns {
		if column.Name == "" || slices.Contains(remarkNames, table.Key(column.Name)) {
			continue
		}
		// This fails if two columns have the same header.
		if _, err := source.Find(column.Header()); err != nil {
			return nil, err
		}
		r := role(max(0, slices.Index(special[:], c)))
		if err := t.addColumn(source, c, r); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// addColumn stores one column of the source.
func (t *Table) addColumn(source *table.Table, c int, r role) error {
	column := source.Columns[c]
	var numbers []float64
	if r == durationColumn || r != runColumn && source.Numeric(c) {
		var err error
		if numbers, err = source.Required(c); err != nil {
			return err
		}
	}
	seconds, err := features.Convert(column.Unit, "s")
	if column.Unit == "" {
		seconds = 1
	} else if err != nil && r == durationColumn {
		return fmt.Errorf("%s: %s: %w", source.Name(), column.Name, err)
	}
	if r == inputColumn {
		if column.Fractions && numbers != nil {
			column.Unit = "-"
			t.Warnings = append(t.Warnings,
				fmt.Sprintf("%s: the column %s holds percentages and states no unit, so its "+
					"first cell reaches the solver as the fraction %g: name it %q to keep them in per cent",
					source.Name(), column.Name, numbers[0], column.Name+" [%]"))
		}
		t.Inputs = append(t.Inputs, features.Input{Name: column.Name, Unit: column.Unit})
	}
	for row := range t.Runs {
		run := &t.Runs[row]
		text := source.Text(row, c)
		if text == "" {
			return source.Errorf(row, c, "the cell is empty")
		}
		var cell any = text
		if numbers != nil {
			cell = numbers[row]
		}
		switch r {
		case runColumn:
			run.Name = text
		case seedColumn:
			run.Seed = ParseSeed(text)
		case durationColumn:
			run.Duration = numbers[row] * seconds
		default:
			run.Values = append(run.Values, cell)
		}
	}
	return nil
}

// ParseSeed returns a seed as [Run] holds it.
func ParseSeed(text string) any {
	if seed, err := strconv.ParseInt(text, 10, 64); err == nil {
		return seed
	}
	if seed, err := table.ParseNumber(text); err == nil && seed == math.Round(seed) && math.Abs(seed) < 1<<53 {
		return int64(seed)
	}
	return text
}
