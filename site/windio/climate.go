package windio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/spatial"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// climate returns the wind at one turbine, at its hub height if that is known.
// The index is its place along wind_turbine, and its position is in the resource's coordinates.
func (r *reader) climate(res *resource, index int, turbine plant.Turbine, hub float64) (c *plant.Climate, err error) {
	if res.values += res.size(); res.values > maxTableValues {
		return nil, fmt.Errorf("the turbines' climates hold more than the limit of %d values", maxTableValues)
	}
	p := point{byTurbine: {Index: index}}
	for dim, position := range map[string]float64{"x": turbine.X, "y": turbine.Y} {
		if res.used[dim] {
			var inside bool
			if p[dim], inside = spatial.Locate(res.axis(dim), position); !inside {
				return nil, spatial.OffGrid(turbine, res.axis("x"), res.axis("y"))
			}
			r.log.Assume("Each turbine's wind is interpolated linearly between the points of the resource's grid.")
		}
	}
	height := res.reference
	switch heights := res.variables[byHeight]; {
	case heights == nil:
	case res.used[byHeight]:
		height, p[byHeight] = spatial.LocateHeight(heights.values, hub)
	case len(heights.values) == 1:
		height = heights.values[0]
	case heights.has(byTurbine) && index < len(heights.values):
		height = heights.values[index]
	}
	var source plant.Source
	if p[byHeight].Share > 0 || p["x"].Share > 0 || p["y"].Share > 0 {
		source = spatial.Interpolated
	}
	speedSource, factor := source, 1.0
	// Without a single exponent the climate keeps its own height, and the site's shear carries it to the hub.
	exponent := res.variables[alpha]
	if hub > 0 && height > 0 && hub != height && exponent != nil && len(exponent.values) == 1 {
		factor = math.Pow(hub/height, exponent.values[0])
		r.log.Assume("Wind speeds are scaled from %g m to the hub height of %g m "+
			"with the file's shear exponent, %g.", height, hub, exponent.values[0])
		speedSource = plant.Source{Origin: plant.Extrapolated, Note: fmt.Sprintf("from %g m to %g m", height, hub)}
		height = hub
	}
	if res.times != nil {
		c, err = r.series(res, p, factor, cmp.Or(height, hub))
	} else {
		c, err = r.distribution(res, p, factor)
	}
	if err != nil {
		return nil, err
	}
	// A resource for each turbine is at its hub.
	c.Height, c.HeightUnknown = cmp.Or(height, hub), height == 0 && !res.used[byTurbine]
	c.SpeedSource.Origin = cmp.Or(speedSource.Origin, c.SpeedSource.Origin)
	c.SpeedSource.Note = cmp.Or(speedSource.Note, c.SpeedSource.Note)
	c.RoseSource = cmp.Or(c.RoseSource, source)
	return c, nil
}

// row returns a variable along one dimension, or its one value if it does not vary there.
func (res *resource) row(name string, p point, dim string) ([]float64, error) {
	v := res.variables[name]
	n, _ := res.length(dim)
	row := make([]float64, max(n, 1))
	for i := range row {
		p[dim] = spatial.Coordinate{Index: i}
		row[i] = v.at(p)
		if math.IsNaN(row[i]) && dim != byTime && name != intensity {
			return nil, fmt.Errorf("%s has no value where one is needed", name)
		}
	}
	return row, nil
}

func (r *reader) distribution(res *resource, p point, factor float64) (*plant.Climate, error) {
	directions := []float64{0}
	if v := res.variables[byDirection]; v != nil {
		directions = v.values
	}
	var speeds []float64
	if v := res.variables[bySpeed]; v != nil {
		speeds = slices.Clone(v.values)
	}
	for i := range speeds {
		speeds[i] *= factor
	}
	hasNaN := slices.ContainsFunc(slices.Concat(directions, speeds), math.IsNaN)
	if len(directions) > windstat.MaxSectors || len(speeds) > windstat.MaxBins || hasNaN {
		return nil, fmt.Errorf("a resource takes up to %d directions and %d speeds, all of them numbers",
			windstat.MaxSectors, windstat.MaxBins)
	}
	c := &plant.Climate{Conditions: map[string]plant.Field{}}
	for d, direction := range directions {
		p[byDirection] = spatial.Coordinate{Index: d}
		sector, err := r.sector(res, p, speeds, factor)
		if err != nil {
			return nil, fmt.Errorf("wind_direction %g: %w", direction, err)
		}
		sector.Direction = direction
		c.Sectors = append(c.Sectors, sector)
	}
	quantities := map[string]features.Quantity{
		intensity: features.TI,
		density:   features.AirDensity,
		alpha:     features.Shear,
	}
	for _, name := range []string{intensity, density, alpha} {
		v := res.variables[name]
		if v == nil {
			continue
		}
		var field plant.Field
		if v.has(byDirection) {
			field.Direction = directions
		}
		if v.has(bySpeed) {
			field.Speed = speeds
		}
		for d := range max(len(field.Direction), 1) {
			p[byDirection] = spatial.Coordinate{Index: d}
			row, err := res.row(name, p, bySpeed)
			if err != nil {
				return nil, err
			}
			field.Value = append(field.Value, row[:max(len(field.Speed), 1)]...)
		}
		if name == intensity {
			var err error
			if field, err = r.fillTurbulence(field, c.Sectors); err != nil {
				return nil, err
			}
		}
		c.Conditions[string(quantities[name])] = field
	}
	return c, nil
}

// fillTurbulence fills the bins of a table of turbulence that are empty or zero.
func (r *reader) fillTurbulence(field plant.Field, sectors []plant.Sector) (plant.Field, error) {
	isEmpty := func(v float64) bool { return v == 0 || math.IsNaN(v) }
	hasValues := slices.ContainsFunc(field.Value, func(v float64) bool { return v > 0 })
	switch {
	case !hasValues && slices.ContainsFunc(field.Value, math.IsNaN):
		return field, fmt.Errorf("%s has no value where one is needed", intensity)
	case !hasValues || !slices.ContainsFunc(field.Value, isEmpty):
		return field, nil
	case wind.CheckSpeeds(field.Speed) != nil:
		return field, fmt.Errorf("%s runs over speeds that do not rise", intensity)
	}
	for i, v := range field.Value {
		if math.IsNaN(v) {
			field.Value[i] = 0
		}
	}
	speeds := field.Speed
	if speeds == nil {
		speeds = []float64{0}
	}
	rows := slices.Collect(slices.Chunk(field.Value, len(speeds)))
	for d := range field.Direction {
		if slices.Max(rows[d]) == 0 && sectors[d].Frequency > 0 {
			r.caveat("the resource's %s is empty in sectors that have wind: they take the mean of the others",
				intensity)
		}
	}
	filled := windstat.Filled(field.Direction, speeds, nil, rows)
	filled.Speed = field.Speed
	filled.Source.Note = "with its empty bins filled"
	r.log.Assume("A turbulence intensity that is 0 or missing marks an empty bin, " +
		"which takes the mean of the other sectors, or else that of the nearest speeds with data.")
	return filled, nil
}

func (r *reader) sector(res *resource, p point, speeds []float64, factor float64) (sector plant.Sector, err error) {
	share, joint := res.variables[sectorProbability], res.variables[probability]
	a, k := res.variables[weibullA], res.variables[weibullK]
	switch {
	case res.hasWeibull():
		sector = plant.Sector{Frequency: 1, A: factor * a.at(p), K: k.at(p)}
	case joint != nil && len(speeds) > 0 && (joint.has(bySpeed) || len(speeds) == 1):
		const halfWidth = 0.005 // of the bin around a single speed
		edges := []float64{max(speeds[0]-halfWidth, 0), math.Abs(speeds[0]) + halfWidth}
		if len(speeds) == 1 {
			r.log.Warn("the resource has the single wind speed %g m/s, "+
				"so the loads are those of a whole life at that speed", speeds[0])
		} else if edges, err = windstat.Edges(speeds); err != nil {
			return sector, err
		}
		weights, err := res.row(probability, p, bySpeed)
		if err == nil {
			sector, err = windstat.Histogram(0, edges, weights)
		}
		if err != nil {
			return sector, err
		}
	default:
		return sector, errors.New("the resource needs weibull_a and weibull_k, " +
			"a probability over wind_speed, or a series in time")
	}
	// With both, probability is that of a speed within its sector.
	if share != nil {
		isOff := func(sum float64) bool { return math.Abs(sum-1) > windstat.SumTolerance }
		if sector.Shares != nil && isOff(sector.Frequency) && isOff(sector.Frequency/share.at(p)) {
			r.log.Warn("the probabilities over wind_speed do not sum to 1 in every sector: " +
				"they are scaled so that they do")
		}
		sector.Frequency = share.at(p)
	}
	if math.IsNaN(sector.Frequency + sector.A + sector.K) {
		return sector, errors.New("the resource has no value here")
	}
	return sector, nil
}
