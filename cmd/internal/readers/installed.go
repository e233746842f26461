package readers

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// A program is a daemon that is installed on this machine. It is nil if there is none.
type program struct {
	*daemon.Daemon
	version func() string // runs it once; "" if it names none
	uses    atomic.Int32
}

// programs caches them by their names and the PATH.
var programs sync.Map

// findProgram returns the installed daemon, or nil. It does not run it yet.
func findProgram(d *daemon.Daemon) *program {
	key := d.Name + "\x00" + os.Getenv("PATH")
	find, _ := programs.LoadOrStore(key, sync.OnceValue(func() *program {
		for _, name := range []string{d.Name, "/usr/sbin/" + d.Name} {
			if path, err := exec.LookPath(name); err == nil {
				return &program{Daemon: d, version: sync.OnceValue(func() string { return askVersion(path) })}
			}
		}
		return nil
	}))
	return find.(func() *program)()
}

// release runs the program, and returns its release if that is one that we know.
func (p *program) release() (r daemon.Release, known bool) {
	if p == nil || !slices.Contains(p.Versions, p.version()) {
		return r, false
	}
	return p.Releases(p.version())[0], true
}

// candidates returns the release of a daemon that is installed, or else the oldest and the newest.
func candidates(d *daemon.Daemon) []daemon.Release {
	if release, known := findProgram(d).release(); known {
		return []daemon.Release{release}
	}
	return d.OldestAndNewest()
}

// isWorthAsking reports whether to find out the release, which takes longer than a load. That is so if the oldest
// or the newest objects to the file, or if so many files have been checked that trying both costs more.
func (p *program) isWorthAsking(objects func(daemon.Release) bool) bool {
	const manyFiles = 50
	return p == nil || p.uses.Add(1) > manyFiles || slices.ContainsFunc(p.OldestAndNewest(), objects)
}

var versionNumber = lexical.Regexp(`^[^\n]* (\d+\.\d+)`)

func askVersion(path string) string {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, path, "--version")
	cmd.WaitDelay = time.Second
	output, _ := cmd.Output() // if it fails, there is no match
	if match := versionNumber().FindSubmatch(output); match != nil {
		return string(match[1])
	}
	return ""
}
