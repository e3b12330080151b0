// Package lrmfile encodes and decodes a .lrm file. docs/reference/model-file.md describes the format.
package lrmfile

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/surface"
)

// Version is the newest format, and the one that Encode writes.
const Version = 2

// MaxSize bounds a file, and maxHeader its JSON.
const (
	MaxSize   = 256 << 20
	maxHeader = 16 << 20
)

// The line ends in the magic number reveal a file that was copied as text.
const (
	magic      = "\x89LRM\r\n\x1a\n"
	prefixSize = len(magic) + 4 + 4 + 8 // with the version, the header's size and the file's size
)

// Content is what a file holds. Info and Domain are models.Info and
// features.Domain, which this package cannot import.
type Content[Info, Domain any] struct {
	// Version is that of the file that was decoded.
	Version int `json:"-"`

	Info   Info           `json:"info"`
	Domain *Domain        `json:"domain"`
	Mean   surface.Blend  `json:"mean"`
	Spread surface.Spread `json:"spread"`
}

func (c *Content[Info, Domain]) arrays() []*[]float64 {
	return append(c.Mean.Arrays(), c.Spread.Arrays()...)
}

// Encode returns the file's bytes.
func (c *Content[Info, Domain]) Encode() ([]byte, error) {
	header, err := json.Marshal(c)
	if err != nil {
		return nil, err
	}
	order := binary.LittleEndian
	data := order.AppendUint32([]byte(magic), Version)
	data = order.AppendUint32(data, uint32(len(header)))
	data = order.AppendUint64(data, 0) // the file's size, which is set below
	data = append(data, header...)
	for _, array := range c.arrays() {
		data = order.AppendUint64(data, uint64(len(*array)))
		for _, v := range *array {
			data = order.AppendUint64(data, math.Float64bits(v))
		}
	}
	order.PutUint64(data[prefixSize-8:], uint64(len(data)+sha256.Size))
	sum := sha256.Sum256(data)
	return append(data, sum[:]...), nil
}

// Decode fills c from a file's bytes.
func (c *Content[Info, Domain]) Decode(data []byte) error {
	header, body, err := unwrap(data)
	if err != nil {
		return err
	}
	c.Version = int(binary.LittleEndian.Uint32(data[len(magic):]))
	if err := json.Unmarshal(header, c); err != nil {
		return fmt.Errorf("the model's header is damaged (%w): train it again", err)
	}
	damaged := errors.New("the model's numbers do not match its header: train it again")
	for _, array := range c.arrays() {
		if len(body) < 8 || binary.LittleEndian.Uint64(body) > uint64(len(body)/8-1) {
			return damaged
		}
		*array = make([]float64, binary.LittleEndian.Uint64(body))
		for i := range *array {
			v := math.Float64frombits(binary.LittleEndian.Uint64(body[8+8*i:]))
			if !numeric.Finite(v) {
				return damaged
			}
			(*array)[i] = v
		}
		body = body[8+8*len(*array):]
	}
	if len(body) > 0 || c.Domain == nil {
		return damaged
	}
	return nil
}

// unwrap checks the prefix and the checksum, and returns what lies between them.
func unwrap(data []byte) (header, body []byte, err error) {
	const again = "copy it again, or train it again"
	switch {
	case len(data) == 0:
		return nil, nil, errors.New("the model file is empty: " + again)
	case !bytes.HasPrefix([]byte(magic), data[:min(len(data), len(magic))]):
		if bytes.Contains(data[:min(len(data), 8)], []byte("LRM")) {
			return nil, nil, errors.New("the model file was altered by a transfer as text: copy it again as binary")
		}
		return nil, nil, errors.New("not an lrm model: make one with `lrm train`")
	case len(data) < prefixSize:
		return nil, nil, fmt.Errorf("the model file is truncated at %d bytes: %s", len(data), again)
	}
	order := binary.LittleEndian
	version := order.Uint32(data[len(magic):])
	headerSize := uint64(order.Uint32(data[len(magic)+4:]))
	size := order.Uint64(data[len(magic)+8:])
	end := len(data) - sha256.Size
	switch {
	case version > Version:
		return nil, nil, fmt.Errorf("the model has format version %d, "+
			"which is newer than this lrm reads (up to %d): upgrade lrm", version, Version)
	case uint64(len(data)) < size && size <= MaxSize:
		return nil, nil, fmt.Errorf("the model file is truncated, at %d of %d bytes: %s", len(data), size, again)
	case end < prefixSize || sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]):
		return nil, nil, errors.New("the model file is damaged (its checksum does not match): " + again)
	case version == 0 || size != uint64(len(data)) || headerSize > uint64(min(maxHeader, end-prefixSize)):
		return nil, nil, errors.New("the model file is damaged (its sizes do not agree): " + again)
	}
	return data[prefixSize:][:headerSize], data[prefixSize:end][headerSize:], nil
}
