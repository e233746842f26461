package keywords

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// Encoding of any and of tree nodes, whose forms no table describes.

func isMap(v any) bool {
	_, ok := v.(map[string]any)
	return ok
}

func isList(v any) bool {
	t := reflect.TypeOf(v)
	if t == nil {
		return false
	}
	_, isScalar := scalarKind(t)
	return !isScalar && (t.Kind() == reflect.Slice || t.Kind() == reflect.Array)
}

// dynamic writes a field of type any, []any or map[string]any.
func (e *encoder) dynamic(v reflect.Value, name string, keys []mapKey) error {
	switch v.Kind() {
	case reflect.Slice:
		return e.anyStatements(v.Convert(reflect.TypeFor[[]any]()).Interface(), name, keys)
	case reflect.Interface:
		return e.anyStatements(v.Interface(), name, keys)
	}
	fields := v.Convert(reflect.TypeFor[map[string]any]()).Interface().(map[string]any)
	if hasOnlyKeywords(fields) {
		return e.anyStatements(fields, name, keys)
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if err := e.anyStatements(fields[key], name, append(slices.Clip(keys), stringKey(key))); err != nil {
			return err
		}
	}
	return nil
}

func hasOnlyKeywords(fields map[string]any) bool {
	return !slices.ContainsFunc(slices.Collect(maps.Keys(fields)), func(key string) bool {
		return !lexical.IsKeyword(key)
	})
}

func (e *encoder) anyStatements(v any, name string, keys []mapKey) error {
	defer e.descend()()
	items, several := v.([]any)
	switch fields, isBlock := v.(map[string]any); {
	case e.tooDeep():
		return errCyclicValue
	case isBlock && len(fields) == 1 && !hasOnlyKeywords(fields) && isMap(slices.Collect(maps.Values(fields))[0]):
		tag := slices.Collect(maps.Keys(fields))[0]
		return e.anyStatements(fields[tag], name, append(slices.Clip(keys), stringKey(tag)))
	case len(items) > 1 && slices.ContainsFunc(items, isMap):
		for _, item := range items {
			if err := e.anyStatements(item, name, keys); err != nil {
				return err
			}
		}
		return nil
	}
	if err := e.begin(name, keys); err != nil {
		return err
	}
	switch mixed := slices.ContainsFunc(items, isList) && len(items) > 1; {
	case isMap(v):
		return e.within(func() error { return e.anyFields(v.(map[string]any)) })
	case several && (mixed || len(items) == 0): // words and lists are the values of a statement
		for _, item := range items {
			if err := e.anyValue(item); err != nil {
				return err
			}
		}
		return nil
	}
	return e.anyValue(v)
}

func (e *encoder) anyFields(fields map[string]any) error {
	for _, keyword := range slices.Sorted(maps.Keys(fields)) {
		if err := e.anyStatements(fields[keyword], keyword, nil); err != nil {
			return err
		}
	}
	return nil
}

// anyValue writes one value by its dynamic type.
func (e *encoder) anyValue(v any) error {
	defer e.descend()()
	switch {
	case e.tooDeep():
		return errCyclicValue
	case v == nil:
		return errors.New("nil cannot be written")
	case isMap(v):
		return errors.New("a map cannot be written within a list")
	}
	t, err := typeOf(reflect.TypeOf(v), nil, 0)
	if err != nil {
		return fmt.Errorf("%T cannot be written as a value", v)
	}
	return e.value(t, reflect.ValueOf(v))
}

// node writes a statement or block as it was read, under a name unless that is empty.
func (e *encoder) node(n *tree.Node, name string, keys []mapKey) error {
	if n == nil {
		return errNil
	}
	if name == "" {
		name = n.Keyword()
	}
	if n.IsBlock() {
		keys = nil // its tag has them
	}
	if err := e.begin(name, keys); err != nil {
		return err
	}
	pathexpr.Build(e.tree, pathexpr.ValuesOf((*ast.Node)(n).Values()), 0)
	if !n.IsBlock() {
		return nil
	}
	return e.within(func() error {
		for child := range n.Children() {
			if err := e.node(child, "", nil); err != nil {
				return err
			}
		}
		return nil
	})
}
