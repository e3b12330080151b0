package design_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/internal/sharedtest"
)

func TestPercentagesWithoutAUnitAreNamed(t *testing.T) {
	for header, want := range map[string]string{"TI": "[0.0725] [", "TI [%]": "[7.25] []"} {
		table, err := design.ReadTable(design.TableOptions{}, sharedtest.File(t, "d.csv", "Run,"+header+"\na,7.25%\n"))
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(table.Runs[0].Values, table.Warnings)
		if !strings.HasPrefix(got, want) || header == "TI" && !strings.Contains(got, "as the fraction 0.0725") {
			t.Errorf("%s gives %s", header, got)
		}
	}
}
