package main

import (
	"context"
	"fmt"
	"os/exec"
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
