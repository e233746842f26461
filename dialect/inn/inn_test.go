package inn_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

func TestMistakes(t *testing.T) {
	testenv.Enter(t, testenv.Files{"loop": "g <loop>\n"})
	loader := grecs.Loader{Syntax: inn.Syntax()}
	testenv.Mistakes(t, loader, map[string]string{
		"a: 1\na: 2":    `2.1: duplicate parameter 'a': it is already set on line 1`,
		"g { }\na: 1":   `2.1: .* comes after a nested group`,
		"a:1":           `1.2: .* put a space after a parameter's colon`,
		"a: 1 # c":      `1.6: a comment cannot follow`,
		"a: b c":        `1.6: .* needs double quotes`,
		"a:\nb: 1":      `1.3: expected a value`,
		"a: [ b\nc: 1":  `1.4: this list is not closed`,
		"a: [ [ b ]":    `1.6: a list cannot hold another`,
		"g { a: \"b }":  `1.8-11: this string is not closed`,
		"g {\na: 1\n":   `1.3: this group is not closed`,
		"g\n{\na: 1\n}": `1.2: .* starts on the line of its type`,
		"}":             `1.1: this '}' closes no group`,
		`a: "\q"`:       `1.5-6: unknown escape`,
		`a: "\0"`:       `1.5-6: .* NUL`,
		`a: "\u12"`:     `1.5-8: .* too few digits`,
		`a: "\400"`:     `1.5-8: .* out of range`,
		"g <gone>":      `1.4-7: cannot read 'gone'`,
	})
	_, err := testenv.Parse(t, loader, "g <loop>")
	testenv.Diagnostics(t, err, `^loop:1.4-7: recursive include`)
}

func TestGetters(t *testing.T) {
	const text = `b: on; i: -010; r: 4.5e-1; s: "\101\x42\u00e9\U0001F600\
c"; l: [ ]; q: "1"; t: t` + "\rg \"my tag\" { i: 0x1 }"
	top := inn.GroupOf(testenv.MustParse(t, grecs.Loader{Syntax: inn.Syntax()}, text))
	show := func(value any, err error) string { return fmt.Sprint(value, " ", err) }
	testenv.Equal(t, show(top.Bool("b")), "true <nil>")
	testenv.Equal(t, show(top.Int("i")), "-10 <nil>")
	testenv.Equal(t, show(top.Real("r")), "0.45 <nil>")
	testenv.Equal(t, show(top.Text("s")), "ABé😀c <nil>")
	testenv.Equal(t, show(top.List("l")), "[] <nil>")
	testenv.Equal(t, show(top.List("b")), "[on] <nil>")

	failure := func(_ any, err error) error { return err }
	testenv.Diagnostics(t,
		errors.Join(failure(top.Bool("t")), failure(top.Uint("i")), failure(top.Int("q")), failure(top.Text("l"))),
		"not a boolean", "out of range", "takes no quotes", "not a list")
	testenv.Equal(t, errors.Is(failure(top.Text("none")), inn.ErrNotSet), true)

	for g := range top.Groups("g") {
		testenv.Equal(t, g.Type()+" "+g.Tag(), "g my tag")
		testenv.Diagnostics(t, failure(g.Int("i")), `^t:3.17-19: .* not a number`)
	}
}

// A feed is a configuration whose peers inherit their parameters.
type feed struct {
	Log   string
	Peers []newsPeer `grecs:"peer"`
}

// A newsPeer is a peer group of a feed.
type newsPeer struct {
	Name      string `grecs:",tag"`
	Port      int    `grecs:",required"`
	Streaming bool
}

func TestStructsInherit(t *testing.T) {
	const text = "log: x; port: 0119\ngroup {\n streaming: on\n" +
		" peer a {\n port: 1\n peer b { streaming: off }\n }\n}\npeer c { }"
	loader := grecs.Loader{Syntax: inn.Syntax()}
	var got feed
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), &got))
	testenv.Equal(t, got, feed{Log: "x", Peers: []newsPeer{
		{Name: "a", Port: 1, Streaming: true},
		{Name: "b", Port: 1, Streaming: false},
		{Name: "c", Port: 119, Streaming: false},
	}})

	var err error
	loader.Keywords, err = keywords.For(got)
	testenv.Check(t, err)
	testenv.Mistakes(t, loader, map[string]string{
		"prot: 1":                               `1.1-4: unknown keyword 'prot'`,
		"group { prot: 1\npeer a { port: 1 } }": `1.9-12: unknown parameter 'prot'.* did you mean 'port'`,
		"peer a { port: 1; log: x }":            `1.19-21: .* belongs at the top level`,
		"pear a { port: 1 }":                    `1.1-4: .* did you mean 'peer'`,
		"port: x\npeer a { }\npeer b { }":       `1.7: port: 'x' is not a number`,
		"peer a { }":                            `1.1-4: the required keyword 'port' is missing`,
	})
}

// randomBody returns random parameters and groups for the given depth of nesting. It adds the files
// that they include to files.
func randomBody(r *gen.Random, depth int, files testenv.Files) string {
	var out strings.Builder
	for _, name := range []string{"a", "b-c", "D.e"}[r.IntN(4):] {
		value := r.Pick("x", "-1.5", "a#b", "é", `""`, `"a b;"`,
			`"\t\"\\"`, "\"a\\\nb\"", "[ ]", `[ a "b c" ]`, "[a\n  # c\n b ]")
		out.WriteString(name + r.Pick(": ", ":\t") + value + r.Pick("\n", "\n\n", "\n  # c\n", "\r\n"))
	}

	for range r.IntN(4 - depth) {
		head := r.Pick("peer", "peer t", "group", "group u")
		inner := randomBody(r, depth+1, files)
		if name := fmt.Sprint("f", len(files)); r.IntN(4) == 0 && inner != "" {
			files[name] = inner
			out.WriteString(head + " <" + name + ">\n")
		} else {
			out.WriteString(head + " {\n" + inner + "}\n")
		}
	}
	return out.String()
}

func TestGroupsAgreeWithLibinn(t *testing.T) {
	libinn := peer.INN(t)
	testenv.Enter(t, nil)
	for seed := range gen.Count(300) {
		files := testenv.Files{}
		files["t"] = "top: 1\n" + randomBody(gen.New(seed), 0, files)
		testenv.Write(t, files)
		top, err := inn.ParseFile("t")
		testenv.Check(t, err)

		var got strings.Builder
		for g := range top.Groups("peer") {
			fmt.Fprintln(&got, "group", g.Tag())
			for _, name := range g.Params() {
				items, err := g.List(name)
				testenv.Check(t, err)
				got.WriteString(name + ":")
				for _, item := range items {
					got.WriteString(" <" + item + ">")
				}
				got.WriteString("\n")
			}
		}

		if want, err := libinn.Run("-i", "peer", "t"); err != nil || got.String() != want {
			t.Fatalf("seed %d: got\n%s\nlibinn (%v):\n%s\n%q", seed, &got, err, want, files)
		}
	}
}

// INN's description of the syntax refuses each of these files, or reads it otherwise.
func TestOddStringsAgreeWithLibinn(t *testing.T) {
	libinn := peer.INN(t)
	testenv.Enter(t, nil)
	for _, test := range []struct {
		value string
		want  []string
	}{
		{value: `[ "x""y" "z"w ]`, want: []string{"x", "y", "z", "w"}},
		{value: "x\x01y\x7f\fz", want: []string{"x\x01y\x7f\fz"}},
		{value: "\"x\\\n# no comment\\\n2\"", want: []string{"x# no comment2"}},
	} {
		testenv.Write(t, testenv.Files{"t": "peer p {\na: " + test.value + "\n}\n"})
		top, err := inn.ParseFile("t")
		testenv.Check(t, err)
		var got []string
		for g := range top.Groups("peer") {
			got, err = g.List("a")
			testenv.Check(t, err)
		}
		testenv.Equal(t, got, test.want, test.value)

		theirs, err := libinn.Run("-i", "peer", "t")
		testenv.Check(t, err)
		testenv.Equal(t, theirs, "group p\na: <"+strings.Join(test.want, "> <")+">\n", test.value)
	}
}

func TestNumbersAgreeWithLibinn(t *testing.T) {
	libinn := peer.INN(t)
	testenv.Enter(t, nil)
	for number := range strings.FieldsSeq(`2147483648 -2147483648 9223372036854775807 9223372036854775808
		-9223372036854775808 -9223372036854775809 18446744073709551615 18446744073709551616 010 0x10 +1
		1.0e38 1.0e308 1.0e309 1.0e-307 1.0e-400 0.0e-400 1e5 1. .5 1.5e 1.5E5 1.5e+5 inf`) {
		testenv.Write(t, testenv.Files{"t": "n: " + number + "\n"})
		top, err := inn.ParseFile("t")
		testenv.Check(t, err)

		conversions := []struct{ kind, got string }{
			{kind: "i", got: printed[int64]("%d")(top.Int("n"))},
			{kind: "u", got: printed[uint64]("%d")(top.Uint("n"))},
			{kind: "r", got: printed[float64]("%.16e")(top.Real("n"))},
		}
		for _, c := range conversions {
			want, err := libinn.Run("-n", c.kind, "t")
			testenv.Check(t, err)
			testenv.Equal(t, c.got, want, number, c.kind)
		}
	}
}

// printed returns a function that formats a result, or gives "" for an error.
func printed[T int64 | uint64 | float64](format string) func(T, error) string {
	return func(value T, err error) string {
		if err != nil {
			return ""
		}
		return fmt.Sprintf(format, value)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("log: \"a\\x41\\\nb\"; port: 1\n# c\ngroup t {\n" +
		" streaming: [ a \"b\" ]\n peer p <body>\n peer { peer q { } }\n}\n")
	table, err := keywords.For(feed{})
	testenv.Check(f, err)
	testenv.Fuzz(f, grecs.Loader{Syntax: inn.Syntax()},
		grecs.Loader{Syntax: inn.InheritedSyntax()}, grecs.Loader{Syntax: inn.Syntax(), Keywords: table})
}

func BenchmarkParse(b *testing.B) {
	testenv.Benchmark(b, grecs.Loader{Syntax: inn.Syntax()},
		strings.Repeat("peer oslo {\n    port: 433\n    newsgroups: [ comp.* \"news.*\" ]\n}\n", 10_000))
}
