package ingest

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// makeRows makes a row for each file, with the inputs that its name and the design give.
func (c *Catalogue) makeRows(files []File, spec *Spec, opts Options) error {
	c.Rows = make([]Row, len(files))
	keys := make([]string, len(files))
	for i, name := range shortNames(files) {
		run := design.Run{Name: name, Duration: spec.Duration}
		c.Rows[i] = Row{Run: run, Path: files[i].Path, Seeds: 1, DesignRow: -1}
		keys[i] = files[i].Run
	}
	p, err := parsePattern(spec.Pattern)
	if err == nil && p != nil {
		err = c.takeFromNames(p, keys)
	}
	if err == nil && opts.Design != nil {
		err = c.takeFromDesign(opts, keys)
	}
	if err == nil && opts.Design != nil {
		err = c.dropWeights(spec, opts.Design)
	}
	if err != nil {
		return err
	}
	return c.chooseInputs(spec)
}

// dropWeights drops the design's columns that say how often a run occurs. They are the first inputs.
func (c *Catalogue) dropWeights(spec *Spec, runs *design.Table) error {
	for k, in := range slices.Backward(runs.Inputs) {
		if !runs.IsWeight(k) {
			continue
		}
		if len(spec.Inputs) > 0 && spec.Keeps(in.Name) {
			return fmt.Errorf("%s says how often a run occurs, so it cannot be an input: "+
				"if it is a condition of the run, rename it or give its unit", in.Name)
		}
		// A lifetime sum says itself how it uses the column.
		if !spec.Damage {
			c.notef("%s says how often a run occurs, so it is not an input, and is left out of the catalogue", in.Name)
		}
		c.dropInput(k)
	}
	return nil
}

// shortNames names the files by the shortest ends of their paths that distinguish them.
func shortNames(files []File) []string {
	names := make([]string, len(files))
	for _, keepExtension := range []bool{false, true} {
		for depth, deeper := 1, true; deeper; depth++ {
			seen := map[string]bool{}
			deeper = false
			for i, file := range files {
				parts := strings.Split(filepath.ToSlash(file.Path), "/")
				deeper = deeper || len(parts) > depth
				names[i] = path.Join(parts[max(len(parts)-depth, 0):]...)
				if !keepExtension {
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

// takeFromNames gives each row the inputs and the seed that a pattern finds in its path. A field Run goes to keys.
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
		// The field is a number unless some file has text in it.
		firstText := slices.IndexFunc(texts, func(text []string) bool {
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
			case firstText < 0:
				row.Values = append(row.Values, number)
			case err == nil || field.Unit != "":
				return fmt.Errorf("%s: the pattern gives %s the value %q, which is not a number",
					c.Rows[firstText].Path, field.Name, texts[firstText][f])
			default:
				row.Values = append(row.Values, text)
			}
		}
	}
	return nil
}

// Keeps reports whether a column of a design or a pattern becomes an input of the catalogue. By default all do,
// except for further seeds such as a wave seed.
func (s *Spec) Keeps(column string) bool {
	if len(s.Inputs) == 0 {
		return !strings.Contains(table.Key(column), "seed")
	}
	return slices.ContainsFunc(s.Inputs, func(header string) bool {
		name, _ := features.SplitHeader(header)
		return table.Key(name) == table.Key(column)
	})
}

// chooseInputs drops the inputs that the spec does not keep.
func (c *Catalogue) chooseInputs(spec *Spec) error {
	var names []string
	known := func(name string) bool {
		return slices.ContainsFunc(names, func(other string) bool { return table.Key(other) == table.Key(name) })
	}
	for _, in := range c.Inputs {
		if known(in.Name) {
			return fmt.Errorf("the input %s is given twice", in.Name)
		}
		names = append(names, in.Name)
	}
	for _, want := range spec.Inputs {
		if name, _ := features.SplitHeader(want); !known(name) {
			return fmt.Errorf("unknown input %q: %s", want, suggest.Hint(name, "inputs", names))
		}
	}
	for i, name := range slices.Backward(names) {
		if spec.Keeps(name) {
			continue
		}
		if len(spec.Inputs) == 0 {
			c.notef("%s is taken as a random seed, and is not an input", name)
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
