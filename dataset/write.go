package dataset

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/safefile"
)

// A Series is one column to write: Numbers, with NaN for an empty cell, or Labels.
type Series struct {
	// Header carries the unit, as in "U [m/s]".
	Header  string
	Numbers []float64
	Labels  []string
}

func (s Series) rows() int { return max(len(s.Numbers), len(s.Labels)) }

// CheckFormat returns an error if Write does not know a path's extension, so that a command can fail before its work.
func CheckFormat(path string) error {
	_, err := writerFor(path)
	return err
}

// Write replaces a file with a table, atomically. The path's extension gives the format:
// .csv, .tsv, .xlsx, .parquet, or .arrow, .feather and .ipc for Arrow IPC.
func Write(path string, columns []Series) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	if len(columns) == 0 {
		return errors.New("a table needs a column")
	}
	for _, column := range columns {
		if column.rows() != columns[0].rows() || column.Numbers != nil && column.Labels != nil {
			return fmt.Errorf("the column %s needs either %d numbers or as many labels",
				column.Header, columns[0].rows())
		}
	}
	return safefile.Write(path, func(w io.Writer) error { return write(w, columns) })
}

func writerFor(path string) (func(io.Writer, []Series) error, error) {
	switch extension := strings.ToLower(filepath.Ext(path)); extension {
	case ".csv", ".tsv", ".xlsx":
		return func(w io.Writer, columns []Series) error {
			return output.Write(w, output.Format(extension[1:]), toRows(columns))
		}, nil
	case ".parquet":
		return writeParquet, nil
	case ".arrow", ".feather", ".ipc":
		return writeIPC, nil
	}
	return nil, fmt.Errorf("unknown format of %s: end its name in .csv, .tsv, .xlsx, .parquet or .arrow", path)
}

func toRows(columns []Series) *output.Table {
	t := &output.Table{Name: "Catalogue", Rows: make([][]any, columns[0].rows())}
	for _, column := range columns {
		t.Columns = append(t.Columns, output.Column{Header: column.Header})
		for row, v := range column.Numbers {
			t.Rows[row] = append(t.Rows[row], v)
		}
		for row, label := range column.Labels {
			t.Rows[row] = append(t.Rows[row], label)
		}
	}
	return t
}

func toBatch(columns []Series) arrow.RecordBatch {
	fields := make([]arrow.Field, len(columns))
	arrays := make([]arrow.Array, len(columns))
	for i, column := range columns {
		if column.Labels != nil {
			arrays[i] = stringArray(column.Labels)
		} else {
			arrays[i] = toArrow(column.Numbers, nil)
		}
		fields[i] = arrow.Field{Name: column.Header, Type: arrays[i].DataType(), Nullable: true}
	}
	return array.NewRecordBatch(arrow.NewSchema(fields, nil), arrays, int64(columns[0].rows()))
}

func writeIPC(w io.Writer, columns []Series) error {
	batch := toBatch(columns)
	writer, err := ipc.NewFileWriter(w, ipc.WithSchema(batch.Schema()))
	if err != nil {
		return err
	}
	return errors.Join(writer.Write(batch), writer.Close())
}

// WriteRows is [Write] for a table held row by row. A column whose cells are
// all float64 or int64 is written as numbers, and any other as labels.
func WriteRows(path string, header []string, rows [][]any) error {
	if slices.ContainsFunc(rows, func(row []any) bool { return len(row) != len(header) }) {
		return fmt.Errorf("each row needs %d cells", len(header))
	}
	columns := make([]Series, len(header))
	for c := range columns {
		column := Series{Header: header[c]}
		for _, row := range rows {
			switch cell := row[c].(type) {
			case float64:
				column.Numbers = append(column.Numbers, cell)
			case int64:
				column.Numbers = append(column.Numbers, float64(cell))
			}
		}
		if len(column.Numbers) < len(rows) {
			column.Numbers = nil
			for _, row := range rows {
				column.Labels = append(column.Labels, fmt.Sprint(row[c]))
			}
		}
		columns[c] = column
	}
	return Write(path, columns)
}
