package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
)

func build(dir, name, target string, env ...string) string {
	program := filepath.Join(dir, name)
	cmd := exec.CommandContext(context.Background(), "go", "build", "-o", program, target)
	if strings.HasPrefix(target, "./cmd/") {
		cmd.Dir = ".." // whose module has what the commands need
	}
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	check(cmd.Run())
	return program
}

func buildLint(dir string) string {
	return build(dir, "grecs-lint", "./cmd/grecs-lint")
}

// firstParse makes a contender of a program that parses once, and prints the nanoseconds that took.
func firstParse(name string, args ...string) contender {
	return func(count int) time.Duration {
		count = min(count, 10)
		var total time.Duration
		for range count {
			output := must(exec.CommandContext(context.Background(), name, args...).Output())
			total += time.Duration(must(strconv.ParseInt(strings.TrimSpace(string(output)), 10, 64)))
		}
		return total / time.Duration(count)
	}
}

func compareFirstRuns(dir string) {
	driver, once := must(peer.Build(dir)), build(dir, "once", "./once")
	fmt.Println("| first parse | libgrecs | ParseFile | times as fast | with M4, " +
		"against without | page faults | allocations |\n|---|---|---|---|---|---|---|")
	for _, input := range []struct{ name, text string }{
		{"daemon, 4 KB", gen.Workload(gen.Daemon, 4*kilobyte)}, {"nested, 1 MB", gen.Workload(gen.Nested, megabyte)},
	} {
		file := write(dir, "input.conf", input.text)
		took := race(firstParse(string(driver), "-t", "1", file), firstParse(once, file), firstParse(once, file, "m4"))
		counter := exec.CommandContext(context.Background(), once, file)
		counter.Env = []string{"COUNT=1"}
		counts := strings.Fields(string(must(counter.Output())))
		fmt.Printf("| %s | %s | %s | %.2f | %.2f | %s | %s |\n", input.name, milliseconds(took[0]), milliseconds(took[1]),
			ratio(took[0], took[1]), ratio(took[2], took[1]), counts[0], counts[1])
	}
}
