package mailsyntax

import (
	"cmp"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
)

// dropUnknownBlocks returns a copy of the tree of root without the blocks that the job's schema lacks.
// Mailutils skips such a block, since it may be for another program. An unknown simple statement is
// still an error, so it stays for the decoder to report.
func dropUnknownBlocks(job *engine.Job, root *ast.Node) *ast.Node {
	tree := ast.NewBuilderLike(root, nil)
	copyKnown(job, tree, root, job.Schema.Top().Record)
	return tree.Root()
}

// copyKnown copies to tree what block holds, apart from the blocks that Mailutils skips.
// The record describes block.
func copyKnown(job *engine.Job, tree *ast.Builder, block *ast.Node, record *schema.Record) {
	for n := block.Child(); n != nil; n = n.Next() {
		if !n.IsBlock() {
			tree.CopyTree(n)
			continue
		}

		inner := record.BlockOf(n.Keyword())
		shouldBeSimple := inner == nil && record.Find(n.Keyword()) != nil // as in "pidfile { ... }"
		goesToRest := inner == nil && record.Rest != nil
		switch {
		case shouldBeSimple && job.AsDaemon:
			job.Log.Warnf(n.KeywordSpan(), code.WrongForm, "write "+n.Keyword()+" VALUE;",
				"%s is not a block, so Mailutils skips this", report.Quote(n.Keyword()))
		case shouldBeSimple, goesToRest, record.Open:
			tree.CopyTree(n) // the decoder takes it or refuses it
		case inner != nil:
			copyKnownBlock(job, tree, n, inner)
		case job.AsDaemon:
			warnIfUnknownToAll(job, n, record)
		default:
			warnIfMisspelled(job, n, record)
		}
	}
}

// copyKnownBlock copies block itself to tree, with the known part of what it holds. The record describes block.
func copyKnownBlock(job *engine.Job, tree *ast.Builder, block *ast.Node, record *schema.Record) {
	if job.AsDaemon && len(record.Args) == 0 { // Mailutils ignores a tag that it has no use for
		tree.Copy(block.WithValues(ast.Values{}))
	} else {
		tree.Copy(block)
	}

	tree.Open()
	copyKnown(job, tree, block, record)
	tree.Close()
}

// warnIfUnknownToAll warns that a daemon skips block, unless the block may
// be for another program. The record parent describes the block around it.
func warnIfUnknownToAll(job *engine.Job, block *ast.Node, parent *schema.Record) {
	// No other program reads a scoped block. Any other block is fine if some program knows it.
	if job.AllKeywords != nil && !block.IsScoped() {
		if all := job.AllKeywords.RecordOf(block.Parent()); all != nil && all.BlockOf(block.Keyword()) != nil {
			return
		}
	}

	// At the top level, it may be for a program that we do not know, unless it looks like a typo.
	names := blockNames(parent)
	suggestion := report.Suggest(block.Keyword(), names)
	isShared := block.Parent().IsRoot() && !block.IsScoped()
	if isShared && suggestion == "" {
		return
	}

	job.Log.Warnf(block.KeywordSpan(), code.UnknownKeyword, "", "%s does not know the block %s here, so it skips it%s",
		cmp.Or(job.FileLanguage.Program, "Mailutils"), report.Quote(block.Keyword()), suggestion)
	job.Log.AttachSuggestion(block.KeywordSpan(), block.Keyword(), names)
}

// warnIfMisspelled warns about a skipped block whose keyword is one typo away from a block of parent.
// Names of three letters or fewer do not count.
func warnIfMisspelled(job *engine.Job, block *ast.Node, parent *schema.Record) {
	nearest := report.Nearest(block.Keyword(), blockNames(parent))
	if len(nearest) > 3 && report.Distance(block.Keyword(), nearest) == 1 {
		job.Log.Warnf(block.KeywordSpan(), code.UnknownKeyword, "",
			"the block %s is unknown, so it is skipped as if it were for another program; did you mean %s?",
			report.Quote(block.Keyword()), report.Quote(nearest))
	}
}

// blockNames returns the keywords of record that open a block.
func blockNames(record *schema.Record) []string {
	var names []string
	for _, entry := range record.Entries {
		if entry.Shape.Block() != nil {
			names = append(names, entry.Names...)
		}
	}
	return names
}
