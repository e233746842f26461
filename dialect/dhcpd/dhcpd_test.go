package dhcpd_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/dhcpd"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

var loader = grecs.Loader{Syntax: dhcpd.Syntax()}

func Example() {
	var config struct {
		Authoritative, PingCheck bool
		Option                   map[string][]string
	}
	err := loader.Unmarshal(context.Background(),
		[]byte("authoritative; ping-check on; option routers 10.0.0.1, 10.0.0.2;"), &config)
	fmt.Println(err, config)
	// Output: <nil> {true true map[routers:[10.0.0.1 10.0.0.2]]}
}

func TestForms(t *testing.T) {
	tests := []struct {
		text string
		want string
	}{
		{text: `option r a b, c d;`, want: `.option: "r" "a" ("b", "c") "d"`},
		{text: `secret a/b+==;`, want: `.secret: "a/b+=="`},
		{text: "secret //8A=; // c\nb = c; // d", want: ".secret: \"//8A=\"\n.b: \"c\""},
		{text: `a "\0\377\400\xg";`, want: `.a: "\000\377400xg"`},
		{text: `log (info, x);`, want: `.log: "(info, x)"`},
		{text: "a = b  \n\n # c\n  d // e\n;", want: `.a: "b   d"`},
		{text: `if a { } else { b; }`, want: ".if=\"a\": {}\n.else.b: "},
		{
			text: `CASE 1:a:b; case 2 : Default:break;`,
			want: ".case: \"1:a\"\n.b: \n.case: \"2\"\n.default: \n.break: ",
		},
		{text: `default-lease-time 1; default x; // c`, want: ".default-lease-time: \"1\"\n.default: \"x\""},
	}
	for _, test := range tests {
		t.Run(test.text, func(t *testing.T) {
			testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, loader, test.text)), test.want+"\n")
		})
	}
}

func TestMistakes(t *testing.T) {
	testenv.Mistakes(t, loader, map[string]string{
		"a = ;":                 `1.3: an expression must follow '='`,
		"a = f(b;\nc;":          `1.6: this '\(' is not closed`,
		"a = b);":               `1.6: this '\)' closes nothing`,
		"if { a; }":             `1.1-2: an expression must follow`,
		"if a;":                 `1.4: a block in braces must follow`,
		"a;;":                   `1.3: this ';' ends no statement`,
		"a , b;":                `1.3: ',' needs a value on each side`,
		"a \"x;\nb \"y\";":      `1.3-5: this string is not closed`,
		"case 1;":               `1.6: ':' must end`,
		"}":                     `1.1: this '}' closes no block`,
		"\"a\" b;":              `1.1-3: a statement must start with a keyword`,
		"a;\ninclude \"none\";": `2.9-14: cannot find`,
	})
	testenv.Limits(t, loader, "a;", "a {", "}")
}

func TestDhcpdAgrees(t *testing.T) {
	good := testenv.Read(t, "testdata/dhcpd.conf")
	testenv.Enter(t, nil)
	accepts := func(text string) bool {
		testenv.Write(t, testenv.Files{"dhcpd.conf": text})
		_, ok := testenv.Program{Name: "dhcpd", Package: "isc-dhcp-server"}.Run(t, "-t", "-cf", "dhcpd.conf")
		return ok
	}
	testenv.Equal(t, testenv.DetectionRate(t, loader, good, `{}()"`, accepts), 1, "brackets and quotes")
	testenv.Equal(t, testenv.DetectionRate(t, loader, good, ";", accepts) > 0.5, true, "semicolons")
}

func FuzzParse(f *testing.F) {
	f.Add(testenv.Read(f, "testdata/dhcpd.conf"))
	testenv.Fuzz(f, loader)
}
