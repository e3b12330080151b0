package hawc2

import (
	"cmp"
	"io"
	"strconv"
	"strings"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
)

// header is the content of a .sel file.
type header struct {
	samples  int
	duration float64
	channels []series.Channel
	scales   []float64 // nil for text data
	// fromZero is true for BHawC, which also writes the state before the first step.
	fromZero bool
}

func readHeader(r io.Reader) (*header, error) {
	lines := rows.NewScanner(r)
	// next returns the next line that is not blank, and nil at the end.
	next := func() []byte {
		for lines.Scan() {
			if rows.Text(lines.Bytes()) != "" {
				return lines.Bytes()
			}
		}
		return nil
	}
	seek := func(caption string) string {
		for line := next(); line != nil; line = next() {
			if strings.HasPrefix(rows.Text(line), caption) {
				return string(line)
			}
		}
		return ""
	}

	if seek("Scans") == "" {
		return nil, cmp.Or(lines.Err(),
			series.Damagedf("truncated, or not a HAWC2 .sel file: no line starts with Scans"))
	}
	// The line has the samples, the channels, the duration and the format. Padding makes a missing one empty.
	sizes := append(strings.Fields(string(next())), "", "", "", "")
	var h header
	h.samples, _ = strconv.Atoi(sizes[0])
	count, _ := strconv.Atoi(sizes[1])
	h.duration, _ = rows.Number([]byte(sizes[2]))
	samplesOK := h.samples >= 1 && h.samples <= series.MaxSamples
	countOK := count >= 1 && count <= series.MaxChannels
	if !samplesOK || !countOK || !(h.duration > 0) {
		return nil, series.Damagedf("line %d should give the samples (1 to %d), "+
			"the channels (1 to %d) and the duration",
			lines.Line, series.MaxSamples, series.MaxChannels)
	}
	labelColumn := strings.Index(seek("Channel"), "Label")
	h.fromZero = labelColumn >= 0
	for number := 1; number <= count; number++ {
		line := next()
		if fields := strings.Fields(string(line)); len(fields) == 0 || fields[0] != strconv.Itoa(number) {
			return nil, series.Damagedf("truncated or corrupt: line %d should describe channel %d of %d",
				lines.Line, number, count)
		}
		h.channels = append(h.channels, parseChannel(line, number, labelColumn))
	}
	if !strings.EqualFold(sizes[3], "BINARY") {
		return &h, nil
	}
	seek("Scale factors")
	for number := 1; number <= count; number++ {
		scale, ok := rows.Number([]byte(rows.Text(next())))
		if !ok {
			return nil, series.Damagedf("truncated or corrupt: "+
				"line %d should give the scale factor of channel %d of %d", lines.Line, number, count)
		}
		h.scales = append(h.scales, scale)
	}
	return &h, nil
}

// parseChannel cuts a line at fixed columns, since names hold spaces. labelColumn is -1 except for BHawC.
func parseChannel(line []byte, number, labelColumn int) series.Channel {
	cut := func(from, to int) string {
		return strings.Join(strings.Fields(rows.Text(line[min(from, len(line)):min(to, len(line))])), " ")
	}
	if labelColumn < 0 {
		const nameStart, unitStart, descriptionStart = 12, 43, 54
		return series.Channel{
			Number:      number,
			Name:        cut(nameStart, unitStart),
			Unit:        cut(unitStart, descriptionStart),
			Description: cut(descriptionStart, len(line)),
		}
	}
	label, unit, _ := strings.Cut(cut(labelColumn, len(line)), "[")
	_, description, _ := strings.Cut(cut(0, labelColumn), " ")
	return series.Channel{
		Number:      number,
		Name:        strings.TrimSpace(label),
		Unit:        strings.TrimSuffix(unit, "]"),
		Description: description,
	}
}
