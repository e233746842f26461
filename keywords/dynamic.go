package keywords

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// This file decodes into the dynamic types any, []any and map[string]any. No table describes their
// contents, so the file decides the form of each value:
//
//	a 1;                 "1"
//	a 1 2;  a (1, 2);    each is []any{"1", "2"}
//	a;                   []any{}
//	a { b 1; }           map[string]any{"b": "1"}
//	a x { b 1; }         map[string]any{"x": map[string]any{"b": "1"}}
//
// A keyword that is repeated gives a []any with an item for each use.

// isAny reports whether t is an interface with no methods.
func isAny(t reflect.Type) bool { return t.Kind() == reflect.Interface && t.NumMethod() == 0 }

// isDynamic reports whether t is any, []any or map[string]any, under any name.
func isDynamic(t reflect.Type) bool {
	return isAny(t) || reflect.TypeFor[map[string]any]().AssignableTo(t) || reflect.TypeFor[[]any]().AssignableTo(t)
}

// dynamicShape returns the shape of the dynamic type t. Like a hook, it accepts any values and keywords.
func dynamicShape(t reflect.Type, s spec) *schema.Shape {
	shape := hookShape(t, s)
	shape.Form = schema.Dynamic
	shape.Record.Dynamic = true
	return shape
}

// fillDynamic reads uses into dst, which has a dynamic type.
func (d *decoder) fillDynamic(dst reflect.Value, uses []use) {
	if dst.Kind() == reflect.Map {
		dst.Set(reflect.ValueOf(d.usesAsMap(uses)))
		return
	}

	value := usesAsAny(uses)
	if _, isSlice := value.([]any); dst.Kind() == reflect.Slice && !isSlice {
		value = []any{value}
	}
	dst.Set(reflect.ValueOf(value))
}

// usesAsMap reads uses for a field of type map[string]any. Both "env A 1;" and "env { A 1; }" give it
// the key A.
func (d *decoder) usesAsMap(uses []use) map[string]any {
	usesByKey := map[string][]use{}
	spellings := map[string]string{}
	for _, u := range uses {
		switch {
		case !u.values.Empty():
			key := valueAsKey(u.values.First())
			usesByKey[key] = append(usesByKey[key], use{node: u.node, values: u.values.Rest()})
		case u.node.IsBlock():
			groupByKeyword(usesByKey, spellings, u.node)
		default:
			d.notStatement(u.node)
		}
	}
	return groupsAsMap(usesByKey)
}

// groupByKeyword adds each statement in block to usesByKey, under its keyword. If the language ignores
// case, a keyword goes under its first spelling, which spellings remembers.
func groupByKeyword(usesByKey map[string][]use, spellings map[string]string, block *ast.Node) {
	for n := block.Child(); n != nil; n = n.Next() {
		folded := n.FoldedKeyword()
		key := cmp.Or(spellings[folded], n.Keyword())
		spellings[folded] = key
		usesByKey[key] = append(usesByKey[key], useOf(n))
	}
}

// groupsAsMap returns a map with the dynamic value of the uses under each key.
func groupsAsMap(usesByKey map[string][]use) map[string]any {
	result := make(map[string]any, len(usesByKey))
	for key, uses := range usesByKey {
		result[key] = usesAsAny(uses)
	}
	return result
}

// valueAsKey returns v as the key of a map. A list is written out.
func valueAsKey(v ast.Value) string {
	if v.IsList() {
		return tree.Value(v).String()
	}
	return v.Text()
}

// usesAsAny returns the dynamic value of all the uses of one keyword.
func usesAsAny(uses []use) any {
	var all []any
	for _, u := range dropCopiedOverrides(uses) {
		all = append(all, useAsAny(u))
	}
	if len(all) == 1 {
		return all[0]
	}
	return all
}

// useAsAny returns the dynamic value of one statement or block.
func useAsAny(u use) any {
	if !u.node.IsBlock() {
		if u.values.Len() == 1 {
			return valueAsAny(u.values.First())
		}
		return valuesAsAny(u.values)
	}

	usesByKey := map[string][]use{}
	groupByKeyword(usesByKey, map[string]string{}, u.node)
	result := groupsAsMap(usesByKey)

	// Each value of the tag wraps the block in one more map, so "a x y { }" reads as "a { x { y { } } }".
	for _, tag := range slices.Backward(slices.Collect(u.values.All)) {
		result = map[string]any{valueAsKey(tag): result}
	}
	return result
}

// valueAsAny returns v as a string, or as a []any if it is a list.
func valueAsAny(v ast.Value) any {
	if v.IsList() {
		return valuesAsAny(v.Items())
	}
	return v.Text()
}

// valuesAsAny returns a slice with an item for each of the values.
func valuesAsAny(values ast.Values) []any {
	result := make([]any, 0, values.Len())
	for v := range values.All {
		result = append(result, valueAsAny(v))
	}
	return result
}
