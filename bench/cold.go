package main

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
)

// compareFirstParses compares libgrecs with grecs.ParseFile on the first parse in a
// new process, which is the only parse that most daemons make.
func compareFirstParses(dir string) {
	driver := must(peer.Build(dir))
	once := build(dir, "once", "./once")
	inputs := []struct{ name, text string }{
		{name: "daemon, 4 KB", text: gen.Workload(gen.Daemon, 4*kilobyte)},
		{name: "nested, 1 MB", text: gen.Workload(gen.Nested, megabyte)},
	}

	printHeading("first parse", "libgrecs", "ParseFile", "times as fast", "with M4, against without",
		"page faults", "allocations")
	for _, input := range inputs {
		file := write(dir, "input.conf", input.text)
		took := race(
			timedFirstParse(string(driver), "-t", "1", file),
			timedFirstParse(once, file),
			timedFirstParse(once, file, "m4"),
		)
		theirs, ours, oursWithM4 := took[0], took[1], took[2]
		pageFaults, allocations := countFirstParse(once, file)

		fmt.Printf("| %s | %s | %s | %.2f | %.2f | %s | %s |\n", input.name, milliseconds(theirs), milliseconds(ours),
			ratio(theirs, ours), ratio(oursWithM4, ours), pageFaults, allocations)
	}
}

// timedFirstParse returns a contender that starts a new process for each run. The
// program must parse one file, and print the nanoseconds that the parse took.
func timedFirstParse(program string, args ...string) contender {
	// race fills a turn by the time that is reported, which leaves out the start of
	// each process. Without a limit, a turn would last far too long.
	const maxRuns = 10

	return func(count int) time.Duration {
		count = min(count, maxRuns)

		var total time.Duration
		for range count {
			output := must(exec.CommandContext(context.Background(), program, args...).Output())
			total += parseNanoseconds(strings.TrimSpace(string(output)))
		}
		return total / time.Duration(count)
	}
}

// countFirstParse returns the numbers of page faults and allocations in the first
// parse of file. The parameter once is the path of the program built from ./once.
func countFirstParse(once, file string) (pageFaults, allocations string) {
	cmd := exec.CommandContext(context.Background(), once, file)
	cmd.Env = []string{"COUNT=1"}
	counts := strings.Fields(string(must(cmd.Output())))
	return counts[0], counts[1]
}
