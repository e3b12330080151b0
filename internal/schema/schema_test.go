package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
)

func TestSchemasAreCurrent(t *testing.T) {
	b := newBuilder()
	for name := range documents {
		want, err := b.document(name)
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile("../../schemas/" + name + ".schema.json"); !bytes.Equal(got, want) {
			t.Errorf("the schema of %s.yaml is stale: run go generate ./internal/schema", name)
		}
	}
	for key := range descriptions {
		if !b.used[key] {
			t.Errorf("no key takes the description of %s", key)
		}
	}
}

// judge returns the verdicts of the published schema and of lrm's own decoder.
func judge(t *testing.T, name string, text []byte) (bySchema, byDecoder error) {
	t.Helper()
	compiled, err := jsonschema.NewCompiler().Compile("../../schemas/" + name + ".schema.json")
	if err != nil {
		t.Fatal(err)
	}
	var value any
	if err := yaml.Unmarshal(text, &value); err != nil {
		t.Fatal(err)
	}
	encoded, err := json.Marshal(value)
	if err == nil {
		value, err = jsonschema.UnmarshalJSON(bytes.NewReader(encoded))
	}
	if err != nil {
		t.Fatal(err)
	}
	return compiled.Validate(value), yamlfile.Unmarshal(name, text, reflect.New(documents[name]).Interface())
}

func TestExamplesAreValid(t *testing.T) {
	for pattern, name := range map[string]string{"*/train.yaml": "train", "*/site.yaml": "site", "sites/*.yaml": "site"} {
		paths, _ := filepath.Glob("../../examples/" + pattern)
		if len(paths) == 0 {
			t.Errorf("no example matches %s", pattern)
		}
		for _, path := range paths {
			text, _ := os.ReadFile(path)
			if bySchema, byDecoder := judge(t, name, text); bySchema != nil || byDecoder != nil {
				t.Errorf("%s: %v, %v", path, bySchema, byDecoder)
			}
		}
	}
}

func TestSchemaAndDecoderAgree(t *testing.T) {
	for _, c := range []struct {
		name, text string
		valid      bool
	}{
		{"site", `turbulence: {ti: "9.5%", ti_std: {direction: [0, 180], speed: [4, 8], value: [[1%, 2%], [0.01, 0.02]]}}`, true},
		{"site", "layout: {grid: {rows: 2, columns: 3, spacing: [6D, 1440 m]}}", true},
		{"site", "layout: [{name: 97, lon: 8, lat: 55, foundation: {lateral: 1e9}, conditions: {Model: Mann}}]", true},
		{"site", "wind: {file: mast.csv, dates: day-first, speeds: [{column: a, height: 80}]}", true},
		{"site", "wind: {wiebull: {a: 9, k: 2}}", false},
		{"site", "lifetime: {years: -1}", false},
		{"site", "conditions: {shear: [1, 2]}", false},
		{"site", "layout: {grid: {rows: 2, columns: 3, spacing: wide}}", false},
		{"site", "foundations: {a: rock}", false},
		{"train", "catalogue: [a.csv, {file: b.xlsx, sheets: [A], set: {Mode: 1}}]\ninputs: U, TI\nwohler: {'B*': 10}", true},
		{"train", "inputs: [U, {TI: iref}, {Mode: category}, {Hs: {default: {speed: [4], value: [1]}}}]\noutputs: {a: 4, b: mean, c: , d: {unit: kW}}", true},
		{"train", "inputs: {U: speed}", false},
		{"train", "outputs: {a: 0.25}", false},
		{"train", "outputs: {a: {exponent: 4}}", false},
		{"train", "design: {class: IVA}", false},
		{"train", "convention: {wakes: direction}", false},
		{"train", "folds: 2.5", false},
	} {
		if bySchema, byDecoder := judge(t, c.name, []byte(c.text)); (bySchema == nil) != c.valid || (byDecoder == nil) != c.valid {
			t.Errorf("%s\nschema: %v\ndecoder: %v", c.text, bySchema, byDecoder)
		}
	}
}
