package chart

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// read parses a drawing as strict XML, and returns its element names and texts.
func read(t *testing.T, d Drawing) (elements, texts []string) {
	t.Helper()
	svg := d.SVG()
	if strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || strings.Contains(svg, "%!") {
		t.Fatalf("a number is broken in %s", svg)
	}
	decoder := xml.NewDecoder(strings.NewReader(svg))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return elements, texts
		}
		if err != nil {
			t.Fatalf("%v in %s", err, svg)
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements = append(elements, token.Name.Local)
		case xml.CharData:
			texts = append(texts, string(token))
		}
	}
}

func everyChart(name string, a, b float64) []Drawing {
	axis := Axis{Label: name}
	drawings := []Drawing{
		Bars{
			Title: name,
			Axis:  axis,
			Name:  name,
			Limit: 1,
			Rows:  []Bar{{Label: name, Value: a, Part: b, Low: a, High: b, Text: name}},
		}.Draw(),
		Rose{
			Title:       name,
			Name:        name,
			OutlineName: name,
			Petals:      []Petal{{0, 180, math.Abs(a), 0, math.Abs(b)}, {180, 180, math.Abs(b), 0, 0}},
		}.Draw(),
		Layout{
			Title:    name,
			Value:    axis,
			Limit:    1,
			Turbines: []Turbine{{Name: name, Value: a, Ringed: true}, {Name: name, X: 900, Value: b}},
		}.Draw(),
	}
	for style := Line; style <= Band; style++ {
		s := Series{
			Name:  name,
			Style: style,
			X:     []float64{a, b, 3},
			Y:     []float64{a, b},
			Low:   []float64{a, a},
			High:  []float64{b, b},
		}
		drawings = append(drawings,
			Plot{Title: name, X: Axis{Label: name, Log: style == Marked}, Y: axis, Series: []Series{s}}.Draw())
	}
	return drawings
}

func TestNamesAreEscaped(t *testing.T) {
	const name = `"><b>&</svg>`
	for _, d := range everyChart(name, 1, 2) {
		if elements, texts := read(t, d); slices.Contains(elements, "b") || !slices.Contains(texts, name) {
			t.Errorf("the name did not stay text in %s", d.SVG())
		}
	}
	read(t, Grid(2, everyChart("bell \a and bad \xff", 1, 2)...))
}

func TestExtremeValuesGiveValidCharts(t *testing.T) {
	values := []float64{0, 1, 1 + 1e-15, -3, 1e-12, 1e18, math.NaN(), math.Inf(1)}
	for _, a := range values {
		for _, b := range values {
			read(t, Grid(3, everyChart("x", a, b)...))
		}
	}
	read(t, Grid(2, Plot{}.Draw(), Bars{}.Draw(), Rose{}.Draw(), Layout{}.Draw()))
}

func TestTickLabels(t *testing.T) {
	for _, test := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, 3, 25, "5,10,15,20,25"},
		{Axis{Percent: true}, -0.1, 0.1, "−10 %,−5 %,0 %,5 %,10 %"},
		{Axis{Include: []float64{0}}, 0.7, 0.93, "0,0.2,0.4,0.6,0.8"},
		{Axis{}, 1e8, 3e8, "1.0e8,1.5e8,2.0e8,2.5e8,3.0e8"},
		{Axis{Log: true}, 100, 2000, "100,200,500,1000,2000"},
	} {
		if got := strings.Join(test.axis.scale([]float64{test.low, test.high}, 5).labels, ","); got != test.want {
			t.Errorf("%g to %g: got %s, want %s", test.low, test.high, got, test.want)
		}
	}
}

func TestScaleCoversItsValuesWithDistinctTicks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		low := random.NormFloat64() * math.Pow(10, 24*random.Float64()-12)
		high := low + math.Abs(low)*math.Pow(10, 8*random.Float64()-6)
		s := Axis{}.scale([]float64{low, high}, 5)
		if n := len(s.labels); s.low > low || s.high < high || n < 2 || n > 9 || len(slices.Compact(s.labels)) != n {
			t.Fatalf("%g to %g: range %g to %g, ticks %v", low, high, s.low, s.high, s.labels)
		}
	}
}

func TestCloudStaysSmallAndKeepsAnOutlier(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	xs, ys := []float64{400}, []float64{10}
	for range 100_000 {
		xs = append(xs, 100+30*random.Float64())
		ys = append(ys, 100+30*random.Float64())
	}
	c := newCanvas("", defaultWidth)
	c.cloud(xs, ys, Blue)
	if svg := c.String(); strings.Count(svg, "h0") != 11*11+1 || !strings.Contains(svg, `"m399 9h0`) {
		t.Errorf("want 121 cells and the outlier, got %s", svg)
	}
}

func TestLayoutIsTrueToScale(t *testing.T) {
	l := Layout{Turbines: []Turbine{{X: 500_000, Y: 5_700_000}, {X: 503_000, Y: 5_701_000}}}
	x, y := l.frame(newCanvas("", defaultWidth), 0, 300, 400)
	across := x.at(503_000) - x.at(500_000)
	up := y.at(5_700_000) - y.at(5_701_000)
	if up <= 0 || math.Abs(across/up-3) > 1e-9 {
		t.Errorf("3 km east take %g px and 1 km north %g px", across, up)
	}
}
