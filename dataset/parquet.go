package dataset

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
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

const (
	// maxParquetFooter limits the footer, which is decoded outside the bounded allocator.
	maxParquetFooter = 32 << 20
	// parquetBatchRows is the number of rows that are unpacked at a time.
	parquetBatchRows = 1024
)

func (r *arrowReader) readParquet(data []byte) error {
	allocator := new(boundedAllocator)
	source, err := openParquet(data, allocator)
	if err != nil {
		return err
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

// openParquet reads the footer, and checks the sizes that it declares.
func openParquet(data []byte, allocator *boundedAllocator) (*file.Reader, error) {
	const trailer = 4 + len(parquetMagic) // the footer's length, and the magic again
	if len(data) < len(parquetMagic)+trailer || !bytes.HasSuffix(data, []byte(parquetMagic)) {
		return nil, errCutShort
	}
	if binary.LittleEndian.Uint32(data[len(data)-trailer:]) > maxParquetFooter {
		return nil, errDeclared
	}
	properties := parquet.NewReaderProperties(allocator)
	properties.MaxCompressedPageSize = int64(len(data))
	properties.MaxUncompressedPageSize = table.MaxBytes / 4
	source, err := file.NewParquetReader(bytes.NewReader(data), file.WithReadProps(properties))
	if err != nil {
		return nil, err
	}
	rows := source.NumRows()
	if rows > table.MaxRows || rows*int64(source.MetaData().Schema.NumColumns()) > table.MaxCells {
		return nil, errTooLarge
	}
	return source, nil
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
	checkMessage(message)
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
