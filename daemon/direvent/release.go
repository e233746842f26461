package direvent

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A Release is one version of direvent, and how it differs from the others. Its methods say what
// that version does for an event. [FindRelease] returns one.
type Release struct {
	version string
	adds    []string // what the releases before it lack, as daemon.SyntaxWithout takes it

	grecs2024    bool   // it reads the grecs-2024 syntax
	joinsStrings bool   // adjacent quoted strings are one value
	ownMacros    bool   // a command expands only direvent's macros, and its shell is /bin/sh
	bothMacros   bool   // an event has its generic and its system macros, and "write" includes closing
	onlyGeneric  bool   // it asks the kernel only for what the generic events need
	allEvents    bool   // a watcher that names no event gets the system events too
	needsWatcher string // what it does without a watcher, such as "crashes", if that is known
	losesFiles   bool   // it stops watching a single file once that is replaced, and may crash if a path is missing
	filtersDirs  bool   // at startup, it enters only the directories that match the file patterns
	needsCreate  bool   // it enters a new directory only if a watcher of the path has the event create
	ownEvents    bool   // an event on a watched directory itself, as from chmod, runs the command
	waits        bool   // it waits for a command unless the watcher says nowait, in spite of its manual
}

// releases lists the releases that we know, oldest first.
var releases = []Release{
	{
		version: "5.2", joinsStrings: true, ownMacros: true, bothMacros: true,
		losesFiles: true, filtersDirs: true, needsWatcher: "crashes",
		needsCreate: true, ownEvents: true, waits: true,
	},
	{
		version: "5.3", adds: []string{"environ{}", "watcher.environ{}", "watcher.event=change"},
		onlyGeneric: true, waits: true,
	},
	{version: "5.4", adds: []string{"watcher.max-instances"}, allEvents: true},
	{version: "5.5", adds: []string{"shutdown-timeout"}, grecs2024: true, allEvents: true, needsWatcher: "exits"},
}

// FindRelease returns the release that has a version, which is "5.2" to "5.5".
func FindRelease(version string) (Release, error) {
	r, _, err := findRelease(version)
	return r, err
}

// findRelease returns the release that has a version, and the releases after it.
func findRelease(version string) (r Release, later []Release, err error) {
	i := slices.IndexFunc(releases, func(r Release) bool { return r.version == version })
	if i < 0 {
		oldest, newest := releases[0].version, releases[len(releases)-1].version
		return r, nil, fmt.Errorf("direvent: the release must be %s to %s, not %q", oldest, newest, version)
	}
	return releases[i], releases[i+1:], nil
}

// NewLoader returns a loader that reads files as one release of direvent does: with its
// syntax, its include directories, its spelling of values and [CheckRelease]. It refuses
// whatever direvent's own parser would, and applies "grecs-lint: ignore" comments. Loading a
// [Config] with it gives the diagnostics of grecs-lint --daemon. release is "5.2" to "5.5".
func NewLoader(release string) (*grecs.Loader, error) {
	r, later, err := findRelease(release)
	if err != nil {
		return nil, err
	}

	loader := &grecs.Loader{
		StandardDirs:   []string{"/usr/share/direvent/" + release, "/usr/share/direvent/include"},
		LibgrecsValues: true,
		Portable:       true,
		Waivers:        true,
		NoConcat:       !r.joinsStrings,
		Check:          r.check,
	}
	if r.grecs2024 {
		loader.Syntax = grecs.Syntax2024()
	}

	var lacks []string
	for _, other := range later {
		lacks = append(lacks, other.adds...)
	}
	loader.Syntax = daemon.SyntaxWithout(loader.Syntax, lacks)
	return loader, nil
}

// NewPortLoader is like [NewLoader], but for a port of direvent, which need not repeat
// the faults of the C program. It leaves out the warnings that are only about those
// faults. The port must then:
//
//   - get its commands from [Release.Command], which never runs a file's name as shell code;
//   - enter every directory below a recursive path, whatever the watcher's patterns and events;
//   - go on watching a single file after it has been replaced;
//   - give each of several paths that overlap its events;
//   - not crash if there is no watcher, or if a path is missing.
func NewPortLoader(release string) (*grecs.Loader, error) {
	loader, err := NewLoader(release)
	if err != nil {
		return nil, err
	}

	check := loader.Check
	loader.Check = func(root *tree.Node) error {
		inspect.SetForPort(root)
		return check(root)
	}
	return loader, nil
}

// forLoad returns the release as a load is to judge it. For a port, that is without the faults of the C program.
func (r Release) forLoad(isForPort bool) Release {
	if isForPort {
		r.losesFiles = false
		r.filtersDirs = false
		r.needsCreate = false
	}
	return r
}

// Waits reports whether the release waits for the watcher's command before it handles the next event.
// Of the options wait and nowait, the later one applies. With neither, 5.2 and 5.3 wait, and later
// releases do not.
func (r Release) Waits(w *Watcher) bool {
	waits := r.waits
	for _, option := range w.Options {
		if option == "wait" || option == "nowait" {
			waits = option == "wait"
		}
	}
	return waits
}

// check is the Check of the release's loader. It returns all that the release finds wrong with a tree, even
// a tree that does not decode. The checks that hold for every release are left to the validators.
func (r Release) check(root *tree.Node) error {
	inspect.SetRelease(root, r.version)
	var found inspect.Findings
	found.Add(CheckRelease(root, r.version))
	r.forLoad(inspect.IsForPort(root)).lint(root, &found)
	return found.Err()
}

// CheckRelease reports the statements that a [Config] accepts but the given release of direvent
// does not. release is "5.2", "5.3", "5.4" or "5.5". Mistakes in the tree are returned as a
// [diag.List].
func CheckRelease(root *tree.Node, release string) error {
	_, later, err := findRelease(release)
	if err != nil {
		return err
	}

	c := releaseChecker{version: release, later: later}
	for n := range root.Walk() {
		c.statement(n)
	}
	return c.Err()
}

// A releaseChecker finds the statements that one release does not accept.
type releaseChecker struct {
	inspect.Findings
	version string
	later   []Release // the releases after that version
}

// statement checks the statement or block n, but not the children of a block.
func (c *releaseChecker) statement(n *tree.Node) {
	c.require(n.KeywordSpan(), n.Keyword(), "'"+n.Keyword()+"'")

	value := n.Value()
	switch n.Keyword() {
	case "set", "clear", "shutdown-timeout":
		checkStrictValue(n, &c.Findings)
	case "environ":
		if n.IsBlock() {
			c.require(n.KeywordSpan(), "environ{}", "the 'environ' block")
		}
	case "event":
		checkWords(n, "Events", "; a watcher with no event left fires on every event", &c.Findings)
		for name := range inspect.ItemsOf(n) {
			if name.Text() == "change" {
				c.require(name.Span(), "event=change", "the event 'change'")
			}
		}
	case "option":
		checkWords(n, "Options", "", &c.Findings)
		if n.NumValues() == 1 && !value.IsList() {
			c.Errorf(value.Span(), "direvent %s takes only a list here: write option (%s);", c.version, value.Text())
			c.Offer(inspect.Rewrite(value.Span(), func(written string) string { return "(" + written + ")" }))
		}
	case "facility":
		if name, err := keywords.Convert[keywords.Facility](value); err == nil && string(name) != value.Text() {
			c.Errorf(value.Span(), "direvent %s takes only the name, in lower case: write %s", c.version, name)
			c.Offer(inspect.Replace(value.Span(), string(name)))
		}
	}
}

// require reports an error if a feature came with a later release. The feature is spelled as in
// Release.adds, without any "watcher.", and description is what the message calls it.
func (c *releaseChecker) require(at diag.Span, feature, description string) {
	for _, r := range c.later {
		if slices.Contains(r.adds, feature) || slices.Contains(r.adds, "watcher."+feature) {
			c.Errorf(at, "%s came with direvent %s, so %s complains and runs without it", description, r.version, c.version)
		}
	}
}

// checkWords reports each word of the statement n that is not in the enum tag of a field of Watcher.
// consequence is added to the hint.
func checkWords(n *tree.Node, field, consequence string, found *inspect.Findings) {
	described, _ := reflect.TypeFor[Watcher]().FieldByName(field)
	choices := strings.Split(described.Tag.Get("enum"), "|")
	for word := range inspect.ItemsOf(n) {
		if !word.IsList() && !slices.Contains(choices, word.Text()) {
			found.BadWord(word.Span(), word.Text(), choices, "direvent complains and runs without it"+consequence)
		}
	}
}

// variableName matches a valid name of an environment variable.
var variableName = lexical.Regexp(`^[A-Za-z_]\w*$`)

// checkStrictValue checks a set, clear or shutdown-timeout statement, of which direvent accepts fewer
// values than a Config does.
func checkStrictValue(n *tree.Node, found *inspect.Findings) {
	at := n.Value().Span()
	name, _, hasEquals := strings.Cut(n.Value().Text(), "=")
	isAssignment := n.Keyword() == "set" && hasEquals

	switch {
	case isAssignment && strings.ContainsAny(name, " \t"):
		found.Errorf(at, `the name of a variable cannot have a blank: write set "NAME=VALUE";`)
	case isAssignment && name != "" && !variableName().MatchString(name):
		found.Errorf(at, `only the name of a variable can come before '=': to add to one, write set "NAME=$NAME:VALUE";`)
	case n.Keyword() == "clear" && n.NumValues() > 0:
		found.Errorf(at, "'clear' takes no value: write clear;")
	case n.Keyword() == "shutdown-timeout" && strings.HasPrefix(name, "-"):
		found.Errorf(at, "the timeout cannot be negative")
	}
}
