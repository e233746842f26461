package main

// The growth table looks for work whose time grows faster than its input. Each row
// does the same work at the sizes n and 10 n. If the time is proportional to the
// size, the larger input takes about 10 times as long.
//
// This file has the rows that call the library, and growth_commands.go has the rows
// that run the commands.

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/tree"
)

// measureGrowth prints the growth table.
func measureGrowth(dir string) {
	printHeading("work", "n", "time for n", "for 10 n")
	measureLoadGrowth(dir)
	measureEditGrowth(dir)
	measureMatchGrowth()
	measureDicodGrowth()
	measureOddTextGrowth()
	measureCommandGrowth(dir)
	measureErrorGrowth()
}

// growthRow measures and prints one row of the table. It calls prepare with n and with
// 10 n. Each call sets up an input of that size, and returns the work to be timed.
func growthRow(name string, n int, prepare func(n int) (work func())) {
	took := race(timed(prepare(n)), timed(prepare(10*n)))
	small, large := took[0], took[1]
	fmt.Printf("| %s | %d | %s | %.1f times that |\n", name, n, milliseconds(small), ratio(large, small))
}

// measureLoadGrowth prints the rows for reducing a tree, decoding and including files.
func measureLoadGrowth(dir string) {
	growthRow("reduce, bytes of daemon", megabyte, func(n int) func() {
		root := parseWorkload(gen.Daemon, n)
		return func() { tree.Reduce(root) }
	})

	growthRow("decode, blocks", 4000, func(n int) func() {
		text := must(grecs.Marshal(newConfig(n)))
		return func() { check(grecs.Unmarshal(text, new(config))) }
	})

	growthRow("included files", 1000, func(n int) func() {
		confDir := newDir(dir, "conf.d")
		for i := range n {
			write(confDir, fmt.Sprintf("%d.conf", i), fmt.Sprintf("port %d;\n", i))
		}
		mainFile := write(confDir, "main", "#include_once "+confDir+"/*.conf\n")
		return func() { must(grecs.ParseFile(mainFile)) }
	})
}

// An editMethod is a method of edit.Editor that takes values, such as Add or Set.
type editMethod func(e *edit.Editor, ctx context.Context, file, path string, values edit.Values) ([]edit.Change, error)

// measureEditGrowth prints the rows for package edit.
func measureEditGrowth(dir string) {
	// editing returns the work of calling method on path, in a file that holds text.
	// It is a dry run, so that every run finds the same file.
	editing := func(method editMethod, path, text string) func() {
		file := write(newDir(dir, "edit"), "input", text)
		return func() {
			changer := &edit.Editor{DryRun: true, All: true}
			must(method(changer, context.Background(), file, path, edit.Strings("x")))
		}
	}

	growthRow("add, blocks on one line", 5000, func(n int) func() {
		return editing((*edit.Editor).Add, ".b", strings.Repeat("s { a 1; } ", n))
	})
	growthRow("set --all, blocks on one line", 5000, func(n int) func() {
		return editing((*edit.Editor).Set, ".s.a", strings.Repeat("s { a 1; } ", n))
	})
	growthRow("set, commented items", 5000, func(n int) func() {
		return editing((*edit.Editor).Set, ".l", "l ("+strings.Repeat("item, # note\n", n)+");\n")
	})
}

// measureMatchGrowth prints the row for a pattern such as ".*.*.*.tag", on a tree of a fixed size.
func measureMatchGrowth() {
	growthRow("match, `*` in a pattern", 100, func(n int) func() {
		root := parseWorkload(gen.Nested, 100*kilobyte)
		return func() { must(root.Match(strings.Repeat(".*", n) + ".tag")) }
	})
}

// measureDicodGrowth prints the rows for dicod's checks, which compare statements with each other.
func measureDicodGrowth() {
	loadingDicod := func(text string) func() {
		return loading[dicod.Config](dicod.NewLoader(), text)
	}

	growthRow("ACLs, each referred to", 1000, func(n int) func() {
		return loadingDicod(repeatWithOctets(n, "acl a%d-%d { deny all; } show-sys-info a%[1]d-%[2]d;\n"))
	})
	growthRow("modules, and unknown handlers", 1000, func(n int) func() {
		const format = "load-module m%d-%d; database { name d%[1]d-%[2]d; handler x%[1]d-%[2]d; }\n"
		return loadingDicod(repeatWithOctets(n, format))
	})
	growthRow("rules in one ACL", 2000, func(n int) func() {
		return loadingDicod("acl a {\n" + repeatWithOctets(n, "allow from 10.%d.%d.0/24;\n") + "deny all; }\n")
	})
	growthRow("waived warnings", 2000, func(n int) func() {
		return loadingDicod(repeatWithOctets(n, "# grecs-lint: ignore open-acl\nacl a%d-%d { allow auth; }\n"))
	})
}

// measureOddTextGrowth prints the rows for a long run of one piece of syntax, such as "[[[[".
func measureOddTextGrowth() {
	matching := func(pattern string) func() {
		return func() { must(direvent.Pattern(pattern).Match("name")) }
	}

	growthRow("`[` in a file glob", 2000, func(n int) func() {
		return matching(strings.Repeat("[", n) + "[:alpha:]")
	})
	growthRow("`*` in a regexp", 30_000, func(n int) func() {
		return matching("/a" + strings.Repeat("*", n) + "/")
	})
	growthRow("unclosed `${X:-`", 10_000, func(n int) func() {
		return loading[map[string]any](&grecs.Loader{Env: os.LookupEnv}, "a "+strings.Repeat("${X:-", n))
	})
}

// measureErrorGrowth prints the row for a file that has a syntax error on every line.
func measureErrorGrowth() {
	growthRow("errors found and printed", 5000, func(n int) func() {
		loader := grecs.Loader{Limits: grecs.Limits{Diagnostics: n}}
		text := []byte(strings.Repeat("port = 1;\n", n))
		return func() {
			_, err := loader.Parse(context.Background(), "input", text)
			check(diag.Print(io.Discard, err))
		}
	})
}

// parseWorkload returns the tree of a generated text that has the given shape and size.
func parseWorkload(shape gen.Shape, size int) *tree.Node {
	var loader grecs.Loader
	return must(loader.Parse(context.Background(), "input", []byte(gen.Workload(shape, size))))
}

// loading returns the work of loading text into a new T. It changes loader to leave
// out the restricted m4, and to look for warnings.
func loading[T any](loader *grecs.Loader, text string) func() {
	loader.RestrictedM4 = false
	loader.Warn = func(diag.Diagnostic) {}
	return func() {
		_ = loader.Unmarshal(context.Background(), []byte(text), new(T)) // some texts are wrong on purpose
	}
}

// repeatWithOctets repeats format count times. Its arguments are the high and the low
// byte of a counter, so that they can be part of an IP address.
func repeatWithOctets(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i/256, i%256)
	}
	return text.String()
}
