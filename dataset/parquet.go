package dataset

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/load-response/lrm/internal/table"
)

// Parquet is read and written through parquet/file. The more convenient
// package pqarrow would link gRPC and protobuf, about a hundred packages.

// parquetBatchRows is the number of rows that are unpacked at a time.
const parquetBatchRows = 1024

func (r *arrowReader) readParquet(data *io.SectionReader) error {
	allocator := new(boundedAllocator)
	source, err := openParquet(data, allocator)
	if err != nil {
		return err
	}
	if r.exceedsLimits(source.NumRows(), source.MetaData().Schema.NumColumns()) {
		return errTooLarge
	}
	fields, err := parquetFields(source)
	if err != nil {
		return err
	}
	if err := r.start(arrow.NewSchema(fields, nil)); err != nil {
		return err
	}
	columns := make([]*parquetColumn, len(r.flat))
	for i, field := range r.flat {
		columns[i] = newParquetColumn(source, field, fields[field].Type, allocator)
	}
	batch := make([]arrow.Array, len(columns))
	for left := source.NumRows(); left > 0; left -= parquetBatchRows {
		for i, column := range columns {
			if batch[i], err = column.read(parquetBatchRows); err != nil {
				return err
			}
			if int64(batch[i].Len()) != min(left, parquetBatchRows) {
				return errors.New("the length of a column differs from the length that the file declares")
			}
		}
		if err := r.addRows(batch); err != nil {
			return err
		}
		for _, values := range batch {
			values.Release()
		}
	}
	return nil
}

// openParquet reads the footer.
func openParquet(data *io.SectionReader, allocator *boundedAllocator) (*file.Reader, error) {
	const trailer = int64(4 + len(parquetMagic)) // the footer's length, and the magic again
	end := data.Size() - trailer
	if end < int64(len(parquetMagic)) || !hasAt(data, end+4, parquetMagic) {
		return nil, errCutShort
	}
	if lengthAt(data, end) > maxMetadata {
		return nil, errDeclared
	}
	properties := parquet.NewReaderProperties(allocator)
	properties.MaxCompressedPageSize = min(data.Size(), table.MaxBytes)
	properties.MaxUncompressedPageSize = table.MaxBytes / 4
	// Without this, each column of a row group is read whole.
	properties.BufferedStreamEnabled = true
	return file.NewParquetReader(data, file.WithReadProps(properties))
}

// parquetFields describes the top-level columns of a file as Arrow fields.
func parquetFields(source *file.Reader) ([]arrow.Field, error) {
	root := source.MetaData().Schema.Root()
	stored, err := storedFields(source)
	if err != nil {
		return nil, err
	}
	fields := make([]arrow.Field, root.NumFields())
	for i := range fields {
		node := root.Field(i)
		dataType, err := arrowType(node)
		if err != nil {
			return nil, err
		}
		fields[i] = arrow.Field{Name: node.Name(), Type: dataType}
		if len(stored) != len(fields) {
			continue
		}
		fields[i].Type = refineType(dataType, stored[i])
		// A dictionary of numbers is stored as plain numbers, and takes no unit from the metadata.
		if stored[i].Type.ID() != arrow.DICTIONARY || arrow.IsBinaryLike(dataType.ID()) {
			fields[i].Metadata = stored[i].Metadata
		}
	}
	return fields, nil
}

// storedFields returns the Arrow schema that pandas and other writers keep in
// a file's metadata, or nil. It holds what Parquet cannot: units and time zones.
func storedFields(source *file.Reader) ([]arrow.Field, error) {
	encoded := source.MetaData().KeyValueMetadata().FindValue("ARROW:schema")
	if encoded == nil {
		return nil, nil
	}
	message, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(*encoded, "="))
	if err != nil {
		return nil, err
	}
	checkMessage(io.NewSectionReader(bytes.NewReader(message), 0, int64(len(message))), 0)
	reader, err := ipc.NewReader(bytes.NewReader(message))
	if err != nil {
		return nil, err
	}
	defer reader.Release()
	return reader.Schema().Fields(), nil
}

// writeParquet writes one row group of optional columns: doubles and UTF-8 strings.
func writeParquet(w io.Writer, columns []Series) error {
	root, err := parquetSchema(columns)
	if err != nil {
		return err
	}
	properties := parquet.NewWriterProperties(parquet.WithCompression(compress.Codecs.Snappy))
	writer, err := file.NewParquetWriterWithError(w, root, file.WithWriterProps(properties))
	if err != nil {
		return err
	}
	group, err := writer.AppendRowGroupChecked()
	if err != nil {
		return err
	}
	for _, column := range columns {
		chunk, err := group.NextColumn()
		if err != nil {
			return err
		}
		if err := writeParquetColumn(chunk, column); err != nil {
			return err
		}
	}
	return errors.Join(group.Close(), writer.Close())
}

func parquetSchema(columns []Series) (*schema.GroupNode, error) {
	const noLength, noFieldID = -1, -1
	nodes := make(schema.FieldList, len(columns))
	for i, column := range columns {
		physical := parquet.Types.Double
		var logical schema.LogicalType = schema.NoLogicalType{}
		if column.Labels != nil {
			physical = parquet.Types.ByteArray
			logical = schema.StringLogicalType{}
		}
		node, err := schema.NewPrimitiveNodeLogical(
			column.Header, parquet.Repetitions.Optional, logical, physical, noLength, noFieldID)
		if err != nil {
			return nil, err
		}
		nodes[i] = node
	}
	return schema.NewGroupNode("schema", parquet.Repetitions.Required, nodes, noFieldID)
}

func writeParquetColumn(chunk file.ColumnChunkWriter, column Series) error {
	// The definition level of a row is 1 if it has a value, and 0 if it is null.
	levels := make([]int16, column.rows())
	if column.Labels != nil {
		labels := make([]parquet.ByteArray, len(column.Labels))
		for row, label := range column.Labels {
			labels[row] = parquet.ByteArray(label)
			levels[row] = 1
		}
		_, err := chunk.(*file.ByteArrayColumnChunkWriter).WriteBatch(labels, levels, nil)
		return err
	}
	numbers := make([]float64, 0, len(column.Numbers))
	for row, v := range column.Numbers {
		if !math.IsNaN(v) {
			numbers = append(numbers, v)
			levels[row] = 1
		}
	}
	_, err := chunk.(*file.Float64ColumnChunkWriter).WriteBatch(numbers, levels, nil)
	return err
}
