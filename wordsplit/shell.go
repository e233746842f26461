package wordsplit

import (
	"strconv"
	"strings"
)

// ForShell prepares a script for "sh -c", as Direvent's "option shell" needs. The script
// stays as it is written, but each reference that Lookup knows becomes one to a shell
// variable, and the result starts by assigning those. So a value is never shell code,
// wherever its reference stands; as with any variable, the shell splits it and expands its
// globs unless the reference is in double quotes.
//
// References to other names, and all within single quotes, are left to the shell.
func ForShell(script string, lookup func(name string) (string, bool)) string {
	var assignments, body strings.Builder
	renamed := map[string]string{}
	var quote byte
	for off := 0; off < len(script); off++ {
		c := script[off]
		body.WriteByte(c)
		switch {
		case c == quote:
			quote = 0
		case quote == '\'':
		case (c == '\\' || strings.HasPrefix(script[off:], "$$")) && off+1 < len(script):
			off++
			body.WriteByte(script[off])
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case c == '$':
			start := off + 1 + len(script[off+1:]) - len(strings.TrimPrefix(script[off+1:], "{"))
			name := script[start:nameEnd(script, start)]
			value, known := lookup(name)
			if name == "" || !known {
				continue
			}
			if renamed[name] == "" {
				renamed[name] = "_ws" + strconv.Itoa(len(renamed))
				assignments.WriteString(renamed[name] + "='" + strings.ReplaceAll(value, "'", `'\''`) + "'; ")
			}
			body.WriteString(script[off+1:start] + renamed[name])
			off = start + len(name) - 1
		}
	}
	return assignments.String() + body.String()
}
