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

// matchRegexp reports whether a translated expression matches anywhere in name.
//
// It follows all ways through the compiled program at once, one character of the name at a time. Each way is
// a thread, which is just the index of its next instruction.
func matchRegexp(expression, name string) (bool, error) {
	parsed, err := syntax.Parse(expression, syntax.Perl)
	if err != nil {
		return false, err
	}
	program, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return false, err
	}

	var pending []uint32                      // the threads that are still to run at this offset
	visited := make([]int, len(program.Inst)) // the position, plus one, at which each instruction was last run
	off := 0
	before := rune(-1) // the character before off
	for {
		next, size := utf8.DecodeRuneInString(name[off:])
		if size == 0 {
			next = -1
		}

		// A match may start at any offset, so each offset gets a new thread.
		pending = append(pending, uint32(program.Start))
		var advanced []uint32 // the threads that have consumed the next character
		for len(pending) > 0 {
			pc := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if visited[pc] > off {
				continue
			}
			visited[pc] = off + 1

			inst := &program.Inst[pc]
			switch inst.Op {
			case syntax.InstMatch:
				return true, nil
			case syntax.InstFail:
				// The thread ends.
			case syntax.InstAlt, syntax.InstAltMatch:
				pending = append(pending, inst.Out, inst.Arg)
			case syntax.InstCapture, syntax.InstNop:
				pending = append(pending, inst.Out)
			case syntax.InstEmptyWidth:
				unmet := syntax.EmptyOp(inst.Arg) &^ between(before, next)
				if unmet == 0 {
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
		pending = advanced
		off += size
		before = next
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
		return holds | syntax.EmptyWordBoundary | syntax.EmptyBeginLine // wordStart
	}
	return holds | syntax.EmptyWordBoundary | syntax.EmptyEndLine // wordEnd
}
