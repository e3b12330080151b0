package rows

import (
	"encoding/binary"
	"io"
	"math"
	"os"

	"github.com/load-response/lrm/campaign/series"
)

// Encoding is the type of the little-endian numbers in a binary file.
type Encoding int

// The encodings.
const (
	Int16 Encoding = iota
	Int32
	Float32
	Float64
)

// Size returns the bytes in one number.
func (e Encoding) Size() int { return [...]int{Int16: 2, Int32: 4, Float32: 4, Float64: 8}[e] }

// Block describes binary data that hold all channels of one step, then all of the next.
type Block struct {
	Encoding     Encoding
	Width, Steps int
}

// Fits returns an error unless size bytes hold the whole block.
func (b Block) Fits(size int64) error {
	if held := max(size, 0) / int64(b.Width*b.Encoding.Size()); held < int64(b.Steps) {
		return series.Damagedf("truncated: the header declares %d samples, and the data hold %d", b.Steps, held)
	}
	return nil
}

// Read returns the selected columns, reading a few steps at a time.
func (b Block) Read(r io.Reader, selected []int) ([][]float64, error) {
	if err := series.CheckSize(len(selected), b.Steps); err != nil || len(selected) == 0 {
		return nil, err
	}
	columns := make([][]float64, len(selected))
	for k := range columns {
		columns[k] = make([]float64, b.Steps)
	}
	stride := b.Width * b.Encoding.Size()
	const bufferBytes = 64 << 10
	chunk := min(b.Steps, max(1, bufferBytes/stride))
	buffer := make([]byte, chunk*stride)
	for first := 0; first < b.Steps; first += chunk {
		n := min(chunk, b.Steps-first)
		if _, err := io.ReadFull(r, buffer[:n*stride]); err != nil {
			return nil, err
		}
		for k, column := range selected {
			b.Encoding.decode(columns[k][first:first+n], buffer[column*b.Encoding.Size():], stride)
		}
	}
	return columns, nil
}

func (e Encoding) decode(dst []float64, data []byte, stride int) {
	le := binary.LittleEndian
	switch e {
	case Int16:
		for i := range dst {
			dst[i] = float64(int16(le.Uint16(data[i*stride:])))
		}
	case Int32:
		for i := range dst {
			dst[i] = float64(int32(le.Uint32(data[i*stride:])))
		}
	case Float32:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(le.Uint32(data[i*stride:])))
		}
	case Float64:
		for i := range dst {
			dst[i] = math.Float64frombits(le.Uint64(data[i*stride:]))
		}
	}
}

// Open opens a file and returns its length with it.
func Open(path string) (*os.File, int64, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	info, err := file.Stat()
	if err != nil {
		file.Close()
		return nil, 0, err
	}
	return file, info.Size(), nil
}
