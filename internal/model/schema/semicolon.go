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
		args = append(slices.Clip(args), *e.Extra)
		most++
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

// Halves judges the two statements that n would be with a semicolon before its value v. It reports
// whether each would have the values that its keyword needs. r describes the block that n is in.
// For "user bob port 80;" and the value "port", the halves are "user bob;" and "port 80;".
func (r *Record) Halves(n *ast.Node, v ast.Value) (first, second bool) {
	// A word that starts one of the statement's own clauses belongs where it is.
	entry := r.EntryFor(n)
	startsClause := func(c Clause) bool { return slices.Contains(c.Words, v.Text()) }
	if entry != nil && slices.ContainsFunc(entry.Shape.Clauses(), startsClause) {
		return false, false
	}

	values := slices.Collect(n.Values().All)
	before := slices.Index(values, v)
	after := len(values) - before - 1
	firstNeeds, _ := entry.Arity()
	secondNeeds, _ := r.Find(v.Text()).Arity()
	return before >= firstNeeds, n.IsBlock() || after >= secondNeeds
}
