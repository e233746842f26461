package dialect

import (
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Word is a keyword or a string value.
type Word struct {
	Text       string // with any quotes and escapes decoded
	Start, End int    // where it is written
	Quoted     bool
}

// A Builder makes a tree in reading order. A call that is out of order, such as CloseList with no
// open list, does nothing and makes the load fail.
type Builder struct {
	job  *engine.Job
	tree *ast.Builder
	text *source.Text
	data string

	outerDepth int      // of the blocks around the include that led here
	open       []*Block // the blocks of this file
	spare      []Block
	lists      int
	latest     progress
}

const blocksAtOnce = 32

// progress says what may still be added to the last statement of the open block.
type progress uint8

const (
	nothing  progress = iota
	anything          // values, or a body
	tag               // it has just been closed
	moreTag           // and has had values since
)

// A Block identifies a block that OpenBlock has started, so that Reopen can add to it later.
type Block struct {
	builder *Builder
	parent  *Block
	inside  ast.Place // the end of what it holds, while it is closed
	outside ast.Place // where to continue once it is closed
	again   bool
}

// Stopped reports whether a limit or a canceled context has ended the load. A reader
// checks it in each loop, and before it goes a level deeper.
func (b *Builder) Stopped() bool { return b.job.Log.Stopped() }

// Statement starts a statement in the open block.
func (b *Builder) Statement(keyword Word) {
	if b.within(keyword.Start, keyword.End) && b.outsideLists() {
		b.tree.Begin(b.cell(keyword))
		b.latest = anything
	}
}

// Value adds a value to the last statement, or to its open list. After CloseBlock, it
// adds to that block's tag.
func (b *Builder) Value(value Word) {
	if b.within(value.Start, value.End) && b.takesValues() {
		b.tree.Add(b.cell(value))
	}
}

// OpenList starts a list, as a value, at an offset.
func (b *Builder) OpenList(start int) {
	if b.within(start, start) && b.takesValues() {
		b.tree.OpenList(ast.Bare(start, start))
		b.lists++
		b.checkDepth()
	}
}

// CloseList closes the innermost list. end is the offset after its last byte.
func (b *Builder) CloseList(end int) {
	if b.lists == 0 {
		b.misuse("CloseList with no open list")
	} else if b.within(end, end) {
		b.tree.CloseList(ast.Bare(end, end))
		b.lists--
	}
}

// OpenBlock turns the last statement into a block, whose tag is the statement's values. Later
// statements go into that block.
func (b *Builder) OpenBlock() *Block {
	if len(b.spare) == 0 {
		b.spare = make([]Block, blocksAtOnce)
	}
	block := &b.spare[0]
	b.spare, block.builder, block.parent = b.spare[1:], b, b.innermost()
	if b.latest != anything || b.lists > 0 {
		b.misuse("OpenBlock does not follow a statement")
		return block
	}
	block.outside = b.tree.Place()
	b.checkDepth()
	b.tree.Open()
	b.open, b.latest = append(b.open, block), nothing
	return block
}

// Reopen opens a closed block again, to add statements to it. It must be a direct child of the
// open block.
func (b *Builder) Reopen(block *Block) {
	if block == nil || block.builder != b || block.parent != b.innermost() ||
		b.lists > 0 || block.inside == (ast.Place{}) {
		b.misuse("Reopen of a block that is not within the open one")
		return
	}
	block.outside, block.again = b.tree.Place(), true
	b.tree.Resume(block.inside)
	b.open, b.latest = append(b.open, block), nothing
}

// CloseBlock closes the open block. end is the offset after its last byte; if end is 0, the
// block's position ends with its tag.
func (b *Builder) CloseBlock(end int) {
	block := b.innermost()
	if block == nil {
		b.misuse("CloseBlock with no open block")
	}
	if block == nil || !b.within(end, end) || !b.outsideLists() {
		return
	}
	block.inside = b.tree.Place()
	b.tree.Resume(block.outside)
	b.open, b.latest = b.open[:len(b.open)-1], nothing
	if !block.again {
		b.tree.Extend(ast.Bare(end, end))
		b.latest = tag
	}
}

func (b *Builder) finish() {
	if !b.job.Log.Failed() {
		b.outsideLists()
	}
	for b.lists > 0 {
		b.CloseList(len(b.data))
	}
	for len(b.open) > 0 {
		b.CloseBlock(0)
	}
}

func (b *Builder) innermost() *Block {
	if len(b.open) == 0 {
		return nil
	}
	return b.open[len(b.open)-1]
}

func (b *Builder) depth() int { return b.outerDepth + len(b.open) }

// checkDepth is called with a list just opened, or a block about to be.
func (b *Builder) checkDepth() {
	if depth := b.depth() + max(b.lists, 1); depth > b.job.Limits.Nesting {
		b.job.TooDeep(depth, b.tree.Last().KeywordSpan())
	}
}

func (b *Builder) cell(w Word) ast.Cell {
	switch written := b.data[w.Start:w.End]; {
	case !w.Quoted && written == w.Text:
		return ast.Bare(w.Start, w.End)
	case w.Quoted && len(written) >= 2 && written[1:len(written)-1] == w.Text:
		return ast.Quoted(w.Start, w.End)
	}
	return b.tree.Store(w.Text, w.Start, w.End, w.Quoted)
}

func (b *Builder) takesValues() bool {
	switch b.latest {
	case nothing:
		b.misuse("a value does not follow a statement")
		return false
	case tag:
		b.tree.ResumeValues()
		b.latest = moreTag
	case anything, moreTag:
	}
	return true
}

func (b *Builder) within(start, end int) bool {
	if start < 0 || start > end || end > len(b.data) {
		b.misuse("an offset lies outside the text")
		return false
	}
	return true
}

func (b *Builder) outsideLists() bool {
	if b.lists > 0 {
		b.misuse("a list has not been closed")
	}
	return b.lists == 0
}

func (b *Builder) misuse(what string) {
	b.job.Log.Stopf(b.text.Whole(), code.Failure, "", "the reader of this language has a fault: %s", what)
}
