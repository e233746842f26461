package fileedit

import (
	"cmp"
	"slices"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Edits of one program's part of a file that several share.

// CheckPath refuses a path through a program block. Where a program is named, the tree has no such blocks.
func CheckPath(request engine.Request, path string) error {
	language := request.Language
	steps, _ := pathexpr.Parse(path) // the caller reports a bad one
	if language.Program == "" || len(steps) == 0 || steps[0].Keyword != language.ProgramKeyword {
		return nil
	}
	d := report.Errorf(request.Whole(request.Name),
		"the file is read as %s reads it, so a path does not go through a %s block",
		language.Program, report.Quote(language.ProgramKeyword))
	d.Hint = "leave that step out of the path, or read the whole file, with --daemon=" + language.Name
	return d
}

// inForce returns the nodes that no later one replaces, if the edit is for one program.
func (p *plan) inForce(found []*ast.Node) []*ast.Node {
	table := cmp.Or(p.request.Schema, p.request.AllKeywords)
	if !p.request.AsDaemon || p.request.Language.Program == "" || table == nil || p.edit.All {
		return found
	}
	return table.InForce(p.root, found)
}

// ownBlocks returns those of some blocks to which a statement for the program may be added. A shared block
// that a block of the program's own can add to is left alone. Of blocks that count as one, the last is taken.
func (p *plan) ownBlocks(blocks []*ast.Node, steps []pathexpr.Step) []*ast.Node {
	blocks = p.inForce(withText(blocks))
	if !p.request.IsShared() || p.anchor != nil || len(blocks) == 0 || blocks[0].IsRoot() {
		return blocks
	}
	for n := blocks[0]; !n.IsRoot(); n = n.Parent() {
		record := p.recordOf(n.Parent())
		if record == nil || record.EntryFor(n) == nil || record.EntryFor(n).Replace || record.EntryFor(n).Shape.IsRepeated() {
			return blocks
		}
	}
	if last := blocks[len(blocks)-1]; last.IsScoped() || slices.ContainsFunc(steps, pathexpr.Step.IsPattern) {
		return []*ast.Node{last}
	}
	return nil
}

// A site-wide file of Mailutils may include a directory, which has a file for each
// program. Where no program is named, the tree has a block such as
// "program imap4d { ... }" in the place of each of those files. Its statements
// can be edited, but the block itself has no text. A statement that is new to the
// program goes into a real block in the site-wide file.

// isFromDirectory reports whether n is, or is within, a block that stands for a program's file.
func isFromDirectory(n *ast.Node) bool {
	for ; n != nil; n = n.Parent() {
		if n.StandsFor() != nil {
			return true
		}
	}
	return false
}

// preferWritten returns the matches of a path without those from a program's file,
// if the last match, which overrides them, is in the site-wide file itself.
func preferWritten(matches []*ast.Node) []*ast.Node {
	if len(matches) == 0 || isFromDirectory(matches[len(matches)-1]) {
		return matches
	}
	return slices.DeleteFunc(slices.Clone(matches), isFromDirectory)
}

// withText returns nodes without the blocks that stand for a program's file.
func withText(nodes []*ast.Node) []*ast.Node {
	return slices.DeleteFunc(slices.Clone(nodes), func(n *ast.Node) bool { return n.StandsFor() != nil })
}

// errNoText is the error for removing such a block, or for putting a statement beside it.
func errNoText(block *ast.Node) error {
	file := block.StandsFor()
	d := report.Errorf(block.Span(), "this program's block is the file %s, which is in this directory",
		source.Path(file.Root, file.Name))
	d.Hint = "name a statement within the block, or remove that file by hand"
	return d
}

// placeInProgram puts a new top-level node after the program's last statement, or else in a new program block.
func (p *plan) placeInProgram() {
	if !p.request.IsShared() || p.action != appendChild || len(p.targets) != 1 || !p.targets[0].IsRoot() {
		return
	}
	for _, n := range p.root.Children() {
		if n.IsScoped() {
			p.action, p.targets = insertAfter, []*ast.Node{n}
		}
	}
}

// newText returns the node to write at the end of a main file.
func (p *plan) newText() *ast.Node {
	if !p.request.IsShared() {
		return p.newNode
	}
	b := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	b.Begin(b.Store(p.request.Language.ProgramKeyword, 0, 0, false))
	pathexpr.Build(b, Strings(p.request.Language.Program), 0)
	b.Open()
	b.CopyTree(p.newNode)
	return b.Root().Child()
}
