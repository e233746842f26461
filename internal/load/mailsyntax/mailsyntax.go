// Package mailsyntax reads the variant of grecs that GNU Mailutils and Mailfromd use.
package mailsyntax

import (
	"cmp"
	"path"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Language returns the language that a program of Mailutils reads. It uses the lexer and parser of grecs.
func Language(program string, grecs engine.Language) engine.Language {
	return engine.Language{
		Name: "mailutils", ProgramKeyword: "program", Program: program, UserFiles: userFiles(program),
		URLs: []string{
			"mailer.url", "ldap.url", "mailbox.mail-spool", "mailbox.mailbox-pattern", "mailbox.folder", "folder",
		},
		SecretsHint: "keep the secret in a file of the user's own, such as ~/.mail",

		Flavor: lexical.Mailutils, Recovers: true, Scan: grecs.Scan,
		Parse: func(job *engine.Job, text *source.Text) *ast.Node {
			m := assembler{job: job, parser: grecs.Parse, program: program}
			root := job.ParseOnce(text, m.parse)
			m.tree = ast.NewBuilderLike(root, job)
			m.copyBlock(root, 0)
			return m.tree.Root()
		},
		ReshapeForSchema: func(job *engine.Job, root *ast.Node) *ast.Node {
			b := ast.NewBuilderLike(root, nil)
			copyOwnSections(job, b, root, job.Schema.Top().Record)
			return b.Root()
		},
	}
}

// An assembler builds one tree out of a file, its includes and its program blocks.
type assembler struct {
	parser  func(*engine.Job, *source.Text) *ast.Node
	job     *engine.Job
	program string
	tree    *ast.Builder
	scoped  bool // what is being copied applies to the program alone

	included  int    // how many files are being included
	enclosing string // with no program, the one whose block is being copied
}

// copyBlock copies what a block holds. depth counts the blocks around it, other than program blocks.
func (m *assembler) copyBlock(block *ast.Node, depth int) {
	for n := block.Child(); n != nil && !m.job.Log.Stopped(); n = n.Next() {
		isProgram := n.IsBlock() && n.Keyword() == "program" && depth == 0
		switch {
		case n.IsDamaged():
			m.tree.Copy(n)
		case !m.checkValues(n):
		case depth == 0 && m.isMailrcLine(n):
			m.reportMailrcLine(n)
			if n.IsBlock() {
				m.tree.CopyTree(n)
			}
		case n.Keyword() == "include" && !n.IsBlock():
			m.include(n, depth)
		case isProgram && m.isStandalone():
			m.job.Log.Warnf(n.KeywordSpan(), code.NoEffect, "move its statements out of it",
				"a program block counts only in the site-wide file, so this one is ignored")
		case isProgram && m.program != "":
			if m.namesProgram(n) {
				m.copyScoped(n, depth)
			}
		case isProgram:
			outer := m.enclosing
			m.enclosing = n.Values().First().Text()
			m.copyWhole(n, depth)
			m.enclosing = outer
		case n.IsBlock():
			m.copyWhole(n, depth+1)
			m.mark(depth)
		default:
			m.tree.Copy(n)
			m.mark(depth)
		}
	}
}

func (m *assembler) copyWhole(block *ast.Node, depth int) {
	m.tree.Copy(block)
	m.tree.Open()
	m.copyBlock(block, depth)
	m.tree.Close()
}

func (m *assembler) copyScoped(block *ast.Node, depth int) {
	outer := m.scoped
	m.scoped = true
	m.copyBlock(block, depth)
	m.scoped = outer
}

func (m *assembler) mark(depth int) {
	if m.scoped && depth == 0 && m.program != "" {
		m.tree.MarkScoped()
	}
}

func (m *assembler) parse(text *source.Text) *ast.Node {
	root := m.parser(m.job, text)
	if m.job.AsDaemon {
		m.checkAsProgram(text, root)
	}
	return root
}

func (m *assembler) namesProgram(block *ast.Node) bool {
	for name := range block.Values().Strings {
		if name.Text() == m.program {
			return true
		}
	}
	return false
}

// checkValues reports what grecs allows in a statement, and Mailutils does not.
func (m *assembler) checkValues(n *ast.Node) bool {
	if n.Values().Empty() && (!n.IsBlock() || n.Keyword() == "program") {
		m.job.Log.Errorf(n.KeywordSpan(), code.MissingValue, "", "%s needs a value", report.Quote(n.Keyword()))
		return false
	}
	return m.checkLists(n.Values())
}

func (m *assembler) checkLists(values ast.Values) bool {
	for v := range values.All {
		if v.IsList() && v.Items().Empty() {
			m.job.Log.Errorf(v.Span(), code.Syntax, "leave the statement out", "Mailutils refuses an empty list")
			return false
		}
		if v.IsList() && !m.checkLists(v.Items()) {
			return false
		}
	}
	return true
}

func (m *assembler) include(n *ast.Node, depth int) {
	value, at := n.Values().First(), n.Span()
	switch {
	case m.job.Verbatim:
		m.tree.Copy(n)
		return
	case value.Text() == "" || !n.Values().Rest().Empty():
		m.job.Log.Errorf(at, code.BadInclude, "write include FILE; or include DIRECTORY;", "'include' takes one name")
		return
	case depth > 0:
		m.job.Log.Errorf(at, code.BadInclude, "move the whole block into the included file",
			"Mailutils follows 'include' only outside blocks")
		return
	case !m.job.CanInclude(at):
		return
	}
	name := m.find(value.Text())
	if _, err := m.job.Files.Identify(name); err != nil || m.job.Files.Exists(name) {
		m.includeFile(name, at, m.copyBlock)
		return
	}
	if m.isStandalone() || (m.job.AsDaemon && m.included > 0) {
		m.job.Log.Errorf(at, code.BadInclude, "include the program's file by its name",
			"Mailutils includes a directory only from the site-wide file itself")
		return
	}
	if m.job.AsDaemon {
		m.checkDirectory(name, at)
	}
	switch {
	case m.program != "":
		m.includeOwnFile(name, m.program, at)
	case !m.job.AllPrograms:
	case m.enclosing != "":
		m.includeOwnFile(name, m.enclosing, at)
	default:
		m.includeAsBlocks(name, n)
	}
}

func (m *assembler) includeFile(name string, at source.Span, copyFile func(root *ast.Node, depth int)) {
	m.included++
	m.job.Include(name, at, engine.ReadPlain, func(text *source.Text) { copyFile(m.job.ParseOnce(text, m.parse), 0) })
	m.included--
}

// includeOwnFile includes the file that a directory has for a program, if there is one.
func (m *assembler) includeOwnFile(dir, program string, at source.Span) {
	if name := dir + "/" + program; m.job.Files.Present(name) {
		m.includeFile(name, at, m.copyScoped)
	}
}

// includeAsBlocks includes each program's file in a directory as a block for that program.
func (m *assembler) includeAsBlocks(dir string, include *ast.Node) {
	for _, program := range Programs {
		if name := dir + "/" + program; m.job.Files.Present(name) {
			done := m.tree.Derive(include, "program")
			m.tree.AddText(program, include.Values().First().Span())
			done()
			m.tree.Open()
			m.enclosing = program
			var file *source.File
			m.includeFile(name, include.Span(), func(root *ast.Node, depth int) {
				file = root.Span().File()
				m.copyBlock(root, depth)
			})
			m.enclosing = ""
			m.tree.Close()
			m.tree.MarkStandsFor(file)
		}
	}
}

// find looks for a relative name on the include path, and then in /etc as Mailutils does.
func (m *assembler) find(name string) string {
	if path.IsAbs(name) {
		return name
	}
	for _, dir := range m.job.Files.Dirs {
		if found := cmp.Or(dir, ".") + "/" + name; m.job.Files.Present(found) {
			return found
		}
	}
	return "/etc/" + name
}

// copyOwnSections omits the blocks that are for other programs, as Mailutils does.
func copyOwnSections(job *engine.Job, b *ast.Builder, block *ast.Node, record *schema.Record) {
	for n := block.Child(); n != nil; n = n.Next() {
		switch inner := record.BlockOf(n.Keyword()); {
		case job.AsDaemon && n.IsBlock() && inner == nil && record.Find(n.Keyword()) != nil:
			job.Log.Warnf(n.KeywordSpan(), code.WrongForm, "write "+n.Keyword()+" VALUE;",
				"%s is not a block, so Mailutils skips this", report.Quote(n.Keyword()))
		case !n.IsBlock(), record.Open, record.Rest != nil && inner == nil, inner == nil && record.Find(n.Keyword()) != nil:
			b.CopyTree(n)
		case inner != nil:
			if job.AsDaemon && len(inner.Args) == 0 { // Mailutils ignores a tag that it has no use for
				b.Copy(n.WithValues(ast.Values{}))
			} else {
				b.Copy(n)
			}
			b.Open()
			copyOwnSections(job, b, n, inner)
			b.Close()
		case job.AsDaemon:
			warnIfUnknownToAll(job, n, record)
		default:
			warnIfMisspelled(job, n, record)
		}
	}
}

func warnIfMisspelled(job *engine.Job, section *ast.Node, record *schema.Record) {
	if name := report.Nearest(section.Keyword(), blockNames(record)); name != "" &&
		len(name) > 3 && report.Distance(section.Keyword(), name) == 1 {
		job.Log.Warnf(section.KeywordSpan(), code.UnknownKeyword, "",
			"the block %s is unknown, so it is skipped as if it were for another program; did you mean %s?",
			report.Quote(section.Keyword()), report.Quote(name))
	}
}

func blockNames(record *schema.Record) (names []string) {
	for _, entry := range record.Entries {
		if entry.Shape.Block() != nil {
			names = append(names, entry.Names...)
		}
	}
	return names
}
