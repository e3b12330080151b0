package farm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/notes"
)

// check looks at the flow's shape and values, without the site.
func (w *Flow) check() error {
	const mostRatio = 2 // no hill doubles the wind
	rows := w.rows()
	switch {
	case rows == 0 || len(w.Directions) == 0 || len(w.Speeds) == 0:
		return errors.New("it needs directions, speeds, and an effective speed or TI for each turbine")
	case w.AmbientTI != nil && w.TI == nil:
		return errors.New("it has an ambient TI and no effective one: give both, or neither")
	case len(w.Turbines) > 0 && len(w.Turbines) != rows:
		return fmt.Errorf("it names %d turbines, and has values for %d", len(w.Turbines), rows)
	case len(w.XY) > 0 && (len(w.XY) != 2*rows || !numeric.AllFinite(w.XY...)):
		return fmt.Errorf("its %d turbines need %d finite coordinates", rows, 2*rows)
	}
	intensity := func(ti, _ float64) bool { return ti >= 0 && ti <= 1 }
	const asFraction = "give a fraction from 0 to 1, or [%] in the header"
	err := cmp.Or(
		checkAxis("direction", "degrees", w.Directions, -360, 360, climate.Compass),
		checkAxis("free speed", "m/s", w.Speeds, 0, climate.MaxSpeed, math.Abs),
		w.checkTable("effective speed", w.Speed, "give m/s, from 0 to twice the free speed",
			func(v, free float64) bool { return v >= 0 && v <= mostRatio*max(free, calm) }),
		w.checkTable("effective TI", w.TI, asFraction, intensity),
		w.checkTable("ambient TI", w.AmbientTI, asFraction, intensity))
	if err != nil {
		return err
	}
	return w.checkMeanSpeeds()
}

// checkMeanSpeeds refuses a deficit or a ratio in place of the effective speed, which would leave a turbine unloaded.
func (w *Flow) checkMeanSpeeds() error {
	const leastRatio = 0.6 // our own choice; deep in a dense farm it is about 0.8
	free := numeric.Sum(w.Speeds) * float64(len(w.Directions))
	for row, turbine := range w.Speed {
		if sum := numeric.Sum(slices.Concat(turbine...)); sum < leastRatio*free {
			return fmt.Errorf("the effective speed of turbine %s averages only %s of the free one: "+
				"give the speed at its rotor in m/s, and not a deficit or a ratio",
				w.rowName(row), notes.Percent(sum/free))
		}
	}
	return nil
}

func (w *Flow) rows() int { return max(len(w.Speed), len(w.TI)) }

func (w *Flow) rowName(row int) string {
	if len(w.Turbines) > 0 {
		return w.Turbines[row]
	}
	return "at index " + strconv.Itoa(row)
}

// checkAxis also refuses two values for which same gives one result.
func checkAxis(what, unit string, values []float64, least, most float64, same func(float64) float64) error {
	seen := map[float64]bool{}
	for _, v := range values {
		if !(v >= least && v <= most) {
			return fmt.Errorf("a %s is in %s, and cannot be %g", what, unit, v)
		}
		if seen[same(v)] {
			return fmt.Errorf("the %s %g comes twice: keep one", what, v)
		}
		seen[same(v)] = true
	}
	return nil
}

func (w *Flow) checkTable(what string, table [][][]float64, mend string, isValid func(v, free float64) bool) error {
	badShape := fmt.Errorf("its %s must have the shape [turbine][direction][speed], which is %d by %d by %d",
		what, w.rows(), len(w.Directions), len(w.Speeds))
	if table != nil && len(table) != w.rows() {
		return badShape
	}
	for row, turbine := range table {
		if len(turbine) != len(w.Directions) {
			return badShape
		}
		for d, values := range turbine {
			if len(values) != len(w.Speeds) {
				return badShape
			}
			for s, v := range values {
				if !isValid(v, w.Speeds[s]) {
					return fmt.Errorf("the %s of turbine %s at %g° and %g m/s is %g: %s",
						what, w.rowName(row), w.Directions[d], w.Speeds[s], v, mend)
				}
			}
		}
	}
	return nil
}

// matchRows returns the flow's row for each of the farm's turbines.
func (f *Farm) matchRows(w *Flow) (rows []int, err error) {
	inSite := map[string]bool{}
	for i := range f.Positions() {
		inSite[f.NameAt(i)] = true
	}
	if order := w.numbering(inSite); order != nil {
		if n := len(order); n != len(f.Turbines) && n != f.Positions() {
			return nil, fmt.Errorf("it has %d turbines, and the site has %d and %d neighbours: "+
				"run the flow model for this layout, or name its turbines as the site does",
				n, len(f.Turbines), len(f.Neighbours))
		}
		f.Log.Assume("The turbines of %s are taken to be in the order of the layout.", w.name())
		return order[:len(f.Turbines)], nil
	}
	rowOf := map[string]int{}
	var lacking, foreign []string
	for row, name := range w.Turbines {
		if _, twice := rowOf[name]; twice {
			return nil, fmt.Errorf("it names turbine %s twice: give each its own name", name)
		}
		if rowOf[name] = row; !inSite[name] {
			foreign = append(foreign, name)
		}
	}
	for _, t := range f.Turbines {
		row, known := rowOf[t.Name]
		if rows = append(rows, row); !known {
			lacking = append(lacking, t.Name)
		}
	}
	if lacking != nil {
		return nil, fmt.Errorf("it lacks %s: name its turbines as the site does, or number them from 0 in that order",
			notes.JoinNames(lacking))
	}
	if foreign != nil {
		f.Log.Caveat("%s also has %s, which the site does not: check that it is for this layout",
			w.name(), notes.JoinNames(foreign))
	}
	return rows, nil
}

// numbered matches PyWake's 0, which may be saved as 0.0, and foxes's T0.
var numbered = regexp.MustCompile(`^T?(\d{1,9})(\.0+)?$`)

// numbering returns the rows in the order of their numbers, or nil if their names are more than a count from 0 or 1.
func (w *Flow) numbering(inSite map[string]bool) []int {
	numbers := make([]float64, w.rows())
	if len(w.Turbines) == 0 {
		return numeric.Order(numbers)
	}
	for row, name := range w.Turbines {
		match := numbered.FindStringSubmatch(name)
		if match == nil {
			return nil
		}
		numbers[row], _ = strconv.ParseFloat(match[1], 64)
	}
	order := numeric.Order(numbers)
	first := numbers[order[0]]
	for i, row := range order {
		if numbers[row] != first+float64(i) {
			return nil
		}
	}
	if first > 1 || inSite[w.Turbines[order[0]]] {
		return nil
	}
	return order
}

// checkPositions compares the offsets between turbines, so that the flow may have its own origin.
func (f *Farm) checkPositions(w *Flow, rows []int) error {
	tolerance := 0.02
	if f.Spec.Geographic {
		tolerance = 0.07 // the north of a map's grid lies up to 4° from the true one
	}
	own := f.Layout
	own.Diameters = own.Diameters[:len(f.Turbines)]
	for t := 0; len(w.XY) > 0 && len(rows) > 1 && t < len(rows); t++ {
		nearest, _ := own.Nearest(t)
		for _, other := range []int{nearest, 0} {
			dx, dy := own.XY[2*t]-own.XY[2*other], own.XY[2*t+1]-own.XY[2*other+1]
			a, b := w.XY[2*rows[t]:], w.XY[2*rows[other]:]
			if off := math.Hypot(a[0]-b[0]-dx, a[1]-b[1]-dy); off > tolerance*math.Hypot(dx, dy) {
				return fmt.Errorf("it is for another layout: as seen from %s, turbine %s stands %.0f m from its place "+
					"in the site; run the flow model for this layout", f.NameAt(other), f.NameAt(t), off)
			}
		}
	}
	return nil
}

// The widest steps between directions, in degrees. They are our own choice: a wake is 10 to 20° wide.
const (
	fineStep, coarseStep, widestStep = 5, 10, 30
	stepRounding                     = 1 + 1e-6
)

// checkDirections finds the widest step between the flow's directions in which the site has wind.
func (f *Farm) checkDirections(w *Flow) error {
	directions := make([]float64, len(w.Directions))
	for d, direction := range w.Directions {
		directions[d] = climate.Compass(direction)
	}
	slices.Sort(directions)
	directions = append(directions, directions[0]+360)
	var widest, from float64
	for d, to := range directions[1:] {
		if step := to - directions[d]; step > widest && f.hasWindBetween(directions[d], to) {
			widest, from = step, directions[d]
		}
	}
	switch {
	case widest > widestStep*stepRounding:
		return fmt.Errorf("it has no direction between %g and %g°, and the site has wind from there: "+
			"run the flow model all around the compass, in steps of at most %d°", from, from+widest, fineStep)
	case widest > coarseStep*stepRounding:
		f.doubt(fmt.Sprintf("run the flow model in steps of at most %d°", fineStep),
			"the directions of %s are up to %.3g° apart, so wakes can fall between them", w.name(), widest)
	case widest > fineStep*stepRounding:
		f.Log.Caveat("the directions of %s are up to %.3g° apart, which is coarse for a wake; use at most %d°",
			w.name(), widest, fineStep)
	}
	return nil
}

// hasWindBetween leaves out the directions that lie within half a fine step of either end.
func (f *Farm) hasWindBetween(from, to float64) bool {
	const step = 0.5
	for direction := from + fineStep/2.0; direction <= to-fineStep/2.0; direction += step {
		hasWind := func(g *Group) bool { return g.Site.Rose.At(climate.Compass(direction)).Frequency > 0 }
		if slices.ContainsFunc(f.Groups, hasWind) {
			return true
		}
	}
	return false
}

// checkSpeeds makes sure that the flow covers the speeds at which the turbines run.
func (f *Farm) checkSpeeds(w *Flow) error {
	const (
		held, coarse, widest = 1, 2, 5 // m/s; our own choice
		negligible           = 1e-4    // of the time
	)
	speeds := slices.Sorted(slices.Values(w.Speeds))
	lowest, highest := speeds[0], speeds[len(speeds)-1]
	for _, g := range f.Groups {
		hasWind := func(from, to float64) bool {
			from, to = max(from, g.Machine.CutIn), min(to, g.Machine.CutOut)
			return from < to && g.Site.Rose.Between(from, to) > negligible
		}
		if hasWind(0, lowest-held) || hasWind(highest+held, climate.MaxSpeed) {
			return fmt.Errorf("it has the free speeds from %g to %g m/s, and the turbines run from %s: "+
				"run the flow model for all of those", lowest, highest, operatingRange(g.Site))
		}
		for s, to := range speeds[1:] {
			switch step := to - speeds[s]; {
			case step <= coarse*stepRounding || !hasWind(speeds[s], to):
			case step > widest*stepRounding:
				return fmt.Errorf("it has no free speed between %g and %g m/s: run the flow model in steps of "+
					"at most %d m/s", speeds[s], to, coarse)
			default:
				f.Log.Caveat("the free speeds of %s are more than %d m/s apart, which is coarse near rated speed",
					w.name(), coarse)
			}
		}
	}
	return nil
}
