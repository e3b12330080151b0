package project

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A toy holds the files of the made-up model, by their paths.
type toy map[string]string

var versionPrefix = regexp.MustCompile(`^([34b5]+):`)

// newToy expands testdata/turbine.txt for a major version, or "4b" for 4.2. A setting such as "TMax=5" replaces
// that parameter in every file.
func newToy(t testing.TB, version string, settings ...string) toy {
	t.Helper()
	data, err := os.ReadFile("testdata/turbine.txt")
	if err != nil {
		t.Fatal(err)
	}
	applies := func(text string) (string, bool) {
		prefix := versionPrefix.FindString(text)
		return text[len(prefix):], prefix == "" || strings.ContainsAny(prefix, version)
	}
	files := toy{}
	for _, section := range strings.Split(strings.ReplaceAll(string(data), "\r", ""), "\n@@ ")[1:] {
		path, body, _ := strings.Cut(section, "\n")
		if strings.HasPrefix(body, "--") {
			files[path] = "---- made-up input ----\nFloating MHK turbine, or so its title says\n"
		}
		for line := range strings.Lines(body) {
			if rest, wanted := applies(line); strings.HasPrefix(rest, "> ") {
				if wanted {
					files[path] += strings.TrimSuffix(rest[2:], "\n") + "\n"
				}
				continue
			}
			for _, word := range strings.Fields(line) {
				if word, wanted := applies(word); wanted {
					files[path] += expand(word, settings) + "\n"
				}
			}
		}
	}
	return files
}

func expand(word string, settings []string) string {
	name, value, isParameter := strings.Cut(word, "=")
	if !isParameter {
		return "---- section ----"
	}
	value = strings.ReplaceAll(value, "_", " ")
	for _, setting := range settings {
		if other, found := strings.CutPrefix(setting, name+"="); found {
			value = other
		}
	}
	return value + "   " + name + "   - see TMax and AirDens"
}

// write writes the model into a new folder, and returns the path of its main file.
func (files toy) write(t testing.TB) string {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "my model")
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(files[name]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(folder, "case", "toy.fst")
}
