// Package daemon describes a daemon to the commands and the language server.
//
// A [Daemon] is a program that reads a configuration, such as dicod. It gives the tools a loader for each
// version, and may say which values are names and answer the questions of grecs-conf explain. Each daemon's
// package calls [Register] as it is initialized, so a command knows the daemons whose packages it links.
//
// A [Release] is one version of a daemon. The user selects releases by name, which [Parse] reads:
//
//	--daemon=dicod                   the default versions of dicod
//	--daemon=dicod-2.11,dicod-2.12   two releases
//	--daemon=none                    no daemon, whatever the file is called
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

	Versions        []string // the versions of its releases, oldest first
	DefaultVersions []string // the versions that the name alone means

	// NewLoader returns the loader of a release, with its keywords and its checks of the file.
	NewLoader func(version string) *grecs.Loader

	// Several programs may share a file, as the programs of Mailutils do. One Daemon then stands for
	// the file, and is checked as each of its Members. The Site of each member points back to that Daemon.
	Members []*Daemon
	Site    *Daemon

	// Defaults maps the path of a keyword, such as "syslog.tag", to a default that the table does not have.
	Defaults map[string]string

	// Names says which values define a name or refer to one. It is nil if no statement refers to another.
	Names NameRules

	// Parameters, if set, returns the words that may follow the word first in a command.
	// path holds the keywords from the outermost block down to the command's statement.
	Parameters func(root *tree.Node, version string, path []string, first string) []Parameter

	// Compare, if set, warns about settings that the versions older and newer both accept, but treat differently.
	Compare func(root *tree.Node, older, newer string) error

	// The Explain functions answer questions about a tree that has loaded. Each may be nil.
	ExplainClient func(root *tree.Node, version string, client Client) (Answer, error)
	ExplainEvent  func(root *tree.Node, version, event, file string) (Answer, error)
	// ExplainUser gets the tree of the main file, and then the tree of the user's own file, if there is one.
	ExplainUser func(roots []*tree.Node, version, user string) (Answer, error)

	Events          []string // the events that ExplainEvent can be asked about
	ClientsLogIn    bool     // ExplainClient has a use for the client's user and groups
	ExplainExamples []string // arguments of grecs-conf explain, for its help
}

// A Parameter is a word that an editor can offer.
type Parameter struct{ Word, Doc string }

// None is the name that selects no daemon, and keeps one from being inferred.
const None = "none"

// registered holds the daemons in the order in which they were registered.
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

// Programs returns a release for each program that reads a shared file. If r does not stand for
// a shared file, Programs returns r alone.
func (r Release) Programs() []Release {
	if !r.IsSharedFile() {
		return []Release{r}
	}

	var programs []Release
	for _, member := range r.Members {
		programs = append(programs, Release{Daemon: member, Version: r.Version})
	}
	return programs
}

// Loader returns a new loader for the release.
func (r Release) Loader() *grecs.Loader { return r.NewLoader(r.Version) }

// Syntax returns the name of the syntax that the release reads.
func (r Release) Syntax() string { return r.Loader().Request().Language.Name }

// SyntaxWithout returns syntax as it is for a release that lacks the keywords in lacks, so that no help offers them.
func SyntaxWithout(syntax grecs.Syntax, lacks []string) grecs.Syntax {
	return grecs.Syntax(engine.Syntax(syntax).Without(lacks))
}

// OtherSyntax returns an error if any of the releases reads a syntax other than the named one.
// The error says which syntax that release reads. An empty name agrees with every release.
func OtherSyntax(releases []Release, syntax string) error {
	for _, r := range releases {
		if syntax != "" && syntax != r.Syntax() {
			return fmt.Errorf("%s reads the syntax %s", r, r.Syntax())
		}
	}
	return nil
}

// Releases returns the daemon's releases that have the given versions.
func (d *Daemon) Releases(versions ...string) []Release {
	var releases []Release
	for _, version := range versions {
		releases = append(releases, Release{Daemon: d, Version: version})
	}
	return releases
}

// OldestAndNewest returns the releases to try, in order, for a file whose release nobody has named.
// The releases between the two accept whatever both accept.
func (d *Daemon) OldestAndNewest() []Release {
	return slices.Compact(d.Releases(d.Versions[0], d.Versions[len(d.Versions)-1]))
}

// Names returns every name that --daemon takes: each daemon's, each release's, and [None].
func Names() []string {
	var names []string
	for _, d := range registered {
		names = append(names, d.Name)
		for _, version := range d.Versions {
			names = append(names, d.Name+"-"+version)
		}
	}
	return append(names, None)
}

// Lookup returns the releases that list means. The list is one of the [Names], or several
// with commas between them. Lookup returns nil for anything else.
func Lookup(list string) []Release {
	releases, _ := Parse(list)
	return releases
}

// Parse is like [Lookup], but says what is wrong with the list. An empty list and [None] give no releases.
func Parse(list string) ([]Release, error) {
	if list == "" || list == None {
		return nil, nil
	}

	var releases []Release
	for name := range strings.SplitSeq(list, ",") {
		more := named(name)
		if more == nil {
			return nil, errors.New("it must be " + report.JoinOr(Names()) + report.Suggest(name, Names()))
		}
		if releases != nil && releases[0].Daemon != more[0].Daemon {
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
