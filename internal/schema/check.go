package schema

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/internal/yamlfile"
)

var update = flag.Bool("update", false, "rewrite the published schemas")

// Check fails the test unless the published schema is current, and both it and
// lrm's decoder accept the examples and judge each case as stated. The examples
// are patterns below the folder examples. With -update it first rewrites the schema.
func (f File) Check(t *testing.T, examples []string, valid map[string]bool) {
	t.Helper()
	root := sharedtest.Root(t)
	published := filepath.Join(root, "schemas", f.Name+".schema.json")
	want, err := f.JSON()
	if err == nil && *update {
		err = safefile.WriteBytes(published, want)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(published); !bytes.Equal(got, want) {
		t.Fatalf("the schema of %s.yaml is stale: run go generate in this package's folder", f.Name)
	}
	compiled, err := jsonschema.NewCompiler().Compile(published)
	if err != nil {
		t.Fatal(err)
	}
	for _, pattern := range examples {
		paths, _ := filepath.Glob(filepath.Join(root, "examples", pattern))
		if len(paths) == 0 {
			t.Errorf("no example matches %s", pattern)
		}
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			valid[string(text)] = true
		}
	}
	for text, want := range valid {
		bySchema := compiled.Validate(asJSON(t, text))
		byDecoder := yamlfile.Unmarshal(f.Name, []byte(text), reflect.New(f.Type).Interface())
		if (bySchema == nil) != want || (byDecoder == nil) != want {
			t.Errorf("%s\nschema: %v\ndecoder: %v", text, bySchema, byDecoder)
		}
	}
}

func asJSON(t *testing.T, text string) (value any) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	encoded, err := json.Marshal(value)
	if err == nil {
		value, err = jsonschema.UnmarshalJSON(bytes.NewReader(encoded))
	}
	if err != nil {
		t.Fatal(err)
	}
	return value
}
