package mailutils

import (
	"slices"
	"sync"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/keywords"
)

// A program is one that is described.
type program struct {
	name     string
	table    func() *keywords.Table
	formats  []string              // of mailboxes, beyond the local ones
	tlsPort  int                   // of a server
	checks   map[string]valueCheck // in place of valueChecks
	defaults map[string]string     // those that differ between programs
}

var (
	localFormats  = []string{"mbox", "maildir", "mh", "dotmail"}
	remoteFormats = []string{"pop", "pops", "imap", "imaps"}
	allFormats    = append([]string{"smtp", "smtps", "sendmail", "prog"}, remoteFormats...)
)

var programs = []program{
	{name: "imap4d", table: inspect.Table[imap4d], tlsPort: 993, defaults: map[string]string{
		"port": "143", "timeout": "1800", "max-children": maxChildren,
	}},
	{name: "pop3d", table: inspect.Table[pop3d], tlsPort: 995, defaults: map[string]string{
		"port": "110", "timeout": "600", "max-children": maxChildren, "mandatory-locking.enable": "yes",
	}},
	{name: "comsatd", table: inspect.Table[comsatd], formats: remoteFormats},
	{
		name: "lmtpd", table: inspect.Table[lmtpd], formats: allFormats,
		defaults: map[string]string{"max-children": maxChildren},
	},
	{name: "mda", table: inspect.Table[mda], formats: allFormats},
	{name: "putmail", table: inspect.Table[putmail], formats: allFormats},
	{name: "mail", table: inspect.Table[mail], formats: allFormats},
	{name: "mailx", table: inspect.Table[mail], formats: allFormats},
	{name: "sieve", table: inspect.Table[sieve], formats: allFormats, checks: map[string]valueCheck{
		"debug": matching(`[gTPti]*`, "write some of the letters g, T, P, t and i"), "debug.level": debugLevels("|sieve"),
	}},
	{name: "movemail", table: inspect.Table[movemail], formats: allFormats},
	{name: "frm", table: inspect.Table[client], formats: remoteFormats},
	{name: "from", table: inspect.Table[client], formats: remoteFormats},
	{name: "messages", table: inspect.Table[client], formats: remoteFormats},
	{name: "readmsg", table: inspect.Table[readmsg], formats: remoteFormats},
	{name: "decodemail", table: inspect.Table[decodemail], formats: remoteFormats},
	{name: "mimeview", table: without(inspect.Table[mimeview], "mailbox", "locking")},
	{name: "dotlock", table: without(inspect.Table[dotlock], "mailbox")},
}

const maxChildren = "20"

// without returns a table that lacks some blocks.
func without(table func() *keywords.Table, blocks ...string) func() *keywords.Table {
	return sync.OnceValue(func() *keywords.Table { return inspect.Without(table(), blocks) })
}

func (p program) isMail() bool { return p.name == "mail" || p.name == "mailx" }

func programNamed(name string) program {
	if i := slices.IndexFunc(programs, func(p program) bool { return p.name == name }); i >= 0 {
		return programs[i]
	}
	return program{name: name, table: inspect.Table[otherProgram], formats: allFormats}
}

// allKeywords has those of every program.
var allKeywords = sync.OnceValue(func() *keywords.Table {
	var tables []*keywords.Table
	for _, p := range programs {
		tables = append(tables, p.table())
	}
	return inspect.Union(tables...)
})
