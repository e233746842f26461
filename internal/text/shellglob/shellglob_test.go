package shellglob_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/grecs-go/grecs/internal/text/shellglob"
)

func TestADashAfterARangeIsAMember(t *testing.T) {
	tests := []struct {
		name string
		want bool
	}{
		{name: "b", want: true},
		{name: "-", want: true},
		{name: "e", want: true},
		{name: "d", want: false},
	}
	for _, test := range tests {
		if got := shellglob.Match("[a-c-e]", test.name); got != test.want {
			t.Errorf("%q gives %v, want %v", test.name, got, test.want)
		}
	}
}

func FuzzTranslate(f *testing.F) {
	for _, pattern := range []string{
		"*.c", "a**b", "[!a-c]?", "[[:alpha:]-]", "{a,b}", `\[`, "[]",
		"[a", "[[.-.]]", "[0-0-a]", "[a-0]*", "[é-é-]", "[[:digit:]-a]",
	} {
		f.Add(pattern, "a-")
	}

	f.Fuzz(func(t *testing.T, pattern, name string) {
		if !utf8.ValidString(pattern) || !utf8.ValidString(name) || len(pattern) > 40 || strings.Contains(pattern+name, "/") {
			t.Skip()
		}

		if !shellglob.Match(shellglob.Escape(name), name) {
			t.Errorf("%q does not match itself when escaped", name)
		}

		matched := shellglob.Match(pattern, name)
		if only, ok := shellglob.Literal(pattern); ok && matched != (name == only) {
			t.Errorf("%q stands for %q, but matching %q gives %v", pattern, only, name, matched)
		}

		// Includes use doublestar and everything else uses path.Match, so the two must agree.
		if other, _ := doublestar.Match(shellglob.Translate(pattern), name); other != matched && name != "" {
			t.Errorf("%q and %q give %v, but %v in doublestar", pattern, name, matched, other)
		}
	})
}
