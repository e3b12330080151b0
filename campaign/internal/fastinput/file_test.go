package fastinput

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const sample = `---- MHK input ----
Floating MHK turbine
! 7 TMax - switched off by a comment
  6.0D2   TMax   - the end, after TStart
default   DT
   1, 2 3 Nodes- a list
"a b.dat" BldFile1 - a file
0         MHK
1.5 2.5   ! Speeds - as ROSCO writes them
OutList - channels
"A", "B"
END of the list
OutList - nodes
"C"
END
`

func TestValues(t *testing.T) {
	f := Parse(sample)
	for name, want := range map[string]string{
		"tmax": "6.0D2", "DT": "default", "Nodes": "1|2|3", "BldFile(1)": "a b.dat", "MHK": "0", "Speeds": "1.5|2.5",
		"TStart": "", "turbine": "",
	} {
		if got := strings.Join(f.Values(name), "|"); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
	if f.Number("TMax") != 600 || f.Number("DT") != 0 || !slices.Equal(f.Numbers("Speeds"), []float64{1.5, 2.5}) {
		t.Error("wrong numbers")
	}
}

func TestEditsTouchNothingElse(t *testing.T) {
	f := Parse(sample)
	f.Set("TMax", "{{min(1, 2)}}")
	f.Set("TMax", "5")
	f.Set("Absent", "5")
	f.SetOutputs("D")
	want := strings.NewReplacer("6.0D2", "5", `"A", "B"`, `"D"`).Replace(sample)
	if !slices.Equal(strings.Fields(f.String()), strings.Fields(want)) || len(f.lines) != strings.Count(want, "\n") {
		t.Errorf("got\n%s", f)
	}
}

func TestAFileThatIncludesItself(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.dat")
	if err := os.WriteFile(path, []byte("@a.dat\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path); err == nil || !strings.Contains(err.Error(), "include itself") {
		t.Error(err)
	}
}

func FuzzEdit(f *testing.F) {
	f.Add(sample, "TMax")
	f.Add(sample, "MHK")
	f.Fuzz(func(t *testing.T, text, name string) {
		file := Parse(text)
		lines := len(file.lines)
		file.Table(name)
		file.Rows()
		file.Set(name, "1")
		_ = file.EditList(name, 2, strings.ToUpper)
		file.EditWords(func(word string, _ bool) string { return word })
		if len(file.lines) != lines {
			t.Error("an edit changed the number of lines")
		}
		file.SetOutputs("A")
	})
}
