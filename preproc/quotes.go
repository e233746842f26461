package preproc

import (
	"iter"
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file deals with an m4 whose quotes are [ and ], as dicod's are. Brackets are common in ordinary
// values, and m4 silently removes them.

// warnOfRemovedBrackets warns where m4 has taken the brackets in a value for its own quotes:
//
//	   input                          output
//	1  m4_define([N],[5])m4_dnl [x]   #line 2 "in"
//	2  a "W [1913]" N;                a "W 1913" 5;
//	3  b [[c]] [N] N[]x f([x]);       b [c] N 5x f(x);
//
// It warns of [1913], and of the [x] on line 3, since f is not a macro. The brackets on line 1 are in
// a macro's arguments or are discarded, and the others on line 3 are plainly meant for m4.
//
// Scanning the input finds the suspects. But a macro may change the quotes or divert the text, so a
// suspect is reported only if its line is in output, and has lost a bracket there.
func (f *filter) warnOfRemovedBrackets(output *source.Text) {
	data := f.input.String()
	if !strings.Contains(data, "[") {
		return
	}

	inComment := f.commentTest()
	bracketsBefore, bracketsAfter := countBrackets(f.input), countBrackets(output)
	for quoted, wordBefore := range f.outsideCalls(output) {
		if quoted.Kind != m4.Quoted || f.isDeliberate(data[quoted.Start:quoted.End], wordBefore) || inComment(quoted.Start) {
			continue
		}

		line := originOf(f.input, quoted.Start)
		left, isInOutput := bracketsAfter[line]
		if isInOutput && left < bracketsBefore[line] {
			f.warnOfQuoted(quoted)
		}
	}
}

// outsideCalls yields each token of the input that is neither in a macro's arguments nor discarded
// by m4_dnl, apart from parentheses. With it comes the word that touches its start, or "".
func (f *filter) outsideCalls(output *source.Text) iter.Seq2[m4.Token, string] {
	// A macro may be defined where we cannot see it, such as in a file that m4 includes. But if "F("
	// is in the input and nowhere in the output, then F must have been a macro.
	survivors := wordsBeforeParens(output.String())
	isMacro := func(word string) bool { return word != "" && (f.macros.Has(word) || !survivors[word]) }

	return func(yield func(m4.Token, string) bool) {
		data := f.input.String()
		var previous m4.Token
		depth := 0      // how many parentheses are open within a macro's call
		discardEnd := 0 // the end of the line of the latest m4_dnl

		for t := range f.quotes.Tokens(data) {
			wordBefore := ""
			if previous.Kind == m4.Word && previous.End == t.Start {
				wordBefore = data[previous.Start:previous.End]
			}
			previous = t
			if t.Start < discardEnd {
				continue
			}

			switch {
			case t.Kind == m4.OpenParen && (depth > 0 || isMacro(wordBefore)):
				depth++
			case t.Kind == m4.CloseParen && depth > 0:
				depth--
			case depth == 0 && data[t.Start:t.End] == "m4_dnl":
				discardEnd = source.LineEnd(data, t.End)
			case depth == 0 && (t.Kind == m4.Quoted || t.Kind == m4.Word):
				if !yield(t, wordBefore) {
					return
				}
			}
		}
	}
}

// backquotedName matches a call such as m4_define(`NAME'. Its group is the name with its quotes.
var backquotedName = lexical.Regexp("\\bm4_(?:define|pushdef|undefine|ifdef|s?include)\\(\\s*(`\\S*?')")

// warnOfBackquotes warns about the first name that is in m4's default quotes, as in m4_define(`N', 5).
// It is for an m4 whose quotes are brackets.
func (f *filter) warnOfBackquotes() {
	data := f.input.String()
	if !strings.Contains(data, "`") || strings.Contains(data, "m4_changequote") {
		return
	}

	inComment := f.commentTest()
	for _, match := range backquotedName().FindAllStringSubmatchIndex(data, -1) {
		if inComment(match[0]) {
			continue
		}
		name := f.input.Span(match[2], match[3])
		f.job.Log.Warnf(name, code.Macro, "quote with [ ], as in m4_define([NAME], [VALUE])",
			"m4's quotes are [ and ] here, so ` and ' are part of this name")
		return
	}
}

// isDeliberate reports whether the brackets around quoted are plainly meant for m4. wordBefore is the
// word that touches the opening bracket, or "".
func (f *filter) isDeliberate(quoted, wordBefore string) bool {
	inside := quoted[1 : len(quoted)-1]
	if inside == "" {
		return f.macros.Has(wordBefore) // N[]x ends the name of the macro N
	}

	isDoubled := inside[0] == '[' && inside[len(inside)-1] == ']' // [[c]]
	return isDoubled || m4.NoQuotes.MayChange(inside, f.macros)   // [N] and [/*] hide text from m4
}

// warnOfQuoted warns that m4 removes the brackets of the token t, and offers to double them.
func (f *filter) warnOfQuoted(t m4.Token) {
	at := f.input.Span(t.Start, t.End)
	text := f.input.String()[t.Start:t.End]
	f.job.Log.Warnf(at, code.RemovedBrackets, "to keep them, double them: ["+report.Truncate(text)+"]",
		"m4 removes these brackets, since they are its quotes; double brackets stay as single ones")
	f.job.Log.AttachFix(at, at, "["+at.Written()+"]", uncertainFix)
}

// A lineOrigin is a line of one reading of a file.
type lineOrigin struct {
	file *source.File
	line int32
}

// originOf returns the line of a file that the byte at off in text comes from.
func originOf(text *source.Text, off int) lineOrigin {
	mark := text.MarkAt(off)
	return lineOrigin{file: mark.File, line: mark.Line}
}

// countBrackets returns how many opening brackets of text come from each line of a file. Every line
// that contributes to text has an entry, even if its count is 0.
func countBrackets(text *source.Text) map[lineOrigin]int {
	counts := map[lineOrigin]int{}
	data := text.String()
	for off := 0; off < len(data); off = source.NextLine(data, off) {
		line := data[off:source.LineEnd(data, off)]
		counts[originOf(text, off)] += strings.Count(line, "[")
	}
	return counts
}

// wordsBeforeParens returns the words that touch a '(' in m4's output, and so are not macros.
func wordsBeforeParens(output string) map[string]bool {
	words := map[string]bool{}
	for t := range m4.NoQuotes.Tokens(output) {
		if t.Kind == m4.Word && strings.HasPrefix(output[t.End:], "(") {
			words[output[t.Start:t.End]] = true
		}
	}
	return words
}

// unbracketed maps a line of m4's output back to its line of input, if all that m4 has
// done is to remove brackets. Otherwise it returns nil.
//
// A removed bracket counts as part of the byte that it encloses, so that replacing a value replaces
// its brackets too. When "a [bcd];" becomes "a bcd;", the b stands for "[b" and the d for "d]".
func unbracketed(input, output string) []source.Piece {
	var pieces []source.Piece
	from := 0 // the input before this offset has been matched
	for at := range len(output) {
		// Skip the brackets that were removed before this byte. Closing brackets belong to the byte
		// before. From the first opening bracket on, they belong to this byte.
		start := from
		for from < len(input) && input[from] != output[at] && isBracket(input[from]) {
			from++
			if input[start] == ']' && at > 0 {
				start = from
				pieces = closeBracket(pieces, at-1, start)
			}
		}
		if from == len(input) || input[from] != output[at] {
			return nil
		}
		from++

		isCopied := from-start == 1
		if last := len(pieces) - 1; isCopied && last >= 0 && pieces[last].Copied {
			pieces[last].To++
		} else {
			pieces = append(pieces,
				source.Piece{At: int32(at), From: int32(start), To: int32(from), Copied: isCopied, Unquoted: !isCopied})
		}
	}

	// Only brackets may be left of the input.
	rest := input[from:]
	if strings.Trim(rest, "[]") != "" {
		return nil
	}
	if output != "" && strings.HasPrefix(rest, "]") {
		pieces = closeBracket(pieces, len(output)-1, len(input))
	}

	// The last piece maps the end of the line.
	return append(pieces, source.Piece{At: int32(len(output)), From: int32(len(input)), Copied: true})
}

// isBracket reports whether c is '[' or ']'.
func isBracket(c byte) bool { return c == '[' || c == ']' }

// closeBracket makes the last byte that pieces map stand for the input up to the offset to, which is
// after a closing bracket. at is the offset of that byte in the output.
func closeBracket(pieces []source.Piece, at, to int) []source.Piece {
	last := &pieces[len(pieces)-1]
	if int(last.At) == at { // the byte has a piece of its own
		last.To = int32(to)
		last.Copied = false
		last.Unquoted = true
		return pieces
	}

	// Split the byte off the end of a copied piece.
	last.To--
	return append(pieces, source.Piece{At: int32(at), From: last.To, To: int32(to), Unquoted: true})
}
