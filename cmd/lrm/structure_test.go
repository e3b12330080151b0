package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/report/text"
)

func runStructure(t *testing.T, status int, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if got := run(t.Context(), append([]string{"structure"}, args...), &stdout, &stderr); got != status {
		t.Fatalf("%v: status %d, want %d: %s", args, got, status, &stderr)
	}
	return stdout.String()
}

func TestStructureJSON(t *testing.T) {
	var r struct {
		Frequencies []float64
		Mass        float64
	}
	if err := json.Unmarshal([]byte(runStructure(t, 0, "nrel5mw-gravity", "--format", "json")), &r); err != nil {
		t.Fatal(err)
	}
	// NREL gives the tower 347,460 kg, and the example puts 350 t on it.
	if len(r.Frequencies) != 12 || !slices.IsSorted(r.Frequencies) || r.Mass < 697_000 || r.Mass > 698_000 {
		t.Errorf("%+v", r)
	}
}

func TestStructureTablesAndFiles(t *testing.T) {
	folder := t.TempDir()
	printed := runStructure(t, 0, "nrel5mw-monopile", "--force", "1e6,0,0", "--modes", "2", "--show",
		strings.Join(text.StructureTables(), ","),
		"--write-subdyn", filepath.Join(folder, "pile.dat"), "--write-elastodyn", filepath.Join(folder, "tower.dat"))
	for _, want := range []string{"two beams, lower", "Guyan stiffness", "Tower shapes", "Member forces", "-1000000"} {
		if !strings.Contains(printed, want) {
			t.Errorf("no %q in the output", want)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) != 3 {
		t.Errorf("wrote %v", files)
	}
	csv := runStructure(t, 0, filepath.Join(folder, "pile.dat"), "--format", "csv", "--modes", "3")
	if strings.Count(csv, "\n") != 4 {
		t.Errorf("CSV is not one table of three modes:\n%s", csv)
	}
}

func TestStructureUsage(t *testing.T) {
	for _, flags := range []string{
		"--force 1,2", "--show nothing", "--modes 0", "--margin 10", "--fixity one-beam", "--joint 3",
		"--write-soil a --write-subdyn ./a", "--openfast-version 3.5", "--write-subdyn a --openfast-version 6.0",
	} {
		runStructure(t, exitUsage, append([]string{"iea15mw"}, strings.Fields(flags)...)...)
	}
	runStructure(t, exitError, "iea15mw", "--show", "static")
	runStructure(t, exitError, "absent.yaml")
}
