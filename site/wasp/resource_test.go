package wasp

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/site/plant"
)

// row writes a point of two sectors in WAsP's columns. Its x, y and elevation, and its sectors' numbers, run together.
func row(label string, x, y, height float64, frequency, a int) string {
	return fmt.Sprintf("%-10s%10.1f%10.2f%8.3f%5.1f%5.2f%6.3f%15.4f%3d%4d%4d%5d%4d%4d%5d\n",
		label, 32500000+x, 6000000+y, 1234.5, height, 10.25, 2.0, 900.0, 2, frequency, a, 200, 1000-frequency, 80, 250)
}

// square has A = 8 + x/100 + y/50 + x·y/10000 in its first sector, which bilinear interpolation gives exactly.
func square(height float64, more int) string {
	return row("GridPoint", 0, 0, height, 1000, 80+more) + row("GridPoint", 100, 0, height, 500, 90+more) +
		row("GridPoint", 0, 100, height, 500, 100+more) + row("GridPoint", 100, 100, height, 500, 120+more)
}

const gridHeader = "2 2 32500000 6000000 100\n"

func climateAt(text string, x, y, hub float64) string {
	p, err := ParseResource("f", []byte(text))
	if err != nil {
		return err.Error()
	}
	c := p.Climate
	if c == nil {
		if c, err = p.Resource.At(plant.Turbine{X: 32500000 + x, Y: 6000000 + y}, hub); err != nil {
			return err.Error()
		}
	}
	a, b := c.Sectors[0], c.Sectors[1]
	return fmt.Sprintf("%g m: %.6g %.6g %.6g, %.6g %.6g %.6g at %g° %d %v",
		c.Height, a.Frequency, a.A, a.K, b.Frequency, b.A, b.K, b.Direction, len(p.Turbines), p.Caveats)
}

func TestResource(t *testing.T) {
	grid := gridHeader + square(100, 0)
	// The second sector is empty at one corner, which must not lower its A.
	const inside = "100 m: 0.6875 9.375 2, 0.3125 8 2.5 at 180° 0 []"
	spaced := "2 2 0 0 100\nA B 32500000 6000000 0 100 9 2 0 2 1000 80 200 0 0 0\n" +
		"32500100 6000000 0 100 9 2 0 2 500 90 200 500 80 250\n" +
		"x\t32500000\t6000100\t0\t100,0\t9\t2\t0\t2\t500\t100\t200\t500\t80\t250\n" +
		row("Øst", 100, 100, 100, 500, 120)
	sites := row("WTG 7", 500, 0, 100, 500, 90) + row("WTG 2", 0, 0, 120, 500, 70)
	for _, c := range []struct {
		text      string
		x, y, hub float64
		want      string
	}{
		{grid, 25, 50, 150, inside},
		{square(100, 0), 25, 50, 0, inside},
		{spaced, 25, 50, 0, inside},
		{strings.ReplaceAll(grid, "\n", "  \r\n") + "\x1a", 25, 50, 0, inside},
		{grid, 100, 100, 0, "100 m: 0.5 12 2,"},
		{grid + square(400, 20), 100, 100, 200, "200 m: 0.5 13 2,"}, // halfway in the logarithm
		{grid + square(400, 20), 100, 100, 50, "100 m: 0.5 12 2,"},
		{grid, 101, 50, 0, "outside the resource, which is a grid from (32500000, 6000000) to (32500100, 6000100)"},
		{strings.Replace(grid, " 100\n", " 50\n", 1), 25, 50, 0, "a gap of the grid"},
		{grid[:strings.LastIndex(grid, "Grid")], 25, 50, 0, "lacks the point (32500100, 6000100)"},
		{strings.Replace(grid, " 500 120", " 500   0", 1), 25, 50, 0, "line 5 has no wind in sector 1"},
		{strings.Replace(grid, " 500 120", " 100 120", 1), 25, 50, 0, "line 5 sum to 600"},
		{grid[:len(grid)-2], 25, 50, 0, "f:5: expected"},
		{grid[:len(grid)-14], 25, 50, 0, "f:5: expected"},
		{grid + square(100, 1), 25, 50, 0, "give different winds for one place"},
		{gridHeader, 0, 0, 0, "has no points"},
		{sites, 3, 4, 0, "120 m: 0.5 7 2, 0.5 8 2.5 at 180° 2"},
		{sites, 100, 0, 0, "100 m from the nearest"},
		{"1 1 0 0 0\n" + row("Mast", 0, 0, 80, 500, 70), 900, 0, 0, "which every turbine takes"},
	} {
		if got := climateAt(c.text, c.x, c.y, c.hub); !strings.Contains(got, c.want) {
			t.Errorf("%s\nat (%g, %g) gives %s", c.text, c.x, c.y, got)
		}
	}
	if p, err := ParseResource("f", []byte(sites)); err != nil || p.Turbines[0].Name != "WTG 7" {
		t.Error(p, err)
	}
	if !IsResource([]byte(grid)) || !IsResource([]byte(sites)) || IsResource([]byte(tab)) {
		t.Error("not recognised")
	}
}

func TestThePublicGrid(t *testing.T) {
	data, _ := os.ReadFile(sharedtest.Path(t, "data/sites/grid/example.wrg"))
	p, err := ParseResource("example.wrg", data)
	if err != nil {
		t.Fatal(err)
	}
	// Read from the file: k of the first sector is 2.73 and 3.41 along y, and A of the fourth 7.4 and 8.2 along x.
	c, err := p.Resource.At(plant.Turbine{X: 250, Y: 500}, 90)
	if err != nil || math.Abs(c.Sectors[0].K-3.07) > 1e-12 || math.Abs(c.Sectors[3].A-7.6) > 1e-12 ||
		c.Sectors[3].Direction != 90 || c.Height != 90 {
		t.Error(c, err)
	}
}

func FuzzParseResource(f *testing.F) {
	f.Add(gridHeader + square(100, 0) + square(150, 5))
	f.Add(row("A", 0, 0, 100, 500, 90) + row("B", 900, 0, 100, 500, 90))
	f.Fuzz(func(t *testing.T, text string) {
		IsResource([]byte(text))
		p, err := ParseResource("f", []byte(text))
		if err != nil || p.Resource == nil {
			return
		}
		c, err := p.Resource.At(plant.Turbine{X: 32500010, Y: 6000010}, 120)
		if err == nil && strings.Contains(fmt.Sprint(c.Sectors, c.Height), "NaN") {
			t.Fatal(c)
		}
	})
}
