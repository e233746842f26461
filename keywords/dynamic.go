package keywords

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// Decoding into any, []any and map[string]any, whose forms the file decides.

func isAny(t reflect.Type) bool { return t.Kind() == reflect.Interface && t.NumMethod() == 0 }

func isDynamic(t reflect.Type) bool {
	return isAny(t) || reflect.TypeFor[map[string]any]().AssignableTo(t) || reflect.TypeFor[[]any]().AssignableTo(t)
}

func dynamicShape(t reflect.Type, s spec) *schema.Shape {
	shape := hookShape(t, s)
	shape.Form, shape.Record.Dynamic = schema.Dynamic, true
	return shape
}

func (d *decoder) dynamic(dst reflect.Value, uses []use) {
	if dst.Kind() == reflect.Map {
		dst.Set(reflect.ValueOf(d.asMap(uses)))
		return
	}
	value := anyOf(uses)
	if _, isList := value.([]any); dst.Kind() == reflect.Slice && !isList {
		value = []any{value}
	}
	dst.Set(reflect.ValueOf(value))
}

// asMap takes the first value of each use for a key, and a block with no tag for keys and values.
func (d *decoder) asMap(uses []use) map[string]any {
	keyed, spellings := map[string][]use{}, map[string]string{}
	for _, u := range uses {
		switch {
		case !u.values.Empty():
			key := keyOf(u.values.First())
			keyed[key] = append(keyed[key], use{node: u.node, values: u.values.Rest()})
		case u.node.IsBlock():
			byKeyword(keyed, spellings, u.node)
		default:
			d.notStatement(u.node)
		}
	}
	return mapOf(keyed)
}

// byKeyword adds the children of a block to keyed. Keywords that differ only in a case
// that the language ignores go under the first spelling.
func byKeyword(keyed map[string][]use, spellings map[string]string, block *ast.Node) {
	for n := block.Child(); n != nil; n = n.Next() {
		key := cmp.Or(spellings[n.FoldedKeyword()], n.Keyword())
		spellings[n.FoldedKeyword()], keyed[key] = key, append(keyed[key], use{node: n, values: n.Values()})
	}
}

func mapOf(keyed map[string][]use) map[string]any {
	result := make(map[string]any, len(keyed))
	for key, uses := range keyed {
		result[key] = anyOf(uses)
	}
	return result
}

func keyOf(v ast.Value) string {
	if v.IsList() {
		return tree.Value(v).String()
	}
	return v.Text()
}

// anyOf returns what the uses of one keyword come to.
func anyOf(uses []use) any {
	var all []any
	for _, u := range overrideOnce(uses) {
		all = append(all, anyOfOne(u))
	}
	if len(all) == 1 {
		return all[0]
	}
	return all
}

// anyOfOne reads one statement or block.
func anyOfOne(u use) any {
	values := u.values
	switch {
	case !u.node.IsBlock() && values.Len() == 1:
		return anyValue(values.First())
	case !u.node.IsBlock():
		return anyValues(values)
	}
	keyed := map[string][]use{}
	byKeyword(keyed, map[string]string{}, u.node)
	result := mapOf(keyed)
	for _, tag := range slices.Backward(slices.Collect(values.All)) {
		result = map[string]any{keyOf(tag): result}
	}
	return result
}

func anyValue(v ast.Value) any {
	if v.IsList() {
		return anyValues(v.Items())
	}
	return v.Text()
}

func anyValues(values ast.Values) []any {
	result := make([]any, 0, values.Len())
	for v := range values.All {
		result = append(result, anyValue(v))
	}
	return result
}
