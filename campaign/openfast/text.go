package openfast

import (
	"io"
	"regexp"
	"strings"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
)

// ReadText reads an .out file. Time is channel 1, and the selection does not receive it.
func ReadText(path string, pick series.Selection) (*series.Record, error) {
	file, size, err := rows.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	record, err := decodeText(file, size, pick)
	return record, rows.InFile(path, err)
}

func decodeText(text io.ReaderAt, size int64, pick series.Selection) (*series.Record, error) {
	lines := rows.NewScanner(io.NewSectionReader(text, 0, size))
	available, err := findChannels(lines)
	if err != nil {
		return nil, err
	}
	selected, err := pick(available)
	if err != nil {
		return nil, err
	}
	layout := rows.Lines{Header: lines.Line, PerSample: 1, Width: 1 + len(available)}
	if err := layout.CheckSize(text, size, len(selected)); err != nil {
		return nil, err
	}
	record := &series.Record{Channels: series.Subset(available, selected)}
	for {
		fields, err := lines.Row(1 + len(available))
		if err != nil {
			return nil, err
		}
		if fields == nil {
			break
		}
		time, _ := rows.Number(fields[0])
		record.Time = append(record.Time, time)
		if err := lines.Append(record.Channels, selected, fields[1:]); err != nil {
			return nil, err
		}
	}
	if err := rows.CheckTimes(record.Time); err != nil {
		return nil, err
	}
	record.Start = record.Time[0]
	return record, nil
}

// maxHeaderLines ends the search for the names in a file of another kind.
const maxHeaderLines = 1000

// unitPattern matches a unit. That is a bare word, or text in brackets, which may hold
// spaces and one more pair of brackets.
var unitPattern = regexp.MustCompile(`\((?:[^()\t]|\([^()\t]*\))*\)|\S+`)

// findChannels searches for the names, since their line differs between modules and versions.
func findChannels(lines *rows.Scanner) ([]series.Channel, error) {
	var names []string
	for lines.Line < maxHeaderLines && lines.Scan() {
		line := rows.Text(lines.Bytes())
		if line == "" {
			continue
		}
		followsNames := len(names) >= 2 && strings.EqualFold(names[0], "Time")
		if !followsNames || !strings.HasPrefix(line, "(") {
			names = strings.Fields(line)
			continue
		}
		if err := series.CheckSize(len(names), 0); err != nil {
			return nil, err
		}
		units := unitPattern.FindAllString(line, len(names)+1)
		if len(units) != len(names) {
			return nil, series.Damagedf("truncated or corrupt: line %d does not have a unit for each of the %d names",
				lines.Line, len(names))
		}
		channels := make([]series.Channel, len(names))
		for i, name := range names {
			channels[i] = series.Channel{Number: i + 1, Name: name, Unit: unbracket(units[i])}
		}
		return channels[1:], nil
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	return nil, series.Damagedf("truncated, or not OpenFAST text output: " +
		"no row of names that starts with Time is followed by a row of units")
}
