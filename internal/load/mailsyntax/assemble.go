package mailsyntax

import (
	"path"
	"slices"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// An assembler builds one tree out of a file, its includes and its program blocks. It copies the parsed
// tree of each file, which the loads for several programs may share. On the way, it replaces an include
// by the statements of its file, and the program's own blocks by the statements within them.
//
// In its methods, depth is the number of blocks around a statement, other than program blocks.
type assembler struct {
	job     *engine.Job
	parser  func(*engine.Job, *source.Text) *ast.Node // the grecs parser
	program string                                    // the program that reads the file, or ""
	tree    *ast.Builder

	scoped       bool   // what is being copied applies to the program alone
	includeDepth int    // the number of includes around what is being copied
	blockProgram string // if program is "", the program whose block is being copied
}

// assemble returns the tree for the main file, whose text is given.
func (m *assembler) assemble(text *source.Text) *ast.Node {
	root := m.job.ParseOnce(text, m.parse)
	m.tree = ast.NewBuilderLike(root, m.job)
	m.copyContents(root, 0)
	return m.tree.Root()
}

// parse returns the tree of one file, as it is written.
func (m *assembler) parse(text *source.Text) *ast.Node {
	root := m.parser(m.job, text)
	if m.job.AsDaemon {
		m.checkAsProgram(text, root)
	}
	return root
}

// copyContents copies the statements that block holds.
func (m *assembler) copyContents(block *ast.Node, depth int) {
	for n := block.Child(); n != nil && !m.job.Log.Stopped(); n = n.Next() {
		m.copyStatement(n, depth)
	}
}

// copyStatement adds to the tree whatever n, a statement or a block, means for the program.
func (m *assembler) copyStatement(n *ast.Node, depth int) {
	if n.IsDamaged() {
		m.tree.Copy(n)
		return
	}
	if !m.checkValues(n) {
		return
	}

	switch {
	case depth == 0 && m.isMailrcLine(n):
		m.reportMailrcLine(n)
		if n.IsBlock() {
			m.tree.CopyTree(n)
		}
	case n.Keyword() == "include" && !n.IsBlock():
		m.include(n, depth)
	case n.Keyword() == "program" && n.IsBlock() && depth == 0:
		m.copyProgramBlock(n)
	case n.IsBlock():
		m.copyBlock(n, depth+1)
		m.markIfScoped(depth)
	default:
		m.tree.Copy(n)
		m.markIfScoped(depth)
	}
}

// copyProgramBlock handles "program NAME { ... }" at the top level.
func (m *assembler) copyProgramBlock(block *ast.Node) {
	switch {
	case m.isStandalone():
		m.job.Log.Warnf(block.KeywordSpan(), code.NoEffect, "move its statements out of it",
			"a program block counts only in the site-wide file, so this one is ignored")
	case m.program == "": // there is no program to choose for, so the block stays
		outer := m.blockProgram
		m.blockProgram = block.Values().First().Text()
		m.copyBlock(block, 0)
		m.blockProgram = outer
	case m.namesProgram(block):
		m.copyScoped(block)
	}
}

// copyBlock copies block itself, and the statements within it, which are at the given depth.
func (m *assembler) copyBlock(block *ast.Node, depth int) {
	m.tree.Copy(block)
	m.tree.Open()
	m.copyContents(block, depth)
	m.tree.Close()
}

// copyScoped copies the statements that block holds to the top level, as applying to the program alone.
func (m *assembler) copyScoped(block *ast.Node) {
	outer := m.scoped
	m.scoped = true
	m.copyContents(block, 0)
	m.scoped = outer
}

// markIfScoped marks the node that was just copied, if it is at the top level and applies to the program alone.
func (m *assembler) markIfScoped(depth int) {
	if m.scoped && depth == 0 && m.program != "" {
		m.tree.MarkScoped()
	}
}

// namesProgram reports whether the tag of a program block has the name of the program that reads the file.
func (m *assembler) namesProgram(block *ast.Node) bool {
	for name := range block.Values().Strings {
		if name.Text() == m.program {
			return true
		}
	}
	return false
}

// isStandalone reports whether the main file is not the site-wide file, as ~/.mail is not.
func (m *assembler) isStandalone() bool {
	if m.job.Standalone {
		return true
	}
	return m.job.AsDaemon && slices.Contains(m.job.FileLanguage.UserFiles, path.Base(m.job.Name))
}

// checkValues reports whether Mailutils accepts the values of n, and logs an
// error if it does not. Unlike grecs, it refuses these:
//
//	foreground;
//	program { ... }
//	allow-users ();
func (m *assembler) checkValues(n *ast.Node) bool {
	needsValue := !n.IsBlock() || n.Keyword() == "program"
	if needsValue && n.Values().Empty() {
		m.reportMissingValue(n)
		return false
	}
	return m.checkLists(n.Values())
}

// reportMissingValue logs the error for n, which has only a keyword.
func (m *assembler) reportMissingValue(n *ast.Node) {
	at := n.KeywordSpan()
	if text, start, _ := at.Bounds(); text != nil && FollowsUnquotedURL(text.String(), start) {
		m.job.Log.Errorf(at, code.MissingValue, report.QuotesHint, URLWasCut)
		m.job.Log.MarkAdvisesQuotes(at)
		return
	}
	m.job.Log.Errorf(at, code.MissingValue, "", "%s needs a value", report.Quote(n.Keyword()))
}

// checkLists reports whether values has no empty list at any depth. It logs an error for the first that it finds.
func (m *assembler) checkLists(values ast.Values) bool {
	for v := range values.All {
		if !v.IsList() {
			continue
		}
		if v.Items().Empty() {
			m.job.Log.Errorf(v.Span(), code.Syntax, "leave the statement out", "Mailutils refuses an empty list")
			return false
		}
		if !m.checkLists(v.Items()) {
			return false
		}
	}
	return true
}
