package mailutils

import (
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/mailsyntax"
	"github.com/grecs-go/grecs/tree"
)

// init registers the names that --daemon takes: each program whose keywords
// we know, and "mailutils", which checks the site-wide file for every program.
func init() {
	site := describe("mailutils")
	site.Files = []string{"mailutils.conf"}
	site.NewLoader = func(string) *grecs.Loader { return newPlainLoader("") }
	daemon.Register(site)

	for _, name := range mailsyntax.Programs {
		if name == mailsyntax.Retired {
			continue
		}
		member := describe(name)
		member.Site = site
		site.Members = append(site.Members, member)

		if _, isDescribed := findProgram(name); isDescribed {
			daemon.Register(member)
		}
	}
}

// describe returns what the commands need to know about the named program.
func describe(name string) *daemon.Daemon {
	inRelease := func(version string) programRelease {
		r, _ := findProgramRelease(name, version) // the commands pass only the versions that are listed below
		return r
	}
	newestFirst := versions()
	slices.Reverse(newestFirst)

	p := programNamed(name)
	d := &daemon.Daemon{
		Name:            name,
		Versions:        versions(),
		DefaultVersions: newestFirst,
		Defaults:        p.defaults,
		NewLoader: func(version string) *grecs.Loader {
			r := inRelease(version)
			loader := r.loader()
			loader.Keywords = r.table()
			return loader
		},
		Compare: func(root *tree.Node, older, newer string) error {
			return compare(root, inRelease(older), inRelease(newer))
		},
	}

	if p.offersTLS() {
		d.ExplainClient = func(root *tree.Node, version string, client daemon.Client) (daemon.Answer, error) {
			return inRelease(version).explain(root, client)
		}
	}
	if p.isMail() {
		d.ExplainUser = func(roots []*tree.Node, version, user string) (daemon.Answer, error) {
			return inRelease(version).explainUser(roots, user)
		}
	}

	// The help has one example of each kind of question.
	switch name {
	case "imap4d":
		d.ExplainExamples = []string{"--daemon=imap4d --from=192.0.2.7 /etc/mailutils.conf"}
	case "mail":
		d.ExplainExamples = []string{"--daemon=mail --user=root /etc/mailutils.conf"}
	}
	return d
}
