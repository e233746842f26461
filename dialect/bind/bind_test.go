package bind_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/grecs-go/grecs"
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
	for text, want := range map[string]string{
		`!key k; !{ any; }; { any; };`:              ".!: \"key\" \"k\"\n.!.any: \n.{}.any: \n",
		`a "C:\n\\" "q\"";`:                         `.a: "C:\\n\\\\" "q\""` + "\n",
		`"a b" { c; } { { d; }; e { f; } g; !h; };`: `.a b=(("d"), ("e", ("f"), "g"), "! h").c: ` + "\n",
		`a { INCLUDE x; } t;`:                       ".a=\"t\".b: \n",
		`dyndb d "d.so" { a b; };`:                  ".dyndb=\"d\" \"d.so\".a: \"b\"\n",
		`dyndb d "d.so" { a, "}" \} };`:             `.dyndb: "d" "d.so" " a, \"}\" \\} "` + "\n",
	} {
		testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, loader, text)), want)
	}
}

func TestMistakes(t *testing.T) {
	testenv.Mistakes(t, loader, map[string]string{
		"a { b };":                       `1.5: missing ';'`,
		"options { a; }\nzone x { b; };": `1.14: missing ';'`,
		"a {\n b;":                       `1.3: this '{' is not closed`,
		"a; };":                          `1.4: this '}' closes no block`,
		"a;;":                            `1.3: this ';' ends no statement`,
		"a b !c;":                        `1.5: '!' can only start`,
		"a { b \"x;\n c \"y\"; };":       `1.7-9: this string is not closed`,
		"include \"none*\";":             `1.9-15: no file matches`,
		"include \"x\"\na;":              `1.1-7: 'include' takes one`,
		"controls { include \"x\"; };":   `1.12-18: an include cannot stand`,
		"plugin q \"p\" { a { b };":      `1.14: this '{' is not closed`,
	})
	testenv.Limits(t, loader, "a;", "a {", "};")
	testenv.Limits(t, loader, "a;", "a {} {", "};")
}

func TestNamedCheckconfAgrees(t *testing.T) {
	good := testenv.Read(t, "testdata/named.conf")
	testenv.Enter(t, nil)
	accepts := func(text string) bool {
		testenv.Write(t, testenv.Files{"named.conf": text})
		_, ok := testenv.Program{Name: "named-checkconf", Package: "bind9-utils"}.Run(t, "named.conf")
		return ok
	}
	testenv.Equal(t, testenv.DetectionRate(t, loader, good, `{}"`, accepts) > 0.95, true) // \" without its quote has a good shape
	testenv.Equal(t, testenv.DetectionRate(t, loader, good, ";", accepts) > 0.5, true)
}

func FuzzParse(f *testing.F) {
	f.Add(testenv.Read(f, "testdata/named.conf"))
	f.Add(`plugin q "p" { a { b } }; include "*"; a { } { { b; } c; };`)
	testenv.Fuzz(f, loader)
}
