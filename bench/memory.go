package main

// This file has the parts that measure the peak memory of a whole process.

import (
	"context"
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
)

// The exit statuses of a program that has read a file.
const (
	statusAccepted = 0
	statusRefused  = 1
)

// compareMemory compares the peak memory of libgrecs and grecs-lint on a large file.
func compareMemory(dir string) {
	file := write(dir, "input.conf", gen.Workload(gen.Nested, 10*megabyte))
	driver := must(peer.Build(dir))

	theirs := measureCost(statusAccepted, string(driver), "-q", file)
	ours := measureCost(statusAccepted, buildLint(dir), file)
	fmt.Printf("nested, 10 MB, peak memory: libgrecs %d MB, grecs-lint %d MB\n", theirs.megabytes, ours.megabytes)
}

// measureLimits prints the time and the memory that grecs-lint needs to refuse hostile input.
func measureLimits(dir string) {
	const (
		million  = 1_000_000
		noOption = "--" // it only ends the options
	)
	lint := buildLint(dir)
	inputs := []struct{ name, option, text string }{
		{name: "a million open braces", option: noOption, text: strings.Repeat("a {", million)},
		{name: "a million open parentheses", option: noOption, text: "a " + strings.Repeat("(", million)},
		{name: "a million errors on one line", option: noOption, text: strings.Repeat("a = 1; ", million)},
		{name: "40 files that each include the next twice", option: noOption, text: doublingIncludes(dir, 40)},
		{name: "30 million `a;`", option: noOption, text: strings.Repeat("a;", 30*million)},
		{name: "a macro that prints `a;` forever", option: "--m4", text: "m4_define(`L', `a;\nL')L\n"},
		{name: "a macro that calls itself twice", option: "--m4", text: "m4_define(`L', `L L')L\n"},
		{name: "a macro that loops silently", option: "--m4", text: "m4_define(`L', `L')L\n"},
	}

	printHeading("input", "time", "peak memory")
	for _, input := range inputs {
		file := write(dir, "input.conf", input.text)
		used := measureCost(statusRefused, lint, input.option, file)
		fmt.Printf("| %s | %.2f s | %d MB |\n", input.name, used.seconds, used.megabytes)
	}
}

// doublingIncludes writes a chain of count files to dir, in which each file includes
// the next twice. It returns the text of a main file that includes the chain.
func doublingIncludes(dir string, count int) string {
	text := "a;\n"
	for i := range count {
		file := write(dir, strconv.Itoa(i), text)
		text = strings.Repeat("#include "+file+"\n", 2)
	}
	return text
}

// A cost is what one run of a command has used.
type cost struct {
	seconds   float64
	megabytes int // the largest resident size of the command, or of one of its children
}

// measureCost runs a command, which must exit with wantStatus, and returns its cost.
func measureCost(wantStatus int, command ...string) cost {
	// The peak memory of a direct child would count the memory of this process too,
	// so GNU time starts the command.
	args := append([]string{"-f", "%e %M"}, command...)
	cmd := exec.CommandContext(context.Background(), "time", args...)
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != wantStatus {
		check(fmt.Errorf("%v did not exit with %d: %w\n%s", command, wantStatus, err, output))
	}

	// After the command's own output, time prints a line such as "0.05 26112".
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	var seconds float64
	var kibibytes int
	must(fmt.Sscan(lines[len(lines)-1], &seconds, &kibibytes))
	return cost{seconds: seconds, megabytes: kibibytes * 1024 / megabyte}
}
