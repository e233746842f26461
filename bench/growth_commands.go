package main

import (
	"fmt"
	"strings"
)

// measureCommandGrowth prints the rows of the growth table for the work that only the commands do.
func measureCommandGrowth(dir string) {
	lint := buildLint(dir)
	conf := build(dir, "grecs-conf", "./cmd/grecs-conf")

	measureScriptGrowth(dir, conf)
	measureLintGrowth(dir, lint)
	measureMailutilsGrowth(dir, lint, conf)
}

// measureScriptGrowth prints the rows for the scripts of grecs-conf apply. The
// parameter conf is the path of grecs-conf.
func measureScriptGrowth(dir, conf string) {
	// applying returns the work of applying script to a file that holds text. The
	// option -n makes it a dry run, so that every run finds the same file.
	applying := func(script, text string, options ...string) func() {
		args := append([]string{"apply", "-n"}, options...)
		args = append(args, writeInput(dir, script), writeInput(dir, text))
		return func() { run(conf, args...) }
	}

	growthRow("a script of `set`, for dicod", 50, func(n int) func() {
		databases := "load-module m;\n" + numberedLines(n, "database {\n    name d%d;\n    handler m;\n}")
		return applying(numberedLines(n, "set .database[name=d%d].visible no"), databases, "--daemon=dicod")
	})
	growthRow("a script of `add`", 200, func(n int) func() {
		return applying(numberedLines(n, "add .port %d"), "port 0;\n")
	})
	growthRow("a script of `add --item`", 200, func(n int) func() {
		return applying(numberedLines(n, "add --item .group g%d"), "group (g0);\n")
	})
	growthRow("a script of `add --unique --before`, for dicod", 200, func(n int) func() {
		script := numberedLines(n, "add --unique --before=.acl=office.deny .acl=office.allow group g%d")
		return applying(script, "acl office {\n    deny all;\n}\n", "--daemon=dicod")
	})
	growthRow("a script of `unset`", 200, func(n int) func() {
		return applying(numberedLines(n, "unset .port=%d"), numberedLines(n, "port %d;"))
	})
	growthRow("a script with two `set` lines for each new block", 100, func(n int) func() {
		script := numberedLines(n, "set .server=s%d.port 80\nset .server=s%[1]d.root /srv")
		return applying(script, "debug no;\n")
	})
	growthRow("bytes in one word of a script", 10*kilobyte, func(n int) func() {
		return applying("set .a "+strings.Repeat("x", n), "a 1;\n")
	})
}

// measureLintGrowth prints the rows for checking many fragments and for making many
// fixes. The parameter lint is the path of grecs-lint.
func measureLintGrowth(dir, lint string) {
	growthRow("a directory of files with one `main`", 200, func(n int) func() {
		fragmentsDir := newDir(dir, "host")
		for i := range n {
			write(fragmentsDir, fmt.Sprintf("%d.part", i), "a 1;\n")
		}
		write(fragmentsDir, "main", "#include "+fragmentsDir+"/?*.part\n")
		write(fragmentsDir, ".grecs.conf", "files \"*.part\" { main main; }\n")
		return func() { run(lint, fragmentsDir) }
	})

	growthRow("`--fix` for two releases", 100, func(n int) func() {
		fixDir := newDir(dir, "fix")
		text := numberedLines(n, "alias a%d http://a;")
		return func() {
			// --fix changes the file, so each run writes it again.
			file := write(fixDir, "input", text)
			run(lint, "--fix", "--daemon=dicod-2.11,dicod-2.12", file)
		}
	})
}

// measureMailutilsGrowth prints the rows for a Mailutils file with many server blocks.
// The parameters lint and conf are the paths of grecs-lint and grecs-conf.
func measureMailutilsGrowth(dir, lint, conf string) {
	const server = "server 127.0.0.1:%d { timeout 5; }"

	growthRow("Mailutils servers", 2000, func(n int) func() {
		file := writeInput(dir, numberedLines(n, server))
		return func() { run(lint, "--daemon=imap4d", file) }
	})
	growthRow("Mailutils servers, `get --effective`", 1000, func(n int) func() {
		file := writeInput(dir, numberedLines(n, server))
		return func() { run(conf, "get", "--effective", "--daemon=imap4d", file, ".server.timeout") }
	})
}

// writeInput writes text to a file in a new directory below dir, and returns the path of the file.
func writeInput(dir, text string) string {
	return write(newDir(dir, "file"), "input", text)
}

// numberedLines repeats format and a newline, with the numbers 1 to count as its argument.
func numberedLines(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format+"\n", i+1)
	}
	return text.String()
}
