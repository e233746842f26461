package keywords

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// This file chooses the shape of a field from its Go type, and checks that the field's options suit it.

// shape returns the way in which statements fill a value of type t. The depth counts the pointers,
// slices, maps and Ats that have been entered since the field.
func (c *compiler) shape(t reflect.Type, s spec, depth int) (*schema.Shape, error) {
	if err := checkHooks(t); err != nil {
		return nil, err
	}

	switch {
	case depth > maxTypeDepth:
		return nil, errRecursiveType
	case implements[Unmarshaler](t):
		return hookShape(t, s), nil
	case t == reflect.TypeFor[*tree.Node]():
		shape := hookShape(t, s)
		shape.Form = schema.Raw
		return shape, nil
	case isDynamic(t) && !s.variadic:
		return dynamicShape(t, s), nil
	case isAt(t):
		elem, err := c.shape(t.Field(atValue).Type, s, depth+1)
		return &schema.Shape{Form: schema.Located, Go: t, Elem: elem}, err
	case !holdsStatements(t):
		return simpleShape(t, s)
	case t.Kind() == reflect.Struct:
		return c.structShape(t)
	default:
		return c.containerShape(t, s, depth)
	}
}

// hookShape returns the shape of a type that reads its own node, and so may take any values and hold
// any keywords.
func hookShape(t reflect.Type, s spec) *schema.Shape {
	values := anyValuesArg()
	values.Label = cmp.Or(s.arg, values.Label)
	return &schema.Shape{
		Form:      schema.Hook,
		Go:        t,
		Record:    &schema.Record{Args: []schema.Arg{values}, IsBlock: s.block, Open: true},
		Validates: implements[Validator](t),
	}
}

// anyValuesArg returns an arg that takes any number of values, of any type.
func anyValuesArg() schema.Arg {
	return schema.Arg{Label: "arg", Type: &schema.Type{Kind: schema.Any}, Optional: true, Variadic: true}
}

// simpleShape returns the shape of a type that is read from the value of a statement, such as an int
// or a []string.
func simpleShape(t reflect.Type, s spec) (*schema.Shape, error) {
	arg, err := argOf(t, s)
	if err != nil {
		return nil, err
	}

	// The validator belongs to the shape, so that it runs once, after all the repeats of the statement.
	arg.Type.Validates = false
	return &schema.Shape{Form: schema.Simple, Go: t, Arg: arg, Validates: implements[Validator](t)}, nil
}

// structShape returns the shape of a struct of keywords or values. The struct's validators belong to its
// record, and not to the shape.
func (c *compiler) structShape(t reflect.Type) (*schema.Shape, error) {
	record, err := c.record(t)
	if err != nil {
		return nil, err
	}

	// A struct with only unexported fields would otherwise pass for an empty block.
	if len(record.Entries) == 0 && t.NumField() > 0 && !hasExportedField(t) {
		return nil, fmt.Errorf("%v has no exported fields, and no UnmarshalText or UnmarshalGrecs method", t)
	}
	return &schema.Shape{Form: schema.Struct, Go: t, Record: record}, nil
}

// hasExportedField reports whether the struct type t, or a struct that it embeds, has an exported field.
func hasExportedField(t reflect.Type) bool {
	return slices.ContainsFunc(reflect.VisibleFields(t), reflect.StructField.IsExported)
}

// containerShape returns the shape of a pointer, a slice or a map whose elements are filled from statements.
func (c *compiler) containerShape(t reflect.Type, s spec, depth int) (*schema.Shape, error) {
	shape := &schema.Shape{Go: t, Validates: implements[Validator](t)}
	switch t.Kind() {
	case reflect.Pointer:
		shape.Form = schema.Optional
	case reflect.Slice:
		shape.Form = schema.Repeated
		shape.Merges = s.merge
	default:
		if kind, ok := scalarKind(t.Key()); !ok || kind == schema.Value {
			return nil, fmt.Errorf("%v cannot be the key of a map", t.Key())
		}
		key, err := argOf(t.Key(), spec{arg: "name"})
		if err != nil {
			return nil, err
		}
		shape.Form = schema.Keyed
		shape.Arg = key
	}

	var err error
	shape.Elem, err = c.shape(t.Elem(), s, depth+1)
	return shape, err
}

// checkOptions returns an error if an option in s makes no sense for a field of the given shape.
func checkOptions(shape *schema.Shape, s spec) error {
	isSimple := shape.Inner().Form == schema.Simple
	switch {
	case s.required && s.hasDefault:
		return errors.New("a required keyword cannot have a default")
	case s.accumulate && !isSliceOfStatements(shape) && !isSliceOfValues(shape.Inner()):
		return errors.New("the accumulate option needs a slice")
	case s.merge && !isSliceOfTaggedBlocks(shape):
		return errors.New("the merge option needs a slice of blocks that have a tag")
	case s.replace && !isReplaceable(shape):
		return errors.New("the replace option needs a single block, or a type with an UnmarshalGrecs method")
	case s.ref != "" && !isSimple:
		return errRefNeedsString
	case s.merge && slices.ContainsFunc(shape.Args(), func(arg schema.Arg) bool { return arg.Unique }):
		return errors.New("the merge option joins blocks that have the same tag, so that tag cannot be unique")
	case s.block && isSimple:
		return errors.New("the block option needs a struct, or a type with an UnmarshalGrecs method")
	case s.flag && !isBool(shape):
		return errors.New("the flag option needs a bool")
	case !isSimple && (s.enum != nil || s.variadic):
		return errors.New("enum and variadic apply to values, not to a struct or a type that reads itself")
	}
	return nil
}

// isSliceOfStatements reports whether shape is a slice with an element for each statement or block.
func isSliceOfStatements(shape *schema.Shape) bool {
	if shape.Form == schema.Located {
		shape = shape.Elem
	}
	return shape.Form == schema.Repeated
}

// isSliceOfValues reports whether shape is a slice that is read from a list, such as a []string.
func isSliceOfValues(shape *schema.Shape) bool {
	return shape.Form == schema.Simple && shape.Go.Kind() == reflect.Slice && shape.Arg.Type.Kind == schema.List
}

// isSliceOfTaggedBlocks reports whether shape is a slice of blocks such as "server web { ... }".
func isSliceOfTaggedBlocks(shape *schema.Shape) bool {
	return isSliceOfStatements(shape) && shape.Block() != nil && len(shape.Args()) > 0
}

// isReplaceable reports whether shape is a single block or hook, whose repeats would otherwise add up.
func isReplaceable(shape *schema.Shape) bool {
	isBlockOrHook := shape.Block() != nil || shape.Inner().Form == schema.Hook
	return isBlockOrHook && !shape.IsRepeated() && shape.Keys() == 0
}

// isBool reports whether shape is a bool, perhaps behind a pointer or in an At, but not in a map.
func isBool(shape *schema.Shape) bool {
	inner := shape.Inner()
	return inner.Form == schema.Simple && inner.Arg.Type.Base().Kind == schema.Bool && shape.Keys() == 0
}
