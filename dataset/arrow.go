package dataset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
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
func readArrow(name string, data []byte) (*table.Table, error) {
	r := &arrowReader{name: name}
	if err := r.read(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))); err != nil {
		return nil, err
	}
	t, err := r.builder.Table()
	if err == nil {
		t.Warnings = r.warnings
	}
	return t, err
}

// streamArrow yields a Parquet or Arrow IPC file of any length as a series of tables, and returns its warnings.
func streamArrow(name string, file *io.SectionReader, yield func(*table.Table) error) ([]string, error) {
	r := &arrowReader{name: name, yield: yield}
	if err := r.read(file); err != nil {
		return nil, err
	}
	if r.cells > 0 || r.rows == 0 {
		return r.warnings, r.flush()
	}
	return r.warnings, nil
}

// An arrowReader turns Arrow arrays into a table, or into a series of them.
type arrowReader struct {
	name    string
	headers []string
	builder *table.Builder
	// flat lists the fields that hold one value a row.
	flat     []int
	rows     int
	warnings []string

	// yield, if not nil, takes each chunk. The limits on a whole table then do not apply.
	yield func(*table.Table) error
	// cells counts those of the open chunk, and a long text as several.
	cells int
	// yielding is true while yield runs, whose errors are not the file's fault.
	yielding bool
}

func (r *arrowReader) read(file *io.SectionReader) (err error) {
	defer func() {
		// Arrow's readers panic on some damaged files.
		if problem := recover(); problem != nil && r.yielding {
			panic(problem)
		} else if problem != nil {
			err = fmt.Errorf("%s is damaged, or cannot be read: %v", r.name, problem)
		}
	}()
	if hasAt(file, 0, parquetMagic) {
		err = r.readParquet(file)
	} else {
		err = r.readIPC(file)
	}
	if errors.Is(err, errTooLarge) {
		return fmt.Errorf("%s: %w", r.name, errTooLarge)
	}
	if err != nil && !r.yielding {
		return fmt.Errorf("%s is damaged, or cannot be read: %w", r.name, err)
	}
	return err
}

// flush yields the open chunk, and starts the next.
func (r *arrowReader) flush() error {
	t, err := r.builder.Table()
	if err != nil {
		return err
	}
	r.builder, r.cells = table.NewBuilder(r.name, r.headers), 0
	r.yielding = true
	err = r.yield(t)
	r.yielding = err != nil
	return err
}

// exceedsLimits reports whether a table of this size is too large to hold.
func (r *arrowReader) exceedsLimits(rows int64, columns int) bool {
	return r.yield == nil && (rows > table.MaxRows || rows*int64(columns) > table.MaxCells) || rows > math.MaxInt32
}

// start chooses the columns to read, and names them.
func (r *arrowReader) start(schema *arrow.Schema) error {
	if schema.NumFields() > table.MaxColumns {
		return fmt.Errorf("it has more than the limit of %d columns", table.MaxColumns)
	}
	for i, f := range schema.Fields() {
		if isNested(f.Type) {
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
		r.headers = append(r.headers, header)
	}
	if r.headers == nil {
		return errors.New("it has no column of numbers or text")
	}
	r.builder = table.NewBuilder(r.name, r.headers)
	return nil
}

// addRows adds a batch, given as an array for each flat field.
func (r *arrowReader) addRows(columns []arrow.Array) error {
	rows := columns[0].Len()
	if r.exceedsLimits(int64(r.rows)+int64(rows), len(columns)) {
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
		if r.cells += len(columns); r.yield != nil && r.cells >= table.ChunkCells {
			if err := r.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *arrowReader) readIPC(file *io.SectionReader) error {
	options := []ipc.Option{
		ipc.WithAllocator(new(boundedAllocator)), ipc.WithMetadataSizeLimit(min(file.Size(), maxMetadata)),
		ipc.WithBodySizeLimit(min(file.Size(), table.MaxBytes)),
	}
	var reader interface {
		Schema() *arrow.Schema
		Read() (arrow.RecordBatch, error)
	}
	var rows int64
	var err error
	if hasAt(file, 0, arrowMagic) {
		rows = checkFile(file)
		reader, err = ipc.NewFileReader(file, options...)
	} else {
		rows = checkStream(file)
		reader, err = ipc.NewReader(bufio.NewReader(file), options...)
	}
	if err != nil {
		return err
	}
	if err := r.start(reader.Schema()); err != nil {
		return err
	}
	if r.exceedsLimits(rows, len(r.flat)) {
		return errTooLarge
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
