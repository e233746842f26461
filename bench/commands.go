package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
)

// cost runs a command that must exit with status, and returns its time and the
// largest resident size of it or a child. A child of this process would count our
// own memory too, so GNU time starts it.
func cost(status int, command ...string) (seconds float64, megabytes int) {
	cmd := exec.CommandContext(context.Background(), "time", append([]string{"-f", "%e %M"}, command...)...)
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != status {
		check(fmt.Errorf("%v did not exit with %d: %w\n%s", command, status, err, output))
	}
	lines, kibibytes := strings.Split(strings.TrimSpace(string(output)), "\n"), 0
	must(fmt.Sscan(lines[len(lines)-1], &seconds, &kibibytes))
	return seconds, kibibytes * 1024 / megabyte
}

func compareMemory(dir string) {
	file := write(dir, "input.conf", gen.Workload(gen.Nested, 10*megabyte))
	_, theirs := cost(0, string(must(peer.Build(dir))), "-q", file)
	_, ours := cost(0, buildLint(dir), file)
	fmt.Printf("nested, 10 MB, peak memory: libgrecs %d MB, grecs-lint %d MB\n", theirs, ours)
}

func measureLimits(dir string) {
	const million = 1_000_000
	lint, doubling := buildLint(dir), "a;\n"
	for i := range 40 {
		doubling = strings.Repeat("#include "+write(dir, fmt.Sprint(i), doubling)+"\n", 2)
	}
	fmt.Println("| input | time | peak memory |\n|---|---|---|")
	for _, input := range []struct{ name, option, text string }{
		{"a million open braces", "--", strings.Repeat("a {", million)},
		{"a million open parentheses", "--", "a " + strings.Repeat("(", million)},
		{"a million errors on one line", "--", strings.Repeat("a = 1; ", million)},
		{"40 files that each include the next twice", "--", doubling},
		{"30 million `a;`", "--", strings.Repeat("a;", 30*million)},
		{"a macro that prints `a;` forever", "--m4", "m4_define(`L', `a;\nL')L\n"},
		{"a macro that calls itself twice", "--m4", "m4_define(`L', `L L')L\n"},
		{"a macro that loops silently", "--m4", "m4_define(`L', `L')L\n"},
	} {
		seconds, megabytes := cost(1, lint, input.option, write(dir, "input.conf", input.text))
		fmt.Printf("| %s | %.2f s | %d MB |\n", input.name, seconds, megabytes)
	}
}

// compareCommands times whole runs of the commands. It needs dicod and imap4d.
func compareCommands(dir string) {
	const files = 1000
	static := build(dir, "static", "./cmd/grecs-lint", "CGO_ENABLED=0")
	sample := func(name string) string { return string(must(os.ReadFile("../testdata/daemons/" + name))) }
	watchers := write(dir, "watchers.conf", sample("direvent.conf"))
	took := race(command(build(dir, "nothing", "./empty")), command(static, "--daemon=direvent", watchers),
		command(buildLint(dir), "--daemon=direvent", watchers))
	fmt.Printf("one direvent file: %.2f times an empty program's %s, and %.2f times with cgo\n",
		ratio(took[1], took[0]), milliseconds(took[0]), ratio(took[2], took[0]))

	hosts := filepath.Join(dir, "hosts")
	check(os.Mkdir(hosts, 0o700))
	write(hosts, ".grecs.conf", "files *.dicod { daemon dicod; }\n")
	for i := range files {
		write(hosts, fmt.Sprint(i, ".dicod"), sample("dicod.conf"))
	}
	took = race(command(static, hosts), command("dicod", "--lint", "--config", filepath.Join(hosts, "0.dicod")))
	fmt.Printf("%d dicod files: %s, which is %.0f times as fast as dicod --lint on each\n",
		files, milliseconds(took[0]), files*ratio(took[1], took[0]))

	site := "../testdata/daemons/mailutils.conf"
	took = race(command(static, "--daemon=mailutils", site), command("imap4d", "--config-lint", "--config-file="+site))
	fmt.Printf("a Mailutils file, for every program of both releases: %s, which is %.2f times as fast as one imap4d\n",
		milliseconds(took[0]), ratio(took[1], took[0]))

	conf := build(dir, "conf", "./cmd/grecs-conf")
	explain := func(n int) contender {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, "acl a%d { deny all; } database { name d%[1]d; handler virtual; visibility-acl a%[1]d; }\n", i)
		}
		return command(conf, "explain", "--from=::1", write(dir, fmt.Sprint("explain", n), text.String()))
	}
	took = race(explain(400), explain(4000))
	fmt.Printf("explain: %.1f times as long for 4,000 ACLs and databases as for 400\n", ratio(took[1], took[0]))
}
