package mailutils

import (
	"slices"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/load/mailsyntax"
	"github.com/grecs-go/grecs/tree"
)

func init() {
	site := describe("mailutils")
	site.Files = []string{"mailutils.conf"}
	site.NewLoader = func(string) *grecs.Loader {
		return &grecs.Loader{Syntax: grecs.MailutilsSyntax(""), LibgrecsValues: true, Waivers: true, Secrets: allKeywords()}
	}
	daemon.Register(site)
	for _, name := range mailsyntax.Programs {
		d := describe(name)
		d.Site, site.Members = site, append(site.Members, d)
		if slices.ContainsFunc(programs, func(p program) bool { return p.name == name }) {
			daemon.Register(d)
		}
	}
}

func describe(name string) *daemon.Daemon {
	of := func(version string) programRelease {
		r, _ := findProgramRelease(name, version) // the release is valid
		return r
	}
	newestFirst := versions()
	slices.Reverse(newestFirst)
	d := &daemon.Daemon{
		Name: name, Versions: versions(), DefaultVersions: newestFirst, Defaults: programNamed(name).defaults,
		NewLoader: func(version string) *grecs.Loader {
			loader := of(version).loader()
			loader.Keywords = of(version).table()
			return loader
		},
		Compare: func(root *tree.Node, older, newer string) error { return compare(root, of(older), of(newer)) },
	}
	if d.Defaults["port"] != "" {
		d.ExplainClient = func(root *tree.Node, version string, client daemon.Client) (daemon.Answer, error) {
			return of(version).explain(root, client)
		}
		if name == "imap4d" {
			d.ExplainExamples = []string{"--daemon=imap4d --from=192.0.2.7 /etc/mailutils.conf"}
		}
	}
	if programNamed(name).isMail() {
		d.ExplainUser = func(roots []*tree.Node, version, user string) (daemon.Answer, error) {
			return of(version).explainUser(roots, user)
		}
		if name == "mail" {
			d.ExplainExamples = []string{"--daemon=mail --user=root /etc/mailutils.conf"}
		}
	}
	return d
}
