// Once parses one file and exits, so that the first parse of a process can be measured.
//
//	once FILE [m4]
//
// It prints the nanoseconds that the parse took. If the variable COUNT is set, it prints
// the numbers of page faults and of allocations instead. A second argument turns m4 on.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime"
	"syscall"
	"time"

	"github.com/grecs-go/grecs"
)

func main() {
	loader := grecs.Loader{M4: len(os.Args) > 2}

	// Counting disturbs the timing, so a run reports only the counts or only the time.
	counting := os.Getenv("COUNT") != ""
	var before counters
	if counting {
		readCounters() // the first call has a cost of its own, which must not be counted
		before = readCounters()
	}

	start := time.Now()
	_, err := loader.ParseFile(context.Background(), os.Args[1])
	took := time.Since(start)
	if err != nil {
		log.Fatal(err)
	}

	if counting {
		after := readCounters()
		fmt.Println(after.pageFaults-before.pageFaults, after.allocations-before.allocations)
		return
	}
	fmt.Println(took.Nanoseconds())
}

// counters holds totals since the start of the process.
type counters struct {
	pageFaults  int64 // minor faults, which need no disk
	allocations uint64
}

// readCounters returns the current totals.
func readCounters() counters {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)

	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return counters{pageFaults: usage.Minflt, allocations: memory.Mallocs}
}
