package keywords

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// compiler turns Go types into the model of a table.
type compiler struct {
	records  map[reflect.Type]*schema.Record // lets a struct hold itself
	defaults []defaultValue
	forTable bool // it may reuse the records of other tables, whose defaults have been read
}

// defaultValue is a default that is yet to be read. That waits until every record is
// complete, since a struct may hold itself.
type defaultValue struct {
	origin, text string
	shape        *schema.Shape
	entry        *schema.Entry  // the default is this entry's,
	record       *schema.Record // or that of a value of this record
	arg          int
}

// fieldError names the innermost field at fault.
type fieldError struct {
	origin string
	err    error
}

func (e fieldError) Error() string { return e.origin + ": " + e.err.Error() }

func withOrigin(origin string, err error) error {
	if err == nil || errors.As(err, new(fieldError)) {
		return err
	}
	return fieldError{origin, err}
}

func (c *compiler) top(t reflect.Type) (*schema.Shape, error) {
	if implements[Unmarshaler](t) {
		return hookShape(t, spec{block: true}), nil
	}
	if isDynamic(t) {
		return dynamicShape(t, spec{block: true}), nil
	}
	record, err := c.record(t)
	return &schema.Shape{Form: schema.Struct, Go: t, Record: record}, err
}

func (c *compiler) record(t reflect.Type) (*schema.Record, error) {
	if record, ok := c.records[t]; ok {
		return record, nil
	}
	if record, ok := records.Load(t); ok && c.forTable {
		return record.(*schema.Record), nil
	}
	if c.records == nil {
		c.records = map[reflect.Type]*schema.Record{}
	}
	record := &schema.Record{Validators: validatorsOf(t, nil)}
	c.records[t] = record
	if err := c.fields(record, t, nil); err != nil {
		return nil, err
	}
	record.IsBlock = record.IsBlock || len(record.Entries) > 0 ||
		(len(record.Args)+len(record.Clauses) == 0 && record.Keyword == nil)
	if !record.IsBlock && len(record.Args) > 0 && record.Args[0].Default == nil {
		record.Args[0].Optional = record.Args[0].Variadic && record.Args[0].Optional
	}
	if record.IsBlock && slices.ContainsFunc(record.Args, isConverted) {
		record.TagKey = func(block *ast.Node, tag ast.Values) string { return decodedKey(record, t, block, tag) }
	}
	return record, nil
}

func (c *compiler) fields(record *schema.Record, t reflect.Type, path []int) error {
	if len(path) > maxTypeDepth {
		return fmt.Errorf("%v embeds itself", t)
	}
	owner := "field "
	if t.Name() != "" {
		owner += t.Name() + "."
	}
	record.Entries = slices.Grow(record.Entries, t.NumField())
	for field := range t.Fields() {
		if path != nil {
			field.Index = slices.Concat(path, field.Index)
		}
		origin := owner + field.Name
		if err := c.field(record, field, origin); err != nil {
			return withOrigin(origin, err)
		}
	}
	return nil
}

func (c *compiler) field(record *schema.Record, field reflect.StructField, origin string) error {
	tag, tagged := field.Tag.Lookup("grecs")
	if tag == "-" {
		return nil
	}
	if embedded := embeddedStruct(field); embedded != nil && tag == "" {
		if field.Type.Kind() == reflect.Pointer && !field.IsExported() {
			return errors.New("an embedded pointer to an unexported struct cannot be set")
		}
		return c.fields(record, embedded, field.Index)
	}
	if !field.IsExported() {
		if tagged {
			return errors.New("an unexported field cannot be set")
		}
		return nil
	}
	s, err := specOf(field)
	if err != nil {
		return err
	}
	switch s.role {
	case keywordRole:
		record.Keyword = field.Index
		if field.Type.Kind() != reflect.String {
			return errors.New("the keyword option needs a string")
		}
		return nil
	case clauseRole:
		return c.clause(record, field, s)
	case extraRole:
		return c.extra(record, field, s)
	case restRole:
		return c.rest(record, field, s, origin)
	case tagRole, argRole:
		return c.positional(record, field, s, origin)
	default:
		return c.add(record, &schema.Entry{Field: field.Index, Origin: origin}, field.Type, s)
	}
}

func (c *compiler) positional(record *schema.Record, field reflect.StructField, s spec, origin string) error {
	if n := len(record.Args); n > 0 && record.Args[n-1].Variadic {
		return errors.New("no value can follow a variadic one")
	}
	if len(record.Clauses) > 0 || s.flag {
		return errors.New("a value comes before any clause, and is no flag")
	}
	s.arg = cmp.Or(s.arg, s.names[0])
	arg, err := argOf(field.Type, s)
	if err != nil {
		return err
	}
	arg.Field, arg.IsTag, arg.Optional = field.Index, s.role == tagRole, !s.required
	arg.Hidden, arg.Secret = s.hidden, s.secret
	if s.hasDefault {
		shape := &schema.Shape{Form: schema.Simple, Go: field.Type, Arg: arg}
		c.defaults = append(c.defaults,
			defaultValue{origin: origin, text: s.defaultValue, shape: shape, record: record, arg: len(record.Args)})
	}
	record.Args = append(record.Args, arg)
	record.IsBlock = record.IsBlock || arg.IsTag
	return nil
}

// add completes an entry that fills a value of type t, and adds it to record.
func (c *compiler) add(record *schema.Record, entry *schema.Entry, t reflect.Type, s spec) (err error) {
	for _, name := range slices.Concat(s.names, s.former) {
		if name == "" || strings.ContainsAny(name, " \t\n\\:;{}[]<>\"") {
			return fmt.Errorf("%q cannot be a keyword", name)
		}
	}
	if t != nil {
		entry.Shape, err = c.shape(t, s, 0)
		if err != nil {
			return err
		}
	}
	if err := checkOptions(entry.Shape, s); err != nil {
		return err
	}
	entry.Names, entry.Former, entry.Doc, entry.Advice = s.names, s.former, s.doc, s.advice
	entry.Required, entry.Hidden, entry.Accumulate, entry.Deprecated = s.required, s.hidden, s.accumulate, s.deprecated
	entry.Flag, entry.Secret, entry.BlockOnly, entry.Replace = s.flag, s.secret, s.block, s.replace
	if strings.ContainsAny(s.arg, "<[") {
		entry.Usage = s.arg
	}
	if s.hasDefault {
		c.defaults = append(c.defaults,
			defaultValue{origin: entry.Origin, text: s.defaultValue, shape: entry.Shape, entry: entry})
	}
	if other := record.Add(entry); other != nil {
		return fmt.Errorf("the keyword %q is taken by %s", strings.Join(s.names, "|"), other.Origin)
	}
	return nil
}

func isSliceOfStatements(shape *schema.Shape) bool {
	return shape.Form == schema.Repeated || (shape.Form == schema.Located && shape.Elem.Form == schema.Repeated)
}

func isReplaceable(shape *schema.Shape) bool {
	return (shape.Block() != nil || shape.Inner().Form == schema.Hook) && !shape.IsRepeated() && shape.Keys() == 0
}

func checkOptions(shape *schema.Shape, s spec) error {
	inner, repeats := shape.Inner(), isSliceOfStatements(shape)
	switch {
	case s.required && s.hasDefault:
		return errors.New("a required keyword cannot have a default")
	case s.accumulate && !repeats &&
		(inner.Form != schema.Simple || inner.Go.Kind() != reflect.Slice || inner.Arg.Type.Kind != schema.List):
		return errors.New("the accumulate option needs a slice")
	case s.merge && (!repeats || shape.Block() == nil || len(shape.Args()) == 0):
		return errors.New("the merge option needs a slice of blocks that have a tag")
	case s.replace && !isReplaceable(shape):
		return errors.New("the replace option needs a single block, or a type with an UnmarshalGrecs method")
	case s.block && inner.Form == schema.Simple:
		return errors.New("the block option needs a struct, or a type with an UnmarshalGrecs method")
	case s.flag && (inner.Form != schema.Simple || inner.Arg.Type.Base().Kind != schema.Bool || shape.Keys() > 0):
		return errors.New("the flag option needs a bool")
	case inner.Form != schema.Simple && (s.enum != nil || s.variadic):
		return errors.New("enum and variadic apply to values, not to a struct or a type that reads itself")
	}
	return nil
}

func (c *compiler) shape(t reflect.Type, s spec, depth int) (*schema.Shape, error) {
	shape := &schema.Shape{Go: t, Validates: implements[Validator](t)}
	var err error
	switch {
	case depth > maxTypeDepth:
		return nil, errRecursiveType
	case implements[Unmarshaler](t):
		return hookShape(t, s), nil
	case t == reflect.TypeFor[*tree.Node]():
		shape = hookShape(t, s)
		shape.Form = schema.Raw
		return shape, nil
	case isDynamic(t) && !s.variadic:
		return dynamicShape(t, s), nil
	case isAt(t):
		shape.Form = schema.Located
		shape.Elem, err = c.shape(t.Field(atValue).Type, s, depth+1)
		return shape, err
	case !holdsStatements(t):
		shape.Form = schema.Simple
		shape.Arg, err = argOf(t, s)
		if err == nil {
			shape.Arg.Type.Validates = false // the shape does that, once all the repeats are read
		}
		return shape, err
	case t.Kind() == reflect.Struct:
		shape.Form, shape.Validates = schema.Struct, false
		shape.Record, err = c.record(t)
		if err == nil && len(shape.Record.Entries) == 0 && t.NumField() > 0 &&
			!slices.ContainsFunc(reflect.VisibleFields(t), reflect.StructField.IsExported) {
			err = fmt.Errorf("%v has no exported fields, and no UnmarshalText or UnmarshalGrecs method", t)
		}
		return shape, err
	case t.Kind() == reflect.Pointer:
		shape.Form = schema.Optional
	case t.Kind() == reflect.Slice:
		shape.Form, shape.Merges = schema.Repeated, s.merge
	default:
		shape.Form = schema.Keyed
		if kind, ok := scalarKind(t.Key()); !ok || kind == schema.Value {
			return nil, fmt.Errorf("%v cannot be the key of a map", t.Key())
		}
		shape.Arg, err = argOf(t.Key(), spec{arg: "name"})
		if err != nil {
			return nil, err
		}
	}
	shape.Elem, err = c.shape(t.Elem(), s, depth+1)
	return shape, err
}

func hookShape(t reflect.Type, s spec) *schema.Shape {
	values := schema.Arg{Label: cmp.Or(s.arg, "arg"), Type: &schema.Type{Kind: schema.Any}, Optional: true, Variadic: true}
	return &schema.Shape{
		Form: schema.Hook, Go: t, Record: &schema.Record{Args: []schema.Arg{values}, IsBlock: s.block, Open: true},
		Validates: implements[Validator](t),
	}
}

// checkDefaults reads each default, and tries it on a scratch value.
func (c *compiler) checkDefaults() error {
	for _, p := range c.defaults {
		if p.shape.Block() != nil {
			return withOrigin(p.origin, errors.New("a block cannot have a default; give its fields theirs"))
		}
		keyword := p.shape.Arg.Label
		if p.entry != nil {
			keyword = p.entry.Names[0]
		}
		node, err := schema.Statement(keyword, p.shape.Args(), p.text)
		if err != nil {
			return withOrigin(p.origin, fmt.Errorf("bad default: %w", err))
		}

		// A hook that reads a file can be tried only in a load.
		var probe engine.FileProbe
		node.SetLoad(&probe)
		d := decoder{top: &schema.Record{}}
		d.fill(p.shape, reflect.New(p.shape.Go).Elem(), []use{{node: node, values: node.Values()}}, false)
		node.SetLoad(nil)
		if err := d.log.Finish(nil); err != nil && !probe.Asked {
			return withOrigin(p.origin, errors.New("bad default: "+diag.From(err)[0].Message))
		}
		if p.entry != nil {
			p.entry.Default = node
		} else {
			p.record.Args[p.arg].Default = node
		}
	}
	return nil
}
