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
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// label makes a row for each file, with the inputs that its name and the design give.
func (c *Catalogue) label(files []File, spec *Spec, opts Options) error {
	c.Rows = make([]Row, len(files))
	keys := make([]string, len(files))
	for i, name := range shortNames(files) {
		c.Rows[i] = Row{Run: design.Run{Name: name, Duration: spec.Duration}, Path: files[i].Path, Seeds: 1}
		keys[i] = files[i].Run
	}
	p, err := parsePattern(spec.Pattern)
	if err == nil && p != nil {
		err = c.takeFromNames(p, keys)
	}
	if err == nil && opts.Design != nil {
		err = c.takeFromDesign(opts, keys)
	}
	if err != nil {
		return err
	}
	return c.chooseInputs(spec.Inputs)
}

// shortNames names files by as little of their paths as tells them apart.
func shortNames(files []File) []string {
	names := make([]string, len(files))
	for _, keepExtension := range []bool{false, true} {
		for depth, deeper := 1, true; deeper; depth++ {
			seen := map[string]bool{}
			deeper = false
			for i, file := range files {
				parts := strings.Split(filepath.ToSlash(file.Path), "/")
				deeper = deeper || len(parts) > depth
				if names[i] = path.Join(parts[max(len(parts)-depth, 0):]...); !keepExtension {
					names[i] = strings.TrimSuffix(names[i], path.Ext(names[i]))
				}
				seen[names[i]] = true
			}
			if len(seen) == len(files) {
				return names
			}
		}
	}
	return names
}

func (c *Catalogue) takeFromNames(p *pattern, keys []string) error {
	texts := make([][]string, len(c.Rows))
	for i, row := range c.Rows {
		var err error
		if texts[i], err = p.match(row.Path); err != nil {
			return err
		}
	}
	for f, field := range p.fields {
		key := table.Key(field.Name)
		if key != "run" && key != "seed" {
			c.Inputs = append(c.Inputs, field)
		}
		word := slices.IndexFunc(texts, func(text []string) bool {
			_, err := table.ParseNumber(text[f])
			return err != nil
		})
		for i := range c.Rows {
			row, text := &c.Rows[i], texts[i][f]
			number, err := table.ParseNumber(text)
			switch {
			case key == "run":
				keys[i] = text
			case key == "seed":
				row.Seed = design.ParseSeed(text)
			case word < 0:
				row.Values = append(row.Values, number)
			case err == nil || field.Unit != "":
				return fmt.Errorf("%s: the pattern gives %s the value %q, which is not a number", c.Rows[word].Path, field.Name, texts[word][f])
			default:
				row.Values = append(row.Values, text)
			}
		}
	}
	return nil
}

// runKey makes 007 and 7 the same run.
func runKey(name string) string {
	if n, err := strconv.Atoi(name); err == nil {
		return strconv.Itoa(n)
	}
	return strings.ToLower(strings.ReplaceAll(name, `\`, "/"))
}

// candidateKeys lists what a design may call a file, from the most exact: an
// end of its path, with or without the extension, and then a folder above it.
func candidateKeys(file string) (keys []string) {
	parts := strings.Split(filepath.ToSlash(filepath.Clean(file)), "/")
	for i := range parts {
		end := path.Join(parts[i:]...)
		keys = append(keys, end, strings.TrimSuffix(end, path.Ext(end)))
	}
	slices.Reverse(parts)
	return append(keys, parts[1:]...)
}

func (c *Catalogue) takeFromDesign(opts Options, keys []string) error {
	runs, index := opts.Design, map[string]int{}
	for r, run := range runs.Runs {
		if run.Name == "" {
			return errors.New("the design needs a column Run, with the name of each run's file or folder")
		}
		index[runKey(run.Name)] = r
	}
	for r, run := range runs.Runs {
		if exact := run.Name; runKey(exact) != exact {
			index[exact] = r
		}
	}
	files := make([]int, len(runs.Runs))
	matched := make([]int, len(c.Rows))
	for i, row := range c.Rows {
		candidates := []string{keys[i]}
		if keys[i] == "" {
			candidates = candidateKeys(row.Path)
		}
		found := false
		for k := 0; k < len(candidates) && !found; k++ {
			if matched[i], found = index[candidates[k]]; !found {
				matched[i], found = index[runKey(candidates[k])]
			}
		}
		if !found {
			return fmt.Errorf("%s has no row in the design, whose runs are named like %q: a run has the name of its file or its folder, "+
				"or of the part that a pattern such as 'case_{Run}' picks", row.Path, runs.Runs[0].Name)
		}
		files[matched[i]]++
	}
	for i := range c.Rows {
		row, run := &c.Rows[i], runs.Runs[matched[i]]
		row.Values = slices.Concat(run.Values, row.Values)
		row.Seed, row.Duration = cmp.Or(run.Seed, row.Seed), cmp.Or(run.Duration, row.Duration)
		if files[matched[i]] == 1 {
			row.Name = run.Name
		} else if len(c.Inputs) == 0 {
			return fmt.Errorf("%s is one of %d files of the run %s: give one, or tell them apart with a pattern such as '{Run}.T{Turbine}'",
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

// chooseInputs keeps the wanted inputs, or by default all but further seeds.
func (c *Catalogue) chooseInputs(wanted []string) error {
	var names []string
	for _, in := range c.Inputs {
		if slices.ContainsFunc(names, func(name string) bool { return table.Key(name) == table.Key(in.Name) }) {
			return fmt.Errorf("the input %s is given twice", in.Name)
		}
		names = append(names, in.Name)
	}
	keep := make([]bool, len(names))
	for _, want := range wanted {
		name, _ := features.SplitHeader(want)
		i := slices.IndexFunc(names, func(known string) bool { return table.Key(known) == table.Key(name) })
		if i < 0 {
			return fmt.Errorf("there is no input %q; %s", want, suggest.Hint(name, "inputs", names))
		}
		keep[i] = true
	}
	for i := len(names) - 1; i >= 0; i-- {
		if len(wanted) == 0 && !strings.Contains(table.Key(names[i]), "seed") || keep[i] {
			continue
		}
		if len(wanted) == 0 {
			c.notef("%s is taken for a random seed, and is no input", names[i])
		}
		c.dropInput(i)
	}
	return nil
}

func (c *Catalogue) dropInput(i int) {
	c.Inputs = slices.Delete(c.Inputs, i, i+1)
	for r := range c.Rows {
		c.Rows[r].Values = slices.Delete(c.Rows[r].Values, i, i+1)
	}
}
