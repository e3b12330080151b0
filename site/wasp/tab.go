// Package wasp reads WAsP's observed wind climates (.tab) and turbines (.wtg).
package wasp

import (
	"fmt"
	"math"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// MaxBytes limits the size of a file.
const MaxBytes = 16 * safefile.MB

// A line is the numbers on one line of a file.
type line struct {
	at     int
	values []float64
}

// ParseTab reads a histogram of wind speed for each sector, as the plant's
// Climate. The name is for messages.
func ParseTab(name string, data []byte) (*plant.Plant, error) {
	title, lines, err := splitTab(name, data)
	if err != nil {
		return nil, err
	}
	fault := func(l line, format string, args ...any) error {
		return fmt.Errorf("%s:%d: %s", name, l.at, fmt.Sprintf(format, args...))
	}
	place, layout, shares, bins := lines[0], lines[1], lines[2], lines[3:]
	if len(place.values) != 3 || place.values[2] < 0 {
		return nil, fault(place, "expected the latitude, the longitude and the height")
	}
	if len(layout.values) < 3 || layout.values[0] != float64(len(shares.values)) || len(shares.values) > windstat.MaxSectors || layout.values[1] <= 0 || layout.values[1] > 100 {
		return nil, fault(layout, "expected the number of sectors (the next line has %d), a speed factor and a direction offset", len(shares.values))
	}
	sectors, factor, offset := len(shares.values), layout.values[1], layout.values[2]
	edges := []float64{0}
	weights := make([][]float64, sectors)
	for _, bin := range bins {
		if len(bin.values) != sectors+1 {
			return nil, fault(bin, "expected a speed and %d shares, not %d numbers: the file may be cut short", sectors, len(bin.values))
		}
		top := factor * bin.values[0]
		if top == 0 && len(edges) == 1 {
			top = 1e-3 // a bin for calms
		}
		if top <= edges[len(edges)-1] || top > 1000 {
			return nil, fault(bin, "the bins' upper speeds must rise from 0, in m/s, and %g does not", bin.values[0])
		}
		edges = append(edges, top)
		for s, weight := range bin.values[1:] {
			weights[s] = append(weights[s], weight)
		}
	}
	climate := &plant.Climate{Height: place.values[2]}
	total := numeric.Sum(shares.values)
	if math.Abs(total-100) > 2 && math.Abs(total-1) > 0.02 {
		return nil, fault(shares, "the sector frequencies sum to %.4g, not to 100 %%", total)
	}
	for s, direction := range windstat.Directions(sectors, offset) {
		sector, err := windstat.Histogram(direction, edges, weights[s])
		if err != nil || shares.values[s] < 0 {
			return nil, fmt.Errorf("%s: the sector at %g° has a negative frequency", name, direction)
		}
		// A file that lacks its last lines lacks its storms.
		if shares.values[s] > 0 && math.Abs(sector.Frequency-1000) > 15 && math.Abs(sector.Frequency-100) > 1.5 {
			return nil, fmt.Errorf("%s: the shares of the sector at %g° sum to %.4g, not to 1000 per mille: the file may be cut short", name, direction, sector.Frequency)
		}
		sector.Frequency = shares.values[s] / total
		climate.Sectors = append(climate.Sectors, sector)
	}
	note := fmt.Sprintf("The WAsP climate %.80q has %d sectors and a mean speed of %.2f m/s at %g m.", title, sectors, windstat.MeanSpeed(climate.Sectors), climate.Height)
	return &plant.Plant{Climate: climate, Notes: []string{note}}, nil
}

// IsTab reports whether a file starts as a .tab file does.
func IsTab(data []byte) bool {
	start := string(data[:min(len(data), 16<<10)])
	if len(start) < len(data) {
		start = start[:strings.LastIndexAny(start, "\r\n")+1]
	}
	_, lines, err := splitTab("", []byte(start))
	return err == nil && len(lines[0].values) == 3 && lines[1].values[0] == float64(len(lines[2].values)) && len(lines[3].values) == len(lines[2].values)+1
}

var separators = strings.NewReplacer(", ", " ", ";", " ")

// splitTab returns the title, and at least four lines of numbers.
func splitTab(name string, data []byte) (title string, lines []line, err error) {
	text, _, err := table.Decode(data, "")
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", name, err)
	}
	title, rest, _ := strings.Cut(string(text), "\n")
	at := 1
	for row := range strings.Lines(rest) {
		at++
		l := line{at: at}
		for field := range strings.FieldsSeq(separators.Replace(row)) {
			// No number here reaches the thousands with a mark, so a comma is decimal.
			v, err := table.ParseNumber(strings.Replace(field, ",", ".", 1))
			if err != nil {
				return "", nil, fmt.Errorf("%s:%d: %w", name, at, err)
			}
			if l.values = append(l.values, v); len(l.values) > windstat.MaxSectors+1 || len(lines) > windstat.MaxBins+2 {
				return "", nil, fmt.Errorf("%s:%d: the table passes the limit of %d sectors or %d speeds", name, at, windstat.MaxSectors, windstat.MaxBins)
			}
		}
		if l.values != nil {
			lines = append(lines, l)
		}
	}
	if len(lines) < 4 {
		return "", nil, fmt.Errorf("%s is cut short: a .tab file has a title, a position, a line on its sectors, their frequencies and a line for each speed", name)
	}
	return table.Clean(title), lines, nil
}
