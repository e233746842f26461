package direvent

import (
	"errors"
	"fmt"
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// NewLoader returns a loader that reads files as one release of direvent does: with its
// syntax, its include directories, its spelling of values and [CheckRelease]. It refuses
// whatever direvent's own parser would, and applies "grecs-lint: ignore" comments. Loading a
// [Config] with it gives the diagnostics of grecs-lint --daemon. release is "5.2" to "5.5".
func NewLoader(release string) (*grecs.Loader, error) {
	if err := validateRelease(release); err != nil {
		return nil, err
	}
	loader := &grecs.Loader{
		StandardDirs:   []string{"/usr/share/direvent/" + release, "/usr/share/direvent/include"},
		LibgrecsValues: true, Portable: true, Waivers: true,
		Check: func(root *tree.Node) error {
			return errors.Join(CheckRelease(root, release), lintRelease(root, release))
		},
	}
	if release == "5.5" {
		loader.Syntax, loader.NoConcat = grecs.Syntax2024(), true
	}
	return loader, nil
}

// lintRelease returns the warnings that hold for only some releases.
func lintRelease(root *tree.Node, release string) error {
	var found daemon.Findings
	for block := range daemon.Named(root, "watcher") {
		lintJoined(block, &found)
	}
	if release == "5.2" {
		lint52(root, &found)
	}
	return found.Err()
}

func validateRelease(release string) error {
	if !slices.Contains([]string{"5.2", "5.3", "5.4", "5.5"}, release) {
		return fmt.Errorf("direvent: the release must be 5.2 to 5.5, not %q", release)
	}
	return nil
}

// CheckRelease reports the statements that a [Config] accepts but the given release of direvent
// does not. release is "5.2", "5.3", "5.4" or "5.5". Mistakes in the tree are returned as a
// [diag.List].
func CheckRelease(root *tree.Node, release string) error {
	if err := validateRelease(release); err != nil {
		return err
	}
	var found daemon.Findings
	since := func(first string, at diag.Span, what string) {
		if release < first {
			found.Errorf(at, "%s came with direvent %s, so %s refuses it", what, first, release)
		}
	}
	for n := range root.Walk() {
		switch value := n.Value(); n.Keyword() {
		case "shutdown-timeout":
			since("5.5", n.KeywordSpan(), "'shutdown-timeout'")
		case "max-instances":
			since("5.4", n.KeywordSpan(), "'max-instances'")
		case "environ":
			if n.IsBlock() {
				since("5.3", n.KeywordSpan(), "the 'environ' block")
			}
		case "event":
			for v := range n.Values() {
				for name := range v.Items() {
					if name.Text() == "change" {
						since("5.3", name.Span(), "the event 'change'")
					}
				}
			}
		case "option":
			if release == "5.2" && n.NumValues() == 1 && !value.IsList() {
				found.Errorf(value.Span(), "direvent 5.2 takes only a list here: write option (%s);", value.Text())
				found.Offer(daemon.Rewrite(value.Span(), func(written string) string { return "(" + written + ")" }))
			}
		case "facility":
			if name, err := keywords.Convert[keywords.Facility](value); err == nil && string(name) != value.Text() {
				if release == "5.2" || new(keywords.Facility).UnmarshalText([]byte(value.Text())) != nil { // only dicod takes the start of a name
					found.Errorf(value.Span(), "direvent %s takes only the name, in lower case: write %s", release, name)
					found.Offer(daemon.Replace(value.Span(), string(name)))
				}
			}
		}
	}
	return found.Err()
}
