package sharedtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// OpenFAST returns the absolute paths of the programs that LRM_OPENFAST lists, separated as in PATH, or else that
// of openfast on the PATH. Without any it skips the test, even with LRM_CI=1, since the solver takes long to build.
func OpenFAST(t testing.TB) []string {
	t.Helper()
	Slow(t)
	programs := filepath.SplitList(os.Getenv("LRM_OPENFAST"))
	if len(programs) == 0 {
		if _, err := exec.LookPath("openfast"); err != nil {
			t.Skip("needs openfast on the PATH, or the programs in LRM_OPENFAST")
		}
		programs = []string{"openfast"}
	}
	for i, program := range programs {
		path, err := exec.LookPath(program)
		if err == nil {
			programs[i], err = filepath.Abs(path)
		}
		if err != nil {
			t.Fatalf("LRM_OPENFAST: %v", err)
		}
	}
	return programs
}
