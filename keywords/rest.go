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

// A field with the rest option takes the statements of a block that no other field takes. It is either a
// []*tree.Node, or a map from keywords to values. This file compiles, decodes and encodes such a field.

// addRest adds to record a field that has the rest option. The origin names the field in errors.
func (c *compiler) addRest(record *schema.Record, field reflect.StructField, s spec, origin string) error {
	if record.Rest != nil {
		return fmt.Errorf("the rest option is already on %s", record.Rest.Origin)
	}
	if s.secret || s.required || s.hasDefault {
		return errors.New("the rest option cannot be combined with secret, required or a default")
	}

	shape, err := c.restShape(field.Type, s)
	if err != nil {
		return err
	}
	record.Rest = &schema.Entry{
		Names:      []string{""},
		Shape:      shape,
		Field:      field.Index,
		Origin:     origin,
		Accumulate: s.accumulate,
	}
	record.IsBlock = true
	return nil
}

// restShape returns the shape for a rest field of type t. For a map, that is the shape of one element.
func (c *compiler) restShape(t reflect.Type, s spec) (*schema.Shape, error) {
	if t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[*tree.Node]() {
		return c.shape(t, s, 0)
	}
	if t.Kind() != reflect.Map || t.Key().Kind() != reflect.String {
		return nil, errors.New("the rest option needs a []*tree.Node, or a map with string keys")
	}

	shape, err := c.shape(t.Elem(), s, 0)
	if err != nil {
		return nil, err
	}
	return shape, checkOptions(shape, s)
}

// fillRest reads uses, whose keywords may all differ, into the rest field dst.
func (d *decoder) fillRest(entry *schema.Entry, dst reflect.Value, uses []use) {
	if dst.Kind() != reflect.Map {
		d.fill(entry.Shape, dst, uses, entry.Accumulate)
		return
	}

	// The uses of each keyword fill one element. If the language ignores case, the first spelling is the key.
	slices.SortStableFunc(uses, func(a, b use) int {
		return strings.Compare(a.node.FoldedKeyword(), b.node.FoldedKeyword())
	})
	dst.Set(reflect.MakeMap(dst.Type()))
	for len(uses) > 0 {
		first := uses[0].node
		count := 1
		for count < len(uses) && uses[count].node.FoldedKeyword() == first.FoldedKeyword() {
			count++
		}

		elem := reflect.New(dst.Type().Elem()).Elem()
		d.fill(entry.Shape, elem, uses[:count], entry.Accumulate)
		dst.SetMapIndex(reflect.ValueOf(first.Keyword()).Convert(dst.Type().Key()), elem)
		uses = uses[count:]
	}
}

// writeRest writes v, the rest field of record. A map is written in the order of its keys.
func (e *encoder) writeRest(record *schema.Record, v reflect.Value) error {
	if v.Kind() != reflect.Map {
		for _, elem := range v.Seq2() {
			n := elem.Interface().(*tree.Node)
			if err := e.writeNode(n, ownKeyword, nil); err != nil {
				return err
			}
			if err := checkRestKeyword(record, n.Keyword()); err != nil {
				return err
			}
		}
		return nil
	}

	mapShape := &schema.Shape{Form: schema.Keyed, Elem: record.Rest.Shape}
	keys := slices.SortedFunc(v.Seq(), func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
	for _, key := range keys {
		keywordErr := checkRestKeyword(record, key.String())
		writeErr := e.writeElement(mapShape, v.MapIndex(key), []string{key.String()}, nil)
		if err := errors.Join(keywordErr, writeErr); err != nil {
			return err
		}
	}
	return nil
}

// checkRestKeyword returns an error if keyword would load back into another field of record, and not into
// its rest field.
func checkRestKeyword(record *schema.Record, keyword string) error {
	if record.Find(keyword) != nil {
		return fmt.Errorf("it holds %q, which is the keyword of another field", keyword)
	}
	return nil
}
