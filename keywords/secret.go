package keywords

import (
	"fmt"
	"io"
	"reflect"
	"unique"

	"github.com/grecs-go/grecs/internal/report"
)

// A Secret is a string that does not show in fmt, log/slog or JSON, so that a configuration can
// be logged. A field of this type is kept out of diagnostics too, as with the option secret.
// Marshal writes its value. The zero Secret is empty.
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

// UnmarshalText sets the value.
func (s *Secret) UnmarshalText(text []byte) error {
	*s = NewSecret(string(text))
	return nil
}

// holdsSecret reports whether a type, which may be nil, is Secret, or a pointer, slice, map or At of it.
func holdsSecret(t reflect.Type) bool {
	for i := 0; t != nil && i < maxTypeDepth; i++ {
		switch kind := t.Kind(); {
		case isAt(t):
			t = t.Field(atValue).Type
		case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Array || kind == reflect.Map:
			t = t.Elem()
		default:
			return t == reflect.TypeFor[Secret]()
		}
	}
	return false
}
