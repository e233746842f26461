package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
)

// compareParsing compares libgrecs with grecs.ParseFile, when each parses a file
// many times in one process.
func compareParsing(dir string) {
	driver := must(peer.Build(dir))

	printRow := func(name, text string) {
		file := write(dir, "input.conf", text)
		took := race(timedLibgrecs(driver, file), timedParseFile(file))
		theirs, ours := took[0], took[1]
		fmt.Printf("| %s | %s | %s | %.1f |\n",
			name, speed(len(text), theirs), speed(len(text), ours), ratio(theirs, ours))
	}

	printHeading("input", "libgrecs", "ParseFile", "times as fast")
	printRow("daemon, 4 KB", gen.Workload(gen.Daemon, 4*kilobyte))
	printRow("nested, 1 MB", gen.Workload(gen.Nested, megabyte))
	printRow("text, 1 MB", gen.Workload(gen.Text, megabyte))
	// Only every second statement of this text ends in a string, so 10 pieces are 20 statements.
	printRow("text, 1 MB, in blocks of 20", inBlocks(gen.Workload(gen.Text, megabyte), "\";\n", 10))
	printRow("flat, 100 KB", gen.Workload(gen.Flat, 100*kilobyte))
	printRow("flat, 100 KB, in blocks of 20", inBlocks(gen.Workload(gen.Flat, 100*kilobyte), ";\n", 20))

	compareParsingGrowth(dir, driver)
}

// compareParsingGrowth prints how much longer each parser takes for a file of ten
// times the size.
func compareParsingGrowth(dir string, driver peer.Driver) {
	small := write(dir, "small.conf", gen.Workload(gen.Daemon, megabyte))
	large := write(dir, "large.conf", gen.Workload(gen.Daemon, 10*megabyte))

	took := race(timedLibgrecs(driver, small), timedParseFile(small), timedParseFile(large))
	theirsSmall, oursSmall, oursLarge := took[0], took[1], took[2]

	// libgrecs is so slow on the large file that it gets a single run, outside the race.
	theirsLarge := timedLibgrecs(driver, large)(1)

	fmt.Printf("\ndaemon, 1 MB to 10 MB: libgrecs takes %.0f times the time, ParseFile %.1f\n",
		ratio(theirsLarge, theirsSmall), ratio(oursLarge, oursSmall))
}

// timedLibgrecs returns a contender that parses file with libgrecs. The driver
// measures each parse itself, so the time includes neither the start of its process
// nor the freeing of a tree.
func timedLibgrecs(driver peer.Driver, file string) contender {
	return func(count int) time.Duration {
		output := must(driver.Run("-t", strconv.Itoa(count), file))

		var total time.Duration
		for field := range strings.FieldsSeq(output) {
			total += parseNanoseconds(field)
		}
		return total / time.Duration(count)
	}
}

// timedParseFile returns a contender that parses file with grecs.ParseFile.
func timedParseFile(file string) contender {
	return timed(func() { must(grecs.ParseFile(file)) })
}

// parseNanoseconds reads a time that a child process has printed, such as "215000".
func parseNanoseconds(text string) time.Duration {
	return time.Duration(must(strconv.ParseInt(text, 10, 64)))
}

// inBlocks cuts text into pieces that each end with terminator, and wraps them in
// blocks of piecesPerBlock. The result has the same statements, but avoids the time
// that libgrecs spends on a block of many statements.
func inBlocks(text, terminator string, piecesPerBlock int) string {
	pieces := strings.SplitAfter(text, terminator)
	pieces = pieces[:len(pieces)-1] // nothing follows the last terminator

	var out strings.Builder
	for block := range slices.Chunk(pieces, piecesPerBlock) {
		out.WriteString("group {\n" + strings.Join(block, "") + "}\n")
	}
	return out.String()
}
