package keywords

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/tree"
)

// This file encodes dynamic values and tree nodes, whose forms no table describes. For dynamic values it
// is the reverse of dynamic.go, which shows the text for each form.

// isMap reports whether v is a map[string]any, which is written as a block.
func isMap(v any) bool {
	_, ok := v.(map[string]any)
	return ok
}

// isList reports whether v is written as a list. A slice such as a []byte or a net.IP is one string.
func isList(v any) bool {
	t := reflect.TypeOf(v)
	if t == nil || isScalar(t) {
		return false
	}
	return t.Kind() == reflect.Slice || t.Kind() == reflect.Array
}

// asAnyMap returns v, a map[string]any under any name, as a plain map[string]any.
func asAnyMap(v reflect.Value) map[string]any {
	return v.Convert(reflect.TypeFor[map[string]any]()).Interface().(map[string]any)
}

// stringKey returns the mapKey for a key of a map[string]any.
func stringKey(text string) mapKey {
	return mapKey{valueType: &schema.Type{Kind: schema.String}, value: reflect.ValueOf(text)}
}

// writeDynamic writes v, a field of type any, []any or map[string]any, as statements of keyword.
func (e *encoder) writeDynamic(v reflect.Value, keyword string, keys []mapKey) error {
	switch v.Kind() {
	case reflect.Slice:
		return e.writeAnyStatements(v.Convert(reflect.TypeFor[[]any]()).Interface(), keyword, keys)
	case reflect.Interface:
		return e.writeAnyStatements(v.Interface(), keyword, keys)
	}

	// A map field can be written as "env { A 1; }" only if each key can be a keyword. Otherwise each key
	// gets a statement of its own, as in "env a.b 1;".
	fields := asAnyMap(v)
	if hasOnlyKeywords(fields) {
		return e.writeAnyStatements(fields, keyword, keys)
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if err := e.writeAnyStatements(fields[key], keyword, withKey(keys, stringKey(key))); err != nil {
			return err
		}
	}
	return nil
}

// hasOnlyKeywords reports whether every key of fields can be written as a keyword.
func hasOnlyKeywords(fields map[string]any) bool {
	for key := range fields {
		if !lexical.IsKeyword(key) {
			return false
		}
	}
	return true
}

// writeAnyStatements writes the dynamic value v as one or more statements or blocks of keyword.
func (e *encoder) writeAnyStatements(v any, keyword string, keys []mapKey) error {
	if err := e.descend(); err != nil {
		return err
	}
	defer e.ascend()

	switch v := v.(type) {
	case map[string]any:
		return e.writeAnyBlock(v, keyword, keys)
	case []any:
		return e.writeAnySlice(v, keyword, keys)
	}
	if err := e.begin(keyword, keys); err != nil {
		return err
	}
	return e.writeAnyValue(v)
}

// writeAnyBlock writes fields as a block of keyword.
func (e *encoder) writeAnyBlock(fields map[string]any, keyword string, keys []mapKey) error {
	// A lone key that cannot be a keyword becomes the tag of the block under it, as in "host a.b { ... }".
	if len(fields) == 1 {
		for tag, inner := range fields {
			if !lexical.IsKeyword(tag) && isMap(inner) {
				return e.writeAnyStatements(inner, keyword, withKey(keys, stringKey(tag)))
			}
		}
	}

	if err := e.begin(keyword, keys); err != nil {
		return err
	}
	return e.writeBody(func() error { return e.writeAnyFields(fields) })
}

// writeAnySlice writes items as repeats of keyword, as the values of one statement, or as one list.
func (e *encoder) writeAnySlice(items []any, keyword string, keys []mapKey) error {
	// A list cannot hold a block, so the keyword is repeated: "r 1; r { q 2; }".
	if len(items) > 1 && slices.ContainsFunc(items, isMap) {
		for _, item := range items {
			if err := e.writeAnyStatements(item, keyword, keys); err != nil {
				return err
			}
		}
		return nil
	}

	if err := e.begin(keyword, keys); err != nil {
		return err
	}

	// If some items are lists, each item is a value of the statement: "allow group (a, b);". With no
	// items, that gives the keyword alone.
	holdsLists := len(items) > 1 && slices.ContainsFunc(items, isList)
	if holdsLists || len(items) == 0 {
		for _, item := range items {
			if err := e.writeAnyValue(item); err != nil {
				return err
			}
		}
		return nil
	}
	return e.writeAnyValue(items)
}

// writeAnyFields writes the statements for each key of fields, in sorted order.
func (e *encoder) writeAnyFields(fields map[string]any) error {
	for _, keyword := range slices.Sorted(maps.Keys(fields)) {
		if err := e.writeAnyStatements(fields[keyword], keyword, nil); err != nil {
			return err
		}
	}
	return nil
}

// writeAnyValue writes v as one value, in the way that a field of its type would be written.
func (e *encoder) writeAnyValue(v any) error {
	if err := e.descend(); err != nil {
		return err
	}
	defer e.ascend()

	if v == nil {
		return errors.New("nil cannot be written")
	}
	if isMap(v) {
		return errors.New("a map cannot be written within a list")
	}

	valueType, err := typeOf(reflect.TypeOf(v), nil, 0)
	if err != nil {
		return fmt.Errorf("%T cannot be written as a value", v)
	}
	return e.writeValue(valueType, reflect.ValueOf(v))
}

// ownKeyword tells writeNode to keep the keyword that the node has.
const ownKeyword = ""

// writeNode writes the statement or block n as it was read, but under the given keyword.
func (e *encoder) writeNode(n *tree.Node, keyword string, keys []mapKey) error {
	if n == nil {
		return errNil
	}
	if keyword == ownKeyword {
		keyword = n.Keyword()
	}
	if n.IsBlock() {
		keys = nil // the decoder leaves the keys in a block's tag
	}

	if err := e.begin(keyword, keys); err != nil {
		return err
	}
	pathexpr.Build(e.tree, pathexpr.ValuesOf((*ast.Node)(n).Values()), 0)
	if !n.IsBlock() {
		return nil
	}

	return e.writeBody(func() error {
		for child := range n.Children() {
			if err := e.writeNode(child, ownKeyword, nil); err != nil {
				return err
			}
		}
		return nil
	})
}
