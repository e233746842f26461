package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
)

func write(dir, name, text string) string {
	path := filepath.Join(dir, name)
	check(os.WriteFile(path, []byte(text), 0o600))
	return path
}

// parsers returns the contenders for a file: libgrecs, then grecs.ParseFile.
// libgrecs is timed within its own process, and not while it frees a tree.
func parsers(driver peer.Driver, file string) []contender {
	theirs := func(count int) time.Duration {
		var total time.Duration
		for field := range strings.FieldsSeq(must(driver.Run("-t", strconv.Itoa(count), file))) {
			total += time.Duration(must(strconv.ParseInt(field, 10, 64)))
		}
		return total / time.Duration(count)
	}
	return []contender{theirs, timed(func() { must(grecs.ParseFile(file)) })}
}

func compareParsing(dir string) {
	driver := must(peer.Build(dir))
	fmt.Println("| input | libgrecs | ParseFile | times as fast |\n|---|---|---|---|")
	row := func(name, text string) {
		took := race(parsers(driver, write(dir, "input.conf", text))...)
		fmt.Printf("| %s | %s | %s | %.1f |\n", name, speed(len(text), took[0]),
			speed(len(text), took[1]), ratio(took[0], took[1]))
	}
	row("daemon, 4 KB", gen.Workload(gen.Daemon, 4*kilobyte))
	row("nested, 1 MB", gen.Workload(gen.Nested, megabyte))
	row("text, 1 MB", gen.Workload(gen.Text, megabyte))
	row("text, 1 MB, in blocks of 20", grouped(gen.Workload(gen.Text, megabyte), "\";\n", 10))
	row("flat, 100 KB", gen.Workload(gen.Flat, 100*kilobyte))
	row("flat, 100 KB, in blocks of 20", grouped(gen.Workload(gen.Flat, 100*kilobyte), ";\n", 20))

	small := parsers(driver, write(dir, "small.conf", gen.Workload(gen.Daemon, megabyte)))
	large := parsers(driver, write(dir, "large.conf", gen.Workload(gen.Daemon, 10*megabyte)))
	took := race(small[0], small[1], large[1])
	fmt.Printf("\ndaemon, 1 MB to 10 MB: libgrecs takes %.0f times the time, ParseFile %.1f\n",
		ratio(large[0](1), took[0]), ratio(took[2], took[1]))
}

// grouped wraps the pieces of text in blocks, some pieces to each. That leaves the
// same statements, without libgrecs's cost for many siblings.
func grouped(text, separator string, pieces int) string {
	var out strings.Builder
	all := strings.SplitAfter(text, separator)
	for group := range slices.Chunk(all[:len(all)-1], pieces) {
		out.WriteString("group {\n" + strings.Join(group, "") + "}\n")
	}
	return out.String()
}
