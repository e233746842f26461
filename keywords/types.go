package keywords

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"net"
	"reflect"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// This file classifies Go types, and makes the schema.Type that says how one value is converted.

// maxTypeDepth stops the walk through a type such as "type T []T".
const maxTypeDepth = 32

var errRecursiveType = errors.New("the type holds itself with no struct in between")

// implements reports whether a variable of type t has the methods of interface I, with either kind of
// receiver. It is false for a pointer type, whose element is asked in its turn.
func implements[I any](t reflect.Type) bool {
	return mayHaveMethods(t) && reflect.PointerTo(t).Implements(reflect.TypeFor[I]())
}

// mayHaveMethods reports whether t is a declared type, or a struct, which may embed one.
// It is false for a pointer type.
func mayHaveMethods(t reflect.Type) bool {
	return t.Kind() == reflect.Struct || (t.PkgPath() != "" && t.Kind() != reflect.Pointer)
}

// embeddedStruct returns the struct type that field embeds, if the fields of that struct count as
// keywords of the outer struct. Otherwise it returns nil.
func embeddedStruct(field reflect.StructField) reflect.Type {
	if !field.Anonymous {
		return nil
	}
	t := field.Type
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}

	if t == reflect.TypeFor[net.IPNet]() { // see networkBlockShape
		return t
	}

	// A struct that is read as a whole, such as a netip.Addr, is one keyword even if it is embedded.
	if t.Kind() != reflect.Struct || isScalar(t) || isAt(t) || implements[Unmarshaler](t) {
		return nil
	}
	return t
}

// holdsStatements reports whether t is filled from whole statements, as a slice of structs is, rather
// than from one value, as a []string is. What is inside any pointers, slices and Ats decides that.
func holdsStatements(t reflect.Type) bool {
	for range maxTypeDepth {
		switch {
		case implements[Unmarshaler](t), t == reflect.TypeFor[*tree.Node]():
			return true
		case isAt(t):
			t = t.Field(atValue).Type
		case isScalar(t):
			return false
		case t.Kind() == reflect.Pointer, t.Kind() == reflect.Slice:
			t = t.Elem()
		default:
			return t.Kind() == reflect.Struct || t.Kind() == reflect.Map
		}
	}
	return false
}

// isScalar reports whether t is read from one value as a whole, and not field by field or item by item.
func isScalar(t reflect.Type) bool {
	_, ok := scalarKind(t)
	return ok
}

// scalarKind returns the kind of value that t is read from, and whether t is a scalar at all.
func scalarKind(t reflect.Type) (schema.Kind, bool) {
	if kind, ok := specialKind(t); ok {
		return kind, true
	}
	if implements[encoding.TextUnmarshaler](t) {
		return schema.Text, true
	}

	switch t.Kind() {
	case reflect.String:
		return schema.String, true
	case reflect.Bool:
		return schema.Bool, true
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return schema.Int, true
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Uintptr:
		return schema.Uint, true
	case reflect.Float32, reflect.Float64:
		return schema.Float, true
	case reflect.Slice:
		if t.Elem() == reflect.TypeFor[byte]() {
			return schema.Bytes, true
		}
	}
	return 0, false
}

// argOf returns the arg that reads a value of type t, with the label, enum, port and variadic option of s.
func argOf(t reflect.Type, s spec) (schema.Arg, error) {
	valueType, err := typeOf(t, s.enum, 0)
	if err != nil {
		return schema.Arg{}, err
	}

	if s.variadic && (valueType.Kind != schema.List || t.Kind() != reflect.Slice) {
		return schema.Arg{}, errors.New("the variadic option needs a slice")
	}
	if s.ref != "" {
		if err := setReference(valueType, s); err != nil {
			return schema.Arg{}, err
		}
	}
	if s.port != "" {
		if err := setDefaultPort(valueType, s.port); err != nil {
			return schema.Arg{}, err
		}
	}
	return schema.Arg{Label: cmp.Or(s.arg, "arg"), Type: valueType, Variadic: s.variadic}, nil
}

// typeOf returns the way in which one value is converted to type t. The enum, if any, applies to the
// scalar inside t. The depth counts the types that have been entered on the way to t.
func typeOf(t reflect.Type, enum []string, depth int) (*schema.Type, error) {
	if err := checkHooks(t); err != nil {
		return nil, err
	}
	if kind, ok := scalarKind(t); ok {
		allowsEnum := kind == schema.String || kind == schema.Int || kind == schema.Uint || kind == schema.Text
		if enum != nil && !allowsEnum {
			return nil, fmt.Errorf("enum needs a string, an integer or an UnmarshalText method, not %v", t)
		}
		return &schema.Type{Kind: kind, Go: t, Enum: enum, Validates: implements[Validator](t)}, nil
	}

	var kind schema.Kind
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
	case t.Kind() == reflect.Slice, t.Kind() == reflect.Array:
		kind = schema.List
	case implements[Unmarshaler](t):
		return nil, fmt.Errorf("%v reads a whole statement with UnmarshalGrecs, but this field takes one value; "+
			"give the type a method UnmarshalText", t)
	default:
		return nil, fmt.Errorf(`a value cannot be read into %v; tag the field grecs:"-" to skip it`, t)
	}

	elem, err := typeOf(t.Elem(), enum, depth+1)
	return &schema.Type{Kind: kind, Go: t, Elem: elem, Validates: implements[Validator](t)}, err
}
