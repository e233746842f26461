package lint_test

import (
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestPortableNamesEachDifference(t *testing.T) {
	testenv.Enter(t, gen.Neighbours())
	for _, c := range []struct{ text, want string }{
		{"a <<\"E\"\nE;\n", `t:1.3-7: a here-document's word in quotes`},
		{"a <<E \nE;\n", `t:1.3-5: a blank or a comment after`},
		{"a <<E\nE;", `t:2.1: a here-document's last line with no newline`},
		{"a <<E\nE\nb;\n", `t:2.1: a here-document with no ';'`},
		{"a <<E\nE\f\nE;\n", `t:2.1-2: a control character after`},
		{"a <<\\E\n#include x.inc\nE;\n", `t:2.1-14: #include in a raw here-document`},
		{"a <<E\n#include none*\nE;\n", `t:2.1-14: an #include that adds nothing`},
		{"a <<E\n#line x\nE;\n", `t:2.1-7: text that starts with "#line"`},
		{"a \"\\t\\\nx\";\n", `t:1.6: a continuation after another escape`},
		{"a \"\\t\"; # \\\nb;\n", `t:1.11: a backslash that ends the line`},
		{"a x*y;\n", `t:1.3-5: '\*' as the second character.* "x\*y"`},
		{"a é;\n", `t:1.3-4: a non-ASCII letter`},
		{"a {}\n", `t:1.3-4: an empty block`},
		{"a ();\n", `t:1.3-4: an empty list`},
		{"a;\r\n", `t:1.3: a CR or CRLF`},
		{"\ufeffa;\n", `t:1.1: a byte-order mark`},
		{"# include prose\n", `t:1.1-15: a line that starts with "# include"`},
		{"# line prose\n", `t:1.1-12: a comment that starts with "# line"`},
		{"#5 \"f\"\n", `t:1.1-6: a comment that starts with a number`},
		{"/*\n#include x.inc\n*/\n", `t:2.1-14: #include inside /\* \*/`},
		{"\f#include x.inc\n", `t:1.2-15: #include after a form feed`},
		{"#include x.inc # c\n", `t:1.1-18: a comment after the name`},
		{"#include both.inc\n", `t:1.1-17: including ./both.inc .* reads d/both.inc`},
		{"#include x.inc\n#include_once x.inc\n", `t:2.1-19: #include_once of a file`},
		{"#include g/**/c.inc\n", `t:1.1-19: \*\* in a glob`},
		{"#include note.inc\n", `./note.inc:1.11: an included file that ends in a comment`},
	} {
		t.Run(c.text, func(t *testing.T) {
			loader := grecs.Loader{IncludeDirs: []string{"d"}}
			testenv.MustParse(t, loader, c.text)
			loader.Portable = true
			_, err := testenv.Parse(t, loader, c.text)
			testenv.Diagnostics(t, err, "^"+c.want)
			testenv.Diagnostics(t, err, `is not portable: libgrecs .* \| .`)
		})
	}
}
