package mailutils

import (
	"slices"
	"sync"

	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/keywords"
)

// A program is one that is described.
type program struct {
	name     string
	table    func() *keywords.Table
	formats  []string              // of mailboxes, beyond the local ones
	checks   map[string]valueCheck // in place of valueChecks
	defaults map[string]string     // those that differ between programs
}

var (
	localFormats  = []string{"mbox", "maildir", "mh", "dotmail"}
	remoteFormats = []string{"pop", "pops", "imap", "imaps"}
	allFormats    = append([]string{"smtp", "smtps", "sendmail", "prog"}, remoteFormats...)
)

var programs = []program{
	{name: "imap4d", table: inspect.Table[imap4d], defaults: serverDefaults("143", "1800")},
	{name: "pop3d", table: inspect.Table[pop3d], defaults: serverDefaults("110", "600")},
	{name: "comsatd", table: inspect.Table[comsatd], formats: remoteFormats},
	{
		name: "lmtpd", table: inspect.Table[lmtpd], formats: allFormats,
		defaults: map[string]string{"max-children": maxChildren},
	},
	{name: "mda", table: inspect.Table[mda], formats: allFormats},
	{name: "putmail", table: inspect.Table[putmail], formats: allFormats},
	{name: "mail", table: inspect.Table[mailWithMailer], formats: allFormats},
	{name: "sieve", table: inspect.Table[sieve], formats: allFormats, checks: map[string]valueCheck{
		"debug": matching(`[gTPti]*`, "write some of the letters g, T, P, t and i"), "debug.level": debugLevels("|sieve"),
	}},
	{name: "movemail", table: inspect.Table[movemail], formats: allFormats},
}

const maxChildren = "20"

func serverDefaults(port, timeout string) map[string]string {
	return map[string]string{"port": port, "timeout": timeout, "max-children": maxChildren}
}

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
