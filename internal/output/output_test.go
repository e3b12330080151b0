package output_test

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/table"
)

func printed(t rapid.TB, format output.Format, tables ...*output.Table) []byte {
	var out bytes.Buffer
	if err := output.Write(&out, format, tables...); err != nil {
		t.Fatalf("%v", err)
	}
	return out.Bytes()
}

func sample() *output.Table {
	t := output.New("name", "DEL", "share")
	t.Add("=1+1", 12.345678, output.Percent(0.125))
	t.Add("<b>塔</b>\x1b", math.NaN())
	return t
}

func TestFormats(t *testing.T) {
	for format, want := range map[output.Format]string{
		output.Text: "name           DEL   share\n=1+1        12.346  12.5 %\n<b>塔</b>\n",
		output.CSV:  "name,DEL,share\n'=1+1,12.345678,0.125\n<b>塔</b>\x1b,,\n",
		output.JSON: "[\n  {\"name\": \"=1+1\", \"DEL\": 12.345678, \"share\": 0.125},\n  {\"name\": " +
			"\"<b>塔</b>\\u001b\", \"DEL\": null, \"share\": null}\n]\n",
	} {
		if got := string(printed(t, format, sample())); got != want {
			t.Errorf("%s:\n%s\nwant\n%s", format, got, want)
		}
	}
}

func TestWorkbookKeepsTextAndFixesSheetNames(t *testing.T) {
	first, second := sample(), sample()
	first.Name = "Loads [kNm]/" + strings.Repeat("x", 40)
	second.Name = "Loads [kNm]/" + strings.Repeat("x", 41)
	book, err := excelize.OpenReader(bytes.NewReader(printed(t, output.XLSX, first, second)))
	if err != nil {
		t.Fatal(err)
	}
	sheets := book.GetSheetList()
	value, _ := book.GetCellValue(sheets[0], "A2")
	formula, _ := book.GetCellFormula(sheets[0], "A2")
	if len(sheets) != 2 || value != "=1+1" || formula != "" {
		t.Errorf("sheets %q, value %q, formula %q", sheets, value, formula)
	}
}

func TestNumbersAndNamesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := rapid.Float64Range(-1e300, 1e300).Draw(t, "v")
		name := rapid.SampledFrom([]string{"=SUM(A1)", "@x", "-a,b", `say "hi"`, "+x"}).Draw(t, "name")
		written := output.New("name", "v")
		written.Add(name, v)
		for _, format := range []output.Format{output.CSV, output.TSV, output.XLSX} {
			read, err := table.ParseOne("t", printed(t, format, written), table.Options{})
			if err != nil {
				t.Fatal(err)
			}
			tolerance := 0.0
			if format == output.XLSX {
				tolerance = 1e-14 * math.Abs(v) // a workbook holds 15 digits
			}
			if values, err := read.Required(1); err != nil || math.Abs(values[0]-v) > tolerance ||
				read.Text(0, 0) != name {
				t.Fatalf("%s: %q, %v, %v", format, read.Text(0, 0), values, err)
			}
		}
		var rows []struct{ V float64 }
		if err := json.Unmarshal(printed(t, output.JSON, written), &rows); err != nil || rows[0].V != v {
			t.Fatalf("JSON: %v, %v", rows, err)
		}
	})
}

func TestAWorkbookHasTheSameBytesEachTime(t *testing.T) {
	var tables []*output.Table
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		tables = append(tables, &output.Table{Name: name, Columns: []output.Column{{Header: name}},
			Rows: [][]any{{1.5}}})
	}
	written := map[string]bool{}
	for range 8 {
		var book strings.Builder
		if err := output.Write(&book, output.XLSX, tables...); err != nil {
			t.Fatal(err)
		}
		written[book.String()] = true
	}
	if len(written) != 1 {
		t.Errorf("the same tables gave %d different workbooks", len(written))
	}
}
