package main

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
	"github.com/grecs-go/grecs/dialect/cond"
	"github.com/grecs-go/grecs/dialect/inn"
	"github.com/grecs-go/grecs/dialect/stack"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/tree"
)

func measureGrowth(directory string) {
	ctx := context.Background()
	fmt.Println("| work | n | time for n | for 10 n |\n|---|---|---|---|")
	row := func(name string, n int, prepare func(n int) func()) {
		took := race(timed(prepare(n)), timed(prepare(10*n)))
		fmt.Printf("| %s | %d | %s | %.1f times that |\n", name, n, milliseconds(took[0]), ratio(took[1], took[0]))
	}
	row("reduce, bytes of daemon", megabyte, func(n int) func() {
		root := must(new(grecs.Loader).Parse(ctx, "input", []byte(gen.Workload(gen.Daemon, n))))
		return func() { tree.Reduce(root) }
	})
	row("decode, blocks", 4000, func(n int) func() {
		text := must(grecs.Marshal(sample(n)))
		return func() { check(grecs.Unmarshal(text, new(config))) }
	})
	row("included files", 1000, func(n int) func() {
		dir := must(os.MkdirTemp(directory, "conf.d"))
		for i := range n {
			write(dir, fmt.Sprintf("%d.conf", i), fmt.Sprintf("port %d;\n", i))
		}
		main := write(dir, "main", "#include_once "+dir+"/*.conf\n")
		return func() { must(grecs.ParseFile(main)) }
	})
	type method func(*edit.Editor, context.Context, string, string, edit.Values) ([]edit.Change, error)
	edited := func(text, path string, change method) func() {
		file := write(must(os.MkdirTemp(directory, "edit")), "input", text)
		return func() { must(change(&edit.Editor{DryRun: true, All: true}, ctx, file, path, edit.Strings("x"))) }
	}
	row("add, blocks on one line", 5000, func(n int) func() {
		return edited(strings.Repeat("s { a 1; } ", n), ".b", (*edit.Editor).Add)
	})
	row("set --all, blocks on one line", 5000, func(n int) func() {
		return edited(strings.Repeat("s { a 1; } ", n), ".s.a", (*edit.Editor).Set)
	})
	row("set, commented items", 5000, func(n int) func() {
		return edited("l ("+strings.Repeat("item, # note\n", n)+");\n", ".l", (*edit.Editor).Set)
	})
	row("match, `*` in a pattern", 100, func(n int) func() {
		root := must(new(grecs.Loader).Parse(ctx, "input", []byte(gen.Workload(gen.Nested, 100*kilobyte))))
		return func() { must(root.Match(strings.Repeat(".*", n) + ".tag")) }
	})
	daemon := func(loader *grecs.Loader, newConfig func() any, text string) func() {
		loader.RestrictedM4, loader.Warn = false, func(diag.Diagnostic) {}
		return func() { _ = loader.Unmarshal(ctx, []byte(text), newConfig()) } // some inputs are wrong
	}
	forDicod := func(text string) func() {
		return daemon(dicod.NewLoader(), func() any { return new(dicod.Config) }, text)
	}
	numbered := func(n int, format string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format, i/256, i%256)
		}
		return text.String()
	}
	row("ACLs, each referred to", 1000, func(n int) func() {
		return forDicod(numbered(n, "acl a%d-%d { deny all; } show-sys-info a%[1]d-%[2]d;\n"))
	})
	row("modules, and unknown handlers", 1000, func(n int) func() {
		return forDicod(numbered(n, "load-module m%d-%d; database { name d%[1]d-%[2]d; handler x%[1]d-%[2]d; }\n"))
	})
	row("rules in one ACL", 2000, func(n int) func() {
		return forDicod("acl a {\n" + numbered(n, "allow from 10.%d.%d.0/24;\n") + "deny all; }\n")
	})
	row("waived warnings", 2000, func(n int) func() {
		return forDicod(numbered(n, "# grecs-lint: ignore open-acl\nacl a%d-%d { allow auth; }\n"))
	})
	matching := func(pattern string) func() { return func() { must(direvent.Pattern(pattern).Match("name")) } }
	row("`[` in a file glob", 2000, func(n int) func() { return matching(strings.Repeat("[", n) + "[:alpha:]") })
	row("`*` in a regexp", 30_000, func(n int) func() { return matching("/a" + strings.Repeat("*", n) + "/") })
	row("unclosed `${X:-`", 10_000, func(n int) func() {
		return daemon(&grecs.Loader{Env: os.LookupEnv}, func() any {
			return new(map[string]any)
		}, "a "+strings.Repeat("${X:-", n))
	})
	measureCommandGrowth(directory, row)
	row("errors found and printed", 5000, func(n int) func() {
		loader, text := grecs.Loader{Limits: grecs.Limits{Diagnostics: n}}, []byte(strings.Repeat("port = 1;\n", n))
		return func() {
			_, err := loader.Parse(ctx, "input", text)
			check(diag.Print(io.Discard, err))
		}
	})
}

func measureDialects(string) {
	const blocks = 10_000
	type dog struct {
		Age   int
		Breed string
	}
	type kennel struct {
		Dogs []dog `grecs:"dog"`
	}
	fmt.Printf("| language | %d blocks into a struct |\n|---|---|\n", blocks)
	for _, language := range []struct {
		name, block string
		syntax      grecs.Syntax
	}{
		{"grecs", "dog { age 4; breed beagle; }\n", grecs.Syntax{}},
		{"inn", "dog { age: 4; breed: beagle }\n", inn.Syntax()},
		{"cond+grecs", "[ True ]\ndog { age 4; breed beagle; }\n", cond.GrecsSyntax(nil)},
		{"stack", "DOG AGE(4) BREED({beagle}) END\n", stack.Syntax(stack.Limits{})},
	} {
		loader, text := grecs.Loader{Syntax: language.syntax}, []byte(strings.Repeat(language.block, blocks))
		took := race(timed(func() { check(loader.Unmarshal(context.Background(), text, new(kennel))) }))
		fmt.Printf("| %s | %s |\n", language.name, milliseconds(took[0]))
	}
}
