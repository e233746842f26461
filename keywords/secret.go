package keywords

import (
	"encoding"
	"errors"
	"fmt"
	"io"
	"reflect"
	"unique"

	"github.com/grecs-go/grecs/internal/model/report"
)

// A Secret is a string that does not show in fmt, log/slog or JSON, so that a configuration can
// be logged. A field of this type is kept out of diagnostics too, as with the option secret.
// Marshal writes its value. All this holds for a type that embeds it too.
// The zero Secret is empty.
type Secret struct{ value unique.Handle[string] } // a pointer, so that not even an unexported field is printed

// NewSecret returns the Secret that holds a value.
func NewSecret(value string) (s Secret) {
	if value != "" {
		s.value = unique.Make(value)
	}
	return s
}

// Reveal returns the value.
func (s Secret) Reveal() string {
	if s == (Secret{}) {
		return ""
	}
	return s.value.Value()
}

// Format prints *** for every verb.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, report.Mask) }

// MarshalText returns ***.
func (Secret) MarshalText() ([]byte, error) { return []byte(report.Mask), nil }

var errMask = errors.New("keywords: " + report.Mask + " stands for a secret that was left out, and is not its value")

// UnmarshalText sets the value. It refuses ***, so that a Secret which has been through JSON does not
// come back as that password.
func (s *Secret) UnmarshalText(text []byte) error {
	if string(text) == report.Mask {
		return errMask
	}
	*s = NewSecret(string(text))
	return nil
}

// A secretHolder is a pointer to a Secret, or to a type that embeds one.
type secretHolder interface{ secret() *Secret }

func (s *Secret) secret() *Secret { return s }

// holdsSecret reports whether a type, which may be nil, is or holds a Secret. A struct of keywords does not
// count, since each of its fields says so for itself.
func holdsSecret(t reflect.Type) bool { return t != nil && findSecret(t, 0, false) }

func findSecret(t reflect.Type, depth int, inValue bool) bool {
	holds := func(inner reflect.Type) bool { return findSecret(inner, depth+1, inValue) }
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[Secret]():
		return true
	case depth > maxSecretDepth:
		return false
	case isAt(t):
		return holds(t.Field(atValue).Type)
	case kind == reflect.Map:
		return holds(t.Key()) || holds(t.Elem())
	case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Array:
		return holds(t.Elem())
	case kind == reflect.Struct && (inValue || implements[Unmarshaler](t) || implements[encoding.TextUnmarshaler](t)):
		for field := range t.Fields() {
			if findSecret(field.Type, depth+1, true) {
				return true
			}
		}
	}
	return false
}

// maxSecretDepth bounds the search, since a type that reads itself may lead to anything in the program.
const maxSecretDepth = 5
