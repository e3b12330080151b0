package campaign

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/internal/suggest"
)

// Collect ingests the finished runs. A run whose output is damaged or missing is
// recorded as failed, so that a retry repeats it.
func (c *Campaign) Collect(ctx context.Context, progress func(done, total int)) (*ingest.Catalogue, error) {
	states, err := c.States(ctx)
	if err != nil {
		return nil, err
	}
	var files []ingest.File
	reasons := map[string]string{}
	for i, s := range states {
		file, err := c.outputFile(i)
		if err != nil {
			return nil, err
		}
		if !s.Finished || s.Status == Changed {
			continue
		}
		if _, err := os.Stat(file.Path); err != nil {
			reasons[file.Run] = file.Path + " is missing"
		} else {
			files = append(files, file)
		}
	}
	catalogue, ingestErr := c.Ingest.Ingest(ctx, files, ingest.Options{
		Design:   c.Table,
		Partial:  true,
		Check:    true,
		Progress: progress,
	})
	if catalogue == nil {
		return nil, ingestErr
	}
	for _, rejection := range catalogue.LeftOut {
		reasons[rejection.Run] = rejection.Reason.Error()
	}
	for i, s := range states {
		reason := reasons[c.Table.Runs[i].Name]
		if !s.Finished || s.Status == Changed || s.Reason == reason {
			continue
		}
		s.Status = Done
		s.Reason = reason
		if reason != "" {
			s.Status = Failed
		}
		if err := c.writeRecord(i, s); err != nil {
			return nil, err
		}
	}
	catalogue.Warnings = append(catalogue.Warnings, c.warnOfChanges(states)...)
	return catalogue, ingestErr
}

// ingestRun ingests the output of run i alone.
func (c *Campaign) ingestRun(ctx context.Context, i int, check bool) (*ingest.Catalogue, error) {
	file, err := c.outputFile(i)
	if err != nil {
		return nil, err
	}
	row := &design.Table{Inputs: c.Table.Inputs, Runs: c.Table.Runs[i : i+1]}
	spec := c.Ingest
	spec.Aggregate = false
	return spec.Ingest(ctx, []ingest.File{file}, ingest.Options{Design: row, Check: check})
}

// warnOfChanges names the runs that are done but no longer current, and what has changed since.
func (c *Campaign) warnOfChanges(states []State) (warnings []string) {
	changes := c.newChangeFinder()
	var changed []string
	old := c.namesWhere(states, func(s State) bool {
		if s.Status != Done {
			return false
		}
		since := changes.since(s)
		changed = append(changed, since...)
		return since != nil
	})
	if old != nil {
		slices.Sort(changed)
		warnings = append(warnings, fmt.Sprintf("%d runs were made before %s last changed, and --redo repeats them: %s",
			len(old), suggest.List(slices.Compact(changed)), suggest.List(old)))
	}
	if len(c.sources().files) >= maxSources {
		warnings = append(warnings, fmt.Sprintf(
			"the template's links lead to over %d files, and a change in the rest goes unnoticed", maxSources))
	}
	return warnings
}
