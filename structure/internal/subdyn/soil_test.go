package subdyn

import (
	"bytes"
	"strings"
	"testing"

	"github.com/load-response/lrm/structure/frame"
)

func TestSoilErrors(t *testing.T) {
	for want, text := range map[string]string{
		"s:2: Kxty contradicts":           "1 Kxty\n2 Kxty",
		"s: holds no soil stiffness: it":  "1e9 Kuu",
		"s:1: has decimal commas":         "5,04E+08 Kxx",
		"s:2: has decimal commas":         "1 Kyy\nKxx 5,04E+08",
		`s:1: value of Kxx is "=", which`: "Kxx = 1e9",
		"s: holds no soil stiffness":      "! nothing",
		`s:1: value of Kxx is "NaN"`:      "NaN Kxx",
	} {
		if _, _, err := parseSoil("s", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The terms are those that SubDyn's driver finds in the same lines.
func TestSoilAsSubDynReadsIt(t *testing.T) {
	for _, c := range []struct {
		text, warning string
		coupling      float64
	}{
		{"Pile head, from 3 borings\nKxx, Kyy and the rest\n% 9 Kxty\nKxx 5 N/m\n'kxty' -2% rocking", "", -2},
		{"5 Kxx\n-2 Kxty\n-2 Ktyx", "", -2},
		{"5 Kxx\nDEFAULT Kxty", "", 0},
		{"5 Kxx\n-2 Ktyx", "Ktyx on line 2 (Kxty is 0)", 0},
		{"5 Kxx\n-2 Kxty\n-3 Ktyx", "Ktyx on line 3 (Kxty is -2)", -2},
		{"5 Kxx\n-2 Kxry\nKxty=-2\n-2 N Kxty", "line 2, 3, 4", 0},
	} {
		soil, warnings, err := parseSoil("s", []byte(c.text))
		var want Soil
		want.Stiffness[0][0], want.Stiffness[0][4], want.Stiffness[4][0] = 5, c.coupling, c.coupling
		said := strings.Join(warnings, "\n")
		if err != nil || *soil != want || !strings.Contains(said, c.warning) || (said == "") != (c.warning == "") {
			t.Errorf("%q: got %v, %q, %v", c.text, soil, said, err)
		}
	}
}

func TestASupportWithOnlyAJointIsClamped(t *testing.T) {
	text, err := split("s", []byte("1 NReact\nRJointID\n(-)\n7 ! the pile's foot\n"))
	if err != nil {
		t.Fatal(err)
	}
	r := &reader{text: text, Input: Input{Frame: &frame.Frame{}}, joints: map[int]int{7: 0}}
	r.readSupports()
	if r.err != nil || r.Frame.Supports[0].Held != [6]bool{true, true, true, true, true, true} {
		t.Errorf("got %v, %v", r.Frame.Supports, r.err)
	}
}

// Whatever reads must be written so that it reads back the same.
func FuzzSoil(f *testing.F) {
	f.Add([]byte("! pile head\n5.04E+08\tKxx\r\n-1.98D9 kxty\n1e10, Ktyty ! rocking\n300 Mzz\ntitle\nKzz 4 % a\n1 Ktyx"))
	f.Fuzz(func(t *testing.T, data []byte) {
		soil, _, err := parseSoil("soil", data)
		if err != nil {
			return
		}
		var written bytes.Buffer
		WriteSoil(&written, *soil, [6]bool{})
		if again, _, err := parseSoil("again", written.Bytes()); err != nil || *again != *soil {
			t.Errorf("%v became %v, %v", soil, again, err)
		}
	})
}
