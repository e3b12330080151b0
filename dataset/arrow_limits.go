package dataset

import (
	"encoding/binary"
	"errors"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/load-response/lrm/internal/table"
)

// Arrow's reader allocates whatever length a schema declares for its lists of
// fields and metadata, outside any allocator. The checks here walk those lists
// first. They panic, as the reader does, and readArrow recovers.

var errDeclared = errors.New("it declares more fields or metadata than it can hold")

// The slots and type codes of Arrow's flatbuffers, from its Schema.fbs, Message.fbs and File.fbs.
const (
	footerSchema, footerDictionaries, footerBatches, footerMetadata = 1, 2, 3, 4
	messageKind, messageHeader, messageBodyLength, messageMetadata  = 1, 2, 3, 4
	schemaFields, schemaMetadata                                    = 1, 2
	fieldName, fieldKind, fieldType, fieldChildren, fieldMetadata   = 0, 2, 3, 5, 6
	dictionaryData, batchVariadicCounts, unionTypeIDs               = 1, 4, 1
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

// checkMessage checks the message at the start of data, and returns what follows it, or nil at the end of a stream.
func checkMessage(data []byte) []byte {
	if len(data) >= 4 && string(data[:4]) == streamMagic {
		data = data[4:]
	}
	if len(data) < 4 || binary.LittleEndian.Uint32(data) == 0 {
		return nil
	}
	size := int64(binary.LittleEndian.Uint32(data))
	if size > int64(len(data)-4) {
		panic(errCutShort)
	}
	message := rootOf(data[4 : 4+size : 4+size])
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
	if body < 0 || body > int64(len(data))-4-size {
		panic(errCutShort)
	}
	return data[4+size+body:]
}

var errCutShort = errors.New("it is cut short")

func checkStream(data []byte) {
	for len(data) > 0 {
		data = checkMessage(data)
	}
}

func checkFile(data []byte) {
	const tail, blockSize = 4 + len("ARROW1"), 24
	end := len(data) - tail
	if end < len(arrowMagic) || string(data[end+4:]) != "ARROW1" {
		panic(errCutShort)
	}
	footer := rootOf(data[end-int(binary.LittleEndian.Uint32(data[end:])) : end : end])
	footer.checkMetadata(footerMetadata)
	if schema, ok := footer.child(footerSchema); ok {
		schema.checkSchema()
	}
	*footer.left = table.MaxRows // a batch may be a single row
	for _, blocks := range []int{footerDictionaries, footerBatches} {
		footer.each(blocks, blockSize, func(position flatbuffers.UOffsetT) {
			checkMessage(data[footer.GetInt64(position):])
		})
	}
}
