package direvent

import (
	"cmp"
	"os"
	"slices"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// CheckFiles warns about each program and directory that a configuration needs and this machine
// lacks, and about directories that direvent 5.2 would skip. direvent still starts in those cases.
// Call it from a loader's Check, and the warnings go to that loader's Warn. The error is a
// [diag.List] of warnings.
func CheckFiles(root *tree.Node) error {
	r := releaseOrOldest(inspect.ReleaseOf(root))
	return r.forLoad(inspect.IsForPort(root)).checkFiles(root)
}

// releaseOrOldest returns the release that has a loader's version, or the oldest if that is empty.
func releaseOrOldest(version string) Release {
	r, _ := FindRelease(cmp.Or(version, releases[0].version)) // a loader's version is valid
	return r
}

// checkFiles is CheckFiles by the rules of one release.
func (r Release) checkFiles(root *tree.Node) error {
	var found inspect.Findings

	// The watchers of one path go down into its subdirectories together, so their patterns are merged.
	var paths []*tree.Node          // the first statement that names each path
	merged := map[string]*Watcher{} // for each path, a watcher that has only the patterns
	for block := range inspect.Named(root, "watcher") {
		checkProgram(block, &found)

		patterns := patternsIn(block)
		for n := range inspect.Named(block, "path") {
			name := n.Value().Text()
			if merged[name] == nil {
				merged[name] = new(Watcher)
				paths = append(paths, n)
			}
			merged[name].Files = append(merged[name].Files, patterns...)
		}
	}

	for _, n := range paths {
		r.checkPath(n, merged[n.Value().Text()], &found)
	}
	return found.Err()
}

// patternsIn returns the file patterns of a watcher block, or "*" if it has no file statement.
func patternsIn(block *tree.Node) []Pattern {
	if inspect.Last(block, "file") == nil {
		return []Pattern{"*"}
	}

	var patterns []Pattern
	for pattern := range inspect.Items(inspect.Named(block, "file")) {
		patterns = append(patterns, Pattern(pattern.Text()))
	}
	return patterns
}

// checkProgram warns if the program of a watcher block cannot be run. It does not look
// into a shell command, or at a program whose name has a reference.
func checkProgram(block *tree.Node, found *inspect.Findings) {
	command := commandOf(block)
	words := command.words
	if !command.shell && len(words) > 0 && words[0].References() == nil {
		found.CheckProgram(command.Span(), words[0].Text, "this command never runs")
	}
}

// checkPath checks a path statement. w has the patterns of all the watchers of that path.
func (r Release) checkPath(statement *tree.Node, w *Watcher, found *inspect.Findings) {
	name := statement.Value()
	if inspect.IsMissing(name.Text()) {
		risk := ""
		if r.losesFiles {
			risk = ", and direvent " + r.version + " may crash"
		}
		found.Warnf(name.Span(), code.MissingDirectory, "create it, or correct its name",
			"this machine has no %s, so nothing happens until that appears%s", name.Text(), risk)
	}

	// If the name alone shows that this is a file, lintWatcher has warned of it.
	info, err := os.Stat(name.Text())
	isFile := err == nil && info.Mode().IsRegular()
	if isFile && r.losesFiles && !namesEditedFile(statement) {
		warnOfSingleFile(name, found)
	}

	if r.filtersDirs && recursesTo(statement, 1) {
		warnOfSkippedDirectory(name, w, found)
	}
}

// warnOfSkippedDirectory warns about the first subdirectory of the path name that no pattern of w matches.
func warnOfSkippedDirectory(name tree.Value, w *Watcher, found *inspect.Findings) {
	entries, _ := os.ReadDir(name.Text()) // it may be a file
	skipped := slices.IndexFunc(entries, func(entry os.DirEntry) bool {
		matched, err := w.Matches(entry.Name())
		return entry.IsDir() && !matched && err == nil
	})
	if skipped >= 0 {
		found.Warnf(name.Span(), code.SkippedDirectory,
			"remove the file statement, and have the command test the file's name",
			"at startup, direvent 5.2 watches only the subdirectories that match the file patterns, so it skips '%s'",
			entries[skipped].Name())
	}
}
