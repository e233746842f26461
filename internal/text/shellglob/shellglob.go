// Package shellglob rewrites shell patterns for doublestar and path.Match.
package shellglob

import (
	"path"
	"strings"
	"unicode/utf8"
)

// After a bracket that never closes, a later one can close only as part of a named class.
// So few are tried, which keeps the time linear.
const maxUnclosed = 8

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
	unclosed := 0 // brackets that never close; each costs a scan to the end
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\' && i+1 < len(pattern):
			out.WriteString(pattern[i : i+2])
			i++
		case c == '[' && unclosed < maxUnclosed:
			class, size := bracket(pattern[i:])
			out.WriteString(class)
			i += size - 1
			if size == 1 {
				unclosed++
			}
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
	for i := first; i < len(s); {
		if s[i] == ']' && i > first {
			return string(out) + "]", i + 1
		}
		members, n := member(s[i:])
		isOne := utf8.RuneCountInString(members) == 2 && members[0] == '\\'
		i += n
		if isOne && i+1 < len(s) && s[i] == '-' && s[i+1] != ']' {
			high, n := member(s[i+1:])
			i += 1 + n
			if high[0] == '\\' && high >= members {
				members += "-" + high
			} else {
				members = "\x00" // a range that runs backwards is empty, and no name has a NUL
			}
		}
		out = append(out, members...)
	}
	return `\[`, 1
}

// member returns the class or the escaped character that s starts with, and how long it was.
func member(s string) (members string, size int) {
	members, size = namedClass(s)
	if size > 0 {
		return members, size
	}
	if s[0] == '\\' && len(s) > 1 {
		size++
	}
	_, length := utf8.DecodeRuneInString(s[size:])
	return `\` + s[size:size+length], size + length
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
