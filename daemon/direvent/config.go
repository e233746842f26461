// Package direvent is the configuration of GNU Direvent 5.2 to 5.5, which runs commands
// when files change.
//
// A configuration is mostly a list of watchers. Each names paths, events and a command:
//
//	watcher {
//		path /srv/in recursive;
//		event create;
//		file "*.png";
//		command "/usr/bin/optipng \"$file\"";
//	}
//
// An event is a generic event, such as create, or a system event of Linux, such as MOVED_TO. The command
// learns of it through macros, such as $file. See [Macros].
//
// Loading a [Config] makes the same checks as direvent, and accepts whatever any of those releases
// accepts. [CheckRelease] checks against one release, and [Config.CheckHost] and [CheckFiles] add
// the checks that depend on the machine. The methods of [Watcher] tell whether a file matches, and
// with what arguments and environment the command runs. Where releases differ, the methods of [Release] answer
// for one release.
package direvent

import (
	"errors"
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
	"github.com/grecs-go/grecs/wordsplit"
)

// Config is the whole configuration. Times are in seconds.
type Config struct {
	User            keywords.At[string] `arg:"name" doc:"Run as this user"`
	Foreground      bool                `doc:"Stay in the foreground"`
	Pidfile         string              `arg:"file" doc:"Write the process ID here"`
	Syslog          Syslog              `grecs:",block" doc:"How to log"`
	Debug           int32               `arg:"level" doc:"How much to tell, from 0 to 3"`
	ShutdownTimeout *float64            `arg:"seconds" doc:"On stopping, wait this long for the commands; 1 if not given (5.5)"`
	Environ         []Environ           `grecs:",block" doc:"Change the environment of every command (5.3)"`
	Watchers        []Watcher           `grecs:"watcher,block" doc:"Run a command when files change"`
}

// Syslog is the syslog block.
type Syslog struct {
	Label         string            `grecs:",tag,hidden"` // direvent allows a tag, and ignores it
	Facility      keywords.Facility `arg:"name" doc:"Log with this facility: user, daemon, auth, authpriv, mail, cron or local0 to local7"`
	Tag           string            `doc:"Start each message with this"`
	PrintPriority bool              `doc:"Show each message's priority"`
}

// A Watcher is one watcher block.
type Watcher struct {
	Label        string              `grecs:",tag,hidden"` // direvent allows a tag, and ignores it
	Paths        []keywords.At[Path] `grecs:"path,required" doc:"Watch this directory or file"`
	Events       []string            `grecs:"event,accumulate,variadic" arg:"name" enum:"create|delete|write|attrib|change|ACCESS|ATTRIB|CLOSE_WRITE|CLOSE_NOWRITE|CREATE|DELETE|MODIFY|MOVED_FROM|MOVED_TO|OPEN" doc:"React to these events, rather than to all; those in capitals are Linux's"`
	Files        []Pattern           `grecs:"file,accumulate,variadic" arg:"pattern" doc:"React only to these files: globs, or /regexps/"`
	Command      wordsplit.Command   `grecs:",required" doc:"Run this command line"`
	User         keywords.At[string] `arg:"name" doc:"Run it as this user"`
	Group        keywords.At[string] `grecs:",extra" arg:"group"` // written after the user, in place of that user's own group
	Timeout      uint32              `arg:"seconds" default:"5" doc:"Stop it after this long"`
	MaxInstances uint32              `doc:"Run it at most this many times at once (5.4)"`
	Options      []string            `grecs:"option,accumulate" arg:"name" enum:"shell|wait|nowait|stdout|stderr" doc:"How to run it"`
	EnvironItems []string            `grecs:"environ,accumulate,variadic" arg:"item" doc:"Change its environment: -, --, -NAME, NAME, NAME=VALUE, NAME+=VALUE or NAME=+VALUE"`
	Environ      []Environ           `grecs:"environ" doc:"Change its environment (5.3)"`
}

// Waits reports whether direvent 5.4 and 5.5 wait for the command before they handle the next event. Of
// the options wait and nowait, the later one applies. With neither, 5.2 and 5.3 wait although this
// returns false, so use [Release.Waits] if the release matters.
func (w *Watcher) Waits() bool { return Release{}.Waits(w) }

// A Path is the statement "path NAME [recursive [DEPTH]];".
type Path struct {
	Name  string `grecs:",arg"`
	Mode  string `grecs:",arg" enum:"recursive"`
	Depth *int64 `grecs:",arg"`
}

// Levels returns how many levels of directories below the path are watched, or -1 for all.
func (p Path) Levels() int64 {
	switch {
	case p.Mode == "":
		return 0
	case p.Depth == nil:
		return -1
	}
	return *p.Depth
}

// ValidateGrecs checks that direvent has the facility.
func (s *Syslog) ValidateGrecs(block *tree.Node) error {
	if s.Facility == "" || slices.Contains(scalar.DaemonFacilities(), string(s.Facility)) {
		return nil
	}

	at := block.KeywordSpan()
	for n := range block.Children() {
		if n.Keyword() == "facility" {
			at = n.Value().Span()
		}
	}
	return diag.Errorf(at,
		"direvent has no facility '%s': write user, daemon, auth, authpriv, mail, cron or local0 to local7", s.Facility)
}

// ValidateGrecs refuses a statement that has both a list and other values, as direvent does. It
// warns about a command or patterns that will not work as they seem to.
func (w *Watcher) ValidateGrecs(block *tree.Node) error {
	var found inspect.Findings
	for n := range block.Children() {
		if n.NumValues() > 1 && slices.ContainsFunc(slices.Collect(n.Values()), tree.Value.IsList) {
			found.Errorf(n.Span(), "'%s' takes one list or several words, not both: write (a, b, c)", n.Keyword())
		}
		if n.Keyword() == "user" && n.Value().Text() == "" {
			found.Errorf(n.Span(), "the name of a user cannot be empty")
		}
	}

	if slices.Contains(w.Options, "wait") && slices.Contains(w.Options, "nowait") {
		found.Warnf(block.KeywordSpan(), code.Rejected, "",
			"this watcher has both wait and nowait; remove one, since only the later one applies")
	}

	command := commandOf(block)
	if !inspect.IsForPort(block) {
		lintShellInjection(command, &found)
	}
	lintShellSyntax(command, &found)
	lintExpansion(block, command, &found)
	lintPatterns(block, &found)
	w.lintLoop(block, command, &found)
	return found.Err()
}

// defaults maps a keyword's path to its default, for the defaults that are not in the tags of [Config].
var defaults = map[string]string{
	"debug": "0", "syslog.facility": "daemon", "syslog.tag": "direvent", "shutdown-timeout": "1",
}

// ValidateGrecs checks that no path is watched with two different depths, and fills in the defaults for syslog.
func (c *Config) ValidateGrecs(root *tree.Node) error {
	inspect.Default(&c.Syslog.Facility, defaults, root, "syslog.facility")
	inspect.Default(&c.Syslog.Tag, defaults, root, "syslog.tag")

	isForPort := inspect.IsForPort(root)
	inspect.OnMachine(root, func(version string) error {
		return errors.Join(c.CheckHost(), releaseOrOldest(version).forLoad(isForPort).checkFiles(root))
	})

	var found inspect.Findings
	first := map[string]keywords.At[Path]{}
	for _, watcher := range c.Watchers {
		for _, path := range watcher.Paths {
			earlier, seen := first[path.Value.Name]
			if !seen {
				first[path.Value.Name] = path
			} else if earlier.Value.Levels() != path.Value.Levels() {
				found.Errorf(path.Span,
					"this path is watched to another depth at %s; give both the same 'recursive'", earlier.Span.Start())
			}
		}
	}
	return found.Err()
}

// CheckHost checks that this machine has the users and groups that the configuration names. The
// error is a [diag.List].
func (c *Config) CheckHost() error {
	users := []keywords.At[string]{c.User}
	for _, watcher := range c.Watchers {
		users = append(users, watcher.User)
	}

	var found inspect.Findings
	for _, name := range users {
		if name.Value != "" && !inspect.HasUser(name.Value) {
			found.Errorf(name.Span, "this machine has no user '%s'; write a user's name", name.Value)
		}
	}
	for _, watcher := range c.Watchers {
		if group := watcher.Group; group.Value != "" && !inspect.HasGroup(group.Value) {
			found.Errorf(group.Span, "this machine has no group '%s'; write a group's name", group.Value)
		}
	}
	return found.Err()
}
