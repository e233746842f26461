package bind_test

import (
	"context"
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/dialect/bind"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

var loader = grecs.Loader{Syntax: bind.Syntax()}

func Example() {
	var config struct {
		ACL     map[string][]string
		Options struct {
			Notify     bool
			AllowQuery []string
		}
		Zone map[string]struct{ Type string }
	}
	err := loader.Unmarshal(context.Background(), []byte(`
		acl inner { 10.0.0.0/8; !10.0.0.1; };
		options { Notify yes; allow-query { inner; }; };
		zone "." { type hint; };`), &config)
	fmt.Printf("%v %q\n%v %v", err, config.ACL, config.Options, config.Zone)
	// Output:
	// <nil> map["inner":["10.0.0.0/8" "! 10.0.0.1"]]
	// {true [inner]} map[.:{hint}]
}

func TestForms(t *testing.T) {
	testenv.Enter(t, testenv.Files{"x": "b;"})
	tests := []struct {
		text string
		want string
	}{
		{text: `!key k; !{ any; }; { any; };`, want: ".!: \"key\" \"k\"\n.!.any: \n.{}.any: \n"},
		{text: `a "C:\n\\" "q\"";`, want: `.a: "C:\\n\\\\" "q\""` + "\n"},
		{
			text: `"a b" { c; } { { d; }; e { f; } g; !h; };`,
			want: `.a b=(("d"), ("e", ("f"), "g"), "! h").c: ` + "\n",
		},
		{text: `acl a,b { !!any; } { !!b; };`, want: ".acl=\"a,b\" (\"! ! b\").!: \"!\" \"any\"\n"},
		{text: `a { INCLUDE x; } t;`, want: ".a=\"t\".b: \n"},
		{text: `dyndb d "d.so" { a b; };`, want: ".dyndb=\"d\" \"d.so\".a: \"b\"\n"},
		{text: `dyndb d "d.so" { a, "}" \} };`, want: `.dyndb: "d" "d.so" " a, \"}\" \\} "` + "\n"},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, loader, test.text)), test.want)
		})
	}
}

func TestMistakes(t *testing.T) {
	testenv.Mistakes(t, loader, map[string]string{
		"a { b };":                       `1.5: missing ';'`,
		"options { a; }\nzone x { b; };": `1.14: missing ';'`,
		"a {\n b;":                       `1.3: this '{' is not closed`,
		"a; };":                          `1.4: this '}' closes no block`,
		"a { b, c; };":                   `1.6: ',' is not allowed`,
		"a { !b !c; };":                  `1.8: '!' can only start`,
		"a;;":                            `1.3: this ';' ends no statement`,
		"a b !c;":                        `1.5: '!' can only start`,
		"a { b \"x;\n c \"y\"; };":       `1.7-9: this string is not closed`,
		"include \"none*\";":             `1.9-15: no file matches`,
		"include \"x\"\na;":              `1.1-7: 'include' takes one`,
		"controls { include \"x\"; };":   `1.12-18: an include is not allowed`,
		"plugin q \"p\" { a { b };":      `1.14: this '{' is not closed`,
	})
	testenv.Limits(t, loader, "a;", "a {", "};")
	testenv.Limits(t, loader, "a;", "a {} {", "};")
}

func TestWarnings(t *testing.T) {
	tests := []struct {
		text string
		want []string
	}{
		{
			text: "o {\n  notify no\n  recursion no;\n};",
			want: []string{`3.3-11: warning: 'recursion' .* semicolon`},
		},
		{
			text: "acl a {\n  10.0.0.0/8\n  localhost;\n};",
			want: []string{`3.3-11: warning: 'localhost' .* semicolon`},
		},
		{text: "acl a { 10.0.0.1,10.0.0.2; };", want: []string{`1.9-25: warning: this is one word`}},
		{text: "o {\n  notify no\n    recursion no;\n};", want: nil},
		{text: "o {\n  file\n  x y;\n  b c\n  d;\n};", want: nil},
		{text: "o {\n  10.0.0.1\n  port 53;\n  a b\n  \"c\" d;\n};", want: nil},
		{text: "acl a,b { any; };", want: nil},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			var warnings diag.List
			warner := grecs.Loader{Syntax: bind.Syntax(), Warn: func(d diag.Diagnostic) { warnings = append(warnings, d) }}
			testenv.MustParse(t, warner, test.text)

			testenv.Equal(t, len(warnings), len(test.want))
			if test.want != nil {
				testenv.Diagnostics(t, warnings, test.want...)
			}
		})
	}
}

func TestAnAddressListKeepsItsOrderAndNegations(t *testing.T) {
	const flat, nested = "l { !10.0.0.1; any; !key k; };", "l { !{ !a; b; }; { c; }; any; };"
	load := func(text string, config any) string {
		if err := loader.Unmarshal(t.Context(), []byte(text), config); err != nil {
			return err.Error()
		}
		return fmt.Sprintf("%q", config)
	}

	testenv.Equal(t, load(flat, new(struct{ L []string })), `&{["! 10.0.0.1" "any" "! key k"]}`)
	testenv.Equal(t, load(flat, new(struct{ L any })), `&{["! 10.0.0.1" "any" "! key k"]}`)
	testenv.Equal(t, load(nested, new(struct{ L []any })), `&{[["!" ["! a" "b"]] ["c"] "any"]}`)
	testenv.Equal(t, load("o { acl x { b; !a; }; };", new(map[string]any)), `&map["o":map["acl":["x" ["b" "! a"]]]]`)

	// These types would lose the order or the negations, so they are refused.
	for _, config := range []any{
		new(struct{ L []netip.Prefix }), new(struct{ L map[string][]string }),
		new(struct{ L map[string]struct{} }), new(struct{ L map[string]any }),
		new(struct {
			L struct {
				Rest map[string]any `grecs:",rest"`
			}
		}),
	} {
		for _, text := range []string{flat, nested} {
			if got := load(text, config); !strings.HasPrefix(got, "input:1.") {
				t.Errorf("%s loads into %T as %s", text, config, got)
			}
		}
	}

	// A slice of strings cannot hold a nested list.
	testenv.Equal(t, strings.HasPrefix(load(nested, new(struct{ L []string })), "input:1."), true)
}

func TestNamedCheckconfAgrees(t *testing.T) {
	good := testenv.Read(t, "testdata/named.conf")
	testenv.Enter(t, nil)
	accepts := func(text string) bool {
		testenv.Write(t, testenv.Files{"named.conf": text})
		_, ok := testenv.Program{Name: "named-checkconf", Package: "bind9-utils"}.Run(t, "named.conf")
		return ok
	}

	// Not every lost character can be detected: \" without its quote is still well formed.
	testenv.Equal(t, testenv.DetectionRate(t, loader, good, `{}"`, accepts) > 0.95, true, "braces and quotes")
	testenv.Equal(t, testenv.DetectionRate(t, loader, good, ";", accepts) > 0.5, true, "semicolons")
}

func FuzzParse(f *testing.F) {
	f.Add(testenv.Read(f, "testdata/named.conf"))
	f.Add(`plugin q "p" { a { b } }; include "*"; a { } { { b; } c; };`)
	testenv.Fuzz(f, loader)
}
