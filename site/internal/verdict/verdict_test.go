package verdict

import (
	"strings"
	"testing"

	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/notes"
)

func TestDecide(t *testing.T) {
	turbines := []Turbine{
		{Name: "A", DesignClass: "IB", Sensor: "blade", LoadIndex: 0.99, UpperBound: 1.01},
		{Name: "B", DesignClass: "IIA", Sensor: "tower", LoadIndex: 1.0002, UpperBound: 1.1},
		{Name: "C", DesignClass: "IB", Sensor: "blade", LoadIndex: 1, FailedChecks: []string{iec.ExtremeWind}},
		{Name: "D"},
	}
	var log notes.Log
	want := Verdict{
		Unsuitable: 1, Turbine: "B", Sensor: "tower", LoadIndex: 1.0002,
		Summary: "Not suitable for class IB and IIA over 25 years: design loads are exceeded at 1 of 3 turbines; " +
			"the highest load index is 1.0002, at tower of B.",
	}
	if got := Decide(turbines, 25, &log); *got != want {
		t.Errorf("got %+v", got)
	}
	caveats := strings.Join(log.Caveats, "\n")
	for _, part := range []string{"leaves out D,", "V_ref at C:", "above 1 at A,"} {
		if !strings.Contains(caveats, part) {
			t.Errorf("no caveat has %q in:\n%s", part, caveats)
		}
	}
	if got := Decide(turbines[3:], 25, &log); got != nil {
		t.Errorf("without a design class the verdict is %+v", got)
	}
}
