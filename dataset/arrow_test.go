package dataset

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"
)

var written = []Series{
	{Header: "U [m/s]", Numbers: []float64{4, 0.333333333333333, 1e-9, 25}},
	{Header: "Model", Labels: []string{"=A", "B", "B", "=A"}},
	{Header: "Root DEL m=10 [kNm]", Numbers: []float64{1e21, math.NaN(), 0, 3.14159265358979}},
	{Header: "Power [MW]", Numbers: []float64{1, 2, 3, 4}},
}

func TestEveryFormatReadsBackTheSameBits(t *testing.T) {
	want := fmt.Sprint([]float64{4, 0, 0.333333333333333, 1, 1e-9, 1, 25, 0}, []float64{1e21, 1, math.NaN(), 2, 0, 3, 3.14159265358979, 4}, []string{"=A", "B"}, 10)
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
		if unit, _ := c.Table.Schema().Field(2).Metadata.GetValue("unit"); unit != "kNm" || c.Table.Column(2).NullN() != 1 {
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
		{Name: "Model", Type: &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}},
		{Name: "on", Type: arrow.FixedWidthTypes.Boolean},
	}, nil)
	batch, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(
		`[{"U": 0.1, "n": null, "list": [1], "Model": "A", "on": true}, {"U": 8, "n": 7, "list": [], "Model": "B", "on": false}]`))
	if err != nil {
		t.Fatal(err)
	}
	type writer interface {
		Write(arrow.RecordBatch) error
		io.Closer
	}
	var stream, file, parquet bytes.Buffer
	fileWriter, _ := ipc.NewFileWriter(&file, ipc.WithSchema(schema), ipc.WithLZ4())
	parquetWriter, _ := pqarrow.NewFileWriter(schema, &parquet, nil, pqarrow.NewArrowWriterProperties(pqarrow.WithStoreSchema()))
	for _, w := range []writer{ipc.NewWriter(&stream, ipc.WithSchema(schema)), fileWriter, parquetWriter} {
		for range 2 {
			if err := w.Write(batch); err != nil {
				t.Fatal(err)
			}
		}
		_ = w.Close()
	}
	return [][]byte{stream.Bytes(), file.Bytes(), parquet.Bytes()}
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
			if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<29 {
				t.Fatalf("file %d with a size of 2^29 at byte %d takes %d MB: %v", i, at, (after.TotalAlloc-before.TotalAlloc)>>20, err)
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
