package dataset

import (
	"encoding/binary"
	"errors"
	"io"
	"math"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/load-response/lrm/internal/table"
)

// Arrow's reader allocates whatever length a schema declares for its lists of
// fields and metadata, outside any allocator. The checks here walk those lists
// first. They panic, as the reader does, and its caller recovers.

var errDeclared = errors.New("it declares more fields or metadata than it can hold")

// The slots and type codes of Arrow's flatbuffers, from its Schema.fbs, Message.fbs and File.fbs.
const (
	footerSchema, footerDictionaries, footerBatches, footerMetadata = 1, 2, 3, 4
	messageKind, messageHeader, messageBodyLength, messageMetadata  = 1, 2, 3, 4
	schemaFields, schemaMetadata                                    = 1, 2
	fieldName, fieldKind, fieldType, fieldChildren, fieldMetadata   = 0, 2, 3, 5, 6
	dictionaryData, batchLength, batchVariadicCounts, unionTypeIDs  = 1, 0, 4, 1
	kindSchema, kindDictionary, kindBatch, kindUnion                = 1, 2, 3, 14
)

// A flatTable is one table of a flatbuffer. left counts the items that its file may still declare.
type flatTable struct {
	flatbuffers.Table
	left *int
}

func rootOf(data []byte) flatTable {
	return flatTable{
		Table: flatbuffers.Table{Bytes: data, Pos: flatbuffers.GetUOffsetT(data)},
		left:  new(8 * table.MaxColumns),
	}
}

func slot(n int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*n) }

func (f flatTable) at(position flatbuffers.UOffsetT) flatTable {
	f.Pos = f.Indirect(position)
	return f
}

func (f flatTable) child(n int) (flatTable, bool) {
	if offset := flatbuffers.UOffsetT(f.Offset(slot(n))); offset != 0 {
		return f.at(f.Pos + offset), true
	}
	return f, false
}

// each visits the position of each item in the vector of slot n, whose items have the given size in bytes.
// It first subtracts from left: one for each item, or for a string one for each kilobyte.
func (f flatTable) each(n, size int, visit func(position flatbuffers.UOffsetT)) {
	offset := flatbuffers.UOffsetT(f.Offset(slot(n)))
	if offset == 0 {
		return
	}
	length := f.VectorLen(offset)
	cost := length
	if size == 1 {
		cost /= 1024
	}
	*f.left -= cost
	if length*size > len(f.Bytes) || *f.left < 0 {
		panic(errDeclared)
	}
	for i := 0; visit != nil && i < length; i++ {
		visit(f.Vector(offset) + flatbuffers.UOffsetT(i*size))
	}
}

func (f flatTable) checkMetadata(n int) {
	f.each(n, 4, func(position flatbuffers.UOffsetT) {
		f.at(position).each(0, 1, nil)
		f.at(position).each(1, 1, nil)
	})
}

func (f flatTable) checkFields(n, depth int) {
	const maxDepth = 64
	f.each(n, 4, func(position flatbuffers.UOffsetT) {
		if depth > maxDepth {
			panic(errDeclared)
		}
		field := f.at(position)
		if union, ok := field.child(fieldType); ok && field.GetByteSlot(slot(fieldKind), 0) == kindUnion {
			union.each(unionTypeIDs, 4, nil)
		}
		field.each(fieldName, 1, nil)
		field.checkMetadata(fieldMetadata)
		field.checkFields(fieldChildren, depth+1)
	})
}

func (f flatTable) checkSchema() {
	f.checkMetadata(schemaMetadata)
	f.checkFields(schemaFields, 0)
}

// maxMetadata limits a footer or the description of a batch, which are decoded outside the bounded allocator.
const maxMetadata = 32 << 20

// bytesAt returns a part of a file's metadata.
func bytesAt(file *io.SectionReader, offset, size int64) []byte {
	if offset < 0 || size < 0 || size > file.Size()-offset {
		panic(errCutShort)
	}
	if size > maxMetadata {
		panic(errDeclared)
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(io.NewSectionReader(file, offset, size), data); err != nil {
		panic(err)
	}
	return data
}

func hasAt(file *io.SectionReader, offset int64, magic string) bool {
	size := int64(len(magic))
	return offset >= 0 && offset <= file.Size()-size && string(bytesAt(file, offset, size)) == magic
}

func lengthAt(file *io.SectionReader, offset int64) int64 {
	return int64(binary.LittleEndian.Uint32(bytesAt(file, offset, 4)))
}

// checkMessage checks the message at an offset, and returns the offset of the next, or the file's size at the end.
// It also returns the rows of a batch.
func checkMessage(file *io.SectionReader, offset int64) (next, rows int64) {
	if hasAt(file, offset, streamMagic) {
		offset += 4
	}
	if offset == file.Size() || lengthAt(file, offset) == 0 {
		return file.Size(), 0
	}
	size := lengthAt(file, offset)
	message := rootOf(bytesAt(file, offset+4, size))
	message.checkMetadata(messageMetadata)
	header, ok := message.child(messageHeader)
	kind := message.GetByteSlot(slot(messageKind), 0)
	if ok && kind == kindDictionary {
		header, ok = header.child(dictionaryData)
	}
	if ok && kind == kindSchema {
		header.checkSchema()
	} else if ok && (kind == kindDictionary || kind == kindBatch) {
		header.each(batchVariadicCounts, 8, func(position flatbuffers.UOffsetT) {
			if count := header.GetInt64(position); count < 0 || count > size {
				panic(errDeclared)
			}
		})
	}
	body := message.GetInt64Slot(slot(messageBodyLength), 0)
	if body < 0 || body > file.Size()-offset-4-size {
		panic(errCutShort)
	}
	if body > table.MaxBytes {
		panic(errTooLarge)
	}
	if ok && kind == kindBatch {
		rows = min(max(header.GetInt64Slot(slot(batchLength), 0), 0), math.MaxInt32)
	}
	return offset + 4 + size + body, rows
}

var errCutShort = errors.New("it is cut short")

// checkStream and checkFile return the rows that the batches declare.
func checkStream(file *io.SectionReader) (total int64) {
	for offset := int64(0); offset < file.Size(); {
		next, rows := checkMessage(file, offset)
		offset, total = next, total+rows
	}
	return total
}

func checkFile(file *io.SectionReader) (total int64) {
	const tail, blockSize = int64(4 + len("ARROW1")), 24
	end := file.Size() - tail
	if end < int64(len(arrowMagic)) || !hasAt(file, end+4, "ARROW1") {
		panic(errCutShort)
	}
	size := lengthAt(file, end)
	footer := rootOf(bytesAt(file, end-size, size))
	footer.checkMetadata(footerMetadata)
	if schema, ok := footer.child(footerSchema); ok {
		schema.checkSchema()
	}
	*footer.left = table.MaxRows // a batch may be a single row
	for _, blocks := range []int{footerDictionaries, footerBatches} {
		footer.each(blocks, blockSize, func(position flatbuffers.UOffsetT) {
			_, rows := checkMessage(file, footer.GetInt64(position))
			total += rows
		})
	}
	return total
}
