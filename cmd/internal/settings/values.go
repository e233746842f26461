package settings

import (
	"cmp"
	"errors"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// This file has the types of the settings' values. Each checks its text as it is
// decoded, so that a mistake is reported at the value.

// A glob is a pattern in the tag of a files block. It is cleaned, so that it can
// be matched against a name that starts from the directory of the settings.
type glob string

// UnmarshalText refuses a malformed glob. It turns "./a/*" and "/a/*" into "a/*".
// A glob with no slash matches at any depth, so "*.conf" becomes "**/*.conf".
func (g *glob) UnmarshalText(text []byte) error {
	*g = glob(strings.TrimPrefix(path.Clean("/"+string(text)), "/"))
	if !doublestar.ValidatePattern(string(*g)) {
		return errors.New("the glob is malformed; check that each [ and { is closed")
	}
	if !strings.Contains(string(text), "/") {
		*g = "**/" + *g
	}
	return nil
}

// A macroName is the first value of a define statement.
type macroName string

var validMacroName = lexical.Regexp(`^[A-Za-z_]\w*$`)

// UnmarshalText refuses a text that is not a name, such as NAME=VALUE.
func (m *macroName) UnmarshalText(text []byte) error {
	if !validMacroName().Match(text) {
		return errors.New("a macro's name has only letters, digits and '_'; write define NAME VALUE")
	}
	*m = macroName(text)
	return nil
}

// A Code is the name of a kind of diagnostic, such as unknown-keyword.
type Code string

// UnmarshalText refuses a name that no diagnostic has.
func (c *Code) UnmarshalText(text []byte) error {
	*c = Code(text)
	_, err := CodeNamed(string(text))
	return err
}

// CodeNamed returns the description of the code called name.
func CodeNamed(name string) (code.Description, error) {
	names := codeNames()
	if i := slices.Index(names, name); i >= 0 {
		return code.All()[i], nil
	}
	return code.Description{}, errors.New("there is no code " + report.Quote(name) + report.Suggest(name, names))
}

// codeNames returns the name of every code, in the order of code.All.
func codeNames() []string {
	var names []string
	for _, description := range code.All() {
		names = append(names, string(description.Code))
	}
	return names
}

// A daemonName is what --daemon takes: a daemon, a release or a list of releases.
type daemonName string

// UnmarshalText refuses what --daemon would refuse.
func (d *daemonName) UnmarshalText(text []byte) error {
	*d = daemonName(text)
	// Parse accepts "", so in its place it gets a list of empty names, which it refuses.
	_, err := daemon.Parse(cmp.Or(string(text), ","))
	return err
}

// A syntax is one of SyntaxNames.
type syntax string

// UnmarshalText refuses a name that no syntax has.
func (s *syntax) UnmarshalText(text []byte) error {
	*s = syntax(text)
	if names := SyntaxNames(); !slices.Contains(names, string(text)) {
		return errors.New("write " + report.JoinOr(names) + report.Suggest(string(text), names))
	}
	return nil
}

// Choices returns the words that a setting of type t takes, for the language
// server to offer. It returns nil if the type has no list of words.
func Choices(t reflect.Type) []string {
	switch t {
	case reflect.TypeFor[daemonName]():
		return daemon.Names()
	case reflect.TypeFor[syntax]():
		return SyntaxNames()
	case reflect.TypeFor[Code]():
		return codeNames()
	}
	return nil
}
