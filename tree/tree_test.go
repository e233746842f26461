package tree_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

// parse returns the tree of text, which must be valid. It needs no *testing.T, so that examples can use it.
func parse(text string) *tree.Node {
	root, err := new(grecs.Loader).Parse(context.Background(), "t", []byte(text))
	if err != nil {
		log.Panic(err)
	}
	return root
}

func ExampleNode_Match() {
	root := parse("port 1; server web { port 80; } server db { port 5432; }")
	ports, _ := root.Match(".server=*.port")
	for _, port := range ports {
		fmt.Println(port.Span(), port.Path(), port.Value().Text())
	}
	// Output:
	// t:1.22-28 .server="web".port 80
	// t:1.45-53 .server="db".port 5432
}

func ExampleReduce() {
	defaults, site := parse("log { level 1; tag app; }"), parse("log { level 2; }")
	_ = tree.Printer{Format: tree.Conf}.Print(os.Stdout, tree.Reduce(tree.Join(defaults, site)))
	// Output:
	// log {
	//     tag app;
	//     level 2;
	// }
}

// sample has a statement "v" in several places, each with a value that tells which it is.
const sample = `v 1; s a.b { v 2; t { v 3; } } s "*" { v 4; } s /x/y z { v 5; } v 6;`

func TestMatch(t *testing.T) {
	tests := []struct {
		pattern string
		want    string // the first value of each node that is selected
	}{
		// Keywords and wildcards.
		{pattern: ".v", want: "1 6"},
		{pattern: "v", want: "1 6"},
		{pattern: ".%.v", want: "2 4 5"},
		{pattern: ".*.v", want: "1 2 3 4 5 6"},
		{pattern: ".*.*.t.*.v", want: "3"},
		{pattern: ".none", want: ""},

		// Tags and values.
		{pattern: `.s="a.b".v`, want: "2"},
		{pattern: "/s=a.b/v", want: "2"},
		{pattern: `.s=\*.v`, want: "4"},
		{pattern: ".s=*.v", want: "2 4 5"},
		{pattern: ".s=/*y.v", want: "5"},
		{pattern: ".s=/x/y z.v", want: "5"},
		{pattern: `.s="/x/y z".v`, want: "5"},
		{pattern: ".v=6", want: "6"},

		// Indexes.
		{pattern: ".s[2].v", want: "4"},
		{pattern: ".v[-1]", want: "6"},
		{pattern: ".v[3]", want: ""},
	}
	for _, test := range tests {
		t.Run(test.pattern, func(t *testing.T) {
			nodes, err := parse(sample).Match(test.pattern)
			testenv.Check(t, err)

			var values []string
			for _, n := range nodes {
				values = append(values, n.Value().Text())
			}
			testenv.Equal(t, strings.Join(values, " "), test.want)
		})
	}
}

func TestLookupIsExactAndFindsEachPath(t *testing.T) {
	// The last statement is left out, since it has the same path as the first.
	root := parse(strings.TrimSuffix(sample, "v 6;"))
	for n := range root.Walk() {
		found, err := root.Lookup(n.Path())
		testenv.Check(t, err)
		testenv.Equal(t, found == n, true, n.Path())
	}

	// Match would find a node for each of these paths.
	for _, path := range []string{".%", ".s=a*", ".s=/x/y"} {
		found, err := root.Lookup(path)
		testenv.Equal(t, found == nil && err == nil, true, path)
	}
}

func TestBadPaths(t *testing.T) {
	for _, path := range []string{"", ".a=", `.a="x`, ".a=(x", ".a b", ".a[0]", ".=x"} {
		t.Run(path, func(t *testing.T) {
			_, err := parse(sample).Match(path)
			testenv.Diagnostics(t, err, `^bad path .* at column \d`)
		})
	}
}

func TestReshapingLeavesTheTreeAsItWas(t *testing.T) {
	root := parse("b 1; a x { d; c; } b 2; a x { c 3; } a;")
	before := testenv.Loci(t, root)

	testenv.Equal(t, testenv.Paths(t, tree.Sort(root, nil)),
		".a=\"x\".c: \n.a=\"x\".d: \n.a=\"x\".c: \"3\"\n.a: \n.b: \"1\"\n.b: \"2\"\n")
	testenv.Equal(t, testenv.Paths(t, tree.Reduce(root)), ".b: \"2\"\n.a=\"x\".d: \n.a=\"x\".c: \"3\"\n.a: \n")
	testenv.Equal(t, testenv.Loci(t, tree.Join(root, root)), before+before)

	testenv.Equal(t, testenv.Loci(t, root), before)
}

func TestJSONRefusesTextThatItWouldChange(t *testing.T) {
	var out strings.Builder
	testenv.Diagnostics(t, tree.Printer{Format: tree.JSON}.Print(&out, parse("a; b (\"\xe9\");")),
		`^t:1.7-9: .* not UTF-8`)
	testenv.Equal(t, out.String(), "")
}

func FuzzMatch(f *testing.F) {
	f.Add(`.*.s="a.[b-c]" (x).%[-1]`)
	root := parse(sample)
	f.Fuzz(func(t *testing.T, pattern string) {
		nodes, err := root.Match(pattern)
		if err != nil && len(nodes) > 0 {
			t.Fatalf("got nodes and %v", err)
		}

		seen := map[*tree.Node]bool{}
		for _, n := range nodes {
			testenv.Equal(t, seen[n], false, "selected twice: "+n.Path())
			seen[n] = true
		}
	})
}
