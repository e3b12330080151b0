// Package solver reads the output of any solver that lrm knows, by the file's extension.
package solver

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/bladed"
	"github.com/load-response/lrm/campaign/hawc2"
	"github.com/load-response/lrm/campaign/openfast"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/table"
)

// Options serve time series in plain tables. The zero value detects everything.
type Options struct {
	Table table.Options `yaml:",inline"`
	// Step is the time in seconds between the rows of a table that has no time column.
	Step float64 `yaml:"step"`
}

// Read reads the named channels of a file, as [series.Reader.Named] does.
func Read(path string, names ...string) (*series.Record, error) {
	return Options{}.Reader().Named(path, names...)
}

// Reader returns the reader of OpenFAST's .out and .outb, HAWC2's .sel and
// .dat, Bladed's .%NN, .$NN and .$PJ, and tables in .csv, .tsv, .txt and .xlsx.
func (o Options) Reader() series.Reader {
	return func(path string, pick series.Selection) (*series.Record, error) {
		switch extension := strings.ToLower(filepath.Ext(path)); {
		case extension == ".outb":
			return openfast.ReadBinary(path, pick)
		case extension == ".out":
			return openfast.ReadText(path, pick)
		case isHAWC2(path):
			return hawc2.Read(path, pick)
		case bladed.Owns(path):
			return bladed.Read(path, pick)
		case slices.Contains([]string{".csv", ".tsv", ".txt", ".dat", ".xlsx"}, extension):
			return o.readTable(path, pick)
		}
		return nil, fmt.Errorf("%s is not a time series by its extension: lrm reads .outb and .out (OpenFAST), "+
			".sel (HAWC2), .%%NN and .$PJ (Bladed), and tables in .csv, .tsv, .txt, .dat and .xlsx", path)
	}
}

// isHAWC2 takes a .dat file for a table unless it has a .sel file beside it.
func isHAWC2(path string) bool {
	if extension := strings.ToLower(filepath.Ext(path)); extension != ".dat" {
		return extension == ".sel"
	}
	sel, _ := hawc2.Files(path)
	_, err := os.Stat(sel)
	return err == nil
}

// Parts returns the files that reading a path may open.
func Parts(path string) []string {
	if isHAWC2(path) {
		sel, dat := hawc2.Files(path)
		return []string{sel, dat}
	}
	if bladed.Owns(path) {
		// A run without groups has no parts; reading it says so.
		headers, data, _ := bladed.Files(path)
		return slices.Concat([]string{path}, headers, data)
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
			base := strings.TrimSuffix(key, filepath.Ext(key))
			if isHAWC2(path) {
				key = base + ".sel"
			} else if bladed.Owns(path) {
				key = base + ".$PJ"
			}
			i, known := seen[key]
			switch {
			case !known:
				seen[key], runs = len(runs), append(runs, path)
			case bladed.Owns(path) && filepath.Ext(path)[2:] != filepath.Ext(runs[i])[2:]:
				runs[i] = key
			}
		}
	}
	return runs, nil
}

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
	return paths, nil
}
