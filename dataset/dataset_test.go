package dataset_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/models"
)

// describe prints everything that loading returns, for tests to search.
func describe(c *dataset.Catalogue, err error) string {
	if err != nil {
		return fmt.Sprint("error: ", err, suggest.Options(err))
	}
	var text strings.Builder
	fmt.Fprint(&text, c.Rows(), " rows; in:")
	for _, in := range c.Inputs {
		fmt.Fprintf(&text, " %s=%s%s", in.Header(), in.Quantity, strings.Join(in.Levels, "|"))
	}
	fmt.Fprint(&text, "; out:")
	for _, out := range c.Outputs {
		fmt.Fprintf(&text, " %s=%s%g%s", out.Header(), out.Kind, out.Wohler, out.Quantity)
	}
	fmt.Fprintf(&text, "; %+v; groups %v\nnotes: %s\nwarnings: %s.\n",
		c.Convention, c.Groups, strings.Join(c.Notes, "; "), strings.Join(c.Warnings, "; "))
	if c.Rows() < 20 {
		fmt.Fprint(&text, "x", c.X(), " y", c.Y())
	}
	return text.String()
}

func wantAll(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from\n%s", part, got)
		}
	}
}

// files writes each text to a file of its own. A slash between spaces ends a line.
func files(t *testing.T, texts ...string) []dataset.File {
	var paths []string
	for i, text := range texts {
		paths = append(paths, sharedtest.File(t, string(rune('a'+i))+".csv", strings.ReplaceAll(text, " / ", "\n")))
	}
	return dataset.Files(paths...)
}

func TestLoad(t *testing.T) {
	type spec = dataset.Spec
	list := func(names string) []string { return strings.Split(names, ",") }
	rule := func(pattern string, m float64) []dataset.Rule { return []dataset.Rule{{Pattern: pattern, Wohler: m}} }
	const plain = "Run,Seed,U [m/s],Model,Blade [MNm],Tower [MNm],Power [MW] / r1,11,4,Mann,1,2,0 / " +
		"r2,12,8,Kaimal,3,4,5 / r3,13,4,Kaimal,5,6,0 / r4,14,8,Mann,7,8,5"
	for name, c := range map[string]struct {
		texts string // separated by "+++"
		spec  spec
		want  []string
	}{
		"headers alone": {
			texts: plain,
			want: []string{
				"in: U [m/s]=wind_speed Model=Kaimal|Mann; out: Blade [MNm]=0 Tower [MNm]=0 Power [MW]=mean0power;",
				"not used: Run, Seed",
				"no Wöhler exponent for Blade, Tower",
				"x[4 1 8 0 4 0 8 1] y[1 2 0 3 4 5 5 6 0 7 8 5]",
			},
		},
		"inputs alone": {
			texts: plain,
			spec:  spec{Inputs: list("u")},
			want:  []string{"in: U [m/s]=wind_speed; out: Blade", "Model varies but is not an input"},
		},
		"outputs in their order": {
			texts: plain,
			spec:  spec{Outputs: list("tower,Bl*")},
			want:  []string{"out: Tower [MNm]=0 Blade [MNm]=0;"},
		},
		"a pattern takes no ids": {
			texts: plain,
			spec:  spec{Inputs: list("U,Model"), Outputs: list("*")},
			want:  []string{"out: Blade [MNm]=0 Tower [MNm]=0 Power [MW]=mean0power;"},
		},
		"default skips power": {
			texts: plain,
			spec:  spec{Rules: append(rule("bl*", 10), rule("", 4)...)},
			want:  []string{"Blade [MNm]=del10 Tower [MNm]=del4 Power [MW]=mean0power", "warnings: ."},
		},
		"power named as a DEL": {
			texts: plain,
			spec:  spec{Rules: rule("Power", 4)},
			want:  []string{"Power [MW]=del4;"},
		},
		"misspelt rule": {
			texts: plain,
			spec:  spec{Rules: rule("Towr", 4)},
			want:  []string{`did you mean "Tower"`},
		},
		"input and output": {
			texts: plain,
			spec:  spec{Inputs: list("U"), Outputs: list("U")},
			want:  []string{"both as an input and as an output"},
		},
		"group": {
			texts: plain,
			spec:  spec{Inputs: list("U"), Group: list("Model")},
			want:  []string{"groups [0 1 1 0]"},
		},
		"filter": {
			texts: plain,
			spec:  spec{Filter: "U [m/s] >= 5 and model == 'mann' or Seed in [11, 99]"},
			want:  []string{"2 rows", "y[1 2 0 7 8 5]"},
		},
		"filter keeps nothing": {
			texts: plain,
			spec:  spec{Filter: "U > 30 && Model != Mann"},
			want:  []string{"keeps none of the 4 rows: U > 30 keeps 0; Model != Mann keeps 2"},
		},
		"filter misspells a level": {
			texts: plain,
			spec:  spec{Filter: "Model != Kaiml"},
			want:  []string{`did you mean "Kaimal"`},
		},
		"two comparisons in one": {
			texts: plain,
			spec:  spec{Filter: "4 < U < 8"},
			want:  []string{"write one comparison"},
		},
		"numbers as a category": {
			texts: "U,Mode,y / 4,1.0,1 / 5,2,2 / 6,1,3",
			spec:  spec{Columns: []dataset.Column{{Name: "Mode", Category: true, Default: "2"}}},
			want:  []string{"Mode=1|2", "default 2", "x[4 0 5 1 6 0]"},
		},
		"levels in two cases": {
			texts: "U,Model,y / 4,Mann,1 / 5,mann,2 / 6,Mann,3 / 7,DWM,4",
			want:  []string{"Model=DWM|Mann", `"mann" is read as the level "Mann"`},
		},
		"an axis of unknown name": {
			texts: "U,Gain,y / 4,1,1 / 4,2,2 / 8,1,3 / 8,2,4",
			want:  []string{"in: U=wind_speed Gain=; out: y=0;", "form a grid"},
		},
		"no known input": {
			texts: "a,b / 1,2",
			want:  []string{"name the inputs", "[{inputs "},
		},
		"one empty output cell": {
			texts: "U,a,b / 4,1,2 / 5,,3 / 6,4,5",
			want:  []string{"y[1 2 NaN 3 4 5]", "a loses 1 row with an empty cell, first at", "a.csv:3"},
		},
		"a failed run": {
			texts: "U,a,b / 4,1,2 / ,NaN,n/a / 6,4,5",
			want:  []string{"2 rows", "no value for any output"},
		},
		"an empty input cell": {
			texts: "U,a / 4,1 / ,2 / 6,3",
			want:  []string{"a.csv:3: column U: the cell is empty"},
		},
		"a word in an output": {
			texts: "U,a / 4,1 / 5,failed / 6,3",
			want:  []string{`a.csv:3: column a: "failed" is not`},
		},
		"an accountant's minus": {
			texts: "U,Yaw error,a / 4,(2.5),1 / 5,3-,2 / 6,3,3",
			want:  []string{`column Yaw error: "(2.5)" is not`},
		},
		"mostly failed runs": {
			texts: "U,a [kN],b / 4,1,1 / 5,failed,2 / 6,failed,3",
			want:  []string{`a.csv:3: column a: "failed" is not`},
		},
		"duplicate columns": {
			texts: "U,a,a / 4,1,2 / 5,3,4",
			want:  []string{"2 columns named a"},
		},
		"one negative DEL": {
			texts: "U,a / 4,1 / 5,-7 / 6,3",
			spec:  spec{Rules: rule("", 4)},
			want:  []string{"y[1 NaN 3]", "negative value"},
		},
		"a signed load, by all": {
			texts: "U,a / 4,-1 / 5,-2 / 6,3",
			spec:  spec{Rules: rule("", 4)},
			want:  []string{"out: a=0;", "often negative"},
		},
		"a signed load, by name": {
			texts: "U,a / 4,-1 / 5,-2 / 6,3",
			spec:  spec{Rules: rule("a", 4)},
			want:  []string{"a DEL cannot be negative"},
		},
		"bare percent": {
			texts: "U,TI,a / 4,2,1 / 5,24,2",
			want:  []string{"TI [%]=ti", "read as percent"},
		},
		"bare fractions": {
			texts: "U,TI,a / 4,0.1,1 / 5,0.24,2",
			want:  []string{" TI=ti"},
		},
		"percent cells": {
			texts: "U,TI,a / 4,10%,1 / 5,24%,2",
			want:  []string{" TI=ti", "x[4 0.1 5 0.24]"},
		},
		"fractions under percent": {
			texts: "U,TI [%],a / 4,0.1,1 / 5,0.24,2",
			want:  []string{"the unit percent but never exceeds 0.24"},
		},
		"percent under fractions": {
			texts: "U,TI [-],a / 4,10,1 / 5,24,2",
			want:  []string{"the unit of a fraction"},
		},
		"the unit stated": {
			texts: "U,TI [%],a / 4,0.1,1 / 5,0.24,2",
			spec:  spec{Columns: []dataset.Column{{Name: "TI", Unit: "-"}}},
			want:  []string{"TI [-]=ti"},
		},
		"TI that may be I_ref": {
			texts: "U,TI,a / 4,0.12,1 / 5,0.16,2",
			want:  []string{"if it is I_ref"},
		},
		"stacked": {
			texts: "U,TI [%],a [kNm] / 4,7,1500 +++ A (MNm);ti;u [km/h] / 2,5;0,07;18",
			want:  []string{"x[4 7 5 7] y[1500 2500]", "converted from [MNm] to [kNm]"},
		},
		"stacked, other kinds of unit": {
			texts: "U,a [kNm] / 4,1 +++ U,a [kN] / 5,2",
			want:  []string{"cannot convert [kN] to [kNm]"},
		},
		"stacked, unstated units": {
			texts: "U,a / 4,1.5 +++ U,a / 5,1600",
			want:  []string{"check their units"},
		},
		"stacked, a column short": {
			texts: "U,a,b / 4,1,2 +++ U,a / 5,2",
			want:  []string{"b.csv has no column b"},
		},
		"stacked twice": {
			texts: "U,a / 4,1 +++ U,a / 4,1",
			want:  []string{"have the same content"},
		},
		"stacked choices": {
			texts: "U,a / 4,1 +++ U,a / 4,2",
			want:  []string{`add "file" to the inputs`},
		},
		"the file as a category": {
			texts: "U,a / 4,1 +++ U,a / 4,2",
			spec:  spec{Inputs: list("U,file")},
			want:  []string{"file=a|b", "x[4 0 4 1]"},
		},
		"joined by id": {
			texts: "Run,U / r1,4 / r2,5 / r3,6 +++ Run,a / r3,30 / r1,10",
			want:  []string{"x[4 6] y[10 30]", "no partner"},
		},
		"ids that count differently": {
			texts: "No,U / 0,4 / 1,5 +++ Run,a / 1,10 / 2,20",
			want:  []string{"cannot be joined"},
		},
		"ingested": {
			texts: "Run,Seeds,Gain,U [m/s],Root DEL m=4 f=0.5Hz [kNm],Root DEL m=10 f=0.5Hz [kNm],Twr DEL m=4 " +
				"f=0.5Hz [kNm],GenPwr mean [kW],Twr max [kNm] / a,6,0.1,4,1,2,3,4,5 / b,5,0.3,6,1,2,3,4,5",
			spec: spec{Rules: rule("", 4)},
			want: []string{
				"in: Gain= U [m/s]=wind_speed; out: Root m=4 [kNm]=del4 Root m=10 [kNm]=del10 Twr [kNm]=del4 GenPwr " +
					"mean [kW]=mean0power;",
				"not used: Run, Seeds, Twr max",
				"Frequency:0.5 Aggregated:true",
			},
		},
		"another exponent than counted": {
			texts: "U,Twr DEL m=4 / 4,1",
			spec:  spec{Rules: rule("Twr", 5)},
			want:  []string{"holds for no other exponent"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.Files = files(t, strings.Split(c.texts, " +++ ")...)
			wantAll(t, describe(dataset.Load(c.spec)), c.want...)
		})
	}
}

// choiceWorkbook has a sheet for each modelling choice, and titles over its header.
func choiceWorkbook(t *testing.T) []dataset.File {
	book := excelize.NewFile()
	for _, sheet := range [][]any{
		{"Kaimal", "Turbulence Model [-]", "TI Model [-]", "Kaimal", "Percentile"},
		{"Mann", "Turbulence Model [-]", "TI Model [-]", "Mann", "Percentile"},
		{"Distribution", "Turbulence Model [-]", "TI Model [-]", "Kaimal", "Distribution"},
		{"Wakes", "Spacing [-]", "Wake Model [-]", 4, "DWM"},
	} {
		name := sheet[0].(string)
		_, _ = book.NewSheet(name)
		_ = book.SetSheetRow(name, "A1", &[]any{"Input Section", nil, nil, nil, nil, nil, "Output Section"})
		_ = book.MergeCell(name, "A1", "F1")
		_ = book.SetSheetRow(name, "A2", &[]any{
			"Op. Scenario", "U [m/s]", "Ref. TI [%]", "Wind Shear Exp. [-]", sheet[1], sheet[2], "BldRtMflp [MNm]",
			"TwrBsMfa [MNm]",
		})
		for i := range 99 {
			u, ti, shear := 4+2*(i/9), 12+2*(i/3%3), float64(i%3)/10
			_ = book.SetSheetRow(name, fmt.Sprint("A", i+3), &[]any{
				i + 1, u, ti, shear, sheet[3], sheet[4], u*ti + len(name), u + len(name),
			})
		}
	}
	path := filepath.Join(t.TempDir(), "loads.xlsx")
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	return dataset.Files(path)
}

func TestWorkbookOfModellingChoices(t *testing.T) {
	book := choiceWorkbook(t)
	wantAll(t, describe(dataset.Load(dataset.Spec{Files: book})),
		"297 rows; in: U [m/s]=wind_speed Ref. TI [%]=iref Wind Shear Exp. "+
			"[-]=shear Turbulence Model=Kaimal|Mann TI Model=turbulence_modelDistribution|Percentile; out: "+
			"BldRtMflp [MNm]=0 TwrBsMfa [MNm]=0;",
		"Wakes:false", "left out for having other columns: Wakes")
	wantAll(t, describe(dataset.Load(dataset.Spec{Files: book, Inputs: []string{"U", "Ref. TI", "Spacing"}})),
		"99 rows", "Spacing [-]=spacing; out: BldRtMflp", "Wakes:true", "Wind Shear Exp. varies but is not an input")
	wantAll(t, describe(dataset.Load(dataset.Spec{
		Files:   book,
		Inputs:  []string{"U", "Ref. TI", "Wind Shear Exp."},
		Options: dataset.Options{Sheet: "Distribution"},
	})),
		"99 rows", "Distribution:true")
}

func TestPublicCatalogues(t *testing.T) {
	for name, parts := range map[string][]string{
		"derating/constTSR.csv":     {"4284 rows; in: WSP=wind_speed TI [%]=ti Prat=; out: GenSpeedSTD_mean"},
		"derating/constTSR_IBC.csv": {"4284 rows; in: WSP=wind_speed TI [%]=ti Prat=;"},
		"dtu10mw/original.xlsx": {"9980 rows; in: " +
			"U=wind_speed SigmaU=sigma Alpha=shear MannL=mann_length MannGamma=mann_gamma VeerDeltaPhi=veer; out: " +
			"Tower_top_fore"},
		"dtu10mw/train.csv": {"8000 rows", "VeerDeltaPhi=veer; out: Tower_top_fore"},
		"dtu10mw/test.csv":  {"1980 rows"},
		"dtu10mw-seeds/dlc12.csv": {"240 rows; in: turb_class=A|B wsp=wind_speed; out: mean_ch4=mean0",
			"del10_ch28=del10", "del4_ch4 loses 1 row"},
		"field/data_loads_means.csv": {"331 rows; in: uWind_80m=wind_speed"},
		"field/data_loads_std.csv":   {"331 rows"},
		"replicates/DEL_must_model_rep_0.csv": {"2010 rows; in: Windspeed=wind_speed STDeV=sigma; out: " +
			"Leq_x=0 Leq_y=0 Leq_res=0;"},
		"replicates/DEL_must_model_rep_2.csv": {"707 rows"},
		"replicates/DEL_must_model_rep_3.csv": {"707 rows"},
	} {
		wantAll(t, describe(
			dataset.Load(dataset.Spec{Files: dataset.Files(sharedtest.Path(t, "data/catalogues/"+name))})), parts...)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add("Run,U [m/s],TI,Model,a DEL m=4 [kNm]\nr1,4,10,A,1\nr2,5,12,A,\n",
		"u;ti [%];model;a DEL m=4 [MNm]\n4;9;B;2\n", "U < 9 or Model in ['A', B]", "U,file")
	f.Add("No,U\n1,4\n2,5\n", "No,y\n2,1\n1,3\n", "", "")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, first, second, filter, inputs string) {
		spec := dataset.Spec{
			Filter: filter,
			Inputs: strings.FieldsFunc(inputs, func(r rune) bool { return r == ',' }),
			Rules:  []dataset.Rule{{Wohler: 4}},
		}
		for i, text := range []string{first, second} {
			if path := filepath.Join(dir, fmt.Sprint(i)); text != "" && os.WriteFile(path, []byte(text), 0o644) == nil {
				spec.Files = append(spec.Files, dataset.File{Path: path})
			}
		}
		c, err := dataset.Load(spec)
		if err != nil {
			return
		}
		if x := fmt.Sprint(c.X()); c.Rows() == 0 || strings.Contains(x, "NaN") ||
			strings.Contains(x+fmt.Sprint(c.Y()), "Inf") {
			t.Fatal(describe(c, nil))
		}
		_, _ = dataset.LoadFor(models.Info{Inputs: c.Inputs, Outputs: c.Outputs}, spec)
		_, _ = dataset.ReadPoints(spec.Files[0].Path, c.Inputs, dataset.Options{})
	})
}
