package editor

import (
	"slices"

	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/pathexpr"
	"github.com/grecs-go/grecs/internal/source"
)

// A batch is edits of a script that are planned on one reading of the files, since none depends on another.
// To read the files again after each line would take time by the square of the script's length.
type batch struct {
	*document
	plans   []*plan
	splices []Splice

	touched  map[string]map[string]bool // the keywords of the nodes that change or are added, with their first values
	changed  map[member]bool
	appended map[place]int // the index of the splice that adds there
	units    map[*source.File]string
}

// A member is the children of a block that have one keyword.
type member struct {
	block   *ast.Node
	keyword string
}

// A place is the end of a block, or the line after a node.
type place struct {
	node   *ast.Node
	action action
}

func newBatch(doc *document) *batch {
	return &batch{
		document: doc, touched: map[string]map[string]bool{},
		changed: map[member]bool{}, appended: map[place]int{},
		units: map[*source.File]string{},
	}
}

// add plans one more edit. It returns false, and changes nothing, if the edit has to see the earlier ones made.
func (b *batch) add(edit Edit) bool {
	if (edit.Op != Set && edit.Op != Add) || edit.All || edit.Unique || edit.Before+edit.After != "" {
		return false
	}
	p, err := newPlan(b.document, edit)
	if err != nil || len(p.targets) != 1 || !b.isIndependent(p) {
		return false
	}
	p.units = b.units
	splices, err := p.allSplices()
	if err != nil || !b.take(p, splices) {
		return false
	}
	b.plans = append(b.plans, p)
	for n := range p.newNode.Parent().Walk {
		b.touch(n)
	}
	if p.action == replaceValues {
		b.touch(p.targets[0])
	}
	b.changed[p.member()] = true
	return true
}

func (b *batch) touch(n *ast.Node) {
	if b.touched[n.Keyword()] == nil {
		b.touched[n.Keyword()] = map[string]bool{}
	}
	b.touched[n.Keyword()][n.Values().First().Text()] = true
}

// affects reports whether a step may select something else after the batch.
func (b *batch) affects(step pathexpr.Step) bool {
	values := b.touched[step.Keyword]
	return step.IsWildcard() || slices.ContainsFunc(step.Where, b.affects) ||
		(values != nil && (step.IsPattern() || len(step.Tag) == 0 || values[step.Tag[0].Text]))
}

func (p *plan) member() member {
	if p.action == appendChild {
		return member{p.targets[0], p.newNode.Keyword()}
	}
	return member{p.targets[0].Parent(), p.newNode.Keyword()}
}

// isIndependent reports whether a plan would be the same if the earlier ones had been carried out.
func (b *batch) isIndependent(p *plan) bool {
	blocks, last := p.steps[:len(p.steps)-1], p.steps[len(p.steps)-1]
	switch {
	case slices.ContainsFunc(blocks, b.affects), len(p.find(len(blocks))) > 1:
		return false
	case p.action == appendChild && p.targets[0].IsRoot() && p.request.IsShared(): // it makes a program block
		return false
	}
	return p.edit.Op == Add || (!last.IsPattern() && (!b.changed[p.member()] || !b.affects(last) || p.newNode.IsBlock()))
}

// take adds the splices of a plan. Two additions to one block are laid out as they would be one after
// the other only if each is of the same kind as what comes before it.
func (b *batch) take(p *plan, splices []Splice) bool {
	if p.action == replaceValues {
		b.splices = append(b.splices, splices...)
		return true
	}
	at, s := place{p.targets[0], p.action}, splices[0]
	i, isLater := b.appended[at]
	if isLater && (i < 0 || !p.continuesBlock(s)) {
		return false
	}
	if isLater {
		b.splices[i].text += s.text
		return true
	}
	b.appended[at], b.splices = len(b.splices), append(b.splices, s)
	if !p.continuesBlock(s) {
		b.appended[at] = -1
	}
	return true
}

func (p *plan) continuesBlock(s Splice) bool {
	last := p.targets[0]
	if p.action == appendChild {
		last = lastChild(last, s.file)
	}
	return s.start == s.end && last != nil && last.IsBlock() == p.newNode.IsBlock()
}
