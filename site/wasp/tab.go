// Package wasp reads WAsP's observed wind climates (.tab), resource grids (.wrg, .rsf) and turbines (.wtg).
package wasp

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// MaxBytes limits the size of a .tab or .wtg file.
const MaxBytes = 16 * safefile.MB

const (
	// calmBin is the width, in m/s, given to a first bin that ends at 0.
	calmBin = 1e-3
	// A speed factor, or a bin's speed in m/s, above these limits shows that the file is something else.
	maxSpeedFactor = 100
	maxBinSpeed    = 1000
)

// A line is the numbers on one line of a file.
type line struct {
	number int
	values []float64
	// remark is the text after the numbers, which only the two lines after the title may have.
	remark string
}

// ParseTab reads a histogram of wind speed for each sector, as the plant's
// Climate. The name is for messages.
func ParseTab(name string, data []byte) (*plant.Plant, error) {
	title, lines, err := splitTab(name, data)
	if err != nil {
		return nil, err
	}
	errorAt := func(l line, format string, args ...any) error {
		return fmt.Errorf("%s:%d: %s", name, l.number, fmt.Sprintf(format, args...))
	}
	place, layout, shares, bins := lines[0], lines[1], lines[2], lines[3:]
	if len(place.values) == 2 {
		place.values = append(place.values, 0)
	}
	if len(place.values) != 3 || place.values[2] < 0 {
		return nil, errorAt(place, "expected the latitude, the longitude and the height")
	}
	if n := len(layout.values); n < 3 {
		layout.values = append(layout.values, []float64{1, 0}[n-1:]...) // no factor and no offset
	}
	// A fourth line with a number too many starts with a placeholder under the speeds, or is already the first bin.
	if float64(len(shares.values)) == layout.values[0]+1 && len(bins[0].values) == len(shares.values) {
		if shares.values[0] == 0 && windstat.IsWhole(numeric.Sum(shares.values)) {
			shares.values = shares.values[1:]
		} else {
			shares, bins = line{number: shares.number}, lines[2:]
		}
	}
	sectors := len(shares.values)
	if shares.values == nil {
		sectors = len(bins[0].values) - 1
	}
	hasSectors := layout.values[0] == float64(sectors) && sectors >= 1 && sectors <= windstat.MaxSectors
	if !hasSectors || layout.values[1] <= 0 || layout.values[1] > maxSpeedFactor {
		return nil, errorAt(layout, "expected the number of sectors (the next line has %d), "+
			"a speed factor and a direction offset", sectors)
	}
	factor, offset := layout.values[1], layout.values[2]
	edges := []float64{0}
	weights := make([][]float64, sectors)
	for _, bin := range bins {
		if len(bin.values) != sectors+1 {
			return nil, errorAt(bin, "expected a speed and %d shares, not %d numbers: the file may be cut short",
				sectors, len(bin.values))
		}
		top := factor * bin.values[0]
		if top == 0 && len(edges) == 1 {
			top = calmBin
		}
		if top <= edges[len(edges)-1] || top > maxBinSpeed {
			return nil, errorAt(bin, "the bins' upper speeds must rise from 0, in m/s, and %g does not", bin.values[0])
		}
		edges = append(edges, top)
		for s, weight := range bin.values[1:] {
			weights[s] = append(weights[s], weight)
		}
	}
	climate := &plant.Climate{Height: place.values[2], HeightUnknown: place.values[2] == 0}
	if factor != 1 {
		climate.SpeedSource = plant.Source{Origin: plant.Derived, Note: fmt.Sprintf("with the speed factor %g", factor)}
	}
	if offset != 0 {
		climate.RoseSource.Note = fmt.Sprintf("with the direction offset %g°", offset)
	}
	for s, direction := range windstat.Directions(sectors, offset) {
		sector, err := windstat.Histogram(direction, edges, weights[s])
		if err != nil {
			return nil, fmt.Errorf("%s: the sector at %g° has a negative frequency", name, direction)
		}
		climate.Sectors = append(climate.Sectors, sector)
	}
	p := &plant.Plant{Climate: climate}
	if err := setFrequencies(name, p, shares); err != nil {
		return nil, err
	}
	height := fmt.Sprintf("%g m", climate.Height)
	if climate.HeightUnknown {
		height = "a height that it does not state"
	}
	notes := []string{fmt.Sprintf("The WAsP climate %.80q has %d sectors and a mean speed of %.2f m/s at %s.",
		title, sectors, windstat.MeanSpeed(climate.Sectors), height)}
	if factor != 1 || offset != 0 {
		notes = append(notes, fmt.Sprintf("Its speeds are multiplied by %g and its sectors are turned by %g°, "+
			"as its third line says.", factor, offset))
	}
	var rest unused.List
	if place.values[0] != 0 || place.values[1] != 0 {
		rest.Add(name, "the latitude and the longitude", "the climate applies to the whole site", false)
	}
	if further := layout.values[3:]; len(further) > 0 {
		rest.Add(name, "what follows the direction offset", unused.Unknown,
			slices.ContainsFunc(further, func(v float64) bool { return v != 0 }))
	}
	for _, l := range []line{place, layout} {
		if l.remark != "" && l.remark != "m" {
			rest.Add(name, fmt.Sprintf("%.40q on line %d", l.remark, l.number), "lrm reads only the numbers there",
				otherUnit.MatchString(l.remark))
		}
	}
	p.Notes, p.Unused = append(notes, p.Notes...), rest.Entries
	return p, nil
}

var otherUnit = regexp.MustCompile(`(?i)\b(ft|feet|foot|mph|kn|kts?|knots?|km)\b`)

// IsTab reports whether a file starts as a .tab file does.
func IsTab(data []byte) bool {
	start := string(data[:min(len(data), 16<<10)])
	if len(start) < len(data) {
		start = start[:strings.LastIndexAny(start, "\r\n")+1]
	}
	_, lines, err := splitTab("", []byte(start))
	if err != nil {
		return false
	}
	sectors := len(lines[2].values)
	isPlace := len(lines[0].values) == 3 || len(lines[0].values) == 2 && len(lines[1].values) == 3
	return isPlace && lines[1].values[0] == float64(sectors) && len(lines[3].values) == sectors+1
}

var (
	separators = strings.NewReplacer(", ", " ", ";", " ")
	// commaSeparated matches a line without blanks whose commas cannot be decimal marks.
	commaSeparated = regexp.MustCompile(`^[^\s;]*(,[^\s;]*[,.]|\.[^\s;]*,)[^\s;]*$`)
)

// splitTab returns the title, and at least four lines of numbers.
func splitTab(name string, data []byte) (title string, lines []line, err error) {
	text, _, err := table.Decode(data, "")
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", name, err)
	}
	title, rest, _ := strings.Cut(string(text), "\n")
	number := 1
	for row := range strings.Lines(rest) {
		number++
		l := line{number: number}
		if row = strings.TrimSpace(row); commaSeparated.MatchString(row) {
			row = strings.ReplaceAll(row, ",", " ")
		}
		row = separators.Replace(row)
		for field := range strings.FieldsSeq(row) {
			// These numbers never have a thousands separator, so a comma is a decimal mark.
			v, err := table.ParseNumber(strings.Replace(field, ",", ".", 1))
			if err != nil && len(lines) < 2 && len(l.values) >= 3 {
				l.remark = row[strings.Index(row, field):]
				break
			}
			if err != nil {
				return "", nil, fmt.Errorf("%s:%d: %w", name, number, err)
			}
			l.values = append(l.values, v)
			if len(l.values) > windstat.MaxSectors+1 || len(lines) > windstat.MaxBins+2 {
				return "", nil, fmt.Errorf("%s:%d: %w", name, number, windstat.ErrTableTooLarge)
			}
		}
		if l.values != nil {
			lines = append(lines, l)
		}
	}
	if len(lines) < 4 {
		return "", nil, fmt.Errorf("%s is cut short: a .tab file has a title, a position, a line on its sectors, "+
			"their frequencies and a line for each speed", name)
	}
	return table.Clean(title), lines, nil
}
