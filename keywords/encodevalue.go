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

func (e *encoder) arg(arg schema.Arg, v reflect.Value) error {
	if !arg.Variadic || (v.Len() == 0 && !arg.Type.Elem.TakesLists()) {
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
	case t.Kind == schema.At:
		return e.value(t.Elem, v.Field(atValue))
	case t.Kind == schema.Any:
		return e.anyValue(v.Interface())
	case t.Kind == schema.Value:
		pathexpr.Build(e.tree, []pathexpr.Value{pathexpr.ValueOf(ast.Value(v.Interface().(tree.Value)))}, 0)
		return nil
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
	case schema.URL:
		return new(v.Interface().(url.URL)).String(), nil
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
	if holder, ok := m.(secretHolder); ok && string(text) == report.Mask {
		return holder.secret().Reveal(), err
	}
	return string(text), err
}

// durationText prefers plain seconds, which a C daemon reads too.
func durationText(d time.Duration) string {
	if d%time.Second == 0 {
		return strconv.FormatInt(int64(d/time.Second), 10)
	}
	return strings.Replace(d.String(), "µ", "u", 1)
}
