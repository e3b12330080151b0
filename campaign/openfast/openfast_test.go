package openfast

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/series"
)

// encode writes Wind = 8, 9, 10 and Moment = -100, 50, 0 at 5, 5.5 and 6 s.
func encode(id int16) []byte {
	var b bytes.Buffer
	put := func(values ...any) {
		for _, v := range values {
			if err := binary.Write(&b, binary.LittleEndian, v); err != nil {
				panic(err)
			}
		}
	}
	width := 10
	put(id)
	if id == packedWideName {
		width = 7
		put(int16(width))
	}
	put(int32(2), int32(3))
	if id == packedWithTime {
		put(100.0, -600.0)
	} else {
		put(5.0, 0.5)
	}
	if id != uncompressed {
		put([]float32{10, 2}, []float32{-90, 4})
	}
	put(int32(4), []byte("test"))
	for _, label := range []string{"Time", "Wind", "Moment", "(s)", "(m/s)", "(kN\xb7m)"} {
		put([]byte(label + strings.Repeat(" ", width-len(label))))
	}
	if id == packedWithTime {
		put([]int32{-100, -50, 0})
	}
	if id == uncompressed {
		put([]float64{8, -100, 9, 50, 10, 0})
	} else {
		put([]int16{-10, -196, 0, 104, 10, 4})
	}
	return b.Bytes()
}

func second([]series.Channel) ([]int, error) { return []int{1}, nil }

func checkMoment(t *testing.T, label any, record *series.Record, err error) {
	t.Helper()
	if err != nil {
		t.Errorf("%v: %v", label, err)
		return
	}
	c := record.Channels[0]
	if len(record.Channels) != 1 || c.Name != "Moment" || c.Unit != "kN·m" ||
		!slices.Equal(c.Values, []float64{-100, 50, 0}) || !slices.Equal(record.Time, []float64{5, 5.5, 6}) {
		t.Errorf("%v: got %+v", label, record)
	}
}

func TestEveryFormatID(t *testing.T) {
	for id := int16(1); id <= 4; id++ {
		data := encode(id)
		record, err := decodeBinary(bytes.NewReader(data), int64(len(data)), second)
		checkMoment(t, id, record, err)
		for size := range data {
			if _, err := decodeBinary(bytes.NewReader(data[:size]), int64(size), second); !errors.Is(err,
				series.ErrDamaged) {
				t.Fatalf("id %d cut to %d bytes: %v", id, size, err)
			}
		}
	}
}

func TestHugeDeclaredSizesAreRefused(t *testing.T) {
	for _, offset := range []int{2, 6, 42} { // channels, samples, description
		data := encode(packed)
		binary.LittleEndian.PutUint32(data[offset:], math.MaxInt32)
		if _, err := decodeBinary(bytes.NewReader(data), int64(len(data)), series.All); !errors.Is(err,
			series.ErrDamaged) {
			t.Errorf("offset %d: %v", offset, err)
		}
	}
}

const text = "\nTime marches on\n\nTime\tWind\tMoment\n(s)\t(m / s)\t(kN\xb7m)\n5.0\t8\t-1.000E+02\n" +
	"5.5\tNaN\t5.000D+01\n6.0\t*****\t0.000E+00\n"

func TestTextAsSaved(t *testing.T) {
	utf16 := []byte{0xff, 0xfe}
	for _, b := range []byte(text) {
		utf16 = append(utf16, b, 0)
	}
	for name, content := range map[string]string{
		"clean":        text,
		"crlf":         strings.ReplaceAll(text, "\n", "\r\n"),
		"cr":           strings.ReplaceAll(text, "\n", "\r"),
		"spaces":       strings.ReplaceAll(text, "\t", "   "),
		"utf-16":       string(utf16),
		"no last end":  strings.TrimSuffix(text, "\n"),
		"closing line": text + "\nThis output file was closed.",
	} {
		record, err := decodeText(strings.NewReader(content), int64(len(content)), second)
		checkMoment(t, name, record, err)
	}
}

func TestDamagedText(t *testing.T) {
	for name, content := range map[string]string{
		"empty":        "",
		"no rows":      text[:strings.Index(text, "5.0")],
		"cut exponent": text[:len(text)-2],
		"cut number":   text[:len(text)-6],
		"cut row":      text[:len(text)-11],
		"restart":      text + "5.0 8 1\n",
		"words inside": text + "Restarted\n6.5 8 1\n",
		"no number":    text + "6.5 8 x\n",
	} {
		if _, err := decodeText(strings.NewReader(content), int64(len(content)), second); !errors.Is(err,
			series.ErrDamaged) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// endless is a header, and then the same row without end.
type endless struct{ header, row string }

func (e endless) ReadAt(p []byte, offset int64) (int, error) {
	n := copy(p, e.header[min(int(offset), len(e.header)):])
	phase := (int(offset) + n - len(e.header)) % len(e.row)
	copy(p[n:], strings.Repeat(e.row, len(p)/len(e.row)+2)[max(phase, 0):])
	return len(p), nil
}

func TestOverlongTextIsRefusedUnread(t *testing.T) {
	// Parsing would stop at the first row, which holds no number.
	for _, end := range []string{"\n", "\r"} {
		_, err := decodeText(endless{"Time M\n(s) (Nm)\n", "0 x" + end}, 1<<40, series.All)
		if err == nil || errors.Is(err, series.ErrDamaged) || !strings.Contains(err.Error(), "more than the limit") {
			t.Errorf("line end %q: %v", end, err)
		}
	}
}

func checkShape(t *testing.T, record *series.Record, err error) {
	if err != nil {
		return
	}
	for _, c := range record.Channels {
		if len(c.Values) != len(record.Time) || !slices.IsSorted(record.Time) {
			t.Fatalf("%d values at the times %v", len(c.Values), record.Time)
		}
	}
}

func FuzzBinary(f *testing.F) {
	for id := int16(1); id <= 4; id++ {
		f.Add(encode(id))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		record, err := decodeBinary(bytes.NewReader(data), int64(len(data)), series.All)
		checkShape(t, record, err)
	})
}

func FuzzText(f *testing.F) {
	f.Add(text)
	f.Fuzz(func(t *testing.T, data string) {
		record, err := decodeText(strings.NewReader(data), int64(len(data)), series.All)
		checkShape(t, record, err)
	})
}
