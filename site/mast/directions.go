package mast

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// readDirections takes the vane nearest to a height, and fills its gaps from the others.
// It returns nil without a vane.
func (r *reader) readDirections(height float64) (directions []float64, err error) {
	vanes := r.withRole(direction)
	if r.opts.Direction != "" {
		column, err := r.Need(r.opts.Direction)
		if err != nil {
			return nil, err
		}
		vanes = []channel{{column: column}}
	}
	slices.SortStableFunc(vanes, func(a, b channel) int {
		nearer := cmp.Compare(math.Abs(a.height-height), math.Abs(b.height-height))
		return cmp.Or(nearer, strings.Compare(a.sensor, b.sensor))
	})
	for _, vane := range vanes {
		values, err := r.values(vane.column, "deg", -180, 360)
		if err != nil {
			return nil, err
		}
		// Negative directions are valid only on a scale from -180 to 180. On any other, -99 marks a gap.
		signed := !slices.ContainsFunc(values, func(v float64) bool { return v > 180 })
		if directions == nil {
			if countNaN(values) == len(values) {
				continue
			}
			directions = slices.Repeat([]float64{math.NaN()}, len(values))
			r.log.Assume("Directions are from %s.", r.Columns[vane.column].Name)
		}
		for i, v := range values {
			if math.IsNaN(directions[i]) && (v >= 0 || signed) {
				directions[i] = math.Mod(v+360, 360)
			}
		}
		if countNaN(directions) == 0 {
			break
		}
	}
	if directions == nil {
		r.log.Warn("the series has no wind direction, so the wind is taken to come from all directions alike")
	}
	return directions, nil
}
