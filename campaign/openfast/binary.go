// Package openfast reads the output of OpenFAST, FAST.Farm and FAST 6 to 8.
package openfast

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
)

// The format ids of a binary file.
const (
	packedWithTime = 1
	packed         = 2
	uncompressed   = 3
	packedWideName = 4
)

const (
	// defaultLabelWidth is that of every format except packedWideName, which states its own.
	defaultLabelWidth = 10
	// Limits on the header, far above real use.
	maxLabelWidth  = 256
	maxDescription = 1 << 20
)

// ReadBinary reads an .outb file of any of the four format ids. Time is channel 1,
// as in the text form, and the selection does not receive it.
func ReadBinary(path string, pick series.Selection) (*series.Record, error) {
	file, size, err := rows.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	record, err := decodeBinary(file, size, pick)
	return record, rows.InFile(path, err)
}

type header struct {
	id              int16
	steps           int
	time            [2]float64 // scale and offset for packedWithTime, else first and step
	scales, offsets []float32
	channels        []series.Channel
}

func decodeBinary(file io.Reader, size int64, pick series.Selection) (*series.Record, error) {
	rest := &io.LimitedReader{R: bufio.NewReader(file), N: size}
	h, err := readHeader(rest)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, series.Damagedf("truncated: the file ends inside its header, after %d bytes", size)
	}
	if err != nil {
		return nil, err
	}
	data := rows.Block{Encoding: rows.Int16, Width: len(h.channels), Steps: h.steps}
	if h.id == uncompressed {
		data.Encoding = rows.Float64
	}
	dataSize := rest.N
	if h.id == packedWithTime {
		dataSize -= 4 * int64(h.steps)
	}
	if err := data.Fits(dataSize); err != nil {
		return nil, err
	}
	selected, err := pick(h.channels)
	if err != nil {
		return nil, err
	}
	if err := series.CheckSize(len(selected), h.steps); err != nil {
		return nil, err
	}
	times, err := h.readTimes(rest)
	if err != nil {
		return nil, err
	}
	columns, err := data.Read(rest, selected)
	if err != nil {
		return nil, err
	}
	channels := series.Subset(h.channels, selected)
	for k, i := range selected {
		if h.id != uncompressed {
			unpack(columns[k], float64(h.scales[i]), float64(h.offsets[i]))
		}
		channels[k].Values = columns[k]
	}
	return &series.Record{Start: times[0], Time: times, Channels: channels}, nil
}

func unpack(values []float64, scale, offset float64) {
	// A channel that overflowed has a scale of 0 or NaN, and its values are not finite.
	for i, v := range values {
		values[i] = (v - offset) / scale
	}
}

func (h *header) readTimes(r io.Reader) ([]float64, error) {
	if h.id != packedWithTime {
		return rows.Times(h.time[0], h.time[1], h.steps)
	}
	columns, err := rows.Block{Encoding: rows.Int32, Width: 1, Steps: h.steps}.Read(r, []int{0})
	if err != nil {
		return nil, err
	}
	unpack(columns[0], h.time[0], h.time[1])
	return columns[0], rows.CheckTimes(columns[0])
}

func readHeader(r *io.LimitedReader) (*header, error) {
	var (
		h            header
		err          error
		width        = int16(defaultLabelWidth)
		count, steps int32
		description  int32
	)
	// read keeps the first error in err.
	read := func(values ...any) {
		for _, value := range values {
			if err == nil {
				err = binary.Read(r, binary.LittleEndian, value)
			}
		}
	}
	read(&h.id)
	if err == nil && (h.id < packedWithTime || h.id > packedWideName) {
		return nil, series.Damagedf("not OpenFAST binary output: the format id is %d, not 1 to 4", h.id)
	}
	if h.id == packedWideName {
		read(&width)
	}
	read(&count, &steps, &h.time)
	if err != nil {
		return nil, err
	}
	if count < 1 || count > series.MaxChannels || steps < 1 || width < 1 || width > maxLabelWidth {
		return nil, series.Damagedf("the header declares %d channels (1 to %d are allowed), "+
			"%d samples and labels of %d bytes",
			count, series.MaxChannels, steps, width)
	}
	h.steps = int(steps)
	if h.id != uncompressed {
		h.scales = make([]float32, count)
		h.offsets = make([]float32, count)
		read(h.scales, h.offsets)
	}
	read(&description)
	if err != nil {
		return nil, err
	}
	if description < 0 || description > maxDescription {
		return nil, series.Damagedf("the header declares a description of %d bytes", description)
	}
	length := int(description) + 2*int(count+1)*int(width)
	if int64(length) > r.N {
		return nil, io.ErrUnexpectedEOF
	}
	text := make([]byte, length)
	read(text)
	// After the description come the names, starting with that of time, and then the units.
	label := func(i int) string { return rows.Text(text[int(description)+i*int(width):][:width]) }
	for i := 1; i <= int(count); i++ {
		h.channels = append(h.channels, series.Channel{
			Number: i + 1,
			Name:   label(i),
			Unit:   unbracket(label(int(count) + 1 + i)),
		})
	}
	return &h, err
}

// unbracket removes the brackets around a unit. The closing one may have been cut off.
func unbracket(unit string) string {
	if rest, ok := strings.CutPrefix(unit, "("); ok {
		unit = strings.TrimSuffix(rest, ")")
	}
	return strings.TrimSpace(unit)
}
