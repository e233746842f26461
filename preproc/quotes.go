package preproc

import (
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// warnOfRemovedBrackets warns where m4 has taken brackets in a value for its own quotes.
func (f *filter) warnOfRemovedBrackets(output *source.Text) {
	data, inComment := f.input.String(), f.comments()
	if !strings.Contains(data, "[") {
		return
	}
	kept, uncalled := countBrackets(output), wordsBeforeParens(output.String())
	had := countBrackets(f.input)
	var previous m4.Token
	depth, skipUntil := 0, 0 // of parentheses, within the arguments of a macro
	for t := range m4.Brackets.Tokens(data) {
		word := ""
		if previous.Kind == m4.Word && previous.End == t.Start {
			word = data[previous.Start:previous.End]
		}
		switch text := data[t.Start:t.End]; {
		case t.Start < skipUntil:
		case text == "m4_dnl" && depth == 0:
			skipUntil = source.LineEnd(data, t.End)
		case t.Kind == m4.OpenParen && (depth > 0 || (word != "" && (f.macros.Has(word) || !uncalled[word]))):
			depth++
		case t.Kind == m4.CloseParen && depth > 0:
			depth--
		case t.Kind != m4.Quoted || depth > 0 || f.isDeliberate(text, word) || inComment(t.Start):
		default:
			line := originOf(f.input, t.Start)
			if count, printed := kept[line]; printed && count < had[line] {
				f.warnOfQuoted(t)
			}
		}
		previous = t
	}
}

var backquotedName = lexical.Regexp("\\bm4_(?:define|pushdef|undefine|ifdef|s?include)\\(\\s*(`\\S*?')")

// warnOfBackquotes warns about the first name that is in m4's usual quotes, where its quotes are brackets.
func (f *filter) warnOfBackquotes() {
	data := f.input.String()
	if !strings.Contains(data, "`") || strings.Contains(data, "m4_changequote") {
		return
	}
	inComment := f.comments()
	for _, m := range backquotedName().FindAllStringSubmatchIndex(data, -1) {
		if !inComment(m[0]) {
			f.job.Log.Warnf(f.input.Span(m[2], m[3]), code.Macro, "quote with [ ], as in m4_define([NAME], [VALUE])",
				"m4's quotes are [ and ] here, so ` and ' are part of this name")
			return
		}
	}
}

// isDeliberate reports whether some quoted text is plainly meant for m4. before is the word that touches it.
func (f *filter) isDeliberate(quoted, before string) bool {
	inside := quoted[1 : len(quoted)-1]
	if inside == "" {
		return f.macros.Has(before)
	}
	return (inside[0] == '[' && inside[len(inside)-1] == ']') || m4.NoQuotes.MayChange(inside, f.macros)
}

func (f *filter) warnOfQuoted(t m4.Token) {
	at, text := f.input.Span(t.Start, t.End), f.input.String()[t.Start:t.End]
	f.job.Log.Warnf(at, code.RemovedBrackets, "to keep them, double them: ["+report.Truncate(text)+"]",
		"m4 removes these brackets, since they are its quotes; double brackets stay as single ones")
	f.job.Log.AttachFix(at, at, "["+at.Written()+"]", false)
}

// A lineOrigin is a line of one reading of a file.
type lineOrigin struct {
	file *source.File
	line int32
}

func originOf(text *source.Text, off int) lineOrigin {
	mark := text.MarkAt(off)
	return lineOrigin{mark.File, mark.Line}
}

// countBrackets returns the number of opening brackets that come from each line.
func countBrackets(text *source.Text) map[lineOrigin]int {
	counts, data := map[lineOrigin]int{}, text.String()
	for off := 0; off < len(data); off = source.NextLine(data, off) {
		counts[originOf(text, off)] += strings.Count(data[off:source.LineEnd(data, off)], "[")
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
// done is to remove brackets. Otherwise it returns nil. A removed bracket counts as part
// of the byte that it encloses, so that replacing a value replaces its brackets too.
func unbracketed(input, output string) []source.Piece {
	var pieces []source.Piece
	from := 0
	for at := range len(output) {
		start := from
		for from < len(input) && input[from] != output[at] && strings.IndexByte("[]", input[from]) >= 0 {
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
		last := len(pieces) - 1
		if from-start == 1 && last >= 0 && pieces[last].Copied {
			pieces[last].To++
		} else {
			pieces = append(pieces,
				source.Piece{At: int32(at), From: int32(start), To: int32(from), Copied: from-start == 1, Unquoted: from-start > 1})
		}
	}
	rest := input[from:]
	if strings.Trim(rest, "[]") != "" {
		return nil
	}
	if output != "" && strings.HasPrefix(rest, "]") {
		pieces = closeBracket(pieces, len(output)-1, len(input))
	}
	return append(pieces, source.Piece{At: int32(len(output)), From: int32(len(input)), Copied: true})
}

// closeBracket extends the last byte, which is at an offset of the output, up to an offset of the input.
func closeBracket(pieces []source.Piece, at, to int) []source.Piece {
	last := &pieces[len(pieces)-1]
	if int(last.At) == at {
		last.To, last.Copied, last.Unquoted = int32(to), false, true
		return pieces
	}
	last.To--
	return append(pieces, source.Piece{At: int32(at), From: last.To, To: int32(to), Unquoted: true})
}
