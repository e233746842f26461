package readers

// This file checks a file for all its readers. A check lists the readers, loads
// the file for each of them, and merges what they find (see merge.go). Choosing
// the readers takes loads too, so every load is cached and made only on demand.

import (
	"context"
	"os"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/model/report"
)

// A reader is a release for which a file is checked. A release that stands for a
// shared file, such as mailutils, means each of its programs. If no daemon is
// named, the first reader has the zero release.
type reader struct {
	daemon.Release
	role role
}

// A role says why a release is a reader. That decides what becomes of its findings.
type role uint8

const (
	// A named reader comes from the options or the settings, and must accept the file.
	named role = iota
	// An affected reader is a program that shares the file, and that a change must not stop.
	affected
	// An installed reader is the release on this machine, where the daemon's name means another release.
	installed
	// A guessed reader is suggested only by the name of the file.
	guessed
)

// A check is one run over a file. It loads the file once for each release that it asks about.
type check struct {
	File
	ctx context.Context
	// adjust is set if a change is being checked. It is called on each request.
	adjust func(*engine.Request)

	parses       engine.Snapshot // parses lets the loads that have the same syntax share a tree.
	loadOf       map[daemon.Release]*engine.Job
	loadsInOrder []*engine.Job
	findingsOf   map[daemon.Release]diag.List
}

// newCheck returns a check of f that has loaded nothing yet.
func (f File) newCheck(ctx context.Context) *check {
	return &check{
		File:       f,
		ctx:        ctx,
		loadOf:     map[daemon.Release]*engine.Job{},
		findingsOf: map[daemon.Release]diag.List{},
	}
}

// Check loads the main file for each of its readers, and returns the merged
// result. If the file passes, the result may have advice from the daemon that
// the file's name suggests, or from the release on this machine.
func (f File) Check(ctx context.Context) *engine.Result {
	return f.newCheck(ctx).run()
}

// CheckChange is [File.Check] for the changer, which has adjust called on each
// request. The result also has the errors of the other programs that share the file.
func (f File) CheckChange(ctx context.Context, adjust func(*engine.Request)) *engine.Result {
	c := f.newCheck(ctx)
	c.adjust = adjust
	return c.run()
}

// CheckInferred is [File.Check], but if no daemon is named, it checks the file as
// the daemon that its name suggests. It takes the installed release, or else the
// oldest or the newest. The File that it returns has the release that it took.
func (f File) CheckInferred(ctx context.Context) (File, *engine.Result) {
	if !f.infersDaemon() {
		return f, f.Check(ctx)
	}
	return f.checkAsOneOf(ctx, likelyReleases(f.guess.daemon))
}

// CheckAs checks the file as the daemon d. It takes the installed release, but if
// that refuses the file, it tries the oldest and the newest. The File that it
// returns has the release that it took.
func (f File) CheckAs(ctx context.Context, d *daemon.Daemon) (File, *engine.Result) {
	return f.checkAsOneOf(ctx, append(likelyReleases(d), d.OldestAndNewest()...))
}

// checkAsOneOf checks the file as whichever of releases suits it best.
func (f File) checkAsOneOf(ctx context.Context, releases []daemon.Release) (File, *engine.Result) {
	c := f.newCheck(ctx)
	c.Release = c.choose(releases)
	return c.File, c.run()
}

// run performs the check. The tree in the result comes from the first named reader.
func (c *check) run() *engine.Result {
	first := c.load(c.Release)
	found, advice := c.merge(c.readers())
	return pipeline.Finish(first, c.loadsInOrder, found, advice)
}

// readers returns the readers of the file, starting with the named readers. It
// adds an installed or a guessed reader only if the named readers accept the file.
func (c *check) readers() []reader {
	readers := []reader{{Release: c.Release, role: named}}
	for _, release := range c.otherReleases {
		readers = append(readers, reader{Release: release, role: named})
	}
	isRefused := slices.ContainsFunc(readers, func(r reader) bool { return c.refuses(r.Release) })

	readers = append(readers, c.affectedReaders()...)
	if isRefused {
		return readers
	}

	if c.infersDaemon() && !c.isPipe() {
		return append(readers, c.guessedReaders()...)
	}
	if c.hasDefaultRelease() {
		return append(readers, c.installedReaders()...)
	}
	return readers
}

// affectedReaders returns the programs that share the file, if a change to it is
// being checked for just one of them. An edit for imap4d must not stop pop3d.
func (c *check) affectedReaders() []reader {
	isChange := c.adjust != nil
	hasSiblings := c.Daemon != nil && c.Site != nil
	if !isChange || !hasSiblings || !c.load(c.Release).IsShared() {
		return nil
	}

	var readers []reader
	site := daemon.Release{Daemon: c.Site, Version: c.Version}
	for _, program := range site.Programs() {
		readers = append(readers, reader{Release: program, role: affected})
	}
	return readers
}

// installedReaders returns the release on this machine, if it is not among the
// named releases and may refuse the file.
func (c *check) installedReaders() []reader {
	// A file with a root directory or a filter of its own is taken to be for
	// another machine, unless the user has asked for checks of this machine.
	request := c.load(c.Release).Request
	isForElsewhere := request.Root != "" || request.Filter.M4 || request.Filter.Command != ""
	namesEveryRelease := len(c.Versions) == len(c.DefaultVersions)
	if namesEveryRelease || (isForElsewhere && !c.checksMachine()) {
		return nil
	}

	program := findProgram(c.Daemon)
	if program == nil || !program.isWorthAsking(c.refuses) {
		return nil
	}
	release, known := program.release()
	if !known || slices.Contains(c.DefaultVersions, release.Version) {
		return nil
	}
	return []reader{{Release: release, role: installed}}
}

// hasDefaultRelease reports whether the daemon is named without a release, as in --daemon=dicod.
func (f File) hasDefaultRelease() bool {
	return f.Daemon != nil && f.options.Daemon == f.Name
}

// checksMachine reports whether the daemon's checks of this machine are to run.
func (f File) checksMachine() bool {
	return f.options.CheckMachine && !f.syntaxOnly
}

// isPipe reports whether the main file is read from a pipe, or from anything
// else that is not a regular file.
func (f File) isPipe() bool {
	info, err := os.Stat(f.Path(f.Input.Name))
	return !f.Input.InMemory && err == nil && !info.Mode().IsRegular()
}

// choose returns the first of releases that accepts the file. If all refuse it,
// choose returns the release with the fewest errors, and the later wins a tie.
func (c *check) choose(releases []daemon.Release) daemon.Release {
	errorCount := func(release daemon.Release) int { return len(report.Errors(c.findings(release))) }

	best := releases[0]
	for _, release := range releases[1:] {
		if c.refuses(best) && errorCount(release) <= errorCount(best) {
			best = release
		}
	}
	return best
}

// refuses reports whether release finds an error in the file.
func (c *check) refuses(release daemon.Release) bool {
	return report.HasErrors(c.findings(release))
}

// findings returns the diagnostics that release has for the file. If the release
// stands for a shared file, they are merged from all its programs.
func (c *check) findings(release daemon.Release) diag.List {
	if found, ok := c.findingsOf[release]; ok {
		return found
	}

	var found diag.List
	if release.IsSharedFile() && !c.syntaxOnly {
		found = c.mergePrograms(release)
	} else {
		found = c.load(release).Log.List()
	}
	c.findingsOf[release] = found
	return found
}

// load returns the load of the file for release, and performs it on the first call.
func (c *check) load(release daemon.Release) *engine.Job {
	if load := c.loadOf[release]; load != nil {
		return load
	}

	request := c.requestFor(release)
	request.KeepSources = true
	request.KeepVisited = c.options.Watch
	request.Parses = &c.parses
	if c.checksMachine() {
		c.addMachineCheck(&request, release)
	}
	if c.adjust != nil {
		c.adjust(&request)
	}

	load := pipeline.Start(c.ctx, request)
	c.loadOf[release] = load
	c.loadsInOrder = append(c.loadsInOrder, load)
	return load
}

// addMachineCheck adds the checks of this machine to request, which is for release.
func (c *check) addMachineCheck(request *engine.Request, release daemon.Release) {
	if !c.hasDefaultRelease() {
		request.CheckMachine = true
		return
	}

	// The user has named no release, so the checks follow the rules of the
	// release that the machine has. Only the named readers run them, since the
	// installed reader would say everything a second time.
	onMachine, _ := findProgram(c.Daemon).release()
	request.MachineRelease = onMachine.Version
	request.CheckMachine = slices.Contains(c.DefaultVersions, release.Version)
}
