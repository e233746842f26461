package keywords

import (
	"reflect"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/tree"
)

// Equal reports whether two loaded values mean the same. It is like [reflect.DeepEqual], but positions
// do not count: it ignores the Span of an [At] and any other diag.Span, and compares a *tree.Node or a
// tree.Value by its contents. The values of secrets do count.
//
// A daemon can use it after a reload, to restart only the parts whose configuration has changed.
func Equal(a, b any) bool {
	if a == nil || b == nil {
		return a == b
	}
	return comparer{}.equal(copyOf(reflect.ValueOf(a)), copyOf(reflect.ValueOf(b)))
}

// A comparer holds the pairs of pointers, slices and maps that have been entered, so that a cycle ends.
type comparer map[[2]reference]bool

// equal compares a and b. Both must be addressable, so that their unexported fields can be read.
func (c comparer) equal(a, b reflect.Value) bool {
	if a.Type() != b.Type() {
		return false
	}

	switch a.Type() {
	case reflect.TypeFor[diag.Span]():
		return true
	case reflect.TypeFor[tree.Value]():
		first, second := ast.Value(a.Interface().(tree.Value)), ast.Value(b.Interface().(tree.Value))
		if a.IsZero() || b.IsZero() {
			return a.IsZero() && b.IsZero()
		}
		return first.AsValues().Equal(second.AsValues())
	case reflect.TypeFor[*tree.Node]():
		return equalNodes((*ast.Node)(a.Interface().(*tree.Node)), (*ast.Node)(b.Interface().(*tree.Node)))
	}

	switch a.Kind() {
	case reflect.Struct:
		for i := range a.NumField() {
			if !c.equal(settable(a.Field(i)), settable(b.Field(i))) {
				return false
			}
		}
		return true
	case reflect.Array:
		return c.equalItems(a, b)
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Interface, reflect.Func:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() && b.IsNil()
		}
		return c.equalTargets(a, b)
	default:
		return a.Equal(b)
	}
}

// equalTargets compares what a and b refer to. They have the same type, and neither is nil.
func (c comparer) equalTargets(a, b reflect.Value) bool {
	if a.Kind() == reflect.Func {
		return false // there is no telling what two functions do
	}
	if a.Kind() == reflect.Interface {
		return c.equal(copyOf(a.Elem()), copyOf(b.Elem()))
	}

	pair := [2]reference{referenceTo(a), referenceTo(b)}
	if pair[0] == pair[1] || c[pair] {
		return true
	}
	c[pair] = true

	switch a.Kind() {
	case reflect.Pointer:
		return c.equal(a.Elem(), b.Elem())
	case reflect.Slice:
		return c.equalItems(a, b)
	default:
		return c.equalMaps(a, b)
	}
}

// referenceTo returns the identity of v, which is a pointer, a slice or a map.
func referenceTo(v reflect.Value) reference {
	ref := reference{goType: v.Type(), address: v.Pointer()}
	if v.Kind() != reflect.Pointer {
		ref.length = v.Len()
	}
	return ref
}

// equalItems compares two slices or arrays.
func (c comparer) equalItems(a, b reflect.Value) bool {
	if a.Len() != b.Len() {
		return false
	}
	for i := range a.Len() {
		if !c.equal(a.Index(i), b.Index(i)) {
			return false
		}
	}
	return true
}

// equalMaps compares two maps.
func (c comparer) equalMaps(a, b reflect.Value) bool {
	if a.Len() != b.Len() {
		return false
	}
	for key, elem := range a.Seq2() {
		other := b.MapIndex(key)
		if !other.IsValid() || !c.equal(copyOf(elem), copyOf(other)) {
			return false
		}
	}
	return true
}

// equalNodes reports whether two nodes, which may be nil, have the same keyword, values and contents.
func equalNodes(a, b *ast.Node) bool {
	if a == nil || b == nil {
		return a == b
	}
	if a.Keyword() != b.Keyword() || a.IsBlock() != b.IsBlock() || !a.Values().Equal(b.Values()) {
		return false
	}

	childA, childB := a.Child(), b.Child()
	for childA != nil && equalNodes(childA, childB) {
		childA, childB = childA.Next(), childB.Next()
	}
	return childA == nil && childB == nil
}
