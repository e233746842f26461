package readers

import (
	"cmp"
	"context"
	"os"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// A reader is one release of a program, and what it means if that finds something wrong. A reader that stands
// for a shared file is each of its programs. With no daemon, the release is zero.
type reader struct {
	daemon.Release
	role role
}

type role uint8

const (
	named     role = iota // it must accept the file
	affected              // another program, which a change must not stop
	installed             // the release that this machine has, if the name means another
	guessed               // only the name of the file suggests it
)

// A check is one run over a file. It loads the file once for each reader that it asks about.
type check struct {
	File
	ctx    context.Context
	adjust func(*engine.Request) // set if a change is being checked

	parses engine.Snapshot
	loads  map[daemon.Release]*engine.Job
	order  []*engine.Job // the same, as they were made
	found  map[daemon.Release]diag.List
}

func (f File) newCheck(ctx context.Context) *check {
	return &check{File: f, ctx: ctx, loads: map[daemon.Release]*engine.Job{}, found: map[daemon.Release]diag.List{}}
}

// Check reads the main file, and runs every check. If the file passes, the result may have advice
// about the daemon that its name suggests, or about the release on this machine.
func (f File) Check(ctx context.Context) *engine.Result { return f.newCheck(ctx).run() }

// CheckChange is Check for an editor, which adjusts each request. It adds the errors of the other
// programs that share the file.
func (f File) CheckChange(ctx context.Context, adjust func(*engine.Request)) *engine.Result {
	c := f.newCheck(ctx)
	c.adjust = adjust
	return c.run()
}

// CheckInferred is Check for the daemon that the name of the file suggests, if none is named. That is the
// installed release, or else the oldest or the newest.
func (f File) CheckInferred(ctx context.Context) (File, *engine.Result) {
	if !f.infers() {
		return f, f.Check(ctx)
	}
	return f.checkAsOneOf(ctx, candidates(f.suggested))
}

// CheckAs is Check for a daemon that a question is about. If the installed release refuses the file,
// it tries others.
func (f File) CheckAs(ctx context.Context, d *daemon.Daemon) (File, *engine.Result) {
	return f.checkAsOneOf(ctx, append(candidates(d), d.OldestAndNewest()...))
}

func (f File) checkAsOneOf(ctx context.Context, releases []daemon.Release) (File, *engine.Result) {
	c := f.newCheck(ctx)
	c.Release = c.choose(releases)
	return c.File, c.run()
}

func (c *check) run() *engine.Result {
	first := c.load(c.Release)
	found, advice := c.merge(c.readers())
	return pipeline.Finish(first, c.order, found, advice)
}

// readers returns all that the file has. Those that only give advice are left out if the file fails anyway.
func (c *check) readers() []reader {
	list := []reader{{c.Release, named}}
	for _, release := range c.others {
		list = append(list, reader{release, named})
	}
	passes := !slices.ContainsFunc(list, func(r reader) bool { return c.refuses(r.Release) })
	if c.adjust != nil && c.Daemon != nil && c.Site != nil && c.load(c.Release).IsShared() {
		for _, program := range (daemon.Release{Daemon: c.Site, Version: c.Version}).Programs() {
			list = append(list, reader{program, affected})
		}
	}
	switch {
	case !passes:
	case c.infers() && !c.isPipe():
		list = append(list, c.guessedReaders()...)
	case c.hasDefaultRelease():
		list = append(list, c.installedReaders()...)
	}
	return list
}

// hasDefaultRelease reports whether the daemon is named without a release.
func (f File) hasDefaultRelease() bool { return f.Daemon != nil && f.options.Daemon == f.Name }

func (f File) checksMachine() bool { return f.options.CheckMachine && !f.syntaxOnly }

func (f File) isPipe() bool {
	info, err := os.Stat(f.Path(f.Input.Name))
	return !f.Input.InMemory && err == nil && !info.Mode().IsRegular()
}

// guessedReaders returns the release to take the file for, unless no release would have anything to say.
func (c *check) guessedReaders() []reader {
	hasFindings := func(r daemon.Release) bool { return len(c.findings(r)) > 0 }
	if !findProgram(c.suggested).isWorthAsking(hasFindings) {
		return nil
	}
	release := c.choose(candidates(c.suggested))
	if c.refuses(release) && isForeign(c.load(release)) {
		return nil
	}
	return []reader{{release, guessed}}
}

// isForeign reports whether a file is plainly for another program: it has several statements, and fewer
// than a quarter of those at its top have a keyword of the daemon's, or a misspelling of one.
func isForeign(load *engine.Job) bool {
	root := (*tree.Node)(load.Result.Parsed)
	if root == nil {
		return false
	}
	own := []string{load.FileLanguage.ProgramKeyword}
	cmp.Or(load.AllKeywords, load.Schema).Top().Record.Visit(func(record *schema.Record, _ []string) {
		for _, entry := range record.Entries {
			own = append(own, entry.Names...)
		}
	})
	statements, known := slices.Collect(root.Children()), 0
	for _, n := range statements {
		if slices.Contains(own, n.Keyword()) || report.Nearest(n.Keyword(), own) != "" {
			known++
		}
	}
	return 4*known < len(statements) && len(slices.Collect(root.Walk())) >= 3
}

// installedReaders returns the release on this machine, if that is not among the named ones and may matter.
func (c *check) installedReaders() []reader {
	request := c.load(c.Release).Request
	isForElsewhere := request.Root != "" || request.Filter.M4 || request.Filter.Command != ""
	if len(c.Versions) == len(c.DefaultVersions) || (isForElsewhere && !c.checksMachine()) {
		return nil
	}
	p := findProgram(c.Daemon)
	if p == nil || !p.isWorthAsking(c.refuses) {
		return nil
	}
	release, known := p.release()
	if !known || slices.Contains(c.DefaultVersions, release.Version) {
		return nil
	}
	return []reader{{release, installed}}
}

// choose returns the first of some releases that accepts the file, or else the last of those that
// find the fewest errors.
func (c *check) choose(releases []daemon.Release) daemon.Release {
	errors := func(r daemon.Release) int { return len(report.Errors(c.findings(r))) }
	best := releases[0]
	for _, release := range releases[1:] {
		if c.refuses(best) && errors(release) <= errors(best) {
			best = release
		}
	}
	return best
}

func (c *check) refuses(release daemon.Release) bool { return report.HasErrors(c.findings(release)) }

// findings returns what the programs of a release find.
func (c *check) findings(release daemon.Release) diag.List {
	found, known := c.found[release]
	switch {
	case known:
	case release.IsSharedFile() && !c.syntaxOnly:
		found = c.mergePrograms(release)
	default:
		found = c.load(release).Log.List()
	}
	c.found[release] = found
	return found
}

func (c *check) load(release daemon.Release) *engine.Job {
	if c.loads[release] != nil {
		return c.loads[release]
	}
	request := c.requestFor(release)
	request.KeepSources, request.KeepVisited = true, c.options.Watch
	request.Parses = &c.parses
	if c.checksMachine() {
		c.addMachineCheck(&request, release)
	}
	if c.adjust != nil {
		c.adjust(&request)
	}
	load := pipeline.Start(c.ctx, request)
	c.loads[release] = load
	c.order = append(c.order, load)
	return load
}

// addMachineCheck asks for the checks of this machine. Unless the user has named releases, they follow
// the rules of the release that the machine has.
func (c *check) addMachineCheck(request *engine.Request, release daemon.Release) {
	request.CheckMachine = true
	if c.hasDefaultRelease() {
		own, _ := findProgram(c.Daemon).release()
		request.MachineRelease = own.Version
		request.CheckMachine = slices.Contains(c.DefaultVersions, release.Version) // or each would be said twice
	}
}
