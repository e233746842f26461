package keywords

import (
	"encoding"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// This file is the bottom of the decoder. It converts one value, a string or a list, to a Go value.

// Convert reads v as a struct field of type T would read it. It is for use in an [Unmarshaler]. If the
// value is bad, the error is a [diag.List] with the value's position, so the hook can return it as it is.
func Convert[T any](v tree.Value) (T, error) {
	var zero T
	valueType, err := valueTypeOf(reflect.TypeFor[T]())
	if err != nil {
		return zero, err
	}

	var result T
	value := ast.Value(v)
	d := decoder{top: &schema.Record{}}
	d.convert(valueType, reflect.ValueOf(&result).Elem(), value, value.Statement())
	if err := d.log.Finish(nil); err != nil {
		return zero, err
	}
	return result, nil
}

// ConvertNode reads the whole statement or block n as a struct field of type T would read it. It is the
// usual first step of an [Unmarshaler], which can return the error as it is. For a string, unlike
// n.Value().Text(), it reports a missing value, a list and a second value.
//
// T must not be the hook's own type, since the hook would then call itself.
func ConvertNode[T any](n *tree.Node) (T, error) {
	var zero T
	shape, err := nodeShapes.get(reflect.TypeFor[T](), compileField)
	if err != nil {
		return zero, fmt.Errorf("grecs: %w", err)
	}
	if n == nil {
		return zero, errors.New("grecs: the node is nil")
	}

	var result T
	node := (*ast.Node)(n)
	d := decoder{top: &schema.Record{}}
	d.fill(shape, reflect.ValueOf(&result).Elem(), []use{useOf(node)}, noAccumulation)

	// In a load, warnings join the others. They must not make a hook return early.
	var warn func(diag.Diagnostic)
	if job := engine.JobOf(node); job != nil {
		warn = func(warning diag.Diagnostic) { job.Log.Add(node.Span(), warning) }
	}
	if err := d.log.Finish(warn); err != nil {
		return zero, err
	}
	return result, nil
}

// ConvertText reads text as a struct field of type T would read one value. It is for use in an
// UnmarshalText method. The text is the value itself, with no quotes, and a list is written "(a, b)".
// The error has no position, so the loader reports it at the value that the method was given.
func ConvertText[T any](text string) (T, error) {
	var zero T
	valueType, err := valueTypeOf(reflect.TypeFor[T]())
	if err != nil {
		return zero, err
	}

	const keyword = "value"
	statement, err := schema.Statement(keyword, []schema.Arg{{Type: valueType}}, text)
	if err != nil {
		return zero, errors.New(err.Error())
	}
	if statement.Values().Len() != 1 {
		return zero, fmt.Errorf("%s is not one value", report.Quote(text))
	}

	result, err := Convert[T](tree.Value(statement.Values().First()))
	if err != nil {
		return zero, errors.New(strings.TrimPrefix(diag.From(err)[0].Message, keyword+": "))
	}
	return result, nil
}

// valueTypeOf returns the way in which one value is converted to type t.
func valueTypeOf(t reflect.Type) (*schema.Type, error) {
	valueType, err := valueTypes.get(t, func(t reflect.Type) (*schema.Type, error) { return typeOf(t, nil, 0) })
	if err != nil {
		return nil, fmt.Errorf("grecs: %w", err)
	}
	return valueType, nil
}

// readArg reads the next value of u into dst, or all its values if arg is variadic. It returns the
// values that are left.
func (d *decoder) readArg(arg *schema.Arg, dst reflect.Value, u use) ast.Values {
	if u.values.Empty() {
		return u.values
	}
	if !arg.Variadic {
		d.convert(arg.Type, dst, u.values.First(), u.node)
		return u.values.Rest()
	}

	// "words a (b, c);" gives a []string three elements. It gives two if an element can itself be a list.
	errorsBefore := d.log.Errors()
	elem := arg.Type.Elem
	dst.SetZero()
	dst.Grow(u.values.Len())
	for v := range u.values.All {
		if elem.TakesLists() {
			d.appendItems(elem, dst, v.AsValues(), u.node)
		} else {
			d.appendItems(elem, dst, v.Items(), u.node)
		}
	}

	if arg.Type.Validates {
		d.validate(dst, u.node, headOf(u.node), errorsBefore)
	}
	return ast.Values{}
}

// appendItems converts items, which belong to statement n, and appends them to slice.
func (d *decoder) appendItems(elem *schema.Type, slice reflect.Value, items ast.Values, n *ast.Node) {
	start := slice.Len()
	count := items.Len()
	slice.Grow(count)
	slice.SetLen(start + count)

	for i := range count {
		d.convert(elem, slice.Index(start+i), items.First(), n)
		items = items.Rest()
	}
}

// convert reads v, a value of statement n, into dst. It returns false if v could not be read as a
// scalar, so that a caller does not use dst as the key of a map. A validator's error does not count.
func (d *decoder) convert(t *schema.Type, dst reflect.Value, v ast.Value, n *ast.Node) bool {
	errorsBefore := d.log.Errors()
	switch t.Kind {
	case schema.Pointer:
		dst.Set(reflect.New(t.Go.Elem()))
		return d.convert(t.Elem, dst.Elem(), v, n)
	case schema.At:
		setSpan(dst, v.Span())
		return d.convert(t.Elem, dst.Field(atValue), v, n)
	case schema.Any:
		dst.Set(reflect.ValueOf(valueAsAny(v)))
	case schema.Value:
		dst.Set(reflect.ValueOf(tree.Value(v)))
	case schema.List:
		d.convertList(t, dst, v, n)
	default:
		if v.IsList() {
			d.unexpectedList(v, n)
			return false
		}
		err := setScalar(t, dst, v)
		if isMaskedSecret(t, err) {
			d.acceptMask(dst, v)
		} else if err != nil {
			d.badValue(v, n, err)
			d.log.AttachSuggestion(v.Span(), v.Text(), t.Enum)
			return false
		}
		if t.Ref != nil {
			d.checkReference(t.Ref, v, n)
		}
		if t.Kind == schema.Mode {
			d.checkOctal(v, n)
		}
	}

	if t.Validates {
		d.validate(dst, n, v.Span(), errorsBefore)
	}
	return true
}

// isMaskedSecret reports whether err is a Secret's refusal to read "***" into a value of type t.
func isMaskedSecret(t *schema.Type, err error) bool {
	return err != nil && errors.Is(err, errMask) && implements[secretHolder](t.Go)
}

// acceptMask stores v, which is "***", in the secret dst. In a file, that may really be the password, so
// it draws only a warning.
func (d *decoder) acceptMask(dst reflect.Value, v ast.Value) {
	holder := dst.Addr().Interface().(secretHolder)
	*holder.secret() = NewSecret(v.Text())
	d.log.Warnf(v.Span(), code.BadValue, "", "this secret is three stars, as if it had been masked")
}

// convertList reads v, a value of statement n, into the slice or array dst. A single string counts as a
// list of one item.
func (d *decoder) convertList(t *schema.Type, dst reflect.Value, v ast.Value, n *ast.Node) {
	items := v.Items()
	dst.SetZero()

	if dst.Kind() == reflect.Slice {
		if items.Empty() { // "()" gives an empty slice, which a program can tell from nil
			dst.Set(reflect.MakeSlice(t.Go, 0, 0))
			return
		}
		d.appendItems(t.Elem, dst, items, n)
		return
	}

	if items.Len() != dst.Len() {
		d.log.Errorf(v.Span(), code.ExtraValue, "",
			"%s takes a list of %s, not %d", nameOf(n), report.Count(dst.Len(), "item"), items.Len())
		return
	}
	for i := range dst.Len() {
		d.convert(t.Elem, dst.Index(i), items.First(), n)
		items = items.Rest()
	}
}

// setScalar reads the string v into dst. Its error is the end of a sentence that starts with the value,
// such as "is not a number".
func setScalar(t *schema.Type, dst reflect.Value, v ast.Value) error {
	// An integer gets the index of its word. Any other type reads the word itself, below.
	if t.Enum != nil {
		index, err := choose(t.Enum, v.Text())
		if err != nil {
			return err
		}
		switch t.Kind {
		case schema.Int:
			dst.SetInt(int64(index))
			return nil
		case schema.Uint:
			dst.SetUint(uint64(index))
			return nil
		}
	}

	switch t.Kind {
	case schema.String:
		dst.SetString(v.Text())
		return nil
	case schema.Bytes:
		dst.SetBytes([]byte(v.Text()))
		return nil
	case schema.Bool:
		truth, err := scalar.Bool(v)
		dst.SetBool(truth)
		return err
	case schema.Int:
		number, err := scalar.Int(v, t.Go.Bits())
		dst.SetInt(number)
		return err
	case schema.Uint:
		number, err := scalar.Uint(v, t.Go.Bits())
		dst.SetUint(number)
		return err
	case schema.Float:
		number, err := scalar.Float(v, t.Go.Bits())
		dst.SetFloat(number)
		return err
	case schema.Mode:
		mode, err := parseMode(v)
		dst.SetUint(uint64(mode))
		return err
	case schema.Duration:
		duration, err := scalar.Duration(v)
		dst.SetInt(int64(duration))
		return err
	default:
		return setFromText(t.Kind, dst, completedText(t, v))
	}
}

// completedText returns the text of v, with the parts that type t lets a file leave out: the port of an
// address, or the end of a facility's name.
func completedText(t *schema.Type, v ast.Value) string {
	if t.Port != "" {
		return withPort(v.Text(), t.Port)
	}
	if t.Go == reflect.TypeFor[Facility]() && v.Spelling() == ast.Libgrecs {
		return completeFacility(v.Text())
	}
	return v.Text()
}

// setFromText reads text into dst, whose kind is spelled the same in every language.
func setFromText(kind schema.Kind, dst reflect.Value, text string) error {
	dst.SetZero() // UnmarshalText must not write through what the target held
	target := dst.Addr().Interface()

	var err error
	switch kind {
	case schema.Addr:
		*target.(*netip.Addr), err = scalar.Addr(text)
	case schema.Prefix:
		err = setPrefix(target, text)
	case schema.URL:
		*target.(*url.URL), err = parseURL(text)
	case schema.HardwareAddr:
		*target.(*net.HardwareAddr), err = parseHardwareAddr(text)
	case schema.Mask:
		*target.(*net.IPMask), err = parseMask(text)
	default:
		err = target.(encoding.TextUnmarshaler).UnmarshalText([]byte(text))
		if err != nil {
			err = fmt.Errorf("is not valid: %w", err)
		}
	}
	return err
}

// choose returns the index of word in enum, or an error that lists the choices.
func choose(enum []string, word string) (int, error) {
	if i := slices.Index(enum, word); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("is not one of %s%s", report.JoinOr(enum), report.Suggest(word, enum))
}
