package mailutils

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/grecs-go/grecs/keywords"
)

// A release is one version of Mailutils, and how it differs from the others.
type release struct {
	version string

	// adds lists the keywords that the earlier releases lack, each as PROGRAM.KEYWORD.
	adds []string

	// checksGlobalFiles says that a server checks the files of the global tls block as it starts, and
	// does without that block if it refuses one. Otherwise it checks them at each handshake.
	checksGlobalFiles bool

	// followsLinks says that the mode of a certificate or a key is read from the file itself. Otherwise,
	// for a symbolic link, it is the mode of the link, which on Linux lets anyone read and write.
	followsLinks bool

	// skipsGlobalTLS says that a server which has no certificate and no tls-mode of its own starts, and offers
	// no TLS, whatever the global mode is. It then turns TLS off for each later server with no mode of its own.
	skipsGlobalTLS bool

	masksAddresses  bool // a rule such as 127.0.0.1/8 matches the whole network, rather than no client
	defaultsToTLS   bool // the global certificate is offered even without a tls-mode
	usesPortForTLS  bool // ports 993 and 995 mean TLS from the first byte
	crashesInInetd  bool // a server crashes in inetd mode if there is a certificate
	readsEachScript bool // every script block is read, and not only the first
}

// releases lists the releases that we know, oldest first.
var releases = []release{
	{version: "3.15"},
	{
		version:           "3.19",
		adds:              []string{"mail.mailer", "mailx.mailer"},
		masksAddresses:    true,
		defaultsToTLS:     true,
		skipsGlobalTLS:    true,
		usesPortForTLS:    true,
		checksGlobalFiles: true,
		followsLinks:      true,
		crashesInInetd:    true,
		readsEachScript:   true,
	},
}

// versions returns the version of each release, oldest first.
func versions() []string {
	var all []string
	for _, r := range releases {
		all = append(all, r.version)
	}
	return all
}

// A programRelease is one program of one release, such as imap4d 3.19.
type programRelease struct {
	program
	release
}

// findProgramRelease returns the named program of a release. It fails only if the version is unknown.
func findProgramRelease(name, version string) (programRelease, error) {
	i := slices.Index(versions(), version)
	if i < 0 {
		return programRelease{}, fmt.Errorf("mailutils: the release must be %s, not %q",
			strings.Join(versions(), " or "), version)
	}

	r := programRelease{program: programNamed(name), release: releases[i]}
	if table, differs := olderTables()[r.key()]; differs {
		r.table = table
	}
	return r, nil
}

// key returns the name and the version, as in "mail-3.15".
func (r programRelease) key() string {
	return r.name + "-" + r.version
}

// lacks returns the keywords of the program that only later releases have.
func (r programRelease) lacks() []string {
	var missing []string
	later := releases[slices.Index(versions(), r.version)+1:]
	for _, laterRelease := range later {
		for _, addition := range laterRelease.adds {
			if keyword, isOwn := strings.CutPrefix(addition, r.name+"."); isOwn {
				missing = append(missing, keyword)
			}
		}
	}
	return missing
}

// ignoresMailer reports whether the program skips the block "mailer" in this release, although a later one reads it.
func (r programRelease) ignoresMailer() bool {
	return slices.Contains(r.lacks(), "mailer")
}

// olderTables maps the key of each programRelease that lacks some keywords to its table. Such a
// program skips a block that it lacks, and does not refuse it, so the keywords are taken out of
// the table itself. The map makes sure that each table is built only once.
var olderTables = sync.OnceValue(func() map[string]func() *keywords.Table {
	tables := map[string]func() *keywords.Table{}
	for _, p := range programs {
		for _, rel := range releases {
			r := programRelease{program: p, release: rel}
			if missing := r.lacks(); missing != nil {
				tables[r.key()] = without(p.table, missing...)
			}
		}
	}
	return tables
})
