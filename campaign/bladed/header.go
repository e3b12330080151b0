package bladed

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
)

// group is the content of one header.
type group struct {
	data      string // path
	text      bool
	encoding  rows.Encoding
	variables int
	// channels has every variable at the first station, then at the second, and so on.
	channels []series.Channel
	// steps is 0 if it must be found from the length of the data.
	steps       int
	first, step float64
	times       []float64 // nil where they are evenly spaced
}

var errNoTimeSeries = errors.New("not a time series")

// entries holds the values of the keywords of a header or of one of its axes.
type entries map[string][]string

func (e entries) word(keyword string) string { return strings.Join(e[keyword], " ") }

// Limits on a header, far above real use.
const (
	maxHeader = 16 << 20 // bytes
	maxAxes   = 8
)

var (
	tokenPattern = regexp.MustCompile(`'[^']*'|\S+`)
	mainKeywords = []string{
		"FILE", "ACCESS", "FORM", "RECL", "FORMAT", "CONTENT", "CONFIG", "NDIMENS", "DIMENS", "GENLAB", "VARIAB",
		"VARUNIT", "HEADREC", "VARSCALE", "VAROFFSET",
	}
	axisKeywords = []string{"AXISLAB", "AXIUNIT", "AXIMETH", "AXITICK", "AXIVAL", "MIN", "STEP"}
	listKeywords = []string{"VARIAB", "VARUNIT", "AXITICK", "AXIVAL"}
	// statistics start the part of a header that is not needed.
	statistics = []string{"NVARS", "ULOADS", "MAXTIME", "MINTIME", "MEAN"}
	encodings  = map[string]rows.Encoding{"R*4": rows.Float32, "R*8": rows.Float64, "I*4": rows.Int32}
)

// readEntries returns the keywords of the header, and those of each axis. A
// line that starts with no keyword continues a list.
func readEntries(r io.Reader) (main entries, axes []entries, err error) {
	main = entries{}
	lines := rows.NewScanner(io.LimitReader(r, maxHeader))
	target, keyword := main, ""
	for lines.Scan() {
		tokens := tokenPattern.FindAllString(rows.Text(lines.Bytes()), -1)
		if len(tokens) == 0 {
			continue
		}
		first := tokens[0]
		if slices.Contains(statistics, first) {
			break
		}
		if first == "AXISLAB" {
			axes = append(axes, entries{})
			if len(axes) > maxAxes {
				break
			}
		}
		switch {
		case slices.Contains(mainKeywords, first):
			target = main
			keyword = first
			tokens = tokens[1:]
		case slices.Contains(axisKeywords, first) && axes != nil:
			target = axes[len(axes)-1]
			keyword = first
			tokens = tokens[1:]
		case !slices.Contains(listKeywords, keyword):
			continue
		}
		for _, token := range tokens {
			target[keyword] = append(target[keyword], strings.TrimSpace(strings.Trim(token, "'")))
		}
	}
	return main, axes, lines.Err()
}

func readHeader(r io.Reader) (*group, error) {
	main, axes, err := readEntries(r)
	if err != nil {
		return nil, err
	}
	var sizes []int
	for _, word := range main["DIMENS"] {
		size, err := strconv.Atoi(word)
		if err != nil || size < 0 || size > series.MaxSamples {
			return nil, series.Damagedf("DIMENS holds %.40q, which is not a size from 0 to %d", word, series.MaxSamples)
		}
		sizes = append(sizes, size)
	}
	if len(sizes) == 0 || len(axes) != len(sizes)-1 {
		return nil, series.Damagedf("truncated, or not a Bladed header: DIMENS has %d sizes, and there are %d axes",
			len(sizes), len(axes))
	}
	if len(axes) == 0 || len(axes) > 2 {
		return nil, fmt.Errorf("%w: it has %d dimensions", errNoTimeSeries, len(sizes))
	}
	timeAxis := axes[len(axes)-1]
	if !strings.EqualFold(timeAxis.word("AXISLAB"), "Time") {
		return nil, fmt.Errorf("%w: the last axis of %q is %q",
			errNoTimeSeries, main.word("GENLAB"), timeAxis.word("AXISLAB"))
	}

	g := &group{text: main.word("ACCESS") == "S", variables: sizes[0], steps: sizes[len(sizes)-1]}
	var known bool
	g.encoding, known = encodings[main.word("FORMAT")]
	if !g.text && (!known || main.word("ACCESS") != "D") {
		return nil, fmt.Errorf("ACCESS %.20q with FORMAT %.20q is not known: lrm reads S, and D with R*4, R*8 or I*4",
			main.word("ACCESS"), main.word("FORMAT"))
	}
	if err := checkUnscaled(main); err != nil {
		return nil, err
	}
	if err := g.setTimes(timeAxis); err != nil {
		return nil, err
	}
	names, units := main["VARIAB"], main["VARUNIT"]
	if g.variables == 0 || len(names) != g.variables || len(units) < g.variables {
		return nil, series.Damagedf("DIMENS declares %d variables, with %d names and %d units",
			g.variables, len(names), len(units))
	}
	stations := []string{""}
	if len(axes) == 2 {
		if sizes[1] > series.MaxChannels/g.variables {
			return nil, fmt.Errorf("%d variables at %d stations are more than the limit of %d channels",
				g.variables, sizes[1], series.MaxChannels)
		}
		if stations, err = stationSuffixes(axes[0], sizes[1]); err != nil {
			return nil, err
		}
	}
	for _, station := range stations {
		for i, name := range names {
			g.channels = append(g.channels, series.Channel{
				Name:        name + station,
				Unit:        unitOf(units[i]),
				Description: main.word("GENLAB"),
			})
		}
	}
	return g, nil
}

// checkUnscaled rejects data that are scaled or shifted within their file, which would otherwise be misread.
func checkUnscaled(main entries) error {
	for _, neutral := range []struct {
		keyword string
		value   float64
	}{{"HEADREC", 0}, {"VAROFFSET", 0}, {"VARSCALE", 1}} {
		for _, word := range main[neutral.keyword] {
			if value, _ := rows.Number([]byte(word)); value != neutral.value {
				return fmt.Errorf("a %s other than %g is not supported", neutral.keyword, neutral.value)
			}
		}
	}
	return nil
}

// numbers parses the values of a keyword. They were printed from single
// precision, so that 5.0000001E-002 means 0.05.
func (e entries) numbers(keyword string) ([]float64, error) {
	if len(e[keyword]) == 0 {
		return nil, series.Damagedf("truncated or corrupt: the axis %q has no %s", e.word("AXISLAB"), keyword)
	}
	values := make([]float64, len(e[keyword]))
	for i, word := range e[keyword] {
		value, ok := rows.Number([]byte(word))
		if !ok {
			return nil, series.Damagedf("%s holds %.40q, which is not a number", keyword, word)
		}
		values[i], _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', -1, 32), 64)
	}
	return values, nil
}

func (e entries) evenSpacing() (first, step float64, err error) {
	firsts, err := e.numbers("MIN")
	steps, stepErr := e.numbers("STEP")
	if err = cmp.Or(err, stepErr); err != nil {
		return 0, 0, err
	}
	return firsts[0], steps[0], nil
}

func (g *group) setTimes(timeAxis entries) (err error) {
	if timeAxis["AXIVAL"] != nil {
		g.times, err = timeAxis.numbers("AXIVAL")
	} else {
		g.first, g.step, err = timeAxis.evenSpacing()
	}
	return err
}

// stationSuffixes returns the end of the channel names at each station, such as "@-15".
func stationSuffixes(axis entries, count int) ([]string, error) {
	labels := slices.Clone(axis["AXITICK"])
	if labels == nil {
		values, err := axis.numbers("AXIVAL")
		if axis["AXIVAL"] == nil {
			var first, step float64
			first, step, err = axis.evenSpacing()
			for i := range count {
				values = append(values, first+float64(i)*step)
			}
		}
		if err != nil {
			return nil, err
		}
		for _, value := range values {
			labels = append(labels, strconv.FormatFloat(value, 'g', -1, 32))
		}
	}
	if count == 0 || len(labels) != count {
		return nil, series.Damagedf("DIMENS declares %d stations, and their axis has %d", count, len(labels))
	}
	for i := range labels {
		labels[i] = "@" + labels[i]
	}
	return labels, nil
}

// siUnits maps Bladed's dimension codes to units.
var siUnits = map[string]string{
	"N":     "-",
	"F":     "N",
	"L":     "m",
	"T":     "s",
	"M":     "kg",
	"A":     "rad",
	"P":     "W",
	"Q":     "var",
	"V":     "V",
	"I":     "A",
	"FL":    "Nm",
	"F/L":   "N/m",
	"FL/L":  "Nm/m",
	"F/LL":  "Pa",
	"L/T":   "m/s",
	"L/TT":  "m/s2",
	"A/T":   "rad/s",
	"A/TT":  "rad/s2",
	"M/LLL": "kg/m3",
}

// unitOf returns the SI unit of a dimension code, or the code where it is not known.
func unitOf(code string) string { return cmp.Or(siUnits[code], code) }
