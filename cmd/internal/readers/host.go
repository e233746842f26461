package readers

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/pipeline"
	"github.com/grecs-go/grecs/internal/report"
)

// checkInstalled adds to a result that has passed for a bare name what the release on this machine finds wrong.
func (t Target) checkInstalled(ctx context.Context, result *engine.Result) {
	p := findProgram(t.Daemon)
	runsCommands := t.loader.M4 || t.loader.Preprocessor != ""
	if p == nil || (!t.checksHost() && (t.loader.Root != "" || runsCommands)) {
		return
	}
	errorsOf := func(version string) diag.List {
		if slices.Contains(t.DefaultVersions, version) || !slices.Contains(t.Versions, version) {
			return nil
		}
		other := t.again(daemon.Release{Daemon: t.Daemon, Version: version}, result)
		return report.Errors(pipeline.Run(ctx, other.Request()).Diagnostics)
	}
	// What the oldest and the newest release accept, those between them do too.
	if !p.isCheap() && !slices.ContainsFunc(t.OldestAndNewest(), func(r daemon.Release) bool {
		return len(errorsOf(r.Version)) > 0
	}) {
		return
	}
	errs := errorsOf(p.version())
	for i := range errs {
		errs[i].Code, errs[i].Fix = string(code.OlderDaemon), nil
		errs[i].Message = "for " + t.Name + " " + p.version() + ", which this machine has: " + errs[i].Message
	}
	if t.checksHost() && len(errs) > 0 {
		result.SetDiagnostics(append(result.Diagnostics, errs...))
	} else {
		result.Advice = t.asWarnings(errs)
	}
}

// A program is a daemon that is installed on this machine.
type program struct {
	version func() string // runs it once; "" if it names none
	uses    atomic.Int32
}

// programs caches them by their names and the PATH.
var programs sync.Map

var versionNumber = lexical.Regexp(`^[^\n]* (\d+\.\d+)`)

// findProgram returns the installed daemon, or nil. It does not run it yet.
func findProgram(d *daemon.Daemon) *program {
	key := d.Name + "\x00" + os.Getenv("PATH")
	find, _ := programs.LoadOrStore(key, sync.OnceValue(func() *program {
		for _, name := range []string{d.Name, "/usr/sbin/" + d.Name} {
			if path, err := exec.LookPath(name); err == nil {
				return &program{version: sync.OnceValue(func() string { return askVersion(path) })}
			}
		}
		return nil
	}))
	p := find.(func() *program)()
	if p != nil {
		p.uses.Add(1)
	}
	return p
}

// isCheap reports whether so many files have been checked that asking costs less than trying each release.
func (p *program) isCheap() bool { return p.uses.Load() > 50 }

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
