package sitefile

import (
	"reflect"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/schema"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/structure"
)

//go:generate go test -run TestSchema . -update

func TestSchema(t *testing.T) {
	quantities := map[string]string{}
	for _, q := range features.Quantities() {
		quantities[string(q)] = q.Sign()
	}
	classes := append([]any{"none"}, schema.Classes()...)
	file := schema.File{
		Name:         "site",
		Type:         reflect.TypeFor[File](),
		Descriptions: descriptions,
		Quantities:   quantities,
		Form:         form,
		Choices: map[string][]any{
			"class":                classes,
			"design_class":         classes,
			"large_farm":           {"auto", "on", "off", true, false},
			"complexity":           {"none", "low", "medium", "high", "complex"},
			"wake_model":           {"jensen", "gaussian"},
			"Flow.turbulence":      {"mean", "p90"},
			"iec_edition":          {3, 4},
			"wakes":                {"direction", "effective", "none"},
			"SiteTurbulence.model": {"p90", "weibull"},
			"format": {
				formats.Exchange, formats.WindIO, formats.Tab, formats.WRG, formats.WTG, formats.FLORIS, formats.Table,
			},
			"distribution": {"histogram", "weibull"},
			"decimal":      {"point", "comma"},
			"dates":        {"day-first", "month-first"},
		},
	}
	file.Check(t, []string{"*/site.yaml", "sites/*.yaml", "iea37/*.yaml"}, map[string]bool{
		`turbulence: {ti: "9.5%", ti_std: {direction: [0, 180], speed: [4, 8], value: [[1%, 2%], [0.01, 0.02]]}}`: true,
		"layout: {grid: {rows: 2, columns: 3, spacing: [6D, 1440 m]}}":                                            true,
		"layout: [{name: 97, lon: 8, lat: 55, foundation: {lateral: 1e9}, conditions: {Model: Mann}}]":            true,
		"wind: {file: mast.csv, dates: day-first, speeds: [{column: a, height: 80}]}":                             true,
		"conditions: {wave_scatter: a.csv, wave_misalignment: [{speeds: [0, 9], value: [0, 30], count: [2, 1]}]}": true,
		"wind: {wiebull: {a: 9, k: 2}}":                        false,
		"lifetime: {years: -1}":                                false,
		"conditions: {shear: [1, 2]}":                          false,
		"layout: {grid: {rows: 2, columns: 3, spacing: wide}}": false,
		"foundations: {a: rock}":                               false,
	})
}

func form(b *schema.Builder, t reflect.Type) schema.Schema {
	switch t {
	case reflect.TypeFor[Positive]():
		return schema.Positive()
	case reflect.TypeFor[Field]():
		return schema.AnyOf(schema.Text(), b.Of(reflect.TypeFor[FieldTable]()))
	case reflect.TypeFor[Power]():
		return b.Of(reflect.TypeFor[PowerKeys]())
	case reflect.TypeFor[Condition]():
		table := b.Of(reflect.TypeFor[WaveTable]())
		return schema.AnyOf(b.Of(reflect.TypeFor[Field]()), table, schema.ListOf(table))
	case reflect.TypeFor[Layout]():
		return schema.AnyOf(schema.ListOf(b.Of(reflect.TypeFor[Position]())), b.Of(reflect.TypeFor[LayoutSource]()))
	case reflect.TypeFor[Distance]():
		return schema.AnyOf(
			schema.Schema{"type": "number", "exclusiveMinimum": 0},
			schema.Schema{"type": "string", "pattern": `^[0-9.,]+ ?[DdMm]?$`})
	case reflect.TypeFor[Limits]():
		return schema.AnyOf(schema.Positive(),
			schema.Schema{"type": "object", "additionalProperties": schema.Positive()})
	case reflect.TypeFor[Mode]():
		return schema.AnyOf(schema.Word("stop"), b.Of(reflect.TypeFor[RunningMode]()))
	case reflect.TypeFor[Foundation]():
		return schema.AnyOf(schema.Text(), b.Of(reflect.TypeFor[structure.FoundationSpec]()))
	case reflect.TypeFor[structure.FoundationSpec]():
		return schema.AnyOf(schema.Word("clamped"), b.Object(t))
	}
	return nil
}
