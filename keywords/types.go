package keywords

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"reflect"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// maxTypeDepth stops the walk through a type such as "type T []T".
const maxTypeDepth = 32

var errRecursiveType = errors.New("the type holds itself with no struct in between")

func implements[I any](t reflect.Type) bool {
	if t.Kind() != reflect.Struct && t.PkgPath() == "" {
		return false // only declared types and structs that embed them have methods
	}
	return t.Kind() != reflect.Pointer && reflect.PointerTo(t).Implements(reflect.TypeFor[I]())
}

// embeddedStruct returns the struct whose fields count as those of the one that embeds it.
func embeddedStruct(field reflect.StructField) reflect.Type {
	if !field.Anonymous {
		return nil
	}
	t := field.Type
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if _, isScalar := scalarKind(t); t.Kind() != reflect.Struct || isScalar || isAt(t) || implements[Unmarshaler](t) {
		return nil
	}
	return t
}

// holdsStatements reports whether t is filled from whole statements, rather than
// from one value.
func holdsStatements(t reflect.Type) bool {
	for range maxTypeDepth {
		if implements[Unmarshaler](t) || t == reflect.TypeFor[*tree.Node]() {
			return true
		}
		if isAt(t) {
			t = t.Field(atValue).Type
			continue
		}
		if _, isScalar := scalarKind(t); isScalar {
			return false
		}
		if kind := t.Kind(); kind != reflect.Pointer && kind != reflect.Slice {
			return kind == reflect.Struct || kind == reflect.Map
		}
		t = t.Elem()
	}
	return false
}

func scalarKind(t reflect.Type) (schema.Kind, bool) {
	if kind, ok := stdlibKind(t); ok {
		return kind, true
	}
	switch kind := t.Kind(); {
	case implements[encoding.TextUnmarshaler](t):
		return schema.Text, true
	case kind == reflect.String:
		return schema.String, true
	case kind == reflect.Bool:
		return schema.Bool, true
	case kind >= reflect.Int && kind <= reflect.Int64:
		return schema.Int, true
	case kind >= reflect.Uint && kind <= reflect.Uintptr:
		return schema.Uint, true
	case kind == reflect.Float32 || kind == reflect.Float64:
		return schema.Float, true
	case kind == reflect.Slice && t.Elem() == reflect.TypeFor[byte]():
		return schema.Bytes, true
	}
	return 0, false
}

func argOf(t reflect.Type, s spec) (schema.Arg, error) {
	valueType, err := typeOf(t, s.enum, 0)
	if err == nil && s.variadic && (valueType.Kind != schema.List || t.Kind() != reflect.Slice) {
		err = errors.New("the variadic option needs a slice")
	}
	if err == nil && s.port != "" {
		err = setDefaultPort(valueType, s.port)
	}
	return schema.Arg{Label: cmp.Or(s.arg, "arg"), Type: valueType, Variadic: s.variadic}, err
}

func typeOf(t reflect.Type, enum []string, depth int) (*schema.Type, error) {
	if kind, ok := scalarKind(t); ok {
		if enum != nil && kind != schema.String && kind != schema.Int && kind != schema.Uint && kind != schema.Text {
			return nil, fmt.Errorf("enum needs a string, an integer or an UnmarshalText method, not %v", t)
		}
		return &schema.Type{Kind: kind, Go: t, Enum: enum, Validates: implements[Validator](t)}, nil
	}
	kind := schema.List
	switch {
	case depth > maxTypeDepth:
		return nil, errRecursiveType
	case isAny(t) && enum == nil:
		return &schema.Type{Kind: schema.Any, Go: t}, nil
	case isAt(t):
		elem, err := typeOf(t.Field(atValue).Type, enum, depth+1)
		return &schema.Type{Kind: schema.At, Go: t, Elem: elem}, err
	case t.Kind() == reflect.Pointer:
		kind = schema.Pointer
	case t.Kind() != reflect.Slice && t.Kind() != reflect.Array:
		return nil, fmt.Errorf(`a value cannot be read into %v; tag the field grecs:"-" to skip it`, t)
	}
	elem, err := typeOf(t.Elem(), enum, depth+1)
	return &schema.Type{Kind: kind, Go: t, Elem: elem, Validates: implements[Validator](t)}, err
}
