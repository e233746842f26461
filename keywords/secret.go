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
// Only [Secret.Reveal], [Table.Encode] and grecs.Marshal give out its value.
//
// All this holds for a type that embeds a Secret too. The zero Secret is empty.
type Secret struct {
	// A handle holds a pointer. So where fmt cannot call Format, as in an unexported field, it prints only
	// an address. Unlike plain pointers, handles are equal if their strings are.
	value unique.Handle[string]
}

// NewSecret returns a Secret that holds value.
func NewSecret(value string) Secret {
	if value == "" {
		return Secret{}
	}
	return Secret{value: unique.Make(value)}
}

// Reveal returns the secret's value.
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

// errMask is the error of UnmarshalText for the text ***.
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

// secret returns s. It is promoted to each type that embeds a Secret.
func (s *Secret) secret() *Secret { return s }

// maxSecretDepth bounds the search for a Secret, since a type that reads itself may lead to anything in
// the program.
const maxSecretDepth = 5

// holdsSecret reports whether t, which may be nil, is or holds a Secret. A struct of keywords does not
// count, since each of its fields is asked in its turn.
func holdsSecret(t reflect.Type) bool {
	const inValue = false
	return t != nil && findSecret(t, 0, inValue)
}

// findSecret searches t for holdsSecret. inValue says that t is part of a type that reads itself, within
// which no struct is a struct of keywords.
func findSecret(t reflect.Type, depth int, inValue bool) bool {
	if t == reflect.TypeFor[Secret]() {
		return true
	}
	if depth > maxSecretDepth {
		return false
	}
	if isAt(t) {
		return findSecret(t.Field(atValue).Type, depth+1, inValue)
	}

	switch t.Kind() {
	case reflect.Map:
		return findSecret(t.Key(), depth+1, inValue) || findSecret(t.Elem(), depth+1, inValue)
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return findSecret(t.Elem(), depth+1, inValue)
	case reflect.Struct:
		isValue := inValue || implements[Unmarshaler](t) || implements[encoding.TextUnmarshaler](t)
		if !isValue {
			return false
		}
		for field := range t.Fields() {
			if findSecret(field.Type, depth+1, isValue) {
				return true
			}
		}
	}
	return false
}
