package dataset

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

var written = []Series{
	{Header: "U [m/s]", Numbers: []float64{4, 0.333333333333333, 1e-9, 25}},
	{Header: "Model", Labels: []string{"=A", "B", "B", "=A"}},
	{Header: "Root DEL m=10 [kNm]", Numbers: []float64{1e21, math.NaN(), 0, 3.14159265358979}},
	{Header: "Power [MW]", Numbers: []float64{1, 2, 3, 4}},
}

func TestEveryFormatReadsBackTheSameBits(t *testing.T) {
	want := fmt.Sprint([]float64{4, 0, 0.333333333333333, 1, 1e-9, 1, 25, 0}, []float64{
		1e21, 1, math.NaN(), 2, 0, 3, 3.14159265358979, 4,
	}, []string{"=A", "B"}, 10)
	for _, extension := range []string{"csv", "tsv", "xlsx", "parquet", "arrow"} {
		path := filepath.Join(t.TempDir(), "loads."+extension)
		if err := Write(path, written); err != nil {
			t.Fatal(err)
		}
		c, err := Load(Spec{Files: Files(path)})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(c.X(), c.Y(), c.Inputs[1].Levels, c.Outputs[0].Wohler); got != want {
			t.Errorf("%s: %s", extension, got)
		}
		if unit, _ := c.Table.Schema().Field(2).Metadata.GetValue("unit"); unit != "kNm" ||
			c.Table.Column(2).NullN() != 1 {
			t.Errorf("%s: the Arrow table is %v", extension, c.Table)
		}
	}
}

// typed returns files with the column types that data frames have: as an Arrow stream, an Arrow file and Parquet.
func typed(t testing.TB) [][]byte {
	schema := arrow.NewSchema([]arrow.Field{
		{Name: "U", Type: arrow.PrimitiveTypes.Float32, Metadata: arrow.NewMetadata([]string{"unit"}, []string{"m/s"})},
		{Name: "n", Type: arrow.PrimitiveTypes.Int64, Nullable: true},
		{Name: "list", Type: arrow.ListOf(arrow.PrimitiveTypes.Int8), Nullable: true},
		{
			Name: "Model",
			Type: &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String},
		},
		{Name: "on", Type: arrow.FixedWidthTypes.Boolean},
	}, nil)
	batch, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(
		`[{"U": 0.1, "n": null, "list": [1], "Model": "A", "on": true},`+
			`{"U": 8, "n": 7, "list": [], "Model": "B", "on": false}]`))
	if err != nil {
		t.Fatal(err)
	}
	type writer interface {
		Write(arrow.RecordBatch) error
		io.Closer
	}
	var stream, file bytes.Buffer
	fileWriter, _ := ipc.NewFileWriter(&file, ipc.WithSchema(schema), ipc.WithLZ4())
	for _, w := range []writer{ipc.NewWriter(&stream, ipc.WithSchema(schema)), fileWriter} {
		for range 2 {
			if err := w.Write(batch); err != nil {
				t.Fatal(err)
			}
		}
		_ = w.Close()
	}
	// The same two batches, written by Arrow's pqarrow with its stored schema.
	parquet, err := os.ReadFile("testdata/typed.parquet")
	if err != nil {
		t.Fatal(err)
	}
	return [][]byte{stream.Bytes(), file.Bytes(), parquet}
}

func TestColumnTypes(t *testing.T) {
	for i, data := range typed(t) {
		table, err := readArrow("f", data)
		if err != nil || !isArrow(data) {
			t.Fatal(i, err)
		}
		got := fmt.Sprint(table.Rows(), table.Columns[0].Header(), len(table.Warnings))
		for cell := range 8 {
			got += "," + table.Text(2+cell/4, cell%4)
		}
		if got != "4U [m/s]1,0.1,,A,true,8,7,B,false" {
			t.Error(i, got)
		}
		if _, err := readArrow("f", data[:len(data)-30]); err == nil {
			t.Errorf("file %d reads although it is cut short", i)
		}
	}
}

func TestDeclaredSizesAreCheckedBeforeAllocating(t *testing.T) {
	for i, data := range typed(t)[:2] {
		for at := 8; at+4 < len(data); at += 4 {
			inflated := bytes.Clone(data)
			binary.LittleEndian.PutUint32(inflated[at:], 1<<29)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := readArrow("f", inflated)
			runtime.ReadMemStats(&after)
			if after.TotalAlloc-before.TotalAlloc > 1<<29 {
				t.Fatalf("file %d with a size of 2^29 at byte %d takes %d MB: %v",
					i, at, (after.TotalAlloc-before.TotalAlloc)>>20, err)
			}
		}
	}
}

func FuzzArrow(f *testing.F) {
	for _, data := range typed(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if table, err := readArrow("f", data); err == nil && table.Rows() == 0 {
			t.Fatal("a table without rows")
		}
	})
}

// types.parquet was written by Arrow's pqarrow, in two row groups. Its middle row is all nulls.
func TestParquetLogicalTypes(t *testing.T) {
	data, err := os.ReadFile("testdata/types.parquet")
	if err != nil {
		t.Fatal(err)
	}
	got, err := readArrow("f", data)
	if err != nil {
		t.Fatal(err)
	}
	want := map[string][2]string{
		"i8":     {"-128", "127"},
		"u32":    {"4294967295", "1"},
		"u64":    {"18446744073709551615", "1"},
		"f16":    {"0.5", "-3.139"},
		"f64":    {"0.1", "NaN"},
		"bool":   {"true", "false"},
		"lstr":   {"A", "bb"},
		"bin":    {"AB", "ÿA"},
		"fsb":    {"AB", "ÿA"},
		"d5":     {"-123.45", "0.01"},
		"d60":    {"-12345678901234567890123456789012345678901234.5", "2"},
		"date32": {"2024-02-29", "1960-01-01"},
		"t32":    {"01:02:03.500", "23:00:00.000"},
		"t64n":   {"01:02:03.000000004", "23:00:00.000000000"},
		"tsms":   {"2024-01-02T03:04:05.123", "1969-12-30T23:59:59.999"},
		"tsus":   {"1970-01-20T19:22:44.645123+02:00", "1970-01-01T01:58:33.599999+02:00"},
		"null":   {"", ""},
		"dict":   {"A", "B"},
		"uuid":   {"0x00000000000000000000000000000001", "0x10000000000000000000000000000001"},
	}
	// The record is left out, with a warning.
	if got.Rows() != 2 || len(got.Columns) != len(want) || len(got.Warnings) != 1 {
		t.Fatal(got.Rows(), got.Columns, got.Warnings)
	}
	for c, column := range got.Columns {
		if cells := [2]string{got.Text(0, c), got.Text(1, c)}; cells != want[column.Name] {
			t.Errorf("%s is %q, want %q", column.Name, cells, want[column.Name])
		}
	}
}

// kinds.arrow and kinds.parquet were written by pyarrow. Parquet has no views and no runs, so it lacks those columns.
func TestEveryKindOfTextAndNumber(t *testing.T) {
	labels := [2]string{"Kaimal", "Mann"}
	want := map[string][2]string{
		"large": labels, "fixed": labels, "view": labels, "string view": labels, "dictionary": labels,
		"runs": labels, "extension": labels, "half": {"0.1", "2048"}, "decimal": {"1.25", "-12.345"},
	}
	for name, columns := range map[string]int{"kinds.arrow": 9, "kinds.parquet": 6} {
		data, err := os.ReadFile("testdata/" + name)
		if err != nil {
			t.Fatal(err)
		}
		got, err := readArrow(name, data)
		if err != nil || len(got.Columns) != columns {
			t.Fatal(name, got, err)
		}
		for c, column := range got.Columns {
			if cells := [2]string{got.Text(0, c), got.Text(1, c)}; cells != want[column.Name] {
				t.Errorf("%s: %s is %q, want %q", name, column.Name, cells, want[column.Name])
			}
		}
	}
}
