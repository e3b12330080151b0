package site

import (
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/load-response/lrm/site/plant"
)

// A turbine's loads cannot depend on who owns the turbines around it.
func TestNeighboursCastTheSameWakesAsOwnTurbines(t *testing.T) {
	whole := set(t, randomFarm(richModel(), maps.Clone(richConditions), 2, 7), "design_class", "IA")
	whole.Turbines = Grid(3, 8, 500, 400, 10)
	whole.Types = map[string]plant.Type{"other": {Diameter: 140, CT: plant.Constant(0.7)}}
	for i := 1; i < len(whole.Turbines); i++ {
		whole.Turbines[i].Type = "other"
	}
	want := assess(t, whole).Turbines[0]
	s := whole.Clone()
	s.Turbines, s.Neighbours = s.Turbines[:1], s.Turbines[1:]
	r := assess(t, s)
	if len(r.Turbines) != 1 || len(r.Neighbours) != 23 || r.Turbines[0].Nearest != "T9" || want.LargeFarm == nil {
		t.Fatalf("%d turbines, %d neighbours, nearest %s", len(r.Turbines), len(r.Neighbours), r.Turbines[0].Nearest)
	}
	allNear(t, "DELs", allDELs(r), allDELs(&Result{Turbines: []TurbineResult{want}}), 1e-5)
	e := prepare(t, s, false)
	allNear(t, "the evaluator", values(t, e, DEL, e.Layout()), allDELs(r), 1e-5)
	if strings.Contains(strings.Join(r.Warnings, ""), "140") {
		t.Errorf("the neighbours' size is held against the load model: %q", r.Warnings)
	}
}

const neighbourSite = "model: iea15mw\nwind: {weibull: {a: 10, k: 2}}\nturbulence: {iref: 0.1}\n" +
	"conditions: {shear: 0.1}\n"

func TestNeighboursFromFiles(t *testing.T) {
	const own = "turbine: {diameter: 240}\nlayout: [{name: A, lon: 3, lat: 52}]\n"
	for name, files := range map[string][]string{
		"a list": {own + "neighbours: [{lon: 3, lat: 52.01, type: old}]\n" +
			"types: {old: {turbine: {diameter: 150, ct: 0.8}}}"},
		"a table": {own + "neighbours: {file: n.csv}", "n.csv", "name,lon,lat,diameter\nA,3,52.01,150\n"},
		"a column": {"layout: {file: l.csv}",
			"l.csv", "name,lon,lat,diameter,Neighbor\nB,3,52.01,150,Yes\nA,3,52,240,\n"},
	} {
		s, err := Load(writeFiles(t, append([]string{"site.yaml", neighbourSite + files[0]}, files[1:]...)...))
		if err != nil {
			t.Fatal(name, err)
		}
		// A hundredth of a degree of latitude is 1112.7 m at 52°.
		near(t, name, assess(t, s).Turbines[0].Spacing, 1112.7/150, 1e-4)
		if err := s.SetLayout([]float64{0, 362.7}); err != nil {
			t.Fatal(err)
		}
		near(t, name+", moved", assess(t, s).Turbines[0].Spacing, 5, 1e-4)
	}
}

func TestBadNeighboursAreRefused(t *testing.T) {
	const own = "layout: [{x: 0, y: 0}]\n"
	for want, files := range map[string][]string{
		"same coordinates": {own + "neighbours: [{lon: 3, lat: 52}]"},
		"takes only":       {own + "neighbours: [{x: 900, y: 0, water_depth: 30}]"},
		"coincident":       {own + "neighbours: [{x: 0, y: 0}]"},
		"give it a layout": {"neighbours: [{x: 900, y: 0}]"},
		"l.csv:3":          {"layout: {file: l.csv}", "l.csv", "x,y,neighbour\n0,0,no\n900,0,maybe\n"},
		"every row":        {"layout: {file: l.csv}", "l.csv", "x,y,neighbour\n0,0,1\n900,0,1\n"},
	} {
		s, err := Load(writeFiles(t, append([]string{"site.yaml", neighbourSite + files[0]}, files[1:]...)...))
		if err == nil {
			refused(t, s, want)
		} else {
			mentions(t, []string{err.Error()}, want)
		}
	}
}

func TestAnotherLayoutKeepsTheMarkedNeighbours(t *testing.T) {
	path := writeFiles(t, "site.yaml", neighbourSite+"layout: {file: l.csv}\n",
		"l.csv", "name,x,y,diameter,neighbour\nA,0,0,240,no\nB,0,900,150,yes\n", "new.csv", "name,x,y\nA,0,150\n")
	s, err := LoadFor(path, "", "layout.file="+filepath.Join(filepath.Dir(path), "new.csv"))
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the spacing", assess(t, s).Turbines[0].Spacing, 5, 1e-9)
}
