package keywords

import (
	"bufio"
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
	"github.com/grecs-go/grecs/tree"
)

// Encode is the reverse of Decode. It writes v, a struct or a pointer to one, as grecs text that
// loads to an equal struct. If that is impossible, it writes nothing and returns an error. A zero
// field is omitted unless it is required or has a default.
func (t *Table) Encode(w io.Writer, v any) error {
	top, value := t.top(), reflect.Indirect(reflect.ValueOf(v))
	if value.IsValid() != (top.Go != nil) || (value.IsValid() && value.Type() != top.Go) {
		return fmt.Errorf("grecs: this table describes %v, not %T", top.Go, v)
	}
	e := encoder{tree: ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)}
	if err := e.top(top, value); err != nil {
		return fmt.Errorf("grecs: %w", err)
	}
	out := bufio.NewWriter(w)
	listing.Speller{LongTexts: true}.Conf(out, e.tree.Root().Children(), "")
	return out.Flush()
}

// encoder builds the tree that would decode to a value.
type encoder struct {
	tree  *ast.Builder
	depth int
	count int // of the statements begun in the open block

	asBlock bool // the keyword being written cannot stand as a statement
}

// mapKey is a map key that will be written as a leading value of a statement.
type mapKey struct {
	t     *schema.Type
	value reflect.Value
}

func stringKey(text string) mapKey {
	return mapKey{&schema.Type{Kind: schema.String}, reflect.ValueOf(text)}
}

func (e *encoder) top(shape *schema.Shape, v reflect.Value) error {
	if shape.Form == schema.Dynamic {
		if v.Kind() == reflect.Interface {
			v = v.Elem()
		}
		if v.Kind() != reflect.Map || !isDynamic(v.Type()) {
			return errors.New("the top level must be a map[string]any")
		}
		return e.anyFields(v.Convert(reflect.TypeFor[map[string]any]()).Interface().(map[string]any))
	}
	if shape.Form == schema.Hook {
		var err error
		shape, v, err = marshalProxy(v)
		if err != nil {
			return err
		}
		if shape.Form != schema.Struct {
			return errors.New("MarshalGrecs must return a struct for the top level")
		}
	}
	return e.entries(shape.Record, v)
}

func (e *encoder) entries(record *schema.Record, v reflect.Value) error {
	for _, entry := range record.Entries {
		field, err := entry.Into, error(nil)
		if entry.Field != nil {
			field, err = v.FieldByIndexErr(entry.Field)
			if err != nil {
				continue // within an embedded pointer that is nil
			}
		}
		before := e.tree.Last()
		if isOmitted(entry, field) && (entry.Extra == nil || readField(v, entry.Extra.Field).IsZero()) {
			continue
		}
		e.asBlock = entry.BlockOnly || record.HasTwin(entry.Names[0])
		if entry.Flag && isTrue(field) {
			err = e.begin(entry.Names[0], nil)
		} else {
			err = e.statements(entry.Shape, field, entry.Names, nil)
		}
		if err == nil && entry.Default != nil && e.tree.Last() == before {
			err = errors.New("it is empty, which cannot be written: the default would be loaded instead")
		}
		if err == nil {
			err = e.extra(entry.Extra, v, before)
		}
		if err != nil {
			return withOrigin(entry.Origin, err)
		}
	}
	if record.Rest != nil {
		return withOrigin(record.Rest.Origin, e.rest(record, readField(v, record.Rest.Field)))
	}
	return nil
}

func isTrue(flag reflect.Value) bool {
	for flag.Kind() == reflect.Pointer || flag.Kind() == reflect.Struct {
		if flag.Kind() == reflect.Struct {
			flag = flag.Field(atValue)
		} else {
			flag = flag.Elem()
		}
	}
	return flag.IsValid() && flag.Bool()
}

var errCyclicValue = errors.New("the value holds itself")

// descend counts a level of the value, until the result is called.
func (e *encoder) descend() (ascend func()) {
	e.depth++
	return func() { e.depth-- }
}

func (e *encoder) tooDeep() bool { return e.depth > 4*(engine.Limits{}).WithDefaults().Nesting }

// within makes the last statement a block, which holds what body writes.
func (e *encoder) within(body func() error) error {
	e.tree.Open()
	count, asBlock := e.count, e.asBlock
	err := body()
	e.count, e.asBlock = count, asBlock
	e.tree.Close()
	return err
}

func isOmitted(entry *schema.Entry, field reflect.Value) bool {
	if entry.Required || entry.Default != nil || (field.IsValid() && !field.IsZero()) {
		return false
	}
	if entry.Shape.Form != schema.Struct {
		return true
	}
	return !slices.ContainsFunc(entry.Shape.Record.Entries, func(inner *schema.Entry) bool {
		if inner.Field == nil {
			return !isOmitted(inner, inner.Into)
		}
		return !isOmitted(inner, reflect.Zero(inner.Shape.Go))
	})
}

// statements writes v as statements of one of the given keywords.
func (e *encoder) statements(shape *schema.Shape, v reflect.Value, names []string, keys []mapKey) error {
	defer e.descend()()
	if e.tooDeep() {
		return errCyclicValue
	}
	switch shape.Form {
	case schema.Simple:
		return e.simple(shape.Arg, v, names[0], keys)
	case schema.Struct:
		return e.record(shape.Record, v, names, keys)
	case schema.Hook:
		other, value, err := marshalProxy(v)
		if err != nil {
			return err
		}
		return e.statements(other, value, names, keys)
	case schema.Optional:
		if v.IsNil() {
			return errNil
		}
		return e.element(shape, v.Elem(), names, keys)
	case schema.Repeated:
		for _, elem := range v.Seq2() {
			if err := e.element(shape, elem, names, keys); err != nil {
				return err
			}
		}
	case schema.Keyed:
		return e.keyed(shape, v, names, keys)
	case schema.Located:
		return e.statements(shape.Elem, v.Field(atValue), names, keys)
	case schema.Dynamic:
		return e.dynamic(v, names[0], keys)
	case schema.Raw:
		return e.node(v.Interface().(*tree.Node), names[0], keys)
	case schema.FromHelp:
	}
	return nil
}

// element writes one element of a pointer, a slice or a map. Loading makes an element
// only for a statement, and in a slice it makes one for each.
func (e *encoder) element(outer *schema.Shape, v reflect.Value, names []string, keys []mapKey) error {
	before := e.count
	switch err := e.statements(outer.Elem, v, names, keys); {
	case err != nil:
		return err
	case e.count == before:
		return fmt.Errorf("an empty %v within it cannot be written, and would be lost", v.Type())
	case e.count > before+1 && outer.Form == schema.Repeated:
		return fmt.Errorf("a %v within it takes several statements, and would load back as several", v.Type())
	}
	return nil
}

var errNil = errors.New("a nil pointer cannot be written here")

func errNoMarshaler(t reflect.Type) error {
	return fmt.Errorf("%v has an UnmarshalGrecs method but no MarshalGrecs", t)
}

func marshalProxy(v reflect.Value) (*schema.Shape, reflect.Value, error) {
	var other any
	var err error
	switch m := copyOf(v).Addr().Interface().(type) {
	case Marshaler:
		other, err = m.MarshalGrecs()
	case encoding.TextMarshaler:
		var text []byte
		text, err = m.MarshalText()
		other = text
		if holdsSecret(v.Type()) && string(text) == report.Mask { // the statement may name a file, and not hold the secret
			err = errNoMarshaler(v.Type())
		}
	default:
		err = errNoMarshaler(v.Type())
	}
	if err != nil || other == nil {
		return nil, v, cmp.Or(err, errors.New("MarshalGrecs returned nil"))
	}
	var c compiler
	shape, err := c.shape(reflect.TypeOf(other), spec{}, 0)
	return shape, reflect.ValueOf(other), err
}

func (e *encoder) keyed(shape *schema.Shape, v reflect.Value, names []string, keys []mapKey) error {
	type pair struct {
		text       string
		key, value reflect.Value
	}
	var pairs []pair
	for key, value := range v.Seq2() {
		text, err := textOf(shape.Arg.Type, key)
		if err != nil {
			return err
		}
		pairs = append(pairs, pair{text, key, value})
	}
	slices.SortFunc(pairs, func(a, b pair) int { return strings.Compare(a.text, b.text) })
	for _, p := range pairs {
		if err := e.element(shape, p.value, names, append(slices.Clip(keys), mapKey{shape.Arg.Type, p.key})); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) begin(name string, keys []mapKey) error {
	if !lexical.IsKeyword(name) {
		return fmt.Errorf("%q cannot be a keyword in grecs", name)
	}
	e.tree.Begin(e.tree.Store(name, 0, 0, false))
	e.count++
	for _, key := range keys {
		if err := e.value(key.t, key.value); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) simple(arg schema.Arg, v reflect.Value, name string, keys []mapKey) error {
	if err := e.begin(name, keys); err != nil {
		return err
	}
	return e.arg(arg, v)
}

func (e *encoder) record(record *schema.Record, v reflect.Value, names []string, keys []mapKey) error {
	name := names[0]
	if record.Keyword != nil {
		name = readField(v, record.Keyword).String()
		if !slices.Contains(names, name) {
			return fmt.Errorf("the keyword field holds %q, not %s", name, strings.Join(names, " or "))
		}
	}
	args, err := argsToWrite(record.Args, v, keys)
	if err == nil {
		err = e.begin(name, keys)
	}
	for _, arg := range args {
		if err == nil {
			err = e.arg(arg, readField(v, arg.Field))
		}
	}
	if err == nil {
		err = e.clauses(record, v)
	}
	if err != nil || !record.IsBlock {
		return err
	}
	err = e.within(func() error { return e.entries(record, v) })
	if !e.asBlock && !e.tree.Last().Values().Empty() {
		e.tree.CloseAsStatement() // libgrecs refuses an empty block
	}
	return err
}

// argsToWrite omits a tag that the map's key gives, and optional zeros at the end.
func argsToWrite(args []schema.Arg, v reflect.Value, keys []mapKey) ([]schema.Arg, error) {
	if len(keys) > 0 && len(args) > 0 && args[0].IsTag {
		key, tag := keys[len(keys)-1], readField(v, args[0].Field)
		want, _ := textOf(key.t, key.value) // keyed has checked it
		if got, err := textOf(args[0].Type, tag); !tag.IsZero() && (err != nil || got != want) {
			return nil, fmt.Errorf("the tag %q differs from the map's key %q", got, want)
		}
		args = args[1:]
	}
	for len(args) > 0 {
		if last := args[len(args)-1]; !last.Optional || last.Default != nil || !readField(v, last.Field).IsZero() {
			break
		}
		args = args[:len(args)-1]
	}
	return args, nil
}

// readField returns a field, or its zero value if an embedded pointer is nil.
func readField(v reflect.Value, index []int) reflect.Value {
	field, err := v.FieldByIndexErr(index)
	if err != nil {
		return reflect.Zero(v.Type().FieldByIndex(index).Type)
	}
	return field
}
