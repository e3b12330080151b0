package site

import (
	"reflect"
	"strconv"
	"testing"
)

// A field that spec or fromSpec forgets would be lost by Load, Set or Assess without any error.
func TestEveryFieldSurvivesTheConversionToSpec(t *testing.T) {
	want := new(Site)
	fill(reflect.ValueOf(want).Elem(), new(1))
	if got := fromSpec(want.spec()); !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%+v\nwant\n%+v", got, want)
	}
}

// fill makes v differ from its zero value in every field, with numbers and texts that differ from each other.
func fill(v reflect.Value, next *int) {
	*next++
	switch v.Kind() {
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Float64:
		v.SetFloat(float64(*next))
	case reflect.String:
		v.SetString(strconv.Itoa(*next))
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), *next, *next))
	case reflect.Map:
		value := reflect.New(v.Type().Elem()).Elem()
		fill(value, next)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(reflect.ValueOf("key").Convert(v.Type().Key()), value)
	case reflect.Struct:
		for _, field := range v.Fields() {
			if field.CanSet() {
				fill(field, next)
			}
		}
	case reflect.Int:
		v.SetInt(int64(*next))
	}
}
