// Package solver reads the output of any solver that lrm knows, by the file's extension.
package solver

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/bladed"
	"github.com/load-response/lrm/campaign/flex"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/table"
)

// Options say how to read time series in plain tables. The zero value detects everything.
type Options struct {
	Table table.Options `yaml:",inline"`
	// Step is the time in seconds between the rows of a table that has no time column.
	Step float64 `yaml:"step"`
}

// Read reads the named channels of a file, as [series.Reader.Named] does.
func Read(path string, names ...string) (*series.Record, error) {
	return Options{}.Reader().Named(path, names...)
}

// Reader returns a reader of every format that lrm knows, such as the output of OpenFAST, HAWC2 and
// Bladed, and plain tables. It chooses the format by the file's extension.
func (o Options) Reader() series.Reader {
	return func(path string, pick series.Selection) (*series.Record, error) {
		if f, ok := o.formatOf(path); ok {
			return f.read(path, pick)
		}
		var known []string
		for _, f := range o.formats() {
			known = append(known, f.description)
		}
		return nil, fmt.Errorf("%s is not a time series by its extension: lrm reads %s",
			path, strings.Join(known, "; "))
	}
}

// Parts returns the files that reading a path may open.
func Parts(path string) []string {
	if f, ok := (Options{}).formatOf(path); ok && f.parts != nil {
		return f.parts(path)
	}
	return []string{path}
}

// Runs expands any wildcards, and returns one path for each run, in the order
// given. A .sel file and its .dat are one run, and so are the groups of one
// Bladed result.
func Runs(patterns ...string) ([]string, error) {
	var runs []string
	seen := map[string]int{}
	for _, pattern := range patterns {
		paths, err := expand(pattern)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			key := filepath.Clean(path)
			if f, ok := (Options{}).formatOf(path); ok && f.mainExtension != "" {
				key = strings.TrimSuffix(key, filepath.Ext(key)) + f.mainExtension
			}
			i, known := seen[key]
			switch {
			case !known:
				seen[key] = len(runs)
				runs = append(runs, path)
			case bladed.Owns(path) && filepath.Ext(path)[2:] != filepath.Ext(runs[i])[2:]:
				runs[i] = key // several groups of one result are read through its project file
			}
		}
	}
	return runs, nil
}

// expand returns the files that a path or a pattern names. A Bladed project file need not exist if its groups do.
func expand(pattern string) ([]string, error) {
	info, err := os.Stat(pattern)
	switch {
	case err == nil && info.IsDir():
		return nil, fmt.Errorf("%s is a folder: name its files, as in '%s'", pattern, filepath.Join(pattern, "*.outb"))
	case err == nil, len(Parts(pattern)) > 1 && strings.EqualFold(filepath.Ext(pattern), ".$PJ"):
		return []string{pattern}, nil
	case !strings.ContainsAny(pattern, "*?["):
		return nil, err
	}
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("no file matches %s", pattern)
	}
	// A FLEX result's sensor file is no run.
	sensorFiles := map[string]bool{}
	for _, path := range paths {
		if isFLEX(path) {
			sensorFiles[flex.SensorFile(path)] = true
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return sensorFiles[filepath.Clean(path)] }), nil
}
