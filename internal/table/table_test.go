package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/load-response/lrm/internal/suggest"
)

const clean = "Name,U [m/s],Load\nZoë,4.5,1200.5\nT2,-6,0.25\nT3,8,30\n"

func inUTF16(text string, bigEndian bool) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

// wantClean fails unless a file holds the clean table.
func wantClean(t *testing.T, data []byte, opts Options) {
	t.Helper()
	table, err := ParseOne("f", data, opts)
	if err != nil {
		t.Fatal(err)
	}
	name, errName := table.Need("name")
	u, errU := table.Need("u")
	load, errLoad := table.Need("LOAD")
	if errName != nil || errU != nil || errLoad != nil {
		t.Fatal(errName, errU, errLoad)
	}
	speeds, errU := table.Required(u)
	loads, errLoad := table.Required(load)
	got := fmt.Sprint(table.Text(0, name), " ", table.Columns[u].Unit, speeds, loads, errU, errLoad)
	if want := "Zoë m/s[4.5 -6 8] [1200.5 0.25 30] <nil> <nil>"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestTextAsPeopleSaveIt(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, text := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\uFEFF" + clean,
		"UTF-16":              inUTF16("\uFEFF"+swap(",", "\t", "\n", "\r\n"), false),
		"UTF-16 big, no mark": inUTF16(clean, true),
		"Windows-1252":        swap("ë", "\xeb"),
		"decomposed accents":  swap("ë", "e\u0308"),
		"CR":                  swap("\n", "\r"),
		"CR CR LF":            swap("\n", "\r\r\n"),
		"no last line end":    strings.TrimSpace(clean) + "\x1a",
		"decimal commas":      swap(",", ";", ".", ","),
		"thousands points":    swap("1200.5", "1.200,5", ",", ";", ".", ","),
		"thousands spaces":    swap("1200.5", "1\u00a0200,5", ",", ";", ".", ","),
		"quoted commas":       swap("4.5", `"4,5"`, "1200.5", `"1200,5"`, "0.25", ` "0,25" `),
		"thousands commas":    swap("1200.5", `"1,200.5"`),
		"spaces":              swap(",", "   "),
		"pipes":               swap(",", " | "),
		"padding":             swap(",", " ,\t"),
		"sep line":            "sep=;\n" + swap(",", ";"),
		"titles":              "Loads of 2024, final\n\nHeight,80\n# by us\n" + clean,
		"section titles":      "Input Section,,Output Section\n" + clean,
		"units row":           swap(" [m/s]", "", "Load\n", "Load\n,(m/s),kN\n"),
		"units in cells":      swap(" [m/s]", "", "4.5", "4.5 m/s", "-6", "-6 m/s", ",8", ",8m/s"),
		"header as a comment": "# " + swap(",", " "),
		"blank rows":          swap("T2", "\n  \n,,\nT2") + ",,\n\n",
		"trailing separators": swap("\n", ",\n"),
		"rows alone trailing": swap("5\n", "5,\n"),
		"Fortran":             swap("1200.5", "1.2005D+03", "0.25", ".25000-000", "-6", "−6."),
		"full-width":          swap("4.5", "４．５", " [m/s]", "（m/s）"),
		"joined files":        swap("T3", "Name,U [m/s],Load\nT3"),
		"totals":              clean + "Total,6.5,1230.75\nEnd of the export\n",
		"code fence":          "```csv\n" + clean + "```\n",
		"line break in cell":  swap("U [m/s]", "\"U\n[m/s]\""),
		"colour codes":        swap("Zoë", "\x1b[32mZoë\x1b[0m\x00"),
		"TOA5":                "\"TOA5\",\"mast\"\nName,U,Load\n,m/s,\nSmp,Avg,Avg\n" + clean[18:],
	} {
		t.Run(name, func(t *testing.T) { wantClean(t, []byte(text), Options{}) })
	}
}

func numbersOf(text string, opts Options) ([]float64, error) {
	table, err := ParseOne("f", []byte(text), opts)
	if err != nil {
		return nil, err
	}
	return table.Numbers(len(table.Columns) - 1)
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct{ text, decimal, want string }{
		{"a;b\n1;1,234\n2;2,500\n", "", "comma or point [{decimal "},
		{"a;b\n1;1,234\n2;2,500\n", "comma", "[1.234 2.5]"},
		{"a;b\n1;1,234\n2;2,500\n", "point", "[1234 2500]"},
		{"a;b\n1,5;1,234\n", "", "[1.234]"},
		{"a;b\n1;1.234\n", "", "[1.234]"},
		{"a;b\n1,5;1.225\n", "", "comma or point [{decimal "},
		{"a;b\n1;1.234\n2;2.345,5\n", "", "[1234 2345.5]"},
		{"a,b\n1,\"1,234\"\n2,0.5\n", "", "comma or point [{decimal "},
		{"a;b\n1;2.5\n", "comma", "does not fit"},
		{"U\n4,5\n6,5\n", "", "[4.5 6.5]"},
		{"a,TI\n1,9.5%\n2,10 %\n", "", "[0.095 0.1]"},
		{"a,TI [%]\n1,9.5%\n2,10\n", "", "[9.5 10]"},
		{"a,b\n1,\n2,NaN\n3,#DIV/0!\n4,n/a\n5,7\n", "", "[NaN NaN NaN NaN 7]"},
		{"a,b\n1,2\n2,about 5\n3,4\n", "", `f:3: column b: "about 5" is not`},
		{"a,b\n1,about 5\n2,3\n3,4\n", "", `f:2: column b: "about 5" is not`},
		{"a,b\n1,2\n2,1e999\n3,4\n", "", "not a finite number"},
		{"a,b [kN]\n1,2\n2,5 MN\n3,4\n", "", "not in the column's unit"},
		{"a,b\n1,2\n2,3,5\n3,4\n", "", "f:3: the row has 3 cells"},
		{"a,b\n1,2,5\n2,3,5\n", "", "f:2: the row has 3 cells"},
		{"a,b,c\n1,2,3\n4,5,6\n7,8", "", "f:4: the row has 2 of"},
		{"a,b\n1,2\n#3,4\n5,6\n", "", "[2 6]"},
		{"stat,b\nmin,2\nmax,3\n", "", "[2 3]"},
		{"Time,40,60\n2024-01-01 00:00,5,6\n2024-01-01 00:10,7,8\n", "", "[6 8]"},
		{"note\tb\nrun 11 of 20\t2\nrun 12 of 20\t3\n", "", "[2 3]"},
		{"1,2\n3,4\n", "", "no header"},
		{"a,b\n", "", "no rows of data"},
		{" \n", "", "f is empty"},
		{"\xD0\xCF\x11\xE0 and so on", "", "old .xls"},
		{"a\n" + strings.Repeat("1,", MaxColumns+1), "", "limit of 16384 columns"},
	} {
		values, err := numbersOf(c.text, Options{Decimal: c.decimal})
		if got := fmt.Sprint(values, err, suggest.Options(err)); !strings.Contains(got, c.want) {
			t.Errorf("%.60q gives %s, want %s", c.text, got, c.want)
		}
	}
}

func TestCodePage(t *testing.T) {
	const text = "name,v\n\xc0\xed\xed\xe0,1\n"
	guessed, _ := ParseOne("f", []byte(text), Options{})
	stated, _ := ParseOne("f", []byte(text), Options{Encoding: "cp1251"})
	if len(guessed.Warnings) != 1 || stated.Warnings != nil || stated.Text(0, 0) != "Анна" {
		t.Errorf("guessed: %q; stated: %q, %q", guessed.Warnings, stated.Text(0, 0), stated.Warnings)
	}
}

func TestHeadless(t *testing.T) {
	table, err := ParseOne("f", []byte("% positions\nT1 0 0\nT2 500 0\n"), Options{Headless: true})
	if err != nil || !table.Headless || table.Rows() != 2 || len(table.Columns) != 3 {
		t.Errorf("%+v, %v", table, err)
	}
}

func TestARowLeftOutIsReported(t *testing.T) {
	for _, text := range []string{"T 1 0 0\nT2 500 0\nT3 900 0\n", "Run,a,b,c\nr1,failed,,\nr2,1,2,3\nr3,4,5,6\n"} {
		if table, err := ParseOne("f", []byte(text), Options{Headless: true}); err == nil && len(table.Warnings) != 1 {
			t.Errorf("%q gives %d rows and no warning", text, table.Rows())
		}
	}
}

func TestDates(t *testing.T) {
	first := func(dates, order string) string {
		table, err := ParseOne("f", []byte("t;v\n"+strings.ReplaceAll(dates, "|", ";1\n")+";1\n"),
			Options{Dates: order})
		if err != nil {
			return err.Error()
		}
		times, err := table.Times(0)
		if err != nil {
			return err.Error() + fmt.Sprint(suggest.Options(err))
		}
		return times[0].Format(time.DateTime)
	}
	for _, dates := range []string{
		"2024-02-01 13:50", "2024-02-01T13:50:00Z", "2024-02-01T19:20:00.000+05:30", "2024-02-01 08:50 -0500",
		"2024/2/1 1:50 PM",
		"01.02.2024 13:50", "1 Feb 2024 13:50", "01-Feb-24 13:50", "February 1, 2024 13:50", "202402011350",
		"1706795400", "1706795400000",
		"45323.576388889", "45323,576388889", "01/02/2024 13:50|13/02/2024 00:00", "2/1/2024 13:50|2/13/2024 00:00",
		"01/02/2024 13:50|01/02/2024 23:50|02/02/2024 00:00",
	} {
		if got := first(dates, ""); got != "2024-02-01 13:50:00" {
			t.Errorf("%s: %s", dates, got)
		}
	}
	for _, c := range [][3]string{
		{"01/02/2024", "", "day-first or month-first[{dates "}, {"01/02/2024", monthFirst, "2024-01-02"},
		{"13/02/2024|02/13/2024", "", "f:3"}, {"2023-02-29", "", "not a valid date"}, {"noon", "", "not a date"},
	} {
		if got := first(c[0], c[1]); !strings.Contains(got, c[2]) {
			t.Errorf("%s: %s", c[0], got)
		}
	}
}

// readEverything reads all that a file holds, and fails on a value that no reader may give.
func readEverything(t *testing.T, data []byte, opts Options) {
	tables, _ := Parse("f", slices.Clone(data), opts)
	for _, table := range tables {
		for c := range table.Columns {
			values, _ := table.Numbers(c)
			if slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) }) || table.Rows() == 0 {
				t.Fatalf("column %d: %v", c, values)
			}
			table.Numeric(c)
			_, _ = table.Times(c)
			_, _ = table.Find(table.Columns[c].Name)
		}
	}
}

func FuzzText(f *testing.F) {
	for _, text := range []string{
		clean, inUTF16("\uFEFF"+clean, false), "# a b\n# m s\n1 2\nTotal 3\n",
		"t;x\n1 Feb 24 1:50 PM +01;\"1.234,5\"\n", "TOA5\na,b\n,m\nx,y\n1,2",
	} {
		f.Add([]byte(text), false)
	}
	f.Fuzz(func(t *testing.T, data []byte, headless bool) { readEverything(t, data, Options{Headless: headless}) })
}
