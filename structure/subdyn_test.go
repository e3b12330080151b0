package structure

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/structure/frame"
)

func readText(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

var summaryNumber = regexp.MustCompile(`-?\d\.\d+E[-+]\d+`)

// summarised returns the numbers in a SubDyn summary that follow a heading, up to the next one.
func summarised(summary, heading string) (values []float64) {
	block := regexp.MustCompile(`(?m)^(?:` + heading + `)(.*\n(?: .*\n)*)`).FindStringSubmatch(summary)
	if block == nil {
		return nil
	}
	for _, text := range summaryNumber.FindAllString(block[1], -1) {
		v, _ := strconv.ParseFloat(text, 64)
		values = append(values, v)
	}
	return values
}

func TestAgainstSubDyn(t *testing.T) {
	const tolerance = 1e-3
	for _, c := range [][2]string{
		{"oc3_monopile/NRELOffshrBsline5MW_OC3Monopile_SubDyn.dat", "oc3_monopile/5MW_OC3Mnpl_Linear.SD.sum.yaml"},
		{"oc3_monopile_fast8/NRELOffshrBsline5MW_OC3Monopile_SubDyn.dat", "oc3_monopile_fast8/Test19.SD.sum"},
		{"iea15_monopile_weis/IEA-15-240-RWT-Monopile_SubDyn.dat",
			"iea15_monopile_weis/IEA-15-240-RWT-Monopile.SD.sum.yaml"},
		{"iea15_monopile/IEA-15-240-RWT-Monopile_SubDyn.dat",
			"iea15_monopile_weis/IEA-15-240-RWT-Monopile.SD.sum.yaml"},
		{"subdyn_v1_certtest/Test01/Test01.txt", "subdyn_v1_certtest/Test01/NREL_Results/Test01.SD.sum"},
		{"subdyn_v1_certtest/Test02/Test02.txt", "subdyn_v1_certtest/Test02/NREL_Results/Test02.SD.sum"},
		{"subdyn_v1_certtest/Test05/Test05.txt", "subdyn_v1_certtest/Test05/NREL_Results/Test05.SD.sum"},
	} {
		t.Run(filepath.Dir(c[0]), func(t *testing.T) {
			s := load(t, sharedtest.Path(t, "data/structures/"+c[0]))
			var options Options
			if strings.Contains(c[0], "Test05") {
				// Its summary has the frame turned by 30°, and the matrices at z = 40 m.
				options.Reference = &[3]float64{2: 40}
				for i, joint := range s.base.Frame.Joints {
					x := joint.Position[0]
					s.base.Frame.Joints[i].Position = [3]float64{x * math.Sqrt(3) / 2, x / 2, joint.Position[2]}
				}
			}
			r, err := s.Analyse(t.Context(), options)
			if err != nil {
				t.Fatal(err)
			}
			summary, worst := readText(t, sharedtest.Path(t, "data/structures/"+c[1])), 0.0
			compare := func(what string, got, want []float64) {
				if len(got) != len(want) {
					t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
				}
				for i := range want {
					near(t, fmt.Sprint(what, " ", i+1), got[i], want[i], tolerance)
					worst = max(worst, math.Abs(got[i]/want[i]-1))
				}
			}
			full := summarised(summary, "Full_frequencies|FEM Eigenvalues")
			compare("full frequency", r.Frequencies, full[:min(30, len(full))])
			compare("Craig-Bampton frequency", r.Reduction.CraigBampton,
				summarised(summary, "CB_frequencies|CB Reduced Eigenvalues"))
			compare("mass", []float64{r.Mass}, summarised(summary, `Mass:|SubDyn's Total Mass \(`)[:1])
			if guyan := summarised(summary, "GY_frequencies"); guyan != nil {
				compare("Guyan frequency", r.Reduction.Guyan, guyan)
			}
			for name, got := range map[string][][]float64{"KBBt": r.Reduction.Stiffness, "MBBt": r.Reduction.Mass} {
				want := summarised(summary, name)
				for k, v := range want {
					i, j := k/6, k%6
					if scale := math.Sqrt(want[7*i] * want[7*j]); math.Abs(v) > 1e-4*scale {
						compare(fmt.Sprint(name, i+1, j+1), got[i][j:j+1], []float64{v})
					} else if math.Abs(got[i][j]) > 1e-4*scale {
						t.Errorf("%s(%d,%d) = %g, want 0", name, i+1, j+1, got[i][j])
					}
				}
				if len(want) != 36 {
					t.Errorf("the summary has %d terms of %s", len(want), name)
				}
			}
			t.Logf("largest difference %.2g", worst)
		})
	}
}

const jacketFile = "data/structures/oc4_jacket/NRELOffshrBsline5MW_OC4Jacket_SubDyn.dat"

// The turbine of Song et al. (2013), table 2, on the jacket as SubDyn ships it.
const jacketTurbine = `
substructure: %s
material: {density: 8500}
transition_piece: {mass: 666e3, inertia: [6002880, 6002880, 10229800]}
tower: [{z: [20.15, 88.15], diameter: [5.6, 4], thickness: [0.032, 0.03]}]
top: {mass: 350e3, offset: [0, 0, 2.34]}
load: {force: [2e6, 0, 0], offset: [0, 0, 2.34]}
`

func TestJacketWithTurbine(t *testing.T) {
	jacket := sharedtest.Path(t, jacketFile)
	path := sharedtest.File(t, "oc4.yaml", fmt.Sprintf(jacketTurbine, jacket))
	for _, keep := range []int{0, 1, 4, 8, 12} {
		r := analyse(t, path, Options{Keep: &keep})
		near(t, "first frequency", r.Frequencies[0], 0.319, 0.03)
		near(t, "second frequency", r.Frequencies[1], 0.319, 0.03)
		near(t, "deflection of the tower's base", r.Static.Interface.Value[0]+2*r.Static.Interface.Value[4], 0.1375,
			0.01)

		n := 6 + keep
		load, motion := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
		load.SetVec(0, 2e6)
		load.SetVec(4, 2e6*(88.15+2.34-18.15))
		if err := motion.SolveVec(mat.NewDense(n, n, slices.Concat(r.Reduction.Stiffness...)), load); err != nil {
			t.Fatal(err)
		}
		near(t, "interface deflection of the reduced model", motion.AtVec(0), r.Static.Interface.Value[0], 1e-9)
		near(t, "interface tilt of the reduced model", motion.AtVec(4), r.Static.Interface.Value[4], 1e-9)
		t.Logf("%d modes: %.4f Hz, hub %.4f m, interface %.6f m, tower base %.4f m",
			keep, r.Frequencies[:7], r.Static.Point.Value[0], motion.AtVec(0), motion.AtVec(0)+2*motion.AtVec(4))
	}
}

func TestSoilActsOnlyWhereFreed(t *testing.T) {
	folder := sharedtest.Path(t, "data/structures/oc4_jacket_ssi")
	path := filepath.Join(folder, "OC4_Jacket_SD_Input.dat")
	shipped := analyse(t, path, Options{Modes: 1})
	if len(shipped.Warnings) != 1 || !strings.Contains(shipped.Warnings[0], "has no effect") ||
		shipped.Foundation != nil {
		t.Errorf("warnings %q", shipped.Warnings)
	}
	freed := regexp.MustCompile(`(1\s+){6}"OC4`).ReplaceAllString(readText(t, path),
		`0 0 0 0 0 0 "`+filepath.ToSlash(folder)+`/OC4`)
	r := analyse(t, sharedtest.File(t, "freed.dat", freed), Options{Modes: 1})
	near(t, "Kytx", r.Foundation.Stiffness[3][1], 1.99e9, 0)
	// Vertically, the four piles' springs are in series with the jacket.
	near(t, "vertical flexibility", 1/r.Reduction.Stiffness[2][2],
		1/shipped.Reduction.Stiffness[2][2]+1/(4*2.54e9), 5e-3)
}

func TestSubDynAsPeopleSaveIt(t *testing.T) {
	clean := readText(t, "testdata/portal.dat")
	want := analyse(t, "testdata/portal.dat", Options{})
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for name, text := range map[string]string{
		"mark and CRLF": "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":            strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16":        string(wide),
		"Windows-1252":  strings.Replace(clean, "portal", "port\xe5l", 1),
		"blank lines":   strings.ReplaceAll(clean, "\n", "\n\n"),
		"tabs":          regexp.MustCompile(` +`).ReplaceAllString(clean, "\t"),
		"commas":        regexp.MustCompile(`(\d) +(-?\d)`).ReplaceAllString(clean, "$1, $2"),
		"Fortran":       strings.ReplaceAll(clean, "e+1", "D+1"),
		"lower case":    strings.ToLower(clean),
		"comments":      strings.ReplaceAll(clean, "\n", " ! 1,5 2\n"),
	} {
		if got := analyse(t, sharedtest.File(t, "a.dat", text), Options{}); !slices.Equal(got.Frequencies,
			want.Frequencies) {
			t.Errorf("%s: %v, want %v", name, got.Frequencies[:2], want.Frequencies[:2])
		}
	}
	near(t, "second mode's damping", want.Reduction.StateSpace.A[5][5],
		-2*0.02*2*math.Pi*want.Reduction.CraigBampton[1], 1e-12)
}

func TestSubDynErrors(t *testing.T) {
	clean := regexp.MustCompile(` +`).ReplaceAllString(readText(t, "testdata/portal.dat"), " ")
	for want, edits := range map[string][]string{
		":35: member 9 has the unsupported member type 2 (cable)": {"COSMID", "MType", "9 30 40 2 2", "9 30 40 2 2 2"},
		":35: member 9 has the unsupported member type 3": {"-6.0 0.0 -20.0", "-6.0 0.0 -20.0 1 0 0 0 0",
			"9 30 40 2 2", "9 30 40 2 2 3"},
		"member 9 has an MDivSize of 0": {"COSMID", "MType MSpin MDivSize", "9 30 40 2 2",
			"9 30 40 2 2 1c 0 0"},
		"floating structures are not modelled": {"2 NReact", "0 NReact", "10 1 1 1 1 1 1", "",
			"20 1 1 1 1 1 1", ""},
		":13: joint 10 has the unsupported joint type 4": {"-6.0 0.0 -20.0", "-6.0 0.0 -20.0 4 0 0 0 0"},
		"member 9 has zero length: joints 30 and 40":     {"40 4.0", "40 -4.0"},
		"mechanism: it moves freely about x at joint 10": {"10 1 1 1 1 1 1", "10 1 1 1 0 0 0",
			"20 1 1 1 1 1 1", "20 1 1 1 0 0 0"},
		"member 8 refers to joint 21":                         {"8 20 40", "8 21 40"},
		"member 7 refers to property set 3":                   {"7 10 30 1", "7 10 30 3"},
		"joint 10 is defined twice":                           {"20 6.0", "10 6.0"},
		"NJoints is 2000000000, but the table below it has 4": {"4 NJoints", "2000000000 NJoints"},
		"NMembers is 2, but the table below it has 3":         {"3 NMembers", "2 NMembers"},
		"more than 50000 elements":                            {"2 NDiv", "2000000000 NDiv"},
		"FEMMod is 4, an unsupported element type":            {"3 FEMMod", "4 FEMMod"},
		"has decimal commas":                                  {"2.0 0.05", "2,0 0,05"},
		`XsecT is "thin"`:                                     {"0.05", "thin"},
		"the label NCmass":                                    {"NCmass", ""},
		"the soil of joint 10":                                {"10 1 1 1 1 1 1", `10 0 0 0 0 0 0 "absent.txt"`},
	} {
		if _, err := Load(sharedtest.File(t, "a.dat", strings.NewReplacer(edits...).Replace(clean))); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSoilFileWithoutATerm(t *testing.T) {
	soil := sharedtest.File(t, "soil.txt", "1e9 Kxx\n1e9 Kyy\n1e9 Kzz\n")
	text := strings.Replace(readText(t, "testdata/portal.dat"), "1 1 1 1 1 1", `0 0 0 0 1 1 "`+soil+`"`, 1)
	if got := load(t, sharedtest.File(t, "a.dat", text)).Warnings(); len(got) != 1 ||
		!strings.Contains(got[0], "no stiffness about x") {
		t.Errorf("warnings %q", got)
	}
}

func TestMemberDivisionSize(t *testing.T) {
	clean := regexp.MustCompile(` +`).ReplaceAllString(readText(t, "testdata/portal.dat"), " ")
	// Member 9 is 8 m long, and NDiv is 2.
	for size, want := range map[string]int{"": 2, "2": 4, "1.9": 5, "100": 1} {
		text := strings.NewReplacer("COSMID", "MType MSpin MDivSize", "9 30 40 2 2", "9 30 40 2 2 1c 0 "+size).Replace(
			clean)
		members := load(t, sharedtest.File(t, "a.dat", text)).Frame().Members
		if members[0].Divisions != 2 || members[2].Divisions != want {
			t.Errorf("MDivSize %q: %d and %d elements, want 2 and %d",
				size, members[0].Divisions, members[2].Divisions, want)
		}
	}
}

// Each written form, read back, must give the transition piece the stiffness that it had.
func TestWriteSubDyn(t *testing.T) {
	for _, beam := range []string{"timoshenko", "euler-bernoulli"} {
		s := load(t, sharedtest.File(t, "pile.yaml", "beam: "+beam+`
pile: [{z: [-20, 10], diameter: 6, thickness: 0.06}]
foundation: {lateral: 2.84e9, coupling: -1.56e10, rocking: 1.93e11}`))
		want, err := s.Analyse(t.Context(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, fixity := range []Fixity{SoilFile, TwoBeams, OneBeam} {
			path := filepath.Join(t.TempDir(), "SubDyn.dat")
			if _, err := s.WriteSubDyn(path, fixity); err != nil {
				t.Fatal(err)
			}
			got := analyse(t, path, Options{})
			if cut, _ := load(t, path).At(Position{WaterDepth: 21}); (len(cut.Warnings()) > 0) != (fixity != SoilFile) {
				t.Errorf("a water depth that cuts fixity %d: warnings %q", fixity, cut.Warnings())
			}
			if fixity == OneBeam {
				near(t, "depth of the one beam's foot", got.WaterDepth, 20+14.28, 1e-4)
				continue
			}
			for _, at := range [][2]int{{0, 0}, {0, 4}, {4, 4}, {1, 3}} {
				near(t, fmt.Sprint(beam, fixity, at), got.Reduction.Stiffness[at[0]][at[1]],
					want.Reduction.Stiffness[at[0]][at[1]], 1e-8)
			}
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add([]byte(readText(f, "testdata/portal.dat")))
	for _, name := range BuiltIn() {
		f.Add([]byte(readText(f, "../examples/structures/"+name+".yaml")))
	}
	folder := f.TempDir()
	f.Add([]byte(writtenFor(f, "testdata/portal.dat", "5.0")))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := parse(filepath.Join(folder, "fuzz"), data)
		if err != nil || slices.ContainsFunc(s.Frame().Members, func(m frame.Member) bool { return m.Divisions > 60 }) {
			return
		}
		if r, err := s.Analyse(t.Context(), Options{Modes: 3}); err == nil {
			mustEncode(t, r)
		}
	})
}
