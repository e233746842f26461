// Once parses a file, as a daemon does at its start. It prints the nanoseconds that took,
// or with COUNT set the page faults and the allocations. A second argument turns m4 on.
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

func counts() (faults int64, allocations uint64) {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return usage.Minflt, memory.Mallocs
}

func main() {
	loader := grecs.Loader{M4: len(os.Args) > 2}
	counting := os.Getenv("COUNT") != "" // counting disturbs the timing
	var faults int64
	var allocations uint64
	if counting {
		counts() // its own first call has a cost
		faults, allocations = counts()
	}
	start := time.Now()
	_, err := loader.ParseFile(context.Background(), os.Args[1])
	took := time.Since(start)
	if err != nil {
		log.Fatal(err)
	}
	if counting {
		faultsAfter, allocationsAfter := counts()
		fmt.Println(faultsAfter-faults, allocationsAfter-allocations)
		return
	}
	fmt.Println(took.Nanoseconds())
}
