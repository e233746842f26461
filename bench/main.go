// Bench measures grecs beside libgrecs, encoding/json and go-toml, and prints the
// tables of docs/performance.md. It is a module of its own, so that what it
// compares with stays out of the library's go.mod.
//
//	go -C bench run . [parse] [cold] [memory] [decode] [growth] [readers] [dialects] [limits] [editor]
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"time"
)

const (
	kilobyte = 1000
	megabyte = 1000 * kilobyte
)

var rounds = flag.Int("rounds", 15, "how many turns each contender gets")

func main() {
	log.SetFlags(0)
	flag.Parse()
	dir := must(os.MkdirTemp("", "grecs-bench"))
	defer func() { check(os.RemoveAll(dir)) }()
	fmt.Printf("%s, %s/%s, %d CPUs\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for _, part := range []struct {
		name string
		run  func(dir string)
	}{
		{"parse", compareParsing}, {"cold", compareFirstRuns}, {"memory", compareMemory}, {"decode", compareDecoding},
		{"growth", measureGrowth}, {"readers", compareReaders}, {"dialects", measureDialects}, {"limits", measureLimits},
		{"editor", measureEditor}, {"commands", compareCommands},
	} {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), part.name) {
			fmt.Println()
			part.run(dir)
		}
	}
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// A contender does its work count times, and returns the mean time of that.
type contender func(count int) time.Duration

// timed makes a contender of a function. The collector's work is in the time. One run
// before each turn maps the memory, which the turn before may have given back.
func timed(work func()) contender {
	return func(count int) time.Duration {
		work()
		runtime.GC()
		start := time.Now()
		for range count {
			work()
		}
		return time.Since(start) / time.Duration(count)
	}
}

// race gives the contenders turns of about a tenth of a second, one after the other,
// and returns the median turn of each.
func race(contenders ...contender) []time.Duration {
	const turn = 100 * time.Millisecond
	counts, turns := make([]int, len(contenders)), make([][]time.Duration, len(contenders))
	for i, c := range contenders {
		counts[i] = int(max(1, turn/max(c(1), time.Microsecond)))
	}
	for range *rounds {
		for i, c := range contenders {
			turns[i] = append(turns[i], c(counts[i]))
		}
	}
	medians := make([]time.Duration, len(contenders))
	for i := range turns {
		slices.Sort(turns[i])
		medians[i] = turns[i][len(turns[i])/2]
	}
	return medians
}

func speed(bytes int, took time.Duration) string {
	return fmt.Sprintf("%.3g MB/s", float64(bytes)/megabyte/took.Seconds())
}

func milliseconds(took time.Duration) string { return fmt.Sprintf("%.3g ms", took.Seconds()*1000) }

func ratio(slow, fast time.Duration) float64 { return float64(slow) / float64(fast) }
