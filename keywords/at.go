package keywords

import (
	"reflect"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
)

// At is a value with its position, for a message that the program prints after the load. It is read and
// written as a T.
//
// Span covers the value. For a block, or a statement with more than one value, it covers the whole block
// or statement. It is not valid if the keyword was not given.
type At[T any] struct {
	Value T
	Span  diag.Span
}

// These are the indexes of the fields of an At, for package reflect.
const (
	atValue = iota
	atSpan
)

// isAt reports whether t is an At of any type. Package reflect knows a generic type only by its name.
func isAt(t reflect.Type) bool {
	return t.Kind() == reflect.Struct &&
		t.PkgPath() == reflect.TypeFor[Table]().PkgPath() &&
		strings.HasPrefix(t.Name(), "At[")
}

// setSpan sets the Span field of at, which is an At. It writes through a pointer, since making a
// reflect.Value of the span would allocate.
func setSpan(at reflect.Value, span source.Span) {
	field := at.Field(atSpan).Addr().Interface().(*diag.Span)
	*field = diag.Span(span)
}

// fillAt reads uses into dst, which is an At, and gives it the position of the last use.
func (d *decoder) fillAt(shape *schema.Shape, dst reflect.Value, uses []use, accumulate bool) {
	d.fill(shape.Elem, dst.Field(atValue), uses, accumulate)
	if len(uses) == 0 {
		return
	}

	last := uses[len(uses)-1]
	if last.node.IsBlock() || last.values.Len() != 1 {
		setSpan(dst, last.node.Span())
	} else {
		setSpan(dst, last.values.First().Span())
	}
}
