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

const sample = `v 1; s a.b { v 2; t { v 3; } } s "*" { v 4; } s /x/y z { v 5; } v 6;`

func TestMatch(t *testing.T) {
	for pattern, want := range map[string]string{
		".v": "1 6", "v": "1 6", ".%.v": "2 4 5", ".*.v": "1 2 3 4 5 6", ".*.*.t.*.v": "3",
		`.s="a.b".v`: "2", "/s=a.b/v": "2", `.s=\*.v`: "4", ".s=*.v": "2 4 5",
		".s=/*y.v": "5", ".s=/x/y z.v": "5", `.s="/x/y z".v`: "5",
		".s[2].v": "4", ".v[-1]": "6", ".v[3]": "", ".v=6": "6", ".none": "",
	} {
		nodes, err := parse(sample).Match(pattern)
		testenv.Check(t, err)
		var values []string
		for _, n := range nodes {
			values = append(values, n.Value().Text())
		}
		testenv.Equal(t, pattern+" "+strings.Join(values, " "), pattern+" "+want)
	}
}

func TestLookupIsExactAndFindsEachPath(t *testing.T) {
	root := parse(strings.TrimSuffix(sample, "v 6;"))
	for n := range root.Walk() {
		found, err := root.Lookup(n.Path())
		testenv.Check(t, err)
		testenv.Equal(t, found == n, true)
	}
	for _, path := range []string{".%", ".s=a*", ".s=/x/y"} {
		found, err := root.Lookup(path)
		testenv.Equal(t, found == nil && err == nil, true)
	}
}

func TestBadPaths(t *testing.T) {
	for _, path := range []string{"", ".a=", `.a="x`, ".a=(x", ".a b", ".a[0]", ".=x"} {
		_, err := parse(sample).Match(path)
		testenv.Diagnostics(t, err, `^bad path .* at column \d`)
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
			testenv.Equal(t, seen[n], false)
			seen[n] = true
		}
	})
}
