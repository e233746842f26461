package direvent

import (
	"regexp/syntax"
	"unicode"
	"unicode/utf8"
)

// Package regexp cannot tell the start of a word from its end, as \< and \> do. So the translation
// writes those as the start and the end of a line, which it has no other use for, and matchRegexp
// runs the compiled program with that meaning.
const wordStart, wordEnd = `(?m:^)`, `(?m:$)`

// matchRegexp reports whether a translated expression matches anywhere in a name.
func matchRegexp(expression, name string) (bool, error) {
	parsed, err := syntax.Parse(expression, syntax.Perl)
	if err != nil {
		return false, err
	}
	program, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return false, err
	}
	var pending []uint32
	visited := make([]int, len(program.Inst)) // the position, plus one, at which each was last run
	for off, before := 0, rune(-1); ; {
		next, size := utf8.DecodeRuneInString(name[off:])
		if size == 0 {
			next = -1
		}
		var advanced []uint32
		for pending = append(pending, uint32(program.Start)); len(pending) > 0; {
			pc := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if visited[pc] > off {
				continue
			}
			visited[pc] = off + 1
			switch inst := &program.Inst[pc]; inst.Op {
			case syntax.InstMatch:
				return true, nil
			case syntax.InstFail:
			case syntax.InstAlt, syntax.InstAltMatch:
				pending = append(pending, inst.Out, inst.Arg)
			case syntax.InstCapture, syntax.InstNop:
				pending = append(pending, inst.Out)
			case syntax.InstEmptyWidth:
				if syntax.EmptyOp(inst.Arg)&^between(before, next) == 0 {
					pending = append(pending, inst.Out)
				}
			default:
				if size > 0 && inst.MatchRune(next) {
					advanced = append(advanced, inst.Out)
				}
			}
		}
		if size == 0 {
			return false, nil
		}
		pending, off, before = advanced, off+size, next
	}
}

// between returns the assertions that hold between two characters, of which -1 is an end of the name.
func between(before, after rune) syntax.EmptyOp {
	inWord := func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
	holds := syntax.EmptyOpContext(before, after) & (syntax.EmptyBeginText | syntax.EmptyEndText)
	switch {
	case inWord(before) == inWord(after):
		return holds | syntax.EmptyNoWordBoundary
	case inWord(after):
		return holds | syntax.EmptyWordBoundary | syntax.EmptyBeginLine
	}
	return holds | syntax.EmptyWordBoundary | syntax.EmptyEndLine
}
