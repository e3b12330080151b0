package ingest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/campaign/solver"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/suggest"
)

// NoWind is the WindChannel that takes no inputs from the signals.
const NoWind = "none"

// A File is the output of one run.
type File struct {
	Path string
	// Run names its row of the design. If it is empty, the path identifies the row.
	Run string
}

// Files expands wildcards, and returns a File for each run, as [solver.Runs] does.
func Files(patterns ...string) ([]File, error) {
	paths, err := solver.Runs(patterns...)
	files := make([]File, len(paths))
	for i, path := range paths {
		files[i].Path = path
	}
	return files, err
}

// Options are the settings of an ingest that cannot come from a settings file.
type Options struct {
	// Design, if not nil, gives the runs' inputs, seeds and durations.
	Design *design.Table
	// Partial suppresses the warning about runs of the design that have no file.
	Partial bool
	// Check warns about a run whose wind or waves are not those of its inputs, that overspeeds, or that lies far
	// from its neighbours, and about an input that changes nothing.
	Check bool
	// Progress, if not nil, is called from several goroutines as files are finished.
	Progress func(done, total int)
}

// A Catalogue holds the results of many runs.
type Catalogue struct {
	Inputs  []features.Input
	Outputs []Output
	// Rows are in the order of the files.
	Rows []Row
	// Aggregated is true where each row joins the seeds of one condition.
	Aggregated bool
	// LeftOut lists the runs that are truncated or diverged.
	LeftOut []Rejection
	// Notes say what was assumed, and Warnings what may be wrong.
	Notes, Warnings []string

	// checked holds the runs as they were checked, before any aggregation.
	checked []Row
	// withGusts is true if the table has a column for them.
	withGusts bool
}

// A Row is one run, or the seeds of one condition.
type Row struct {
	design.Run
	Path string
	// Seeds counts the runs in the row.
	Seeds int
	// Length is the time in seconds that was counted.
	Length float64
	// Results has a value for each output.
	Results []float64
	// DesignRow is the index of the run in the design, or -1 without one.
	DesignRow int
	Operation Operation
	measured
}

// A Rejection names a run that was left out. Its Reason names the file.
type Rejection struct {
	File
	Reason error
}

// ErrNoRuns is returned if every run is left out. The catalogue that comes with it gives the reasons.
var ErrNoRuns = errors.New("no run is usable")

// Ingest reads the files on all cores. Each core holds the selected channels of one file at a time, and only the
// results are kept. A truncated or diverged run is left out. Any other problem, such as a missing channel, is an
// error.
func (s *Spec) Ingest(ctx context.Context, files []File, opts Options) (*Catalogue, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	c := &Catalogue{}
	if err := c.makeRows(files, s, opts); err != nil {
		return nil, err
	}
	if s.Aggregate && len(c.Inputs) == 0 {
		return nil, errors.New("aggregating needs a design or a pattern, to know which runs are seeds of one condition")
	}
	m := newMeasurer(s, s.WindChannel == "" && len(c.Inputs) == 0)
	m.withConditions = opts.Check || s.Gusts
	reasons, err := c.measureAll(ctx, m, opts.Progress)
	if err != nil {
		return nil, err
	}
	c.Outputs = m.outputs
	c.findDiverged(reasons)
	c.leaveOut(files, reasons)
	if len(c.Rows) == 0 {
		return c, ErrNoRuns
	}
	c.warnAboutRuns(s)
	c.findOperations()
	if s.Gusts {
		c.withGusts = slices.ContainsFunc(c.Rows, func(row Row) bool { return row.realised.gusts > 0 })
		if !c.withGusts {
			c.warnf("no gusts are recorded, since no run has turbulent wind in %s", suggest.List(hubWinds))
		}
	}
	if opts.Check {
		if err := c.check(ctx, s); err != nil {
			return nil, err
		}
	}
	withWind := s.namedWind() != "" || m.guessWind && c.foundWind()
	if withWind {
		c.noteWindDirections()
	}
	if s.Aggregate {
		c.aggregate()
	}
	if withWind {
		c.addWind()
	}
	return c, nil
}

// measureAll fills the rows from their files. For each row it returns the reason to leave it out, or nil.
func (c *Catalogue) measureAll(ctx context.Context, m *measurer, progress func(done, total int)) ([]error, error) {
	reasons := make([]error, len(c.Rows))
	var done atomic.Int64
	measure := func(i int) error {
		err := m.measure(&c.Rows[i])
		if progress != nil {
			progress(int(done.Add(1)), len(c.Rows))
		}
		if errors.Is(err, series.ErrDamaged) {
			reasons[i], err = err, nil
		}
		return err
	}
	// Read one file at a time until one has defined the outputs.
	first := 0
	for ; first < len(c.Rows) && m.outputs == nil; first++ {
		if err := errors.Join(ctx.Err(), measure(first)); err != nil {
			return nil, err
		}
	}
	return reasons, parallel.For(ctx, len(c.Rows)-first, func(i int) error { return measure(first + i) })
}

func (c *Catalogue) leaveOut(files []File, reasons []error) {
	kept := c.Rows[:0]
	for i, row := range c.Rows {
		if reasons[i] != nil {
			c.LeftOut = append(c.LeftOut, Rejection{File: files[i], Reason: reasons[i]})
		} else {
			kept = append(kept, row)
		}
	}
	c.Rows = kept
}

// Cells returns the catalogue's header and rows, as they are written.
func (c *Catalogue) Cells() (header []string, rows [][]any) {
	header = []string{"Run"}
	seeded := !slices.ContainsFunc(c.Rows, func(row Row) bool { return row.Seed == nil })
	if c.Aggregated {
		header = append(header, "Seeds")
	} else if seeded {
		header = append(header, "Seed")
	}
	for _, in := range c.Inputs {
		header = append(header, in.Header())
	}
	for _, out := range c.Outputs {
		header = append(header, out.Header())
	}
	if c.withGusts {
		header = append(header, features.Gusts+" [m/s]")
	}
	for _, row := range c.Rows {
		cells := append(make([]any, 0, len(header)), row.Name)
		if c.Aggregated {
			cells = append(cells, int64(row.Seeds))
		} else if seeded {
			cells = append(cells, row.Seed)
		}
		cells = append(cells, row.Values...)
		for _, result := range row.Results {
			cells = append(cells, result)
		}
		if c.withGusts {
			cells = append(cells, row.realised.gusts)
		}
		rows = append(rows, cells)
	}
	return header, rows
}

func (c *Catalogue) notef(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

func (c *Catalogue) warnf(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}
