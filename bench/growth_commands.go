package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// measureCommandGrowth gives row the work that only the commands do.
func measureCommandGrowth(directory string, row func(name string, n int, prepare func(n int) func())) {
	lint, conf := buildLint(directory), build(directory, "grecs-conf", "./cmd/grecs-conf")
	lines := func(n int, format string) string {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, format+"\n", i+1)
		}
		return text.String()
	}
	file := func(text string) string { return write(must(os.MkdirTemp(directory, "file")), "input", text) }
	run := func(program string, args ...string) func() {
		return func() { check(exec.CommandContext(context.Background(), program, args...).Run()) }
	}
	row("a script of `set`, for dicod", 50, func(n int) func() {
		databases := file("load-module m;\n" + lines(n, "database {\n    name d%d;\n    handler m;\n}"))
		return run(conf, "apply", "-n", "--daemon=dicod", file(lines(n, "set .database[name=d%d].visible no")), databases)
	})
	row("a script of `add`", 200, func(n int) func() {
		return run(conf, "apply", "-n", file(lines(n, "add .port %d")), file("port 0;\n"))
	})
	row("a script of `add --item`", 200, func(n int) func() {
		return run(conf, "apply", "-n", file(lines(n, "add --item .group g%d")), file("group (g0);\n"))
	})
	row("a script of `add --unique --before`, for dicod", 200, func(n int) func() {
		script := lines(n, "add --unique --before=.acl=office.deny .acl=office.allow group g%d")
		return run(conf, "apply", "-n", "--daemon=dicod", file(script), file("acl office {\n    deny all;\n}\n"))
	})
	row("a script of `unset`", 200, func(n int) func() {
		return run(conf, "apply", "-n", file(lines(n, "unset .port=%d")), file(lines(n, "port %d;")))
	})
	row("a script with two `set` lines for each new block", 100, func(n int) func() {
		script := lines(n, "set .server=s%d.port 80\nset .server=s%[1]d.root /srv")
		return run(conf, "apply", "-n", file(script), file("debug no;\n"))
	})
	row("bytes in one word of a script", 10*kilobyte, func(n int) func() {
		return run(conf, "apply", "-n", file("set .a "+strings.Repeat("x", n)), file("a 1;\n"))
	})
	row("a directory of files with one `main`", 200, func(n int) func() {
		dir := must(os.MkdirTemp(directory, "host"))
		for i := range n {
			write(dir, fmt.Sprintf("%d.part", i), "a 1;\n")
		}
		write(dir, "main", "#include "+dir+"/?*.part\n")
		write(dir, ".grecs.conf", "files \"*.part\" { main main; }\n")
		return run(lint, dir)
	})
	row("`--fix` for two releases", 100, func(n int) func() {
		dir, text := must(os.MkdirTemp(directory, "fix")), lines(n, "alias a%d http://a;")
		return func() { run(lint, "--fix", "--daemon=dicod-2.11,dicod-2.12", write(dir, "input", text))() }
	})
	const server = "server 127.0.0.1:%d { timeout 5; }"
	row("Mailutils servers", 2000, func(n int) func() { return run(lint, "--daemon=imap4d", file(lines(n, server))) })
	row("Mailutils servers, `get --effective`", 1000, func(n int) func() {
		return run(conf, "get", "--effective", "--daemon=imap4d", file(lines(n, server)), ".server.timeout")
	})
}
