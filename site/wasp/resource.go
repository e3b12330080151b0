package wasp

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/spatial"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// Limits on a .wrg or .rsf file. With 12 sectors a point takes 230 bytes.
const (
	MaxResourceBytes = 256 * safefile.MB
	maxPoints        = 1_200_000
	maxSectorValues  = 60_000_000
	maxHeights       = 100
)

// ParseResource reads a .wrg or .rsf file, and may overwrite data. The name is for messages.
//
// A grid becomes the plant's Resource. Points that form no grid become that too, and also its Turbines.
// A single point becomes its Climate.
func ParseResource(name string, data []byte) (*plant.Plant, error) {
	f, err := readResource(name, data)
	if err != nil {
		return nil, err
	}
	var rest unused.List
	rest.Add(name, "the elevation", "lrm takes all turbines to stand on one level", false)
	rest.Add(name, "A, k and the power for all directions", "the sectors are used", false)
	p := &plant.Plant{Unused: rest.Entries}
	if promised := f.columns * f.rows; float64(len(f.points)) < promised {
		p.Warnings = append(p.Warnings, fmt.Sprintf("%s has %d of the %.0f points that its first line states: "+
			"it has blank parts, or is cut short", f.name, len(f.points), promised))
	}
	switch {
	case len(f.points) == 1 && f.columns*f.rows <= 1:
		err = f.asOnePoint(p)
	case f.isGrid():
		f.asGrid(p)
	default:
		err = f.asTurbines(p)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return p, nil
}

// IsResource reports whether a file starts as a .wrg or .rsf file does.
func IsResource(data []byte) bool {
	first, rest, _ := bytes.Cut(bytes.TrimLeft(data, "\r\n"), []byte("\n"))
	if _, ok := parseHeader(first); ok {
		first, _, _ = bytes.Cut(rest, []byte("\n"))
	}
	// A row of some other table may have the count by chance, but not the sum too.
	p, err := new(pointReader).read(bytes.TrimRight(first, " \t\r"))
	if err == nil {
		_, err = p.check()
	}
	return err == nil
}

// A resourceFile holds its points in the order of y, x and height.
type resourceFile struct {
	header
	name   string
	points []point
	// x, y and heights hold the values that the points have, in ascending order.
	x, y, heights []float64
}

func readResource(name string, data []byte) (*resourceFile, error) {
	text, _, err := table.Decode(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	f := &resourceFile{name: filepath.Base(name)}
	lines := bytes.Count(text, []byte("\n")) + 1
	if lines > 3*maxPoints { // some may be blank
		return nil, fmt.Errorf("%s has more lines than the limit of %d points needs: export only the farm's area",
			name, maxPoints)
	}
	f.points = make([]point, 0, min(lines, maxPoints))
	var reader pointReader
	number := 0
	for line := range bytes.Lines(text) {
		number++
		isLast := !bytes.HasSuffix(line, []byte("\n"))
		if line = bytes.TrimRight(line, " \t\n"); len(line) == 0 {
			continue
		}
		if len(f.points) == 0 && f.rows == 0 {
			if h, ok := parseHeader(line); ok {
				f.header = h
				continue
			}
		}
		p, err := reader.read(line)
		switch n := len(f.points); {
		case err != nil:
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		case isLast && p.sectors[len(p.sectors)-1] < leastShape && p.sectors[len(p.sectors)-3] > 0:
			return nil, fmt.Errorf("%s:%d: %w", name, number, errPoint)
		case n > 0 && len(p.sectors) != len(f.points[0].sectors):
			return nil, fmt.Errorf("%s:%d: this point has %d sectors, and the first has %d",
				name, number, len(p.sectors)/3, len(f.points[0].sectors)/3)
		case n >= maxPoints || n*len(p.sectors) > maxSectorValues:
			return nil, fmt.Errorf("%s has more than the limit of %d points or %d numbers: export only the farm's area",
				name, maxPoints, maxSectorValues)
		}
		p.line = number
		f.points = append(f.points, p)
	}
	if len(f.points) == 0 {
		return nil, fmt.Errorf("%s has no points: it may be cut short", name)
	}
	return f, f.index(name)
}

// leastShape is a hundred times the lowest k of any wind. A last number below it has lost a digit.
const leastShape = 50

func byPlace(a, b point) int {
	return cmp.Or(cmp.Compare(a.y, b.y), cmp.Compare(a.x, b.x), cmp.Compare(a.height, b.height))
}

func (f *resourceFile) index(name string) error {
	slices.SortFunc(f.points, byPlace)
	for i, p := range f.points {
		if i > 0 && byPlace(p, f.points[i-1]) == 0 && !slices.Equal(p.sectors, f.points[i-1].sectors) {
			return fmt.Errorf("%s: lines %d and %d give different winds for one place and height: keep one",
				name, f.points[i-1].line, p.line)
		}
		f.x, f.y, f.heights = append(f.x, p.x), append(f.y, p.y), append(f.heights, p.height)
	}
	f.points = slices.CompactFunc(f.points, func(a, b point) bool { return byPlace(a, b) == 0 })
	for _, axis := range []*[]float64{&f.x, &f.y, &f.heights} {
		slices.Sort(*axis)
		*axis = slices.Compact(*axis)
	}
	if len(f.heights) > maxHeights || f.heights[0] < 0 || f.heights[0] == 0 && len(f.heights) > 1 {
		return fmt.Errorf("%s has %d heights from %g m: it needs up to %d, all above the ground",
			name, len(f.heights), f.heights[0], maxHeights)
	}
	return nil
}

// isGrid tells a grid from turbine sites, which an .rsf file may hold as well.
func (f *resourceFile) isGrid() bool {
	first := f.points[0].label
	oneLabel := !slices.ContainsFunc(f.points, func(p point) bool { return p.label != first })
	fills := min(len(f.x), len(f.y)) > 1 && 2*len(f.points) > len(f.x)*len(f.y)*len(f.heights)
	return f.rows > 0 || len(f.points) > windstat.MaxTurbines ||
		oneLabel && (fills || strings.EqualFold(first, "GridPoint"))
}

func (f *resourceFile) asOnePoint(p *plant.Plant) (err error) {
	only := &f.points[0]
	p.Climate, err = blend([]weighted{{only, 1}}, only.height)
	p.Caveats = append(p.Caveats, fmt.Sprintf("%s holds the wind of one point, (%.9g, %.9g), which every turbine takes",
		f.name, only.x, only.y))
	return err
}

// asTurbines makes a turbine of each point, in the file's order.
func (f *resourceFile) asTurbines(p *plant.Plant) error {
	// A site may be listed for several heights.
	var sites [][]point
	for start, i := 0, 1; i <= len(f.points); i++ {
		if i == len(f.points) || f.points[i].x != f.points[start].x || f.points[i].y != f.points[start].y {
			sites, start = append(sites, f.points[start:i]), i
		}
	}
	slices.SortFunc(sites, func(a, b []point) int { return a[0].line - b[0].line })
	var x, y []float64
	labels := map[string]bool{"": true}
	for _, site := range sites {
		x, y = append(x, site[0].x), append(y, site[0].y)
		labels[site[0].label] = true
	}
	for i, site := range sites {
		t := plant.Turbine{Name: table.Clean(site[0].label), X: x[i], Y: y[i]}
		if len(labels) <= len(sites) { // ten letters may not tell them apart
			t.Name = layout.DefaultName(i)
		}
		var err error
		if t.Climate, err = atSite(site, 0); err != nil {
			return err
		}
		p.Turbines = append(p.Turbines, t)
	}
	p.Notes = append(p.Notes, fmt.Sprintf("%s holds the wind at %d points. Each turbine takes that of its own.",
		f.name, len(sites)))
	p.Resource = &plant.Resource{
		Extent: fmt.Sprintf("%d points", len(sites)),
		At: func(t plant.Turbine, hub float64) (*plant.Climate, error) {
			i, distance := spatial.NearestPoint(x, y, t)
			if !(distance <= spatial.SamePlace) {
				return nil, spatial.OffPoints(t, distance)
			}
			return atSite(sites[i], hub)
		},
	}
	return nil
}

// atSite returns the climate from the points above one place.
func atSite(site []point, hub float64) (*plant.Climate, error) {
	var heights []float64
	for _, p := range site {
		heights = append(heights, p.height)
	}
	height, c := spatial.LocateHeight(heights, hub)
	var parts []weighted
	for i, weight := range neighbours(c) {
		parts = append(parts, weighted{&site[i], weight})
	}
	return blend(parts, height)
}
