package preproc

import (
	"cmp"
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file replaces the references in one line. With USER=ann and PORT unset,
//
//	listen "$USER" ${PORT:-80}; # or $OTHER
//
// becomes the line below, where <0> is a placeholder for which job.Variables holds the value "ann":
//
//	listen "<0>" 80; # or $OTHER
//
// The text after an operator, such as the 80, comes from the file and not from the environment, so it
// is copied and may be syntax. Comments are left alone, and so the rewriter has to follow strings and
// comments as the lexer will.

// inPlainText is the state of text in which quotes and comments mean nothing. A here-document is such
// text, and so is the name in an #include.
const inPlainText = inHeredoc

// A rewriter replaces the references of one line with placeholders. The offsets that its methods take
// and return count from the start of the line.
type rewriter struct {
	job       *engine.Job
	text      *source.Text
	lineStart int    // the offset of line in text
	line      string // without its newline

	out    []byte         // the rewritten line
	pieces []source.Piece // map out back to line

	state       state
	depth       int  // how many references enclose the current offset
	dropsQuotes bool // the current offset is in the text after an operator, within a quoted string
	afterEmpty  bool // an unquoted value has ended in nothing, so what follows may need keeping apart
}

// span returns the position of the line's bytes from start up to end.
func (r *rewriter) span(start, end int) source.Span {
	return r.text.Span(r.lineStart+start, r.lineStart+end)
}

// rewriteLine fills r.out and r.pieces for line, which is at the offset lineStart of the text. within
// says which token is open at the start of the line.
func (r *rewriter) rewriteLine(lineStart int, line string, within *tracker, isInclude bool) {
	r.lineStart = lineStart
	r.line = line
	r.out = r.out[:0]
	r.pieces = r.pieces[:0]
	r.state = within.state
	r.afterEmpty = false

	switch {
	case isInclude:
		r.state = inPlainText
		comment := commentAfterInclude(line)
		r.scan(0, comment)
		r.copy(comment, len(line))
	case within.state == inHeredoc && within.heredoc.Raw:
		for off := range len(line) {
			r.literal(off)
		}
	default:
		r.scan(0, len(line))
	}

	// The last piece maps the end of the line.
	r.pieces = append(r.pieces, source.Piece{At: int32(len(r.out)), From: int32(len(line)), Copied: true})
}

// commentAfterInclude returns the offset of the blank before the comment that ends an #include line,
// or else the length of line. A "/*" counts only before a space, since it may start a pattern.
func commentAfterInclude(line string) int {
	start := strings.IndexByte(line, '#')

	// Search only after the file's name, which may hold what would otherwise start a comment:
	//
	//	#include "site #2/$HOST.conf"
	//
	// A mistake in the operand is reported later, once its references have been replaced.
	_, operand := lexical.ParseDirective(line[start:])
	if op, _ := parseInclude(operand); op.name != "" {
		start = len(line) - len(op.after)
	}

	end := len(line)
	for _, opener := range []string{" #", "\t#", " //", "\t//", " /* "} {
		if at := strings.Index(line[start:end], opener); at >= 0 {
			end = start + at
		}
	}
	return end
}

// significant holds the bytes that may start a reference or change what the text lies within.
var significant = [256]bool{
	'$': true, '\\': true, '"': true, '#': true, '/': true, '<': true, lexical.PlaceholderByte: true,
}

// scan rewrites the line from off up to end.
func (r *rewriter) scan(off, end int) {
	for off < end {
		rest := r.line[off:end]
		switch {
		case r.state == inComment:
			length := len(rest)
			if at := strings.Index(rest, "*/"); at >= 0 {
				length = at + len("*/")
				r.state = betweenTokens
			}
			off = r.copy(off, off+length)

		case !significant[rest[0]]:
			length := 1
			for length < len(rest) && !significant[rest[length]] {
				length++
			}
			off = r.copy(off, off+length)

		case strings.HasPrefix(rest, `\$`):
			r.hold("$", off, off+2)
			r.pieces[len(r.pieces)-1].Unquoted = true
			off += 2

		case rest[0] == '$':
			off = r.reference(off, end)

		case r.state == betweenTokens:
			off = r.scanUnquoted(off, end)

		case rest[0] == '\\' && len(rest) > 1 && rest[1] != lexical.PlaceholderByte:
			off = r.copy(off, off+2) // an escape, such as \", is left for the lexer

		case rest[0] == '"' && r.dropsQuotes:
			off++ // as in the shell, "${A:-"a b"}" has no quotes in its value

		case rest[0] == '"' && r.state == inString:
			off = r.copy(off, off+1)
			r.state = betweenTokens

		default:
			off = r.literal(off)
		}
	}
}

// scanUnquoted handles the byte at off, which is outside strings and comments but may open either.
// It returns the offset at which to go on.
func (r *rewriter) scanUnquoted(off, end int) int {
	rest := r.line[off:end]
	if rest[0] == '"' {
		r.state = inString
		return r.copy(off, off+1)
	}

	// Within a word, the syntaxes differ. Before 2024, a#b has a comment and a//b has none. In the
	// 2024 syntax it is the other way round.
	inWord := r.endsInWord()
	is2024 := r.job.Flavor().Is(lexical.Grecs2024)
	opensSlashComment := lexical.StartsSlashComment(rest) && (!inWord || is2024)
	opensHashComment := rest[0] == '#' && (!inWord || !is2024)
	_, opensHeredoc := lexical.ParseHeredoc(r.line, off)

	switch {
	case opensSlashComment && rest[1] == '*':
		r.state = inComment
		return r.copy(off, off+len("/*"))
	case opensSlashComment, opensHashComment, opensHeredoc:
		return r.copy(off, end)
	}
	return r.literal(off)
}

// endsInWord reports whether the next byte of the output would continue an unquoted word.
func (r *rewriter) endsInWord() bool {
	if r.afterEmpty {
		return true
	}
	if len(r.out) == 0 {
		return false
	}
	last := r.out[len(r.out)-1:]
	return last[0] >= utf8.RuneSelf || r.job.Flavor().WordEnd(string(last), 0) > 0
}

// literal copies the byte at off, and returns the offset after it. The byte that delimits placeholders
// gets a placeholder itself, so that a file cannot forge a placeholder.
func (r *rewriter) literal(off int) int {
	if r.line[off] == lexical.PlaceholderByte {
		r.hold(lexical.Placeholder, off, off+1)
		return off + 1
	}
	return r.copy(off, off+1)
}

// copy appends the line's bytes from start up to end unchanged, and returns end.
func (r *rewriter) copy(start, end int) int {
	if start == end {
		return end
	}

	// An empty value needs a placeholder if a word goes on after it, or "/$EMPTY/" would become a comment.
	if r.afterEmpty && strings.IndexByte(" \t;,(){}\"#", r.line[start]) < 0 {
		r.hold("", start, start+1)
	}
	r.afterEmpty = false

	last := len(r.pieces) - 1
	extendsLastPiece := last >= 0 && r.pieces[last].Copied && r.pieces[last].To == int32(start)
	if !extendsLastPiece {
		r.pieces = append(r.pieces, source.Piece{At: int32(len(r.out)), From: int32(start), Copied: true})
	}
	r.pieces[len(r.pieces)-1].To = int32(end)
	r.out = append(r.out, r.line[start:end]...)
	return end
}

// hold appends a placeholder for value, which stands for the line's bytes from start up to end.
func (r *rewriter) hold(value string, start, end int) {
	r.pieces = append(r.pieces, source.Piece{At: int32(len(r.out)), From: int32(start), To: int32(end)})
	r.out = r.job.Variables.Hold(r.out, value, r.line[start:end])
	r.afterEmpty = false
}

// insertValue appends value in place of the reference from start up to end.
func (r *rewriter) insertValue(value string, start, end int) {
	at := r.span(start, end)
	if strings.Contains(value, "\x00") {
		r.job.Log.Errorf(at, code.Variable, "", "this variable holds a NUL byte")
		return
	}
	withinLimit := r.job.CountBytes(len(value)+placeholderCost, at)
	if !withinLimit {
		return
	}

	if r.state == betweenTokens {
		r.insertWords(value, start, end)
	} else {
		r.hold(value, start, end)
	}
}

// insertWords appends a placeholder for each word of value, with spaces between them. So outside
// quotes, as in the shell, a variable that holds "a b" gives two values.
func (r *rewriter) insertWords(value string, start, end int) {
	for {
		length := strings.IndexFunc(value, func(c rune) bool { return c == ' ' || c == '\t' || c == '\n' })
		if length < 0 {
			length = len(value)
		}
		if length == 0 {
			r.afterEmpty = true
		} else {
			r.hold(value[:length], start, end)
		}
		if length == len(value) {
			return
		}

		withinLimit := r.job.CountBytes(placeholderCost, r.span(start, end))
		if !withinLimit {
			return
		}
		r.pieces = append(r.pieces, source.Piece{At: int32(len(r.out)), From: int32(start), To: int32(end)})
		r.out = append(r.out, ' ')
		value = strings.TrimLeft(value[length:], " \t\n")
	}
}

// placeholderCost is what a placeholder counts for against the limit on text, beyond its value.
const placeholderCost = 16

// reference handles the '$' at off, and returns the offset after the reference that it starts.
func (r *rewriter) reference(off, end int) int {
	// Each unclosed reference is read to the end of the line, so going on could take quadratic time.
	if r.job.Log.Stopped() {
		return r.copy(off, end)
	}

	ref, err := lexical.ParseReference(r.line[:end], off)
	if err != nil {
		hint := `write \$ for a dollar sign`
		if errors.Is(err, lexical.ErrCommand) {
			hint += ", or have a program expand the file with --preprocessor"
		}
		r.job.Log.Errorf(r.span(off, off+2), code.Variable, hint, "%w", err)
		return r.copy(off, off+2)
	}
	if ref.Name == "" { // a dollar sign before no name, as in "5$" or in m4's $1
		return r.copy(off, off+1)
	}

	r.substitute(&ref, off)
	return ref.End
}

// substitute appends what ref, which starts at the offset start, stands for.
func (r *rewriter) substitute(ref *lexical.Reference, start int) {
	value, isSet := r.job.Variables.Get(ref.Name)
	present := isSet && (value != "" || !ref.Colon)
	brace := ref.End - 1 // where the text after an operator ends

	switch {
	case ref.Operator == 0 && !isSet: // $NAME
		name := report.Truncate(ref.Name)
		r.job.Log.Errorf(r.span(start, ref.End), code.Variable,
			"set it, write ${"+name+`:-} if it may be unset, or write \$ for a dollar sign`,
			"the variable %s is not set", name)
		r.hold("", start, ref.End)

	case ref.Operator == '|': // ${NAME:|if present|if absent}
		if present {
			r.insertBranch(ref.Word, ref.Bar)
		} else {
			r.insertBranch(ref.Bar+1, brace)
		}

	case ref.Operator == '+': // ${NAME:+if present}
		if present {
			r.insertBranch(ref.Word, brace)
		} else {
			r.insertValue("", start, ref.End)
		}

	case ref.Operator == '-' && !present: // ${NAME:-default}
		r.insertBranch(ref.Word, brace)

	case ref.Operator == '=' && !present: // ${NAME:=default to assign}
		value = r.evaluate(ref.Word, brace)
		r.job.Variables.Set(ref.Name, value)
		r.insertValue(value, start, ref.End)

	case ref.Operator == '?' && !present: // ${NAME:?message}
		message := cmp.Or(r.evaluate(ref.Word, brace), "the variable is not set, or is empty")
		r.job.Log.Errorf(r.span(start, ref.End), code.Variable, "", "%s: %s", report.Truncate(ref.Name), message)
		r.hold("", start, ref.End)

	default:
		r.insertValue(value, start, ref.End)
	}
}

// insertBranch rewrites the text after an operator, from start up to end. It may have references of its own.
func (r *rewriter) insertBranch(start, end int) {
	if start == end && r.state == betweenTokens {
		r.afterEmpty = true
	}
	if r.job.TooDeep(r.depth+1, r.span(start, end)) {
		return
	}

	outerDropsQuotes := r.dropsQuotes
	r.dropsQuotes = outerDropsQuotes || r.state == inString
	r.depth++
	r.scan(start, end)
	r.depth--
	r.dropsQuotes = outerDropsQuotes
}

// evaluate returns the text after an operator, from start up to end, as one string. Its quotes are
// removed, and its escapes and references are replaced by their values.
func (r *rewriter) evaluate(start, end int) string {
	inner := rewriter{job: r.job, text: r.text, lineStart: r.lineStart, line: r.line, state: inString, depth: r.depth}
	inner.insertBranch(start, end)
	return r.job.Variables.Resolve(unescape(string(inner.out)), nil)
}
