package mailsyntax

import (
	"path"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// The checks in this file apply only if a file is read exactly as a program of Mailutils reads it,
// which is when the request has AsDaemon.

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
		if n.IsDamaged() {
			continue
		}
		if !m.checkValues(n) {
			continue
		}

		if len(n.Keyword()) == 1 {
			log.Errorf(n.KeywordSpan(), code.Syntax, "", "Mailutils refuses a keyword of one letter")
		} else if n.Keyword() == "program" && n.IsBlock() {
			m.checkProgramBlock(n)
		}
	}
}

// stringOrComment matches the strings and comments, in which a carriage return does no harm.
var stringOrComment = lexical.Regexp(`(?s)"(?:\\.|[^"\\\n])*"|#[^\n]*|(?:^|[\s;{}])(?://[^\n]*|/\*.*?\*/)`)

// isReadable reports whether Mailutils can read raw, the stored bytes of a file that we have cleaned
// to text. They may differ only in CRLF line ends that fall within strings or comments.
func isReadable(raw, text string) bool {
	if raw == text {
		return true
	}
	if strings.ReplaceAll(raw, "\r\n", "\n") != text {
		return false
	}
	outside := stringOrComment().ReplaceAllString(raw, "")
	return !strings.Contains(outside, "\r")
}

// checkProgramBlock checks the tag of "program NAME { ... }".
func (m *assembler) checkProgramBlock(block *ast.Node) {
	if parent := block.Parent(); !parent.IsRoot() && parent.Keyword() != "program" {
		return // within another block, it is only an unknown block
	}

	log := &m.job.Log
	name := block.Values().First()
	if name.IsList() || block.Values().Len() > 1 {
		log.Errorf(name.Span(), code.BadValue, "write one block for each program", "'program' takes one name")
		return
	}

	if m.isRetired(name.Text()) {
		log.Warnf(name.Span(), code.NoEffect, retiredHint,
			"Mailutils no longer has the program %s, so nothing reads this block", report.Quote(Retired))
		return
	}

	// Only a likely typo draws a warning, since we do not know every program.
	known := knownPrograms(m.program)
	if slices.Contains(known, name.Text()) {
		return
	}
	if nearest := report.Nearest(name.Text(), known); nearest != "" {
		log.Warnf(name.Span(), code.NoEffect, "", "no program is called %s, so nothing reads this block; did you mean %s?",
			report.Quote(name.Text()), report.Quote(nearest))
		const certain = false
		log.AttachFix(name.Span(), name.Span(), nearest, certain)
	}
}

// retiredHint is the advice for the settings of the Retired program.
const retiredHint = "move the settings to the program that has taken its place: mda, lmtpd or putmail"

// isRetired reports whether name is the Retired program, unless a port of that program is reading the file.
func (m *assembler) isRetired(name string) bool {
	return name == Retired && m.program != Retired
}

// globCharacter matches each character that is special in a glob.
var globCharacter = lexical.Regexp(`[][*?\\]`)

// checkDirectory warns of each file in an included directory that is nearly, but not quite, named after
// a program. Any other file may be a note, a backup, or a part that a program's file includes.
func (m *assembler) checkDirectory(dir string, at source.Span) {
	const maxDirs = 1
	pattern := globCharacter().ReplaceAllString(dir, `\$0`) + "/[a-z]*"
	files, _ := m.job.Files.Glob(m.job.Ctx, pattern, maxDirs) // Mailutils need not be able to list it

	known := knownPrograms(m.program)
	for _, file := range files {
		name := path.Base(file)
		if m.isRetired(name) {
			m.job.Log.Warnf(at, code.NoEffect, retiredHint,
				"this does not read the file %s, since Mailutils no longer has that program", report.Quote(name))
			continue
		}

		nearest := report.Nearest(strings.TrimSuffix(name, ".conf"), known)
		if nearest == "" {
			continue
		}

		// "imapd" and "imap4d.conf" are mistakes, but "imap4d" and "imap4d~" are not.
		if !strings.HasPrefix(name, nearest) || name == nearest+".conf" {
			m.job.Log.Warnf(at, code.NoEffect, "rename it to "+nearest,
				"this does not read the file %s, since no program has that name", report.Quote(name))
		}
	}
}

// MailrcHint is the advice for a line that starts with a command of the program mail.
const MailrcHint = "move this line to ~/.mailrc or /etc/mail.rc; " +
	"here, set the sender with address { email-addr ADDRESS; }"

// IsMailrcCommand reports whether word starts the usual lines of a .mailrc, as "set" does.
// That file has another syntax, and no program has such a word as a keyword.
func IsMailrcCommand(word string) bool {
	return slices.Contains([]string{"set", "unset", "alias", "ignore", "retain"}, word)
}

// isMailrcLine reports whether n is a line that belongs in a .mailrc.
func (m *assembler) isMailrcLine(n *ast.Node) bool {
	if !m.job.AsDaemon || m.job.Verbatim || !IsMailrcCommand(n.Keyword()) || n.Values().Empty() {
		return false
	}
	// A program that is not in our list may have such a keyword of its own.
	return m.program == "" || slices.Contains(Programs, m.program)
}

// reportMailrcLine reports n, a line that belongs in a .mailrc. Such a line has no
// semicolon, so if a block follows it, the two parse as one unknown block:
//
//	set askcc
//	mailer { url sendmail:; }
func (m *assembler) reportMailrcLine(n *ast.Node) {
	keyword := report.Quote(n.Keyword())
	if n.IsBlock() {
		m.job.Log.Warnf(n.KeywordSpan(), code.NoEffect, MailrcHint,
			"%s is a command of mail's own; with no semicolon it takes in the next block, and both are skipped", keyword)
	} else {
		m.job.Log.Errorf(n.KeywordSpan(), code.UnknownKeyword, MailrcHint, "%s is a command of mail's own", keyword)
	}
}
