package text_test

import (
	"io"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/lifetime"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/report/text"
	"github.com/load-response/lrm/structure"
)

func TestEvaluationWithoutCells(t *testing.T) {
	info := models.Info{
		Inputs:  []features.Input{{Name: "U", Unit: "m/s"}},
		Outputs: []features.Output{{Name: "Flap", Unit: "MNm", Kind: features.DEL, Wohler: 10}},
	}
	m := modeltest.Polynomial(info, []float64{0}, []float64{25}, 0, func(x, y []float64) { y[0] = 5 + 2*x[0] })
	var table strings.Builder
	if err := text.Evaluation(&table, text.Terminal, m, []float64{4, 10}, text.EvaluationOptions{}); err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(strings.Fields(table.String()), " "); got != "Flap [MNm] 13 25" {
		t.Errorf("got %q", got)
	}
	tooFew := text.EvaluationOptions{Headers: []string{"name"}, Cells: [][]any{{"a"}}}
	if err := text.Evaluation(io.Discard, text.CSV, m, []float64{4, 10}, tooFew); err == nil {
		t.Error("one row of cells was accepted for two points")
	}
}

func TestUnknownAndUnavailableTables(t *testing.T) {
	structureTable := func(name string) error {
		return text.Structure(io.Discard, text.CSV, &structure.Result{}, text.StructureOptions{Tables: []string{name}})
	}
	for want, err := range map[string]error{
		`unknown table "mode"`:  structureTable("mode"),
		`"static" needs a load`: structureTable("static"),
		`unknown table "bin"`:   text.Fatigue(io.Discard, text.CSV, &lifetime.Result{}, []string{"bin"}),
		"there is no table":     text.Fatigue(io.Discard, text.CSV, &lifetime.Result{}, nil),
	} {
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "--") {
			t.Errorf("got %v, want %q and no flag", err, want)
		}
	}
}
