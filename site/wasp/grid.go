package wasp

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/spatial"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

func (f *resourceFile) asGrid(p *plant.Plant) {
	extent := spatial.GridExtent(f.x, f.y)
	p.Notes = append(p.Notes, fmt.Sprintf("%s is %s. Each turbine's sector frequencies, A and k "+
		"are interpolated bilinearly between the four points around it.", f.name, extent))
	widest := [2]float64{f.widestCell(f.x), f.widestCell(f.y)}
	p.Resource = &plant.Resource{
		Extent: extent,
		At:     func(t plant.Turbine, hub float64) (*plant.Climate, error) { return f.inGrid(t, hub, widest) },
	}
}

// widestCell returns the step along an axis beyond which whole lines of the grid are missing.
func (f *resourceFile) widestCell(axis []float64) float64 {
	const margin = 1.5 // between one cell and two
	switch {
	case f.cell > 0:
		return margin * f.cell
	case f.rows > 0 || len(axis) < 2: // the first line says that the grid is irregular
		return math.Inf(1)
	}
	var steps []float64
	for i := range axis[1:] {
		steps = append(steps, axis[i+1]-axis[i])
	}
	return margin * numeric.Median(steps)
}

func (f *resourceFile) inGrid(t plant.Turbine, hub float64, widest [2]float64) (*plant.Climate, error) {
	column, insideX := spatial.Locate(f.x, t.X)
	row, insideY := spatial.Locate(f.y, t.Y)
	if !insideX || !insideY {
		return nil, spatial.OffGrid(t, f.x, f.y)
	}
	const remedy = "give a grid that covers it, or give it a wind of its own"
	if column.Share > 0 && f.x[column.Index+1]-f.x[column.Index] > widest[0] ||
		row.Share > 0 && f.y[row.Index+1]-f.y[row.Index] > widest[1] {
		return nil, errors.New("it stands in a gap of the grid: " + remedy)
	}
	height, level := spatial.LocateHeight(f.heights, hub)
	var parts []weighted
	for i, alongX := range neighbours(column) {
		for j, alongY := range neighbours(row) {
			for h, alongHeight := range neighbours(level) {
				wanted := point{x: f.x[i], y: f.y[j], height: f.heights[h]}
				found, ok := slices.BinarySearchFunc(f.points, wanted, byPlace)
				if !ok {
					return nil, fmt.Errorf("the grid lacks the point (%.9g, %.9g) at %g m beside it: %s",
						wanted.x, wanted.y, wanted.height, remedy)
				}
				parts = append(parts, weighted{&f.points[found], alongX * alongY * alongHeight})
			}
		}
	}
	c, err := blend(parts, height)
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, remedy)
	}
	return c, nil
}

// neighbours yields the one or two indices around a coordinate, with their weights.
func neighbours(c spatial.Coordinate) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if yield(c.Index, 1-c.Share) && c.Share > 0 {
			yield(c.Index+1, c.Share)
		}
	}
}

type weighted struct {
	*point
	weight float64
}

// blend returns the weighted mean of the points' frequencies, A and k, sector by sector.
func blend(parts []weighted, height float64) (*plant.Climate, error) {
	c := &plant.Climate{Height: height, HeightUnknown: height == 0}
	if len(parts) > 1 {
		c.SpeedSource, c.RoseSource = spatial.Interpolated, spatial.Interpolated
	}
	totals := make([]float64, len(parts))
	for i, part := range parts {
		var err error
		if totals[i], err = part.check(); err != nil {
			return nil, err
		}
	}
	for s, direction := range windstat.Directions(len(parts[0].sectors)/3, 0) {
		sector, known := plant.Sector{Direction: direction}, 0.0
		for i, part := range parts {
			// An empty sector's A and k are placeholders, which would drag the mean down.
			if frequency, a, k := part.sector(s); frequency > 0 {
				sector.Frequency += part.weight * frequency / totals[i]
				sector.A += part.weight * a
				sector.K += part.weight * k
				known += part.weight
			}
		}
		if known > 0 {
			sector.A, sector.K = sector.A/known, sector.K/known
		}
		c.Sectors = append(c.Sectors, sector)
	}
	return c, nil
}
