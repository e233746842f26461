package engine

import (
	"path"
	"path/filepath"
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/shellglob"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Glob returns the files that match the pattern of the include at the given place.
// If it cannot expand the pattern, it logs why, and ok is false.
func (j *Job) Glob(pattern string, at source.Span) (names []string, ok bool) {
	visitedBefore := len(j.Result.Visited)
	names, err := j.Files.Glob(j.Ctx, pattern, j.Limits.Inclusions)

	// A new match changes a directory that was listed, unless it comes with a name that was looked
	// for in vain: conf.d for conf.d/*.conf, or b/site.conf for */site.conf.
	for _, name := range j.Result.Visited[visitedBefore:] {
		if !j.Files.Present(name) {
			j.DependOn(strings.TrimSuffix(name, "/."))
		}
	}

	switch {
	case leavesRoot(err):
		j.Log.Errorf(at, code.BadInclude, outsideRootHint,
			"cannot expand %s: %s", report.Quote(pattern), report.Public(j.outsideRoot()))
	case err != nil:
		j.Log.Errorf(at, code.BadInclude, "", "cannot expand %s: %w", report.Quote(pattern), report.HideNotExist(err))
	case len(names) == 0:
		j.checkGlobBase(pattern, at)
	}
	j.checkBackups(pattern, names, at)

	if j.KeepSources {
		j.Result.Globs[pattern] = names
	}
	return names, err == nil
}

// checkGlobBase warns about a pattern that matches nothing, but would match if it started from the
// directory of the including file. In /etc/app.conf, "#include conf.d/*" does not mean /etc/conf.d/*.
func (j *Job) checkGlobBase(pattern string, at source.Span) {
	dir := path.Dir(filepath.ToSlash(at.File().Name))
	if dir == "." || path.IsAbs(pattern) || filepath.IsAbs(pattern) {
		return
	}

	// The load does not depend on these directories, so nobody is told to watch them.
	unwatched := *j.Files
	unwatched.Visit = nil
	names, _ := unwatched.Glob(j.Ctx, shellglob.Escape(dir)+"/"+pattern, j.Limits.Inclusions)
	if len(names) > 0 {
		j.Log.Warnf(at, code.GlobFolder, "write the pattern as an absolute path",
			"%s matches nothing in the working folder (the current directory), "+
				"where globs start; next to this file it would match %s",
			report.Quote(pattern), report.Quote(names[0]))
	}
}

// backupEndings end the names of the copies that editors and package managers leave beside a file.
var backupEndings = [...]string{
	"~", ".bak", ".orig", ".swp", ".dpkg-old", ".dpkg-dist", ".dpkg-new",
	".dpkg-bak", ".ucf-old", ".ucf-dist", ".rpmsave", ".rpmnew",
}

// checkBackups warns about each of names, the matches of pattern, that looks like a backup.
func (j *Job) checkBackups(pattern string, names []string, at source.Span) {
	for _, name := range names {
		if isUnwantedBackup(name, pattern) {
			j.Log.Warnf(at, code.GlobBackup, "move the file away, or use a narrower pattern such as *.conf",
				"this glob includes %s, which looks like a backup", name)
		}
	}
}

// isUnwantedBackup reports whether name has the ending of a backup, and
// pattern does not ask for that ending, as "*.orig" would.
func isUnwantedBackup(name, pattern string) bool {
	for _, ending := range backupEndings {
		if strings.HasSuffix(name, ending) && !strings.HasSuffix(pattern, ending) {
			return true
		}
	}
	return false
}
