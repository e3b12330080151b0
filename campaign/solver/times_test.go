package solver_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/load-response/lrm/campaign/solver"
)

// sampled returns the time of a sample at 4 Hz. The samples cross the midnight of 1 February.
func sampled(i int) time.Time {
	return time.Date(2024, 2, 1, 23, 59, 55, 0, time.UTC).Add(time.Duration(i) * 250 * time.Millisecond)
}

func stampedTable(header string, stamp func(i int) string) string {
	text := header + ";M [kNm]\n"
	for i := range 41 {
		text += fmt.Sprintf("%s;%d\n", stamp(i), i%2)
	}
	return text
}

func inLayout(layout string) func(int) string {
	return func(i int) string { return sampled(i).Format(layout) }
}

func saved(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "run.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTimeStamps(t *testing.T) {
	iso := inLayout("2006-01-02T15:04:05.999Z")
	// shifted moves the stamps from sample 20 on.
	shifted := func(samples int) func(int) string { return func(i int) string { return iso(i + min(i/20, 1)*samples) } }
	for _, c := range []struct {
		header string
		stamp  func(int) string
		says   string
	}{
		{"Time", iso, ""},
		{"", inLayout("2006-01-02 15:04:05.000000"), ""},
		{"Zeit", inLayout("02.01.2006 15:04:05,00"), ""},
		{"Timestamp", inLayout("02/01/2006 15:04:05.00"), ""},
		{"Date;Time", inLayout("01/02/2006;3:04:05.00 PM"), ""},
		{"Date;Time", inLayout("20060102;15:04:05.00"), ""},
		{"Time", inLayout("15:04:05.00"), ""},
		{"Time", func(i int) string { return sampled(i - 400).Format("02/01/2006 15:04:05.00") }, ""},
		{"Time", func(i int) string {
			return sampled(i).In(time.FixedZone("", i/20*3600)).Format(time.RFC3339Nano)
		}, ""},
		{"Time", inLayout("2006-01-02 15:04:05.00 CET"), ""},
		{"Time", func(i int) string { return fmt.Sprint(sampled(i).UnixMilli()) }, ""},
		{"timestamp", func(i int) string { return fmt.Sprint(sampled(i).UnixNano()) }, ""},
		{"Time", func(i int) string { return fmt.Sprintf("%.10f", 45323+float64(i)/4/86400) }, ""},
		{"Time", inLayout("2006-01-02 15:04:05"), "taken to be 0.25 s apart"},
		{"Time", shifted(14400), "3600 s are missing"},
		{"Time", shifted(-14400), "error: run.csv:22: column Time: time runs backwards"},
		{"Time", inLayout("2006-01-02 15:04"), "error: too coarse"},
		{"Time", func(i int) string { return fmt.Sprintf("01:%02d", i) }, "error: too coarse"},
	} {
		record, err := solver.Read(saved(t, stampedTable(c.header, c.stamp)), "M")
		if want, fails := strings.CutPrefix(c.says, "error: "); fails || err != nil {
			if !fails || !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: got %v, want %q", c.stamp(1), err, c.says)
			}
			continue
		}
		said := strings.Join(record.Warnings, "\n")
		if !strings.Contains(said, c.says) || (said == "") != (c.says == "") || record.Start != 0 ||
			math.Abs(record.Time[1]-0.25) > 1e-9 || math.Abs(record.Duration()-10) > 1e-9 {
			t.Errorf("%s: got %v and %q", c.stamp(1), record.Time, said)
		}
	}
}

func TestDateCellsKeepFractionsOfASecond(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "run.xlsx")
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"Time", "M"})
	for i := range 4 {
		_ = book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{sampled(i), i % 2})
	}
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	if record, err := solver.Read(path, "M"); err != nil || !slices.Equal(record.Time, []float64{0, 0.25, 0.5, 0.75}) {
		t.Errorf("got %v, %v", record, err)
	}
}

func FuzzTimeStamps(f *testing.F) {
	f.Add(stampedTable("Date;Time", inLayout("01/02/2006;15:04:05.00")))
	f.Add("Time,M\n13:00:00,1\n13:00:00,2\n13:00:01,1\n13:00:01,2\n13:00:02,1\n13:00:02,2\n")
	f.Add("Time,M\n45323.00001,1\n45323.00002,2\n")
	f.Fuzz(func(t *testing.T, text string) {
		record, err := solver.Read(saved(t, text))
		if err == nil && !(record.Duration() >= 0) {
			t.Errorf("got the times %v", record.Time)
		}
	})
}
