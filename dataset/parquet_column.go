package dataset

import (
	"fmt"
	"math/big"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/decimal128"
	"github.com/apache/arrow-go/v18/arrow/decimal256"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"
)

// A parquetColumn reads a column with one value a row, through all row groups, into Arrow arrays.
type parquetColumn struct {
	source    *file.Reader
	index     int // among the leaves of the file's schema
	leaf      *schema.Column
	dataType  arrow.DataType
	records   file.RecordReader
	nextGroup int
}

// newParquetColumn prepares to read the top-level field of the given index.
func newParquetColumn(source *file.Reader, field int, dataType arrow.DataType, mem memory.Allocator) *parquetColumn {
	fileSchema := source.MetaData().Schema
	index := fileSchema.ColumnIndexByNode(fileSchema.Root().Field(field))
	leaf := fileSchema.Column(index)
	levels := file.LevelInfo{NullSlotUsage: 1, DefLevel: leaf.MaxDefinitionLevel()}
	return &parquetColumn{
		source:   source,
		index:    index,
		leaf:     leaf,
		dataType: dataType,
		records:  file.NewRecordReader(leaf, levels, dataType, mem, source.BufferPool()),
	}
}

// read returns the next rows, or fewer at the end of the file. The caller releases the array.
func (c *parquetColumn) read(rows int64) (arrow.Array, error) {
	c.records.Reset()
	if err := c.records.Reserve(rows); err != nil {
		return nil, err
	}
	for rows > 0 {
		var count int64
		if c.records.HasMore() {
			var err error
			if count, err = c.records.ReadRecords(rows); err != nil {
				return nil, err
			}
		}
		rows -= count
		if count > 0 {
			continue
		}
		if c.nextGroup == c.source.NumRowGroups() {
			break
		}
		if err := c.openNextGroup(); err != nil {
			return nil, err
		}
	}
	return c.takeArray()
}

func (c *parquetColumn) openNextGroup() error {
	pages, err := c.source.RowGroup(c.nextGroup).GetColumnPageReader(c.index)
	if err != nil {
		return err
	}
	c.nextGroup++
	return c.records.(file.RecordReaderWithError).SetPageReaderWithError(pages)
}

// takeArray turns the records that have been read into an array of the column's type.
func (c *parquetColumn) takeArray() (arrow.Array, error) {
	switch c.dataType.ID() {
	case arrow.NULL:
		return array.NewNull(c.records.ValuesWritten()), nil
	case arrow.DURATION:
		return nil, fmt.Errorf("the column %q holds durations, which are not supported: store numbers", c.leaf.Name())
	}
	stored := c.takeStored()
	defer stored.Release()
	if c.leaf.PhysicalType() == parquet.Types.Int96 {
		return int96Timestamps(stored.(*array.FixedSizeBinary), c.dataType.(*arrow.TimestampType))
	}
	if decimalType, ok := c.dataType.(arrow.DecimalType); ok {
		return decimals(stored, decimalType)
	}
	// Every other type has the memory layout of its physical type.
	return newArray(c.dataType, stored.Len(), stored.NullN(), stored.Data().Buffers()...), nil
}

// takeStored returns the records that have been read, in their physical type.
func (c *parquetColumn) takeStored() arrow.Array {
	physical := c.leaf.PhysicalType()
	if physical == parquet.Types.ByteArray || physical == parquet.Types.FixedLenByteArray {
		// Only a dictionary reader returns more than one chunk.
		return c.records.(file.BinaryRecordReader).GetBuilderChunks()[0]
	}
	length := c.records.ValuesWritten()
	nulls := int(c.records.NullCount())
	validity := c.records.ReleaseValidBits()
	if validity != nil {
		defer validity.Release()
	}
	var values *memory.Buffer
	if physical == parquet.Types.Boolean {
		values = c.records.(file.BooleanRecordReader).ReleaseValueBitmap()
	} else {
		values = c.records.ReleaseValues()
	}
	defer values.Release()
	storedType := plainTypes[physical]
	if physical == parquet.Types.Int96 {
		storedType = &arrow.FixedSizeBinaryType{ByteWidth: parquet.Int96SizeBytes}
	}
	return newArray(storedType, length, nulls, validity, values)
}

func newArray(dataType arrow.DataType, length, nulls int, buffers ...*memory.Buffer) arrow.Array {
	data := array.NewData(dataType, length, buffers, nil, nulls, 0)
	defer data.Release()
	return array.MakeFromData(data)
}

// int96Timestamps converts the timestamps of 12 bytes that Spark and Impala write.
func int96Timestamps(stored *array.FixedSizeBinary, dataType *arrow.TimestampType) (arrow.Array, error) {
	builder := array.NewTimestampBuilder(memory.DefaultAllocator, dataType)
	for row := range stored.Len() {
		if stored.IsNull(row) {
			builder.AppendNull()
			continue
		}
		timestamp, err := parquet.Int96(stored.Value(row)).ToTimestamp()
		if err != nil {
			return nil, err
		}
		builder.Append(timestamp)
	}
	return builder.NewArray(), nil
}

// decimals converts unscaled values, which are stored as integers or as big-endian two's complement bytes.
func decimals(stored arrow.Array, decimalType arrow.DecimalType) (arrow.Array, error) {
	builder := array.NewBuilder(memory.DefaultAllocator, decimalType)
	unscaled := new(big.Int)
	for row := range stored.Len() {
		if stored.IsNull(row) {
			builder.AppendNull()
			continue
		}
		switch stored := stored.(type) {
		case *array.Int32:
			unscaled.SetInt64(int64(stored.Value(row)))
		case *array.Int64:
			unscaled.SetInt64(stored.Value(row))
		case interface{ Value(int) []byte }:
			digits := stored.Value(row)
			if len(digits) == 0 || len(digits) > decimalType.BitWidth()/8 {
				return nil, fmt.Errorf("a value of type %s has %d bytes", decimalType, len(digits))
			}
			unscaled.SetBytes(digits)
			if int8(digits[0]) < 0 {
				unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(digits))))
			}
		}
		switch builder := builder.(type) {
		case *array.Decimal128Builder:
			builder.Append(decimal128.FromBigInt(unscaled))
		case *array.Decimal256Builder:
			builder.Append(decimal256.FromBigInt(unscaled))
		}
	}
	return builder.NewArray(), nil
}
