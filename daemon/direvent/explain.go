package direvent

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/internal/report"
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

// A systemEvent is one of inotify's, and the generic event that direvent also takes it for.
type systemEvent struct {
	name, generic     string
	code, genericCode int
}

var systemEvents = []systemEvent{
	{"CREATE", "create", 0x100, 1}, {"MOVED_TO", "create", 0x80, 1},
	{"MODIFY", "write", 0x2, 2}, {"CLOSE_WRITE", "write", 0x8, 2},
	{"ATTRIB", "attrib", 0x4, 4}, {"DELETE", "delete", 0x200, 8}, {"MOVED_FROM", "delete", 0x40, 8},
	{"ACCESS", "", 0x1, 0}, {"CLOSE_NOWRITE", "", 0x10, 0}, {"OPEN", "", 0x20, 0},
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
		generic := cmp.Or(map[string]string{"change": "write"}[name], name)
		return e.name != name && (e.generic != generic || strings.HasPrefix(e.name, "MOVED_"))
	})
}

type question struct {
	config      *Config
	release     release
	event, file string
	byPath      map[string][]*Watcher
}

func explainEvent(root *tree.Node, version, event, file string) (daemon.Answer, error) {
	config, err := inspect.Decode[Config](root)
	if err != nil {
		return nil, err
	}
	r, _, _ := findRelease(version) // it is one of those registered
	q := question{config, r, event, absolute(file), map[string][]*Watcher{}}
	for i, w := range config.Watchers {
		for _, path := range w.Paths {
			dir := absolute(path.Value.Name)
			q.byPath[dir] = append(q.byPath[dir], &config.Watchers[i])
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

func (q question) ask(w *Watcher, block *tree.Node) verdict {
	no := func(cause, keyword, format string, args ...any) verdict {
		return verdict{
			Cause: cause, Reason: daemon.Because(inspect.Place(block, keyword).Span(), fmt.Sprintf(format, args...)),
		}
	}
	if run, reached := q.reaches(w); !reached {
		return run
	}
	event, wanted := q.wantedBy(w)
	if !wanted {
		return no("event", "event", "it reacts only to %s",
			cmp.Or(strings.Join(w.Events, ", "), "create, delete, write and attrib"))
	}
	name := filepath.Base(q.file)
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
	arguments, err := q.arguments(w, event, name)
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

// reaches reports whether one of a watcher's paths leads to the file. If not, it returns the nearest miss.
func (q question) reaches(w *Watcher) (miss verdict, reached bool) {
	miss = verdict{
		Cause: "path", Reason: daemon.Because(w.Paths[0].Span, "the file is not in a directory that it watches"),
	}
	for _, path := range w.Paths {
		dir := absolute(path.Value.Name)
		relative, err := filepath.Rel(dir, q.file)
		if err != nil || !filepath.IsLocal(relative) {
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
			return verdict{}, true
		}
	}
	return miss, false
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
		}
	}
	return "", ""
}

func (q question) wantedBy(w *Watcher) (event systemEvent, wanted bool) {
	for _, e := range eventsOf(q.event) {
		if e.name == "CLOSE_WRITE" && slices.Contains(w.Events, "change") {
			return systemEvent{e.name, "change", e.code, 16}, true
		}
		if slices.Contains(w.Events, e.name) || slices.Contains(w.Events, e.generic) || (w.Events == nil && e.generic != "") {
			return e, true
		}
	}
	return event, false
}

func (q question) arguments(w *Watcher, e systemEvent, name string) (arguments []string, err error) {
	macros := Macros{"file": name, "sysev_name": e.name, "sysev_code": strconv.Itoa(e.code)}
	if e.generic != "" {
		macros["genev_name"], macros["genev_code"] = e.generic, strconv.Itoa(e.genericCode)
	}
	if shell := slices.Contains(w.Options, "shell"); shell || q.release.ownMacros {
		arguments, err = arguments52(string(w.Command), shell, macros)
	} else {
		var environ []string // direvent's own is not known, so references to it stay
		environ, err = q.config.Environment(w, nil, macros)
		if err == nil {
			arguments, err = w.Arguments(environ, macros)
		}
	}
	if err == nil && len(arguments) == 0 {
		err = errors.New("its command is empty")
	}
	return arguments, err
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
