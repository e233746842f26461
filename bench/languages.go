package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/dialect/bind"
	"github.com/grecs-go/grecs/dialect/dhcpd"
	"github.com/grecs-go/grecs/dialect/git"
	"github.com/grecs-go/grecs/dialect/meta1"
	"github.com/grecs-go/grecs/internal/testing/gen"
)

// These formats each give a typical block of one language, for a number that makes the
// block unique. withReferences is grecs text that refers to variables.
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

// compareLanguages compares the parser of each language, on text that is typical of
// that language, with the grecs parser on the nested workload.
func compareLanguages(dir string) {
	nested := func(size int) string { return gen.Workload(gen.Nested, size) }
	anyVariable := func(string) (string, bool) { return "value", true }
	withoutReferences := strings.ReplaceAll(withReferences, "$", "")
	languages := []struct {
		name   string
		loader grecs.Loader
		text   func(size int) string
	}{
		// The first row compares grecs with itself, to show how much the figures vary.
		{name: "grecs", loader: grecs.Loader{}, text: nested},
		{name: "grecs-2024", loader: grecs.Loader{Syntax: grecs.Syntax2024()}, text: nested},
		{name: "mailutils", loader: grecs.Loader{Syntax: grecs.MailutilsSyntax("")}, text: repeating(withoutReferences)},
		{name: "grecs with `--env`", loader: grecs.Loader{Env: anyVariable}, text: repeating(withReferences)},
		{name: "bind", loader: grecs.Loader{Syntax: bind.Syntax()}, text: repeating(bindZone)},
		{name: "dhcpd", loader: grecs.Loader{Syntax: dhcpd.Syntax()}, text: repeating(dhcpdHost)},
		{name: "git", loader: grecs.Loader{Syntax: git.Syntax()}, text: repeating(gitBranch)},
		{name: "meta1", loader: grecs.Loader{Syntax: meta1.Syntax()}, text: repeating(meta1Server)},
	}

	printHeading("reader", "1 MB", "share of grecs's speed", "10 MB")
	for _, language := range languages {
		took := race(
			timedParse(grecs.Loader{}, nested(megabyte)),
			timedParse(language.loader, language.text(megabyte)),
			timedParse(language.loader, language.text(10*megabyte)),
		)
		baseline, small, large := took[0], took[1], took[2]
		fmt.Printf("| %s | %s | %.0f%% | %.1f times the time |\n",
			language.name, speed(megabyte, small), 100*ratio(baseline, small), ratio(large, small))
	}

	compareWithGit(dir)
}

// compareWithGit compares git itself with grecs-lint and with ParseFile, on a large
// configuration of git.
func compareWithGit(dir string) {
	file := write(dir, "input.conf", repeating(gitBranch)(megabyte))
	took := race(
		timedCommand("git", "config", "-f", file, "--list"),
		timedCommand(buildLint(dir), "--syntax=git", "--dump=path", file),
		timed(func() {
			loader := grecs.Loader{Syntax: git.Syntax()}
			must(loader.ParseFile(context.Background(), file))
		}),
	)
	theirs, lint, parseFile := took[0], took[1], took[2]

	fmt.Printf("\ngit, 1 MB: `git config --list` takes %s, `grecs-lint --dump=path` %s, ParseFile %s\n",
		milliseconds(theirs), milliseconds(lint), milliseconds(parseFile))
}

// timedParse returns a contender that parses text with loader.
func timedParse(loader grecs.Loader, text string) contender {
	src := []byte(text)
	return timed(func() { must(loader.Parse(context.Background(), "input", src)) })
}

// repeating returns a function that makes a text of at least size bytes. The text
// repeats format, with the numbers 0, 1, 2 and so on as its argument.
func repeating(format string) func(size int) string {
	return func(size int) string {
		var text strings.Builder
		for n := 0; text.Len() < size; n++ {
			fmt.Fprintf(&text, format, n)
		}
		return text.String()
	}
}
