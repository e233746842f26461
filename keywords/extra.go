package keywords

import (
	"errors"
	"reflect"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// The extra option lets a statement take more values without a change to the type of its field.

func (c *compiler) extra(record *schema.Record, field reflect.StructField, s spec) error {
	arg, err := argOf(field.Type, s)
	arg.Field, arg.Optional = field.Index, true
	var last *schema.Entry
	if len(record.Entries) > 0 {
		last = record.Entries[len(record.Entries)-1]
	}
	switch {
	case s.secret || s.required || s.hasDefault:
		return errors.New("the extra option cannot be combined with secret, required or a default")
	case last == nil && len(record.Clauses) > 0 && record.Extra == nil:
		record.Extra = &arg
	case last != nil && last.Extra == nil && isSingle(last.Shape) && !last.Accumulate && !last.Flag:
		last.Extra = &arg
	default:
		return errors.New("the extra option must follow the last clause, or a keyword that takes one value")
	}
	return err
}

func isSingle(shape *schema.Shape) bool {
	return shape.Keys() == 0 && !shape.IsRepeated() && shape.Inner().Form == schema.Simple && !shape.Inner().Arg.Variadic
}

// takeExtra reads the values after the first of each use into a field of dst, and leaves each use its first.
func (d *decoder) takeExtra(extra *schema.Arg, dst reflect.Value, uses []use) {
	for i, u := range uses {
		field := fieldOf(dst, extra.Field)
		field.SetZero()
		if u.values.Len() > 1 && !u.node.StartsLine(u.values.Rest().First()) { // that is more likely a statement
			uses[i].values, u.values = u.values.Take(1), u.values.Rest()
			d.extraValues(u, d.arg(extra, field, u))
		}
	}
}

// extra adds the extra values of a struct to the last statement, unless that is still before.
func (e *encoder) extra(extra *schema.Arg, v reflect.Value, before *ast.Node) error {
	switch {
	case extra == nil || readField(v, extra.Field).IsZero():
		return nil
	case e.tree.Last() == before:
		return errors.New("it is empty, so the values after it cannot be written")
	}
	return e.arg(*extra, readField(v, extra.Field))
}
