package mailsyntax

import (
	"cmp"
	"path"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/source"
)

// include follows n, which is "include FILE;" or "include DIRECTORY;".
func (m *assembler) include(n *ast.Node, depth int) {
	if m.job.Verbatim { // includes are not to be followed
		m.tree.Copy(n)
		return
	}

	at := n.Span()
	written := n.Values().First().Text()
	if written == "" || !n.Values().Rest().Empty() {
		m.job.Log.Errorf(at, code.BadInclude, "write include FILE; or include DIRECTORY;", "'include' takes one name")
		return
	}
	if depth > 0 {
		m.job.Log.Errorf(at, code.BadInclude, "move the whole block into the included file",
			"Mailutils follows 'include' only outside blocks")
		return
	}
	if !m.job.CanInclude(at) {
		return
	}

	name := m.find(written)
	if m.isDirectory(name) {
		m.includeDirectory(name, n)
		return
	}
	m.includeFile(name, at, func(root *ast.Node) { m.copyContents(root, 0) })
}

// find returns the file or directory that an include names. It looks
// for a relative name on the include path, and then in /etc as Mailutils does.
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

// isDirectory reports whether name is a directory: it can be identified, but Files.Exists finds no file there.
func (m *assembler) isDirectory(name string) bool {
	_, err := m.job.Files.Identify(name)
	return err == nil && !m.job.Files.Exists(name)
}

// includeFile reads the named file for the include at the given place, and passes its tree to copyTree.
func (m *assembler) includeFile(name string, at source.Span, copyTree func(root *ast.Node)) {
	m.includeDepth++
	m.job.Include(name, at, engine.ReadPlain, func(text *source.Text) {
		copyTree(m.job.ParseOnce(text, m.parse))
	})
	m.includeDepth--
}

// includeDirectory follows the statement include, which names dir. A directory has a file for each program.
func (m *assembler) includeDirectory(dir string, include *ast.Node) {
	at := include.Span()
	if m.isStandalone() || (m.job.AsDaemon && m.includeDepth > 0) {
		m.job.Log.Errorf(at, code.BadInclude, "include the program's file by its name",
			"Mailutils includes a directory only from the site-wide file itself")
		return
	}
	if m.job.AsDaemon {
		m.checkDirectory(dir, at)
	}

	if m.program != "" {
		m.includeOwnFile(dir, m.program, at)
		return
	}

	// With no program, a directory adds nothing, unless the files of all programs are asked for.
	if !m.job.AllPrograms {
		return
	}
	if m.blockProgram != "" { // only that program would come to this include
		m.includeOwnFile(dir, m.blockProgram, at)
		return
	}
	for _, program := range Programs {
		m.includeAsBlock(dir, program, include)
	}
}

// includeOwnFile includes the file that dir has for program, if there is such a file.
func (m *assembler) includeOwnFile(dir, program string, at source.Span) {
	if name := dir + "/" + program; m.job.Files.Present(name) {
		m.includeFile(name, at, m.copyScoped)
	}
}

// includeAsBlock includes the file that dir has for program, if there is such a file, as if it were
// the block "program NAME { ... }". That block gets the position of the statement include.
func (m *assembler) includeAsBlock(dir, program string, include *ast.Node) {
	name := dir + "/" + program
	if !m.job.Files.Present(name) {
		return
	}

	done := m.tree.Derive(include, "program")
	m.tree.AddText(program, include.Values().First().Span())
	done()

	var file *source.File // stays nil if the file cannot be read
	m.tree.Open()
	m.blockProgram = program
	m.includeFile(name, include.Span(), func(root *ast.Node) {
		file = root.Span().File()
		m.copyContents(root, 0)
	})
	m.blockProgram = ""
	m.tree.Close()
	m.tree.MarkStandsFor(file)
}
