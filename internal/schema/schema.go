// Package schema derives the JSON Schema of a YAML file from the type that
// the file is decoded into. It serves the tests that keep the folder schemas current.
package schema

import (
	"cmp"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
)

// A File describes one kind of YAML file.
type File struct {
	// Name is the file's name without ".yaml", and Type is what it is decoded into.
	Name string
	Type reflect.Type
	// Descriptions and Choices hold a key's help text and its allowed values, by "Type.key" or by the bare key.
	Descriptions map[string]string
	Choices      map[string][]any
	// Quantities are the keys that an editor offers under conditions, each with what makes it positive, if
	// it has a sign.
	Quantities map[string]string
	// Form returns the schema of a type that decodes itself, which reflection cannot look into.
	Form func(*Builder, reflect.Type) Schema
}

// A Schema is a JSON Schema, or a part of one.
type Schema = map[string]any

// A Builder collects the definitions of one file's schema.
type Builder struct {
	file        File
	definitions Schema
	// used records the entries of Descriptions and Choices that belong to a key.
	used map[string]bool
	err  error
}

// JSON returns the file's schema.
func (f File) JSON() ([]byte, error) {
	number := AnyOf(
		Schema{"type": "number"},
		Schema{"type": "string", "pattern": `^[-+]?[0-9.,]+([eEdD][-+]?[0-9]+)? ?%?$`})
	b := &Builder{file: f, definitions: Schema{"number": number}, used: map[string]bool{}}
	root := b.Object(f.Type)
	for key := range f.Descriptions {
		if !b.used[key] {
			b.err = errors.Join(b.err, fmt.Errorf("%s has a description, but there is no such key", key))
		}
	}
	root["$schema"] = "http://json-schema.org/draft-07/schema#" // the draft that editors know best
	root["title"] = "lrm " + f.Name + ".yaml"
	root["definitions"] = b.definitions
	text, err := json.MarshalIndent(root, "", "  ")
	return append(text, '\n'), cmp.Or(b.err, err)
}

func (b *Builder) form(t reflect.Type) Schema {
	form := b.file.Form(b, t)
	if form == nil {
		b.err = fmt.Errorf("%s decodes itself: add it to the file's Form", t)
	}
	return form
}

// AnyOf allows what one of the alternatives allows.
func AnyOf(alternatives ...Schema) Schema { return Schema{"anyOf": alternatives} }

// Word allows one of the words.
func Word(words ...string) Schema { return Schema{"enum": words} }

// ListOf allows a list of items.
func ListOf(item Schema) Schema { return Schema{"type": "array", "items": item} }

// MapOf allows a mapping with any keys.
func MapOf(value Schema) Schema {
	return Schema{"type": []string{"object", "null"}, "additionalProperties": value}
}

// Positive allows a number above zero.
func Positive() Schema { return Schema{"allOf": []Schema{ref("number")}, "exclusiveMinimum": 0} }

func ref(name string) Schema { return Schema{"$ref": "#/definitions/" + name} }

// Classes lists the IEC design classes.
func Classes() []any {
	classes := []any{"S"}
	for _, speed := range []string{"I", "II", "III"} {
		for _, turbulence := range []string{"A+", "A", "B", "C"} {
			classes = append(classes, speed+turbulence, speed+turbulence+",T")
		}
	}
	return classes
}

// Text allows a string or a bare number, since a turbine may be named 97.
func Text() Schema { return Schema{"type": []string{"string", "number"}} }

// Of returns the schema of what yamlfile.Decode takes for a type.
func (b *Builder) Of(t reflect.Type) Schema {
	pointer := reflect.PointerTo(t)
	custom := pointer.Implements(reflect.TypeFor[yaml.Unmarshaler]()) ||
		pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
	if custom || t.Kind() == reflect.Struct {
		if name := t.String(); b.definitions[name] == nil {
			b.definitions[name] = Schema{} // a type may contain itself
			if custom {
				b.definitions[name] = b.form(t)
			} else {
				b.definitions[name] = b.Object(t)
			}
		}
		return ref(t.String())
	}
	switch t.Kind() {
	case reflect.Pointer:
		return b.Of(t.Elem())
	case reflect.Slice, reflect.Array:
		return AnyOf(ListOf(b.Of(t.Elem())), b.Of(t.Elem()))
	case reflect.Map:
		return MapOf(b.Of(t.Elem()))
	case reflect.String:
		return Text()
	case reflect.Bool:
		return Schema{"type": "boolean"}
	case reflect.Float64:
		return ref("number")
	case reflect.Int, reflect.Int64, reflect.Uint64:
		return Schema{"type": "integer"}
	}
	b.err = fmt.Errorf("no schema for %s", t)
	return Schema{}
}

// Object returns the schema of a struct's keys.
func (b *Builder) Object(t reflect.Type) Schema {
	properties := Schema{}
	for _, field := range yamlfile.Fields(t) {
		property := b.Of(field.Type)
		if values := entry(b, b.file.Choices, t, field.Key); values != nil {
			property = Schema{"enum": values}
		}
		if description := entry(b, b.file.Descriptions, t, field.Key); description != "" {
			// Beside a $ref, draft 7 reads no other keyword.
			if property["$ref"] != nil {
				property = Schema{"allOf": []Schema{property}}
			}
			property["description"] = description
		}
		if field.Key == "conditions" {
			// Any input's name is allowed, but an editor can offer the quantities.
			offered := Schema{}
			for name, sign := range b.file.Quantities {
				offered[name] = property["additionalProperties"]
				if sign != "" {
					description := "Positive when " + sign + ". See docs/reference/signs.md."
					offered[name] = Schema{"allOf": []any{offered[name]}, "description": description}
				}
			}
			property["properties"] = offered
		}
		properties[field.Key] = property
	}
	return Schema{"type": []string{"object", "null"}, "properties": properties, "additionalProperties": false}
}

// entry looks a key up under its type's name, and then alone.
func entry[V any](b *Builder, entries map[string]V, t reflect.Type, key string) (value V) {
	for _, name := range []string{t.Name() + "." + key, key} {
		if value, ok := entries[name]; ok {
			b.used[name] = true
			return value
		}
	}
	return value
}
