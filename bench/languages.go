package main

import (
	"context"
	"fmt"
	"os/exec"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/bind"
	"github.com/grecs-go/grecs/dialect/dhcpd"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/dialect/meta1"
	"github.com/grecs-go/grecs/internal/testing/gen"
)

const (
	bindZone = `zone "host%[1]d.example.org" IN {
    type primary; // signed elsewhere
    file "/var/lib/bind/db.%[1]d";
    allow-transfer { 192.0.2.1; !10.0.0.0/8; };
};
`
	dhcpdHost = `host pc%[1]d {
    hardware ethernet 00:1a:2b:3c:4d:5e; # desk %[1]d
    fixed-address 10.0.0.5;
    option domain-name-servers 10.0.0.1, 10.0.0.2;
    if known { filename "boot/%[1]d"; }
}
`
	gitBranch = `[branch "topic/%[1]d"]
	remote = origin
	merge = refs/heads/topic/%[1]d ; upstream
	description = "work on \"%[1]d\""
`
	meta1Server = `smtps s%[1]d {
    flags = { 8bitmime, "two words" }; # both
    listen_socket { type = inet; port = %[1]d; }
    path = "/usr/libexec/smtps";
}
`
	withReferences = `component c%[1]d {
    command "${BIN:-/usr/sbin}/c%[1]d --foreground";
    user $USER;
    flags (respawn, precious); # always
    stderr syslog daemon.err;
}
`
)

// filled repeats a format, with a new number each time, up to a size.
func filled(format string) func(size int) string {
	return func(size int) string {
		var text strings.Builder
		for n := 0; text.Len() < size; n++ {
			fmt.Fprintf(&text, format, n)
		}
		return text.String()
	}
}

func compareReaders(dir string) {
	ctx := context.Background()
	nested := func(size int) string { return gen.Workload(gen.Nested, size) }
	parser := func(loader grecs.Loader, text string) contender {
		src := []byte(text)
		return timed(func() { must(loader.Parse(ctx, "input", src)) })
	}
	fmt.Println("| reader | 1 MB | share of grecs's speed | 10 MB |\n|---|---|---|---|")
	for _, reader := range []struct {
		name   string
		loader grecs.Loader
		text   func(size int) string
	}{
		{"grecs", grecs.Loader{}, nested},
		{"grecs-2024", grecs.Loader{Syntax: grecs.Syntax2024()}, nested},
		{"mailutils", grecs.Loader{Syntax: grecs.MailutilsSyntax("")}, filled(strings.ReplaceAll(withReferences, "$", ""))},
		{"grecs with `--env`", grecs.Loader{Env: func(string) (string, bool) {
			return "value", true
		}}, filled(withReferences)},
		{"bind", grecs.Loader{Syntax: bind.Syntax()}, filled(bindZone)},
		{"dhcpd", grecs.Loader{Syntax: dhcpd.Syntax()}, filled(dhcpdHost)},
		{"git", grecs.Loader{Syntax: git.Syntax()}, filled(gitBranch)},
		{"meta1", grecs.Loader{Syntax: meta1.Syntax()}, filled(meta1Server)},
	} {
		took := race(parser(grecs.Loader{}, nested(megabyte)),
			parser(reader.loader, reader.text(megabyte)), parser(reader.loader, reader.text(10*megabyte)))
		fmt.Printf("| %s | %s | %.0f%% | %.1f times the time |\n", reader.name,
			speed(megabyte, took[1]), 100*ratio(took[0], took[1]), ratio(took[2], took[1]))
	}
	file := write(dir, "input.conf", filled(gitBranch)(megabyte))
	took := race(command("git", "config", "-f", file, "--list"),
		command(buildLint(dir), "--syntax=git", "--dump=path", file),
		timed(func() { must((&grecs.Loader{Syntax: git.Syntax()}).ParseFile(ctx, file)) }))
	fmt.Printf("\ngit, 1 MB: `git config --list` takes %s, `grecs-lint --dump=path` %s, ParseFile %s\n",
		milliseconds(took[0]), milliseconds(took[1]), milliseconds(took[2]))
}

// command makes a contender of a whole run of a program.
func command(name string, args ...string) contender {
	return timed(func() { check(exec.CommandContext(context.Background(), name, args...).Run()) })
}
