package keywords

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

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
