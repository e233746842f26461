package dicod

import (
	"fmt"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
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
	{version: "2.11", lacks: map[string][]string{"gcide": {"html", "watch"}}},
	{version: "2.12", grecs2024: true, conv: true},
}

// NewLoader returns a loader that reads files as dicod 2.11 does: with its include directories, m4, and its
// spelling of values. m4 is restricted unless you set M4. It refuses whatever dicod's own parser would, and
// applies "grecs-lint: ignore" comments. Loading a [Config] with it gives the diagnostics of
// grecs-lint --daemon=dicod.
func NewLoader() *grecs.Loader { return releases[0].loader() }

// NewReleaseLoader is like [NewLoader] for one release, which is "2.11" or "2.12".
func NewReleaseLoader(release string) (*grecs.Loader, error) {
	if r := releaseNamed(release); r.version == release {
		return r.loader(), nil
	}
	return nil, fmt.Errorf("dicod: the release must be %s, not %q", strings.Join(versions(), " or "), release)
}

// releaseNamed returns the release that has a version, or else the newest, which accepts the most.
func releaseNamed(version string) release {
	for _, r := range releases {
		if r.version == version {
			return r
		}
	}
	return releases[len(releases)-1]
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
		Check: r.begin,
	}
	if r.grecs2024 {
		loader.Syntax = grecs.Syntax2024()
	}
	if !r.conv {
		loader.Syntax = daemon.SyntaxWithout(loader.Syntax, []string{"database.conv"})
	}
	return loader
}

// begin starts a load for the release. It refuses the keywords that a [Config] has and the release lacks, even if
// the tree is not decoded. All else is left to check.
func (r release) begin(root *tree.Node) error {
	inspect.SetRelease(root, r.version)
	var found inspect.Findings
	for db := range inspect.Named(root, "database") {
		if n := inspect.Last(db, "conv"); n != nil && !r.conv {
			found.Errorf(n.KeywordSpan(), "dicod %s has no 'conv': remove it, or check for a later release", r.version)
		}
	}
	return found.Err()
}
