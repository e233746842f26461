package keywords

import (
	"bufio"
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/listing"
	"github.com/grecs-go/grecs/internal/schema"
	"github.com/grecs-go/grecs/internal/source"
)

// Encode is the reverse of Decode. It writes grecs text that loads to a struct
// equal to the one that v is or points to, and writes nothing if there is no such
// text. A zero field is left out unless it is required or has a default.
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
	listing.Conf(out, listing.Flatten([]*ast.Node{e.tree.Root()}), false, "", listing.Indent)
	return out.Flush()
}

// encoder builds the tree that would decode to a value.
type encoder struct {
	tree  *ast.Builder
	depth int
	count int // of the statements begun in the open block
}

// mapKey is the key of a map, on its way to become the first value of a statement.
type mapKey struct {
	t     *schema.Type
	value reflect.Value
}

func (e *encoder) top(shape *schema.Shape, v reflect.Value) error {
	if shape.Form == schema.Hook {
		var err error
		if shape, v, err = standIn(v); err != nil {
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
			if field, err = v.FieldByIndexErr(entry.Field); err != nil {
				continue // within an embedded pointer that is nil
			}
		}
		if isOmitted(entry, field) {
			continue
		}
		before := e.tree.Last()
		if err = e.statements(entry.Shape, field, entry.Names, nil); err == nil && entry.Default != nil && e.tree.Last() == before {
			err = errors.New("it is empty, which cannot be written: the default would be loaded instead")
		}
		if err != nil {
			return blame(entry.Origin, err)
		}
	}
	return nil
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
	if e.depth++; e.depth > 4*(engine.Limits{}).WithDefaults().Nesting {
		return errors.New("the value holds itself")
	}
	defer func() { e.depth-- }()
	switch shape.Form {
	case schema.Simple:
		return e.simple(shape.Arg, v, names[0], keys)
	case schema.Struct:
		return e.record(shape.Record, v, names, keys)
	case schema.Hook:
		other, value, err := standIn(v)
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
	case schema.Described:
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

func standIn(v reflect.Value) (*schema.Shape, reflect.Value, error) {
	var other any
	var err error
	switch m := copyOf(v).Addr().Interface().(type) {
	case Marshaler:
		other, err = m.MarshalGrecs()
	case encoding.TextMarshaler:
		other, err = m.MarshalText()
	default:
		err = fmt.Errorf("%v has an UnmarshalGrecs method but no MarshalGrecs", v.Type())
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
		if name = readField(v, record.Keyword).String(); !slices.Contains(names, name) {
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
	if err != nil || !record.IsBlock {
		return err
	}
	e.tree.Open()
	outer := e.count
	err = e.entries(record, v)
	e.count = outer
	e.tree.Close()
	return err
}

// argsToWrite leaves out a tag that the map's key gives, and optional zeros at the end.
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

func (e *encoder) arg(arg schema.Arg, v reflect.Value) error {
	if !arg.Variadic || (v.Len() == 0 && arg.Type.Elem.Base().Kind != schema.List) {
		return e.value(arg.Type, v)
	}
	return e.items(arg.Type.Elem, v)
}

func (e *encoder) items(elem *schema.Type, v reflect.Value) error {
	for _, item := range v.Seq2() {
		if err := e.value(elem, item); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) value(t *schema.Type, v reflect.Value) error {
	switch {
	case t.Kind == schema.Pointer && v.IsNil():
		return errNil
	case t.Kind == schema.Pointer:
		return e.value(t.Elem, v.Elem())
	case t.Kind == schema.List:
		e.tree.OpenList(ast.Cell{})
		defer e.tree.CloseList(ast.Cell{})
		return e.items(t.Elem, v)
	}
	text, err := textOf(t, v)
	if err == nil && strings.Contains(text, "\x00") {
		err = errors.New("grecs text cannot hold a NUL byte")
	}
	e.tree.Add(e.tree.Store(text, 0, 0, true))
	return err
}

func textOf(t *schema.Type, v reflect.Value) (string, error) {
	if t.Enum != nil && (t.Kind == schema.Int || t.Kind == schema.Uint) {
		i := v.Convert(reflect.TypeFor[uint64]()).Uint()
		if i >= uint64(len(t.Enum)) {
			return "", fmt.Errorf("%d stands for none of %s", int64(i), strings.Join(t.Enum, ", "))
		}
		return t.Enum[i], nil
	}
	switch t.Kind {
	case schema.String:
		return v.String(), nil
	case schema.Bytes:
		return string(v.Bytes()), nil
	case schema.Bool:
		return map[bool]string{true: "yes", false: "no"}[v.Bool()], nil
	case schema.Int:
		return strconv.FormatInt(v.Int(), 10), nil
	case schema.Uint:
		return strconv.FormatUint(v.Uint(), 10), nil
	case schema.Float:
		return strconv.FormatFloat(v.Float(), 'g', -1, t.Go.Bits()), nil
	case schema.Mode:
		return modeText(fs.FileMode(v.Uint())), nil
	case schema.HardwareAddr:
		return net.HardwareAddr(v.Bytes()).String(), nil
	case schema.Mask:
		return maskText(v.Bytes()), nil
	case schema.Duration:
		return durationText(time.Duration(v.Int())), nil
	}
	m, ok := reflect.TypeAssert[encoding.TextMarshaler](copyOf(v).Addr())
	if !ok {
		return "", fmt.Errorf("%v has no MarshalText method", t.Go)
	}
	text, err := m.MarshalText()
	return string(text), err
}

// durationText prefers plain seconds, which a C daemon reads too.
func durationText(d time.Duration) string {
	if d%time.Second == 0 {
		return strconv.FormatInt(int64(d/time.Second), 10)
	}
	return strings.Replace(d.String(), "µ", "u", 1)
}
