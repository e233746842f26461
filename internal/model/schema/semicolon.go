package schema

import (
	"math"
	"slices"

	"github.com/grecs-go/grecs/internal/model/ast"
)

// Arity returns how many values a statement of the keyword may have. e may be nil, for any number.
func (e *Entry) Arity() (least, most int) {
	if e == nil || !slices.Contains([]Form{Simple, Struct, FromHelp}, e.Shape.Inner().Form) {
		return 0, math.MaxInt
	}
	args := e.Shape.Args()
	most = len(args)
	if e.Extra != nil {
		args, most = append(slices.Clip(args), *e.Extra), most+1
	}
	if len(e.Shape.Clauses()) > 0 || slices.ContainsFunc(args, func(a Arg) bool { return a.Variadic }) {
		most = math.MaxInt
	}
	for _, arg := range args {
		if !arg.Optional && !e.Flag {
			least++
		}
	}
	return least, most
}

// Halves judges the two statements that n, a statement of this block, would be with a semicolon
// before its value v. It reports whether each would have the values that its keyword needs.
func (r *Record) Halves(n *ast.Node, v ast.Value) (first, second bool) {
	values, own := slices.Collect(n.Values().All), r.EntryFor(n)
	if own != nil && slices.ContainsFunc(own.Shape.Clauses(), func(c Clause) bool {
		return slices.Contains(c.Words, v.Text())
	}) {
		return false, false
	}
	before := slices.Index(values, v)
	needsFirst, _ := own.Arity()
	needsSecond, _ := r.Find(v.Text()).Arity()
	return before >= needsFirst, n.IsBlock() || len(values)-before-1 >= needsSecond
}
