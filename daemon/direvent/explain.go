package direvent

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// runs is what direvent does for one event.
type runs struct {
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

// eventNames returns the events that can be asked about.
func eventNames() []string {
	names := []string{"create", "delete", "write", "attrib", "change"}
	for _, e := range systemEvents {
		names = append(names, e.name)
	}
	return names
}

// eventsOf returns the system's events that a name stands for. To write is to modify a file, and then close it.
func eventsOf(name string) []systemEvent {
	return slices.DeleteFunc(slices.Clone(systemEvents), func(e systemEvent) bool {
		if name == "write" || name == "change" {
			return e.generic != "write" && e.generic != "change"
		}
		return e.name != name && (e.generic != name || strings.HasPrefix(e.name, "MOVED_"))
	})
}

type question struct {
	config      *Config
	release     Release
	event, file string
	byPath      map[string][]*Watcher
	masks       map[string]uint32 // what is asked of the kernel for each path
}

func explainEvent(root *tree.Node, version, event, file string) (daemon.Answer, error) {
	config, err := inspect.Decode[Config](root)
	if err != nil {
		return nil, err
	}
	r, _, _ := findRelease(version) // it is one of those registered
	q := question{
		config: config, release: r, event: event, file: absolute(file),
		byPath: map[string][]*Watcher{}, masks: map[string]uint32{},
	}
	for i, w := range config.Watchers {
		for _, path := range w.Paths {
			dir := absolute(path.Value.Name)
			q.byPath[dir] = append(q.byPath[dir], &config.Watchers[i])
			q.masks[dir] |= r.maskFor(&w, path.Value.Mode != "")
		}
	}
	answer := runs{Release: version, Watchers: []verdict{}}
	for i, block := range slices.Collect(inspect.Named(root, "watcher")) {
		run := q.ask(&config.Watchers[i], block)
		run.Watcher = block.KeywordSpan().Start().String()
		answer.Watchers = append(answer.Watchers, run)
	}
	return answer, nil
}

func absolute(name string) string {
	whole, _ := filepath.Abs(name) // without a working directory, only absolute names match
	return whole
}

func isDirectory(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

func (q question) ask(w *Watcher, block *tree.Node) verdict {
	no := func(cause, keyword, format string, args ...any) verdict {
		return verdict{
			Cause: cause, Reason: daemon.Because(inspect.Place(block, keyword).Span(), fmt.Sprintf(format, args...)),
		}
	}
	dir, miss := q.reaches(w)
	if dir == "" {
		return miss
	}
	name := filepath.Base(q.file)
	macros, why := q.macrosFor(w, dir, name)
	if macros == nil {
		return no("event", "event", "%s", why)
	}
	switch matched, err := w.Matches(name); {
	case err != nil:
		return no("pattern", "file", "its patterns cannot be evaluated: %v", err)
	case !matched:
		return no("pattern", "file", "none of its patterns matches '%s'", name)
	}
	global, user := q.config.User.Value, cmp.Or(w.User.Value, q.config.User.Value)
	if !canBecome(global, user) {
		return no("user", "user", "direvent runs as %s, and cannot change to %s", global, user)
	}
	arguments, err := q.arguments(w, block, macros)
	if err != nil {
		return no("command", "command", "%v", err)
	}
	run := verdict{
		Runs: true, Arguments: arguments, Directory: filepath.Dir(q.file),
		User: user, Reason: daemon.Reason{Reason: "its path, event and patterns match"},
	}
	if !strings.Contains(arguments[0], "/") {
		run.Reason = daemon.Because(inspect.Place(block, "command").Span(),
			"it fails unless the program is in that directory, since PATH is not searched")
	}
	return run
}

// reaches returns the path of a watcher that leads to the file, or else the nearest miss.
func (q question) reaches(w *Watcher) (watched string, miss verdict) {
	miss = verdict{
		Cause: "path", Reason: daemon.Because(w.Paths[0].Span, "the file is not in a directory that it watches"),
	}
	for _, path := range w.Paths {
		dir := absolute(path.Value.Name)
		relative, err := filepath.Rel(dir, q.file)
		if err != nil || !filepath.IsLocal(relative) {
			continue
		}
		if relative == "." && !q.release.ownEvents && isDirectory(dir) {
			miss = verdict{
				Cause: "path",
				Reason: daemon.Because(path.Span,
					"direvent "+q.release.version+" ignores an event on the watched directory itself"),
			}
			continue
		}
		steps := strings.Split(relative, string(filepath.Separator))
		steps = steps[:len(steps)-1]
		if levels := path.Value.Levels(); levels >= 0 && int64(len(steps)) > levels {
			miss = verdict{
				Cause: "depth",
				Reason: daemon.Because(path.Span,
					fmt.Sprintf("the file is at depth %d below %s, which it watches to depth %d", len(steps), dir, levels)),
			}
		} else if cause, why := q.obstacle(dir, steps); why != "" {
			miss = verdict{Cause: cause, Reason: daemon.Because(path.Span, why)}
		} else {
			return dir, verdict{}
		}
	}
	return "", miss
}

// obstacle says why direvent does not go down some steps from a directory. It takes a
// directory that exists now for one that was there when direvent started.
func (q question) obstacle(dir string, steps []string) (cause, why string) {
	sharing := q.byPath[dir] // these go down together
	for _, step := range steps {
		dir = filepath.Join(dir, step)
		_, absent := os.Stat(dir)
		matches := func(w *Watcher) bool {
			matched, err := w.Matches(step)
			return matched || err != nil
		}
		switch {
		case q.byPath[dir] != nil:
			return "path", "its recursion stops at " + dir + ", which another path names"
		case q.release.filtersDirs && absent == nil && !slices.ContainsFunc(sharing, matches):
			return "pattern", "none of its patterns matches the directory " + dir +
				", so direvent watches that directory only if it is created after direvent starts"
		case q.release.needsCreate && absent != nil && !slices.ContainsFunc(sharing, asksForCreate):
			return "event", "the directory " + dir + " does not exist yet, and direvent " + q.release.version +
				" watches a new directory only if a watcher of this path has the event create"
		}
	}
	return "", ""
}

// macrosFor returns those of the first of the events that a watcher gets through one of its paths. If it
// gets none, why says so.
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

func (q question) arguments(w *Watcher, block *tree.Node, macros Macros) ([]string, error) {
	// A Watcher does not keep the order of the two forms of environ.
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
	e := newEnvironment(nil, macros) // direvent's own is not known, so references to it stay
	if err := q.release.applyAll(e, q.config, statements); err != nil {
		return nil, err
	}
	return q.release.arguments(w, e, exactly)
}

// Text returns a line for each watcher, and the command of each that runs.
func (r runs) Text() string {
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
func (r runs) Summary() string {
	var commands [][]string
	for _, run := range r.Watchers {
		if run.Runs {
			commands = append(commands, run.Arguments)
		}
	}
	return fmt.Sprintf("runs %q", commands)
}
