package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/load-response/lrm/"

// layers lists the top-level folders from the bottom up. A package may import
// only from its own folder and from those before it. docs/architecture.md explains them.
var layers = []string{
	"internal", "features", "fatigue", "structure", "models", "site",
	"dataset", "surrogate", "campaign", "report", "cmd",
}

// siteLayers does the same for the packages of site. Package site itself stands above them.
var siteLayers = []string{
	"internal/flow",
	"plant", "internal/notes", "internal/windstat", "internal/climate", "internal/wake", "internal/layout",
	"internal/region",
	"internal/siting", "internal/inputs", "internal/iec", "internal/lifetime", "internal/support", "internal/farm",
	"internal/stress", "internal/verdict", "internal/stops", "internal/unused", "internal/waves",
	"internal/spatial", "internal/geo", "exchange", "floris", "mast", "wasp", "windio", "formats",
	"internal/sitefile", "", "compare", "optimize",
}

func TestImportsRunOneWay(t *testing.T) {
	for line := range strings.Lines(goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...")) {
		paths := strings.Fields(line)
		from, ok := rank(paths[0])
		if !ok {
			t.Errorf("%s has no place in layers or siteLayers", paths[0])
		}
		for _, path := range paths[1:] {
			if to, _ := rank(path); strings.HasPrefix(path, module) && slices.Compare(to, from) > 0 {
				t.Errorf("%s imports %s, which lies above it", paths[0], path)
			}
		}
	}
}

// rank returns a package's layer, followed for a package of site by its layer there.
func rank(path string) (layer []int, ok bool) {
	top, rest, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
	switch {
	case top == "site":
		inSite := slices.Index(siteLayers, rest)
		return []int{slices.Index(layers, top), inSite}, inSite >= 0
	case top == "examples" && (rest == "structures" || rest == "iea15mw"):
		return []int{1}, true // embedded files, which need only internal
	case slices.Contains([]string{"bench", "bindings", "examples", "scripts"}, top):
		return []int{len(layers)}, true // programs
	}
	return []int{slices.Index(layers, top)}, slices.Contains(layers, top)
}

// An optimizer links models and perhaps site, and must not pay for training.
func TestPackagesLinkNothingHeavy(t *testing.T) {
	training := []string{"apache/arrow", "golearn", "spf13/cobra"}
	for pkg, barred := range map[string][]string{
		"models":           append([]string{"gonum", "excelize", "yaml", "x/text"}, training...),
		"models/reference": append([]string{"gonum", "excelize", "yaml"}, training...),
		"site":             training,
		"fatigue":          training,
		"structure":        training,
		"surrogate":        {"apache/arrow", "spf13/cobra", module + "site"},
		"cmd/lrm":          {"grpc", "protobuf", "pqarrow", "jsonschema", module + "models/modeltest"},
	} {
		dependencies := goList(t, "-deps", module+pkg)
		for _, name := range barred {
			if strings.Contains(dependencies, name) {
				t.Errorf("%s links %s", pkg, name)
			}
		}
	}
}

func goList(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.Command("go", append([]string{"list"}, args...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}
