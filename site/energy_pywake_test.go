package site

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/flow"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// wakeColumns returns the numbers of a file in testdata/wakes by their header.
func wakeColumns(t testing.TB, name string) map[string][]float64 {
	t.Helper()
	file, err := os.Open("testdata/wakes/" + name + ".csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]float64{}
	for _, row := range rows[1:] {
		for i, cell := range row {
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				columns[rows[0][i]] = append(columns[rows[0][i]], v)
			}
		}
	}
	return columns
}

func pyWakeSite(t testing.TB, wakeModel string) *Site {
	layout, rose, curves := wakeColumns(t, "layout"), wakeColumns(t, "rose"), wakeColumns(t, "turbine")
	s := &Site{Energy: EnergyOptions{WakeModel: wakeModel}}
	s.Climate = new(plant.Climate)
	s.Types = map[string]plant.Type{"": {
		Diameter: 240, CutIn: 3, CutOut: 25,
		CT:    plant.Field{Speed: curves["ws"], Value: curves["ct"]},
		Power: plant.PowerCurve{Speed: curves["ws"], Value: curves["power_MW"]},
	}}
	for i, x := range layout["x"] {
		s.Turbines = append(s.Turbines, plant.Turbine{X: x, Y: layout["y"][i]})
	}
	for i, direction := range rose["direction"] {
		s.Climate.Sectors = append(s.Climate.Sectors,
			plant.Sector{Direction: direction, Frequency: rose["frequency"][i], A: rose["a"][i], K: rose["k"][i]})
	}
	return s
}

func TestEnergyMatchesPyWake(t *testing.T) {
	want := wakeColumns(t, "expected_aep")
	for model, column := range map[string]string{"jensen": "jensen_net_MWh", "gaussian": "gauss_net_MWh"} {
		// With PyWake's bins the two sums are the same. By default lrm's gross energy is the converged integral.
		for width, tolerance := range map[float64]float64{1: 1e-8, 0: 0.002} {
			s := pyWakeSite(t, model)
			s.BinWidth = width
			for i, turbine := range assess(t, s).Turbines {
				what := fmt.Sprintf("%s, bins of %g, %s", model, width, turbine.Name)
				near(t, what+": gross", turbine.GrossEnergy, want["gross_MWh"][i], tolerance)
				near(t, what+": net", *turbine.NetEnergy, want[column][i], tolerance)
			}
		}
	}
}

func TestEnergyGradientMatchesPyWake(t *testing.T) {
	want := wakeColumns(t, "expected_aep")
	e := energyEvaluator(t, set(t, pyWakeSite(t, "gaussian"), "wind.bin_width", "1"))
	grad := make([]float64, len(e.Layout()))
	if _, err := e.Energy(nil, grad, e.Layout()); err != nil {
		t.Fatal(err)
	}
	for i := range e.Turbines() {
		near(t, "the slope by x", grad[2*i], want["gauss_dFarmAEP_dx_MWh_per_m"][i], 1e-5)
		near(t, "the slope by y", grad[2*i+1], want["gauss_dFarmAEP_dy_MWh_per_m"][i], 1e-5)
	}
}

func TestWakedSpeedsMatchPyWake(t *testing.T) {
	want := wakeColumns(t, "expected_speed")
	for model, column := range map[string]string{"jensen": "jensen_ws", "gaussian": "gauss_ws"} {
		f, err := farm.NewForEnergy(pyWakeSite(t, model).spec(), nil)
		if err != nil {
			t.Fatal(err)
		}
		built, err := f.NewFlow(new(notes.Log))
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float64, len(f.Turbines))
		flow.NewSolver(built).Speeds(f.Layout.XY, func(sector, direction, turbine int, waked []float64) {
			if of := built.Sectors[sector]; math.Abs(of.Directions[direction]-285.5) < 1e-9 {
				got[turbine] = waked[slices.Index(of.Winds[turbine].Free, 9.5)]
			}
		})
		allNear(t, model, got, want[column], 1e-7)
	}
}

// The grid has the spacing of Horns Rev, 7 diameters.
func BenchmarkEnergy(b *testing.B) {
	for _, size := range [][2]int{{8, 10}, {20, 40}} {
		for _, model := range []string{"gaussian", "jensen"} {
			s := pyWakeSite(b, model)
			s.Turbines = Grid(size[0], size[1], 7*240, 7*240, 0)
			e := energyEvaluator(b, s)
			xy := e.Layout()
			for _, grad := range [][]float64{nil, make([]float64, len(xy))} {
				b.Run(fmt.Sprintf("turbines=%d/%s/gradient=%t", len(xy)/2, model, grad != nil), func(b *testing.B) {
					for b.Loop() {
						if _, err := e.Energy(nil, grad, xy); err != nil {
							b.Fatal(err)
						}
					}
				})
			}
		}
	}
}
