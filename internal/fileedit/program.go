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

// The programs of Mailutils share a file, in which a block holds the statements
// for one of them:
//
//	logging { facility mail; }
//	program imap4d { logging { tag imap; } }
//
// If the request names a program, the tree has that program's statements at the
// top level, where they are marked as scoped. This file keeps an edit for one
// program from adding to what the other programs read.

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

// inForce returns the nodes of found that no later node replaces, if the edit is
// for one program. Otherwise it returns all of them.
func (p *plan) inForce(found []*ast.Node) []*ast.Node {
	table := cmp.Or(p.request.Schema, p.request.AllKeywords)
	if !p.request.AsDaemon || p.request.Language.Program == "" || table == nil || p.edit.All {
		return found
	}
	return table.InForce(p.root, found)
}

// ownBlocks returns the blocks to which a statement for the program may be added,
// out of blocks, which steps have matched. If it returns none, the caller creates
// a block of the program's own.
func (p *plan) ownBlocks(blocks []*ast.Node, steps []pathexpr.Step) []*ast.Node {
	blocks = p.inForce(withText(blocks))
	if !p.request.IsShared() || p.anchor != nil || len(blocks) == 0 || blocks[0].IsRoot() {
		return blocks
	}
	if !p.mergesWithLaterBlocks(blocks[0]) {
		return blocks
	}

	// The blocks count as one, so take the last. A shared block is left alone,
	// unless the path is a pattern, from which no new block could be made.
	last := blocks[len(blocks)-1]
	if last.IsScoped() || slices.ContainsFunc(steps, pathexpr.Step.IsPattern) {
		return []*ast.Node{last}
	}
	return nil
}

// mergesWithLaterBlocks reports whether a later block with the same path is known
// to add to block, rather than replace it or make another of its kind.
func (p *plan) mergesWithLaterBlocks(block *ast.Node) bool {
	for n := block; !n.IsRoot(); n = n.Parent() {
		record := p.recordOf(n.Parent())
		if record == nil {
			return false
		}
		if entry := record.EntryFor(n); entry == nil || entry.Replace || entry.Shape.IsRepeated() {
			return false
		}
	}
	return true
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

// errNoText returns the error for removing a block that stands for a file, or for putting a statement beside it.
func errNoText(block *ast.Node) error {
	file := block.StandsFor()
	d := report.Errorf(block.Span(), "this program's block is the file %s, which is in this directory",
		source.Path(file.Root, file.Name))
	d.Hint = "name a statement within the block, or remove that file by hand"
	return d
}

// placeInProgram moves a new top-level node to after the program's last statement.
// If the program has no statement, the plan stays as it is, and newText makes a program block.
func (p *plan) placeInProgram() {
	if !p.request.IsShared() || p.action != appendChild || len(p.targets) != 1 || !p.targets[0].IsRoot() {
		return
	}
	for _, n := range p.root.Children() {
		if n.IsScoped() {
			p.action = insertAfter
			p.targets = []*ast.Node{n}
		}
	}
}

// newText returns the node to write at the end of a main file: the new node,
// within a program block if the file is shared.
func (p *plan) newText() *ast.Node {
	if !p.request.IsShared() {
		return p.newNode
	}
	b := ast.NewBuilder(source.Literal("", ""), ast.Grecs, nil)
	beginNode(b, p.request.Language.ProgramKeyword, Strings(p.request.Language.Program))
	b.Open()
	b.CopyTree(p.newNode)
	return b.Root().Child()
}
