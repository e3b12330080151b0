package main

import (
	"os/exec"
	"strings"
	"testing"
)

// An optimizer links models and perhaps site, and must not pay for training.
func TestImportGraph(t *testing.T) {
	const module = "github.com/load-response/lrm/"
	heavy := []string{"apache/arrow", "golearn", "spf13/cobra", module + "surrogate", module + "dataset", module + "campaign"}
	for pkg, barred := range map[string][]string{
		"models":           append([]string{"gonum", "excelize", "yaml", "x/text", module + "site"}, heavy...),
		"models/reference": append([]string{"gonum", "excelize", "yaml"}, heavy...),
		"site":             heavy,
		"fatigue":          heavy,
		"structure":        heavy,
		"surrogate":        {"apache/arrow", "spf13/cobra", module + "site"},
	} {
		dependencies, err := exec.Command("go", "list", "-deps", module+pkg).Output()
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range barred {
			if strings.Contains(string(dependencies), name) {
				t.Errorf("%s links %s", pkg, name)
			}
		}
	}
}
