package keywords

import (
	"bufio"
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

// The encoder is the reverse of the decoder. It walks a Go value along the shapes of its table (see
// compile.go), and builds the tree that would decode to that value. Package listing then prints the tree.
//
// A map has no statement of its own. Its keys are passed down, and become the first values of each
// statement that its elements write. So the field
//
//	Alias map[string][]string{"q": {"QUIT"}}
//
// is written as "alias q (QUIT);".
//
// Some values have no text that would load back. For example, a slice gets an element only from a
// statement, so an element that writes no statement would be lost. Such a value is an error.
//
// This file writes statements and blocks, encodevalue.go writes their values, and encodeany.go writes
// dynamic types and nodes.

// Encode is the reverse of [Table.Decode]. It writes v, a struct or a pointer to one, to w as grecs text.
// If a value has no text, it writes nothing and returns an error. A zero field is omitted unless it is
// required or has a default.
//
// Encode does not check that the values are valid, so it writes a string that is not in its enum. Use
// grecs.Marshal, which also loads the text, to be sure that the result can be read back.
func (t *Table) Encode(w io.Writer, v any) error {
	top := t.top()
	value := reflect.Indirect(reflect.ValueOf(v))
	var valueType reflect.Type // stays nil for a nil v, which suits a table that has no struct
	if value.IsValid() {
		valueType = value.Type()
	}
	if valueType != top.Go {
		return fmt.Errorf("grecs: this table describes %v, not %T", top.Go, v)
	}

	e := encoder{tree: ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)}
	if err := e.writeTop(top, value); err != nil {
		return fmt.Errorf("grecs: %w", err)
	}

	out := bufio.NewWriter(w)
	listing.Speller{LongTexts: true}.Conf(out, e.tree.Root().Children(), "")
	return out.Flush()
}

// An encoder holds the state of building one tree.
type encoder struct {
	tree  *ast.Builder
	depth int // how many levels of the value have been entered

	// statementCount counts the statements that have been begun. The contents of a closed block do not count.
	statementCount int

	// needsBraces says that the keyword being written would mean something else, or be refused, if an
	// empty block were shortened to a statement.
	needsBraces bool
}

// A mapKey is the key of an enclosing map, which will be written as a leading value of a statement.
type mapKey struct {
	valueType *schema.Type
	value     reflect.Value
}

// withKey returns keys and one more key. It never writes to the array of keys, which other elements share.
func withKey(keys []mapKey, key mapKey) []mapKey { return append(slices.Clip(keys), key) }

var (
	errCyclicValue = errors.New("the value holds itself")
	errNil         = errors.New("a nil pointer cannot be written here")
)

// descend enters one more level of the value. Unless it fails, the caller must call ascend afterwards.
// A value that is nested far deeper than any file may be is taken for a cycle.
func (e *encoder) descend() error {
	const levelsPerBlock = 4 // a block may be a struct behind a pointer, in a slice, in a map
	if e.depth >= levelsPerBlock*(engine.Limits{}).WithDefaults().Nesting {
		return errCyclicValue
	}
	e.depth++
	return nil
}

// ascend leaves the level that descend entered.
func (e *encoder) ascend() { e.depth-- }

// begin starts a statement with the given keyword, and adds keys as its first values.
func (e *encoder) begin(keyword string, keys []mapKey) error {
	if !lexical.IsKeyword(keyword) {
		return fmt.Errorf("%q cannot be a keyword in grecs", keyword)
	}
	e.tree.Begin(e.bareWord(keyword))
	e.statementCount++

	for _, key := range keys {
		if err := e.writeValue(key.valueType, key.value); err != nil {
			return err
		}
	}
	return nil
}

// bareWord stores word in the tree as an unquoted string with no position.
func (e *encoder) bareWord(word string) ast.Cell {
	const isQuoted = false
	return e.tree.Store(word, 0, 0, isQuoted)
}

// writeBody makes the last statement a block, which holds what body writes.
func (e *encoder) writeBody(body func() error) error {
	outerCount := e.statementCount
	outerNeedsBraces := e.needsBraces

	e.tree.Open()
	err := body()
	e.tree.Close()

	e.statementCount = outerCount
	e.needsBraces = outerNeedsBraces
	return err
}

// writeTop writes v as the statements of a whole file.
func (e *encoder) writeTop(shape *schema.Shape, v reflect.Value) error {
	switch shape.Form {
	case schema.Dynamic:
		if v.Kind() == reflect.Interface {
			v = v.Elem()
		}
		if v.Kind() != reflect.Map || !isDynamic(v.Type()) {
			return errors.New("the top level must be a map[string]any")
		}
		return e.writeAnyFields(asAnyMap(v))

	case schema.Hook:
		proxyShape, proxy, err := marshalProxy(v)
		if err != nil {
			return err
		}
		if proxyShape.Form != schema.Struct {
			return errors.New("MarshalGrecs must return a struct for the top level")
		}
		return e.writeEntries(proxyShape.Record, proxy)

	default:
		return e.writeEntries(shape.Record, v)
	}
}

// writeEntries writes the keyword fields of the struct v, in order, and then its rest field.
func (e *encoder) writeEntries(record *schema.Record, v reflect.Value) error {
	for _, entry := range record.Entries {
		if err := e.writeEntry(record, entry, v); err != nil {
			return withOrigin(entry.Origin, err)
		}
	}
	if record.Rest == nil {
		return nil
	}
	err := e.writeRest(record, readField(v, record.Rest.Field))
	return withOrigin(record.Rest.Origin, err)
}

// writeEntry writes the statements of one entry of record, from the entry's variable or from its field
// in the struct parent.
func (e *encoder) writeEntry(record *schema.Record, entry *schema.Entry, parent reflect.Value) error {
	field, exists := sourceOf(entry, parent)
	if !exists || (isOmitted(entry, field) && !hasExtra(entry.Extra, parent)) {
		return nil
	}

	before := e.tree.Last()
	e.needsBraces = entry.BlockOnly || record.HasTwin(entry.Names[0])
	var err error
	if entry.Flag && isTrue(field) {
		err = e.begin(entry.Names[0], nil) // "debug;"
	} else {
		err = e.writeStatements(entry.Shape, field, entry.Names, nil)
	}
	if err != nil {
		return err
	}

	wroteNothing := e.tree.Last() == before
	if wroteNothing && entry.Default != nil {
		return errors.New("it is empty, which cannot be written: the default would be loaded instead")
	}
	if !hasExtra(entry.Extra, parent) {
		return nil
	}
	if wroteNothing {
		return errors.New("it is empty, so the values after it cannot be written")
	}
	return e.writeArg(*entry.Extra, readField(parent, entry.Extra.Field))
}

// sourceOf returns the variable of entry, or its field in the struct parent. A field does not exist if it
// is within an embedded pointer that is nil.
func sourceOf(entry *schema.Entry, parent reflect.Value) (value reflect.Value, exists bool) {
	if entry.Field == nil {
		return entry.Into, true
	}
	field, err := parent.FieldByIndexErr(entry.Field)
	return field, err == nil
}

// readField returns the field of the struct v at index, or its zero value if an embedded pointer is nil.
func readField(v reflect.Value, index []int) reflect.Value {
	field, err := v.FieldByIndexErr(index)
	if err != nil {
		return reflect.Zero(v.Type().FieldByIndex(index).Type)
	}
	return field
}

// isOmitted reports whether a file that lacks the keyword of entry would load back to the value of field.
func isOmitted(entry *schema.Entry, field reflect.Value) bool {
	if entry.Required || entry.Default != nil {
		return false
	}
	if field.IsValid() && !field.IsZero() {
		return false
	}

	// The defaults of an absent block apply to a struct within an At too.
	shape := entry.Shape
	if shape.Form == schema.Located && shape.Block() != nil {
		shape = shape.Elem
	}
	if shape.Form != schema.Struct {
		return true
	}

	// A zero block must still be written if any keyword in it must be.
	for _, inner := range shape.Record.Entries {
		value := inner.Into
		if inner.Field != nil {
			value = reflect.Zero(inner.Shape.Go)
		}
		if !isOmitted(inner, value) {
			return false
		}
	}
	return true
}

// isTrue reports whether flag, a bool within any pointers and Ats, is true.
func isTrue(flag reflect.Value) bool {
	switch flag.Kind() {
	case reflect.Pointer:
		return !flag.IsNil() && isTrue(flag.Elem())
	case reflect.Struct:
		return isTrue(flag.Field(atValue))
	default:
		return flag.Bool()
	}
}

// writeStatements writes v as any number of statements or blocks, each of which starts with keys. The
// keyword is the first of names, unless a struct's keyword field chooses another.
func (e *encoder) writeStatements(shape *schema.Shape, v reflect.Value, names []string, keys []mapKey) error {
	if err := e.descend(); err != nil {
		return err
	}
	defer e.ascend()

	switch shape.Form {
	case schema.Simple:
		if err := e.begin(names[0], keys); err != nil {
			return err
		}
		return e.writeArg(shape.Arg, v)
	case schema.Struct:
		return e.writeStruct(shape.Record, v, names, keys)
	case schema.Hook:
		proxyShape, proxy, err := marshalProxy(v)
		if err != nil {
			return err
		}
		return e.writeStatements(proxyShape, proxy, names, keys)
	case schema.Optional:
		if v.IsNil() {
			return errNil
		}
		return e.writeElement(shape, v.Elem(), names, keys)
	case schema.Repeated:
		for _, elem := range v.Seq2() {
			if err := e.writeElement(shape, elem, names, keys); err != nil {
				return err
			}
		}
		return nil
	case schema.Keyed:
		return e.writeMap(shape, v, names, keys)
	case schema.Located:
		return e.writeStatements(shape.Elem, v.Field(atValue), names, keys)
	case schema.Dynamic:
		return e.writeDynamic(v, names[0], keys)
	case schema.Raw:
		return e.writeNode(v.Interface().(*tree.Node), names[0], keys)
	default: // a keyword from help text has no Go value
		return nil
	}
}

// writeElement writes v, an element of the pointer, slice or map whose shape is container. Loading makes
// an element only for a statement, and in a slice it makes an element for each statement. So v must write
// at least one statement, and in a slice exactly one.
func (e *encoder) writeElement(container *schema.Shape, v reflect.Value, names []string, keys []mapKey) error {
	before := e.statementCount
	if err := e.writeStatements(container.Elem, v, names, keys); err != nil {
		return err
	}

	written := e.statementCount - before
	if written == 0 {
		return fmt.Errorf("an empty %v within it cannot be written, and would be lost", v.Type())
	}
	if written > 1 && container.Form == schema.Repeated {
		return fmt.Errorf("a %v within it takes several statements, and would load back as several", v.Type())
	}
	return nil
}

// writeMap writes the elements of the map v, sorted by the text of their keys.
func (e *encoder) writeMap(shape *schema.Shape, v reflect.Value, names []string, keys []mapKey) error {
	type element struct {
		keyText    string
		key, value reflect.Value
	}
	var elements []element
	for key, value := range v.Seq2() {
		text, err := textOf(shape.Arg.Type, key)
		if err != nil {
			return err
		}
		elements = append(elements, element{keyText: text, key: key, value: value})
	}
	slices.SortFunc(elements, func(a, b element) int { return strings.Compare(a.keyText, b.keyText) })

	for _, elem := range elements {
		key := mapKey{valueType: shape.Arg.Type, value: elem.key}
		if err := e.writeElement(shape, elem.value, names, withKey(keys, key)); err != nil {
			return err
		}
	}
	return nil
}

// writeStruct writes the struct v as one statement or block.
func (e *encoder) writeStruct(record *schema.Record, v reflect.Value, names []string, keys []mapKey) error {
	keyword := names[0]
	if record.Keyword != nil {
		keyword = readField(v, record.Keyword).String()
		if !slices.Contains(names, keyword) {
			return fmt.Errorf("the keyword field holds %q, not %s", keyword, strings.Join(names, " or "))
		}
	}
	args, err := argsToWrite(record.Args, v, keys)
	if err != nil {
		return err
	}

	if err := e.begin(keyword, keys); err != nil {
		return err
	}
	for _, arg := range args {
		if err := e.writeArg(arg, readField(v, arg.Field)); err != nil {
			return err
		}
	}
	if err := e.writeClauses(record, v); err != nil {
		return err
	}
	if !record.IsBlock {
		return nil
	}

	if err := e.writeBody(func() error { return e.writeEntries(record, v) }); err != nil {
		return err
	}
	// libgrecs refuses an empty block, so "module gcide { }" is shortened to "module gcide;".
	hasTag := !e.tree.Last().Values().Empty()
	if hasTag && !e.needsBraces {
		e.tree.CloseAsStatement() // this leaves a block with statements alone
	}
	return nil
}

// argsToWrite returns the args of the struct v that must be written after keys.
func argsToWrite(args []schema.Arg, v reflect.Value, keys []mapKey) ([]schema.Arg, error) {
	// In a map, the key is the tag. So the tag field must be zero, or agree with the key.
	if len(keys) > 0 && len(args) > 0 && args[0].IsTag {
		key := keys[len(keys)-1]
		keyText, _ := textOf(key.valueType, key.value) // writeMap has checked it
		tag := readField(v, args[0].Field)
		tagText, err := textOf(args[0].Type, tag)
		if !tag.IsZero() && (err != nil || tagText != keyText) {
			return nil, fmt.Errorf("the tag %q differs from the map's key %q", tagText, keyText)
		}
		args = args[1:]
	}

	// A zero at the end is left out, if it would load back as zero.
	for len(args) > 0 {
		last := args[len(args)-1]
		canOmit := last.Optional && last.Default == nil && readField(v, last.Field).IsZero()
		if !canOmit {
			break
		}
		args = args[:len(args)-1]
	}
	return args, nil
}

// marshalProxy returns the value to write in place of v, which is an Unmarshaler, and that value's shape.
func marshalProxy(v reflect.Value) (*schema.Shape, reflect.Value, error) {
	proxy, err := callMarshaler(v)
	if err != nil {
		return nil, reflect.Value{}, err
	}
	if proxy == nil {
		return nil, reflect.Value{}, errors.New("MarshalGrecs returned nil")
	}

	// The proxy's default tags are not read. It is the hook that loads the text, and it need not know of them.
	var c compiler
	shape, err := c.shape(reflect.TypeOf(proxy), spec{}, 0)
	return shape, reflect.ValueOf(proxy), err
}

// callMarshaler returns the result of the MarshalGrecs method of v, or else of its MarshalText.
func callMarshaler(v reflect.Value) (any, error) {
	// The method may need a pointer, and v may have no address.
	switch marshaler := copyOf(v).Addr().Interface().(type) {
	case Marshaler:
		return marshaler.MarshalGrecs()
	case encoding.TextMarshaler:
		// A type that embeds a Secret marshals as ***. The secret itself cannot be written in its place,
		// since the hook's statement may name a file, and not hold the secret.
		text, err := marshaler.MarshalText()
		isMasked := holdsSecret(v.Type()) && string(text) == report.Mask
		if !isMasked {
			return text, err
		}
	}
	return nil, fmt.Errorf("%v has an UnmarshalGrecs method but no MarshalGrecs", v.Type())
}
