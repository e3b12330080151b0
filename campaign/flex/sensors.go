package flex

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
)

// SensorFile returns the path of the file that describes a result's channels, or "" if there is none. One that is
// named after the result comes before the folder's common one.
func SensorFile(path string) string {
	folder, name := filepath.Split(path)
	name = strings.TrimSuffix(name, filepath.Ext(name))
	for _, form := range []string{name + ".*", "*_" + name, "*"} {
		for _, word := range []string{"sensor", "Sensor", "SENSOR"} {
			candidate := filepath.Join(folder, strings.Replace(form, "*", word, 1))
			if info, err := os.Stat(candidate); err == nil && !info.IsDir() {
				return candidate
			}
		}
	}
	return ""
}

// A sensorList is the content of a sensor file.
type sensorList struct {
	path    string
	byHAWC2 bool
	sensors map[int]sensor
}

type sensor struct {
	name, unit, description string
	// calibrated is true if it has a gain other than 1, or an offset.
	calibrated bool
}

// readSensors returns nil for an empty path.
func readSensors(path string) (*sensorList, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	list, err := parseSensors(file)
	if err != nil {
		// It serves many runs, so it is no reason to leave one of them out.
		return nil, fmt.Errorf("%s: %s", path, err.Error())
	}
	list.path = path
	return list, nil
}

// sensorLine matches the number, the gain, the offset and two further numbers.
var sensorLine = regexp.MustCompile(`^\s*(\d{1,9})\s+(\S+)\s+(\S+)\s+[-+.\d]\S*\s+[-+.\d]\S*`)

func parseSensors(r io.Reader) (*sensorList, error) {
	const maxTitleLines, maxLine = 20, 4096
	list := &sensorList{sensors: map[int]sensor{}}
	lines := rows.NewScanner(r)
	for lines.Scan() {
		line := lines.Bytes()
		line = line[:min(len(line), maxLine)]
		match := sensorLine.FindSubmatch(line)
		if match == nil && len(list.sensors) == 0 && lines.Line <= maxTitleLines || len(bytes.TrimSpace(line)) == 0 {
			list.byHAWC2 = list.byHAWC2 || bytes.Contains(line, []byte("HAWC2"))
			continue
		}
		if match == nil {
			return nil, fmt.Errorf("line %d should give a channel's number, four more numbers, its unit and its name",
				lines.Line)
		}
		number, _ := strconv.Atoi(string(match[1]))
		if _, twice := list.sensors[number]; twice {
			return nil, fmt.Errorf("line %d describes channel %d a second time", lines.Line, number)
		}
		if err := series.CheckSize(len(list.sensors)+1, 1); err != nil {
			return nil, err
		}
		s := parseLabels(line, len(match[0]), list.byHAWC2)
		gain, _ := rows.Number(match[2])
		offset, _ := rows.Number(match[3])
		s.calibrated = gain != 1 || offset != 0
		list.sensors[number] = s
	}
	return list, lines.Err()
}

// parseLabels reads the unit, the name and the description, which follow the numbers that end at start.
func parseLabels(line []byte, start int, byHAWC2 bool) sensor {
	words := func(from, to int) []string {
		return strings.Fields(rows.Text(line[min(from, len(line)):min(to, len(line))]))
	}
	// HAWC2 writes fixed columns, since its names hold spaces and its units may be blank.
	const numbersEnd, nameStart, descriptionStart = 35, 46, 54
	var parts [3][]string
	if byHAWC2 && start == numbersEnd && !bytes.Contains(line, []byte{'\t'}) {
		parts = [3][]string{
			words(start, nameStart), words(nameStart, descriptionStart), words(descriptionStart, len(line)),
		}
	} else {
		all := words(start, len(line))
		parts = [3][]string{all[:min(1, len(all))], all[min(1, len(all)):min(2, len(all))], all[min(2, len(all)):]}
	}
	return sensor{
		unit:        strings.Trim(strings.Join(parts[0], " "), "[]()"),
		name:        strings.Join(parts[1], " "),
		description: strings.Join(parts[2], " "),
	}
}

// channels describes the channels that have the given numbers in the list. A nil list leaves them without labels.
func (l *sensorList) channels(numbers []int) ([]series.Channel, error) {
	channels := make([]series.Channel, len(numbers))
	complete := true // the result has every channel, and not a choice of them
	for i, number := range numbers {
		channels[i] = series.Channel{Number: i + 1, Name: fmt.Sprint("Sensor ", number)}
		complete = complete && number == i+1
		if l == nil {
			continue
		}
		s, ok := l.sensors[number]
		if !ok {
			return nil, l.mismatch(len(numbers))
		}
		channels[i] = series.Channel{Number: i + 1, Name: s.name, Unit: s.unit, Description: s.description}
	}
	if l != nil && complete && len(l.sensors) != len(numbers) {
		return nil, l.mismatch(len(numbers))
	}
	return channels, nil
}

func (l *sensorList) mismatch(channels int) error {
	return fmt.Errorf("its %d channels are not the %d that %s describes: each run overwrites that file, "+
		"so keep runs with other channels in a folder of their own", channels, len(l.sensors), l.path)
}
