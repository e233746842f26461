package keywords

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// A Keyword defines a keyword in code instead of in a struct, for example for a module that is
// loaded at run time. Pass it to [Table.With].
type Keyword struct {
	// Name is the keyword. Several that fill one variable are written as "allow|deny".
	Name string

	// Into points to the variable to fill, of any type that a struct field may
	// have. It is nil if Block is set.
	Into any

	// Block makes the keyword a block, with no tag, that holds these keywords.
	Block []Keyword

	// These fields mean what the struct tags arg, doc, default, deprecated and enum do.
	Arg, Doc, Default, Deprecated string
	Enum                          []string

	// These fields mean what the options of the same names do in a grecs tag.
	Required, Hidden, Accumulate, Variadic, Flag, Secret bool
}

// With returns a table that also has the given keywords, in the block that path
// leads to: "" is the top level, and "database.options" a block within a block.
// In a block that is repeated, all the repeats fill the same variable.
func (t *Table) With(path string, keywords ...Keyword) (*Table, error) {
	var c compiler
	blocks := strings.FieldsFunc(path, func(r rune) bool { return r == '.' })
	top, err := c.extend(t.top(), blocks, keywords)
	if err != nil {
		return nil, fmt.Errorf("grecs: %w", err)
	}
	return c.finish(top)
}

// extend returns a copy of shape with keywords added to the block at path. Tables share their parts,
// so each shape, record and entry on the way to the block is copied.
func (c *compiler) extend(shape *schema.Shape, path []string, keywords []Keyword) (*schema.Shape, error) {
	clone := *shape
	var err error
	if shape.Elem != nil { // the block is inside a pointer, a slice, a map or an At
		clone.Elem, err = c.extend(shape.Elem, path, keywords)
		return &clone, err
	}

	if shape.Block() == nil || (shape.Record.Open && shape.Form != schema.FromHelp) {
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

// addKeywords adds an entry to record for each of the keywords.
func (c *compiler) addKeywords(record *schema.Record, keywords []Keyword) error {
	for _, keyword := range keywords {
		origin := "keyword " + lexical.Spell(keyword.Name)
		if err := c.addKeyword(record, keyword, origin); err != nil {
			return withOrigin(origin, err)
		}
	}
	return nil
}

// addKeyword adds an entry to record for keyword. The origin names the keyword in errors.
func (c *compiler) addKeyword(record *schema.Record, keyword Keyword, origin string) error {
	entry := &schema.Entry{Origin: origin}
	if keyword.Into == nil && keyword.Block != nil {
		entry.Shape = &schema.Shape{Form: schema.Struct, Record: &schema.Record{IsBlock: true}}
		if err := c.addKeywords(entry.Shape.Record, keyword.Block); err != nil {
			return err
		}
		return c.addEntry(record, entry, nil, keyword.spec())
	}

	into := reflect.ValueOf(keyword.Into)
	if keyword.Block != nil || into.Kind() != reflect.Pointer || into.IsNil() {
		return errors.New("it needs either Into, a non-nil pointer, or Block")
	}
	entry.Into = into.Elem()
	return c.addEntry(record, entry, into.Type().Elem(), keyword.spec())
}

// spec returns the keyword in the form that struct tags are read into.
func (k Keyword) spec() spec {
	return spec{
		names:        strings.Split(k.Name, "|"),
		arg:          k.Arg,
		doc:          k.Doc,
		enum:         k.Enum,
		defaultValue: k.Default,
		hasDefault:   k.Default != "",
		advice:       k.Deprecated,
		deprecated:   k.Deprecated != "",
		required:     k.Required,
		hidden:       k.Hidden,
		accumulate:   k.Accumulate,
		variadic:     k.Variadic,
		flag:         k.Flag,
		secret:       k.Secret || holdsSecret(reflect.TypeOf(k.Into)),
	}
}
