package keywords

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// extend returns a copy of shape with keywords added to the block at path.
func (c *compiler) extend(shape *schema.Shape, path []string, keywords []Keyword) (*schema.Shape, error) {
	clone := *shape
	var err error
	if shape.Elem != nil {
		clone.Elem, err = c.extend(shape.Elem, path, keywords)
		return &clone, err
	}
	if shape.Block() == nil || shape.Record.Open && shape.Form != schema.FromHelp {
		return nil, errors.New("keywords can only be added to a block that is not read by UnmarshalGrecs")
	}
	clone.Record = shape.Record.Clone()
	if len(path) == 0 {
		return &clone, c.addKeywords(clone.Record, keywords)
	}
	i, ok := clone.Record.Index(path[0])
	if !ok {
		return nil, fmt.Errorf("there is no block %q to add keywords to", path[0])
	}
	entry := *clone.Record.Entries[i]
	clone.Record.Entries[i] = &entry
	entry.Shape, err = c.extend(entry.Shape, path[1:], keywords)
	return &clone, withOrigin("keyword "+path[0], err)
}

func (c *compiler) addKeywords(record *schema.Record, keywords []Keyword) error {
	for _, k := range keywords {
		entry := &schema.Entry{Origin: "keyword " + lexical.Spell(k.Name)}
		var err error
		switch into := reflect.ValueOf(k.Into); {
		case k.Into == nil && k.Block != nil:
			entry.Shape = &schema.Shape{Form: schema.Struct, Record: &schema.Record{IsBlock: true}}
			if err = c.addKeywords(entry.Shape.Record, k.Block); err == nil {
				err = c.add(record, entry, nil, k.spec())
			}
		case k.Block == nil && into.Kind() == reflect.Pointer && !into.IsNil():
			entry.Into = into.Elem()
			err = c.add(record, entry, into.Type().Elem(), k.spec())
		default:
			err = errors.New("it needs either Into, a non-nil pointer, or Block")
		}
		if err != nil {
			return withOrigin(entry.Origin, err)
		}
	}
	return nil
}
