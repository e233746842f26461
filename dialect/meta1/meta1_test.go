package meta1_test

import (
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/meta1"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

var loader = grecs.Loader{Syntax: meta1.Syntax()}

// The position of an entry leaves out its ';', and any blanks and comments after its value.
func TestPositions(t *testing.T) {
	const text = `a = { b } ;
c { }
d = "e" /* f */`
	const want = `t:1.1-9: .a: ("b")
t:2.1-5: .c: {}
t:3.1-7: .d: "e"
`
	root := testenv.MustParse(t, loader, text)
	testenv.Equal(t, testenv.Loci(t, root), want)
}

func TestMistakes(t *testing.T) {
	testenv.Mistakes(t, loader, map[string]string{
		"a 1;\nb = 2;":     `1.1: '=' or a block must follow 'a'`,
		"a = ;":            `1.5: expected a value`,
		"a = x@y;\nb = 1;": `1.6: '@' is not allowed`,
		"a = { b c };":     `1.9: expected ',' or '}'`,
		"a = { b = 1; };":  `1.9: expected ',' or '}'.* a block has no '='`,
		"a = { b;":         `1.5: this list is not closed`,
		"a {\n b = 1;":     `1.3: the 'a' block is not closed`,
		"a { b = \"x }":    `1.9-12: this string is not closed`,
		`a = "\x00";`:      `1.6-9: a string cannot hold a NUL`,
		`"a" = 1;`:         `1.1-3: expected a keyword`,
		"a = 1;;":          `1.7: expected a keyword`,
		"}":                `1.1: this '}' closes no block`,
	})
}

func TestLimits(t *testing.T) {
	testenv.Limits(t, loader, "a=1;", "a {", "}")
}

func FuzzParse(f *testing.F) {
	f.Add(`SMTPS alt { flags = { a, "b" " c" }; log { level = 0x10 } } /* c */ x = "\x41\q" # d`)
	testenv.Fuzz(f, loader)
}
