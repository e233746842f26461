package dicod

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/tree"
)

// A release is one version of dicod, and how it differs from the others.
type release struct {
	version   string
	grecs2024 bool // it reads that syntax
	conv      bool // a database has that keyword

	lacks map[string][]string // the words of a handler that only later releases take, by module
}

// releases lists them oldest first.
var releases = []release{
	{version: "2.11", lacks: map[string][]string{"gcide": {"html", "watcher"}}},
	{version: "2.12", grecs2024: true, conv: true},
}

// NewLoader returns a loader that reads files as dicod 2.11 does: with its include directories, m4, and its
// spelling of values. m4 is restricted unless you set M4. It refuses whatever dicod's own parser would, and
// applies "grecs-lint: ignore" comments. Loading a [Config] with it gives the diagnostics of
// grecs-lint --daemon=dicod.
func NewLoader() *grecs.Loader { return releases[0].loader() }

// NewReleaseLoader is like [NewLoader] for one release, which is "2.11" or "2.12".
func NewReleaseLoader(release string) (*grecs.Loader, error) {
	if r, found := findRelease(release); found {
		return r.loader(), nil
	}
	return nil, fmt.Errorf("dicod: the release must be %s, not %q", strings.Join(versions(), " or "), release)
}

func findRelease(version string) (release, bool) {
	for _, r := range releases {
		if r.version == version {
			return r, true
		}
	}
	return release{}, false
}

func versions() (all []string) {
	for _, r := range releases {
		all = append(all, r.version)
	}
	return all
}

func (r release) loader() *grecs.Loader {
	loader := &grecs.Loader{
		Secrets:      inspect.Table[Config](),
		StandardDirs: include.StandardDirs("/usr", "dico", r.version),
		RestrictedM4: true, BracketQuotes: true, LibgrecsValues: true, Portable: true, Waivers: true,
		Check: r.check,
	}
	if r.grecs2024 {
		loader.Syntax = grecs.Syntax2024()
	}
	return loader
}

// check reports the statements that a [Config] accepts, but the release does not.
func (r release) check(root *tree.Node) error {
	var found inspect.Findings
	loaded := instancesOf(root)
	for db := range inspect.Named(root, "database") {
		m, at, words := loaded.handlerOf(db)
		r.handlerFault(m, words).warn(at, "this database", &found)
		if n := inspect.Last(db, "conv"); n != nil && !r.conv {
			found.Errorf(n.KeywordSpan(), "dicod %s has no 'conv': remove it, or check for a later release", r.version)
		}
	}
	return found.Err()
}
