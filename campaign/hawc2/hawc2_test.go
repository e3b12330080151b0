package hawc2

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/series"
)

// sel describes four samples, written from 100 s to 102 s.
func sel(format string) string {
	text := "____\r\n Result file : stale.dat\r\n Scans Channels Time [sec] Format\r\n 4 3 2.000 " + format +
		"\r\n\r\n Channel Variable Description\r\n\r\n"
	for i, c := range [][3]string{
		{"Time", "s", "Time"},
		{"Mx coo: tower", "kNm", "base"},
		{"Mx coo: tower", "kNm", "top"},
	} {
		text += fmt.Sprintf("%6d      %-31s%-11s%s\r\n", i+1, c[0], c[1], c[2])
	}
	return text + "____\r\nScale factors:\r\n 1.0E-01\r\n 2.0E+00\r\n 5.0E-01\r\n"
}

const (
	textData   = "100.5 2 -0.5\n101 4 1\n101.5 6 1.5\n102 8 2\n"
	binaryData = "\xed\x03\xf2\x03\xf7\x03\xfc\x03" + "\x01\x00\x02\x00\x03\x00\x04\x00" +
		"\xff\xff\x02\x00\x03\x00\x04\x00"
)

func decode(sel, dat string) (*series.Record, error) {
	h, err := readHeader(strings.NewReader(sel))
	if err != nil {
		return nil, err
	}
	return h.readData(strings.NewReader(dat), int64(len(dat)), []int{len(h.channels) - 1})
}

func TestTextAndBinary(t *testing.T) {
	for format, data := range map[string]string{"ASCII": textData, "BINARY": binaryData} {
		record, err := decode(sel(format), data)
		if err != nil {
			t.Fatal(err)
		}
		c := record.Channels[0]
		if c.Name != "Mx coo: tower" || c.Unit != "kNm" || c.Description != "top" ||
			!slices.Equal(c.Values, []float64{-0.5, 1, 1.5, 2}) ||
			!slices.Equal(record.Time, []float64{100.5, 101, 101.5, 102}) || record.Duration() != 2 {
			t.Errorf("%s: got %+v", format, record)
		}
		if _, err := decode(sel(format), data[:len(data)-8]); !errors.Is(err, series.ErrDamaged) {
			t.Errorf("%s, cut: %v", format, err)
		}
		if _, err := decode(strings.Replace(sel(format), " 4 3 ", " 49999999 3 ", 1), data); !errors.Is(err,
			series.ErrDamaged) {
			t.Errorf("%s, with a huge count: %v", format, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sel("ASCII"), textData)
	f.Add(sel("BINARY"), binaryData)
	f.Add("Scans\n2 2 1\nChannel Variable Label Unit\n 1 Time           t [s]\n 2 Force          F [kN]\n",
		"0 1\n1 2\n")
	f.Fuzz(func(t *testing.T, sel, dat string) {
		if record, err := decode(sel, dat); err == nil && len(record.Channels[0].Values) != len(record.Time) {
			t.Fatalf("got %+v", record)
		}
	})
}
