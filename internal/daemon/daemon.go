// Package daemon describes a daemon to the commands and the language server.
// Each daemon's package registers one Daemon.
package daemon

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/tree"
)

// A Daemon is all that the tools know of one program.
type Daemon struct {
	Name  string   // as --daemon takes it
	Files []string // the usual names of its main file

	Versions        []string // of its releases, oldest first
	DefaultVersions []string // those that the name alone means
	// NewLoader returns the loader of a release, with its keywords and its checks of the file.
	NewLoader func(version string) *grecs.Loader

	// Several programs may share a file. One Daemon then stands for the file, and is checked as each of its Members.
	Members []*Daemon
	Site    *Daemon // of a member

	Defaults map[string]string // where the table has none, by the keywords that lead there, with dots between them

	Names NameRules // nil if no statement refers to another
	// Parameters, if set, returns the words that may follow the first in a command. path is as for Names.
	Parameters func(root *tree.Node, version string, path []string, first string) []Parameter

	// Compare, if set, warns about what two releases both accept in a tree, and do not do alike.
	Compare func(root *tree.Node, older, newer string) error

	// The questions that it answers about a tree that has loaded. Each may be nil.
	ExplainClient func(root *tree.Node, version string, client Client) (Answer, error)
	ExplainEvent  func(root *tree.Node, version, event, file string) (Answer, error)
	// ExplainUser gets the tree of the main file, and then that of the user's own, if any.
	ExplainUser func(roots []*tree.Node, version, user string) (Answer, error)
	Events      []string // those that can be asked about

	ClientsLogIn    bool     // ExplainClient has a use for the client's user and groups
	ExplainExamples []string // arguments of grecs-conf explain, for its help
}

// A Parameter is a word that an editor can offer.
type Parameter struct{ Word, Doc string }

// None is the name that selects no daemon, and keeps one from being inferred.
const None = "none"

var registered []*Daemon

// Register adds daemons to the list. Call it only while packages are initialized.
func Register(daemons ...*Daemon) { registered = append(registered, daemons...) }

// All returns the daemons whose packages are linked.
func All() []*Daemon { return registered }

// A Release is one version of a daemon. In the zero Release, there is no daemon.
type Release struct {
	*Daemon
	Version string
}

// String returns the shortest name that --daemon takes for the release.
func (r Release) String() string {
	if slices.Equal(r.DefaultVersions, []string{r.Version}) {
		return r.Name
	}
	return r.Name + "-" + r.Version
}

// IsSharedFile reports whether the release stands for a file that several programs read.
func (r Release) IsSharedFile() bool { return r.Daemon != nil && r.Members != nil }

// Programs returns those of a shared file, or else the release itself.
func (r Release) Programs() (programs []Release) {
	if !r.IsSharedFile() {
		return []Release{r}
	}
	for _, member := range r.Members {
		programs = append(programs, Release{member, r.Version})
	}
	return programs
}

// Loader returns a new loader for the release.
func (r Release) Loader() *grecs.Loader { return r.NewLoader(r.Version) }

// Syntax returns the name of the syntax that the release reads.
func (r Release) Syntax() string { return r.Loader().Request().Language.Name }

// SyntaxWithout returns the syntax of a release that lacks some keywords, so that no help offers those.
func SyntaxWithout(syntax grecs.Syntax, lacks []string) grecs.Syntax {
	return grecs.Syntax(engine.Syntax(syntax).Without(lacks))
}

// OtherSyntax returns an error that names the syntax of a release which does not read the given one. That may be empty.
func OtherSyntax(releases []Release, syntax string) error {
	for _, r := range releases {
		if syntax != "" && syntax != r.Syntax() {
			return fmt.Errorf("%s reads the syntax %s", r, r.Syntax())
		}
	}
	return nil
}

// Releases returns those that have some versions.
func (d *Daemon) Releases(versions ...string) (releases []Release) {
	for _, version := range versions {
		releases = append(releases, Release{d, version})
	}
	return releases
}

// OldestAndNewest returns the releases to try, in order, for a file whose release nobody has named.
// What both of them accept, those between them do too.
func (d *Daemon) OldestAndNewest() []Release {
	return slices.Compact(d.Releases(d.Versions[0], d.Versions[len(d.Versions)-1]))
}

// Names returns what --daemon takes.
func Names() (names []string) {
	for _, d := range registered {
		names = append(names, d.Name)
		for _, version := range d.Versions {
			names = append(names, d.Name+"-"+version)
		}
	}
	return append(names, None)
}

// Lookup returns the releases that one of the Names means, or several with commas between them.
// It returns nil for anything else.
func Lookup(list string) []Release {
	releases, _ := Parse(list)
	return releases
}

// Parse is Lookup, but says what is wrong with a list.
func Parse(list string) (releases []Release, err error) {
	if list == "" || list == None {
		return nil, nil
	}
	for name := range strings.SplitSeq(list, ",") {
		more := named(name)
		switch {
		case more == nil:
			return nil, errors.New("it must be " + report.JoinOr(Names()) + report.Suggest(name, Names()))
		case releases != nil && releases[0].Daemon != more[0].Daemon:
			return nil, fmt.Errorf("a list names releases of one daemon, not both %s and %s", releases[0].Name, more[0].Name)
		}
		for _, r := range more {
			if !slices.Contains(releases, r) {
				releases = append(releases, r)
			}
		}
	}
	return releases, nil
}

// named returns the releases that one name means, such as dicod or dicod-2.12, or nil.
// The name of a daemon may itself have a hyphen.
func named(name string) []Release {
	for _, d := range registered {
		if name == d.Name {
			return d.Releases(d.DefaultVersions...)
		}
		if version, ok := strings.CutPrefix(name, d.Name+"-"); ok && slices.Contains(d.Versions, version) {
			return d.Releases(version)
		}
	}
	return nil
}

// ForFile returns the daemon whose main file usually has this name, or nil.
func ForFile(name string) *Daemon {
	for _, d := range registered {
		if slices.Contains(d.Files, filepath.Base(name)) {
			return d
		}
	}
	return nil
}
