package screen

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
)

func input(header string, values []float64) Input {
	name, unit := features.SplitHeader(header)
	return Input{features.Input{Name: name, Unit: unit, Quantity: features.Guess(name, unit)}, values}
}

func output(header string, values []float64) Output {
	if strings.Contains(header, "MNm") {
		return Output{features.Output{Name: header, Kind: features.DEL, Wohler: 4}, values}
	}
	return Output{features.Output{Name: header, Kind: features.Mean}, values}
}

// catalogue reads the first rows of one of the project's catalogues.
func catalogue(t *testing.T, name string, rows int) (inputs []Input, outputs []Output) {
	t.Helper()
	file, err := os.Open("../../../examples/" + name + "/catalogue.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	cells, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for column, header := range cells[0] {
		var values []float64
		for _, row := range cells[1 : rows+1] {
			value, _ := strconv.ParseFloat(row[column], 64)
			values = append(values, value)
		}
		switch {
		case header == "Run" || header == "Seed":
		case strings.HasPrefix(header, "Bld") || outputs != nil:
			outputs = append(outputs, output(header, values))
		default:
			inputs = append(inputs, input(header, values))
		}
	}
	return inputs, outputs
}

func screen(t *testing.T, inputs []Input, outputs []Output) (outliers, noEffect []int) {
	t.Helper()
	result, err := Runs(t.Context(), inputs, outputs)
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range result.Outliers {
		outliers = append(outliers, o.Run)
	}
	return outliers, result.NoEffect
}

func TestSoundCataloguesRaiseNoAlarm(t *testing.T) {
	for _, name := range []string{"iea15mw", "iea3.4mw", "iea15mw-monopile"} {
		inputs, outputs := catalogue(t, name, 64)
		if outliers, noEffect := screen(t, inputs, outputs); outliers != nil || len(noEffect) > 0 {
			t.Errorf("%s: outliers %v, inputs without effect %v", name, outliers, noEffect)
		}
	}
}

func TestFaultsInARealCatalogueAreFound(t *testing.T) {
	inputs, outputs := catalogue(t, "iea3.4mw", 64)
	// The densities of other runs cannot have acted on these.
	const density, flapwise = 3, 1
	rand.New(rand.NewPCG(1, 1)).Shuffle(64, func(i, j int) {
		values := inputs[density].Values
		values[i], values[j] = values[j], values[i]
	})
	stopped := slices.IndexFunc(inputs[0].Values, func(speed float64) bool { return speed > 15 })
	outputs[len(outputs)-2].Values[stopped] /= 2
	outputs[flapwise].Values[40] *= 3
	outliers, noEffect := screen(t, inputs, outputs)
	if !slices.Contains(outliers, stopped) || !slices.Contains(outliers, 40) || len(outliers) > 3 {
		t.Errorf("found the runs %v, want %d and 40", outliers, stopped)
	}
	if !slices.Equal(noEffect, []int{density}) {
		t.Errorf("found no effect of %v, want the density", noEffect)
	}
}

// A solver without scatter leaves only the regression's misfit, which is no finding. Nor is an input that follows
// from the wind speed, or one that never varies.
func TestSmoothResultsAndTiedInputs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3 {
		var inputs []Input
		for _, header := range []string{"U [m/s]", "TI [-]", "Air density", "Unused", "Hs [m]", "Shear"} {
			inputs = append(inputs, input(header, nil))
		}
		outputs := []Output{output("Load [MNm]", nil), output("Power", nil), output("Thrust", nil)}
		for range 64 {
			u, ti, density := 3+22*random.Float64(), 0.03+0.3*random.Float64(), 1+0.35*random.Float64()
			for k, value := range []float64{u, ti, density, random.Float64(), u / 5, 0.2} {
				inputs[k].Values = append(inputs[k].Values, value)
			}
			thrust := density * min(u*u/121, math.Pow(11/u, 1.2))
			for k, value := range []float64{u * ti * density, min(density*u*u*u/1500, 1), thrust} {
				outputs[k].Values = append(outputs[k].Values, value)
			}
		}
		if outliers, noEffect := screen(t, inputs, outputs); outliers != nil || !slices.Equal(noEffect, []int{3}) {
			t.Errorf("outliers %v and inputs without effect %v, want none and [3]", outliers, noEffect)
		}
	}
}

func TestDegenerateRuns(t *testing.T) {
	for _, runs := range []int{1, 9, 40} {
		same := slices.Repeat([]float64{8}, runs)
		inputs := []Input{input("U [m/s]", same), input("TI [%]", same)}
		outputs := []Output{output("Load [MNm]", same), output("Power", make([]float64, runs))}
		if outliers, noEffect := screen(t, inputs, outputs); outliers != nil || noEffect != nil {
			t.Errorf("%d equal runs: outliers %v, inputs without effect %v", runs, outliers, noEffect)
		}
	}
}
