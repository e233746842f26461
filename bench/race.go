package main

import (
	"flag"
	"runtime"
	"slices"
	"time"
)

var rounds = flag.Int("rounds", 15, "how many turns each contender gets")

// turnLength is about how long a contender works in one turn.
const turnLength = 100 * time.Millisecond

// A contender does its work count times, and returns the mean time of one run.
type contender func(count int) time.Duration

// timed returns a contender that calls work. Its time includes garbage collection.
func timed(work func()) contender {
	return func(count int) time.Duration {
		// An untimed run maps the memory that work needs, since the turn before may
		// have given that memory back to the system.
		work()
		runtime.GC()

		start := time.Now()
		for range count {
			work()
		}
		return time.Since(start) / time.Duration(count)
	}
}

// timedCommand returns a contender that runs a program from its start to its exit.
func timedCommand(program string, args ...string) contender {
	return timed(func() { run(program, args...) })
}

// race lets the contenders take turns. It returns the time that each contender needs
// for one run, as the median of its turns, in the order of the arguments.
func race(contenders ...contender) []time.Duration {
	// A trial run shows how many runs fill a turn.
	runsPerTurn := make([]int, len(contenders))
	for i, takeTurn := range contenders {
		trial := max(takeTurn(1), time.Microsecond)
		runsPerTurn[i] = int(max(1, turnLength/trial))
	}

	times := make([][]time.Duration, len(contenders))
	for range *rounds {
		for i, takeTurn := range contenders {
			times[i] = append(times[i], takeTurn(runsPerTurn[i]))
		}
	}

	medians := make([]time.Duration, len(contenders))
	for i, turns := range times {
		slices.Sort(turns)
		medians[i] = turns[len(turns)/2]
	}
	return medians
}
