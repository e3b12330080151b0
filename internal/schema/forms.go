package main

import (
	"fmt"
	"reflect"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/sitefile"
	"github.com/load-response/lrm/internal/trainfile"
	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/surrogate"
)

// form returns the schema of a type that decodes itself, which reflection cannot see into.
func (b *builder) form(t reflect.Type) schema {
	word := func(words ...string) schema { return schema{"enum": words} }
	// columns is a list of names, a mapping from names to details, or a list that mixes the two.
	columns := func(details ...schema) schema {
		described := mapOf(anyOf(append(details, schema{"type": "null"})...))
		return anyOf(described, listOf(anyOf(text(), described)), text())
	}
	switch t.String() {
	case "sitefile.Positive", "trainfile.positive":
		return schema{"allOf": []schema{ref("number")}, "exclusiveMinimum": 0}
	case "sitefile.Field":
		return anyOf(text(), b.of(reflect.TypeFor[sitefile.FieldTable]()))
	case "sitefile.Layout":
		return anyOf(listOf(b.of(reflect.TypeFor[sitefile.Position]())), b.of(reflect.TypeFor[sitefile.LayoutSource]()))
	case "sitefile.Distance":
		return anyOf(schema{"type": "number", "exclusiveMinimum": 0}, schema{"type": "string", "pattern": `^[0-9.,]+ ?[DdMm]?$`})
	case "sitefile.Foundation":
		return anyOf(text(), b.of(reflect.TypeFor[structure.FoundationSpec]()))
	case "structure.FoundationSpec":
		return anyOf(word("clamped"), b.object(t))
	case "trainfile.catalogue", "trainfile.condition":
		return anyOf(text(), b.object(t))
	case "trainfile.convention", "trainfile.turbine", "trainfile.design":
		return b.object(t)
	case "trainfile.names":
		return anyOf(listOf(text()), text())
	case "trainfile.quantity":
		return word(append(quantityNames(), "none")...)
	case "trainfile.exponent":
		return schema{"type": "number", "minimum": 1, "maximum": 50}
	case "trainfile.exponents":
		exponent := b.of(reflect.TypeOf(trainfile.Output{}.Wohler))
		return anyOf(exponent, mapOf(exponent))
	case "trainfile.fallback":
		return b.of(reflect.TypeOf(trainfile.Document{}.Turbine.CT))
	case "trainfile.inputs":
		return columns(b.of(reflect.TypeFor[trainfile.Input]()), b.of(reflect.TypeOf(trainfile.Input{}.Quantity)), word("category"))
	case "trainfile.outputs":
		return columns(b.of(reflect.TypeFor[trainfile.Output]()), b.of(reflect.TypeOf(trainfile.Output{}.Wohler)), word("mean"))
	}
	b.err = fmt.Errorf("%s decodes itself: add its form to forms.go", t)
	return schema{}
}

func quantityNames() (names []string) {
	for _, q := range features.Quantities() {
		names = append(names, string(q))
	}
	return names
}

// choices lists the values of the keys that take one of a few words.
func choices() map[string][]any {
	classes := []any{"S"}
	for _, speed := range []string{"I", "II", "III"} {
		for _, turbulence := range []string{"A+", "A", "B", "C"} {
			classes = append(classes, speed+turbulence)
		}
	}
	var methods []any
	for _, method := range surrogate.Methods() {
		methods = append(methods, method)
	}
	return map[string][]any{
		"design.class":            classes,
		"class":                   append([]any{"none"}, classes...),
		"design_class":            append([]any{"none"}, classes...),
		"method":                  methods,
		"wakes":                   {site.ByDirection, site.Effective, site.NoWakes},
		"convention.wakes":        nil,
		"SiteTurbulence.model":    {"p90", "weibull"},
		"format":                  {formats.Exchange, formats.WindIO, formats.Tab, formats.WTG, formats.Table},
		"distribution":            {"histogram", "weibull"},
		"convention.distribution": nil,
		"decimal":                 {"point", "comma"},
		"dates":                   {"day-first", "month-first"},
	}
}
