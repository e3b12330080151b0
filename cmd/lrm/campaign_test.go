package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
)

// runLine runs a command line whose words hold no spaces, and returns its standard output.
func runLine(t *testing.T, status int, line string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if got := run(t.Context(), strings.Fields(line), &stdout, &stderr); got != status {
		t.Fatalf("lrm %s: status %d, want %d: %s", line, got, status, &stderr)
	}
	return stdout.String()
}

func enterCampaignExample(t *testing.T) {
	example, folder := filepath.Join(sharedtest.Root(t), "examples", "campaign"), t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(example)); err != nil {
		t.Fatal(err)
	}
	program := "toy"
	if os.PathSeparator == '\\' {
		program += ".exe"
	}
	if out, err := exec.Command("go", "build", "-o", filepath.Join(folder, program), filepath.Join(example, "toysolver")).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	t.Chdir(folder)
}

func TestCampaignExample(t *testing.T) {
	enterCampaignExample(t)
	runLine(t, 0, "design design.yaml -o design.csv")
	runLine(t, 0, "campaign --dry-run")
	runLine(t, 0, "campaign")
	if status := runLine(t, 0, "campaign --status --format csv"); strings.Count(status, ",done,1,") != 48 {
		t.Errorf("status:\n%s", status)
	}
	if text := runLine(t, 0, "fatigue fatigue.yaml"); !strings.Contains(text, "Time to failure") {
		t.Errorf("fatigue:\n%s", text)
	}
}

func TestCampaignCommandsRefuseWrongUse(t *testing.T) {
	t.Chdir(t.TempDir())
	const series = "Time,M\n0,0\n1,1\n"
	if err := os.WriteFile("run.csv", []byte(series), 0o666); err != nil {
		t.Fatal(err)
	}
	for line, status := range map[string]int{
		"ingest run.csv":                                           exitUsage,
		"ingest run.csv --channel M":                               exitUsage,
		"ingest run.csv --channel M=0":                             exitUsage,
		"ingest run.csv --channel M=4 --skip -1":                   exitUsage,
		"ingest run.csv --channel M=4 -o out.doc":                  exitUsage,
		"ingest run.csv --channel M=4 -o ./run.csv":                exitError,
		"ingest *.csv --channel M=4 -o run.csv":                    exitError,
		"ingest run.csv --channel M=4 --skip 5":                    exitError,
		"ingest none.outb --channel M=4":                           exitError,
		"fatigue run.csv --channel M=4 --years 25":                 exitUsage,
		"fatigue run.csv --channel M=4 --weibull 10":               exitUsage,
		"fatigue fatigue.yaml --years 25":                          exitUsage,
		"design --preset offshore":                                 exitUsage,
		"design --preset offshore -n 4 --model iea15mw":            exitUsage,
		"design --preset offshore -n 4 --after run.csv -o run.csv": exitError,
		"campaign --detach":                                        exitUsage,
		"campaign":                                                 exitError,
	} {
		runLine(t, status, line)
	}
	if kept, _ := os.ReadFile("run.csv"); string(kept) != series {
		t.Errorf("the input became %q", kept)
	}
}
