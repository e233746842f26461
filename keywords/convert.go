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

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// arg reads one value of a use into dst, or all of them if arg is variadic. It
// returns those that are left.
func (d *decoder) arg(arg *schema.Arg, dst reflect.Value, u use) ast.Values {
	if u.values.Empty() {
		return u.values
	}
	if !arg.Variadic {
		d.convert(arg.Type, dst, u.values.First(), u.node)
		return u.values.Rest()
	}
	before := d.log.Errors()
	dst.SetZero()
	dst.Grow(u.values.Len())
	for v := range u.values.All {
		if arg.Type.Elem.TakesLists() {
			d.appendItems(arg.Type.Elem, dst, v.AsValues(), u.node)
		} else {
			d.appendItems(arg.Type.Elem, dst, v.Items(), u.node)
		}
	}
	if arg.Type.Validates {
		d.validate(dst, u.node, headOf(u.node), before)
	}
	return ast.Values{}
}

func (d *decoder) appendItems(elem *schema.Type, slice reflect.Value, items ast.Values, n *ast.Node) {
	at, count := slice.Len(), items.Len()
	slice.Grow(count)
	slice.SetLen(at + count)
	for ; !items.Empty(); items, at = items.Rest(), at+1 {
		d.convert(elem, slice.Index(at), items.First(), n)
	}
}

// convert reads a value of statement n into dst, and reports whether all went well.
func (d *decoder) convert(t *schema.Type, dst reflect.Value, v ast.Value, n *ast.Node) bool {
	before := d.log.Errors()
	switch {
	case t.Kind == schema.Pointer:
		dst.Set(reflect.New(t.Go.Elem()))
		return d.convert(t.Elem, dst.Elem(), v, n)
	case t.Kind == schema.At:
		setSpan(dst, v.Span())
		return d.convert(t.Elem, dst.Field(atValue), v, n)
	case t.Kind == schema.Any:
		dst.Set(reflect.ValueOf(anyValue(v)))
	case t.Kind == schema.Value:
		dst.Set(reflect.ValueOf(tree.Value(v)))
	case t.Kind == schema.List:
		d.list(t, dst, v, n)
	case v.IsList():
		d.unexpectedList(v, n)
		return false
	default:
		err := setScalar(t, dst, v)
		if errors.Is(err, errMask) && implements[secretHolder](t.Go) { // in a file, it may really be the password
			*dst.Addr().Interface().(secretHolder).secret() = NewSecret(v.Text())
			d.log.Warnf(v.Span(), code.BadValue, "", "this secret is three stars, as if it had been masked")
		} else if err != nil {
			d.badValue(v, n, err)
			d.log.AttachSuggestion(v.Span(), v.Text(), t.Enum)
			return false
		}
		if t.Kind == schema.Mode {
			d.checkOctal(v, n)
		}
	}
	if t.Validates {
		d.validate(dst, n, v.Span(), before)
	}
	return true
}

func (d *decoder) list(t *schema.Type, dst reflect.Value, v ast.Value, n *ast.Node) {
	items := v.Items()
	dst.SetZero()
	switch {
	case dst.Kind() == reflect.Slice && items.Empty():
		dst.Set(reflect.MakeSlice(t.Go, 0, 0))
	case dst.Kind() == reflect.Slice:
		d.appendItems(t.Elem, dst, items, n)
	case items.Len() != dst.Len():
		d.log.Errorf(v.Span(), code.ExtraValue, "",
			"%s takes a list of %s, not %d", nameOf(n), report.Count(dst.Len(), "item"), items.Len())
	default:
		for i := 0; !items.Empty(); items, i = items.Rest(), i+1 {
			d.convert(t.Elem, dst.Index(i), items.First(), n)
		}
	}
}

func setScalar(t *schema.Type, dst reflect.Value, v ast.Value) error {
	if t.Enum != nil {
		i, err := choose(t.Enum, v.Text())
		switch {
		case err != nil:
			return err
		case t.Kind == schema.Int:
			dst.SetInt(int64(i))
			return nil
		case t.Kind == schema.Uint:
			dst.SetUint(uint64(i))
			return nil
		}
	}
	switch t.Kind {
	case schema.String:
		dst.SetString(v.Text())
	case schema.Bytes:
		dst.SetBytes([]byte(v.Text()))
	case schema.Bool:
		b, err := scalar.Bool(v)
		dst.SetBool(b)
		return err
	case schema.Int:
		i, err := scalar.Int(v, t.Go.Bits())
		dst.SetInt(i)
		return err
	case schema.Uint:
		u, err := scalar.Uint(v, t.Go.Bits())
		dst.SetUint(u)
		return err
	case schema.Float:
		f, err := scalar.Float(v, t.Go.Bits())
		dst.SetFloat(f)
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
		if t.Port != "" {
			return setFromText(t.Kind, dst, withPort(v.Text(), t.Port))
		}
		if t.Go == reflect.TypeFor[Facility]() && v.Spelling() == ast.Libgrecs {
			return setFromText(t.Kind, dst, completeFacility(v.Text()))
		}
		return setFromText(t.Kind, dst, v.Text())
	}
	return nil
}

func setFromText(kind schema.Kind, dst reflect.Value, text string) (err error) {
	dst.SetZero()
	switch target := dst.Addr().Interface(); kind {
	case schema.Addr:
		*target.(*netip.Addr), err = scalar.Addr(text)
	case schema.Prefix:
		*target.(*netip.Prefix), err = scalar.Prefix(text)
	case schema.URL:
		*target.(*url.URL), err = parseURL(text)
	case schema.HardwareAddr:
		*target.(*net.HardwareAddr), err = parseHardwareAddr(text)
	case schema.Mask:
		*target.(*net.IPMask), err = parseMask(text)
	default:
		if err = target.(encoding.TextUnmarshaler).UnmarshalText([]byte(text)); err != nil {
			err = fmt.Errorf("is not valid: %w", err)
		}
	}
	return err
}

func choose(enum []string, word string) (int, error) {
	if i := slices.Index(enum, word); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("is not one of %s%s", report.JoinOr(enum), report.Suggest(word, enum))
}
