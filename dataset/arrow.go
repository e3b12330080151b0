package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

// The first bytes of a Parquet file, an Arrow file and an Arrow stream.
const parquetMagic, arrowMagic, streamMagic = "PAR1", "ARROW1\x00\x00", "\xFF\xFF\xFF\xFF"

// isArrow reports whether data starts like a Parquet or Arrow IPC file.
func isArrow(data []byte) bool {
	start := string(data[:min(len(data), 8)])
	if start == arrowMagic || strings.HasPrefix(start, streamMagic) {
		return true
	}
	// A CSV file may start with a column named PAR1, but no control character follows that.
	rest, ok := strings.CutPrefix(start, parquetMagic)
	return ok && rest != "" && rest[0] < ' ' && !strings.Contains("\t\n\r", rest[:1])
}

var errTooLarge = fmt.Errorf("it declares more data than the limits of %d million rows, "+
	"%d million cells and %d MB allow",
	table.MaxRows/1_000_000, table.MaxCells/1_000_000, table.MaxBytes>>20)

// A boundedAllocator panics rather than hold more than table.MaxBytes, since Arrow's allocators cannot fail.
type boundedAllocator struct{ held int }

func (a *boundedAllocator) Allocate(size int) []byte { return a.Reallocate(size, nil) }
func (a *boundedAllocator) Free(b []byte)            { a.held -= len(b) }

func (a *boundedAllocator) Reallocate(size int, b []byte) []byte {
	if size < 0 || size > table.MaxBytes || a.held+size-len(b) > table.MaxBytes {
		panic(errTooLarge)
	}
	a.held += size - len(b)
	return memory.DefaultAllocator.Reallocate(size, b)
}

// readArrow reads a Parquet or Arrow IPC file.
func readArrow(name string, data []byte) (t *table.Table, err error) {
	r := &arrowReader{name: name}
	defer func() {
		// Arrow's readers panic on some damaged files.
		if problem := recover(); problem != nil {
			t = nil
			err = fmt.Errorf("%s is damaged, or cannot be read: %v", name, problem)
		}
	}()
	if bytes.HasPrefix(data, []byte(parquetMagic)) {
		err = r.readParquet(data)
	} else {
		err = r.readIPC(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged, or cannot be read: %w", name, err)
	}
	t, err = r.builder.Table()
	if err == nil {
		t.Warnings = r.warnings
	}
	return t, err
}

// An arrowReader turns Arrow arrays into a table.
type arrowReader struct {
	name    string
	builder *table.Builder
	// flat lists the fields that hold one value a row.
	flat     []int
	rows     int
	warnings []string
}

// start chooses the columns to read, and names them.
func (r *arrowReader) start(schema *arrow.Schema) error {
	if schema.NumFields() > table.MaxColumns {
		return fmt.Errorf("it has more than the limit of %d columns", table.MaxColumns)
	}
	var headers []string
	for i, f := range schema.Fields() {
		if _, nested := f.Type.(arrow.NestedType); nested {
			r.warnings = append(r.warnings,
				fmt.Sprintf("%s: the column %q holds lists or records, and is left out", r.name, f.Name))
			continue
		}
		header := f.Name
		if _, unit := units.SplitHeader(header); unit == "" {
			unit, _ = f.Metadata.GetValue("unit")
			header = units.Header(header, unit)
		}
		r.flat = append(r.flat, i)
		headers = append(headers, header)
	}
	if headers == nil {
		return errors.New("it has no column of numbers or text")
	}
	r.builder = table.NewBuilder(r.name, headers)
	return nil
}

// addRows adds a batch, given as an array for each flat field.
func (r *arrowReader) addRows(columns []arrow.Array) error {
	rows := columns[0].Len()
	if total := int64(r.rows) + int64(rows); total > table.MaxRows || total*int64(len(columns)) > table.MaxCells {
		return errTooLarge
	}
	for row := range rows {
		for _, column := range columns {
			r.addCell(column, row)
		}
		r.rows++
		if err := r.builder.EndRow(r.rows); err != nil {
			return err
		}
	}
	return nil
}

func (r *arrowReader) addCell(column arrow.Array, row int) {
	if column.IsNull(row) || column.DataType().ID() == arrow.NULL {
		r.builder.Text("")
		return
	}
	switch column := column.(type) {
	case *array.Float64:
		r.builder.Number(column.Value(row), 64)
	case *array.Float32:
		r.builder.Number(float64(column.Value(row)), 32)
	case *array.Binary:
		r.builder.Text(strings.ToValidUTF8(column.ValueString(row), "?"))
	case *array.Dictionary:
		r.addCell(column.Dictionary(), column.GetValueIndex(row))
	default:
		r.builder.Text(column.ValueStr(row))
	}
}

func (r *arrowReader) readIPC(data []byte) error {
	options := []ipc.Option{
		ipc.WithAllocator(new(boundedAllocator)), ipc.WithMetadataSizeLimit(int64(len(data))),
		ipc.WithBodySizeLimit(int64(len(data))),
	}
	var reader interface {
		Schema() *arrow.Schema
		Read() (arrow.RecordBatch, error)
	}
	var err error
	if bytes.HasPrefix(data, []byte(arrowMagic)) {
		checkFile(data)
		reader, err = ipc.NewFileReader(bytes.NewReader(data), options...)
	} else {
		checkStream(data)
		reader, err = ipc.NewReader(bytes.NewReader(data), options...)
	}
	if err != nil {
		return err
	}
	if err := r.start(reader.Schema()); err != nil {
		return err
	}
	columns := make([]arrow.Array, len(r.flat))
	for {
		batch, err := reader.Read()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a file that was cut short
			return nil
		} else if err != nil {
			return err
		}
		for i, field := range r.flat {
			columns[i] = batch.Column(field)
		}
		if err := r.addRows(columns); err != nil {
			return err
		}
	}
}
