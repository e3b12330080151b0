// Package sharedtest finds what some tests need from outside the repository.
// Where that is missing the test is skipped, or fails if LRM_CI=1 is set.
package sharedtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// start is taken before any test changes the working folder.
var start, _ = os.Getwd()

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	for dir := start; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatalf("no go.mod above %s", start)
	return ""
}

// Path returns the absolute path of a file in the folder "shared" beside the
// checkout, which holds other people's data.
func Path(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(filepath.Dir(Root(t)), "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Skip(t, "needs ../shared/"+name+", which is not part of the repository")
	}
	return path
}

// Need returns the path of a program.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Skip(t, "needs "+program+" on the PATH")
	}
	return path
}

// Skip skips a test that lacks something, or fails it if LRM_CI=1 is set.
func Skip(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("LRM_CI") == "1" {
		t.Fatal(reason + "; with LRM_CI=1 no test may skip")
	}
	t.Skip(reason)
}

// Slow marks a test that takes seconds, which go test -short leaves out.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}

// File writes content to a file of that name in a new temporary folder, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
