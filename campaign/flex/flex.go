// Package flex reads time series in the format of FLEX, which HAWC2 also writes: a binary .int or .res file for each
// run, and a text file named sensor that describes the channels of all runs in its folder.
package flex

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/numeric"
)

// The header is made of little-endian words of four bytes:
//
//	19 words  a date and a title
//	1         the number of channels, n
//	n         the number of each channel in the sensor file
//	2         a record marker, and the layout
//	2         the first time and the step, as floats
//	n         the scale factor of each channel, as a float
//
// Integers of 16 bits fill the rest of the file.
const (
	wordBytes  = 4
	titleWords = 19
)

// The layouts that hold 16-bit integers.
const (
	byStep, byStepToo = 0, 2
	byChannel         = 3
)

type header struct {
	sensors     []int
	layout      int
	first, step float64
	scales      []float64
	// length is that of the header in bytes.
	length  int64
	samples int
}

// Read reads a result, given the path of its .int or .res file.
func Read(path string, pick series.Selection) (*series.Record, error) {
	data, size, err := rows.Open(path)
	if err != nil {
		return nil, err
	}
	defer data.Close()
	h, err := readHeader(data, size)
	if err != nil {
		return nil, rows.InFile(path, err)
	}
	list, err := readSensors(SensorFile(path))
	if err != nil {
		return nil, err
	}
	record, err := h.readData(data, list, pick)
	return record, rows.InFile(path, err)
}

func readHeader(data io.ReaderAt, size int64) (*header, error) {
	words := func(first, n int) ([]uint32, error) {
		if int64(first+n)*wordBytes > size {
			return nil, series.Damagedf("truncated, or not a FLEX result: the file ends inside its header")
		}
		values := make([]uint32, n)
		section := io.NewSectionReader(data, int64(first)*wordBytes, int64(n)*wordBytes)
		return values, binary.Read(section, binary.LittleEndian, values)
	}
	count, err := words(titleWords, 1)
	if err != nil {
		return nil, err
	}
	if count[0] < 1 || count[0] > series.MaxChannels {
		return nil, series.Damagedf("corrupt, or not a FLEX result: it declares %d channels, and the limit is %d",
			count[0], series.MaxChannels)
	}
	n := int(count[0])
	rest, err := words(titleWords+1, 2*n+4)
	if err != nil {
		return nil, err
	}
	h := &header{
		layout: int(int32(rest[n+1])),
		first:  shortestDecimal(rest[n+2]),
		step:   shortestDecimal(rest[n+3]),
		length: int64(titleWords+1+len(rest)) * wordBytes,
	}
	if h.layout != byStep && h.layout != byStepToo && h.layout != byChannel {
		return nil, fmt.Errorf("it has the FLEX layout %d, and lrm reads 0, 2 and 3, which hold 16-bit integers: "+
			"convert it to one of those, or to CSV", h.layout)
	}
	for i := range n {
		h.sensors = append(h.sensors, int(int32(rest[i])))
		h.scales = append(h.scales, float64(math.Float32frombits(rest[n+4+i])))
	}
	// The file does not declare its samples.
	stepBytes := int64(n * rows.Int16.Size())
	if size == h.length || (size-h.length)%stepBytes != 0 {
		return nil, series.Damagedf("truncated: its %d bytes of data are not a whole number of samples of %d channels",
			size-h.length, n)
	}
	h.samples = int(min((size-h.length)/stepBytes, math.MaxInt32))
	return h, series.CheckSize(1, h.samples)
}

// shortestDecimal reads a float32 so that a stored 0.025 is 0.025, and the times do not drift.
func shortestDecimal(bits uint32) float64 {
	v, _ := strconv.ParseFloat(strconv.FormatFloat(float64(math.Float32frombits(bits)), 'g', -1, 32), 64)
	return v
}

func (h *header) readData(data io.ReaderAt, list *sensorList, pick series.Selection) (*series.Record, error) {
	available, err := list.channels(h.sensors)
	if err != nil {
		return nil, err
	}
	selected, err := pick(available)
	if err != nil && list == nil {
		return nil, fmt.Errorf("%w. Its channels have no names, since no file named sensor lies next to it: "+
			"copy that file from the solver's results", err)
	} else if err != nil {
		return nil, err
	}
	columns, err := h.readColumns(data, selected)
	if err != nil {
		return nil, err
	}
	record := &series.Record{Start: h.first, Channels: series.Subset(available, selected)}
	if record.Time, err = rows.Times(h.first, h.step, h.samples); err != nil {
		return nil, err
	}
	// HAWC2 writes after each step.
	if h.first == h.step || h.first > h.step && list != nil && list.byHAWC2 {
		record.Start -= h.step
	}
	if list == nil {
		record.Warnings = []string{"no file named sensor lies next to it, so its channels have no names or units"}
	}
	for k, i := range selected {
		numeric.Scale(columns[k], h.scales[i])
		record.Channels[k].Values = columns[k]
		if list != nil && list.sensors[h.sensors[i]].calibrated {
			record.Warnings = append(record.Warnings, fmt.Sprintf("%s gives %s a gain or an offset, which is not "+
				"applied: check the size of its values", list.path, available[i].Name))
		}
	}
	return record, nil
}

func (h *header) readColumns(data io.ReaderAt, selected []int) ([][]float64, error) {
	if err := series.CheckSize(len(selected), h.samples); err != nil {
		return nil, err
	}
	block := rows.Block{Encoding: rows.Int16, Width: len(h.sensors), Steps: h.samples}
	length := int64(h.samples * rows.Int16.Size()) // of one channel
	if h.layout != byChannel {
		return block.Read(io.NewSectionReader(data, h.length, length*int64(block.Width)), selected)
	}
	block.Width = 1
	var columns [][]float64
	for _, i := range selected {
		column, err := block.Read(io.NewSectionReader(data, h.length+int64(i)*length, length), []int{0})
		if err != nil {
			return nil, err
		}
		columns = append(columns, column[0])
	}
	return columns, nil
}
