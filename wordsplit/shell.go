package wordsplit

import "strings"

// ForShell prepares a script for "sh -c", as Direvent's "option shell" needs. The result assigns
// a shell variable for each name in the script that lookup knows, and then has the script
// unchanged. So a value is never shell code, wherever its reference stands; as with any
// variable, the shell splits it and expands its globs unless the reference is in double quotes.
func ForShell(script string, lookup func(name string) (string, bool)) string {
	var assignments strings.Builder
	seen := map[string]bool{"": true}
	for off := 0; off < len(script); {
		name := script[off:nameEnd(script, off)]
		off += max(len(name), 1)
		if seen[name] {
			continue
		}
		seen[name] = true
		if value, known := lookup(name); known {
			assignments.WriteString(name + "='" + strings.ReplaceAll(value, "'", `'\''`) + "'; ")
		}
	}
	return assignments.String() + script
}
