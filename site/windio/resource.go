package windio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// maxTableValues bounds the values in the climates of all turbines together.
const maxTableValues = 20_000_000

// A resource is the variables of a wind_resource.
type resource struct {
	tree      yamlfile.Tree
	variables map[string]*variable
	times     []string
	// reference is the height of the speeds, if stated.
	reference float64
	// used holds the dimensions that the wind and its conditions run over.
	used map[string]bool
}

const (
	probability       = "probability"
	sectorProbability = "sector_probability"
	weibullA          = "weibull_a"
	weibullK          = "weibull_k"
	intensity         = "turbulence_intensity"
	density           = "density"
	alpha             = "alpha"
)

func (r *reader) readResource(tree yamlfile.Tree) error {
	res := &resource{tree: tree, variables: map[string]*variable{}, used: map[string]bool{}}
	if err := res.read(); err != nil {
		return err
	}
	x, y := res.variables["x"], res.variables["y"]
	if len(r.Turbines) == 0 && res.used[byTurbine] && x.has(byTurbine) && y.has(byTurbine) && len(x.values) == len(y.values) {
		for i := range min(len(x.values), windstat.MaxTurbines) {
			r.Turbines = append(r.Turbines, plant.Turbine{Name: fmt.Sprintf("T%d", i+1), X: x.values[i], Y: y.values[i]})
		}
	}
	placed := res.used[byTurbine] || res.used["x"] || res.used["y"]
	if placed && len(r.Turbines) == 0 {
		return tree.Errorf("the resource varies with position, and the file has no layout: name the wind energy system that includes it")
	}
	if n, _ := res.length(byTurbine); res.used[byTurbine] && n != len(r.Turbines) {
		return tree.Errorf("the resource is for %d turbines, and the layout has %d", n, len(r.Turbines))
	}
	byHub := map[float64]*plant.Climate{}
	values := 0
	for i := range max(len(r.Turbines), 1) {
		turbine := new(plant.Turbine)
		if i < len(r.Turbines) {
			turbine = &r.Turbines[i]
		}
		hub := r.Types[turbine.Type].HubHeight
		if byHub[hub] == nil || placed {
			climate, err := r.climate(res, i, *turbine, hub)
			if err != nil && placed {
				return tree.Errorf("turbine %s: %w", turbine.Name, err)
			} else if err != nil {
				return tree.Errorf("%w", err)
			}
			byHub[hub] = climate
			if values += res.size(); values > maxTableValues {
				return tree.Errorf("the turbines' climates hold more than the limit of %d values", maxTableValues)
			}
		}
		turbine.Climate = byHub[hub]
		if !placed && i == 0 {
			r.Climate = turbine.Climate
		}
		if turbine.Climate == r.Climate {
			turbine.Climate = nil
		}
	}
	return nil
}

// size estimates the values in one climate.
func (res *resource) size() int {
	if res.times != nil {
		return 4 * len(res.times)
	}
	directions, _ := res.length(byDirection)
	if speeds, _ := res.length(bySpeed); res.used[bySpeed] {
		return directions * speeds
	}
	return directions
}

func (res *resource) read() error {
	shear, err := res.tree.Get("shear")
	if err := cmp.Or(err, res.tree.Decode(&res.times, byTime), res.tree.Decode(&res.reference, "reference_height"), shear.Decode(&res.reference, "h_ref")); err != nil {
		return err
	}
	data := []string{probability, sectorProbability, weibullA, weibullK, intensity, density, alpha}
	for _, name := range append([]string{byDirection, bySpeed, byHeight, "x", "y"}, data...) {
		parent := res.tree
		if name == alpha {
			parent = shear
		}
		v, err := readVariable(parent, name)
		if err != nil {
			return err
		} else if v != nil {
			res.variables[name] = v
		}
	}
	if res.times != nil {
		data = append(data, bySpeed, byDirection)
	}
	for _, name := range data {
		v := res.variables[name]
		for d := 0; v != nil && d < len(v.dims); d++ {
			// A series may list its values bare, or give sizes in place of its dimensions' names.
			if _, named := res.length(v.dims[d]); res.times != nil && d < 2 && (!named || v.dims[d] == name) {
				v.dims[d] = []string{byTime, byHeight}[d]
			}
			n, named := res.length(v.dims[d])
			if !named || res.times != nil && (v.dims[d] == bySpeed || v.dims[d] == byDirection) {
				return v.tree.Errorf("%s runs over %s, for which the resource has no coordinate", name, v.dims[d])
			} else if n != v.shape[d] {
				return v.tree.Errorf("%s has %d values over %s, which has %d", name, v.shape[d], v.dims[d], n)
			}
			res.used[v.dims[d]] = true
		}
	}
	return nil
}

// length returns the size of a dimension, and whether the resource has it.
func (res *resource) length(dim string) (int, bool) {
	if dim == byTime {
		return len(res.times), res.times != nil
	}
	if dim == byTurbine {
		for _, name := range slices.Sorted(maps.Keys(res.variables)) {
			if v := res.variables[name]; v.has(dim) {
				return v.shape[slices.Index(v.dims, dim)], true
			}
		}
	}
	if v := res.variables[dim]; v != nil && slices.Contains([]string{byDirection, bySpeed, byHeight, "x", "y"}, dim) {
		return len(v.values), true
	}
	return 0, false
}

// climate returns the wind at one turbine, at its hub height if that is known.
func (r *reader) climate(res *resource, index int, turbine plant.Turbine, hub float64) (c *plant.Climate, err error) {
	p := pick{byTurbine: {i: index}}
	for dim, position := range map[string]float64{"x": turbine.X, "y": turbine.Y} {
		if res.used[dim] {
			if p[dim], err = locate(res.variables[dim], position, linear); err != nil {
				return nil, errors.New("it stands outside the resource's grid, or the grid's x and y are not in order")
			}
		}
	}
	height := res.reference
	switch heights := res.variables[byHeight]; {
	case heights == nil:
	case res.used[byHeight]:
		height = min(max(cmp.Or(hub, math.Inf(1)), slices.Min(heights.values)), slices.Max(heights.values))
		if p[byHeight], err = locate(heights, height, math.Log); err != nil {
			return nil, err
		}
	case len(heights.values) == 1:
		height = heights.values[0]
	case heights.has(byTurbine) && index < len(heights.values):
		height = heights.values[index]
	}
	factor := 1.0
	if exponent := res.variables[alpha]; hub > 0 && height > 0 && hub != height {
		if exponent != nil && len(exponent.values) == 1 {
			factor = math.Pow(hub/height, exponent.values[0])
			r.note("Wind speeds are carried from %g m to the hub height of %g m with the file's shear exponent, %g.", height, hub, exponent.values[0])
			height = hub
		} else {
			r.warn("the wind is given at %g m and the hub is at %g m, but the resource has no single shear exponent to carry it there: it is used as given", height, hub)
		}
	}
	if res.times != nil {
		c, err = r.series(res, p, factor)
	} else {
		c, err = r.distribution(res, p, factor)
	}
	if err != nil {
		return nil, err
	}
	c.Height = cmp.Or(height, hub)
	return c, nil
}

// row returns a variable along one dimension, or its one value if it does not vary there.
func (res *resource) row(name string, p pick, dim string) ([]float64, error) {
	v := res.variables[name]
	n, _ := res.length(dim)
	row := make([]float64, max(n, 1))
	for i := range row {
		p[dim] = blend{i: i}
		if row[i] = v.at(p); math.IsNaN(row[i]) && dim != byTime {
			return nil, fmt.Errorf("%s has no value where one is needed", name)
		}
	}
	return row, nil
}

func (r *reader) distribution(res *resource, p pick, factor float64) (*plant.Climate, error) {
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
	if len(directions) > windstat.MaxSectors || len(speeds) > windstat.MaxBins || slices.ContainsFunc(slices.Concat(directions, speeds), math.IsNaN) {
		return nil, fmt.Errorf("a resource takes up to %d directions and %d speeds, all of them numbers", windstat.MaxSectors, windstat.MaxBins)
	}
	c := &plant.Climate{Conditions: map[string]plant.Field{}}
	for d, direction := range directions {
		p[byDirection] = blend{i: d}
		sector, err := r.sector(res, p, speeds, factor)
		if err != nil {
			return nil, fmt.Errorf("wind_direction %g: %w", direction, err)
		}
		sector.Direction = direction
		c.Sectors = append(c.Sectors, sector)
	}
	for name, q := range map[string]features.Quantity{intensity: features.TI, density: features.AirDensity, alpha: features.Shear} {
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
			p[byDirection] = blend{i: d}
			row, err := res.row(name, p, bySpeed)
			if err != nil {
				return nil, err
			}
			field.Value = append(field.Value, row[:max(len(field.Speed), 1)]...)
		}
		c.Conditions[string(q)] = field
	}
	return c, nil
}

func (r *reader) sector(res *resource, p pick, speeds []float64, factor float64) (sector plant.Sector, err error) {
	share, joint, a, k := res.variables[sectorProbability], res.variables[probability], res.variables[weibullA], res.variables[weibullK]
	switch {
	case a != nil && k != nil && !a.has(bySpeed) && !k.has(bySpeed):
		sector = plant.Sector{Frequency: 1, A: factor * a.at(p), K: k.at(p)}
	case joint != nil && len(speeds) > 0 && (joint.has(bySpeed) || len(speeds) == 1):
		const halfWidth = 0.005 // of the bin around a single speed
		edges := []float64{max(speeds[0]-halfWidth, 0), math.Abs(speeds[0]) + halfWidth}
		if len(speeds) == 1 {
			r.warn("the resource has the single wind speed %g m/s, so the loads are those of a whole life at that speed", speeds[0])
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
		return sector, errors.New("the resource needs weibull_a and weibull_k, a probability over wind_speed, or a series in time")
	}
	// With both, probability is that of a speed within its sector.
	if share != nil {
		if sector.Shares != nil && math.Abs(sector.Frequency-1) > 0.02 && math.Abs(sector.Frequency/share.at(p)-1) > 0.02 {
			r.warn("the probabilities over wind_speed do not sum to 1 in every sector: they are scaled so that they do")
		}
		sector.Frequency = share.at(p)
	}
	if math.IsNaN(sector.Frequency + sector.A + sector.K) {
		return sector, errors.New("the resource has no value here")
	}
	return sector, nil
}

func (r *reader) series(res *resource, p pick, factor float64) (*plant.Climate, error) {
	rows := map[string][]float64{}
	for _, name := range []string{bySpeed, byDirection, intensity, density, alpha} {
		if res.variables[name] != nil {
			rows[name], _ = res.row(name, p, byTime) // a series may have gaps
		}
	}
	if rows[bySpeed] == nil || rows[byDirection] == nil {
		return nil, errors.New("a series in time needs wind_speed and wind_direction")
	}
	if p[byHeight].share > 0 {
		// Directions cannot be averaged across north.
		p[byHeight] = blend{i: p[byHeight].i + int(p[byHeight].share+0.5)}
		rows[byDirection], _ = res.row(byDirection, p, byTime)
	}
	series, dated := new(plant.Series), true
	for i, text := range res.times {
		speed, direction := factor*rows[bySpeed][i], rows[byDirection][i]
		if !(speed >= 0 && speed <= windstat.MaxSpeed && math.Abs(direction) <= 360) {
			continue
		}
		at, ok := table.ParseTime(text)
		dated = dated && ok && (series.Time == nil || at.After(series.Time[len(series.Time)-1]))
		series.Time, series.Speed, series.Direction = append(series.Time, at), append(series.Speed, speed), append(series.Direction, math.Mod(direction+360, 360))
		if rows[intensity] != nil {
			series.Sigma = append(series.Sigma, rows[intensity][i]*speed)
		}
	}
	if len(series.Speed) == 0 {
		return nil, errors.New("no record has both a speed and a direction")
	}
	c := windstat.FromSeries(series, 12)
	for name, q := range map[string]features.Quantity{density: features.AirDensity, alpha: features.Shear} {
		if values := slices.DeleteFunc(rows[name], math.IsNaN); len(values) > 0 {
			c.Conditions[string(q)] = plant.Constant(numeric.Sum(values) / float64(len(values)))
		}
	}
	r.note("The climate is derived from %d of the resource's %d records in time, each counting alike.", len(series.Speed), len(res.times))
	if series.Step = windstat.Step(series.Time); !dated || series.Step == 0 {
		c.Series = nil
	} else if span := series.Step * time.Duration(len(series.Time)); span < 330*24*time.Hour {
		r.warn("the resource's records cover %.3g days, less than a year: their climate may not be the long-term one", span.Hours()/24)
	}
	return c, nil
}
