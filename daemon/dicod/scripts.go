package dicod

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// This file looks on this machine for the script of a database that the module guile or python serves:
//
//	handler "guile init-script=/srv/dict.scm init-fun=dict-init";
//	handler "python load-path=/srv/python init-script=mediawiki";
//
// Either parameter may also be in the module's command. A script that is not named by an absolute path
// is looked for on the load-path, and in the usual directories of its language. The daemon's
// environment and working directory may add others, which we cannot know.

// The patterns of the directories that each language searches by itself.
var (
	guileDirs = []string{
		"/usr/share/dico", "/usr/share/guile", "/usr/share/guile/*", "/usr/share/guile/site/*",
		"/usr/local/share/dico", "/usr/local/share/guile", "/usr/local/share/guile/*", "/usr/local/share/guile/site/*",
	}
	pythonDirs = []string{
		"/usr/lib*/python3*", "/usr/lib*/python3*/*-packages",
		"/usr/local/lib*/python3*", "/usr/local/lib*/python3*/*-packages",
	}
)

// A scriptChecker checks the databases of a file, in their order.
type scriptChecker struct {
	// pythonPath holds the directories that the databases so far have added. All of them share one interpreter.
	pythonPath []string
}

// check warns if the script of a database is missing. m is its module,
// and words are the parameters in its handler, which is the value at.
func (c *scriptChecker) check(m instance, at tree.Value, words []string, found *inspect.Findings) {
	inCommand := option(m.words, "init-script")
	inHandler := option(words, "init-script")

	switch m.kind {
	case "guile":
		// Guile loads both scripts.
		dirs := filepath.SplitList(option(m.words, "load-path"))
		for _, script := range []string{inCommand, inHandler} {
			if script != "" && lacksGuileScript(script, dirs) {
				found.Warnf(at.Span(), code.MissingDictionary, "install the script, or correct init-script or load-path",
					"this machine has no script %s, so dicod drops this database", script)
			}
		}

	case "python":
		// The handler's parameters replace the command's.
		loadPath := cmp.Or(option(words, "load-path"), option(m.words, "load-path"))
		for _, dir := range filepath.SplitList(loadPath) {
			if !slices.Contains(c.pythonPath, dir) {
				c.pythonPath = append(c.pythonPath, dir)
			}
		}
		if name := cmp.Or(inHandler, inCommand); name != "" && lacksPythonModule(name, c.pythonPath) {
			found.Warnf(at.Span(), code.MissingDictionary,
				"install it, or correct load-path; init-script is a module's name, with no directory and no .py",
				"this machine has no Python module '%s', so dicod drops this database", name)
		}
	}
}

// lacksGuileScript reports whether this machine certainly lacks a script, given the directories of load-path.
func lacksGuileScript(script string, loadPath []string) bool {
	if filepath.IsAbs(script) {
		return inspect.IsMissing(script)
	}
	return isInNone(slices.Concat(loadPath, expandGlobs(guileDirs)), script, script+".scm")
}

// lacksPythonModule reports whether this machine certainly lacks
// a module such as "wiki.en", given the directories of load-path.
func lacksPythonModule(name string, loadPath []string) bool {
	dirs := slices.Concat(loadPath, expandGlobs(pythonDirs))
	base := strings.ReplaceAll(name, ".", "/")

	// A compiled module has a suffix such as .cpython-311-x86_64-linux-gnu.so.
	for _, dir := range dirs {
		if compiled, _ := filepath.Glob(filepath.Join(dir, base) + ".*so"); compiled != nil {
			return false
		}
	}
	return isInNone(dirs, base, base+".py", base+".pyc") // the first is a package's directory
}

// isInNone reports whether it is certain that none of the directories has a file with any of the names.
func isInNone(dirs []string, names ...string) bool {
	for _, dir := range dirs {
		for _, name := range names {
			if !inspect.IsMissing(filepath.Join(dir, name)) {
				return false
			}
		}
	}
	return true
}

// expandGlobs returns the files that match the patterns, which must be valid.
func expandGlobs(patterns []string) []string {
	var files []string
	for _, pattern := range patterns {
		matches, _ := filepath.Glob(pattern)
		files = append(files, matches...)
	}
	return files
}
