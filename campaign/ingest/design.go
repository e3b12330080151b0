package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/internal/suggest"
)

// runKey makes 007 and 7 the same run.
func runKey(name string) string {
	if n, err := strconv.Atoi(name); err == nil {
		return strconv.Itoa(n)
	}
	return strings.ToLower(strings.ReplaceAll(name, `\`, "/"))
}

// candidateKeys lists the names that a design may have for a file, most exact first: an end of
// its path, with or without the extension, and then each folder above it.
func candidateKeys(file string) (keys []string) {
	parts := strings.Split(filepath.ToSlash(filepath.Clean(file)), "/")
	for i := range parts {
		end := path.Join(parts[i:]...)
		keys = append(keys, end, strings.TrimSuffix(end, path.Ext(end)))
	}
	slices.Reverse(parts)
	return append(keys, parts[1:]...)
}

// A runIndex finds the rows of a design by name.
type runIndex map[string]int

func newRunIndex(runs []design.Run) (runIndex, error) {
	index := runIndex{}
	for r, run := range runs {
		if run.Name == "" {
			return nil, errors.New("the design needs a column Run, with the name of each run's file or folder")
		}
		index[runKey(run.Name)] = r
	}
	for r, run := range runs {
		if runKey(run.Name) != run.Name {
			index[run.Name] = r
		}
	}
	return index, nil
}

// find returns the row of the first name that the design has, in its exact spelling or by runKey.
func (index runIndex) find(names []string) (row int, found bool) {
	for _, name := range names {
		if row, ok := index[name]; ok {
			return row, true
		}
		if row, ok := index[runKey(name)]; ok {
			return row, true
		}
	}
	return 0, false
}

// takeFromDesign gives each row the inputs, seed and duration of its run in the design.
// keys holds each row's run name, or "" where the path must identify it.
func (c *Catalogue) takeFromDesign(opts Options, keys []string) error {
	runs := opts.Design
	index, err := newRunIndex(runs.Runs)
	if err != nil {
		return err
	}
	files := make([]int, len(runs.Runs))
	matched := make([]int, len(c.Rows))
	for i, row := range c.Rows {
		candidates := []string{keys[i]}
		if keys[i] == "" {
			candidates = candidateKeys(row.Path)
		}
		var found bool
		matched[i], found = index.find(candidates)
		if !found {
			return fmt.Errorf("%s has no row in the design, whose runs are named like %q: "+
				"a run has the name of its file or its folder, "+
				"or of the part that a pattern such as 'case_{Run}' picks", row.Path, runs.Runs[0].Name)
		}
		files[matched[i]]++
	}
	for i := range c.Rows {
		row, run := &c.Rows[i], runs.Runs[matched[i]]
		row.DesignRow = matched[i]
		row.Values = slices.Concat(run.Values, row.Values)
		row.Seed = cmp.Or(run.Seed, row.Seed)
		row.Duration = cmp.Or(run.Duration, row.Duration)
		if files[matched[i]] == 1 {
			row.Name = run.Name
		} else if len(c.Inputs) == 0 {
			return fmt.Errorf("%s is one of %d files of the run %s: give one, "+
				"or distinguish them with a pattern such as '{Run}.T{Turbine}'",
				row.Path, files[matched[i]], run.Name)
		}
	}
	c.Inputs = slices.Concat(runs.Inputs, c.Inputs)
	var missing []string
	for r, n := range files {
		if n == 0 {
			missing = append(missing, runs.Runs[r].Name)
		}
	}
	if missing != nil && !opts.Partial {
		c.warnf("%d of the design's %d runs have no file: %s", len(missing), len(files), suggest.List(missing))
	}
	return nil
}
