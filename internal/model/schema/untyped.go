package schema

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/pathexpr"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// An untypedStep is a step of an override for which the table does not say whether it is a block, as in
// a map[string]any. There, ".a=b.c=d" may mean either "a b { c d; }" or the statement `a "b.c=d";`.
// The uses of the keyword in the tree decide.
type untypedStep struct {
	step      pathexpr.Step
	record    *Record     // what describes the step's contents, if it is a block
	hasEquals bool        // an '=' follows the keyword
	uses      []*ast.Node // the uses of the keyword in the tree

	// lookAhead fills in how the rest of the override would read if the step were a block.
	nextKeyword string // the keyword of the next step
	continues   bool   // the next step has a valid keyword, and an '=' comes after it
	tagIsQuoted bool   // the last value of the step's tag is in quotes
}

// lookAhead reads on as if the step were a block. s is a copy, so the caller's scanner does not move.
func (u *untypedStep) lookAhead(s pathexpr.Scanner) {
	if u.hasEquals {
		tag := s.Tag("")
		u.tagIsQuoted = len(tag) > 0 && tag[len(tag)-1].Quoted
	}

	s.Delimiters()
	u.nextKeyword = s.Keyword("").Keyword
	u.continues = s.Err == nil && lexical.IsKeyword(u.nextKeyword) && strings.Contains(s.Text[s.Off:], "=")
}

// isBlock reports whether the step is a block. The answer counts only if check finds no mistake.
func (u *untypedStep) isBlock() bool {
	if !u.hasEquals || slices.ContainsFunc(u.uses, (*ast.Node).IsBlock) {
		return true
	}
	// For a keyword that the file does not have, quotes mark a tag: .a="b".c=d
	return len(u.uses) == 0 && u.continues && u.tagIsQuoted
}

// check returns an error if the override would give the keyword another form than it has in the file,
// or if there is no telling what the override means.
func (u *untypedStep) check() *pathexpr.Error {
	var hasBlock, hasTag, nextIsTag bool
	for _, n := range u.uses {
		if !n.IsBlock() {
			continue
		}
		hasBlock = true
		if tag := n.Values(); !tag.Empty() {
			hasTag = true
			nextIsTag = nextIsTag || tag.First().Text() == u.nextKeyword
		}
	}
	looksTagged := u.hasEquals && u.continues

	switch {
	case !u.hasEquals && len(u.uses) > 0 && !hasBlock:
		// The file has "a 1;", and the override is .a.b=2
		return &pathexpr.Error{Offset: u.step.Start, Message: "this is a simple statement in the file, not a block"}

	case looksTagged && hasBlock && !hasTag:
		// The file has "a { }", and the override is .a=x.b=2
		return &pathexpr.Error{Offset: u.step.End, Message: "this block has no tag in the file"}

	case !u.hasEquals && nextIsTag:
		// The file has "a x { }", and the override is .a.x.b=2
		return &pathexpr.Error{Offset: u.step.End, Message: "what follows is a tag in the file, so '=' must come before it"}

	case looksTagged && len(u.uses) == 0 && !u.tagIsQuoted && u.record.Dynamic:
		// The file has no "a", and the override is .a=x.b=2
		// Where the program reads the keyword for itself, "x.b=2" is taken for a value instead.
		return &pathexpr.Error{
			Offset: u.step.End,
			Message: "this may start a tag or a value: put a tag in quotes; " +
				"for a value, use another delimiter, as in /a/b=c.d=e",
		}
	}
	return nil
}
