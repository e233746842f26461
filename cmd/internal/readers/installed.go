package readers

// This file finds out which release of a daemon this machine has, by running the
// daemon with --version. That takes longer than a load, so it is done at most
// once for each daemon, and only if the answer can matter.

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

// An installedProgram is a daemon that is installed on this machine. A nil
// pointer stands for a daemon that is not, and its methods may be called.
type installedProgram struct {
	*daemon.Daemon
	// version returns the program's version, or "" if it prints none. Only the first call runs the program.
	version func() string
	// filesChecked counts the calls of isWorthAsking.
	filesChecked atomic.Int32
}

// programSearches maps a daemon's name and the PATH to a func() *installedProgram,
// which searches for the daemon on its first call.
var programSearches sync.Map

// findProgram returns the installed program of d, or nil. It does not run the program.
func findProgram(d *daemon.Daemon) *installedProgram {
	key := d.Name + "\x00" + os.Getenv("PATH")
	search, _ := programSearches.LoadOrStore(key, sync.OnceValue(func() *installedProgram {
		return searchForProgram(d)
	}))
	return search.(func() *installedProgram)()
}

// searchForProgram is findProgram without the cache. It also looks in /usr/sbin,
// which an ordinary user's PATH may lack.
func searchForProgram(d *daemon.Daemon) *installedProgram {
	for _, name := range []string{d.Name, "/usr/sbin/" + d.Name} {
		if path, err := exec.LookPath(name); err == nil {
			version := sync.OnceValue(func() string { return askVersion(path) })
			return &installedProgram{Daemon: d, version: version}
		}
	}
	return nil
}

// release runs the program if necessary, and returns its release. The result
// known is false if p is nil, or if the daemon's description lacks that version.
func (p *installedProgram) release() (release daemon.Release, known bool) {
	if p == nil || !slices.Contains(p.Versions, p.version()) {
		return daemon.Release{}, false
	}
	return p.Releases(p.version())[0], true
}

// likelyReleases returns the installed release of d. If that is not known, it
// returns the oldest release and the newest.
func likelyReleases(d *daemon.Daemon) []daemon.Release {
	if release, known := findProgram(d).release(); known {
		return []daemon.Release{release}
	}
	return d.OldestAndNewest()
}

// isWorthAsking reports whether to ask the program for its release. The function
// complains loads the file for one release, and reports whether that release finds fault with it.
//
// If neither the oldest nor the newest release complains, we assume that no release between
// them would. That saves starting the daemon, and at worst loses some advice.
func (p *installedProgram) isWorthAsking(complains func(daemon.Release) bool) bool {
	if p == nil {
		return true // there is nothing to run, so asking is free
	}

	// Over many files, trying two releases on each costs more than asking once.
	const manyFiles = 50
	checked := p.filesChecked.Add(1)
	return checked > manyFiles || slices.ContainsFunc(p.OldestAndNewest(), complains)
}

// versionNumber matches the version in a first line such as "dicod (GNU dico) 2.11".
var versionNumber = lexical.Regexp(`^[^\n]* (\d+\.\d+)`)

// askVersion runs the program at path, and returns the version that it prints, or "".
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
