package structure

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"text/template"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/sharedtest"
)

const (
	testTower = `
top: {mass: 350e3}
tower: [{z: [10, 50], diameter: [6, 5], thickness: 0.03}, {z: [50, 90], diameter: [5, 4], thickness: 0.02}]
`
	testPile = testTower + `
pile: [{z: [-20, 0], diameter: 6, thickness: 0.06}, {z: [0, 10], diameter: 6, thickness: 0.05}]
`
	testSoil = "foundation: {lateral: 2.84e9, coupling: -1.56e10, rocking: 1.93e11}\n"
)

// A solver is an OpenFAST program with its version.
type solver struct{ program, version string }

// run writes the structure's files and a small model around them, and runs it in a new folder.
func (o solver) run(t *testing.T, s *Structure, fixity Fixity) (folder string, err error) {
	t.Helper()
	folder = t.TempDir()
	const subFile = "sub structure.dat"
	values := map[string]any{
		"Version": o.version, "SubFile": subFile, "CompSub": 0, "Platform": "False", "Reference": 0, "Depth": 20,
		"Foot": s.tower[0].z[0], "Top": s.tower[len(s.tower)-1].z[1], "TopMass": s.top[0].Mass,
	}
	if err := s.WriteElastoDyn(t.Context(), filepath.Join(folder, "tower.dat")); err != nil {
		t.Fatal(err)
	}
	if s.base != nil {
		options := SubDynOptions{Fixity: fixity, OpenFAST: o.version}
		if _, err := s.WriteSubDynWith(filepath.Join(folder, subFile), options); err != nil {
			t.Fatal(err)
		}
		values["CompSub"] = 1
		values["Platform"] = "True"
		values["Reference"] = s.base.Frame.Interface.Reference[2]
	}
	for _, file := range template.Must(template.ParseGlob("testdata/openfast/*")).Templates() {
		var text strings.Builder
		if err := file.Execute(&text, values); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(folder, file.Name()), []byte(text.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.CommandContext(t.Context(), o.program, "main.fst")
	command.Dir = folder
	printed, err := command.CombinedOutput()
	// SubDyn reads some older layouts with this warning, and then assumes what they lack.
	if err == nil && strings.Contains(string(printed), "not at the latest format") {
		err = errors.New("an old layout")
	}
	if err != nil {
		return folder, fmt.Errorf("%s as %s: %w\n%s", o.program, o.version, err, printed)
	}
	return folder, nil
}

// findSolver tells a program's version from its banner. One that was built outside git has none there, and gets the
// first version whose files it runs.
func findSolver(t *testing.T, program string) solver {
	banner, _ := exec.CommandContext(t.Context(), program, "-v").CombinedOutput()
	if match := regexp.MustCompile(`OpenFAST-v(\d+\.\d+)`).FindSubmatch(banner); match != nil {
		return solver{program, string(match[1])}
	}
	pile := load(t, sharedtest.File(t, "pile.yaml", testPile))
	var failures []error
	for _, version := range OpenFASTVersions() {
		_, err := solver{program, version}.run(t, pile, SoilFile)
		if err == nil {
			return solver{program, version}
		}
		failures = append(failures, err)
	}
	t.Fatal(failures)
	return solver{}
}

// TestOpenFASTRunsTheWrittenFiles logs, with -v, the figures in docs/reference/structure.md.
func TestOpenFASTRunsTheWrittenFiles(t *testing.T) {
	programs := sharedtest.OpenFAST(t)
	portal, err := filepath.Abs("testdata/portal.dat")
	if err != nil {
		t.Fatal(err)
	}
	allModes := sharedtest.File(t, "all.dat", strings.Replace(readText(t, portal), "True ", "False", 1))
	const piece = "transition_piece: {mass: 1e5, offset: [0.5, -0.3, 1], inertia: [2e6, 3e6, 4e6, 1e5, -2e5, 3e5]}\n"
	example := func(name string) string { return readText(t, "../examples/structures/"+name+".yaml") }
	cases := []struct {
		name, file string
		fixity     Fixity
		// whole is true if the model's point mass is the structure's top, so that the turbines can be compared too.
		whole bool
	}{
		{"tower on land", strings.Replace(testTower, "[10,", "[0,", 1), SoilFile, true},
		{"clamped pile", testPile, SoilFile, true},
		{"soil file", testPile + testSoil, SoilFile, true},
		{"Euler-Bernoulli", testPile + testSoil + "beam: euler-bernoulli", SoilFile, true},
		{"two beams", testPile + testSoil, TwoBeams, true},
		{"one beam", testPile + testSoil, OneBeam, false},
		{"gravity base with a mass", testPile + "foundation: {mass: 2e6, inertia: [8e7, 8e7, 1.6e8], " +
			"gravity_base: {radius: 12, eccentricity: 1, soil: {shear_modulus: 6e7, poisson: 0.3}}}", SoilFile, true},
		{"frame on soil", testTower + piece + testSoil + "substructure: " + portal, SoilFile, true},
		{"frame with all modes", testTower + piece + "substructure: " + allModes, SoilFile, true},
		{"OC4 jacket", jacketTurbine, SoilFile, false},
		{"iea15mw", example("iea15mw"), SoilFile, false},
		{"nrel5mw-monopile", example("nrel5mw-monopile"), SoilFile, false},
		{"nrel5mw-gravity", example("nrel5mw-gravity"), SoilFile, false},
	}
	for _, program := range programs {
		o := findSolver(t, program)
		for _, c := range cases {
			t.Run(o.version+"/"+c.name, func(t *testing.T) {
				if c.file == jacketTurbine {
					c.file = fmt.Sprintf(jacketTurbine, sharedtest.Path(t, jacketFile))
				}
				s := load(t, sharedtest.File(t, "structure.yaml", c.file))
				folder, err := o.run(t, s, c.fixity)
				if err != nil {
					t.Fatal(err)
				}
				compareTowerMass(t, s, folder)
				if s.base != nil {
					compareSubDyn(t, s, folder, c.fixity)
				}
				if c.whole {
					compareTurbine(t, s, folder)
				}
			})
		}
	}
}

// agree checks the largest relative difference between lrm's values and OpenFAST's, and logs it.
func agree(t *testing.T, what string, ours, theirs []float64, tolerance float64) {
	t.Helper()
	if len(ours) == 0 || len(theirs) < len(ours) {
		t.Fatalf("%s: lrm has %v, and OpenFAST %v", what, ours, theirs)
	}
	worst := 0.0
	for i, v := range ours {
		worst = max(worst, math.Abs(theirs[i]/v-1))
	}
	t.Logf("%s: %.4f %%", what, 100*worst)
	if !(worst <= tolerance) {
		t.Errorf("%s: lrm has %.6g, and OpenFAST %.6g", what, ours, theirs[:len(ours)])
	}
}

// readResult returns the one file in the folder that matches a pattern. The versions name their files differently.
func readResult(t *testing.T, folder, pattern string) string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(folder, pattern))
	if len(paths) != 1 {
		t.Fatalf("%s matches %q", pattern, paths)
	}
	return readText(t, paths[0])
}

func compareTowerMass(t *testing.T, s *Structure, folder string) {
	match := regexp.MustCompile(`Tower Mass +\(kg\) +(\S+)`).FindStringSubmatch(readResult(t, folder, "*ED*.sum"))
	if match == nil {
		t.Fatal("ElastoDyn's summary has no tower mass")
	}
	theirs, _ := strconv.ParseFloat(match[1], 64)
	ours := 0.0
	for _, part := range s.tower {
		// Simpson's rule is exact for the area of a linear taper.
		a, b := part.sections[0], part.sections[1]
		middle := math.Pi / 4 * (a.Thickness + b.Thickness) * (a.Diameter + b.Diameter - a.Thickness - b.Thickness)
		ours += part.material.Density * (a.Area() + 4*middle + b.Area()) / 6 * (part.z[1] - part.z[0])
	}
	// ElastoDyn takes each element at its middle, so it moves a change of section to an element's end.
	agree(t, "tower mass", []float64{ours}, []float64{theirs}, 2e-3)
}

// compareSubDyn compares SubDyn's summary with lrm's analysis of the written file, and of the structure itself.
func compareSubDyn(t *testing.T, s *Structure, folder string, fixity Fixity) {
	const tolerance = 1e-3
	summary := readResult(t, folder, "*.SD.sum.yaml")
	written := analyse(t, filepath.Join(folder, "sub structure.dat"), Options{Modes: 6})
	agree(t, "SubDyn's frequencies", written.Frequencies, summarised(summary, "Full_frequencies"), tolerance)
	agree(t, "SubDyn's mass", []float64{written.Mass}, summarised(summary, "Mass:"), tolerance)
	if fixity != SoilFile {
		return
	}
	dry := *s
	dry.water.Density = 0
	own, err := dry.Analyse(t.Context(), Options{Modes: 1})
	if err != nil {
		t.Fatal(err)
	}
	compare := func(name string, matrix [][]float64, tolerance float64) {
		var ours, theirs []float64
		for k, v := range summarised(summary, name) {
			i, j := k/6, k%6
			// Each term is measured against its diagonal terms, since many are zero.
			scale := math.Sqrt(matrix[i][i] * matrix[j][j])
			ours = append(ours, scale)
			theirs = append(theirs, scale+v-matrix[i][j])
		}
		agree(t, name, ours, theirs, tolerance)
	}
	compare("KBBt", own.Reduction.Stiffness, tolerance)
	// SubDyn's elements have rotary inertia and no shear in their mass, and lrm's own have both or neither.
	compare("MBBt", own.Reduction.Mass, 0.03)
}

// compareTurbine compares the first two frequencies with those of OpenFAST's linearised model.
func compareTurbine(t *testing.T, s *Structure, folder string) {
	match := regexp.MustCompile(`(?s)\nA: +(\d+) x \d+(.*)`).FindStringSubmatch(readResult(t, folder, "main.1.lin"))
	if match == nil {
		t.Fatal("the linearisation has no matrix A")
	}
	states, _ := strconv.Atoi(match[1])
	a := make([]float64, states*states)
	for i, text := range strings.Fields(match[2])[:len(a)] {
		a[i], _ = strconv.ParseFloat(text, 64)
	}
	var eigen mat.Eigen
	if !eigen.Factorize(mat.NewDense(states, states, a), mat.EigenNone) {
		t.Fatal("the matrix A has no eigenvalues")
	}
	var theirs []float64
	for _, root := range eigen.Values(nil) {
		if imag(root) > 0 {
			theirs = append(theirs, cmplx.Abs(root)/(2*math.Pi))
		}
	}
	slices.Sort(theirs)
	ours, err := s.Analyse(t.Context(), Options{Modes: 2})
	if err != nil {
		t.Fatal(err)
	}
	// ElastoDyn's tower has no shear deformation, which makes it stiffer.
	agree(t, "first frequencies of the turbine", ours.Frequencies, theirs, 0.015)
}
