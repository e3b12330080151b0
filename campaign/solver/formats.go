package solver

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/bladed"
	"github.com/load-response/lrm/campaign/flex"
	"github.com/load-response/lrm/campaign/hawc2"
	"github.com/load-response/lrm/campaign/openfast"
	"github.com/load-response/lrm/campaign/series"
)

// A format is one kind of output file.
type format struct {
	// description lists the extensions and the solver, for the error about an unknown file.
	description string
	matches     func(path string) bool
	read        series.Reader

	// The rest is only for a format that spreads one run over several files.

	// parts returns the files that reading a path may open, so that they are never overwritten or deleted.
	parts func(path string) []string
	// mainExtension is that of the file which represents the whole run.
	mainExtension string
}

// formats lists every format. The first that matches a path reads it. To add a solver, add its entry here.
func (o Options) formats() []format {
	return []format{
		{description: ".outb (OpenFAST binary)", matches: hasExtension(".outb"), read: openfast.ReadBinary},
		{description: ".out (OpenFAST text)", matches: hasExtension(".out"), read: openfast.ReadText},
		{
			description:   ".sel (HAWC2)",
			matches:       isHAWC2,
			read:          hawc2.Read,
			parts:         hawc2Parts,
			mainExtension: ".sel",
		},
		{
			description: ".int and .res (FLEX, HAWC2)",
			matches:     isFLEX,
			read:        flex.Read,
			parts:       flexParts,
		},
		{
			description:   ".%NN and .$PJ (Bladed)",
			matches:       bladed.Owns,
			read:          bladed.Read,
			parts:         bladedParts,
			mainExtension: ".$PJ",
		},
		{
			description: ".csv, .tsv, .txt, .dat and .xlsx (tables)",
			matches:     hasExtension(".csv", ".tsv", ".txt", ".dat", ".xlsx"),
			read:        o.readTable,
		},
	}
}

func (o Options) formatOf(path string) (format, bool) {
	for _, f := range o.formats() {
		if f.matches(path) {
			return f, true
		}
	}
	return format{}, false
}

// hasExtension returns a test for the given extensions, which are in lower case.
func hasExtension(extensions ...string) func(path string) bool {
	return func(path string) bool { return slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) }
}

// isHAWC2 accepts a .dat file only if a .sel file lies next to it. Any other .dat file is a table.
func isHAWC2(path string) bool {
	if extension := strings.ToLower(filepath.Ext(path)); extension != ".dat" {
		return extension == ".sel"
	}
	sel, _ := hawc2.Files(path)
	_, err := os.Stat(sel)
	return err == nil
}

func hawc2Parts(path string) []string {
	sel, dat := hawc2.Files(path)
	return []string{sel, dat}
}

var isFLEX = hasExtension(".int", ".res")

func flexParts(path string) []string {
	if sensors := flex.SensorFile(path); sensors != "" {
		return []string{path, sensors}
	}
	return []string{path}
}

func bladedParts(path string) []string {
	// A run without groups has no parts. Reading it reports the error.
	headers, data, _ := bladed.Files(path)
	return slices.Concat([]string{path}, headers, data)
}
