package waves

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/plant"
)

// maxBytes is far more than a table within the other limits takes.
const maxBytes = 32 * safefile.MB

// A File is the table in a file, with what the reader has to say about it.
type File struct {
	Table
	Warnings []string
	Unused   []plant.Unused
}

// Read reads a table of the conditions with these keys: the height and the period, or any one.
// If a scatter table has a row for each cell, it may hold the misalignment too.
func Read(path string, keys []string, options table.Options) (*File, error) {
	data, err := safefile.Read(path, maxBytes)
	if err != nil {
		return nil, err
	}
	return parse(path, data, keys, options)
}

func parse(path string, data []byte, keys []string, options table.Options) (*File, error) {
	grids, warnings, err := table.Grids(path, data, options)
	if err != nil {
		return nil, err
	}
	var parts []part
	var unread unused.List
	for _, grid := range grids {
		s := newSheet(path, grid, options.Decimal)
		found, err := s.rows(keys, &unread)
		if found == nil && err == nil {
			found, err = s.matrices(keys)
		}
		if err != nil {
			return nil, err
		}
		if found == nil && len(grids) > 1 {
			unread.Add(path, "the sheet "+grid.Sheet, "it holds no such table", false)
		}
		parts = append(parts, found...)
	}
	if len(parts) == 0 {
		return nil, fmt.Errorf("%s: %s", path, expected(keys))
	}
	joined, err := join(parts)
	return &File{Table: joined, Warnings: warnings, Unused: unread.Entries}, err
}

func expected(keys []string) string {
	if len(keys) > 1 {
		return `found no scatter table: give a matrix with "Hs / Tp" in its corner and the classes along its ` +
			"two sides, or the columns Hs, Tp and probability or count, and perhaps wind speed"
	}
	return fmt.Sprintf("found no distribution: give the columns %s and probability or count, and perhaps wind speed",
		keys[0])
}

// A part is one of the tables in a file.
type part struct {
	Table
	// where is its place, for messages.
	where string
	// bySpeed is true if its cells have classes of speed. isTotal is true if its title says that it is for all.
	bySpeed, isTotal bool
}

// join returns the one table of a file, or all its tables by wind speed. The table of their totals is left out.
func join(parts []part) (joined Table, err error) {
	if slices.ContainsFunc(parts, func(p part) bool { return p.bySpeed }) {
		parts = slices.DeleteFunc(parts, func(p part) bool { return !p.bySpeed && p.isTotal })
	}
	joined = Table{Keys: parts[0].Keys, Unit: parts[0].Unit}
	owners := map[Class]int{}
	for i, p := range parts {
		clashes := len(parts) > 1 && (!p.bySpeed || !slices.Equal(p.Keys, joined.Keys))
		for _, c := range p.Cells {
			owner, taken := owners[c.Speeds]
			clashes = clashes || taken && owner != i
			owners[c.Speeds] = i
		}
		if clashes {
			return joined, fmt.Errorf("%s: the file has %d tables, and this one has no wind speeds of its own: "+
				`put a title such as "Wind speed 4-6 m/s" above each, or keep one, or choose one with sheet`,
				p.where, len(parts))
		}
		joined.Cells = append(joined.Cells, p.Cells...)
	}
	return joined, nil
}

// A sheet is a text file, or one sheet of a workbook.
type sheet struct {
	*table.Grid
	path string
	// decimal is "point", "comma" or empty.
	decimal string
}

var (
	// A mark before exactly three digits may also group thousands.
	thousandsPoint = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)
	thousandsComma = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
	decimalMark    = regexp.MustCompile(`^[^\pL]*?(?:\d([.,])(?:\d{1,2}|\d{4,})\b|\b0([.,])\d)`)
)

// newSheet takes the decimal mark from the first number that shows it, unless one is given.
func newSheet(path string, grid *table.Grid, decimal string) *sheet {
	s := &sheet{Grid: grid, path: path, decimal: decimal}
	for row := 0; row < s.Rows() && s.decimal == ""; row++ {
		for _, text := range s.Row(row) {
			if m := decimalMark.FindStringSubmatch(text); m != nil {
				s.decimal = map[string]string{".": "point", ",": "comma"}[m[1]+m[2]]
			}
		}
	}
	return s
}

func (s *sheet) number(text string) (float64, error) {
	text = strings.TrimSpace(text)
	digits, percent := strings.CutSuffix(text, "%")
	digits = strings.TrimSpace(digits)
	switch {
	case s.decimal == "comma" && s.Sheet == "" && thousandsPoint.MatchString(digits):
		text = strings.Replace(text, ".", "", 1)
	case (s.decimal == "comma" || percent) && thousandsComma.MatchString(digits):
		text = strings.Replace(text, ",", ".", 1)
	case s.decimal == "point" && thousandsComma.MatchString(digits):
		text = strings.Replace(text, ",", "", 1)
	}
	return table.ParseNumber(text)
}

// weight reads a cell's probability or count. An empty one is 0, and one such as <0.01 is taken at its limit.
func (s *sheet) weight(row, column int) (float64, error) {
	text := table.Clean(s.Text(row, column))
	if text == "" || text == "." || strings.Trim(text, "-–—") == "" || strings.EqualFold(text, "nan") {
		return 0, nil
	}
	v, err := s.number(strings.TrimPrefix(text, "<"))
	if err == nil && v < 0 {
		err = fmt.Errorf("a probability or a count cannot be %g", v)
	}
	if err != nil {
		return 0, fmt.Errorf("%s: column %d: %w", s.where(row), column+1, err)
	}
	return v, nil
}

// where returns the place of a row, for a message.
func (s *sheet) where(row int) string {
	if s.Sheet == "" {
		return fmt.Sprintf("%s:%d", s.path, s.Line(row))
	}
	return fmt.Sprintf("%s[%s]:%d", s.path, s.Sheet, s.Line(row))
}

// filled returns the cells of a row that are not empty.
func (s *sheet) filled(row int) []string {
	return slices.DeleteFunc(s.Row(row), func(text string) bool { return strings.TrimSpace(text) == "" })
}

// line returns a row as one plain text.
func (s *sheet) line(row int) string { return plain(strings.Join(s.Row(row), " ")) }

// lines returns the rows from one on, and before another, as plain text.
func (s *sheet) lines(from, end int) string {
	var lines []string
	for row := from; row < end; row++ {
		lines = append(lines, s.line(row))
	}
	return strings.Join(lines, "\n")
}

// What the plain text of a title or a header can mention.
var (
	mentions = map[string]*regexp.Regexp{
		climate.WaveHeight:       regexp.MustCompile(`\b(h_?s|h_?m0|h_?sig|swh)(\b|_)|wave.?height`),
		climate.WavePeriod:       regexp.MustCompile(`\bt_?p(\b|_)|peak.?(wave.?|spectral.?)?period|wave_period`),
		climate.WaveMisalignment: regexp.MustCompile(`mis.?align`),
	}
	mentionsSpeed = regexp.MustCompile(`wind.?(speed|vel)|\b(u|v|ws|wsp)_?(hub|w|mean|\d+m?)?(\b|_)|m/s`)
	mentionsTotal = regexp.MustCompile(`\b(total|totals|sum|all|omni\w*|cum\w*|accum\w*)\b|σ|∑`)

	otherPeriod = regexp.MustCompile(`\bt_?(z|m|e|m?0[12]|m-10)(\b|_)|crossing|(mean|energy).?(wave.?)?period`)
	otherUnit   = regexp.MustCompile(`(\b|\d)(ft|feet|cm|knots?|kn|kts?|mph|km/h|rad|radians)\b`)
	// Reports often give the wind at 10 m.
	lowWind = regexp.MustCompile(`\b(u|v|ws|wsp)_?10m?(\b|_)|\b10 ?m($|[^/sp\w])`)
)

var (
	errOtherPeriod = errors.New("its periods are not the peak period Tp, which the model takes: convert them")
	errLowWind     = errors.New("its wind speeds are at 10 m: give those at the hub")
)

// checkUnits refuses a text that names a unit other than m, s, degrees and m/s.
func checkUnits(text string) error {
	if m := otherUnit.FindStringSubmatch(text); m != nil {
		return fmt.Errorf("it has values in %s: give heights in m, angles in degrees and wind speeds in m/s", m[2])
	}
	return nil
}

var speedTitle = regexp.MustCompile(func() string {
	class := `(` + between + `|(?:(?:` + belowWords + `|` + aboveWords + `) ?)?` + withUnit + `\+?)`
	word := `(?:wind.?speeds?|\b(?:u|v|ws|wsp)(?:_?hub)?)(?: bin| class| at \d+ ?m| at hub(?: height)?)*`
	return `(?:^|[^\w.,])` + class + ` ?(?:m/?s|mps)\b|` + word + `(?: ?[\[(]m/s[\])])?[ _:=]+` + class
}())

// titleSpeeds finds a class of wind speeds in the lines above a table, from the nearest, or else in the sheet's name.
func (s *sheet) titleSpeeds(from, to int) (c Class, ok bool, err error) {
	titles := []string{plain(s.Sheet)}
	for row := from; row <= to; row++ {
		titles = append(titles, s.line(row))
	}
	for _, title := range slices.Backward(titles) {
		m := speedTitle.FindStringSubmatch(title)
		if m == nil {
			continue
		}
		if lowWind.MatchString(strings.Join(titles, "\n")) {
			return c, false, errLowWind
		}
		// Each of the two forms has four groups, of which the first is the class.
		if c, ok = s.class(m[1] + m[5]); ok {
			return c, true, nil
		}
	}
	// Otherwise a table for some speeds would be taken for all.
	for _, title := range titles {
		if strings.Contains(title, "m/s") && !mentionsTotal.MatchString(title) {
			return c, false, fmt.Errorf(`cannot read the wind speeds in %q: write them as "4-6 m/s", or as "all"`,
				title)
		}
	}
	return AllSpeeds, false, nil
}
