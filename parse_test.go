package grecs_test

import (
	"fmt"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/source"
)

func TestValidTextsParseToTheirListings(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{`_a;`, `._a: `},
		{`a [::1]:80 x//y x/*y*/ x*y ** é;`, `.a: "[::1]:80" "x//y" "x/*y*/" "x*y" "**" "\303\251"`},
		{"a \"x\" /* c */ \"y\" # c\n \"z\" w;", `.a: "xyz" "w"`},
		{`a "\a\b\f\n\r\t\v\\\"" "";`, `.a: "\a\b\f\n\r\t\v\\\""`},
		{"a \"\\t\\\nx\";", `.a: "\tx"`},
		{`a (b, (c, ()),) d;`, `.a: ("b", ("c", ())) "d"`},
		{`a x (y) { b {} };`, `.a="x" ("y").b: {}`},
		{"a <<-E\n\t x\\t\n\tE;", `.a: " x\t\n"`},
		{"a <<- E\n\t x\n  E;", `.a: "x\n"`},
		{"a <<\"E\" # c\n\\t\n#include x\nE;", `.a: "\\t\n#include x\n"`},
		{"a <<E\nE;", `.a: ""`},
		{"a <<E\nEE\n E\nE\n\"b\";", `.a: "EE\n E\n" "b"`},
		{"a { b <<E\nx\nE\n} c <<E\nE", ".a.b: \"x\\n\"\n.c: \"\""},
		{"a (<<E\nx\nE\n, b);", `.a: ("x\n", "b")`},
		{"/*\n#include x\n*/ # include prose\n# line prose\na;", `.a: `},
	} {
		t.Run(c.text, func(t *testing.T) {
			testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, grecs.Loader{}, c.text)), c.want+"\n")
		})
	}
}

func TestEveryStoredFormReadsAsTheCleanFile(t *testing.T) {
	const clean = "a \"é\\\nx\"; # c\nb <<E\n𝄞\nE;\n"
	want := testenv.Loci(t, testenv.MustParse(t, grecs.Loader{}, clean))
	for _, encoding := range []source.Encoding{source.Plain, source.UTF8BOM, source.UTF16LE, source.UTF16BE} {
		for _, text := range []string{
			clean, "a \"é\\\r\nx\"; # c\r\nb <<E\r\n𝄞\r\nE;\r\n", "a \"é\\\rx\"; # c\rb <<E\r𝄞\rE;\r",
		} {
			root := testenv.MustParse(t, grecs.Loader{}, string(encoding.Encode(text)))
			testenv.Equal(t, testenv.Loci(t, root), want, fmt.Sprintf("encoding %v of %q", encoding, text))
		}
	}
}

// Each mistake gets one message, and what follows it is still checked.
func TestMistakes(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"a { b 1 }", `t:1.7: missing ';' at the end of the 'b' statement`},
		{"a = 1;", `t:1.3: '=' does not belong .* write a VALUE;`},
		{"a=1;", `t:1.2: '=' does not belong`},
		{"a: 1;", `t:1.1-2: .* with no colon`},
		{"[main]", `t:1.1-6: .* write a section as a block`},
		{"a http://h/?q=1&r;", `t:1.12: '\?' is not allowed .* "http://h/\?q=1&r"`},
		{"a ${x};", `t:1.3: '\$' is not allowed .* "\${x}"`},
		{"a “x y”;", `t:1.3-5: typographic quote`},
		{"a 'x y';", `t:1.3: single quotes`},
		{"a\u00a01;", `t:1.2-3: invisible character U\+00A0`},
		{"a \xe9;", `t:1.3: the byte 0xE9 is not UTF-8`},
		{"a 1 \\\n 2;", `t:1.5: a backslash continues a line only inside a string`},
		{"a { b \"x; }", `t:1.7-11: this string is not closed`},
		{"a \"x\ny\";", `t:1.3-4: this string is not closed on its line`},
		{`a "C:\";`, `t:1.3-8: this string is not closed .* final backslash`},
		{"a 1, 2;", `t:1.4: ',' outside a list`},
		{"a (1 2);", `t:1.6: missing ',' or '\)' before '2'`},
		{"a (1,,2);", `t:1.6: a value is missing`},
		{"a (1, 2;", `t:1.3: this list is not closed`},
		{"a 1);", `t:1.4: this '\)' closes no list`},
		{"a 1; }", `t:1.6: this '}' closes no block`},
		{"a 1;;", `t:1.5: this ';' ends no statement`},
		{"a; { b; }", `t:1.4: this block has no keyword`},
		{`"a" 1;`, `t:1.1-3: a statement must start with a keyword`},
		{"a << E\nx y = z\nE;", `t:1.3-6: malformed start of a here-document`},
		{"a <<E\nx\n  E;", `t:1.3-5: the here-document 'E' is not closed \| line 3 would end it, but is indented`},
		{"a <<E\nx\nE; b;", `t:1.3-5: .* nothing other than ';' may follow`},
		{"#line x", `t:1.1-7: malformed #line`},
		{"#include \"x", `t:1.1-11: malformed #include: the file name is not closed`},
	} {
		t.Run(c.text, func(t *testing.T) {
			_, err := testenv.Parse(t, grecs.Loader{}, c.text+"\ngood { x 1; }\nlast = 1;\n")
			testenv.Diagnostics(t, err, "^"+c.want, `write last VALUE`)
		})
	}
}

func TestMistakesThatReachTheEnd(t *testing.T) {
	testenv.Mistakes(t, grecs.Loader{}, map[string]string{
		"a 1":                           `1.3: missing ';'`,
		"a {\n  b {\n    c;\n  d;\n}\n": `1.3: the 'a' block is not closed \| by the indentation, it is the block at t:2.5`,
		"a { /* x\n}\n":                 `1.5-6: this comment is not closed`,
		"a { b <<E\n}\n":                `1.7-9: the here-document 'E' is not closed`,
		"a\x00b;":                       `1.2: NUL byte`,
		"\xff\xfea\x00;":                `1.2: the file ends in the middle of a UTF-16 character`,
		"m4_define(`a', `b')\nx = 1":    `1.1-9: 'm4_define' is an m4 macro.* --m4`,
	})
}

// These parse, but probably do not mean what they seem to.
func TestWarnings(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{`a "\d";`, `t:1.4-5: warning: unknown escape`},
		{"a <<E\n\\d\nE;", `t:2.1-2: warning: unknown escape`},
		{"m4_include(x);", `t:1.1-10: warning: .* --m4`},
		{"#include<x>\n", `t:1.1-11: warning: this line is a comment`},
		{"color #fff;\n b 1;", `t:1.7-11: warning: this is a comment`},
		{"# c\ra 1;\n", `t:1.4: warning: a carriage return does not end a comment`},
	} {
		t.Run(c.text, func(t *testing.T) {
			var warnings diag.List
			testenv.MustParse(t, grecs.Loader{Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}, c.text)
			testenv.Diagnostics(t, warnings, "^"+c.want)
		})
	}
}

func TestPathSyntaxMistakes(t *testing.T) {
	_, err := testenv.Parse(t, grecs.Loader{Syntax: grecs.PathSyntax()},
		"# c\n.a 1\n.b: \"x\n.c=t: 1\n.d: (1\n/e./f: 1\n.good: 1\n")
	testenv.Diagnostics(t, err, `^t:2.3: `, `^t:3.5: .* not closed`,
		`^t:4.3: only a block can have a tag`, `^t:5.5: a list is not closed`,
		`^t:6.3: a keyword cannot hold a dot`)
}
