package main

import (
	"cmp"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/settings"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// A watch asks the editor to report changes to the files in dir whose names match pattern.
type watch struct{ dir, pattern string }

// addWatches records what the analysis of file depends on: its settings, its
// schemaFile if it has one, and all that the loads have read or looked for.
func (a *analysis) addWatches(file, schemaFile string) {
	a.watches = map[watch]bool{}
	a.watchSettings(file)
	if schemaFile != "" {
		a.watchFile(schemaFile)
	}

	for _, includer := range append([]*analysis{a}, a.otherIncluders...) {
		for _, name := range includer.Visited {
			if strings.HasSuffix(name, "/") || path.Base(name) == "." {
				a.watchDir(includer.Path(name))
			} else {
				a.watchFile(includer.Path(name))
			}
		}
	}
}

// watchFile adds the watch for a file that a load has read or looked for. It covers the whole directory,
// so that it stays the same while the name of an include is being typed.
func (a *analysis) watchFile(name string) {
	a.watchDir(filepath.Dir(name))
	if key := keyOf(name); key != filepath.Clean(name) { // editors do not follow links
		a.watchDir(filepath.Dir(key))
	}
}

// watchDir watches dir or, since editors cannot watch a missing directory, the nearest directory above it.
func (a *analysis) watchDir(dir string) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return
	}

	for {
		w := watch{dir: dir, pattern: "*"}
		if a.watches[w] {
			return
		}
		info, err := os.Stat(dir)
		exists := err == nil && info.IsDir()
		if exists || dir == filepath.Dir(dir) {
			a.watches[w] = true
			return
		}
		dir = filepath.Dir(dir)
	}
}

// watchSettings adds a watch for each place in which the settings of a file are looked for.
func (a *analysis) watchSettings(file string) {
	for dir := filepath.Dir(file); ; dir = filepath.Dir(dir) {
		a.watches[watch{dir: dir, pattern: settings.Name}] = true
		if _, err := os.Lstat(filepath.Join(dir, settings.Name)); err == nil || dir == filepath.Dir(dir) {
			return
		}
	}
}

// updateWatchers replaces the editor's file watchers, if the analyses now depend on other files.
func (s *server) updateWatchers() {
	wanted := map[watch]bool{}
	for _, d := range s.documents {
		maps.Copy(wanted, d.own.watches)
	}
	if !s.editor.watchers || (s.watched != nil && maps.Equal(wanted, s.watched)) {
		return
	}

	watchers := []protocol.FileSystemWatcher{{GlobPattern: protocol.Pattern("**/" + settings.Name)}}
	byPath := func(a, b watch) int { return cmp.Compare(a.dir+a.pattern, b.dir+b.pattern) }
	for _, w := range slices.SortedFunc(maps.Keys(wanted), byPath) {
		watchers = append(watchers, protocol.FileSystemWatcher{GlobPattern: s.editor.globOf(w)})
	}
	options, err := protocol.Marshal(protocol.DidChangeWatchedFilesRegistrationOptions{Watchers: watchers})
	if err != nil {
		s.fail(err)
	}

	// Register the new watchers before removing the old ones, so that no change is missed in between.
	const method = protocol.MethodWorkspaceDidChangeWatchedFiles
	old := s.registration
	s.watched = wanted
	s.registration = "files-" + strconv.FormatInt(s.requests, 10)
	request(s, protocol.MethodClientRegisterCapability, &protocol.RegistrationParams{
		Registrations: []protocol.Registration{{ID: s.registration, Method: method, RegisterOptions: options}},
	})
	if old != "" {
		request(s, protocol.MethodClientUnregisterCapability, &protocol.UnregistrationParams{
			Unregisterations: []protocol.Unregistration{{ID: old, Method: method}},
		})
	}
}

// globSyntax matches a character that has a meaning in the protocol's globs.
var globSyntax = lexical.Regexp(`[*?[{}]`)

// globOf returns w as a pattern that the editor understands.
func (e abilities) globOf(w watch) protocol.GlobPattern {
	if e.relativePatterns {
		return &protocol.RelativePattern{BaseURI: protocol.URI(uri.File(w.dir)), Pattern: protocol.Pattern(w.pattern)}
	}
	dir := globSyntax().ReplaceAllString(validUTF8(filepath.ToSlash(w.dir)), "?") // the protocol's globs have no escapes
	return protocol.Pattern(strings.TrimSuffix(dir, "/") + "/" + w.pattern)
}
