package sitefile

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/siting"
	"github.com/load-response/lrm/site/plant"
)

// A measure is a kind of number that a layout may give for each turbine.
type measure struct {
	// what is its name in a note, and unit the one that lrm uses.
	what, unit string
	// names matches the names of its column, in lower case and without spaces or punctuation.
	names *regexp.Regexp
	// A value outside of these is a mark for no data or a mistake. They are our own choice, wide of any real site.
	least, most float64
}

func newMeasure(what, unit, names string, least, most float64) measure {
	return measure{what, unit, regexp.MustCompile("^(" + names + ")$"), least, most}
}

const (
	meanWord  = `(mean|average|avg|ave)`
	speedWord = `(wind|windspeed|speed|ws|v|u)`
	tiWord    = `(ti|i|turbulence|turbulenceintensity)`
	stdWord   = `(sd|std|stdev|stddev|sigma|σ)`
	at15      = `(at)?15(ms)?`
)

var (
	diameterColumn = newMeasure("rotor diameter", "m", `(rotor)?(diameter|diam|dia|d|ø)|rd|rotor|rotorsize`, 1, 1000)
	hubColumn      = newMeasure("hub height", "m", `(hub(height|hgt|ht|h)?|hh|[zh]hub)(agl)?`, 1, 1000)
	cutInColumn    = newMeasure("cut-in", "m/s", `v?cutin(wind)?(speed)?|vin`, 0.1, 10)
	cutOutColumn   = newMeasure("cut-out", "m/s", `v?cutout(wind)?(speed)?|vout`, 10, 50)

	scaleColumn = newMeasure("Weibull scale", "m/s", `(weibull|weib)?a|weibull(scale|c)|aweibull`, 0, math.Inf(1))
	shapeColumn = newMeasure("Weibull shape", "-", `(weibull|weib)?k|weibullshape|kweibull`, 0, math.Inf(1))
	meanColumn  = newMeasure("mean speed", "m/s", `(annual|longterm|free|hubheight|hub)?`+
		`(`+meanWord+speedWord+`|`+speedWord+meanWord+`|windspeed|ws|amws|mws|vm)(hub|hh|athub|athubheight)?|`+
		`[uv]hub`, 1, 30)

	v50Column = newMeasure("V50", "m/s", `[vu]50(y|yr|years?)?(10min)?|vref|`+
		`(extreme|50(y|yr|year))(wind|windspeed)(v50)?`, 10, 120)
	gustColumn       = newMeasure("V50, as Ve50 over 1.4", "m/s", `[vu]e50(3s|3sec)?`, 14, 170)
	correctionColumn = newMeasure("C_CT", "-", `cct|(turbulence)?structurecorrection(parameter|factor)?`, 0.9, 1.5)
	complexityColumn = regexp.MustCompile(`^((terrain)?complexity|complexterrain|terrain)$`)

	ti15Column = newMeasure("turbulence at 15 m/s", "-",
		`(`+meanWord+`|ambient)?`+tiWord+`(`+meanWord+`|amb)?`+at15, 0.01, 0.6)
	ti90Words  = `(rep|repr|representative|char|characteristic|p?90)`
	ti90Names  = ti90Words + tiWord + `|` + tiWord + ti90Words
	ti90Column = newMeasure("90 % turbulence", "-", ti90Names, 0.01, 0.6)
	ti90At15   = newMeasure("90 % turbulence at 15 m/s", "-",
		`(`+ti90Names+`)`+at15+`|`+tiWord+at15+ti90Words, 0.01, 0.6)
	deviationColumn = newMeasure(plant.TIStd, "-",
		`(`+stdWord+`(of)?(ti|i)|(ti|i)`+stdWord+`)(`+at15+`)?|ti15`+stdWord, 0, 0.3)

	// otherConditions have the names that features.Guess leaves out, because only in a layout are they plain.
	otherConditions = []measure{
		newMeasure(climate.AirDensity, "kg/m3", `(`+meanWord+`|site)?(air)?(dens|density)`, 0.5, 1.6),
		newMeasure(climate.InflowAngle, "deg",
			`(max|`+meanWord+`)?((in|up)flow(ang|angle)?|flow(ang|angle|incl|inclination))(max)?`, -45, 45),
		newMeasure(climate.Shear, "-", `(`+meanWord+`|annualmean)?(wind)?shear(coef|coeff|coefficient|α)?`, -0.5, 1),
	}
)

// inUnit reads a column and converts it, if the unit that it has is known.
func (r *layoutReader) inUnit(column int, from, to string, read func(int) ([]float64, error)) ([]float64, error) {
	values, err := read(column)
	if err != nil || from == "" {
		return values, err
	}
	if !features.KnownUnit(from) {
		// Brackets may also hold a symbol or a remark, as in "Hub height [m AGL]".
		first, _, _ := strings.Cut(from, " ")
		if !features.KnownUnit(first) {
			r.caveat("%s: lrm does not know the unit of the column %s, and reads it as [%s]",
				r.Name(), r.Columns[column].Header(), to)
			return values, nil
		}
		from = first
	}
	factor, err := features.Convert(from, to)
	if err != nil {
		return nil, fmt.Errorf("%s: column %s: %w", r.Name(), r.Columns[column].Name, err)
	}
	numeric.Scale(values, factor)
	return values, nil
}

// A numbers is a column with NaN in its empty cells. The zero value is a column that the table lacks.
type numbers struct {
	column int
	values []float64
}

func (n numbers) exists() bool { return n.values != nil }

func (n numbers) has(row int) bool { return n.exists() && !math.IsNaN(n.values[row]) }

// at returns a row's value, or 0.
func (n numbers) at(row int) float64 {
	if n.has(row) {
		return n.values[row]
	}
	return 0
}

// withoutUnit splits a name that holds a unit, such as "V50_mph", if the unit converts to the one wanted.
func withoutUnit(c table.Column, wanted string) (name, unit string) {
	if unit = c.UnitOf(wanted); c.Unit != "" || unit == "" {
		return c.Name, unit
	}
	return header.WithoutUnit(c.Name), unit
}

// read returns the column of a measure. Of several it takes that with the longest name, which says the most.
func (r *layoutReader) read(m measure) (n numbers, err error) {
	var found []int
	for column, c := range r.Columns {
		name, unit := withoutUnit(c, m.unit)
		_, err := features.Convert(unit, m.unit)
		fits := (err == nil || !features.KnownUnit(unit)) && m.names.MatchString(lettersAndDigits(name))
		if fits && !r.used[column] && !r.Empty(column) && r.Numeric(column) {
			found = append(found, column)
		}
	}
	if found == nil {
		return n, nil
	}
	n.column = slices.MaxFunc(found, func(a, b int) int { return len(r.Columns[a].Name) - len(r.Columns[b].Name) })
	c := r.Columns[n.column]
	for _, other := range found {
		if other != n.column {
			r.skip(other, "the column "+c.Name+" gives the same", true)
		}
	}
	_, unit := withoutUnit(c, m.unit)
	if n.values, err = r.inUnit(n.column, unit, m.unit, r.Numbers); err != nil {
		return numbers{}, err
	}
	for row, v := range n.values {
		if v == 0 && m.least > 0 { // a spreadsheet's formula gives 0 for an empty cell
			n.values[row] = math.NaN()
		}
	}
	isWrong := func(v float64) bool { return v < m.least || v > m.most }
	if row := slices.IndexFunc(n.values, isWrong); row >= 0 {
		r.doubt(fmt.Sprintf("%s: %s in the column %s is no %s, and is left out",
			r.Where(row), r.Text(row, n.column), c.Name, m.what),
			fmt.Sprintf("give values from %g to %g [%s], or their unit in the header", m.least, m.most, m.unit))
	}
	for row, v := range n.values {
		if isWrong(v) {
			n.values[row] = math.NaN()
		}
	}
	if !slices.ContainsFunc(n.values, func(v float64) bool { return !math.IsNaN(v) }) {
		r.skip(n.column, "its values are no "+m.what, true)
		return numbers{}, nil
	}
	r.take(n.column, m.what)
	return n, nil
}

// take counts a column as used for something.
func (r *layoutReader) take(column int, what string) {
	r.used[column] = true
	r.taken = append(r.taken, fmt.Sprintf("%s (column %s)", what, r.Columns[column].Name))
}

// markBlanks notes the turbines that have no value in a column.
func (r *layoutReader) markBlanks(key string, columns ...numbers) {
	if !slices.ContainsFunc(columns, numbers.exists) {
		return
	}
	for row := range r.plant.Turbines {
		if !slices.ContainsFunc(columns, func(n numbers) bool { return n.has(row) }) {
			r.plant.Turbines[row].Blank = append(r.plant.Turbines[row].Blank, key)
		}
	}
}

func (r *layoutReader) warnOfEmptyCells(n numbers) {
	if n.exists() {
		r.warnOfBlanks(n.column, func(row int) bool { return !n.has(row) })
	}
}

// readTypes gives each type its size and its speeds. Turbines without a type get one by those.
func (r *layoutReader) readTypes() (err error) {
	var columns [4]numbers
	for i, m := range []measure{diameterColumn, hubColumn, cutInColumn, cutOutColumn} {
		if columns[i], err = r.read(m); err != nil {
			return err
		}
		r.warnOfEmptyCells(columns[i])
	}
	if !slices.ContainsFunc(columns[:], numbers.exists) {
		return nil
	}
	r.plant.Types = map[string]plant.Type{}
	for row := range r.plant.Turbines {
		t := &r.plant.Turbines[row]
		own := plant.Type{
			Diameter: columns[0].at(row), HubHeight: columns[1].at(row),
			CutIn: columns[2].at(row), CutOut: columns[3].at(row),
		}
		name := fmt.Sprintf("D%g H%g", own.Diameter, own.HubHeight)
		if own.CutIn+own.CutOut > 0 {
			name += fmt.Sprintf(" %g-%g m/s", own.CutIn, own.CutOut)
		}
		t.Type = cmp.Or(t.Type, name)
		if known, ok := r.plant.Types[t.Type]; ok && !reflect.DeepEqual(known, own) {
			return fmt.Errorf("%s: the type %s has another diameter, hub height, cut-in or cut-out in an earlier row: "+
				"give each its own type", r.Where(row), t.Type)
		}
		r.plant.Types[t.Type] = own
	}
	return nil
}

// readWind reads a Weibull distribution or a mean speed for each turbine. A mean speed may stand in for the scale.
func (r *layoutReader) readWind() error {
	a, errA := r.read(scaleColumn)
	k, errK := r.read(shapeColumn)
	mean, errMean := r.read(meanColumn)
	if err := cmp.Or(errA, errK, errMean); err != nil {
		return err
	}
	if a.exists() && !k.exists() || k.exists() && !a.exists() && !mean.exists() {
		return fmt.Errorf("%s: a climate for each turbine needs both the Weibull columns a and k", r.Name())
	}
	for row := range r.plant.Turbines {
		t := &r.plant.Turbines[row]
		w := wind.Weibull{A: a.at(row), K: k.at(row)}
		switch {
		case a.has(row) && k.has(row):
			t.Climate = Weibull(w).climate()
			if mean.has(row) && math.Abs(w.Mean()/mean.at(row)-1) > siting.MeanTolerance {
				r.skip(mean.column, "the Weibull distribution is used, although its mean differs", true)
			}
		case k.has(row) && mean.has(row):
			t.Climate = Weibull{A: mean.at(row) / wind.Weibull{A: 1, K: w.K}.Mean(), K: w.K}.climate()
			t.Climate.SpeedSource = plant.Source{Origin: plant.Derived, Note: "from the mean speed and k"}
		case a.has(row) || k.has(row):
			return fmt.Errorf("%s: give both a and k, or neither", r.Where(row))
		default:
			t.MeanSpeed = mean.at(row)
		}
	}
	r.markBlanks(plant.BlankWind, a, mean)
	return nil
}

// readExtremes reads V50 or else Ve50, and C_CT or else the terrain's complexity.
func (r *layoutReader) readExtremes() error {
	v50, errV50 := r.read(v50Column)
	gust, errGust := r.read(gustColumn)
	correction, errCorrection := r.read(correctionColumn)
	if err := cmp.Or(errV50, errGust, errCorrection); err != nil {
		return err
	}
	terrain := r.readComplexity()
	for row := range r.plant.Turbines {
		t := &r.plant.Turbines[row]
		// The class allows for both, so the higher decides.
		t.V50 = max(v50.at(row), math.Round(100*gust.at(row)/siting.GustFactor)/100)
		t.CCT = cmp.Or(correction.at(row), terrain.at(row))
	}
	r.markBlanks(plant.BlankV50, v50, gust)
	r.markBlanks(plant.BlankCCT, correction, terrain)
	for _, pair := range [][2]numbers{{v50, gust}, {correction, terrain}} {
		if i := slices.IndexFunc(pair[:], numbers.exists); i >= 0 {
			r.warnOfBlanks(pair[i].column, func(row int) bool { return !pair[0].has(row) && !pair[1].has(row) })
		}
	}
	return nil
}

// readComplexity returns C_CT for a column with the terrain's complexity in words.
func (r *layoutReader) readComplexity() (n numbers) {
	n.column = slices.IndexFunc(r.Columns, func(c table.Column) bool {
		return complexityColumn.MatchString(lettersAndDigits(c.Name))
	})
	if n.column < 0 || r.Empty(n.column) {
		return numbers{}
	}
	wrong := -1
	for row := range r.Rows() {
		cell := r.Text(row, n.column)
		correction := siting.CCT(cell)
		if correction == 0 && !table.Missing(cell) && wrong < 0 {
			wrong = row
		}
		n.values = append(n.values, cmp.Or(correction, math.NaN()))
	}
	name, hasGrades := r.Columns[n.column].Name, slices.ContainsFunc(n.values, numeric.Positive)
	// A column named terrain may describe the ground in other words, such as "forest".
	if wrong >= 0 && (hasGrades || lettersAndDigits(name) != "terrain") {
		r.doubt(fmt.Sprintf("%s: %.30q in the column %s is no grade of complexity, and is left out",
			r.Where(wrong), r.Text(wrong, n.column), name), siting.ComplexityRemedy)
	}
	if !hasGrades {
		r.skip(n.column, "its values are no grades of complexity", true)
		return numbers{}
	}
	r.take(n.column, "C_CT")
	return n
}
