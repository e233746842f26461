package lexical

import (
	"regexp"
	"sync"
)

// Regexp returns a function that compiles pattern when it is first called, so that a program does not pay
// at its start for the patterns that it never uses.
func Regexp(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
