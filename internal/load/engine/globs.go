package engine

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/shellglob"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Glob returns the files that the pattern of an include matches, or logs why it cannot.
func (j *Job) Glob(pattern string, at source.Span) (names []string, ok bool) {
	names, err := j.Files.Glob(j.Ctx, pattern, j.Limits.Inclusions)
	if err != nil {
		j.Log.Errorf(at, code.BadInclude, "", "cannot expand %s: %w", report.Quote(pattern), report.HideNotExist(err))
	}
	if err == nil && len(names) == 0 {
		j.checkGlobBase(pattern, at)
	}
	j.checkBackups(pattern, names, at)
	if j.KeepSources {
		j.Result.Globs[pattern] = names
	}
	return names, err == nil
}

// checkGlobBase warns about a pattern that matches nothing, but would match if it started from the
// directory of the including file.
func (j *Job) checkGlobBase(pattern string, at source.Span) {
	dir := path.Dir(filepath.ToSlash(at.File().Name))
	if dir == "." || path.IsAbs(pattern) || filepath.IsAbs(pattern) {
		return
	}
	unwatched := *j.Files
	unwatched.Visit = nil
	if names, _ := unwatched.Glob(j.Ctx, shellglob.Escape(dir)+"/"+pattern, j.Limits.Inclusions); len(names) > 0 {
		j.Log.Warnf(at, code.GlobFolder, "write the pattern as an absolute path",
			"%s matches nothing in the working folder (the current directory), "+
				"where globs start; next to this file it would match %s",
			report.Quote(pattern), report.Quote(names[0]))
	}
}

var backupEndings = [...]string{
	"~", ".bak", ".orig", ".swp", ".dpkg-old", ".dpkg-dist", ".dpkg-new",
	".dpkg-bak", ".ucf-old", ".ucf-dist", ".rpmsave", ".rpmnew",
}

// checkBackups warns about matches that an editor or a package manager has left, unless the pattern asks for them.
func (j *Job) checkBackups(pattern string, names []string, at source.Span) {
	for _, name := range names {
		if slices.ContainsFunc(backupEndings[:], func(end string) bool {
			return strings.HasSuffix(name, end) && !strings.HasSuffix(pattern, end)
		}) {
			j.Log.Warnf(at, code.GlobBackup, "move the file away, or use a narrower pattern such as *.conf",
				"this glob includes %s, which looks like a backup", name)
		}
	}
}
