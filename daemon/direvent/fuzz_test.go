package direvent_test

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/grecs-go/grecs/daemon/direvent"
)

// plain matches the extended expressions that Go's own POSIX mode reads as glibc does.
var plain = regexp.MustCompile(`^[a-c.*+?|()^$]*$`)

func FuzzPattern(f *testing.F) {
	for _, expression := range []string{
		`^a.*c$`, `(a|b)+c?`, `\(a\)\{1,2\}\1`, `[^]a-c[:digit:]]`, `a{,3}`, `\<\w\>`, `[[.-.]]`,
	} {
		f.Add(expression, "", "abc")
		f.Add(expression, "bi", "abc")
	}

	f.Fuzz(func(t *testing.T, expression, flags, name string) {
		var pattern direvent.Pattern
		if len(expression) > 60 || !utf8.ValidString(expression) ||
			pattern.UnmarshalText([]byte("/"+expression+"/"+flags)) != nil {
			t.Skip()
		}

		// Match may fail only on a back-reference, or on a count that is too great for package regexp.
		matched, err := pattern.Match(name)
		syntaxErr, isSyntaxErr := errors.AsType[*syntax.Error](err)
		hasHugeCount := isSyntaxErr && syntaxErr.Code == syntax.ErrInvalidRepeatSize
		if errors.Is(err, errors.ErrUnsupported) || hasHugeCount {
			return
		}
		if err != nil {
			t.Fatalf("a pattern that loads cannot be used: %v", err)
		}

		own, err := regexp.CompilePOSIX(expression)
		isComparable := err == nil && flags == "" && plain.MatchString(expression) && !strings.Contains(name, "\n")
		if isComparable && own.MatchString(name) != matched {
			t.Errorf("%q and %q give %v", pattern, name, matched)
		}
	})
}
