package keywords

import (
	"encoding"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/url"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// This file is the bottom of the encoder, and the reverse of convert.go. It adds values to the statement
// that is being written.

// writeArg writes v as one value or, if arg is variadic, as a value for each of its items.
func (e *encoder) writeArg(arg schema.Arg, v reflect.Value) error {
	if !arg.Variadic {
		return e.writeValue(arg.Type, v)
	}

	// An empty slice is written as "()", unless that would load back as one item.
	if v.Len() == 0 && !arg.Type.Elem.TakesLists() {
		return e.writeValue(arg.Type, v)
	}
	return e.writeItems(arg.Type.Elem, v)
}

// writeItems writes each item of the slice or array v as a value of type elem.
func (e *encoder) writeItems(elem *schema.Type, v reflect.Value) error {
	for _, item := range v.Seq2() {
		if err := e.writeValue(elem, item); err != nil {
			return err
		}
	}
	return nil
}

// writeValue writes v, whose type is t, as one string or list.
func (e *encoder) writeValue(t *schema.Type, v reflect.Value) error {
	switch t.Kind {
	case schema.Pointer:
		if v.IsNil() {
			return errNil
		}
		return e.writeValue(t.Elem, v.Elem())
	case schema.At:
		return e.writeValue(t.Elem, v.Field(atValue))
	case schema.Any:
		return e.writeAnyValue(v.Interface())
	case schema.Value:
		original := ast.Value(v.Interface().(tree.Value))
		pathexpr.Build(e.tree, []pathexpr.Value{pathexpr.ValueOf(original)}, 0)
		return nil
	case schema.List:
		e.tree.OpenList(ast.Cell{})
		defer e.tree.CloseList(ast.Cell{})
		return e.writeItems(t.Elem, v)
	default:
		return e.writeScalar(t, v)
	}
}

// writeScalar writes v, whose type is t, as one string.
func (e *encoder) writeScalar(t *schema.Type, v reflect.Value) error {
	text, err := textOf(t, v)
	if err != nil {
		return err
	}
	if strings.Contains(text, "\x00") {
		return errors.New("grecs text cannot hold a NUL byte")
	}

	const isQuoted = true // the printer still leaves out the quotes of a plain word
	e.tree.Add(e.tree.Store(text, 0, 0, isQuoted))
	return nil
}

// textOf returns the string that the decoder would convert to v, a scalar of type t.
func textOf(t *schema.Type, v reflect.Value) (string, error) {
	if t.Enum != nil && (t.Kind == schema.Int || t.Kind == schema.Uint) {
		index := v.Convert(reflect.TypeFor[uint64]()).Uint() // a negative number becomes too large
		if index >= uint64(len(t.Enum)) {
			return "", fmt.Errorf("%d stands for none of %s", int64(index), strings.Join(t.Enum, ", "))
		}
		return t.Enum[index], nil
	}

	if t.Go == reflect.TypeFor[net.IPNet]() {
		network := v.Interface().(net.IPNet)
		return network.String(), nil
	}

	switch t.Kind {
	case schema.String:
		return v.String(), nil
	case schema.Bytes:
		return string(v.Bytes()), nil
	case schema.Bool:
		if v.Bool() {
			return "yes", nil
		}
		return "no", nil
	case schema.Int:
		return strconv.FormatInt(v.Int(), 10), nil
	case schema.Uint:
		return strconv.FormatUint(v.Uint(), 10), nil
	case schema.Float:
		return strconv.FormatFloat(v.Float(), 'g', -1, t.Go.Bits()), nil
	case schema.URL:
		address := v.Interface().(url.URL)
		return address.String(), nil
	case schema.Mode:
		return modeText(fs.FileMode(v.Uint())), nil
	case schema.HardwareAddr:
		return net.HardwareAddr(v.Bytes()).String(), nil
	case schema.Mask:
		return maskText(v.Bytes()), nil
	case schema.Duration:
		return durationText(time.Duration(v.Int())), nil
	default:
		return marshalText(t, v)
	}
}

// marshalText returns the result of the MarshalText method of v, whose type is t. For a Secret, it
// returns the value and not the mask.
func marshalText(t *schema.Type, v reflect.Value) (string, error) {
	marshaler, ok := reflect.TypeAssert[encoding.TextMarshaler](copyOf(v).Addr())
	if !ok {
		return "", fmt.Errorf("%v has no MarshalText method", t.Go)
	}

	text, err := marshaler.MarshalText()
	if holder, ok := marshaler.(secretHolder); ok && string(text) == report.Mask {
		return holder.secret().Reveal(), err
	}
	return string(text), err
}

// durationText returns d in plain seconds if it can, since a C daemon reads that form too. Otherwise it
// returns Go's form, in ASCII.
func durationText(d time.Duration) string {
	if d%time.Second == 0 {
		return strconv.FormatInt(int64(d/time.Second), 10)
	}
	return strings.Replace(d.String(), "µ", "u", 1)
}
