// Package mailsyntax reads the variant of grecs that GNU Mailutils and Mailfromd use.
//
// The programs of Mailutils share one site-wide file, and each reads its own part of it:
//
//	logging { facility mail; }
//	program imap4d { foreground yes; }
//	include /etc/mailutils.d;
//
// The first line is for every program. The second is a program block, which only imap4d reads. The third
// includes a directory, from which imap4d reads only the file /etc/mailutils.d/imap4d. A statement that
// applies to one program in either of those ways is called scoped.
//
// The grecs parser reads each file, and then an assembler (assemble.go, include.go) builds one tree for
// the program. Before that tree is checked, the blocks that the program does not know are dropped from it
// (reshape.go). A load for a daemon also reports whatever the real parser refuses (exact.go).
package mailsyntax

import (
	"slices"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Programs lists the programs of Mailutils that read the site-wide file, and the Retired one.
var Programs = []string{
	"imap4d", "pop3d", "comsatd", "lmtpd", "mda", "putmail", "mail", "mailx", "sieve", "movemail",
	"decodemail", "dotlock", "frm", "from", "guimb", Retired, "messages", "mimeview", "readmsg", "popauth",
}

// Retired is a program that old files still name. Neither of the releases that we know has it.
const Retired = "maidag"

// Language returns the language that the named program reads. If program is empty, program
// blocks stay in the tree. The lexer and the parser come from grecs, which is the grecs language.
func Language(program string, grecs engine.Language) engine.Language {
	return engine.Language{
		Name:           "mailutils",
		ProgramKeyword: "program",
		Program:        program,
		UserFiles:      userFiles(program),
		URLs: []string{
			"mailer.url", "ldap.url", "mailbox.mail-spool", "mailbox.mailbox-pattern", "mailbox.folder", "folder",
		},
		SecretsHint: "keep the secret in a file of the user's own, such as ~/.mail",

		Flavor:   lexical.Mailutils,
		Recovers: true,
		Scan:     grecs.Scan,
		Parse: func(job *engine.Job, text *source.Text) *ast.Node {
			m := assembler{job: job, parser: grecs.Parse, program: program}
			return m.assemble(text)
		},
		ReshapeForSchema: dropUnknownBlocks,
	}
}

// knownPrograms returns Programs, and also program, which may be a port that is not in that list.
func knownPrograms(program string) []string { return append(slices.Clip(Programs), program) }

// userFiles returns the names of the files that a user may have for the known programs, such as ".mail".
func userFiles(program string) []string {
	var names []string
	for _, name := range knownPrograms(program) {
		names = append(names, "."+name)
	}
	return names
}
