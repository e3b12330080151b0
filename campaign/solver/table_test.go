package solver_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/solver"
)

func TestHeadersOfATimeSeries(t *testing.T) {
	for text, want := range map[string]string{
		"Time_ms,Twr_kNm\n0,1\n500,3\n":            "[0 0.5] kNm [1 3] []",
		"Time,Twr\n0,1\n1,3\nTotal,4\n":            "[0 1]  [1 3] [line 4: this row summarizes",
		"Time,Twr [kNm]\n0,1\n1,-9999\n2,3\n3,2\n": "run.csv:3: column Twr: -9999 looks like a mark for no data",
	} {
		record, err := solver.Options{}.Reader().Named(saved(t, text), "Twr")
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(record.Time, " ", record.Channels[0].Unit, " ", record.Channels[0].Values, record.Warnings)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}
