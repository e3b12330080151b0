package trainfile

import (
	"reflect"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/schema"
	"github.com/load-response/lrm/surrogate"
)

//go:generate go test -run TestSchema . -update

func TestSchema(t *testing.T) {
	signs := map[string]string{}
	for _, q := range features.Quantities() {
		signs[string(q)] = q.Sign()
	}
	var methods []any
	for _, method := range surrogate.Methods() {
		methods = append(methods, method)
	}
	file := schema.File{
		Name:         "train",
		Type:         reflect.TypeFor[document](),
		Descriptions: descriptions,
		Quantities:   signs,
		Form:         form,
		Choices: map[string][]any{
			"class":   schema.Classes(),
			"method":  methods,
			"decimal": {"point", "comma"},
			"dates":   {"day-first", "month-first"},
		},
	}
	file.Check(t, []string{"*/train.yaml"}, map[string]bool{
		"catalogue: [a.csv, {file: b.xlsx, sheets: [A], set: {Mode: 1}}]\ninputs: U, TI\nwohler: {'B*': 10}": true,
		"inputs: [U, {TI: iref}, {Mode: category}, {Hs: {default: {speed: [4], value: [1]}}}]\noutputs: {a: 4, b: " +
			"mean, c: , d: {unit: kW}}": true,
		"inputs: {U: speed}":             false,
		"outputs: {a: 0.25}":             false,
		"outputs: {a: {exponent: 4}}":    false,
		"design: {class: IVA}":           false,
		"convention: {wakes: direction}": false,
		"convention: {turbulence: iec}":  false,
		"folds: 2.5":                     false,
	})
}

func quantityNames() (names []string) {
	for _, q := range features.Quantities() {
		names = append(names, string(q))
	}
	return names
}

func form(b *schema.Builder, t reflect.Type) schema.Schema {
	// Columns are a list of names, a mapping from names to details, or a list that mixes the two.
	columns := func(details ...schema.Schema) schema.Schema {
		described := schema.MapOf(schema.AnyOf(append(details, schema.Schema{"type": "null"})...))
		return schema.AnyOf(described, schema.ListOf(schema.AnyOf(schema.Text(), described)), schema.Text())
	}
	switch t {
	case reflect.TypeFor[positive]():
		return schema.Positive()
	case reflect.TypeFor[catalogue](), reflect.TypeFor[condition]():
		return schema.AnyOf(schema.Text(), b.Object(t))
	case reflect.TypeFor[convention](), reflect.TypeFor[turbine](), reflect.TypeFor[design]():
		return b.Object(t)
	case reflect.TypeFor[names]():
		return schema.AnyOf(schema.ListOf(schema.Text()), schema.Text())
	case reflect.TypeFor[quantity]():
		return schema.Word(append(quantityNames(), "none")...)
	case reflect.TypeFor[component]():
		return schema.Word("blades", "tower", "support", "shaft", "other")
	case reflect.TypeFor[turbulenceBasis]():
		return schema.Word("realised", "realized", "nominal")
	case reflect.TypeFor[exponent]():
		return schema.Schema{"type": "number", "minimum": 1, "maximum": 50}
	case reflect.TypeFor[exponents]():
		one := b.Of(reflect.TypeFor[exponent]())
		return schema.AnyOf(one, schema.MapOf(one))
	case reflect.TypeFor[fallback]():
		return b.Of(reflect.TypeFor[condition]())
	case reflect.TypeFor[inputs]():
		return columns(b.Of(reflect.TypeFor[inputDetails]()), b.Of(reflect.TypeFor[quantity]()),
			schema.Word("category"))
	case reflect.TypeFor[outputs]():
		return columns(b.Of(reflect.TypeFor[outputDetails]()), b.Of(reflect.TypeFor[exponent]()), schema.Word("mean"))
	}
	return nil
}

// descriptions are what an editor shows beside each key. An entry "Type.key" overrides the bare key.
var descriptions = map[string]string{
	"name":           "A name for people to read.",
	"design":         "The climate that the turbine was designed for.",
	"class":          "The IEC design class.",
	"design.years":   "The design life in years.",
	"offshore":       "Whether the design's shear and inflow are those for offshore.",
	"turbine":        "The turbine's own data.",
	"file":           "A path, relative to this file.",
	"sheet":          "The one sheet of a workbook to read.",
	"decimal":        "The decimal mark, where a number such as 1,234 is ambiguous.",
	"dates":          "The order of dates, where 01/02/2024 is ambiguous.",
	"encoding":       "The code page of a text that is not Unicode, such as windows-1250.",
	"conditions":     "Further inputs of the model, by quantity or by name: a number, a level or a table.",
	"speed":          "Wind speeds in m/s, rising.",
	"value":          "A value for each speed, or a row of them for each direction.",
	"diameter":       "Diameter in metres.",
	"hub_height":     "Hub height in metres.",
	"cut_in":         "Cut-in wind speed in m/s.",
	"cut_out":        "Cut-out wind speed in m/s.",
	"ct":             "Thrust coefficient: a number, or a table over speed.",
	"water_depth":    "Water depth in metres.",
	"notice":         "The model's limits. It is repeated with every result from the model.",
	"document.model": "Where the trained model is written.",
	"catalogue":      "The tables to train on: paths, patterns, or {file, sheets, set}.",
	"sheets":         "The sheets of a workbook to stack or join.",
	"set":            "Columns to add, each with one value for all the file's rows.",
	"filter":         "The rows to keep, such as: U <= 25 and Model in [Kaimal, Mann].",
	"inputs": "The input columns, each with its quantity if the header does not show it. " +
		"By default they are guessed.",
	"outputs":                  "The output columns or patterns, each with its Wöhler exponent or the word mean.",
	"ignore":                   "Columns that are neither inputs nor outputs.",
	"wohler":                   "The Wöhler exponent.",
	"document.wohler":          "The Wöhler exponent of all DELs, or one for each name or pattern.",
	"mean":                     "Whether the output is a plain mean, such as power.",
	"document.mean":            "The outputs that are plain means, such as power.",
	"group":                    "Columns whose values keep rows together in cross-validation.",
	"quantity":                 "The column's physical meaning. docs/reference/signs.md gives its sign.",
	"component":                "The part of the turbine that the sensor belongs to; by default told from its name.",
	"unit":                     "The unit that the column's numbers are in.",
	"category":                 "Whether the input takes levels although they are numbers.",
	"default":                  "The value to use where a site gives none, in the column's unit.",
	"convention":               "What each row of the catalogue represents.",
	"convention.frequency":     "The DELs' equivalent cycles per second; 1 by default.",
	"convention.n_eq":          "The DELs' equivalent cycles in the given duration.",
	"duration":                 "The time that n_eq cycles cover, in seconds.",
	"aggregated":               "True where each row is already the m-th power mean over seeds.",
	"convention.distribution":  "True where each row already sums over the turbulence distribution.",
	"convention.wakes":         "True where the rows were simulated with wakes.",
	"convention.turbulence":    "Whether the rows state the realised turbulence at the hub, or the generator's target.",
	"rated_speed":              "Rated wind speed in m/s.",
	"rated_power":              "Rated power in MW.",
	"min_rpm":                  "Lowest rotor speed in production, in rpm.",
	"max_rpm":                  "Highest rotor speed in production, in rpm.",
	"natural_frequency":        "First bending frequency of the simulated support structure, in Hz.",
	"method":                   "The fitting method; auto compares them all.",
	"frequencies":              "First frequencies of the same supports, which turn lrm structure's into the solver's.",
	"frequencyPairs.structure": "Those that lrm structure gives, in Hz and in rising order.",
	"simulated":                "Those in the solver that made the catalogue, in Hz.",
	"folds":                    "The number of folds of cross-validation; 0 for none.",
	"seed":                     "The seed of the folds and the fits.",
}
