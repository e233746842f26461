package mailutils

import (
	"iter"
	"slices"
	"sync"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/load/mailsyntax"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// A program is a program that reads the site-wide file, such as imap4d.
type program struct {
	name  string
	table func() *keywords.Table // its keywords

	// formats lists the schemes that its mailbox-type takes, apart from localFormats.
	formats []string

	// tlsPort is the port that means TLS from the first byte. Only imap4d and pop3d have one.
	tlsPort int

	// checks replaces some entries of valueChecks, for statements that are not blocks.
	checks map[string]valueCheck

	// defaults maps the path of a statement to its default, where that differs between programs.
	defaults map[string]string
}

// The schemes of the URLs of mailboxes.
var (
	localFormats  = []string{"mbox", "maildir", "mh", "dotmail"}
	remoteFormats = []string{"pop", "pops", "imap", "imaps"}

	// A program that sends mail also takes a mailer for a mailbox.
	remoteAndMailerFormats = append([]string{"smtp", "smtps", "sendmail", "prog"}, remoteFormats...)
)

// maxChildren is the default of max-children.
const maxChildren = "20"

// programs lists the programs whose keywords we know.
var programs = []program{
	{
		name: "imap4d", table: inspect.Table[imap4d], tlsPort: 993,
		defaults: map[string]string{"port": "143", "timeout": "1800", "max-children": maxChildren},
	},
	{
		name: "pop3d", table: inspect.Table[pop3d], tlsPort: 995,
		defaults: map[string]string{
			"port": "110", "timeout": "600", "max-children": maxChildren, "mandatory-locking.enable": "yes",
		},
	},
	{name: "comsatd", table: inspect.Table[comsatd], formats: remoteFormats},
	{
		name: "lmtpd", table: inspect.Table[lmtpd], formats: remoteAndMailerFormats,
		defaults: map[string]string{"max-children": maxChildren},
	},
	{
		name: "mda", table: inspect.Table[mda], formats: remoteAndMailerFormats,
		defaults: map[string]string{"logging.print-severity": "yes"},
	},
	{name: "putmail", table: inspect.Table[putmail], formats: remoteAndMailerFormats},
	{name: "mail", table: inspect.Table[mail], formats: remoteAndMailerFormats},
	{name: "mailx", table: inspect.Table[mail], formats: remoteAndMailerFormats},
	{
		name: "sieve", table: inspect.Table[sieve], formats: remoteAndMailerFormats,
		checks: map[string]valueCheck{
			"debug":       matching(`[gTPti]*`, "write some of the letters g, T, P, t and i"),
			"debug.level": debugLevels("sieve"),
		},
	},
	{name: "movemail", table: inspect.Table[movemail], formats: remoteAndMailerFormats},
	{name: "frm", table: inspect.Table[client], formats: remoteFormats},
	{name: "from", table: inspect.Table[client], formats: remoteFormats},
	{name: "messages", table: inspect.Table[client], formats: remoteFormats},
	{name: "readmsg", table: inspect.Table[readmsg], formats: remoteFormats},
	{name: "decodemail", table: inspect.Table[decodemail], formats: remoteFormats},
	{name: "mimeview", table: without(inspect.Table[mimeview], "mailbox", "locking")},
	{name: "dotlock", table: without(inspect.Table[dotlock], "mailbox")},
}

// without returns a table that is like the given one, but lacks some blocks.
func without(table func() *keywords.Table, blocks ...string) func() *keywords.Table {
	return sync.OnceValue(func() *keywords.Table { return inspect.Without(table(), blocks) })
}

// findProgram returns the entry of programs that has the name.
func findProgram(name string) (program, bool) {
	i := slices.IndexFunc(programs, func(p program) bool { return p.name == name })
	if i < 0 {
		return program{}, false
	}
	return programs[i], true
}

// programNamed is like findProgram, but for any other name it returns a program that has only the shared blocks.
func programNamed(name string) program {
	if p, found := findProgram(name); found {
		return p
	}
	return program{name: name, table: inspect.Table[otherProgram], formats: remoteAndMailerFormats}
}

// isMail reports whether the program is mail, under either of its names.
func (p program) isMail() bool {
	return p.name == "mail" || p.name == "mailx"
}

// offersTLS reports whether the program is imap4d or pop3d, whose servers a Service describes.
func (p program) offersTLS() bool {
	return p.tlsPort != 0
}

// isThirdParty reports whether the program is not a part of Mailutils, but uses this package.
func (p program) isThirdParty() bool {
	return !slices.Contains(mailsyntax.Programs, p.name)
}

// allKeywords returns a table that has the keywords of every program.
var allKeywords = sync.OnceValue(func() *keywords.Table {
	var tables []*keywords.Table
	for _, p := range programs {
		tables = append(tables, p.table())
	}
	return inspect.Union(tables...)
})

// sharedBlocks has every block that the struct of a third-party program may embed.
type sharedBlocks struct {
	Common
	Accounts
	Service
}

// known yields each statement and block below root that the program reads, in the order of the file.
//
// With each it yields a short path, which is its keyword after the keyword of the block around it, if
// there is one. So the path is "port" at the top, and "tls.ssl-key-file" in a tls block at any depth.
func (p program) known(root *tree.Node) iter.Seq2[string, *tree.Node] {
	table := p.table
	if p.isThirdParty() {
		table = inspect.Table[sharedBlocks]
	}

	return func(yield func(string, *tree.Node) bool) {
		for n := range inspect.Known(table(), root) {
			path := n.Keyword()
			if outer := n.Parent().Keyword(); outer != "" {
				path = outer + "." + path
			}
			if !yield(path, n) {
				return
			}
		}
	}
}
