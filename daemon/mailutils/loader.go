package mailutils

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A release is one version of Mailutils, and how it differs from the others.
type release struct {
	version string
	adds    []string // the keywords that the releases before it lack, each after the name of its program

	masksAddresses  bool // a rule such as 127.0.0.1/8 matches the network
	defaultsToTLS   bool // a global certificate is offered without a tls-mode
	skipsGlobalTLS  bool // with a global tls-mode and no certificate, it serves without TLS
	usesPortForTLS  bool // imaps and pop3s mean TLS from the first byte
	checksTLSFiles  bool // it does without TLS if their permissions are too wide
	crashesInInetd  bool // if there is a certificate
	readsEachScript bool // and not only the first script block
}

// releases lists them oldest first.
var releases = []release{
	{version: "3.15"},
	{
		version: "3.19", masksAddresses: true, defaultsToTLS: true, skipsGlobalTLS: true,
		usesPortForTLS: true, checksTLSFiles: true, crashesInInetd: true, readsEachScript: true,
		adds: []string{"mail.mailer", "mailx.mailer"},
	},
}

// A programRelease is one program of one release.
type programRelease struct {
	program
	release
}

func findProgramRelease(name, version string) (programRelease, error) {
	i := slices.IndexFunc(releases, func(r release) bool { return r.version == version })
	if i < 0 {
		return programRelease{}, fmt.Errorf("mailutils: the release must be %s, not %q",
			strings.Join(versions(), " or "), version)
	}
	r := programRelease{programNamed(name), releases[i]}
	if older, differs := olderTables()[[2]string{name, version}]; differs {
		r.table = older
	}
	return r, nil
}

// lacks returns the keywords of the program that only later releases have.
func (r programRelease) lacks() (paths []string) {
	for _, later := range releases[slices.Index(versions(), r.version)+1:] {
		for _, addition := range later.adds {
			if path, isOwn := strings.CutPrefix(addition, r.name+"."); isOwn {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// hasMailer reports whether the release's program reads the block "mailer", as later releases of mail do.
func (r programRelease) hasMailer() bool { return !slices.Contains(r.lacks(), "mailer") }

// olderTables maps the name of a program and a version to its table, where that
// release lacks some keywords. Such a program skips a block that it lacks, and
// does not refuse it, so the keywords are taken out of the table itself.
var olderTables = sync.OnceValue(func() map[[2]string]func() *keywords.Table {
	tables := map[[2]string]func() *keywords.Table{}
	for _, p := range programs {
		for _, rel := range releases {
			if lacks := (programRelease{p, rel}).lacks(); lacks != nil {
				tables[[2]string{p.name, rel.version}] = without(p.table, lacks...)
			}
		}
	}
	return tables
})

func versions() (all []string) {
	for _, r := range releases {
		all = append(all, r.version)
	}
	return all
}

// NewLoader returns a loader that reads the site-wide file as a program does. It applies that program's
// blocks, and skips the blocks that the struct lacks. Numbers are decimal, and a time.Duration is
// seconds or words, such as "1 hour". The shared blocks, and the keywords of a program that Mailutils has,
// get the checks and warnings of grecs-lint --daemon. release is "3.15" or "3.19".
func NewLoader(program, release string) (*grecs.Loader, error) {
	if program == "" {
		return nil, errors.New("mailutils: the program needs a name")
	}
	r, err := findProgramRelease(program, release)
	if err != nil {
		return nil, err
	}
	return r.loader(), nil
}

func (r programRelease) loader() *grecs.Loader {
	return &grecs.Loader{
		Syntax: grecs.MailutilsSyntax(r.name), LibgrecsValues: true, Waivers: true, Secrets: allKeywords(),
		Check: func(root *tree.Node) error {
			inspect.SetRelease(root, r.version)
			inspect.OnMachine(root, func(version string) error {
				installed, _ := findProgramRelease(r.name, version) // the release is valid
				return installed.checkMachine(root)
			})
			var found inspect.Findings
			r.checkValues(root, &found)
			r.lint(root, &found)
			return found.Err()
		},
	}
}
