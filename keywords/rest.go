package keywords

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

func (c *compiler) rest(record *schema.Record, field reflect.StructField, s spec, origin string) (err error) {
	entry := &schema.Entry{Names: []string{""}, Field: field.Index, Origin: origin, Accumulate: s.accumulate}
	switch t := field.Type; {
	case record.Rest != nil:
		return fmt.Errorf("the rest option is already on %s", record.Rest.Origin)
	case s.secret || s.required || s.hasDefault:
		return errors.New("the rest option cannot be combined with secret, required or a default")
	case t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[*tree.Node]():
		entry.Shape, err = c.shape(t, s, 0)
	case t.Kind() == reflect.Map && t.Key().Kind() == reflect.String:
		entry.Shape, err = c.shape(t.Elem(), s, 0)
		if err == nil {
			err = checkOptions(entry.Shape, s)
		}
	default:
		err = errors.New("the rest option needs a []*tree.Node, or a map with string keys")
	}
	record.Rest, record.IsBlock = entry, true
	return err
}

func (d *decoder) rest(entry *schema.Entry, dst reflect.Value, uses []use) {
	if dst.Kind() != reflect.Map {
		d.fill(entry.Shape, dst, uses, entry.Accumulate)
		return
	}
	slices.SortStableFunc(uses, func(a, b use) int {
		return strings.Compare(a.node.FoldedKeyword(), b.node.FoldedKeyword())
	})
	dst.Set(reflect.MakeMap(dst.Type()))
	for len(uses) > 0 {
		keyword, count := uses[0].node.Keyword(), 1
		for count < len(uses) && uses[count].node.FoldedKeyword() == uses[0].node.FoldedKeyword() {
			count++
		}
		elem := reflect.New(dst.Type().Elem()).Elem()
		d.fill(entry.Shape, elem, uses[:count], entry.Accumulate)
		dst.SetMapIndex(reflect.ValueOf(keyword).Convert(dst.Type().Key()), elem)
		uses = uses[count:]
	}
}

func (e *encoder) rest(record *schema.Record, v reflect.Value) error {
	checkName := func(keyword string) error {
		if record.Find(keyword) != nil {
			return fmt.Errorf("it holds %q, which is the keyword of another field", keyword)
		}
		return nil
	}
	if v.Kind() != reflect.Map {
		for _, elem := range v.Seq2() {
			n := elem.Interface().(*tree.Node)
			if err := e.node(n, "", nil); err != nil {
				return err
			}
			if err := checkName(n.Keyword()); err != nil {
				return err
			}
		}
		return nil
	}
	outer := &schema.Shape{Form: schema.Keyed, Elem: record.Rest.Shape}
	for _, key := range slices.SortedFunc(v.Seq(), func(a, b reflect.Value) int {
		return strings.Compare(a.String(), b.String())
	}) {
		if err := errors.Join(checkName(key.String()),
			e.element(outer, v.MapIndex(key), []string{key.String()}, nil)); err != nil {
			return err
		}
	}
	return nil
}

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
