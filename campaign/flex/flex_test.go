package flex

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/series"
)

const hawc2Sensors = `  Version ID : HAWC2MB 12.8
 No   forst  offset  korr. c  Volt    Unit   Navn    Beskrivelse---------------
   1    1.0    0.0    0.00      1.0    kNm    Mx coo: MomentMx Mbdy:tower nodenr:   1
   2    1.0    0.0    0.00      1.0           DLL :  1A signal without a unit
`

// result returns a file of two channels with the scales 0.5 and 2, whose samples are 0.1 s apart from 100.1 s on.
func result(layout int32, values ...int16) []byte {
	var file bytes.Buffer
	for _, part := range []any{
		make([]byte, 76), []int32{2, 1, 2, 0, layout}, []float32{100.1, 0.1, 0.5, 2}, values,
	} {
		_ = binary.Write(&file, binary.LittleEndian, part)
	}
	return file.Bytes()
}

func TestRead(t *testing.T) {
	const values = "[1 1.5 -2] [20 40 60]"
	byStep := result(0, 2, 10, 3, 20, -4, 30)
	for _, c := range []struct {
		data          []byte
		sensors, want string
	}{
		{byStep, hawc2Sensors, values + " 100 100.3|Mx coo:|kNm|DLL : 1||A signal without a unit|[]"},
		{result(3, 2, 3, -4, 10, 20, 30), hawc2Sensors, values},
		{byStep, "title\r\nheader\r\n1 1 0 1 0 [kNm] Mx Tower\r\n2\t2.5\t0\t1\t0\tm/s\tVhub\r\n\r\n",
			values + " 100.1 100.3|Mx|kNm|Vhub|m/s||[sensor gives Vhub a gain"},
		{byStep, "", "|Sensor 2|||[no file named sensor"},
		{byStep, hawc2Sensors + "3 1 0 0 1 m X\n", "its 2 channels are not the 3 that sensor describes"},
		{byStep, hawc2Sensors + "the end\n", "sensor: line 5 should give"},
		{result(12, 1, 2), hawc2Sensors, "the FLEX layout 12"},
		{byStep[:len(byStep)-2], hawc2Sensors, "damaged: run.int: truncated"},
		{byStep[:90], hawc2Sensors, "damaged: run.int: truncated"},
		{bytes.Repeat([]byte("text "), 50), hawc2Sensors, "damaged: run.int: corrupt, or not a FLEX result"},
	} {
		t.Chdir(t.TempDir())
		err := os.WriteFile("run.int", c.data, 0o666)
		if c.sensors != "" {
			err = errors.Join(err, os.WriteFile("sensor", []byte(c.sensors), 0o666))
		}
		if err != nil {
			t.Fatal(err)
		}
		r, err := Read("run.int", series.All)
		got := fmt.Sprint(err)
		if errors.Is(err, series.ErrDamaged) {
			got = "damaged: " + got
		} else if err == nil {
			a, b := r.Channels[0], r.Channels[1]
			got = fmt.Sprintf("%v %v %.6g %.6g|%s|%s|%s|%s|%s|%v", a.Values, b.Values, r.Start, r.End(),
				a.Name, a.Unit, b.Name, b.Unit, b.Description, r.Warnings)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(result(0, 2, 10, 3, 20), hawc2Sensors)
	f.Add(result(3, 2, 10, 3, 20), "1 1 0 1 0 kNm Mx\n2 1 0 1 0\n")
	f.Fuzz(func(t *testing.T, data []byte, sensors string) {
		list, _ := parseSensors(strings.NewReader(sensors))
		h, err := readHeader(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return
		}
		r, err := h.readData(bytes.NewReader(data), list, series.All)
		if err == nil && len(r.Time) != len(r.Channels[0].Values) {
			t.Errorf("%d times and %d values", len(r.Time), len(r.Channels[0].Values))
		}
	})
}
