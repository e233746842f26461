package direvent

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// This file answers grecs-conf explain: which watchers run for an event on a file, and why the others do not.

// An eventAnswer says what direvent does for one event.
type eventAnswer struct {
	Release  string    `json:"release"`
	Watchers []verdict `json:"watchers"`
}

// A verdict says whether one watcher runs its command.
type verdict struct {
	Runs      bool     `json:"runs"`
	Watcher   string   `json:"watcher"`             // its position
	Arguments []string `json:"arguments,omitempty"` // the program is the first
	Directory string   `json:"directory,omitempty"`
	User      string   `json:"user,omitempty"`  // empty for the user who starts direvent
	Cause     string   `json:"cause,omitempty"` // path, depth, event, pattern, user or command
	daemon.Reason
}

// notRun returns the verdict for a watcher that does not run, because of what is written at a position.
func notRun(cause string, at diag.Span, reason string) verdict {
	return verdict{Cause: cause, Reason: daemon.Because(at, reason)}
}

// eventNames returns the events that can be asked about.
func eventNames() []string {
	names := []string{"create", "delete", "write", "attrib", "change"}
	for _, e := range systemEvents {
		names = append(names, e.name)
	}
	return names
}

// eventsOf returns the system events that an event in a question stands for.
func eventsOf(name string) []systemEvent {
	var events []systemEvent
	for _, e := range systemEvents {
		if standsFor(name, e) {
			events = append(events, e)
		}
	}
	return events
}

// standsFor reports whether the system event e is part of what a question means by name.
func standsFor(name string, e systemEvent) bool {
	// To write is to modify a file, and then close it.
	if name == "write" || name == "change" {
		return e.generic == "write" || e.generic == "change"
	}

	// A question about create or delete is not about a file that is moved.
	isMove := strings.HasPrefix(e.name, "MOVED_")
	return e.name == name || (e.generic == name && !isMove)
}

// A question asks what one release does for an event on a file.
type question struct {
	config  *Config
	release Release
	event   string
	file    string // an absolute path

	// The watchers of one path share one watch in the kernel. The keys of these maps are absolute paths.
	byPath map[string][]*Watcher
	masks  map[string]uint32 // the events that are asked of the kernel
}

// explainEvent says for each watcher of a tree whether the release runs its command for an event on file.
func explainEvent(root *tree.Node, version, event, file string) (daemon.Answer, error) {
	config, err := inspect.Decode[Config](root)
	if err != nil {
		return nil, err
	}

	r, _ := FindRelease(version) // the version is a registered one
	q := question{
		config:  config,
		release: r,
		event:   event,
		file:    absolute(file),
		byPath:  map[string][]*Watcher{},
		masks:   map[string]uint32{},
	}
	for i := range config.Watchers {
		w := &config.Watchers[i]
		for _, path := range w.Paths {
			dir := absolute(path.Value.Name)
			isRecursive := path.Value.Mode != ""
			q.byPath[dir] = append(q.byPath[dir], w)
			q.masks[dir] |= r.maskFor(w, isRecursive)
		}
	}

	answer := eventAnswer{Release: version, Watchers: []verdict{}}
	for i, block := range slices.Collect(inspect.Named(root, "watcher")) {
		run := q.ask(&config.Watchers[i], block)
		run.Watcher = block.KeywordSpan().Start().String()
		answer.Watchers = append(answer.Watchers, run)
	}
	return answer, nil
}

// absolute returns name as a clean, absolute path.
func absolute(name string) string {
	whole, _ := filepath.Abs(name) // without a working directory, only absolute names match
	return whole
}

// isDirectory reports whether this machine has a directory of that name.
func isDirectory(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

// ask returns the verdict for the watcher w, which was decoded from block. It tries the watcher's paths,
// events, patterns, user and command, and the first that fails is the cause.
func (q question) ask(w *Watcher, block *tree.Node) verdict {
	spanOf := func(keyword string) diag.Span { return inspect.Place(block, keyword).Span() }

	dir, miss := q.pathToFile(w)
	if dir == "" {
		return miss
	}

	name := filepath.Base(q.file)
	macros, why := q.macrosFor(w, dir, name)
	if macros == nil {
		return notRun("event", spanOf("event"), why)
	}

	matched, err := w.Matches(name)
	if err != nil {
		return notRun("pattern", spanOf("file"), fmt.Sprintf("its patterns cannot be evaluated: %v", err))
	}
	if !matched {
		return notRun("pattern", spanOf("file"), fmt.Sprintf("none of its patterns matches '%s'", name))
	}

	globalUser := q.config.User.Value
	user := cmp.Or(w.User.Value, globalUser)
	if !canBecome(globalUser, user) {
		return notRun("user", spanOf("user"), fmt.Sprintf("direvent runs as %s, and cannot change to %s", globalUser, user))
	}

	arguments, err := q.arguments(w, block, macros)
	if err != nil {
		return notRun("command", spanOf("command"), err.Error())
	}

	reason := daemon.Reason{Reason: "its path, event and patterns match"}
	if !strings.Contains(arguments[0], "/") {
		reason = daemon.Because(spanOf("command"),
			"it fails unless the program is in that directory, since PATH is not searched")
	}
	return verdict{Runs: true, Arguments: arguments, Directory: filepath.Dir(q.file), User: user, Reason: reason}
}

// pathToFile returns the first path of w through which direvent sees the file. If there is none, watched
// is empty, and miss has the reason of the last path that holds the file.
func (q question) pathToFile(w *Watcher) (watched string, miss verdict) {
	miss = notRun("path", w.Paths[0].Span, "the file is not in a directory that it watches")
	for _, path := range w.Paths {
		dir := absolute(path.Value.Name)
		relative, err := filepath.Rel(dir, q.file)
		if err != nil || !filepath.IsLocal(relative) {
			continue
		}

		if relative == "." && !q.release.ownEvents && isDirectory(dir) {
			miss = notRun("path", path.Span, "direvent "+q.release.version+" ignores an event on the watched directory itself")
			continue
		}

		// The steps are the directories between the path and the file.
		steps := strings.Split(relative, string(filepath.Separator))
		steps = steps[:len(steps)-1]
		if levels := path.Value.Levels(); levels >= 0 && int64(len(steps)) > levels {
			miss = notRun("depth", path.Span,
				fmt.Sprintf("the file is at depth %d below %s, which it watches to depth %d", len(steps), dir, levels))
			continue
		}
		if cause, why := q.obstacle(dir, steps); why != "" {
			miss = notRun(cause, path.Span, why)
			continue
		}
		return dir, verdict{}
	}
	return "", miss
}

// obstacle says why direvent does not go down from dir through the subdirectories in steps, or returns "".
// It assumes that a directory which exists was already there when direvent started.
func (q question) obstacle(dir string, steps []string) (cause, why string) {
	sharing := q.byPath[dir] // the watchers of one path go down together
	for _, step := range steps {
		dir = filepath.Join(dir, step)
		_, err := os.Stat(dir)
		exists := err == nil
		matches := func(w *Watcher) bool {
			matched, err := w.Matches(step)
			return matched || err != nil
		}

		switch {
		case q.byPath[dir] != nil:
			return "path", "its recursion stops at " + dir + ", which another path names"
		case q.release.filtersDirs && exists && !slices.ContainsFunc(sharing, matches):
			return "pattern", "none of its patterns matches the directory " + dir +
				", so direvent watches that directory only if it is created after direvent starts"
		case q.release.needsCreate && !exists && !slices.ContainsFunc(sharing, asksForCreate):
			return "event", "the directory " + dir + " does not exist yet, and direvent " + q.release.version +
				" watches a new directory only if a watcher of this path has the event create"
		}
	}
	return "", ""
}

// macrosFor returns the macros of the first of the question's system events that w gets through path, for a
// file called name. If w gets none of those events, macros is nil, and why gives the reason.
func (q question) macrosFor(w *Watcher, path, name string) (macros Macros, why string) {
	why = "it reacts only to " + cmp.Or(strings.Join(w.Events, ", "), "the generic events")
	if len(w.Events) == 0 && q.release.bothMacros {
		why = "it reacts only to create, delete, write and attrib"
	}

	for _, e := range eventsOf(q.event) {
		macros, reacts := q.release.Macros(w, e.bit, name)
		if reacts && q.masks[path]&e.bit != 0 {
			return macros, ""
		}
		if reacts {
			why = fmt.Sprintf("direvent %s does not ask the kernel for %s, since no watcher of this path has a generic "+
				"event that needs it", q.release.version, e.name)
		}
	}
	return nil, why
}

// arguments returns the program and the arguments that the daemon runs for w, which was decoded from block.
func (q question) arguments(w *Watcher, block *tree.Node, macros Macros) ([]string, error) {
	// A Watcher does not keep the order of the two forms of environ, so that is taken from the tree.
	var statements []environStatement
	blocks := w.Environ
	for n := range inspect.Named(block, "environ") {
		var s environStatement
		if n.IsBlock() {
			s.Environ, blocks = blocks[0], blocks[1:]
		} else {
			s.items = textsOf(inspect.ItemsOf(n))
		}
		statements = append(statements, s)
	}

	e := newEnvironment(nil, macros) // direvent's own variables are not known, so references to them stay
	if err := q.release.applyAll(e, q.config, statements); err != nil {
		return nil, err
	}
	return q.release.arguments(w, e, asDaemonDoes)
}

// Text returns a line for each watcher, and the command of each watcher that runs.
func (r eventAnswer) Text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "direvent %s has %s\n", r.Release, report.Count(len(r.Watchers), "watcher"))
	for _, run := range r.Watchers {
		if !run.Runs {
			fmt.Fprintf(&text, "%s: does not run: %s\n", run.Watcher, run.Reason)
			continue
		}
		fmt.Fprintf(&text, "%s: runs in %s as %s: %s\n    %s\n", run.Watcher,
			run.Directory, cmp.Or(run.User, "the user who starts direvent"), run.Reason,
			strings.Trim(fmt.Sprintf("%q", run.Arguments), "[]"))
	}
	return text.String()
}

// Summary lists the commands that run.
func (r eventAnswer) Summary() string {
	var commands [][]string
	for _, run := range r.Watchers {
		if run.Runs {
			commands = append(commands, run.Arguments)
		}
	}
	return fmt.Sprintf("runs %q", commands)
}
