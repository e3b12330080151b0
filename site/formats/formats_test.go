package formats

import (
	"fmt"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
)

func TestDetect(t *testing.T) {
	const tab = "title\n0 0 80\n1 1 0\n100\n5 1000\n"
	for _, c := range []struct {
		name, text string
		want       Format
	}{
		{"site.yaml", "name: x\nwind: {file: a.tab}\nlayout: []", Other},
		{"site.json", `{"wind": {"weibull": {"a": 9, "k": 2}}}`, Other},
		{"broken.yaml", "wind: [", Other},
		{"system.YML", "site: !include site.yaml", WindIO},
		{"farms.yaml", "- layouts: [a]", WindIO},
		{"form.txt", "\uFEFF {\"DEF version\": \"1.1\"}", Exchange},
		{"wind.TAB", tab, Tab},
		{"wind.txt", tab, Tab},
		{"turbine.xml", "<?xml?><WindTurbineGenerator/>", WTG},
		{"mast.csv", "Timestamp,Spd_80m", Table},
		{"rose.csv", "ws,wd,freq_val\n5,0,1\n", FLORIS},
		{"grid.txt", "1 1 0 0 0\nP 0 0 0 80 9 2 0 1 1000 90 200\n", WRG},
		{"farm.json", `{"type": "FeatureCollection"}`, Map},
		{"farm.xml", "<kml/>", Map},
		{"logger", `"TOA5","mast"`, Table},
	} {
		if got, err := Detect(sharedtest.File(t, c.name, c.text)); got != c.want || err != nil {
			t.Errorf("%s is %q (%v)", c.name, got, err)
		}
	}
}

func TestAnUnreadFormatIsNamed(t *testing.T) {
	path := sharedtest.File(t, "atlas.lib", "Site\n4 5 12\n")
	_, errDetect := Detect(path)
	_, errRead := Read(path, Options{})
	if got := fmt.Sprint(errDetect, errRead); strings.Count(got, "a WAsP generalised wind climate") != 2 {
		t.Error(got)
	}
}

func TestAnOptionOfAnotherReaderIsListed(t *testing.T) {
	var opts Options
	opts.Mast.Height = 80
	p, err := Read("testdata/mast.tab", opts)
	const want = "the option height it applies only to a measured series true"
	if err != nil || !strings.Contains(fmt.Sprint(p.Unused), want) {
		t.Error(p, err)
	}
}

func TestATabTakesTheHeightThatItLacks(t *testing.T) {
	var opts Options
	opts.Mast.MeasurementHeight = 80
	p, err := Read(sharedtest.File(t, "a.tab", "title\n0 0 0\n1 1 0\n100\n5 1000\n"), opts)
	if err != nil || p.Climate.Height != 80 || p.Climate.HeightUnknown || p.Unused != nil {
		t.Error(p, err)
	}
}

func ExampleRead() {
	p, err := Read("testdata/mast.tab", Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(p.Notes[0])
	// Output: The WAsP climate "Example mast" has 2 sectors and a mean speed of 7.25 m/s at 100 m.
}
