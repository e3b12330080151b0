// Package hawc2 reads the .sel and .dat files of HAWC2, and the text form of BHawC.
package hawc2

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/numeric"
)

// Files returns the paths of the .sel and .dat files, given either. They are paired by name,
// since the path that is written inside a .sel file is wrong after a move.
func Files(path string) (sel, dat string) {
	extension := filepath.Ext(path)
	base := strings.TrimSuffix(path, extension)
	if extension == strings.ToUpper(extension) {
		return base + ".SEL", base + ".DAT"
	}
	return base + ".sel", base + ".dat"
}

// Read reads a result, given the path of its .sel or its .dat file.
func Read(path string, pick series.Selection) (*series.Record, error) {
	sel, dat := Files(path)
	text, err := os.Open(sel)
	if err != nil {
		return nil, err
	}
	defer text.Close()
	h, err := readHeader(text)
	if err != nil {
		return nil, rows.InFile(sel, err)
	}
	data, size, err := rows.Open(dat)
	if err != nil {
		return nil, series.Damagedf("%s has no data: %w", sel, err)
	}
	defer data.Close()
	selected, err := pick(h.channels)
	if err != nil {
		return nil, rows.InFile(sel, err)
	}
	record, err := h.readData(data, size, selected)
	return record, rows.InFile(dat, err)
}

func (h *header) readData(data io.ReaderAt, size int64, selected []int) (*series.Record, error) {
	// The first channel is read too, for the time at which the output began.
	selected = append([]int{0}, selected...)
	channels := series.Subset(h.channels, selected)
	read := h.readText
	if h.scales != nil {
		read = h.readBinary
	}
	if err := read(data, size, channels, selected); err != nil {
		return nil, err
	}
	step := h.duration / float64(h.samples)
	lead := step // from the start of the period to the first sample
	if h.fromZero {
		step = h.duration / float64(max(h.samples-1, 1))
		lead = 0
	}
	start := 0.0
	if first := channels[0]; strings.EqualFold(first.Name, "Time") || strings.EqualFold(first.Description, "Time") {
		// Stored times are rounded, so the start is taken to be a whole number of steps.
		start = step * math.Round((first.Values[0]-lead)/step)
	}
	times, err := rows.Times(start+lead, step, h.samples)
	if err != nil {
		return nil, err
	}
	return &series.Record{Start: start, Time: times, Channels: channels[1:]}, nil
}

// readBinary reads 16-bit integers, stored one whole channel after another.
func (h *header) readBinary(data io.ReaderAt, size int64, channels []series.Channel, selected []int) error {
	length := 2 * int64(h.samples)
	// With a wrong number of samples, every channel would start in the wrong place.
	if want := length * int64(len(h.channels)); size != want {
		return series.Damagedf("truncated or corrupt: the .sel file declares %d channels of %d samples, "+
			"which is %d bytes, and there are %d",
			len(h.channels), h.samples, want, size)
	}
	if err := series.CheckSize(len(selected), h.samples); err != nil {
		return err
	}
	for k, i := range selected {
		block := rows.Block{Encoding: rows.Int16, Width: 1, Steps: h.samples}
		columns, err := block.Read(io.NewSectionReader(data, int64(i)*length, length), []int{0})
		if err != nil {
			return err
		}
		channels[k].Values = columns[0]
		numeric.Scale(columns[0], h.scales[i])
	}
	return nil
}

func (h *header) readText(data io.ReaderAt, size int64, channels []series.Channel, selected []int) error {
	if err := series.CheckSize(len(selected), h.samples); err != nil {
		return err
	}
	lines := rows.NewScanner(io.NewSectionReader(data, 0, size))
	for n := range h.samples {
		fields, err := lines.Row(len(h.channels))
		if err != nil {
			return err
		}
		if fields == nil {
			return series.Damagedf("truncated: the .sel file declares %d samples, and the data hold %d", h.samples, n)
		}
		if err := lines.Append(channels, selected, fields); err != nil {
			return err
		}
	}
	if fields, _ := lines.Row(len(h.channels)); fields != nil {
		return series.Damagedf("there are more rows than the %d that the .sel file declares", h.samples)
	}
	return nil
}
