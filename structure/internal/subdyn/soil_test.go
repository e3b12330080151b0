package subdyn

import (
	"bytes"
	"strings"
	"testing"
)

func TestSoilErrors(t *testing.T) {
	for want, text := range map[string]string{
		"s:2: Ktyx contradicts":          "1 Kxty\n2 Ktyx",
		"s:1: needs a value and then a":  "1e9 Kuu",
		"s:1: has decimal commas":        "5,04E+08 Kxx",
		`s:1: the term is "Kxx", which`:  "Kxx 1e9",
		"s: holds no soil stiffness":     "! nothing",
		`s:1: the term is "NaN", which `: "NaN Kxx",
	} {
		if _, err := parseSoil("s", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// Whatever reads must be written so that it reads back the same.
func FuzzSoil(f *testing.F) {
	f.Add([]byte("! pile head\n5.04E+08\tKxx\r\n-1.98D9 kxty\n1e10, Ktyty ! rocking\n300 Mzz"))
	f.Fuzz(func(t *testing.T, data []byte) {
		soil, err := parseSoil("soil", data)
		if err != nil {
			return
		}
		var written bytes.Buffer
		WriteSoil(&written, *soil, [6]bool{})
		if again, err := parseSoil("again", written.Bytes()); err != nil || *again != *soil {
			t.Errorf("%v became %v, %v", soil, again, err)
		}
	})
}
