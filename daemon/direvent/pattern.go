package direvent

import (
	"errors"
	"fmt"
	"strings"

	"github.com/grecs-go/grecs/internal/text/shellglob"
)

// A Pattern selects files by name. It is a glob, or a POSIX regular expression between
// slashes, with the flags b for a basic one and i to ignore case. A leading '!' negates it.
type Pattern string

// UnmarshalText checks a regular expression.
func (p *Pattern) UnmarshalText(text []byte) error {
	if _, err := Pattern(text).translate(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	*p = Pattern(text)
	return nil
}

// MarshalText returns the pattern as it was written.
func (p Pattern) MarshalText() ([]byte, error) { return []byte(p), nil }

// translate returns a regular expression in the syntax of package regexp, or "" for a glob.
func (p Pattern) translate() (string, error) {
	rest, isRegexp := strings.CutPrefix(strings.TrimPrefix(string(p), "!"), "/")
	if !isRegexp {
		return "", nil
	}
	expression, flags, closed := strings.Cut(rest, "/")
	switch {
	case !closed:
		return "", errors.New("a regular expression must end with '/'")
	case strings.Trim(flags, "bi") != "":
		return "", errors.New("only the flags b and i may follow the second '/'")
	}
	translated, err := fromPOSIX(expression, strings.Contains(flags, "b"), strings.Contains(flags, "i"))
	if strings.Contains(flags, "i") {
		translated = "(?i)" + translated
	}
	return "(?s)" + translated, err
}

// Match reports whether the pattern selects a file's name. It fails on what package
// regexp cannot do: a back-reference, or a count above 1000.
func (p Pattern) Match(name string) (bool, error) {
	glob, negated := strings.CutPrefix(string(p), "!")
	translated, err := p.translate()
	matched := false
	switch {
	case err != nil:
	case translated == "":
		matched = shellglob.Match(glob, name)
	default:
		matched, err = matchRegexp(translated, name)
	}
	if err != nil {
		return false, fmt.Errorf("file %q: %w", string(p), err)
	}
	return matched != negated, nil
}

// Matches reports whether the watcher reacts to a file of this name: it has no patterns,
// or one of them matches.
func (w *Watcher) Matches(name string) (bool, error) {
	for _, pattern := range w.Files {
		if matched, err := pattern.Match(name); matched || err != nil {
			return matched, err
		}
	}
	return len(w.Files) == 0, nil
}
