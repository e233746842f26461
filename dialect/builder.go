package dialect

import (
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Word is a keyword or a string value.
type Word struct {
	Text       string // the word, with any quotes and escapes decoded
	Start, End int    // the byte offsets at which it is written, including its quotes
	Quoted     bool   // whether it is written in quotes
}

// A Builder makes a tree in reading order. A call that is out of order, such as CloseList with no
// open list, does nothing and makes the load fail.
type Builder struct {
	job  *engine.Job
	tree *ast.Builder
	text *source.Text
	data string // the contents of text

	outerDepth int      // the number of blocks around the include that led to this file
	open       []*Block // the open blocks of this file, outermost first
	spare      []Block  // blocks that are allocated but not yet used
	openLists  int      // the number of open lists
	latest     progress
}

// blocksAtOnce is the number of Blocks that share one allocation, for speed.
const blocksAtOnce = 32

// progress says what may still be added to the last statement of the open block.
type progress uint8

const (
	noStatement   progress = iota // Nothing may be added.
	inStatement                   // Values or a body may be added.
	afterBlock                    // A block has just been closed. Values would extend its tag.
	inTrailingTag                 // The closed block has had values since, and may have more.
)

// A Block identifies a block that OpenBlock has started, so that Reopen can add to it later.
type Block struct {
	builder  *Builder
	parent   *Block    // nil at the top level of the file
	inside   ast.Place // the end of the block's contents, while it is closed
	outside  ast.Place // where to continue once it is closed
	reopened bool      // whether Reopen has been called for it
}

// Stopped reports whether a limit or a canceled context has ended the load. A parser should
// check it in each loop, and before it goes a level deeper.
func (b *Builder) Stopped() bool { return b.job.Log.Stopped() }

// Statement starts a statement in the open block.
func (b *Builder) Statement(keyword Word) {
	if b.checkRange(keyword.Start, keyword.End) && b.checkNoOpenList() {
		b.tree.Begin(b.cell(keyword))
		b.latest = inStatement
	}
}

// Value adds a value to the last statement, or to its open list. After CloseBlock, it
// adds to that block's tag.
func (b *Builder) Value(value Word) {
	if b.checkRange(value.Start, value.End) && b.prepareForValue() {
		b.tree.Add(b.cell(value))
	}
}

// OpenList starts a list, which is a value of the last statement or an item of its open list.
// start is the offset of the list's first byte.
func (b *Builder) OpenList(start int) {
	if b.checkRange(start, start) && b.prepareForValue() {
		b.tree.OpenList(ast.Bare(start, start))
		b.openLists++
		b.checkDepth()
	}
}

// CloseList closes the innermost list. end is the offset after its last byte.
func (b *Builder) CloseList(end int) {
	if b.openLists == 0 {
		b.misuse("CloseList with no open list")
		return
	}
	if b.checkRange(end, end) {
		b.tree.CloseList(ast.Bare(end, end))
		b.openLists--
	}
}

// OpenBlock turns the last statement into a block, whose tag is the statement's values. Later
// statements go into that block.
func (b *Builder) OpenBlock() *Block {
	block := b.newBlock()
	if b.latest != inStatement || b.openLists > 0 {
		b.misuse("OpenBlock does not follow a statement")
		return block
	}

	block.outside = b.tree.Place()
	b.checkDepth()
	b.tree.Open()
	b.open = append(b.open, block)
	b.latest = noStatement
	return block
}

// newBlock returns an unused Block whose parent is the open block.
func (b *Builder) newBlock() *Block {
	if len(b.spare) == 0 {
		b.spare = make([]Block, blocksAtOnce)
	}
	block := &b.spare[0]
	b.spare = b.spare[1:]

	block.builder = b
	block.parent = b.innermost()
	return block
}

// Reopen opens a closed block again, to add statements to it. It must be a direct child of the
// open block.
func (b *Builder) Reopen(block *Block) {
	isChild := block != nil && block.builder == b && block.parent == b.innermost()
	isClosedChild := isChild && block.inside != (ast.Place{})
	if !isClosedChild || b.openLists > 0 {
		b.misuse("Reopen of a block that is not within the open one")
		return
	}

	block.outside = b.tree.Place()
	block.reopened = true
	b.tree.Resume(block.inside)
	b.open = append(b.open, block)
	b.latest = noStatement
}

// CloseBlock closes the open block. end is the offset after its last byte; if end is 0, the
// block's position ends with its tag.
func (b *Builder) CloseBlock(end int) {
	block := b.innermost()
	if block == nil {
		b.misuse("CloseBlock with no open block")
		return
	}
	if !b.checkRange(end, end) || !b.checkNoOpenList() {
		return
	}

	block.inside = b.tree.Place()
	b.tree.Resume(block.outside)
	b.open = b.open[:len(b.open)-1]

	// A reopened block need not be the last statement, so it cannot be extended.
	if block.reopened {
		b.latest = noStatement
		return
	}
	b.tree.Extend(ast.Bare(end, end))
	b.latest = afterBlock
}

// finish closes the lists and blocks that the parser has left open. An open list is a fault of the
// parser, unless the load has already failed.
func (b *Builder) finish() {
	if !b.job.Log.Failed() {
		b.checkNoOpenList()
	}
	for b.openLists > 0 {
		b.CloseList(len(b.data))
	}
	for len(b.open) > 0 {
		b.CloseBlock(0)
	}
}

// innermost returns the open block, or nil at the top level of the file.
func (b *Builder) innermost() *Block {
	if len(b.open) == 0 {
		return nil
	}
	return b.open[len(b.open)-1]
}

// depth returns the number of open blocks, including the blocks of the files that include this file.
func (b *Builder) depth() int { return b.outerDepth + len(b.open) }

// checkDepth enforces the limit on nesting. It is called just after a list is opened, or just
// before a block is opened.
func (b *Builder) checkDepth() {
	if depth := b.depth() + max(b.openLists, 1); depth > b.job.Limits.Nesting {
		b.job.TooDeep(depth, b.tree.Last().KeywordSpan())
	}
}

// cell returns the tree's form of w. If the text of w stands in the file as it is, the cell only
// points there. Otherwise the tree stores a copy.
func (b *Builder) cell(w Word) ast.Cell {
	written := b.data[w.Start:w.End]
	if !w.Quoted && written == w.Text {
		return ast.Bare(w.Start, w.End)
	}
	if w.Quoted && len(written) >= 2 && written[1:len(written)-1] == w.Text {
		return ast.Quoted(w.Start, w.End)
	}
	return b.tree.Store(w.Text, w.Start, w.End, w.Quoted)
}

// prepareForValue makes the last statement ready for a value. If there is no such statement, it
// fails the load and returns false.
func (b *Builder) prepareForValue() bool {
	if b.latest == noStatement {
		b.misuse("a value does not follow a statement")
		return false
	}
	if b.latest == afterBlock {
		b.tree.ResumeValues()
		b.latest = inTrailingTag
	}
	return true
}

// checkRange reports whether start and end bound a part of the text. If not, it fails the load.
func (b *Builder) checkRange(start, end int) bool {
	if start < 0 || start > end || end > len(b.data) {
		b.misuse("an offset lies outside the text")
		return false
	}
	return true
}

// checkNoOpenList reports whether every list has been closed. If not, it fails the load.
func (b *Builder) checkNoOpenList() bool {
	if b.openLists > 0 {
		b.misuse("a list has not been closed")
	}
	return b.openLists == 0
}

// misuse stops the load because of a fault in the parser, as opposed to a mistake in the file.
func (b *Builder) misuse(what string) {
	b.job.Log.Stopf(b.text.Whole(), code.Failure, "", "the reader of this language has a fault: %s", what)
}
