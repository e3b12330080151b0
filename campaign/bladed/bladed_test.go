package bladed

import (
	"encoding/binary"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/series"
)

const header = `FILE stale.$25
ACCESS D
FORMAT R*4
DIMENS 2 2 3
GENLAB 'Tower loads'
VARIAB 'Tower Fx'
   MYT
VARUNIT F FL
AXISLAB 'Height'
AXIVAL -15.0 20.2000008
AXISLAB 'Time'
MIN 1.0E+001
STEP 5.0000001E-002
NVARS 0
MINTIME 7
`

const textData = "1 2\n3 4\n5 6\n7 8\n9 10\n11 12\n"

func pack[T float32 | float64 | int32]() string {
	data, _ := binary.Append(nil, binary.LittleEndian, []T{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
	return string(data)
}

func with(old, replacement string) string { return strings.Replace(header, old, replacement, 1) }

func TestEveryEncoding(t *testing.T) {
	for text, data := range map[string]string{
		header:                       pack[float32](),
		with("R*4", "R*8"):           pack[float64](),
		with("R*4", "I*4"):           pack[int32](),
		with("2 2 3", "2 2 0"):       pack[float32](),
		with("ACCESS D", "ACCESS S"): textData,
	} {
		g, err := readHeader(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		times, values, err := g.read(strings.NewReader(data), int64(len(data)), []int{3})
		if c := g.channels[3]; err != nil || c.Name != "MYT@20.2" || c.Unit != "Nm" ||
			!slices.Equal(values[0], []float64{4, 8, 12}) || !slices.Equal(times, []float64{10, 10.05, 10.1}) {
			t.Errorf("got %v, %v, %v, %v from\n%s", c, times, values, err, text)
		}
		data = data[:len(data)-6]
		if _, _, err := g.read(strings.NewReader(data), int64(len(data)), []int{3}); !errors.Is(err,
			series.ErrDamaged) {
			t.Errorf("cut data gave %v with\n%s", err, text)
		}
	}
}

func TestRefusedHeaders(t *testing.T) {
	for text, want := range map[string]string{
		with("'Time'", "'Step number'"):      "not a time series",
		with("2 2 3", "2 40000000 3"):        "limit",
		with("2 2 3", "2 3 3"):               "3 stations",
		with("R*4", "C*8"):                   "not known",
		with("GENLAB", "VARSCALE 2\nGENLAB"): "not supported",
		header[:60]:                          "truncated",
	} {
		if _, err := readHeader(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(header, pack[float32]())
	f.Add(with("ACCESS D", "ACCESS S"), textData)
	f.Fuzz(func(t *testing.T, text, data string) {
		g, err := readHeader(strings.NewReader(text))
		if err != nil {
			return
		}
		times, values, err := g.read(strings.NewReader(data), int64(len(data)), []int{len(g.channels) - 1})
		if err == nil && len(values[0]) != len(times) {
			t.Fatalf("%d values for %d times", len(values[0]), len(times))
		}
	})
}
