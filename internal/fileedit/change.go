package fileedit

import (
	"context"
	"maps"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/load/pipeline"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Edits, fixes and renames are all tried in the same way: splices make changes, and the files are loaded
// again with those changes in place of what is stored.

// A Splice replaces a range of a file's clean text, which is the text after decoding and with Unix line ends.
type Splice struct {
	file       *source.File
	start, end int
	text       string
}

// Replace returns the splice that puts text in place of a span. exact is false if the span is not
// as the file has it, as when a macro has made it.
func Replace(at diag.Span, text string) (s Splice, exact bool) {
	file, start, end, exact := source.Span(at).InFile()
	return Splice{file: file, start: start, end: end, text: text}, exact
}

// A Change is the old and the new contents of one file.
type Change struct {
	Name          string
	Before, After []byte

	id         include.ID // zero for a main file that is in memory
	path       string     // the file itself, with links followed
	unwritable error      // why the file cannot be written, if it cannot

	isNew     bool // the file does not exist yet
	isPrivate bool // the file is new, and only its owner is to read it
}

// maxDiagnostics is high enough that a change to a real file cannot hide behind the limit.
const maxDiagnostics = 10_000

// A Reading is a load of a configuration, as it would be after Changes.
type Reading struct {
	*engine.Result
	Changes []Change

	request engine.Request // without the changes
}

// Load runs request on the files as they would be after changes. It writes nothing.
func Load(ctx context.Context, request engine.Request, changes ...Change) Reading {
	changed := requestWith(request, changes)
	changed.KeepUnportable = true
	return Reading{Result: pipeline.Run(ctx, changed), Changes: changes, request: request}
}

// requestWith returns the request that reads the files as they would be after
// changes, and keeps the tokens and files that an edit needs.
func requestWith(request engine.Request, changes []Change) engine.Request {
	overlay(&request, changes)
	request.KeepTokens = true
	request.KeepSources = true
	request.Limits.Diagnostics = max(request.Limits.Diagnostics, maxDiagnostics)
	return request
}

// Edited loads the files again, as they would be after both r's changes and splices.
func (r Reading) Edited(ctx context.Context, splices ...Splice) Reading {
	return Load(ctx, r.request, combine(r.Changes, r.changesOf(splices))...)
}

// editedWithoutWarnings is like Edited, but does not look for warnings, which
// takes as long as parsing does. Nobody reads the warnings about the text
// between two lines of a script.
func (r Reading) editedWithoutWarnings(ctx context.Context, splices ...Splice) Reading {
	changes := combine(r.Changes, r.changesOf(splices))
	changed := requestWith(r.request, changes)
	changed.SkipLint = true
	return Reading{Result: pipeline.Run(ctx, changed), Changes: changes, request: r.request}
}

// changesOf returns a change for each file that splices alter.
func (r Reading) changesOf(splices []Splice) []Change {
	// A file that is included twice, or through a link, has several source.Files.
	// Its splices are gathered under its real path, so that it gets one change.
	paths := map[*source.File]string{}
	editsByPath := map[string][]source.Edit{}
	var changes []Change
	var files []*source.File // the file of each change
	for _, s := range splices {
		path, known := paths[s.file]
		if !known {
			change := r.startChange(s.file)
			path = change.path
			paths[s.file] = path
			if editsByPath[path] == nil {
				changes = append(changes, change)
				files = append(files, s.file)
			}
		}
		editsByPath[path] = append(editsByPath[path], source.Edit{Start: s.start, End: s.end, Text: s.text})
	}

	for i, change := range changes {
		changes[i].After = files[i].Rewrite(editsByPath[change.path])
	}
	return changes
}

// startChange returns a change to file that lacks only its new contents.
func (r Reading) startChange(file *source.File) Change {
	name := source.Path(file.Root, file.Name)
	path, err := realPath(r.request, file.Name)
	if err != nil {
		path = name // the change can still be tried in memory
	}
	return Change{
		Name:       name,
		Before:     []byte(file.Raw),
		id:         r.identify(file, path),
		path:       path,
		unwritable: err,
		isNew:      r.request.Unsaved != nil && isAbsent(path),
	}
}

// identify returns the identity that a file had when it was read, since it may have been replaced meanwhile.
func (r Reading) identify(file *source.File, path string) include.ID {
	id, wasRead := r.IDs[file.Name]
	isMainInMemory := r.request.InMemory && file.Name == r.request.Name
	if !wasRead && !isMainInMemory {
		// Only the load for another release of the daemon has read the file; see reconcile.
		id, _ = new(include.Files).Identify(path) // if it is gone, the write fails
	}
	return id
}

// combine returns the changes that have the effect of first and then second.
func combine(first, second []Change) []Change {
	all := slices.Clone(first)
	for _, change := range second {
		if i := slices.IndexFunc(all, func(c Change) bool { return c.path == change.path }); i >= 0 {
			all[i].After = change.After
		} else {
			all = append(all, change)
		}
	}
	return all
}

// overlay lets a request see changes that are not yet written.
func overlay(request *engine.Request, changes []Change) {
	texts := map[include.ID]string{}
	maps.Copy(texts, request.Overlay)
	for _, change := range changes {
		if change.id == (include.ID{}) {
			request.Text = string(change.After)
		} else {
			texts[change.id] = string(change.After)
		}
	}
	request.Overlay = texts
}
