// Package shellglob rewrites shell patterns for doublestar and path.Match.
//
// The C programs match names with fnmatch and glob, whose patterns differ a little from Go's:
//
//	the shell's     becomes    because
//	[!a]            [^\a]      path.Match negates only with ^
//	[[:digit:]]     [0-9]      neither has named classes
//	{a,b}           \{a,b\}    doublestar would see alternatives
//	a**b            a*b        doublestar gives ** a meaning of its own
//	[a              \[a        an unclosed bracket would be an error
package shellglob

import (
	"path"
	"strings"
	"unicode/utf8"
)

// maxUnclosed is how many unclosed brackets Translate scans before it takes every further '[' literally.
// Each costs a scan to the end of the pattern, so a limit keeps the time linear. Little is lost: after a
// bracket that never closes, a later bracket can close only as part of a named class.
const maxUnclosed = 8

// HasMeta reports whether s is a pattern rather than a name.
func HasMeta(s string) bool { return strings.ContainsAny(s, "*?[]") }

// Match reports whether pattern matches name, as fnmatch does. Neither '*' nor '?' matches '/'.
func Match(pattern, name string) bool {
	matched, err := path.Match(Translate(pattern), name)
	return matched && err == nil
}

// Translate returns the pattern that means to doublestar and to path.Match what
// pattern means to fnmatch: braces and an unclosed bracket are literal, "**" is
// "*", and bracket expressions may hold named classes.
func Translate(pattern string) string {
	var out strings.Builder
	unclosed := 0 // how many brackets have been found never to close
	for rest := pattern; rest != ""; {
		c := rest[0]
		size := 1
		switch {
		case c == '\\' && len(rest) > 1:
			size = 2
			out.WriteString(rest[:size])
		case c == '[' && unclosed < maxUnclosed:
			var class string
			class, size = translateBracket(rest)
			out.WriteString(class)
			if size == 1 {
				unclosed++
			}
		case c == '*':
			size = len(rest) - len(strings.TrimLeft(rest, "*"))
			out.WriteByte('*')
		case strings.IndexByte(`{}[]\`, c) >= 0:
			out.WriteString(`\` + string(c))
		default:
			out.WriteByte(c)
		}
		rest = rest[size:]
	}
	return out.String()
}

// translateBracket translates the bracket expression that s starts with, and returns its length in s.
// If the bracket never closes, the result is a literal '[', of length 1.
func translateBracket(s string) (class string, size int) {
	out := []byte{'['}
	first := 1 // the offset of the first member
	if len(s) > 1 && (s[1] == '!' || s[1] == '^') {
		out = append(out, '^')
		first++
	}

	for i := first; i < len(s); {
		if s[i] == ']' && i > first { // in []a], the first ']' is a member
			return string(out) + "]", i + 1
		}
		members, length := translateRange(s[i:])
		out = append(out, members...)
		i += length
	}
	return `\[`, 1
}

// translateRange translates the range, such as a-z, or else the single member that s starts with, and
// returns its length in s.
func translateRange(s string) (members string, size int) {
	low, size := translateMember(s)
	isCharacter := utf8.RuneCountInString(low) == 2 && low[0] == '\\'
	dashFollows := size+1 < len(s) && s[size] == '-' && s[size+1] != ']' // in [a-], the '-' is a member
	if !isCharacter || !dashFollows {
		return low, size
	}

	high, highSize := translateMember(s[size+1:])
	size += 1 + highSize
	if high[0] != '\\' || high < low {
		return "\x00", size // a range that runs backward is empty, and no name has a NUL
	}
	return low + "-" + high, size
}

// translateMember translates the named class or the character that s starts with, and returns its length
// in s. A character always gets a backslash, so that it cannot be special.
func translateMember(s string) (members string, size int) {
	if members, size := translateNamedClass(s); size > 0 {
		return members, size
	}

	start := 0
	if s[0] == '\\' && len(s) > 1 {
		start = 1
	}
	_, length := utf8.DecodeRuneInString(s[start:])
	return `\` + s[start:start+length], start + length
}

// namedClasses holds the members of each named class in the C locale, as they are written between brackets.
var namedClasses = [...]struct{ name, members string }{
	{name: "[:alpha:]", members: "a-zA-Z"},
	{name: "[:digit:]", members: "0-9"},
	{name: "[:alnum:]", members: "a-zA-Z0-9"},
	{name: "[:lower:]", members: "a-z"},
	{name: "[:upper:]", members: "A-Z"},
	{name: "[:xdigit:]", members: "0-9a-fA-F"},
	{name: "[:blank:]", members: " \t"},
	{name: "[:space:]", members: " \t-\r"},
	{name: "[:cntrl:]", members: "\x01-\x1f\x7f"},
	{name: "[:punct:]", members: `\!-.:-@\[-` + "`" + `\{-~`},
	{name: "[:graph:]", members: `\!-~`},
	{name: "[:print:]", members: " -~"},
}

// translateNamedClass translates the class, such as [:digit:], that s starts with, and returns its length
// in s. The length is 0 if s starts with no class.
func translateNamedClass(s string) (members string, size int) {
	// In the C locale, [.x.] and [=x=] are just the character x.
	if len(s) > 4 && (s[:2] == "[." || s[:2] == "[=") && s[3] == s[1] && s[4] == ']' {
		return `\` + s[2:3], len("[.x.]")
	}

	if !strings.HasPrefix(s, "[:") {
		return "", 0
	}
	for _, class := range namedClasses {
		if strings.HasPrefix(s, class.name) {
			return class.members, len(class.name)
		}
	}
	return "", 0
}

// Literal returns the only name that pattern matches, which is pattern without its backslashes. ok is
// false if pattern has a wildcard.
func Literal(pattern string) (name string, ok bool) {
	var out strings.Builder
	for i := 0; i < len(pattern); i++ {
		c := pattern[i]
		if c == '*' || c == '?' || c == '[' {
			return "", false
		}
		if c == '\\' && i+1 < len(pattern) {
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
