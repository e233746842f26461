// Package gen makes inputs for tests and benchmarks.
//
// A [Random] makes valid grecs text that uses the odd corners of the syntax, such as
//
//	srv "b c" /* v */ ([::1]:80, *.c,)
//	{ port 42 # c
//	;};
//
// It can also damage a text, and make strings that are hard to quote. What it makes
// depends only on its seed and on the order of the calls, so a test that fails need
// only report the seed.
//
// [OneCharacterMistakes] lists the typing mistakes in a text, and [Workload] makes
// large, regular texts for benchmarks.
package gen

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// A Random makes random grecs text.
type Random struct {
	*rand.Rand

	// Portable limits the text to the syntax for which libgrecs gives the same tree
	// and the same positions as we do.
	Portable bool

	// Files receives the text of each file that the generated text includes, by its
	// name. If Files is nil, the text has no directives.
	Files map[string]string
}

// New returns a generator that always makes the same text from the same seed.
func New(seed int) *Random {
	return &Random{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
}

// Pick returns one of the choices. To make a choice more likely, list it several times.
func (r *Random) Pick(choices ...string) string {
	return choices[r.IntN(len(choices))]
}

// oneIn returns true with a chance of 1 in n.
func (r *Random) oneIn(n int) bool {
	return r.IntN(n) == 0
}

// upTo calls piece between zero and limit times, and joins the results.
func (r *Random) upTo(limit int, piece func() string) string {
	var out strings.Builder
	for range r.IntN(limit + 1) {
		out.WriteString(piece())
	}
	return out.String()
}

// Text returns a string that is awkward to write as a value, because it has quotes,
// control characters, or pieces that look like syntax. It may be empty.
func (r *Random) Text() string {
	return r.upTo(5, func() string {
		return r.Pick("a", "9", " ", "\n", "\t", "\r", `"`, `\`, ";", "}",
			"{", "(", ")", ",", "#", "#include x", "#line 3", "//", "/*", "*/",
			"*", "<<EOT", "EOT", "é", "\x01", "'", "=", "-", "$x")
	})
}

// Count returns how many inputs a test should try, if a full run tries all of them.
// Under go test -short, that is a tenth.
func Count(all int) int {
	return all / stride()
}

// stride returns the distance between the inputs that a test tries: 10 under
// go test -short, and otherwise 1.
func stride() int {
	// testing.Short panics in a program that is not a test.
	if testing.Testing() && testing.Short() {
		return 10
	}
	return 1
}
