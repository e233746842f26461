package keywords

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// At is a value with its position, for a message after the load. It is read and written as a T. Span
// covers the value, or the whole statement or block if that has more than one value. It is not valid if
// the keyword was not given.
type At[T any] struct {
	Value T
	Span  diag.Span
}

// The fields of an At.
const (
	atValue = iota
	atSpan
)

func isAt(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.PkgPath() == reflect.TypeFor[Table]().PkgPath() &&
		strings.HasPrefix(t.Name(), "At[")
}

func setSpan(at reflect.Value, span source.Span) {
	*at.Field(atSpan).Addr().Interface().(*diag.Span) = diag.Span(span)
}

func (d *decoder) located(shape *schema.Shape, dst reflect.Value, uses []use, accumulate bool) {
	d.fill(shape.Elem, dst.Field(atValue), uses, accumulate)
	if len(uses) == 0 {
		return
	}
	if last := uses[len(uses)-1]; last.node.IsBlock() || last.values.Len() != 1 {
		setSpan(dst, last.node.Span())
	} else {
		setSpan(dst, last.values.First().Span())
	}
}

// Convert reads one value as a field of type T would, for a hook. The error is a
// [diag.List] with the value's position, so the hook can return it as it is.
func Convert[T any](v tree.Value) (T, error) {
	var result, zero T
	t, err := valueTypes.get(reflect.TypeFor[T](), func(t reflect.Type) (*schema.Type, error) { return typeOf(t, nil, 0) })
	if err != nil {
		return zero, fmt.Errorf("grecs: %w", err)
	}
	value := ast.Value(v)
	d := decoder{top: &schema.Record{}}
	d.convert(t, reflect.ValueOf(&result).Elem(), value, value.Statement())
	if err := d.log.Finish(nil); err != nil {
		return zero, err
	}
	return result, nil
}
