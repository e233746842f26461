// Package shellglob rewrites shell patterns for doublestar and path.Match.
package shellglob

import (
	"path"
	"strings"
)

// HasMeta reports whether s is a pattern rather than a name.
func HasMeta(s string) bool { return strings.ContainsAny(s, "*?[]") }

// Match reports whether a pattern matches a name, as fnmatch does. No wildcard matches '/'.
func Match(pattern, name string) bool {
	matched, err := path.Match(Translate(pattern), name)
	return matched && err == nil
}

// Translate returns the pattern that means to doublestar and to path.Match what
// pattern means to fnmatch: braces and an unclosed bracket are literal, "**" is
// "*", and bracket expressions may hold named classes.
func Translate(pattern string) string {
	var out strings.Builder
	unclosed := false // a bracket was, so every later one is
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\' && i+1 < len(pattern):
			out.WriteString(pattern[i : i+2])
			i++
		case c == '[' && !unclosed:
			class, size := bracket(pattern[i:])
			out.WriteString(class)
			i, unclosed = i+size-1, size == 1 && !strings.Contains(pattern[i:], ":]")
		case c == '*' && strings.HasPrefix(pattern[i+1:], "*"):
		case strings.IndexByte(`{}[]\`, c) >= 0:
			out.WriteString(`\` + string(c))
		default:
			out.WriteByte(c)
		}
	}
	return out.String()
}

// bracket translates the bracket expression that s starts with, and says how
// long it was.
func bracket(s string) (class string, size int) {
	out, first := []byte{'['}, 1
	if len(s) > 1 && (s[1] == '!' || s[1] == '^') {
		out, first = append(out, '^'), 2
	}
	for i := first; i < len(s); i++ {
		if members, n := namedClass(s[i:]); n > 0 {
			out = append(out, members...)
			i += n - 1
			continue
		}
		switch c := s[i]; {
		case c == ']' && i > first:
			return string(out) + "]", i + 1
		case c == '\\' && i+1 < len(s):
			out = append(out, c, s[i+1])
			i++
		case strings.IndexByte("]{}", c) >= 0, c == '-' && (i == first || strings.HasPrefix(s[i+1:], "]")):
			out = append(out, '\\', c)
		default:
			out = append(out, c)
		}
	}
	return `\[`, 1
}

func namedClass(s string) (members string, size int) {
	if len(s) > 4 && (s[:2] == "[." || s[:2] == "[=") && s[3] == s[1] && s[4] == ']' { // one character
		return `\` + s[2:3], 5
	}
	if !strings.HasPrefix(s, "[:") {
		return "", 0
	}
	for _, class := range [...][2]string{
		{"alpha", "a-zA-Z"}, {"digit", "0-9"}, {"alnum", "a-zA-Z0-9"}, {"lower", "a-z"}, {"upper", "A-Z"},
		{"xdigit", "0-9a-fA-F"}, {"blank", " \t"}, {"space", " \t-\r"}, {"cntrl", "\x01-\x1f\x7f"},
		{"punct", `\!-.:-@\[-` + "`" + `\{-~`}, {"graph", `\!-~`}, {"print", " -~"},
	} {
		if name := "[:" + class[0] + ":]"; strings.HasPrefix(s, name) {
			return class[1], len(name)
		}
	}
	return "", 0
}

// Literal returns the one name that a pattern with no wildcards stands for.
func Literal(pattern string) (name string, ok bool) {
	var out strings.Builder
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '*' || c == '?' || c == '[':
			return "", false
		case c == '\\' && i+1 < len(pattern):
			i++
		}
		out.WriteByte(pattern[i])
	}
	return out.String(), true
}

// Escape returns the pattern that matches only name.
func Escape(name string) string {
	return strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`).Replace(name)
}
