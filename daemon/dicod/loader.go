package dicod

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// A release is one version of dicod, and how it differs from the others.
type release struct {
	version string
	adds    []string // the keywords that the releases before it lack, as daemon.SyntaxWithout takes them

	// addsParameters maps a module to the words of its handler that the releases before this one lack.
	addsParameters map[string][]string

	grecs2024 bool // it reads the grecs-2024 syntax
}

// releases lists the releases that we know, oldest first.
var releases = []release{
	{version: "2.11"},
	{
		version: "2.12", grecs2024: true,
		adds: []string{"database.conv"}, addsParameters: map[string][]string{"gcide": {"html", "watch"}},
	},
}

// later returns the releases after r.
func (r release) later() []release { return releases[slices.Index(versions(), r.version)+1:] }

// lacks returns the paths of the keywords that only later releases have.
func (r release) lacks() []string {
	var paths []string
	for _, other := range r.later() {
		paths = append(paths, other.adds...)
	}
	return paths
}

// has reports whether the release has the keyword at path, such as "database.conv".
func (r release) has(path string) bool { return !slices.Contains(r.lacks(), path) }

// lacksParameters returns the words of a module's handler that only later releases take.
func (r release) lacksParameters(module string) []string {
	var words []string
	for _, other := range r.later() {
		words = append(words, other.addsParameters[module]...)
	}
	return words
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

// versions returns the version of each release, oldest first.
func versions() []string {
	var all []string
	for _, r := range releases {
		all = append(all, r.version)
	}
	return all
}

// loader returns a new loader that reads files as the release does.
func (r release) loader() *grecs.Loader {
	loader := &grecs.Loader{
		Secrets:        inspect.Table[Config](),
		StandardDirs:   include.StandardDirs("/usr", "dico", r.version),
		RestrictedM4:   true,
		BracketQuotes:  true,
		LibgrecsValues: true,
		Portable:       true,
		Waivers:        true,
		Check:          r.begin,
	}

	if r.grecs2024 {
		loader.Syntax = grecs.Syntax2024()
	}
	if lacks := r.lacks(); lacks != nil {
		loader.Syntax = daemon.SyntaxWithout(loader.Syntax, lacks)
	}
	return loader
}

// begin starts a load for the release. It refuses the keywords that a [Config] has and the release lacks, even if
// the tree is not decoded. All else is left to release.check.
func (r release) begin(root *tree.Node) error {
	inspect.SetRelease(root, r.version)

	var found inspect.Findings
	for _, path := range r.lacks() {
		for _, n := range inspect.LastInEach(root, path) {
			found.Errorf(n.KeywordSpan(),
				"dicod %s has no '%s': remove it, or check for a later release", r.version, n.Keyword())
		}
	}
	return found.Err()
}
