// Bench measures grecs beside libgrecs, encoding/json and go-toml, and prints the
// results. docs/performance.md quotes the main ones. It is a module of its own, so
// that the libraries that it compares with stay out of the main go.mod.
//
//	go -C bench run . [-rounds N] [PART]...
//
// The parts are parse, cold, memory, decode, growth, readers, dialects, limits,
// editor and commands. If none is named, all of them run.
//
// Most figures come from a race. A contender is one way to do a piece of work, such
// as libgrecs parsing a certain file. The contenders of a race take short turns, so
// that a slow spell of the machine affects all of them alike. In each round, every
// contender has one turn.
//
// Any error ends the run with a panic.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
)

const (
	kilobyte = 1000
	megabyte = 1000 * kilobyte
)

// A part is a group of measurements that can be named on the command line.
type part struct {
	name string

	// run measures, and prints the results. It puts its inputs and the programs that
	// it builds in dir, a temporary directory that all parts share.
	run func(dir string)
}

// parts lists the parts in the order in which they run.
var parts = []part{
	{name: "parse", run: compareParsing},
	{name: "cold", run: compareFirstParses},
	{name: "memory", run: compareMemory},
	{name: "decode", run: compareDecoding},
	{name: "growth", run: measureGrowth},
	{name: "readers", run: compareLanguages},
	{name: "dialects", run: measureDialects},
	{name: "limits", run: measureLimits},
	{name: "editor", run: measureLanguageServer},
	{name: "commands", run: compareCommands},
}

func main() {
	log.SetFlags(0)
	flag.Parse()

	dir := must(os.MkdirTemp("", "grecs-bench"))
	defer func() { check(os.RemoveAll(dir)) }()

	fmt.Printf("%s, %s/%s, %d CPUs\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for _, part := range parts {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), part.name) {
			fmt.Println()
			part.run(dir)
		}
	}
}

// check ends the run if err is set. It panics instead of exiting, so that main still
// removes the temporary directory.
func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

// must returns value, or ends the run if err is set.
func must[T any](value T, err error) T {
	check(err)
	return value
}
