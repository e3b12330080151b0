package main

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/sharedtest"
)

// The catalogues in this folder were made from formulas, which give the true loads.
const tableCases = "testdata/tables/"

func TestTablesAreReadAsTheyAreMeant(t *testing.T) {
	for _, c := range []struct {
		catalogue, flags, setting string
		want                      float64
	}{
		{"neq.csv", "--duration 600", "ti=0.14", 12138},
		{"del_names.csv", "--wohler 10", "ti=0.14", 55169},
		{"yaw.csv", "--wohler 10", "yaw_error=25", 17196},
		{"long_m.csv", "--wohler 10", "ti=0.14", 12138},
		{"flat_stats.csv", "--wohler 10", "ti=0.14", 12138},
		{"join_in.csv", tableCases + "join_out.csv --wohler 10", "ti=0.14", 12138},
	} {
		model := trainOn(t, tableCases+c.catalogue, c.flags+" --method kriging")
		// A few dozen rows leave a model's own error of up to 3 %.
		if got := predictCase(t, model, c.setting).Turbines[0].Sensors[0].DEL; math.Abs(got/c.want-1) > 0.03 {
			t.Errorf("%s gives %.0f, want %.0f", c.catalogue, got, c.want)
		}
	}
}

func TestSpreadsheetHabits(t *testing.T) {
	load := func(name string) (*dataset.Catalogue, error) {
		return dataset.Load(dataset.Spec{Files: dataset.Files(tableCases + name)})
	}
	clean, _ := load("clean.csv")
	if summed, err := load("sum_row.xlsx"); err != nil || !reflect.DeepEqual(summed.Y(), clean.Y()) {
		t.Errorf("the row of sums is read: %v", err)
	}
	if marked, err := load("sentinel.csv"); err != nil || !math.IsNaN(marked.Y()[6*3+2]) {
		t.Errorf("-999 is read as a power: %v", err)
	}
	if _, err := load("formula_column.xlsx"); !strings.Contains(fmt.Sprint(err), "Shear: the formula has no saved") {
		t.Errorf("got %v", err)
	}
}

// With x = (u/a)², a Weibull law of shape 2 has ∫u²·p(u) du = -a²·(1+x)·exp(-x).
func TestDamageSumsLinearly(t *testing.T) {
	text := "U [m/s],Tower damage\n"
	for u := 4.0; u <= 25; u++ {
		text += fmt.Sprintf("%g,%g\n", u, 1e-9*u*u)
	}
	model := trainOn(t, sharedtest.File(t, "damage.csv", text), "--wohler 4 --duration 1200 --method kriging")
	above := func(u float64) float64 { return (100 + u*u) * math.Exp(-u*u/100) }
	const runs = 20 * 365 * 86400 / 1200
	want := 1e-9 * (above(4) - above(25)) * runs
	for _, cycles := range []string{"1e7", "2e6"} {
		got := predictCase(t, model, "lifetime.n_eq="+cycles).Turbines[0].Sensors[0].DEL
		if math.Abs(got/want-1) > 0.002 {
			t.Errorf("the lifetime damage is %g, want %g", got, want)
		}
	}
}
