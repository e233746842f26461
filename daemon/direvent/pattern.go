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

// UnmarshalText sets the pattern. It refuses a regular expression that direvent would refuse.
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

	expression, letters, closed := strings.Cut(rest, "/")
	switch {
	case !closed:
		return "", errors.New("a regular expression must end with '/'")
	case strings.Trim(letters, "bi") != "":
		return "", errors.New("only the flags b and i may follow the second '/'")
	}

	flags := regexpFlags{basic: strings.Contains(letters, "b"), foldCase: strings.Contains(letters, "i")}
	translated, err := fromPOSIX(expression, flags)
	if flags.foldCase {
		translated = "(?i)" + translated
	}
	return "(?s)" + translated, err
}

// Match reports whether the pattern selects a file's name. It fails on what package
// regexp cannot do: a back-reference, or a count above 1000.
func (p Pattern) Match(name string) (bool, error) {
	matched, err := p.matchWithoutNegation(name)
	if err != nil {
		return false, fmt.Errorf("file %q: %w", string(p), err)
	}
	negated := strings.HasPrefix(string(p), "!")
	return matched != negated, nil
}

// matchWithoutNegation reports whether the glob or the regular expression after any '!' matches name.
func (p Pattern) matchWithoutNegation(name string) (bool, error) {
	translated, err := p.translate()
	if err != nil {
		return false, err
	}
	if translated == "" {
		return shellglob.Match(strings.TrimPrefix(string(p), "!"), name), nil
	}
	return matchRegexp(translated, name)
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
