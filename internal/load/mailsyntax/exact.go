package mailsyntax

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// What applies only if the file is read exactly as a program of Mailutils reads it.

// Programs lists those that read the site-wide file.
var Programs = []string{
	"imap4d", "pop3d", "comsatd", "lmtpd", "mda", "putmail", "mail", "mailx", "sieve", "movemail",
	"decodemail", "dotlock", "frm", "from", "guimb", "maidag", "messages", "mimeview", "readmsg", "popauth",
}

// inert matches the strings and comments, in which a carriage return does no harm.
var inert = lexical.Regexp(`(?s)"(?:\\.|[^"\\\n])*"|#[^\n]*|(?:^|[\s;{}])(?://[^\n]*|/\*.*?\*/)`)

// isReadable reports whether Mailutils makes the same text of some bytes as we have.
func isReadable(raw, text string) bool {
	return raw == text ||
		(strings.ReplaceAll(raw, "\r\n", "\n") == text && !strings.Contains(inert().ReplaceAllString(raw, ""), "\r"))
}

// MailrcHint is the advice for a line that starts with one of mail's commands.
const MailrcHint = "move this line to ~/.mailrc or /etc/mail.rc; " +
	"here, set the sender with address { email-addr ADDRESS; }"

// IsMailrcCommand reports whether a word starts the usual lines of a .mailrc, and is no keyword of any program.
func IsMailrcCommand(word string) bool {
	return slices.Contains([]string{"set", "unset", "alias", "ignore", "retain"}, word)
}

// checkAsProgram reports what the real parser refuses in one file, even in the parts for other programs.
func (m *assembler) checkAsProgram(text *source.Text, root *ast.Node) {
	log := &m.job.Log
	if !isReadable(text.Marks()[0].File.Raw, text.String()) {
		log.Errorf(text.Whole(), code.Encoding, "save the file as UTF-8 with no byte-order mark, and with LF line ends",
			"Mailutils cannot read this encoding or these line ends")
	}
	if root.Child() == nil && !log.Failed() && !m.job.MayBeEmpty {
		log.Errorf(text.Whole(), code.Syntax, "add a statement, or remove the file",
			"Mailutils refuses a file with no statements")
	}
	for n := range root.Walk {
		switch {
		case n.IsDamaged() || !m.checkValues(n):
		case len(n.Keyword()) == 1:
			log.Errorf(n.KeywordSpan(), code.Syntax, "", "Mailutils refuses a keyword of one letter")
		case n.Keyword() == "program" && n.IsBlock():
			m.checkProgramBlock(n)
		}
	}
}

// isMailrcLine reports whether a node is a line of a .mailrc. A port may have such a keyword of its own.
func (m *assembler) isMailrcLine(n *ast.Node) bool {
	return m.job.AsDaemon && !m.job.Verbatim && IsMailrcCommand(n.Keyword()) && !n.Values().Empty() &&
		(m.program == "" || slices.Contains(Programs, m.program))
}

func (m *assembler) reportMailrcLine(n *ast.Node) {
	if keyword := report.Quote(n.Keyword()); n.IsBlock() {
		m.job.Log.Warnf(n.KeywordSpan(), code.NoEffect, MailrcHint,
			"%s is a command of mail's own; with no semicolon it takes in the next block, and both are skipped", keyword)
	} else {
		m.job.Log.Errorf(n.KeywordSpan(), code.UnknownKeyword, MailrcHint, "%s is a command of mail's own", keyword)
	}
}

func userFiles(program string) (names []string) {
	for _, name := range append(slices.Clip(Programs), program) {
		names = append(names, "."+name)
	}
	return names
}

// isStandalone reports whether the main file is not the site-wide one.
func (m *assembler) isStandalone() bool {
	return m.job.Standalone || (m.job.AsDaemon && slices.Contains(m.job.FileLanguage.UserFiles, path.Base(m.job.Name)))
}

// knownPrograms includes the one that reads the file, which may be a port.
func (m *assembler) knownPrograms() []string { return append(slices.Clip(Programs), m.program) }

func (m *assembler) checkProgramBlock(n *ast.Node) {
	log, name := &m.job.Log, n.Values().First()
	known := m.knownPrograms()
	switch nearest := report.Nearest(name.Text(), known); {
	case !n.Parent().IsRoot() && n.Parent().Keyword() != "program": // it is an unknown block there
	case name.IsList() || n.Values().Len() > 1:
		log.Errorf(name.Span(), code.BadValue, "write one block for each program", "'program' takes one name")
	case slices.Contains(known, name.Text()):
	case nearest != "":
		log.Warnf(name.Span(), code.NoEffect, "", "no program is called %s, so nothing reads this block; did you mean %s?",
			report.Quote(name.Text()), report.Quote(nearest))
		log.AttachFix(name.Span(), name.Span(), nearest, false)
	}
}

var globCharacter = lexical.Regexp(`[][*?\\]`)

// checkDirectory warns of each file in an included directory that is nearly, but not quite, named after a program.
// Any other may be a note, a backup, or a part that a program's file includes.
func (m *assembler) checkDirectory(dir string, at source.Span) {
	known := m.knownPrograms()
	pattern := globCharacter().ReplaceAllString(dir, `\$0`) + "/[a-z]*"
	files, _ := m.job.Files.Glob(m.job.Ctx, pattern, 1) // Mailutils need not be able to list it
	for _, file := range files {
		name := path.Base(file)
		nearest := report.Nearest(strings.TrimSuffix(name, ".conf"), known)
		if nearest != "" && (!strings.HasPrefix(name, nearest) || name == nearest+".conf") {
			m.job.Log.Warnf(at, code.NoEffect, "rename it to "+nearest,
				"this does not read the file %s, since no program has that name", report.Quote(name))
		}
	}
}

// warnIfUnknownToAll warns about a block that is skipped, unless it may be for another program.
func warnIfUnknownToAll(job *engine.Job, block *ast.Node, record *schema.Record) {
	names, isShared := blockNames(record), block.Parent().IsRoot() && !block.IsScoped()
	suggestion := report.Suggest(block.Keyword(), names)
	if job.AllKeywords != nil && !block.IsScoped() {
		if all := job.AllKeywords.RecordOf(block.Parent()); all != nil && all.BlockOf(block.Keyword()) != nil {
			return
		}
	}
	if isShared && suggestion == "" {
		return
	}
	job.Log.Warnf(block.KeywordSpan(), code.UnknownKeyword, "", "%s does not know the block %s here, so it skips it%s",
		cmp.Or(job.FileLanguage.Program, "Mailutils"), report.Quote(block.Keyword()), suggestion)
	job.Log.AttachSuggestion(block.KeywordSpan(), block.Keyword(), names)
}
