package direvent

import (
	"path"
	"slices"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// This file warns about watchers that behave differently from one release to another.

// eventsIn returns a watcher that has only the events of a block.
func eventsIn(block *tree.Node) *Watcher {
	return &Watcher{Events: textsOf(inspect.Items(inspect.Named(block, "event")))}
}

// maskFor is Mask for just one of a watcher's paths, which may be recursive.
func (r Release) maskFor(w *Watcher, isRecursive bool) uint32 {
	alone := Watcher{Events: w.Events}
	if isRecursive {
		alone.Paths = []keywords.At[Path]{{Value: Path{Mode: "recursive"}}}
	}
	return r.Mask(&alone)
}

// lintSystemEvents warns about each system event that the release never asks the kernel for.
func (r Release) lintSystemEvents(root *tree.Node, found *inspect.Findings) {
	masks := map[string]uint32{} // by path, since the watchers of a path share one watch
	for block := range inspect.Named(root, "watcher") {
		for n := range inspect.Named(block, "path") {
			isRecursive := n.NumValues() > 1
			masks[path.Clean(n.Value().Text())] |= r.maskFor(eventsIn(block), isRecursive)
		}
	}

	for block := range inspect.Named(root, "watcher") {
		everywhere := ^uint32(0) // the events that the watcher gets through every one of its paths
		for n := range inspect.Named(block, "path") {
			everywhere &= masks[path.Clean(n.Value().Text())]
		}

		for name := range inspect.Items(inspect.Named(block, "event")) {
			i := slices.IndexFunc(systemEvents, func(e systemEvent) bool { return e.name == name.Text() })
			if i >= 0 && everywhere&systemEvents[i].bit == 0 {
				found.Warnf(name.Span(), code.NoEffect, "use a generic event, or a later release",
					"direvent %s never gets %s, since no watcher of this path has a generic event that needs it",
					r.version, name.Text())
			}
		}
	}
}

// compareReleases warns about each watcher that both releases accept, but that the newer treats differently.
func compareReleases(root *tree.Node, olderVersion, newerVersion string) error {
	older, _ := FindRelease(olderVersion) // both are registered
	newer, _ := FindRelease(newerVersion)

	var found inspect.Findings
	for block := range inspect.Named(root, "watcher") {
		w := eventsIn(block)
		emptied := map[string]bool{} // the macros that lose their value for some event
		for _, e := range systemEvents {
			before, reacted := older.Macros(w, e.bit, "")
			after, reacts := newer.Macros(w, e.bit, "")
			if reacted && !reacts {
				found.Warnf(inspect.Place(block, "event").Span(), code.ChangedBehavior,
					"write event (write, CLOSE_WRITE); which means the same in both",
					"direvent %s also runs this when the file is closed, on %s, and %s does not", olderVersion, e.name, newerVersion)
			}
			for name, value := range after {
				emptied[name] = emptied[name] || (!isEmptyMacro(before[name]) && isEmptyMacro(value))
			}
		}

		warnOfWaiting(block, older, newer, &found)

		// A macro may be used in the command, or in the one-line form of environ.
		command := commandOf(block)
		warnOfEmptyMacros(command.Value, command.words, emptied, newerVersion, &found)
		for item := range inspect.Items(inspect.Named(block, "environ")) {
			warnOfEmptyMacros(item, []word{{Text: item.Text()}}, emptied, newerVersion, &found)
		}
	}
	return found.Err()
}

// warnOfWaiting warns about a watcher whose commands run in turn in the older release, and all at once in the newer.
func warnOfWaiting(block *tree.Node, older, newer Release, found *inspect.Findings) {
	w := &Watcher{Options: textsOf(inspect.Items(inspect.Named(block, "option")))}
	if older.Waits(w) && !newer.Waits(w) {
		found.Warnf(block.KeywordSpan(), code.ChangedBehavior,
			"write option (wait); to keep running the commands in turn, or option (nowait); to run them at once",
			"direvent %s waits for this watcher's command before it handles the next event, and %s does not",
			older.version, newer.version)
	}
}

// isEmptyMacro reports whether value is what a name or a code is when direvent has not set it.
func isEmptyMacro(value string) bool { return value == "" || value == "0" }

// warnOfEmptyMacros warns about each reference in words to a macro that the release newer leaves empty.
// The words come from the value at.
func warnOfEmptyMacros(at tree.Value, words []word, emptied map[string]bool, newer string, found *inspect.Findings) {
	for _, w := range words {
		for _, reference := range w.References() {
			if emptied[macroName(reference)] {
				found.Warnf(at.Span(), code.ChangedBehavior, "name both kinds of event, as in event (create, CREATE, MOVED_TO);",
					"$%s becomes empty or 0 in direvent %s, which sets only the macros of the kind of event that the watcher names",
					macroName(reference), newer)
			}
		}
	}
}
