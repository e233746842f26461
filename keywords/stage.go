package keywords

import (
	"reflect"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// A failed run must leave its target unchanged. So the decoder fills a staged copy, which Decode stores
// in the target only if there was no error.
//
// The copy is shallow, and still shares the target's pointers, slices and maps. The decoder never writes
// through them: it makes a new slice or map, and it detaches a pointer before it follows it. A validator
// is the program's own code, and may write anywhere. So if a validator can see values that the target
// held before the run, the copy is made deep.

// stage returns a copy of target, which has the given shape, for a run to fill.
func stage(target reflect.Value, shape *schema.Shape) reflect.Value {
	staged := copyOf(target)
	if !staged.IsZero() && hasValidator(shape, map[*schema.Record]bool{}) {
		const followPointers = true
		deepCopier{}.unshare(staged, followPointers)
	}
	return staged
}

// newScratch returns a new zero value for shape to fill. It is not valid if the shape has no Go value.
func newScratch(shape *schema.Shape) reflect.Value {
	if shape.Go == nil {
		return reflect.Value{}
	}
	return reflect.New(shape.Go).Elem()
}

// copyOf returns a shallow copy of v that can be set.
func copyOf(v reflect.Value) reflect.Value {
	clone := reflect.New(v.Type()).Elem()
	clone.Set(v)
	return clone
}

// detach points pointer at a copy of what it points to, or at a zero value if it is nil. It returns
// the new value.
func detach(pointer reflect.Value) reflect.Value {
	fresh := reflect.New(pointer.Type().Elem())
	if !pointer.IsNil() {
		fresh.Elem().Set(pointer.Elem())
	}
	pointer.Set(fresh)
	return fresh.Elem()
}

// fieldOf returns the field of the struct v at index, ready to be written. It detaches any embedded
// pointers on the way.
func fieldOf(v reflect.Value, index []int) reflect.Value {
	for _, i := range index {
		if v.Kind() == reflect.Pointer {
			v = detach(v)
		}
		v = v.Field(i)
	}
	return v
}

// settable returns a view of field that can be set, even if the field is unexported.
func settable(field reflect.Value) reflect.Value {
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}

// hasValidator reports whether shape holds a struct with a validator that could see the target's earlier
// values. It does not look into slices and maps, since the decoder starts their elements from zero.
func hasValidator(shape *schema.Shape, seen map[*schema.Record]bool) bool {
	for shape.Form == schema.Optional || shape.Form == schema.Located {
		shape = shape.Elem
	}
	if shape.Form != schema.Struct || seen[shape.Record] {
		return false
	}
	seen[shape.Record] = true

	if shape.Record.Validators != nil {
		return true
	}
	return slices.ContainsFunc(shape.Record.Entries, func(entry *schema.Entry) bool {
		return hasValidator(entry.Shape, seen)
	})
}

// A deepCopier turns a shallow copy into a deep one. It maps each pointer, slice and map of the original
// to its copy, so that a cycle ends, and what was shared within the original is shared within the copy.
type deepCopier map[reference]reflect.Value

// A reference is the identity of a pointer, a slice or a map.
type reference struct {
	goType  reflect.Type
	address uintptr
	length  int // 0 for a pointer
}

// unshare replaces the slices and maps within v by copies. It does the same for pointers if
// followPointers is set, as it is within the field of a keyword. The pointer in any other field may lead
// to anything in the program.
func (c deepCopier) unshare(v reflect.Value, followPointers bool) {
	if v.IsZero() {
		return
	}

	switch v.Kind() {
	case reflect.Struct:
		if isScalar(v.Type()) || v.Type() == reflect.TypeFor[diag.Span]() {
			return
		}
		for field, value := range v.Fields() {
			isKeyword := (field.IsExported() || field.Anonymous) && field.Tag.Get("grecs") != "-"
			c.unshare(settable(value), followPointers && isKeyword)
		}
	case reflect.Array:
		for i := range v.Len() {
			c.unshare(v.Index(i), followPointers)
		}
	case reflect.Slice, reflect.Map:
		c.replace(v, reference{goType: v.Type(), address: v.Pointer(), length: v.Len()}, followPointers)
	case reflect.Pointer:
		if followPointers && !isOpaquePointer(v.Type()) {
			c.replace(v, reference{goType: v.Type(), address: v.Pointer()}, followPointers)
		}
	}
}

// isOpaquePointer reports whether t points to a node, or to a struct that is read from one value, such
// as a url.URL. A deep copy keeps such a pointer as it is.
func isOpaquePointer(t reflect.Type) bool {
	return t == reflect.TypeFor[*tree.Node]() || (t.Elem().Kind() == reflect.Struct && isScalar(t.Elem()))
}

// replace sets v, a pointer, a slice or a map whose identity is ref, to a deep copy of itself.
func (c deepCopier) replace(v reflect.Value, ref reference, followPointers bool) {
	if copied, done := c[ref]; done {
		v.Set(copied)
		return
	}

	// v is a variable. Each case below stores the copy in it first, so a cycle finds the copy here.
	original := copyOf(v)
	c[ref] = v
	switch v.Kind() {
	case reflect.Pointer:
		c.unshare(detach(v), followPointers)
	case reflect.Slice:
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), original))
		for i := range v.Len() {
			c.unshare(v.Index(i), followPointers)
		}
	default:
		v.Set(reflect.MakeMapWithSize(v.Type(), original.Len()))
		for key, elem := range original.Seq2() {
			elem = copyOf(elem) // the element of a map cannot be set in place
			c.unshare(elem, followPointers)
			v.SetMapIndex(key, elem)
		}
	}
}
