package structure

import (
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
)

// writtenFor returns a structure's SubDyn file for a version of OpenFAST.
func writtenFor(t testing.TB, structure, version string) string {
	t.Helper()
	s, err := Load(structure)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "SubDyn.dat")
	if _, err := s.WriteSubDynWith(path, SubDynOptions{OpenFAST: version}); err != nil {
		t.Fatal(err)
	}
	return readText(t, path)
}

// outline has a word for each line after the title: "-" for a heading, the label of a setting, "h" for a line of
// a table's header, and the number of cells for a table's row.
func outline(file string) string {
	var words []string
	for _, line := range strings.Split(strings.TrimSpace(file), "\n")[2:] {
		fields := strings.Fields(line)
		_, err := strconv.ParseFloat(fields[0], 64)
		switch {
		case line[0] == '-':
			words = append(words, "-")
		case line[0] == '"' && strings.HasSuffix(line, `"`):
			words = append(words, "channels")
		case line[0] != ' ':
			words = append(words, fields[len(fields)-1])
		case err != nil:
			words = append(words, "h")
		default:
			words = append(words, strconv.Itoa(len(fields)))
		}
	}
	return strings.Join(words, " ")
}

// The lines are those that the subroutine SD_Input reads in each release, in its order.
func TestEachVersionHasItsLayout(t *testing.T) {
	const (
		control  = "- Echo SDdeltaT IntMethod SttcSolve "
		damping  = "JDampings GuyanDampMod RayleighDamp GuyanDampSize 6 6 6 6 6 6 "
		modes    = "- FEMMod NDiv Nmodes " + damping
		joints   = "- NJoints h h 9 9 9 9 - NReact h h 8 8 "
		members  = "- NMembers h h 7 7 7 "
		circles  = "- NPropSets h h 6 6 "
		sections = "- NPropSetsCyl h h 6 6 - NPropSetsRec h h "
		links    = "- NXPropSets h h - NCablePropSets h h - NRigidPropSets h h "
		springs  = "- NSpringPropSets h h "
		rest     = "- NCOSMs h h - NCmass h h 11 - SumPrint OutCBModes OutFEMModes OutCOSM OutAll OutSwtch TabDelim " +
			"OutDec OutFmt OutSFmt - NMOutputs h h - channels END"
		v35 = control + "GuyanLoadCorrection - FEMMod NDiv CBMod Nmodes " + damping + joints + "- NInterf h h 7 7 " +
			members + circles + links + rest
		v40 = control + modes + joints + "- NInterf h h 7 7 " + members + circles + links + springs + rest
		v41 = control + modes + joints + "- NInterf h h 7 7 " + members + sections + links + springs + rest
		v50 = control + modes + "- h h 6 " + joints + "- NInterf h h 8 8 " + members + sections + links + springs + rest
	)
	want := analyse(t, "testdata/portal.dat", Options{})
	for version, lines := range map[string]string{
		"3.5": v35, "3.5.5": v35, "": v40, "4.0.x": v40, "v4.1.2": v41, "4.2": v41, "OpenFAST-v5.0.0-dirty": v50,
	} {
		file := writtenFor(t, "testdata/portal.dat", version)
		if got := outline(file); got != lines {
			t.Errorf("%q has the lines\n%s, want\n%s", version, got, lines)
		}
		// From 4.1 on, the last column of a beam is its spin, where -1 would turn it by a degree.
		if hasSpin := regexp.MustCompile(` 1c +0\n`).MatchString(file); hasSpin != (lines == v41 || lines == v50) {
			t.Errorf("%q has other members:\n%s", version, file)
		}
		got := analyse(t, sharedtest.File(t, "a.dat", file), Options{})
		if !slices.Equal(got.Frequencies, want.Frequencies) ||
			!slices.Equal(got.Reduction.CraigBampton, want.Reduction.CraigBampton) {
			t.Errorf("%q reads back with the frequencies %v, want %v", version, got.Frequencies, want.Frequencies)
		}
	}
}

func TestAllModesInEachVersion(t *testing.T) {
	all := sharedtest.File(t, "all.dat", strings.Replace(readText(t, "testdata/portal.dat"), "True ", "False", 1))
	for version, want := range map[string]string{"3.5": `False +CBMod\n0 +Nmodes`, "4.1": `NDiv\n-1 +Nmodes`} {
		if file := writtenFor(t, all, version); !regexp.MustCompile(want).MatchString(file) {
			t.Errorf("%s lacks %s:\n%s", version, want, file)
		}
	}
}

func TestAnUnknownVersionIsRefused(t *testing.T) {
	for _, version := range []string{"3.4.1", "3.50", "4", "4.3", "6.0", "latest"} {
		err := SubDynOptions{OpenFAST: version}.Check()
		if err == nil || !strings.Contains(err.Error(), "3.5, 4.0, 4.1, 4.2, 5.0") {
			t.Errorf("%s: got %v", version, err)
		}
	}
}

// SubDyn 5.0 takes an interface row with or without its flags, and does not read the header.
func TestInterfaceRowsThatNameTheirTransitionPiece(t *testing.T) {
	clean := regexp.MustCompile(` +`).ReplaceAllString(readText(t, "testdata/portal.dat"), " ")
	for row, want := range map[string]string{
		"1":             "",
		"1 1 1 1 1 1 1": "",
		"1 1 1 1 1 1 0": "has a flag of 0",
		"2 1 1 1 1 1 1": "a second transition piece",
	} {
		text := strings.NewReplacer("30 1 1 1 1 1 1", "30 1", "40 1 1 1 1 1 1", "40 "+row).Replace(clean)
		_, err := Load(sharedtest.File(t, "a.dat", text))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", row, err, want)
		}
	}
}
