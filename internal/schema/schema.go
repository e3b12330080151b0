// Command schema writes the JSON Schemas of site.yaml and train.yaml, from the
// very types that those files are decoded into.
package main

//go:generate go run . ../../schemas

import (
	"cmp"
	"encoding"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"reflect"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/sitefile"
	"github.com/load-response/lrm/internal/trainfile"
	"github.com/load-response/lrm/internal/yamlfile"
)

// documents gives the type of each file, by its name without ".yaml".
var documents = map[string]reflect.Type{
	"site":  reflect.TypeFor[sitefile.File](),
	"train": reflect.TypeFor[trainfile.Document](),
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: schema FOLDER")
	}
	for name := range documents {
		text, err := newBuilder().document(name)
		if err == nil {
			err = safefile.WriteBytes(filepath.Join(os.Args[1], name+".schema.json"), text)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}

type schema = map[string]any

type builder struct {
	definitions schema
	// used records the entries of descriptions and choices that some key took.
	used map[string]bool
	err  error
}

func newBuilder() *builder { return &builder{used: map[string]bool{}} }

func (b *builder) document(name string) ([]byte, error) {
	b.definitions = schema{"number": anyOf(schema{"type": "number"}, schema{"type": "string", "pattern": `^[-+]?[0-9.,]+([eEdD][-+]?[0-9]+)? ?%?$`})}
	root := b.object(documents[name])
	// Draft 7 is the one that editors know best.
	root["$schema"], root["title"], root["definitions"] = "http://json-schema.org/draft-07/schema#", "lrm "+name+".yaml", b.definitions
	text, err := json.MarshalIndent(root, "", "  ")
	return append(text, '\n'), cmp.Or(b.err, err)
}

func anyOf(alternatives ...schema) schema { return schema{"anyOf": alternatives} }
func ref(name string) schema              { return schema{"$ref": "#/definitions/" + name} }
func listOf(item schema) schema           { return schema{"type": "array", "items": item} }
func mapOf(value schema) schema {
	return schema{"type": []string{"object", "null"}, "additionalProperties": value}
}

// text allows a bare number, since a turbine may be named 97.
func text() schema { return schema{"type": []string{"string", "number"}} }

// of returns the schema of what yamlfile.Decode takes for a type.
func (b *builder) of(t reflect.Type) schema {
	pointer := reflect.PointerTo(t)
	custom := pointer.Implements(reflect.TypeFor[yaml.Unmarshaler]()) || pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
	if custom || t.Kind() == reflect.Struct {
		if name := t.String(); b.definitions[name] == nil {
			b.definitions[name] = schema{} // a type may contain itself
			if custom {
				b.definitions[name] = b.form(t)
			} else {
				b.definitions[name] = b.object(t)
			}
		}
		return ref(t.String())
	}
	switch t.Kind() {
	case reflect.Pointer:
		return b.of(t.Elem())
	case reflect.Slice, reflect.Array:
		return anyOf(listOf(b.of(t.Elem())), b.of(t.Elem()))
	case reflect.Map:
		return mapOf(b.of(t.Elem()))
	case reflect.String:
		return text()
	case reflect.Bool:
		return schema{"type": "boolean"}
	case reflect.Float64:
		return ref("number")
	case reflect.Int, reflect.Int64, reflect.Uint64:
		return schema{"type": "integer"}
	}
	b.err = fmt.Errorf("no schema for %s", t)
	return schema{}
}

// object returns the schema of a struct's keys.
func (b *builder) object(t reflect.Type) schema {
	properties := schema{}
	for _, field := range yamlfile.Fields(t) {
		property := b.of(field.Type)
		if values := entry(b, choices(), t, field.Key); values != nil {
			property = schema{"enum": values}
		}
		if description := entry(b, descriptions, t, field.Key); description != "" {
			// Beside a $ref, draft 7 reads no other keyword.
			if property["$ref"] != nil {
				property = schema{"allOf": []schema{property}}
			}
			property["description"] = description
		}
		if field.Key == "conditions" {
			// Any input's name is allowed, but an editor can offer the quantities.
			offered := schema{}
			for _, name := range quantityNames() {
				offered[name] = property["additionalProperties"]
			}
			property["properties"] = offered
		}
		properties[field.Key] = property
	}
	return schema{"type": []string{"object", "null"}, "properties": properties, "additionalProperties": false}
}

// entry looks a key up under its type's name, and then alone.
func entry[V any](b *builder, entries map[string]V, t reflect.Type, key string) (value V) {
	for _, name := range []string{t.Name() + "." + key, key} {
		if value, ok := entries[name]; ok {
			b.used[name] = true
			return value
		}
	}
	return value
}
