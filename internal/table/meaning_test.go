package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// parseLines reads a text in which a slash between spaces ends a line.
func parseLines(t *testing.T, text string) *Table {
	t.Helper()
	table, err := ParseOne("f", []byte(strings.ReplaceAll(text, " / ", "\n")), Options{})
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return table
}

func showColumns(table *Table) string {
	var parts []string
	for _, c := range table.Columns {
		parts = append(parts, strings.TrimSuffix(c.Header()+"+"+c.Detail, "+"))
	}
	return fmt.Sprint(strings.Join(parts, "|"), " ", table.Rows(), " ", len(table.Warnings))
}

func TestHeadersOfSeveralRows(t *testing.T) {
	for text, want := range map[string]string{
		",A,A,B / ,mean,std,mean / case,,, / r1,1,2,3 / r2,4,5,7": "case|A mean|A std|B mean 2 0",
		",,A,A / ,,mean,std / U,TI,, / 4,0.1,1,2 / 5,0.1,3,5":     "U|TI|A mean|A std 2 0",
		",,A / ,,mean / U,TI, / 4,0.1,1 / 5,0.1,3":                "U|TI|A mean 2 0",
		"channel,A,B / stat,mean,DEL / 0,1,2 / 1,3,5":             "|A mean|B DEL 2 0",
		"U,A,,B, / ,mean,DEL,mean,DEL / m/s,kN,kN,Nm,Nm / 4,1,2,3,4": "" +
			"U [m/s]|A mean [kN]|A DEL [kN]|B mean [Nm]|B DEL [Nm] 1 0",
		"U,A,A / Unnamed: 0_level_1,mean,max / 4,1,2":                   "U|A mean|A max 1 0",
		"a,b,c,d / Avg,Avg,Avg,Std / 1,2,3,4":                           "a+Avg|b+Avg|c+Avg|d+Std 1 0",
		",DEL m=4,,DEL m=10 / U,a,b,c / 4,1,2,3":                        "U|a+DEL m=4|b+DEL m=4|c+DEL m=10 1 0",
		"Wöhler,,4,10 / Run,U,a,b / r1,4,1,2":                           "Run|U|a+m=4|b+m=10 1 0",
		"Run,U,a,b / m,,4,10 / Neq,,600,1e7 / -,m/s,kNm,kNm / r1,4,1,2": "Run|U [m/s]|a [kNm]+m=4 Neq=600|b [kNm]+m=10 Neq=1e7 1 0",
		"Name,x,y / M,100,200 / N,300,500":                              "Name|x|y 2 0",
		"Inputs,,Outputs, / U,TI,mean,DEL / 4,0.1,1,2": "" +
			"U+Inputs|TI+Inputs|mean+Outputs|DEL+Outputs 1 0",
		"File 15 17 / r0 7.2 4250 / r1 17.7 10216":                     "File|15|17 2 0",
		"# 1: U / # 2: TI / # 15: Mx / 1,2,15 / 7.2,0.1,4250.5":        "U|TI|Mx 1 0",
		",0,1 / 0,7.2,4250 / 1,17.7,10216":                             "|0|1 2 0",
		"# 1: U [m/s], 2: Mx / # 3 - Mx / File 1 2 3 / r0 7.2 4250 80": "File|U [m/s]|Mx #2|Mx #3 1 0",
	} {
		if got := showColumns(parseLines(t, text)); got != want {
			t.Errorf("%q\ngives %s\nwant  %s", text, got, want)
		}
	}
}

func TestALoggersLongPreamble(t *testing.T) {
	for _, sensors := range []int{2, 30, 400} {
		text := "Logger export\nProgram:\t2.1\nMade:\t2031-03-01 00:00\n\nSensors\n"
		for i := range sensors {
			text += fmt.Sprintf("Channel:\t%d\nDescription:\tCup, heated\nHeight:\t%d.00\nUnits:\tmph\nNote:\n\n", i+1,
				80-i)
		}
		table := parseLines(t, text+"Data\nTime\tCH1Avg\tCH1SD\tCH2Avg\n2031-03-01 00:00\t4.1\t0.5\t3.9\n"+
			"2031-03-01 00:10\t7.1\t0.9\t6.7\n")
		const want = "Time|Ch1 Cup, heated 80.00 m Avg [mph]|Ch1 Cup, heated 80.00 m SD [mph]|" +
			"Ch2 Cup, heated 79.00 m Avg [mph] 2 0"
		if got := showColumns(table); got != want {
			t.Errorf("%d sensors give %s", sensors, got)
		}
	}
}

func TestSummaryRows(t *testing.T) {
	const runs = "Run,U,TI,a / r1,4.5,0.11,120.3 / r2,9.1,0.17,410.9 / r3,15.2,0.13,333.1 / r4,21.6,0.09,515.7"
	const bare = "U,TI,a / 4.5,0.11,120.3 / 9.1,0.17,410.9 / 15.2,0.13,333.1 / 21.6,0.09,515.7"
	const square = "Name,x,y / Anna,0,0 / Bo,1000,0 / Cy,0,1000"
	for text, want := range map[string]int{
		runs + " / Summe,50.4,0.5,1380": 4,
		runs + " / Kokku,50.4,0.5,1380": 4,
		// a language that lrm does not list
		runs + " / Keskmine,12.6,0.125,345": 4,
		runs + " / ,12.6,0.13,345":          4, // rounded
		runs + " / ,,,1380":                 4,
		runs + " / Total,,,999":             4,
		// weighted, or out of date
		runs + " / Min,4.5,0.09,120.3 / Max,21.6,0.17,515.7":                               4,
		runs + " / Kokku,50.4,0.5,1380 / Suurim,21.6,0.17,515.7":                           4,
		runs + " / ,50.4,0.5,1380 / r5,6,0.2,9 / r6,8,0.1,7 / ,14,0.3,16":                  6,
		runs + " / Envelope,21.6,0.17,515.7":                                               4,
		"x,y,Comment / 0,0, / 1500,0, / 3100,200,above average":                            3,
		"Name,x,y / Oise 1,0,0 / Oise 2,900,0 / Somme 1,0,900 / Somme 2,900,900":           4,
		"Owner,x,y / Total Energies,0,0 / Other,900,0":                                     2,
		"Name,x,y / T1,0,0 / T2,1200,0 / T3,2400,0 / Spare,3600,0":                         4,
		"Name,x,y / T1,0,0 / T2,1200,0 / T3,0,1200 / New,1200,1200":                        4,
		runs + " / r5,12.6,0.125,345":                                                      5,
		runs + " / Max,7,0.1,200":                                                          5,
		bare + " / 50.4,0.5,1380":                                                          4,
		bare + " / 4 Ergebnis,0.5,1380 / 5,0.1,100":                                        5,
		"Run,U,a / Total,9,30 / r1,4,10 / r2,5,20":                                         2,
		square + " / Max,1000,1000":                                                        4,
		square + " / Di,1000,1000 / Centre,500,500":                                        5,
		"x,y / 0,0 / 1000,0 / 0,1000 / 1000,1000 / 500,500":                                5,
		"x,y / 500,0 / 1000,0 / 1500,0 / 3000,0":                                           4,
		"U,Part,a / 4,flap,1 / 4,edge,2 / 4,total,2.2 / 5,flap,2 / 5,edge,3 / 5,total,3.6": 6,
	} {
		table := parseLines(t, text)
		if table.Rows() != want || strings.Count(text, " / ") > want && len(table.Warnings) == 0 {
			t.Errorf("%q gives %d rows and %q, want %d", text, table.Rows(), table.Warnings, want)
		}
	}
}

func TestDataIsNotTakenForSums(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 3000 {
		rows, columns, size := 2+random.IntN(30), 1+random.IntN(4), math.Pow(10, float64(random.IntN(4)))
		text := "a,b,c,d"[:2*columns-1]
		for range rows {
			separator := "\n"
			for range columns {
				text += fmt.Sprint(separator, math.Round(size*random.NormFloat64()))
				separator = ","
			}
		}
		if table := parseLines(t, text); table.Rows() != rows {
			t.Fatalf("%q gives %q", text, table.Warnings)
		}
	}
}

func TestFormulasAndErrors(t *testing.T) {
	read := func(set func(book *excelize.File)) string {
		book := excelize.NewFile()
		for i, row := range [][]any{{"U", "a"}, {4, 1}, {5, 2}} {
			_ = book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row)
		}
		set(book)
		data, _ := book.WriteToBuffer()
		table, err := ParseOne("f", data.Bytes(), Options{})
		if err != nil {
			return err.Error()
		}
		values, err := table.Numbers(1)
		return fmt.Sprint(values, err)
	}
	for want, set := range map[string]func(*excelize.File){
		"[1 2] <nil>": func(book *excelize.File) {
			_ = book.SetCellValue("Sheet1", "B4", 3)
			_ = book.SetCellFormula("Sheet1", "B4", "SUBTOTAL(9,B2:B3)")
		},
		"f[Sheet1]:3: column a: the formula has no saved result": func(book *excelize.File) {
			_ = book.SetCellValue("Sheet1", "B3", 0)
			_ = book.SetCellFormula("Sheet1", "B3", "2*A3")
			_ = book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
		},
		"[1 NaN] <nil>": func(book *excelize.File) { _ = book.SetCellValue("Sheet1", "B3", "#WERT!") },
		"is a plain number among percentages": func(book *excelize.File) {
			_ = book.SetCellValue("Sheet1", "B3", "2%")
		},
	} {
		if got := read(set); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNoDataMarks(t *testing.T) {
	for want, values := range map[string][]float64{
		"[-999]":       {-20, 5000, -999, 15000},
		"[]":           {-2000, 5000, -999, 999},
		"[-9999 9999]": {1, 2, 9999, -9999, math.NaN()},
		"[-99.9]":      {-700, -99.9, 12, -99.9, -99.9, 800},
	} {
		if got := fmt.Sprint(NoDataMarks(values)); got != want {
			t.Errorf("%v gives %s, want %s", values, got, want)
		}
	}
}

func FuzzLegend(f *testing.F) {
	f.Add("# 1: U [m/s], 2: Mx\nChannel #\t2\nHeight\t80\nUnits\tmph", "mean_ch2")
	f.Fuzz(func(t *testing.T, text, name string) {
		table := &Table{Columns: []Column{{Name: name}}}
		if ParseLegend(strings.Split(text, "\n")).Apply(table) > 0 && table.Columns[0].Alias != name {
			t.Fatalf("%+v", table.Columns)
		}
	})
}
