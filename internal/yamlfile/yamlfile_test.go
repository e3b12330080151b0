package yamlfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type weibull struct {
	A float64 `yaml:"a"`
	K float64 `yaml:"k"`
}

type document struct {
	Name  string `yaml:"name"`
	Count int    `yaml:"count"`
	On    bool   `yaml:"on"`
	Wind  struct {
		Weibull *weibull `yaml:"weibull"`
	} `yaml:"wind"`
	TI      []float64          `yaml:"ti"`
	Sectors map[string]weibull `yaml:"sectors"`
}

const clean = "name: Zoë\ncount: 1000\non: true\nwind:\n  weibull: {a: 11.5, k: 2}\nti: [0.095]\n"

func TestAsPeopleSaveIt(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	wide := "\xff\xfe"
	for _, r := range clean {
		wide += string([]byte{byte(r), 0})
	}
	for _, text := range []string{
		clean, "\uFEFF" + clean, wide, swap("\n", "\r"), swap("\n", "\r\n", "ë", "\xeb"), swap(": ", ":\u00a0"),
		"---\n" + clean + "---\n", "```yaml\n" + clean + "```\n", swap("[0.095]", "9.5%"), swap("[0.095]", `["9.5 %"]`),
		swap("[0.095]", "0,095"),
		swap("1000", "1.0D+03", "true", "Yes", "11.5", `"11.5"`), swap("1000", "1_000"),
		"sectors: {north: &n {a: 1, k: 2}}\n" + swap("k: 2", "<<: *n"),
	} {
		var d document
		if err := Unmarshal("f", []byte(text), &d); err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := fmt.Sprintln(d.Name, d.Count, d.On, *d.Wind.Weibull, d.TI); got != "Zoë 1000 true {11.5 "+
			"2} [0.095]\n" {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestErrorsNameLineAndCause(t *testing.T) {
	aliasBomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		aliasBomb += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for text, want := range map[string]string{
		"wind:\n  wiebull: {}":                       `f:2: wind: unknown key "wiebull": did you mean "weibull"?`,
		"wind: {weibull: {a: x}}":                    `f:1: wind.weibull.a: "x" is not a number`,
		"wind: {weibull: {a: 11,68}}":                "write decimals with a point",
		"wind: {weibull: {a:11}}":                    "colon needs a space",
		"ti: 1,234":                                  "write 1.234 or 1234",
		"ti: [.nan]":                                 "not a number",
		"count:":                                     "f:1: count: the value is missing",
		"count: 2.5":                                 "whole number",
		"name: a\nname: b":                           "f:2: the key \"name\" is already on line 1",
		"wind:\n\tweibull: {}":                       "f:2: the line is indented with a tab",
		`name: "C:\Users\me"`:                        "Windows path",
		"name: a\n---\nname: b":                      "second document",
		"# \xc0\xed\xed\xe0\nname: \xc0\xed\xed\xe0": "f:2: the text is neither Unicode nor Windows-1252",
		"# nothing":                                  "f: the file is empty",
		"name: !include other.yaml":                  "!include does not work",
		"ti: &a [*a]":                                "contains itself",
		aliasBomb:                                    "limit of 1500000 values",
		"ti: " + strings.Repeat("[", 99) + strings.Repeat("]", 99): "limit of 64 levels",
		"ti: [" + strings.Repeat("1,", MaxValues) + "]":            "limit of 1500000 values",
	} {
		if err := Unmarshal("f", []byte(text), new(document)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestIncludesAreLazyAndRelative(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "sub"), 0o755); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"sub/a.yaml": "b: !include b.yaml\nloop: !include a.yaml",
		"sub/b.yaml": "v: 7\nw: x",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	root, err := ParseTree(filepath.Join(dir, "top.yaml"),
		[]byte("a: !include sub/a.yaml\ngrid: !include depth.nc\ngone: !include gone.yaml"))
	var v float64
	if err != nil || root.Decode(&v, "a", "b", "v") != nil || v != 7 || len(root.Included()) != 2 {
		t.Fatal(err, v, root.Included())
	}
	for keys, want := range map[string]string{
		"a b w":  "b.yaml:2: ",
		"a loop": "form a cycle",
		"gone":   "top.yaml:3: cannot include",
	} {
		if err := root.Decode(&v, strings.Fields(keys)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", keys, err)
		}
	}
}

func FuzzUnmarshal(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte("sectors: {n: &n {a: 1}, s: {<<: [*n], k: 9%}}"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := Unmarshal("f", data, new(document)); err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
