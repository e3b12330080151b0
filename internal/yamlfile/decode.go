package yamlfile

import (
	"encoding"
	"errors"
	"fmt"
	"iter"
	"math"
	"reflect"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

const commaHint = "a comma separates values inside { } and [ ]: write decimals with a point"

// maxExactInteger is the largest whole number up to which a float64 holds every integer.
const maxExactInteger = 1 << 53

// Decode stores a node in the value that v points to, by `yaml` field tags.
// Unlike yaml.Node.Decode it refuses unknown keys, keys without a value, NaN
// and infinity; reads numbers such as "9.5%" and "1.0D+03"; and takes one value
// for a list of one. An UnmarshalYAML method should call it for its own parts.
func Decode(node *yaml.Node, v any) error {
	return decode(node, reflect.ValueOf(v).Elem())
}

// Pairs yields the keys and values of a mapping in the file's order, and nothing for another node.
func Pairs(node *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		for i := 0; node != nil && node.Kind == yaml.MappingNode && i+1 < len(node.Content); i += 2 {
			if !yield(node.Content[i], node.Content[i+1]) {
				return
			}
		}
	}
}

// Get returns the value of a key in a mapping, or nil.
func Get(node *yaml.Node, key string) *yaml.Node {
	for k, value := range Pairs(node) {
		if k.Value == key {
			return value
		}
	}
	return nil
}

// Number reads a finite number. "9.5%" is 0.095.
func Number(node *yaml.Node) (float64, error) {
	if node.Kind != yaml.ScalarNode || isNull(node) {
		return 0, mismatch(node, "a number")
	}
	text := node.Value
	if node.Tag == "!!int" || node.Tag == "!!float" {
		text = strings.ReplaceAll(text, "_", "")
	}
	v, err := table.ParseNumber(text)
	if err != nil {
		return 0, &Error{Line: node.Line, Err: err}
	}
	return v, nil
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }

// mismatch returns the error for a node that is not what was expected.
func mismatch(node *yaml.Node, want string) error {
	switch {
	case isNull(node):
		return Errorf(node, "the value is missing: give %s, or remove the key", want)
	case node.Kind == yaml.MappingNode:
		return Errorf(node, "expected %s, not keys and values", want)
	case node.Kind == yaml.SequenceNode:
		return Errorf(node, "expected %s, not a list", want)
	case strings.Contains(node.Value, ":"):
		return Errorf(node, "expected %s, not %.60q: a colon needs a space after it", want, node.Value)
	}
	return Errorf(node, "expected %s, not %.60q", want, node.Value)
}

func decode(node *yaml.Node, v reflect.Value) error {
	switch target := v.Addr().Interface().(type) {
	case *yaml.Node:
		*target = *node
		return nil
	case yaml.Unmarshaler:
		if !isNull(node) {
			return addContext(node, "", target.UnmarshalYAML(node))
		}
		if v.Kind() != reflect.Map && v.Kind() != reflect.Slice {
			return mismatch(node, "one")
		}
		return nil
	case encoding.TextUnmarshaler:
		if node.Kind != yaml.ScalarNode || isNull(node) {
			return mismatch(node, "text")
		}
		return addContext(node, "", target.UnmarshalText([]byte(table.Clean(node.Value))))
	}
	if node.Tag == "!include" {
		return Errorf(node, "!include does not work in this kind of file")
	}
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		return decode(node, v.Elem())
	case reflect.Struct:
		return decodeStruct(node, v)
	case reflect.Map:
		return decodeMap(node, v)
	case reflect.Slice, reflect.Array:
		return decodeList(node, v)
	case reflect.Interface:
		return addContext(node, "", node.Decode(v.Addr().Interface()))
	}
	return decodeScalar(node, v)
}

func decodeScalar(node *yaml.Node, v reflect.Value) error {
	switch {
	case v.Kind() == reflect.String:
		if node.Kind != yaml.ScalarNode || isNull(node) {
			return mismatch(node, "text")
		}
		// The text stays as typed, since it may be a path.
		v.SetString(strings.TrimSpace(node.Value))
	case v.Kind() == reflect.Bool:
		switch strings.ToLower(node.Value) {
		case "true", "yes", "on":
			v.SetBool(true)
		case "false", "no", "off":
			v.SetBool(false)
		default:
			return mismatch(node, "true or false")
		}
	case v.CanFloat():
		number, err := Number(node)
		v.SetFloat(number)
		return err
	case v.CanUint():
		if n, err := strconv.ParseUint(node.Value, 10, v.Type().Bits()); err == nil {
			v.SetUint(n)
			return nil
		}
		n, err := Number(node)
		if err != nil || n != math.Trunc(n) || n < 0 || n > maxExactInteger || v.OverflowUint(uint64(n)) {
			return mismatch(node, "a whole number from 0 up")
		}
		v.SetUint(uint64(n))
	case v.CanInt():
		n, err := Number(node)
		if err != nil || n != math.Trunc(n) || math.Abs(n) > maxExactInteger || v.OverflowInt(int64(n)) {
			return mismatch(node, "a whole number")
		}
		v.SetInt(int64(n))
	default:
		return Errorf(node, "cannot decode into %s", v.Type())
	}
	return nil
}

func decodeList(node *yaml.Node, v reflect.Value) error {
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode || isNull(node) {
		items = node.Content
	}
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	} else if len(items) != v.Len() {
		return Errorf(node, "expected a list of %d values, not of %d", v.Len(), len(items))
	}
	for i, item := range items {
		if err := decode(item, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func decodeMap(node *yaml.Node, v reflect.Value) error {
	if node.Kind != yaml.MappingNode && !isNull(node) {
		return mismatch(node, "keys and values")
	}
	for key, value := range Pairs(node) {
		if err := decodeEntry(key, value, v); err != nil {
			return err
		}
	}
	return nil
}

func decodeEntry(key, value *yaml.Node, v reflect.Value) error {
	if isDecimalCommaKey(key, value) {
		return Errorf(key, "%s", commaHint)
	}
	k := reflect.New(v.Type().Key()).Elem()
	element := reflect.New(v.Type().Elem()).Elem()
	if err := decode(key, k); err != nil {
		return err
	}
	if err := decode(value, element); err != nil {
		return addContext(value, key.Value, err)
	}
	if v.IsNil() {
		v.Set(reflect.MakeMap(v.Type()))
	}
	v.SetMapIndex(k, element)
	return nil
}

// isDecimalCommaKey reports whether a key is the accidental 68 in {a: 11,68}.
func isDecimalCommaKey(key, value *yaml.Node) bool {
	return isNull(value) && key.Value != "" && strings.Trim(key.Value, "0123456789%") == ""
}

func decodeStruct(node *yaml.Node, v reflect.Value) error {
	fields := Fields(v.Type())
	var names []string
	var rest *Field
	for i, field := range fields {
		if field.Key == "" {
			rest = &fields[i]
		} else {
			names = append(names, field.Key)
		}
	}
	if node.Kind != yaml.MappingNode && !isNull(node) {
		return mismatch(node, "keys and values ("+suggest.List(names)+")")
	}
pairs:
	for key, value := range Pairs(node) {
		for _, field := range fields {
			if field.Key != "" && field.Key == key.Value {
				if err := decode(value, v.FieldByIndex(field.Index)); err != nil {
					return addContext(value, key.Value, err)
				}
				continue pairs
			}
		}
		switch {
		case rest != nil:
			if err := decodeEntry(key, value, v.FieldByIndex(rest.Index)); err != nil {
				return err
			}
		case isDecimalCommaKey(key, value):
			return Errorf(key, "%s", commaHint)
		case strings.Contains(key.Value, ":"):
			return Errorf(key, "in %.60q the colon needs a space after it", key.Value)
		default:
			return Errorf(key, "unknown key %.60q: %s", key.Value, suggest.Hint(key.Value, "keys here", names))
		}
	}
	return nil
}

// A Field is a struct field under its YAML key. An inline map has no key.
type Field struct {
	Key   string
	Index []int
	Type  reflect.Type
}

// Fields lists the keys that Decode accepts for a struct type.
func Fields(t reflect.Type) []Field {
	var fields []Field
	for i := range t.NumField() {
		f := t.Field(i)
		key, options, _ := strings.Cut(f.Tag.Get("yaml"), ",")
		switch inline := strings.Contains(options, "inline"); {
		case key == "-" || !f.IsExported() && !f.Anonymous:
		case inline && f.Type.Kind() == reflect.Struct:
			for _, inner := range Fields(f.Type) {
				fields = append(fields, Field{
					Key:   inner.Key,
					Index: append([]int{i}, inner.Index...),
					Type:  inner.Type,
				})
			}
		case inline:
			fields = append(fields, Field{Key: "", Index: f.Index, Type: f.Type})
		case key == "":
			fields = append(fields, Field{Key: strings.ToLower(f.Name), Index: f.Index, Type: f.Type})
		default:
			fields = append(fields, Field{Key: key, Index: f.Index, Type: f.Type})
		}
	}
	return fields
}

// addContext gives an error a line if it has none, and prepends a key to its path.
func addContext(node *yaml.Node, key string, err error) error {
	if err == nil {
		return nil
	}
	located, ok := errors.AsType[*Error](err)
	if !ok {
		return &Error{Line: node.Line, Key: key, Err: err}
	}
	if key != "" && located.File == "" {
		located.Key = strings.TrimSuffix(fmt.Sprintf("%s.%s", key, located.Key), ".")
	}
	return err
}
