package project

import (
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign"
	"github.com/load-response/lrm/campaign/internal/fastinput"
	"github.com/load-response/lrm/dataset/trainfile"
)

var (
	withROSCO = []string{"PCMode=5", "VSContrl=5"}
	offshore  = []string{"CompHydro=1", "CompSub=1"}
)

// initialise makes a project, and returns it with its folder.
func initialise(t *testing.T, mainFile string, opts Options) (*Project, string) {
	t.Helper()
	p, err := FromOpenFAST(mainFile, opts)
	if err != nil {
		t.Fatal(err)
	}
	folder := filepath.Join(t.TempDir(), "my project")
	if err := p.Write(folder); err != nil {
		t.Fatal(err)
	}
	return p, folder
}

// A filled is the folder of a run, with the values of its row.
type filled struct {
	t      *testing.T
	folder string
	row    map[string]float64
}

func fill(t *testing.T, folder string) filled {
	t.Helper()
	c, err := campaign.Open(filepath.Join(folder, "campaign.yaml"))
	if err != nil || c.Warnings != nil {
		t.Fatal(err, c)
	}
	i, _, err := c.Preview(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	run := filled{t: t, folder: c.Folder(i), row: map[string]float64{"Seed": float64(c.Table.Runs[i].Seed.(int64))}}
	for k, in := range c.Table.Inputs {
		run.row[in.Name] = c.Table.Runs[i].Values[k].(float64)
	}
	return run
}

func (r filled) file(name string) *fastinput.File {
	r.t.Helper()
	f, err := fastinput.Read(filepath.Join(r.folder, name))
	if err != nil {
		r.t.Fatal(err)
	}
	return f
}

// expect takes pairs of a parameter and its value, which is a text or a number.
func (r filled) expect(name string, pairs ...any) {
	r.t.Helper()
	f := r.file(name)
	for pair := range slices.Chunk(pairs, 2) {
		parameter := pair[0].(string)
		got := strings.Join(f.Values(parameter), " ")
		number, isNumber := pair[1].(float64)
		if isNumber && (got == "" || math.Abs(f.Number(parameter)-number) > 1e-4) || !isNumber && got != pair[1] {
			r.t.Errorf("%s: %s is %q, want %v", name, parameter, got, pair[1])
		}
	}
}

// exists checks that a parameter names a file, as seen from the run's folder.
func (r filled) exists(name, parameter, suffix string) string {
	r.t.Helper()
	path := r.file(name).Value(parameter) + suffix
	if !filepath.IsAbs(path) {
		path = filepath.Join(r.folder, path)
	}
	if _, err := os.Stat(path); err != nil {
		r.t.Errorf("%s: %s: %v", name, parameter, err)
	}
	return path
}

func contents(t *testing.T, folder string) toy {
	t.Helper()
	files := toy{}
	err := fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			var data []byte
			data, err = os.ReadFile(filepath.Join(folder, path))
			files[path] = string(data)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestEveryInputReachesTheSolver(t *testing.T) {
	for _, version := range []string{"3", "4", "5"} {
		files := newToy(t, version, offshore...)
		mainFile := files.write(t)
		p, folder := initialise(t, mainFile, Options{})
		modelFolder := filepath.Dir(filepath.Dir(mainFile))
		if !maps.Equal(contents(t, modelFolder), files) {
			t.Error("the model's files were changed")
		}
		if !strings.Contains(p.Found[0], "OpenFAST "+version) {
			t.Errorf("version %s: %s", version, p.Found[0])
		}
		// The project must not need the model any more.
		if err := os.RemoveAll(modelFolder); err != nil {
			t.Fatal(err)
		}
		r := fill(t, folder)
		r.expect("main.fst", "TMax", 660.0, "TStart", 60.0, "DT", 0.0125, "DT_Out", 0.05, "OutFileFmt", 2.0,
			"AirDens", r.row["Air density"], "Echo", "False")
		r.expect("AeroDyn.dat", "AirDens", "default")
		// The hub is at 68 + 1.65 + 4 sin 5° = 70.0 m.
		r.expect("wind.inp", "RandSeed1", r.row["Seed"], "URef", r.row["U"], "IECturbc", r.row["TI"],
			"PLExp", r.row["Shear"], "HubHt", 70.0, "RefHt", 70.0, "AnalysisTime", 600.0, "ScaleIEC", 1.0)
		r.expect("InflowWind.dat", "WindType", 3.0, "PropagationDir", 0.0, "VFlowAng", r.row["Inflow angle"],
			"NWindVel", 1.0, "WindVxiList", "0", "WindVziList", "70")
		r.expect("ElastoDyn.dat", "NacYaw", r.row["Yaw error"], "FlapDOF1", "True", "FlapDOF2", "True",
			"EdgeDOF", "True", "NBlGages", 2.0, "BldGagNd", "5 8", "TwrGagNd", "5", "BlPitch(1)", 2.0)
		r.expect("ServoDyn.dat", "YawNeut", r.row["Yaw error"], "TPitManS(2)", 9999.9, "TimGenOf", 9999.9)
		waves := "SeaState.dat"
		if version == "3" {
			waves = "HydroDyn.dat"
		}
		r.expect(waves, "WaveMod", "2", "WaveHs", r.row["Hs"], "WaveTp", r.row["Tp"], "WaveTMax", 600.0,
			"WaveDir", r.row["Wave misalignment"], "WaveNDAmp", "False", "OutSwtch", 2.0, "NWaveElev", 1.0,
			"WvHiCOff", 3.0)
		for _, parameter := range []string{"EDFile", "InflowFile", "AeroFile", "ServoFile", "HydroFile", "SubFile"} {
			r.exists("main.fst", parameter, "")
		}
		r.exists("ElastoDyn.dat", "BldFile3", "")
		r.exists("ElastoDyn.dat", "TwrFile", "")
		airfoil := r.exists("AeroDyn.dat", "AFNames", "")
		if _, err := os.Stat(filepath.Join(filepath.Dir(airfoil), "outline.txt")); err != nil {
			t.Error(err)
		}
		for name, words := range map[string][]string{
			"SubDyn.dat":    {"ReactMYss", "unchanged/case/soil.txt"},
			"ElastoDyn.dat": {"RootMyb1", "TwHt1MLyt", "RotSpeed"},
			waves:           {"Wave1Elev"},
		} {
			for _, word := range words {
				if !slices.Contains(r.file(name).Words(), word) {
					t.Errorf("%s lacks %s", name, word)
				}
			}
		}
		idling := fill(t, filepath.Join(folder, "idling"))
		idling.expect("ElastoDyn.dat", "BlPitch(3)", 90.0, "RotSpeed", 0.0, "NacYaw", idling.row["Yaw error"])
		idling.expect("ServoDyn.dat", "VSContrl", 0.0, "TimGenOn", 9999.9)
		idling.exists("ElastoDyn.dat", "TwrFile", "")
	}
}

func TestTurbineFromROSCO(t *testing.T) {
	files := newToy(t, "3", withROSCO...)
	files["case/libdiscon"+libraryExtension()] = "\x00Running ROSCO-v2.9.0"
	p, folder := initialise(t, files.write(t), Options{Points: 20})
	for _, want := range []string{"dylib, which this computer lacks", "ROSCO 2.7, and its library is 2.9", "SD_Mode"} {
		if !strings.Contains(strings.Join(p.Assumptions, " "), want) {
			t.Errorf("%q is not among %q", want, p.Assumptions)
		}
	}
	r := fill(t, folder)
	r.exists("ServoDyn.dat", "DLL_FileName", "")
	r.expect("ServoDyn.dat", "DLL_FileName", "unchanged/libdiscon"+libraryExtension())
	r.exists("DISCON.IN", "PerfFileName", "")
	r.expect("DISCON.IN", "LoggingLevel", 0.0)
	// 2 MW = Cp · 1.225/2 · π 40² · U³, with Cp = 0.45 - 0.015 pitch.
	u := r.row["U"]
	coefficient := 2e6 / (1.225 / 2 * math.Pi * 1600 * u * u * u)
	elastoDyn := r.file("ElastoDyn.dat")
	pitch := max((0.45-coefficient)/0.015, 0)
	if got := elastoDyn.Number("BlPitch(2)"); math.Abs(got-pitch) > 0.5 {
		t.Errorf("starts with %g degrees at %g m/s, want %g", got, u, pitch)
	}
	if got, want := elastoDyn.Number("RotSpeed"), min(max(7*u/40*30/math.Pi, 9), 18); math.Abs(got-want) > 0.4 {
		t.Errorf("starts with %g rpm at %g m/s, want %g", got, u, want)
	}
	text := contents(t, folder)["train.yaml"]
	for _, want := range []string{"diameter: 80\n", "hub_height: 70\n", "cut_in: 4\n", "cut_out: 24\n",
		"rated_speed: 11.31\n", "rated_power: 2\n", "min_rpm: 9\n", "max_rpm: 18\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("train.yaml lacks %q", want)
		}
	}
	if _, err := trainfile.Open([]string{filepath.Join(folder, "train.yaml")}); err != nil {
		t.Error(err)
	}
}

func TestMissingLibraryIsNamed(t *testing.T) {
	for _, variable := range []string{"PATH", "CONDA_PREFIX", "VIRTUAL_ENV", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"} {
		t.Setenv(variable, "")
	}
	p, _ := initialise(t, newToy(t, "4", withROSCO...).write(t), Options{})
	if len(p.Missing) != 3 || !strings.Contains(p.Missing[0], "unchanged/libdiscon") {
		t.Errorf("got %q, want the library and both programs", p.Missing)
	}
}

func TestUnusualModelsAreNamed(t *testing.T) {
	for want, settings := range map[string][]string{
		"TwrBs is not the tower's base": {"TowerBsHt=67"},
		"superelement":                  {"CompSub=2"},
		"floating":                      {"CompHydro=1", "PtfmSgDOF=True"},
		"induction on":                  {"Wake_Mod=0"},
		"do not feel the tower":         {"TwrPotent=0"},
	} {
		p, err := FromOpenFAST(newToy(t, "4", settings...).write(t), Options{Points: 2})
		if err != nil || !strings.Contains(fmt.Sprint(p.Found, p.Changes, p.Assumptions), want) {
			t.Errorf("%v: %q is not said (%v)", settings, want, err)
		}
	}
}

func TestFloatingTurbine(t *testing.T) {
	files := newToy(t, "4", "CompHydro=1", "CompMooring=3", `MooringFile="lines.dat"`, "PotMod=1")
	files["case/lines.dat"] = "sea/current.dat WaterKin\n"
	files["case/sea/current.dat"] = "0\n"
	_, folder := initialise(t, files.write(t), Options{})
	r := fill(t, folder)
	r.expect("main.fst", "TMax", 800.0, "TStart", 200.0)
	r.expect("SeaState.dat", "WaveDir", 0.0)
	r.expect("HydroDyn.dat", "ExctnMod", 1.0)
	r.exists("HydroDyn.dat", "PotFile", ".3")
	mooring := r.exists("main.fst", "MooringFile", "")
	if _, err := os.Stat(filepath.Join(filepath.Dir(mooring), "sea/current.dat")); err != nil {
		t.Error(err)
	}
}

// A model from Windows, with one of its lines in an included file, gives the project of the clean one.
func TestFilesAsPeopleSaveThem(t *testing.T) {
	_, clean := initialise(t, newToy(t, "4").write(t), Options{})
	files := newToy(t, "4", `EDFile="..\PARTS\Structure.dat"`, `TwrFile='.\tower.dat'`, "AeroFile=../parts/aero.dat")
	const line = "1   WindType   - see TMax and AirDens\n"
	files["case/wind.dat"] = strings.Replace(files["case/wind.dat"], line, "@type.dat\n", 1)
	files["case/type.dat"] = line
	for _, name := range []string{"case/toy.fst", "parts/structure.dat", "case/wind.dat"} {
		files[name] = "\ufeff" + strings.ReplaceAll(files[name], "\n", "\r\n")
	}
	_, saved := initialise(t, files.write(t), Options{})
	want := contents(t, clean)
	for path, text := range contents(t, saved) {
		if !slices.Equal(strings.Fields(text), strings.Fields(want[path])) {
			t.Errorf("%s differs:\n%s", path, text)
		}
	}
}

func TestBracesInAModelStayText(t *testing.T) {
	files := newToy(t, "3")
	files["case/toy.fst"] = strings.Replace(files["case/toy.fst"], "title", "{{title}}", 1)
	_, folder := initialise(t, files.write(t), Options{})
	if text := fill(t, folder).file("main.fst").String(); !strings.Contains(text, "its {{title}} says") {
		t.Error(text)
	}
}

func TestTheTowerGetsWind(t *testing.T) {
	for _, size := range [][2]float64{{13, 32}, {40, 70}, {63, 90}, {121, 150}, {142, 170}, {63, 200}, {100, 118}} {
		m := &model{}
		m.main = &input{File: fastinput.Parse("")}
		m.turbine.Diameter, m.turbine.HubHeight, m.turbine.reach = 2*size[0], size[1], 1.005*size[0]
		m.sizeGrid()
		g := m.grid
		// TurbSim's own rule for points along the tower.
		bottom, spacing := size[1]-g.Size/2, g.Size/float64(g.Points-1)
		if g.Points%2 == 0 || g.Size < 1.08*2*size[0] || int((bottom-1e-4)/spacing) < 1 {
			t.Errorf("radius and hub %v: %+v", size, g)
		}
	}
}

func TestRefusals(t *testing.T) {
	for setting, want := range map[string]string{
		"MHK=1":                    "toy.fst:22: MHK is 1",
		"CompAero=1":               "need AeroDyn",
		"CompElast=3":              "rigid",
		"PCMode=4":                 "Simulink",
		`TwrFile="gone.dat"`:       `TwrFile names "gone.dat", which does not exist`,
		`ServoFile="wind.dat"`:     "the same file",
		`InflowFile="control"`:     "does not exist",
		"TipRad=NaN":               "TipRad is NaN",
		"TipRad=75":                "the hub is 70 m high",
		"NumAFfiles=2000000000":    "should list",
		"NumAFfiles=0":             "NumAFfiles",
		`AFNames="airfoils/x.dat"`: "x.dat",
	} {
		_, err := FromOpenFAST(newToy(t, "4", setting).write(t), Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", setting, err, want)
		}
	}
	mainFile := newToy(t, "4").write(t)
	_, err := FromOpenFAST(filepath.Join(filepath.Dir(mainFile), "wind.dat"), Options{})
	if err == nil || !strings.Contains(err.Error(), "not the main file") {
		t.Error(err)
	}
	p, folder := initialise(t, mainFile, Options{})
	before := contents(t, folder)
	if err := p.Write(folder); err == nil || !maps.Equal(contents(t, folder), before) {
		t.Errorf("a second project in one folder: %v", err)
	}
}

// FuzzModel replaces one file of a model.
func FuzzModel(f *testing.F) {
	files := newToy(f, "4", slices.Concat(withROSCO, offshore)...)
	names := slices.Sorted(maps.Keys(files))
	for i, name := range names {
		f.Add(uint(i), files[name])
		f.Add(uint(i), files[name][:len(files[name])/2])
	}
	f.Fuzz(func(t *testing.T, which uint, text string) {
		changed := maps.Clone(files)
		changed[names[which%uint(len(names))]] = text
		p, err := FromOpenFAST(changed.write(t), Options{Points: 2})
		if err == nil && strings.Contains(p.texts["train.yaml"]+p.texts["template/wind.inp"], "NaN") {
			t.Error("the project holds NaN")
		}
	})
}
