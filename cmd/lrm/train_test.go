package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/sharedtest"
)

type lifetimeSensor struct {
	Name        string
	Wohler, DEL float64
}

func lifetimeSensors(t *testing.T, args ...string) []lifetimeSensor {
	t.Helper()
	var result struct {
		Turbines []struct{ Sensors []lifetimeSensor }
	}
	text, _ := runPredict(t, 0, append(args, "--format", "json")...)
	if err := json.Unmarshal([]byte(text), &result); err != nil {
		t.Fatal(err)
	}
	return result.Turbines[0].Sensors
}

// The direct simulations are six seeds at the centre of each 2 m/s bin, and were never trained on.
func TestBuiltInModelAgreesWithDirectSimulation(t *testing.T) {
	examples := filepath.Join(sharedtest.Root(t), "examples")
	direct, err := dataset.Load(dataset.Spec{
		Files: dataset.Files(filepath.Join(examples, "iea15mw", "class-ic-direct.csv")),
	})
	if err != nil {
		t.Fatal(err)
	}
	sensors := lifetimeSensors(t, filepath.Join(examples, "sites", "class-ic.yaml"), "--set", "wind.bin_width=2")
	x := direct.X()
	y := direct.Y()
	meanError := 0.0
	for o, sensor := range sensors {
		var sum float64
		for r := range direct.Rows() {
			u := x[r*len(direct.Inputs)]
			low, high := (u-1)/11.2838, (u+1)/11.2838
			probability := math.Exp(-low*low) - math.Exp(-high*high)
			sum += probability / 6 * math.Pow(y[r*len(direct.Outputs)+o], sensor.Wohler)
		}
		want := math.Pow(20*365*86400/1e7*sum, 1/sensor.Wohler)
		deviation := sensor.DEL/want - 1
		t.Logf("| %s | %.4g | %.4g | %+.1f %% |", sensor.Name, want, sensor.DEL, 100*deviation)
		if sensor.Name != direct.Outputs[o].Name || math.Abs(deviation) > 0.05 {
			t.Errorf("%s is %.4g, and %s simulated is %.4g", sensor.Name, sensor.DEL, direct.Outputs[o].Name, want)
		}
		meanError += math.Abs(deviation) / float64(len(sensors))
	}
	t.Logf("mean %.2f %%", 100*meanError)
	if len(sensors) != 18 || meanError > 0.02 {
		t.Errorf("%d sensors deviate by %.2f %% on average", len(sensors), 100*meanError)
	}
}

func TestEveryFitterTrainsOnThePublicCatalogues(t *testing.T) {
	folder := sharedtest.Path(t, "data/catalogues")
	for file, flags := range map[string]string{
		"dtu10mw/original.xlsx":               "--outputs Blade_root_flapwise_M_x",
		"dtu10mw-seeds/dlc12.csv":             "--inputs wsp,turb_class --outputs del4_ch4,del10_ch28,mean_ch28",
		"derating/constTSR_IBC.csv":           "--inputs WSP,TI,Prat --outputs BlPitchTrav_mean,Energy_mean",
		"replicates/DEL_must_model_rep_0.csv": "--inputs Windspeed,STDeV --outputs Leq_y",
		"field/data_loads_std.csv":            "--inputs uWind_80m,yawoffset --outputs WD_ModActive,BL1_FlapMom",
	} {
		for _, method := range []string{"quadratic", "pce", "kriging", "neural"} {
			t.Run(file+"/"+method, func(t *testing.T) {
				t.Parallel()
				model := filepath.Join(t.TempDir(), "m.lrm")
				path := filepath.Join(folder, file)
				runLine(t, 0,
					fmt.Sprintf("train %s %s --method %s --folds 0 --nets 1 --iterations 60 --centres 400 -o %s",
						path, flags, method, model))
				rows := readCSV(t, runLine(t, 0, fmt.Sprintf("validate %s %s --format csv", model, path)))
				// The field records' faulty readings are beyond any fit.
				if r2 := cell(t, rows, len(rows)-1, "R²"); r2 < 0.8 && !strings.HasPrefix(file, "field") {
					t.Errorf("R² is %v", r2)
				}
			})
		}
	}
}

func readCSV(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func cell(t *testing.T, rows [][]string, row int, header string) float64 {
	t.Helper()
	column := slices.Index(rows[0], header)
	if column < 0 {
		t.Fatalf("no %s in %q", header, rows[0])
	}
	v, err := strconv.ParseFloat(rows[row][column], 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// choicesWorkbook has a sheet for each turbulence model, with section titles above a full grid.
func choicesWorkbook(t *testing.T, flap func(u, iref, shear, box float64) float64) {
	book := excelize.NewFile()
	for box, sheet := range []string{"Kaimal", "Mann"} {
		rows := [][]any{{"Input Section", nil, nil, nil, nil, "Output Section"},
			{
				"Op. Scenario", "U [m/s]", "Ref. TI [%]", "Wind Shear Exp. [-]", "Turbulence Model [-]",
				"BldRtMflp [MNm]",
			}}
		for u := 4.0; u <= 24; u += 2 {
			for _, iref := range []float64{12, 14, 16} {
				for _, shear := range []float64{0.05, 0.14, 0.2} {
					rows = append(rows, []any{len(rows) - 1, u, iref, shear, sheet, flap(u, iref, shear, float64(box))})
				}
			}
		}
		_, err := book.NewSheet(sheet)
		for r := 0; r < len(rows) && err == nil; r++ {
			err = book.SetSheetRow(sheet, fmt.Sprint("A", r+1), &rows[r])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := book.SaveAs("choices.xlsx"); err != nil {
		t.Fatal(err)
	}
}

func TestEveryFitterTrainsOnAWorkbookOfModellingChoices(t *testing.T) {
	points := sharedtest.File(t, "points.csv",
		"U,Ref. TI [%],Wind Shear Exp.,Turbulence Model\n13,15,0.1,Mann\n30,15,0.1,Mann\n")
	t.Chdir(t.TempDir())
	choicesWorkbook(t, func(u, iref, shear, box float64) float64 { return 5 + u*iref/10 + 20*shear + 2*box })
	for _, method := range []string{"quadratic", "pce", "kriging", "neural", "table"} {
		runLine(t, 0, "train choices.xlsx --wohler 10 --folds 0 --nets 2 --method "+method)
		var stdout, stderr strings.Builder
		status := run(t.Context(),
			[]string{"eval", "model.lrm", points, "--gradient", "--scatter", "--std"}, &stdout, &stderr)
		if status != 0 ||
			!strings.Contains(stderr.String(), "1 of 2 points lie outside the training domain") {
			t.Fatalf("%s: status %d: %s", method, status, &stderr)
		}
		rows := readCSV(t, stdout.String())
		for header, want := range map[string]float64{
			"BldRtMflp [MNm]":         28.5,
			"damage(BldRtMflp) [MNm]": 28.5,
			"d(BldRtMflp)/d(U)":       1.5,
			"d(BldRtMflp)/d(Ref. TI)": 1.3,
		} {
			if got := cell(t, rows, 1, header); math.Abs(got/want-1) > 0.01 {
				t.Errorf("%s: %s is %v, want %v", method, header, got, want)
			}
		}
	}
	unknown := sharedtest.File(t, "points.csv", "U,Ref. TI [%],Wind Shear Exp.,Turbulence Model\n13,15,0.1,Karman\n")
	runLine(t, exitError, "eval model.lrm "+unknown)
}

func TestTrainAndInitErrors(t *testing.T) {
	t.Chdir(t.TempDir())
	runLine(t, 0, "init")
	if err := errors.Join(os.WriteFile("site.yaml", []byte("mine"), 0o600), os.Remove("CATALOGUE.md")); err != nil {
		t.Fatal(err)
	}
	for line, status := range map[string]int{
		"init": exitError, "train -o catalogue.csv": exitError, "train -o train.yaml": exitError,
		"train absent.csv":     exitError,
		"train --method table": exitError, "eval absent.lrm catalogue.csv": exitError,
		"eval catalogue.csv catalogue.csv": exitError,
		"train --method forest":            exitUsage, "train --folds 0": exitUsage, "train --folds 1": exitUsage,
		"train --folds -1":   exitUsage,
		"train --wohler ten": exitUsage, "train --nonsense": exitUsage, "eval iea15mw": exitUsage,
		"nonsense": exitUsage,
	} {
		runLine(t, status, line)
	}
	if files, _ := filepath.Glob("*"); len(files) != 3 {
		t.Errorf("the folder holds %v", files)
	}
	if text, _ := os.ReadFile("site.yaml"); string(text) != "mine" {
		t.Error("init overwrote site.yaml")
	}
}

func TestTrainPrintsOneRowForEachOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	catalogue := "U [m/s],Flap [MNm],Tower [MNm]\n"
	for u := 4; u <= 24; u++ {
		// Flap is an exact quadratic. Tower is 100 with a zigzag of 10, which no method follows.
		catalogue += fmt.Sprintf("%d,%d,%d\n", u, 5+u*u, 110-20*(u%2))
	}
	if err := os.WriteFile("runs.csv", []byte(catalogue), 0o600); err != nil {
		t.Fatal(err)
	}
	const train = "train runs.csv --inputs U --wohler 4 --method quadratic "
	rowsOf := func(printed, name string) (rows []string) {
		for line := range strings.Lines(printed) {
			if strings.HasPrefix(line, name+" ") {
				rows = append(rows, strings.Join(strings.Fields(line), " "))
			}
		}
		return rows
	}

	short := runLine(t, 0, train)
	if flap := rowsOf(short, "Flap"); len(flap) != 1 || !strings.HasPrefix(flap[0], "Flap quadratic 0.0 % ") {
		t.Errorf("the rows of Flap are %q", flap)
	}
	holds(t, short, "Trained 2 outputs on 21 rows. The error on held-out rows is 0.0 % to 1", " % (Tower).",
		"Next: lrm predict site.yaml --model model.lrm", "lrm inspect model.lrm --leaderboard")

	// The leaderboard has the method and the two baselines.
	if long := runLine(t, 0, train+"--leaderboard"); len(rowsOf(long, "Flap")) != 1+3 {
		t.Errorf("--leaderboard prints\n%s", long)
	}
	table := runLine(t, 0, train+"--format csv")
	if len(readCSV(t, table)) != 1+2*3 || table != runLine(t, 0, train+"--format csv --leaderboard") {
		t.Errorf("the CSV should be the whole leaderboard, with or without the flag:\n%s", table)
	}

	unscored := runLine(t, 0, train+"--folds 0 --leaderboard")
	if !slices.Equal(rowsOf(unscored, "Flap"), []string{"Flap quadratic"}) ||
		!strings.Contains(unscored, "without cross-validation") || !strings.Contains(unscored, "lrm validate") {
		t.Errorf("--folds 0 prints\n%s", unscored)
	}
}

func TestLibraryErrorsAreFollowedByTheirFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	// The first two rows are one point, which links the two groups.
	const catalogue = "U,TI,G,M\n4,5,1,2\n4,5,2,3\n8,9,1,4\n12,7,2,5\n"
	if err := os.WriteFile("runs.csv", []byte(catalogue), 0o600); err != nil {
		t.Fatal(err)
	}
	const train = "train runs.csv --inputs U,TI --outputs M --wohler 4 "
	for line, flags := range map[string]string{
		train + "--method table":          "--method auto",
		train + "--group G":               "--folds 0",
		"structure iea15mw --show static": "--show static --force 1e6,0,0",
	} {
		var stdout, stderr strings.Builder
		if status := run(t.Context(), strings.Fields(line), &stdout, &stderr); status != exitError {
			t.Errorf("%s exits with %d", line, status)
		}
		holds(t, stderr.String(), "On the command line, use: "+flags)
	}
}
