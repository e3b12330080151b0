package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/unused"
)

// Flow names the results of a flow model.
type Flow struct {
	File string `yaml:"file"`
	// Turbulence is what the flow model was run with: mean or p90.
	Turbulence    string `yaml:"turbulence"`
	table.Options `yaml:",inline"`
}

func (r *reader) readFlow(file *File) error {
	given := file.Flow
	if given == nil {
		return nil
	}
	if given.File == "" {
		return errors.New("flow needs a file: a table with a row for each turbine, direction and free speed")
	}
	options, err := r.tableOptions(given.Options)
	if err != nil {
		return err
	}
	t, err := table.Read(r.useFile(given.File), options)
	if err != nil {
		return fileError{err}
	}
	reader := flowReader{Table: t, used: map[int]bool{}}
	if r.spec.Flow, err = reader.read(); err != nil {
		return fileError{err}
	}
	r.spec.Warnings = append(r.spec.Warnings, t.Warnings...)
	r.spec.Unused = append(r.spec.Unused, reader.listRest().Entries...)
	if err := setFlowTurbulence(r.spec, cmp.Or(given.Turbulence, "mean")); err != nil {
		return fmt.Errorf("flow: turbulence: %w", err)
	}
	return nil
}

func setFlowTurbulence(s *farm.Spec, kind string) error {
	kind = strings.ToLower(kind)
	switch {
	case s.Flow == nil:
		return errors.New("the site has no flow: give flow.file too")
	case kind != "mean" && kind != "p90":
		return fmt.Errorf("the flow model was run with the site's mean or p90, not %q", kind)
	}
	s.Flow = new(*s.Flow) // a clone of the site shares it
	s.Flow.P90 = kind == "p90"
	return nil
}

// The columns of a flow, in the order of preference. foxes marks the free wind
// with AMB_, and then uses the plain names for the waked one.
var (
	flowTurbine   = []string{"tname", "turbine name", "name", "wt", "turbine", "turbine id", "tindex", "wtg", "id"}
	flowDirection = []string{"AMB_WD", "wd", "wind direction", "wind directions", "direction"}
	flowFree      = []string{"AMB_REWS", "AMB_WS", "ws", "free speed", "wind speed", "wind speeds", "speed"}
	flowSpeed     = []string{"WS_eff", "REWS", "effective speed", "effective wind speed", "turbine average velocities"}
	flowTI        = []string{"TI_eff", "effective ti", "effective turbulence", "turbine TIs"}
	flowAmbient   = []string{"AMB_TI", "ambient ti", "turbulence intensities", "turbulence intensity", "TI"}
)

// A flowReader reads a table with a row for each turbine, direction and free speed. It keeps its first error.
type flowReader struct {
	*table.Table
	used map[int]bool
	err  error
}

// find returns the column with the earliest of the names that is not used yet, or -1.
func (r *flowReader) find(names ...string) int {
	for _, name := range names {
		// PyWake has both ws and WS, so the exact spelling comes first.
		for _, same := range []func(a, b string) bool{
			func(a, b string) bool { return a == b },
			func(a, b string) bool { return table.Key(a) == table.Key(b) },
		} {
			var found []int
			for column, c := range r.Columns {
				if !r.used[column] && same(c.Name, name) {
					found = append(found, column)
				}
			}
			if len(found) > 1 {
				r.err = cmp.Or(r.err, fmt.Errorf("%s has two columns named %s: keep one", r.Name(), name))
			}
			if found != nil {
				r.used[found[0]] = true
				return found[0]
			}
		}
	}
	return -1
}

// numbers returns a column in a unit, or nil for the column -1.
func (r *flowReader) numbers(column int, unit string) []float64 {
	if column < 0 || r.err != nil {
		return nil
	}
	values, err := r.Required(column)
	if c := r.Columns[column]; err == nil && c.Unit != "" {
		var factor float64
		if factor, err = features.Convert(c.Unit, unit); err != nil {
			err = fmt.Errorf("%s: column %s: %w", r.Name(), c.Name, err)
		}
		numeric.Scale(values, factor)
	}
	r.err = err
	return values
}

func (r *flowReader) read() (*farm.Flow, error) {
	turbine, direction, free := r.find(flowTurbine...), r.find(flowDirection...), r.find(flowFree...)
	speed, ti, ambient := r.find(flowSpeed...), r.find(flowTI...), r.find(flowAmbient...)
	if speed < 0 && free >= 0 && table.Key(r.Columns[free].Name) == table.Key("AMB_WS") {
		speed = r.find("WS")
	}
	if ti < 0 && ambient >= 0 {
		ti = r.find("TI")
	}
	switch names := strings.Join(table.Names(r.Columns), ", "); {
	case r.err != nil:
		return nil, r.err
	case min(turbine, direction, free) < 0 || max(speed, ti) < 0 && ambient < 0:
		return nil, fmt.Errorf("%s needs the columns wt, wd and ws, for the turbine and the free wind's direction "+
			"and speed, and WS_eff, TI_eff or both; it has %.200s", r.Name(), names)
	case ti < 0 && ambient >= 0:
		return nil, fmt.Errorf("%s has the column %s and no TI_eff: if it includes the wakes, name it TI_eff; "+
			"if not, remove it, and lrm's wakes add the turbulence", r.Name(), r.Columns[ambient].Name)
	}
	directions, speeds := r.numbers(direction, "deg"), r.numbers(free, "m/s")
	values := [][]float64{r.numbers(speed, "m/s"), r.numbers(ti, "-"), r.numbers(ambient, "-")}
	x, y := r.numbers(r.find("x", "easting", "layout x"), "m"), r.numbers(r.find("y", "northing", "layout y"), "m")
	if r.err != nil {
		return nil, r.err
	}
	w := &farm.Flow{Name: filepath.Base(r.Path)}
	cells, err := r.locate(w, turbine, directions, speeds, values)
	if err != nil {
		return nil, err
	}
	w.Speed, w.TI, w.AmbientTI = cells.table(w, values[0]), cells.table(w, values[1]), cells.table(w, values[2])
	for t := 0; x != nil && y != nil && t < len(w.Turbines); t++ {
		row := cells[flowCell{t, w.Directions[0], w.Speeds[0]}]
		w.XY = append(w.XY, x[row], y[row])
	}
	return w, nil
}

type flowCell struct {
	turbine          int
	direction, speed float64
}

// flowCells gives the table's row for each cell.
type flowCells map[flowCell]int

// locate sets the flow's turbines, directions and speeds, and makes sure that every combination has its row.
func (r *flowReader) locate(
	w *farm.Flow, turbine int, directions, speeds []float64, values [][]float64,
) (flowCells, error) {
	cells, indexOf := make(flowCells, r.Rows()), map[string]int{}
	allDirections, allSpeeds := map[float64]bool{}, map[float64]bool{}
	for row := range r.Rows() {
		name := r.Text(row, turbine)
		if name == "" {
			return nil, r.Errorf(row, turbine, "the turbine is missing: name it in every row")
		}
		if _, known := indexOf[name]; !known {
			indexOf[name], w.Turbines = len(w.Turbines), append(w.Turbines, name)
		}
		if directions[row] < -360 || directions[row] > 360 {
			return nil, fmt.Errorf("%s: a direction is in degrees, and cannot be %g", r.Where(row), directions[row])
		}
		cell := flowCell{indexOf[name], climate.Compass(directions[row]), speeds[row]}
		// A table may close the circle with both 0 and 360°.
		earlier, twice := cells[cell]
		differs := func(v []float64) bool { return v != nil && !sameNumber(v[row], v[earlier]) }
		if twice && slices.ContainsFunc(values, differs) {
			return nil, fmt.Errorf("%s: turbine %s at %g° and %g m/s has other values at %s: keep one",
				r.Where(row), name, cell.direction, cell.speed, r.Where(earlier))
		}
		cells[cell], allDirections[cell.direction], allSpeeds[cell.speed] = row, true, true
	}
	w.Directions, w.Speeds = slices.Sorted(maps.Keys(allDirections)), slices.Sorted(maps.Keys(allSpeeds))
	for t, name := range w.Turbines {
		for _, direction := range w.Directions {
			for _, speed := range w.Speeds {
				if _, known := cells[flowCell{t, direction, speed}]; !known {
					return nil, fmt.Errorf("%s has no row for turbine %s at %g° and %g m/s: it needs every turbine "+
						"at the same directions and free speeds", r.Name(), name, direction, speed)
				}
			}
		}
	}
	return cells, nil
}

func sameNumber(a, b float64) bool {
	const rounding = 1e-6
	return max(a-b, b-a) <= rounding*max(a, b, -a, -b)
}

// table arranges a column by turbine, direction and speed. It returns nil for a column that is nil.
func (cells flowCells) table(w *farm.Flow, column []float64) (table [][][]float64) {
	for t := 0; column != nil && t < len(w.Turbines); t++ {
		turbine := make([][]float64, len(w.Directions))
		for d, direction := range w.Directions {
			for _, speed := range w.Speeds {
				turbine[d] = append(turbine[d], column[cells[flowCell{t, direction, speed}]])
			}
		}
		table = append(table, turbine)
	}
	return table
}

// listRest lists the columns that were not read. Only a yaw angle that is not zero bears on the loads.
func (r *flowReader) listRest() (list unused.List) {
	for column, c := range r.Columns {
		switch key := table.Key(c.Name); {
		case r.used[column] || c.Name == "":
		case key == "yaw" || key == "yawm" || key == "yawangles":
			angles, _ := r.Numbers(column)
			// In foxes, YAW is the nacelle's direction, and YAWM the misalignment.
			steers := c.Name != "YAW" && slices.ContainsFunc(angles, func(angle float64) bool { return angle != 0 })
			list.Add(r.Path, c.Name, "a yaw error is one of the site's conditions", steers)
		default:
			list.Add(r.Path, c.Name, "a flow gives only the speed and the turbulence", false)
		}
	}
	return list
}
