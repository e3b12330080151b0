// Package bladed reads the results of Bladed: for each group of outputs, a
// header named run.%NN and data named run.$NN.
package bladed

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
)

var groupExtension = regexp.MustCompile(`^\.[%$](\d+)$`)

// Owns reports whether a path has the extension of a group or of a project.
func Owns(path string) bool { return groupExtension.MatchString(filepath.Ext(path)) || isProject(path) }

func isProject(path string) bool { return strings.EqualFold(filepath.Ext(path), ".$PJ") }

// Files returns the header and data files that [Read] may open for a path.
func Files(path string) (headers, data []string, err error) {
	base := strings.TrimSuffix(path, filepath.Ext(path))
	add := func(extension string) {
		if match := groupExtension.FindStringSubmatch(extension); match != nil {
			headers = append(headers, base+".%"+match[1])
			data = append(data, base+".$"+match[1])
		}
	}
	add(filepath.Ext(path))
	if isProject(path) {
		entries, err := os.ReadDir(filepath.Dir(path))
		if err != nil {
			return nil, nil, err
		}
		for _, entry := range entries {
			if number, ok := strings.CutPrefix(entry.Name(), filepath.Base(base)+".%"); ok {
				add(".%" + number)
			}
		}
	}
	if len(headers) == 0 {
		return nil, nil, fmt.Errorf("%s: there is no Bladed header such as %s.%%04", path, filepath.Base(base))
	}
	return headers, data, nil
}

// Read reads one group, given the path of its header or its data, or else all
// the time series of a run, given the path of its project file run.$PJ.
// A variable with stations gives a channel for each, named like "MYT@-15".
// Values are in SI units.
func Read(path string, pick series.Selection) (*series.Record, error) {
	groups, available, err := readGroups(path)
	if err != nil {
		return nil, err
	}
	selected, err := pick(available)
	if err != nil {
		return nil, rows.InFile(path, err)
	}
	record := &series.Record{Channels: series.Subset(available, selected)}
	first := 0
	for _, g := range groups {
		var columns, places []int // of the selected channels, in the group and in the record
		for k, i := range selected {
			if i >= first && i < first+len(g.channels) {
				columns = append(columns, i-first)
				places = append(places, k)
			}
		}
		first += len(g.channels)
		// With nothing selected, the first group still gives the times.
		if columns == nil && (len(selected) > 0 || record.Time != nil) {
			continue
		}
		times, values, err := g.readFile(columns)
		if err != nil {
			return nil, err
		}
		if record.Time != nil && !slices.Equal(times, record.Time) {
			return nil, fmt.Errorf("%s: its times differ from those of another selected group: read them separately",
				g.data)
		}
		record.Start, record.Time = times[0], times
		for j, k := range places {
			record.Channels[k].Values = values[j]
		}
	}
	return record, nil
}

// readGroups reads the headers for a path, and numbers the channels of all groups in one series.
func readGroups(path string) (groups []*group, available []series.Channel, err error) {
	headers, data, err := Files(path)
	if err != nil {
		return nil, nil, err
	}
	for i, name := range headers {
		file, err := os.Open(name)
		if err != nil {
			return nil, nil, err
		}
		g, err := readHeader(file)
		file.Close()
		if errors.Is(err, errNoTimeSeries) && isProject(path) {
			continue
		}
		if err != nil {
			return nil, nil, rows.InFile(name, err)
		}
		g.data = data[i]
		groups = append(groups, g)
		for _, channel := range g.channels {
			channel.Number = len(available) + 1
			available = append(available, channel)
		}
		if err := series.CheckSize(len(available), 0); err != nil {
			return nil, nil, rows.InFile(path, err)
		}
	}
	if groups == nil {
		return nil, nil, fmt.Errorf("%s: none of its %d groups is a time series", path, len(headers))
	}
	return groups, available, nil
}

func (g *group) readFile(columns []int) (times []float64, values [][]float64, err error) {
	file, size, err := rows.Open(g.data)
	if err != nil {
		return nil, nil, series.Damagedf("the data are missing: %w", err)
	}
	defer file.Close()
	times, values, err = g.read(file, size, columns)
	return times, values, rows.InFile(g.data, err)
}

func (g *group) read(r io.ReaderAt, size int64, columns []int) (times []float64, values [][]float64, err error) {
	read := g.readBinary
	if g.text {
		read = g.readText
	}
	values, steps, err := read(r, size, columns)
	switch {
	case err != nil:
		return nil, nil, err
	case steps == 0 || steps < g.steps:
		return nil, nil, series.Damagedf("truncated: the header declares %d samples, and the data hold %d",
			g.steps, steps)
	case g.times == nil:
		times, err = rows.Times(g.first, g.step, steps)
		return times, values, err
	case len(g.times) != steps:
		return nil, nil, series.Damagedf("the header lists %d times for %d samples", len(g.times), steps)
	}
	return g.times, values, rows.CheckTimes(g.times)
}

func (g *group) readBinary(r io.ReaderAt, size int64, columns []int) ([][]float64, int, error) {
	block := rows.Block{Encoding: g.encoding, Width: len(g.channels), Steps: g.steps}
	if stride := int64(block.Width * g.encoding.Size()); g.steps == 0 {
		if size%stride != 0 {
			return nil, 0, series.Damagedf("truncated: the data end in the middle of sample %d", size/stride+1)
		}
		block.Steps = int(size / stride)
	}
	if err := block.Fits(size); err != nil {
		return nil, 0, err
	}
	values, err := block.Read(io.NewSectionReader(r, 0, size), columns)
	return values, block.Steps, err
}

// readText reads a row for each step and station.
func (g *group) readText(r io.ReaderAt, size int64, columns []int) ([][]float64, int, error) {
	stations := len(g.channels) / g.variables
	err := series.CheckSize(len(columns), g.steps)
	if g.steps == 0 {
		err = rows.Lines{PerSample: stations, Width: g.variables}.CheckSize(r, size, len(columns))
	}
	if err != nil {
		return nil, 0, err
	}
	lines := rows.NewScanner(io.NewSectionReader(r, 0, size))
	channels := series.Subset(g.channels, columns)
	row := 0
	for ; g.steps == 0 || row/stations < g.steps; row++ {
		fields, err := lines.Row(g.variables)
		if err != nil {
			return nil, 0, err
		}
		if fields == nil {
			break
		}
		for k, column := range columns {
			if column/g.variables != row%stations {
				continue
			}
			if err := lines.Append(channels[k:], []int{column % g.variables}, fields); err != nil {
				return nil, 0, err
			}
		}
	}
	if row%stations != 0 {
		return nil, 0, series.Damagedf("truncated: the data end in the middle of sample %d", row/stations+1)
	}
	values := make([][]float64, len(columns))
	for k := range values {
		values[k] = channels[k].Values
	}
	return values, row / stations, nil
}
