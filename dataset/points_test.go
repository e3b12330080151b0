package dataset_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/features"
)

var pointInputs = []features.Input{
	{Name: "U", Unit: "m/s", Quantity: features.WindSpeed}, {Name: "TI", Unit: "%", Quantity: features.TI},
}

// longRows is enough rows of longTable for a file to be streamed.
const longRows = 40_000

// longTable writes a table with the columns U, TI and Extra, whose rows are padded so that few make a large file.
func longTable(t *testing.T, row func(i int) string) string {
	var text strings.Builder
	text.WriteString("U;TI;Extra\n")
	for i := range longRows {
		fmt.Fprintf(&text, "%-120s\n", row(i))
	}
	return files(t, text.String())[0].Path
}

func TestTheWholeColumnDecidesInEveryChunk(t *testing.T) {
	const last = longRows - 1
	except := func(usual string, from int, other string) func(int) string {
		return func(i int) string {
			if i >= from {
				return other
			}
			return usual
		}
	}
	for _, c := range []struct {
		row  func(int) string
		want string
	}{
		{except("8,125;12;1", last, "8,5;12;1"), "[8.125 12] [8.125 12 1]"},
		{except("8,125;12;1", last, "1,000,000;12;1"), "[8125 12] [8125 12 1]"},
		{except("8,125;12;1", last, "8;12;1"), `:2: column U: "8,125" is ambiguous`},
		{except("8;0.5;1", longRows/2, "8;12;1"), "[8 0.5] [8 0.5 1]"},
		{except("8;0.5;1", last, "8;1.1;1"), "[8 50] [8 0.5 1]"},
		{except("8;0.5;1", last, "8;12;1"), "is typically 0.5 but reaches 12"},
		{except("8;12;1.50", last, "8;12;word"), "[8 12] [8 12 1.50]"},
		{except("8;12;1", last, "8;n/a;1"), `:40001: column TI: expected a number, not "n/a"`},
		{except("8;12;1", last, "8;12"), ":40001: the row has 2 of the table's 3 cells"},
	} {
		p, err := dataset.ReadPoints(longTable(t, c.row), pointInputs, dataset.Options{})
		got := fmt.Sprint(err)
		if err == nil && len(p.Cells) == longRows {
			got = fmt.Sprint(p.X[:2], p.Cells[0])
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestPointsStopWhenCancelledOrChanged(t *testing.T) {
	path := longTable(t, func(int) string { return "8;12;1" })
	f, err := dataset.OpenPoints(t.Context(), path, pointInputs, dataset.Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	batches := 0
	err = f.Each(ctx, func([]float64, [][]any) error {
		batches++
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || batches != 1 {
		t.Errorf("got %v after %d batches", err, batches)
	}
	err = f.Each(t.Context(), func([]float64, [][]any) error { return os.Truncate(path, 1000) })
	if err == nil || !strings.Contains(err.Error(), "changed while it was read") {
		t.Errorf("got %v", err)
	}
}

func TestParquetAndArrowPointsComeInOrder(t *testing.T) {
	rows := make([][]any, longRows)
	for i := range rows {
		rows[i] = []any{float64(i), 0.125}
	}
	for _, name := range []string{"p.parquet", "p.arrow"} {
		path := filepath.Join(t.TempDir(), name)
		if err := dataset.WriteRows(path, []string{"U", "TI"}, rows); err != nil {
			t.Fatal(err)
		}
		p, err := dataset.ReadPoints(path, pointInputs, dataset.Options{})
		if err != nil || len(p.X) != 2*longRows {
			t.Fatal(name, err)
		}
		for i := range rows {
			if p.X[2*i] != float64(i) || p.X[2*i+1] != 12.5 {
				t.Fatalf("%s: row %d is %v", name, i, p.X[2*i:][:2])
			}
		}
	}
}
