package dataset

import (
	"fmt"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/decimal128"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/schema"
)

// nestedType marks a column that is left out, whatever it holds.
var nestedType = arrow.StructOf()

var timeUnits = map[schema.TimeUnitType]arrow.TimeUnit{
	schema.TimeUnitMillis: arrow.Millisecond,
	schema.TimeUnitMicros: arrow.Microsecond,
	schema.TimeUnitNanos:  arrow.Nanosecond,
}

// plainTypes holds the Arrow type of each physical type that has no annotation.
var plainTypes = map[parquet.Type]arrow.DataType{
	parquet.Types.Boolean:   arrow.FixedWidthTypes.Boolean,
	parquet.Types.Int32:     arrow.PrimitiveTypes.Int32,
	parquet.Types.Int64:     arrow.PrimitiveTypes.Int64,
	parquet.Types.Int96:     arrow.FixedWidthTypes.Timestamp_ns,
	parquet.Types.Float:     arrow.PrimitiveTypes.Float32,
	parquet.Types.Double:    arrow.PrimitiveTypes.Float64,
	parquet.Types.ByteArray: arrow.BinaryTypes.Binary,
}

// arrowType returns the Arrow type of a top-level Parquet column. The Parquet
// reader has already checked that its annotation suits its physical type.
func arrowType(node schema.Node) (arrow.DataType, error) {
	leaf, ok := node.(*schema.PrimitiveNode)
	if !ok || leaf.RepetitionType() == parquet.Repetitions.Repeated {
		return nestedType, nil
	}
	if !leaf.LogicalType().IsValid() {
		return arrow.Null, nil
	}
	physical := leaf.PhysicalType()
	switch logical := leaf.LogicalType().(type) {
	case schema.NullLogicalType:
		return arrow.Null, nil
	case schema.StringLogicalType:
		return arrow.BinaryTypes.String, nil
	case schema.Float16LogicalType:
		return arrow.FixedWidthTypes.Float16, nil
	case schema.DateLogicalType:
		return arrow.FixedWidthTypes.Date32, nil
	case schema.IntLogicalType:
		return integerType(physical, logical.IsSigned()), nil
	case schema.DecimalLogicalType:
		if logical.Precision() > decimal128.MaxPrecision {
			return &arrow.Decimal256Type{Precision: logical.Precision(), Scale: logical.Scale()}, nil
		}
		return &arrow.Decimal128Type{Precision: logical.Precision(), Scale: logical.Scale()}, nil
	case schema.TimeLogicalType:
		if physical == parquet.Types.Int32 {
			return arrow.FixedWidthTypes.Time32ms, nil
		}
		if unit, ok := timeUnits[logical.TimeUnit()]; ok {
			return &arrow.Time64Type{Unit: unit}, nil
		}
	case schema.TimestampLogicalType:
		if unit, ok := timeUnits[logical.TimeUnit()]; ok {
			timestamp := &arrow.TimestampType{Unit: unit}
			if logical.IsAdjustedToUTC() || logical.IsFromConvertedType() {
				timestamp.TimeZone = "UTC"
			}
			return timestamp, nil
		}
	case schema.NoLogicalType, schema.IntervalLogicalType, schema.EnumLogicalType, schema.JSONLogicalType,
		schema.UUIDLogicalType, schema.BSONLogicalType, schema.GeometryLogicalType, schema.GeographyLogicalType:
		if physical == parquet.Types.FixedLenByteArray {
			return &arrow.FixedSizeBinaryType{ByteWidth: leaf.TypeLength()}, nil
		}
		if plain, ok := plainTypes[physical]; ok {
			return plain, nil
		}
	}
	return nil, fmt.Errorf("the column %q has the unsupported type %s", leaf.Name(), leaf.LogicalType())
}

// integerType keeps the stored width, since Parquet holds integers of 8 and 16 bits in 32.
func integerType(physical parquet.Type, signed bool) arrow.DataType {
	switch {
	case signed:
		return plainTypes[physical]
	case physical == parquet.Types.Int32:
		return arrow.PrimitiveTypes.Uint32
	}
	return arrow.PrimitiveTypes.Uint64
}

// refineType returns the type in the file's stored Arrow schema where that says more than Parquet's own type.
func refineType(own arrow.DataType, stored arrow.Field) arrow.DataType {
	refines := false
	switch storedType := stored.Type.(type) {
	case *arrow.TimestampType:
		timestamp, ok := own.(*arrow.TimestampType)
		refines = ok && timestamp.Unit == storedType.Unit && timestamp.TimeZone == "UTC" && storedType.TimeZone != ""
	case *arrow.DurationType:
		refines = own.ID() == arrow.INT64
	case *arrow.Decimal256Type:
		refines = own.ID() == arrow.DECIMAL128
	}
	if refines {
		return stored.Type
	}
	return own
}
