package project

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign"
	"github.com/load-response/lrm/internal/sharedtest"
)

// Each OpenFAST must run the project of one version of the model, realise its wind, and feel every input.
func TestOpenFASTRunsTheProject(t *testing.T) {
	for _, program := range sharedtest.OpenFAST(t) {
		t.Setenv("PATH", filepath.Dir(program)+string(os.PathListSeparator)+os.Getenv("PATH"))
		if _, err := exec.LookPath("turbsim"); err != nil {
			t.Skip("needs turbsim on the PATH, or beside openfast")
		}
		var failures []error
		versions := []string{"3", "4", "4b", "5"}
		for _, version := range versions {
			_, folder := initialise(t, newToy(t, version).write(t), Options{Points: 16})
			if err := tryProject(t, folder); err != nil {
				failures = append(failures, err)
			} else if err := tryProject(t, filepath.Join(folder, "idling")); err != nil {
				t.Errorf("%s, idling: %v", program, err)
			}
		}
		if len(failures) != len(versions)-1 {
			t.Errorf("%s should run one version of the model, and failed with %v", program, failures)
		}
	}
}

func tryProject(t *testing.T, folder string) error {
	c, err := campaign.Open(filepath.Join(folder, "campaign.yaml"))
	if err != nil {
		return err
	}
	for i := range c.Table.Runs {
		c.Table.Runs[i].Duration = 8
	}
	trial, err := c.Trial(t.Context(), campaign.Options{})
	if err != nil {
		return err
	}
	header, _ := trial.Catalogue.Checks()
	// The made-up rotor does not pitch, so it may overspeed, or stall in strong wind.
	warnings := slices.DeleteFunc(trial.Catalogue.Warnings, func(w string) bool {
		return strings.Contains(w, "overspeeds") || strings.Contains(w, "not in normal production")
	})
	if trial.Ineffective != nil || len(trial.Effective) != 7 || len(warnings) > 0 || len(header) < 7 {
		t.Errorf("%s: %+v, with the checks %q and the warnings %q", folder, trial, header, warnings)
	}
	return nil
}
