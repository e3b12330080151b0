package waves

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/climate"
)

var (
	scatterKeys = []string{climate.WaveHeight, climate.WavePeriod}
	angleKeys   = []string{climate.WaveMisalignment}
)

// describe lists each bin of speeds, with the values and the share in per cent of each of its cells.
func describe(name string, data []byte, keys []string) (text string, caveats []string, err error) {
	file, err := parse(name, data, keys, table.Options{})
	if err != nil {
		return "", nil, err
	}
	given, caveats, err := file.Conditions(name)
	if err != nil {
		return "", nil, err
	}
	var words []string
	for _, bin := range given[keys[0]].Distribution.Bins {
		words = append(words, fmt.Sprintf("[%g %g]", bin.From, bin.To))
		for cell, share := range bin.Shares {
			var values []string
			for _, key := range file.Keys {
				values = append(values, fmt.Sprint(given[key].Value[cell]))
			}
			if share > 0 {
				words = append(words, fmt.Sprintf("%s=%.4g", strings.Join(values, "/"), 100*share))
			}
		}
	}
	for _, unused := range file.Unused {
		if unused.BearsOnLoads {
			caveats = append(caveats, unused.Name+" is not used")
		}
	}
	return strings.Join(words, " "), caveats, nil
}

const (
	forAll  = "[0 +Inf] 0.5/5=40 0.5/7=10 1.5/7=30 1.5/9=20"
	bySpeed = "[0 10] 0.5/5=75 0.5/7=25 [10 20] 1.5/7=100"
)

// samples has files by what they hold.
var samples = map[string][]string{
	forAll: {
		"Hs/Tp,5,7,9\n0.5,40,10,0\n1.5,0,30,20\n",
		"Tp [s] \\ Hs [m],0.5,1.5\n5,0.4,\n7,0.1,0.3\n9,-,0.2\n",
		"Site A; 1979-2020\n\nHs\\Tp;4-6;6-8;8-10;Total\n0,0-1,0;40,0;10,0;;50\n1,0-2,0;;30,0;20,0;50\nTotal;40;40;20;100\n",
		"Hs/Tp\t<6\t6 – 8\t>8\nHs<1\t40%\t10%\t\n1 to 2\t\t30%\t20%\n",
		"Hs/Tp,<6,<8,<10\n<1,4,1,0\n<2,0,3,2\n,4,4,2\nSource: a hindcast of 40 years\n",
		",,Tp [s]\n,,4,6,8\nHs [m],,6,8,10\n0,1,400,100,0\n1,2,0,300,200\n",
		"Tp,5,7,9\nHs,,,\n1.5,0,3,2\n0.5,4,1,0\n",
		"Hs/Tp;5;7;9\n0,5;4.000;1.000;\n1,5;;3.000;2.000\n",
		"Hs/Tp;5;7;9\n0.5;4,000;1,000;\n1.5;;3,000;2,000\n",
		"Hs [m],Tp [s],Probability\n0.5,5,0.4\n0.5,7,0.1\n1.5,7,0.3\n1.5,9,0.2\nTotal,,1\n",
		"Scatter\ncount;peak period;significant wave height\n-;s;m\n4;[4, 6);[0, 1)\n1;[6, 8);[0, 1)\n" +
			"3;[6, 8);[1, 2)\n2;[8, 10);[1, 2)\n",
		"Hs from,Hs to,Tp_min,Tp_max,Hours,Cumulative\n0,1,4,6,4,4\n0,1,6,8,1,5\n1,2,6,8,3,8\n1,2,8,10,2,10\n",
	},
	bySpeed: {
		"U [m/s],Hs,Tp,p\n5,0.5,5,0.3\n5,0.5,7,0.1\n15,1.5,7,0.6\n",
		"Wind speed,Hs,Tp,Occurrence [%]\n0-10,0.5,5,75\n0-10,0.5,7,25\n10-20,1.5,7,100\n",
		"Wind speed,Hs,Tp,n\n0-9.5,0.5,5,3\n0-9.5,0.5,7,1\n10.5-20,1.5,7,6\n20-30,1.5,7,0\n",
		"Table 4.1: wind speed 0-10 m/s at 150 m\nHs/Tp,5,7\n0.5,3,1\nSum,3,1\n\n" +
			"Table 4.2: 10 <= U < 20 m/s\nHs/Tp,5,7\n1.5,0,6\nAll wind speeds\nHs/Tp,5,7\n0.5,3,1\n1.5,0,6\n",
		"Vhub = 5\nHs/Tp,5,7\n0.5,3,1\nVhub = 15\nHs/Tp,5,7\n1.5,,6\n",
		"<10 m/s\nHs/Tp,5,7\n0.5,3,1\n10-20 m/s\nHs/Tp,5,7\n1.5,,6\n",
	},
	"[0 +Inf] 0.5/5/-30=25 0.5/5/30=75": {"Hs,Tp,Misalignment,Count\n0.5,5,-45--15,1\n0.5,5,15 to 45,3\n"},
}

func TestScatterTablesAsReportsHaveThem(t *testing.T) {
	for want, files := range samples {
		for _, text := range files {
			got, caveats, err := describe("a.csv", []byte(text), scatterKeys)
			if got != want || caveats != nil || err != nil {
				t.Errorf("%s\ngives %s, %q and %v\n want %s", text, got, caveats, err, want)
			}
		}
	}
}

func TestMisalignmentTables(t *testing.T) {
	const want = "[0 10] -30=25 90=75 [10 +Inf] -30=100"
	for _, text := range []string{
		"Wind speed / misalignment,-30,90\n0-10,1,3\n>10,5,0\n",
		"Misalignment [deg] \\ U [m/s],<10,10+\n-45 - -15,25,100\n75-105,75,\n",
		"U from,U to,wave_misalignment,probability\n0,10,-30,0.1\n0,10,90,0.3\n10,,-30,0.6\n",
	} {
		if got, caveats, err := describe("a.csv", []byte(text), angleKeys); got != want || caveats != nil {
			t.Errorf("%s\ngives %s, %q and %v", text, got, caveats, err)
		}
	}
}

func TestWorkbookWithASheetForEachSpeed(t *testing.T) {
	book := excelize.NewFile()
	for name, rows := range map[string][][]any{
		"Sheet1":    {{"Read me"}},
		"U 0-10":    {{nil, nil, "Tp [s]"}, {nil, nil, 5, 7}, {"Hs [m]", "0,0-1,0", 1.125, 0.375}},
		"10-20 mps": {{"Hs / Tp", 5, 7}, {1.5, nil, 98.5}},
		"All":       {{"Hs / Tp", 5, 7}, {0.5, 1.125, 0.375}, {1.5, nil, 98.5}},
	} {
		_, _ = book.NewSheet(name)
		for i, row := range rows {
			_ = book.SetSheetRow(name, fmt.Sprint("B", i+2), &row)
		}
	}
	data, _ := book.WriteToBuffer()
	if got, caveats, err := describe("a.xlsx", data.Bytes(), scatterKeys); got != bySpeed || caveats != nil {
		t.Errorf("got %s, %q and %v", got, caveats, err)
	}
}

// faulty has files with a part of the error or the caveat that each must give.
var faulty = map[string]string{
	"Hs/Tz,5,7\n0.5,1,1\n":                                 "not the peak period",
	"Tp is about 1.3 Tz\nA\nHs/Tz,5,7\n0.5,1,1\n":          "not the peak period",
	"Hs,Tm02,count\n1,5,1\n":                               "not the peak period",
	"Hs/U,5,7\n0.5,1,1\n":                                  "found no scatter table",
	"Hs [ft]/Tp,5,7\n2,1,1\n":                              "in ft",
	"Hs,Tp,count\ncm,s,-\n50,5,1\n":                        "in cm",
	"U10,Hs,Tp,count\n5,1,5,1\n":                           "at 10 m",
	"Wind speed at 10 m: 4-6 m/s\nHs/Tp,5,7\n0.5,1,1\n":    "at 10 m",
	"Wind speed 4-6 knots\nHs/Tp,5,7\n0.5,1,1\n":           "in knots",
	"North\nHs/Tp,5,7\n0.5,1,1\nSouth\nHs/Tp,5,7\n0.5,1,1": "a.csv:2: the file has 2 tables",
	"Hs/Tp,5,7\n0.5,1,x\n":                                 "a.csv:2: column 3",
	"Hs/Tp,5,7\n0.5,1,-2\n":                                "cannot be -2",
	"Hs/Tp,5,7\n0.5,1,#REF!\n":                             "a.csv:2: column 3",
	"Hs/Tp;5;7\n1;1,234;2\n":                               "ambiguous",
	"Hs/Tp,5,7,8 bis 9\n0.5,1,1,1\n":                       "column 4",
	"Hs/Tp,5,7\n0.5,1,1\n1 bis 2,1,1\n":                    "a.csv:3: this row has numbers",
	"Hs/Tp,5,7\n0.5,1,1\n,5,1\n":                           "a.csv:3: this row has numbers",
	"Hs/Tp,5,7\n0 bis 1,3,4\n1.5,1,1\n":                    "found no scatter table",
	"Hs/Tp,5,7\n0.5,1,1\n0.5,1,1\n":                        "twice",
	"Hs/Tp,5,7\n<1,1,1\n1+,1,1\n":                          "how wide",
	"Hs,Tp,count\n1,,1\n":                                  "a.csv:2: Tp",
	"Hs max,Tp,count\n1,5,1\n":                             "only one edge",
	"Hs,Tp,count\n8,2,1\n":                                 "swapped",
	"U,Hs,Tp,count\n0-10,1,5,1\n8-12,1,5,1\n":              "overlap",
	"Hs/Tp,5,7\n0,1,1\n1,1,1\n":                            "lower edges",
	"Hs/Tp,5,7\n0.5,0.3,0.4\n":                             "sum to 0.7",
	"Wave direction,Hs,Tp,count\n0,1,5,1\n90,1,5,1\n":      "Wave direction is not used",
	"Hs,Tp,count\n1,5,1\nWind speed 4-6 m/s\n2,6,1\n":      "give them a column",
	"Wind speed four to six m/s\nHs/Tp,5,7\n0.5,1,1\n":     "cannot read",
	"Hs/Tp,5,7,,Hs/Tp,5,7\n0.5,1,1,,0.5,1,1\n":             "does not continue",
	"Hs/Tp,5,7\n0.5,1,1,1\n1.5,1,1,7\n":                    "has no class",
	"Cumulative counts\nHs/Tp,<5,<7\n<1,1,2\n<2,2,5\n":     "cumulative",
	"Exceedance of Hs\nHs/Tp,5,7\n>1,3,2\n>2,1,1\n":        "cumulative",
}

func TestFaultyTablesAreNotReadInSilence(t *testing.T) {
	for text, want := range faulty {
		got, caveats, err := describe("a.csv", []byte(text), scatterKeys)
		if !strings.Contains(fmt.Sprint(caveats, err), want) {
			t.Errorf("%s\ngives %s, %q and %v, want %q", text, got, caveats, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, files := range samples {
		for _, text := range files {
			f.Add(text)
		}
	}
	for text := range faulty {
		f.Add(text)
	}
	f.Add("Wind speed / misalignment,-30,90\n0-10,1,3\n>10,5,0\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, keys := range [][]string{scatterKeys, angleKeys} {
			file, err := parse("a.csv", []byte(text), keys, table.Options{})
			if err != nil {
				continue
			}
			given, _, err := file.Conditions("a.csv")
			isNaN := func(key string) bool { return math.IsNaN(given[key].At(0, 10)) }
			if err == nil && slices.ContainsFunc(keys, isNaN) {
				t.Errorf("got %+v", given)
			}
		}
	})
}
