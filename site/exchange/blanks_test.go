package exchange

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestAnEmptySectorIsNotZero(t *testing.T) {
	const given = `"Shear": {"10": {"Shear all directions": 0.2, "Directional shear": [0.1, 0.3]}}`
	for entries, want := range map[string]string{
		`"@ all directions": 0.2, "Directional @": [0.1, null]`:   "[0.1 0.2] true",
		`"@ all directions": 0.2, "Directional @": ["", 0.3]`:     "[0.2 0.3] true",
		`"@ all directions": [null], "Directional @": [NaN, 0.3]`: "[0.3 0.3] true",
		`"@ all directions": 0.2, "Directional @": [null, null]`:  "[0.2] false",
		`"@ all directions": 0.2, "Directional @": [0, 0.3]`:      "[0 0.3] false",
		`"@ all directions": [null]`:                              "[] false",
	} {
		for name, key := range map[string]string{"shear": "shear", "inflow angle": "inflow_angle"} {
			p := changed(t, Options{}, given, strings.ReplaceAll(`"@": {"10": {`+entries+"}}", "@", name))
			named := strings.Contains(fmt.Sprint(p.Caveats), "at 10 the form's "+key+" is empty")
			if got := fmt.Sprint(p.Turbines[0].Climate.Conditions[key].Value, named); got != want {
				t.Errorf("%s, %s: %s", name, entries, got)
			}
		}
	}
}

func TestAnEmptyCellIsNotZero(t *testing.T) {
	book := excelize.NewFile()
	for name, rows := range map[string][][]any{
		"Measurement Device Summary": {{"Measurement device ID", "Weibull Scale", "Weibull Shape"}, {"M", 8, 2}},
		"Shear":                      {{"Wind Direction", "M"}, {"All", 0.2}, {0, 0.1}, {120}, {240, "#N/A"}},
		"Inflow Angle":               {{"Wind Direction", "M"}, {"All"}, {0, 2}, {120, 6}, {240}},
	} {
		_, _ = book.NewSheet(name)
		for i, row := range rows {
			_ = book.SetSheetRow(name, fmt.Sprint("A", i+1), &row)
		}
	}
	data, _ := book.WriteToBuffer()
	p, err := Parse("f", data.Bytes(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(p.Climate.Conditions["shear"].Value, p.Climate.Conditions["inflow_angle"].Value, len(p.Caveats))
	if got != "[0.1 0.2 0.2] [2 6 4] 2" {
		t.Error(got, p.Caveats)
	}
}

func TestOtherNullsAreNamed(t *testing.T) {
	const table = `"WS frequency": {"10": {"WS frequency": [[5, 10, 10], [0, 25, 50]]}},`
	for _, c := range []struct {
		swaps []string
		want  string
	}{
		{[]string{`[NaN, "15", 10]`, "null"}, "at 10 the form's mean TI or SD of TI is empty in a whole sector"},
		{[]string{"[0, 25, 50]", "null"}, "sum to 25"},
		{[]string{table, "", "[7, 9]", "[7, null]"}, "the sector at 180° is empty"},
		{[]string{table, "", "[25, 75]", "[99, null]"}, "the sector at 180° is empty"},
		{[]string{`"Hub Height": 90`, `"Hub Height": null`}, "the hub height of other turbines, and not that of 9"},
		{[]string{`"Data Source": "10"`, `"CCT": null`}, "the CcT of other turbines, and not that of 9"},
		{[]string{`width": 5`, `width": [null]`}, "bin width"},
	} {
		p, err := Parse("f", []byte(strings.NewReplacer(c.swaps...).Replace(small)), Options{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(p.Caveats)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q: %s", c.swaps, got)
		}
	}
}
