package preproc

import (
	"cmp"
	"errors"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// rewriter replaces the references of one line with placeholders. The text after an operator, as in
// ${NAME:-text}, comes from the file and is copied unchanged.
type rewriter struct {
	job  *engine.Job
	text *source.Text
	base int // the offset of the line there
	line string

	out         []byte
	pieces      []source.Piece
	state       state // inHeredoc also stands for any other text in which quotes mean nothing
	depth       int
	dropsQuotes bool
	gap         bool // an unquoted value has ended in nothing, so what follows may need keeping apart
}

func (r *rewriter) span(start, end int) source.Span { return r.text.Span(r.base+start, r.base+end) }

func (r *rewriter) run(base int, line string, within *tracker, isInclude bool) {
	r.base, r.line, r.out, r.pieces, r.state, r.gap = base, line, r.out[:0], r.pieces[:0], within.state, false
	end := len(line)
	switch {
	case isInclude:
		r.state = inHeredoc
		hash := strings.IndexByte(r.line, '#')
		for _, comment := range []string{" #", "\t#", " //", "\t//", " /* "} {
			if at := strings.Index(r.line[hash:end], comment); at >= 0 {
				end = hash + at
			}
		}
	case within.state == inHeredoc && within.heredoc.Raw:
		for off := range end {
			r.literal(off)
		}
		end = 0
	}
	if end > 0 {
		r.scan(0, end)
		r.copy(end, len(r.line))
	}
	r.pieces = append(r.pieces, source.Piece{At: int32(len(r.out)), From: int32(len(r.line)), Copied: true})
}

// significant holds the bytes that may start a reference or change what the text lies within.
var significant = [256]bool{
	'$': true, '\\': true, '"': true, '#': true, '/': true, '<': true, lexical.PlaceholderByte: true,
}

func (r *rewriter) scan(off, end int) {
	for off < end {
		switch rest := r.line[off:end]; {
		case r.state == inComment:
			length := len(rest)
			if at := strings.Index(rest, "*/"); at >= 0 {
				length, r.state = at+2, betweenTokens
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
			off = r.unquoted(off, end)
		case rest[0] == '\\' && len(rest) > 1 && rest[1:2] != lexical.Placeholder:
			off = r.copy(off, off+2)
		case rest[0] == '"' && r.dropsQuotes:
			off++ // as in the shell, "${A:-"a b"}" has no quotes in its value
		case rest[0] == '"' && r.state == inString:
			off, r.state = r.copy(off, off+1), betweenTokens
		default:
			off = r.literal(off)
		}
	}
}

// unquoted handles the byte at off, outside strings and comments.
func (r *rewriter) unquoted(off, end int) int {
	flavor, rest := r.job.Flavor(), r.line[off:end]
	if rest[0] == '"' {
		r.state = inString
		return r.copy(off, off+1)
	}
	last := string(r.out[max(0, len(r.out)-1):])
	inWord := r.gap || (last != "" && (last[0] >= 0x80 || flavor.WordEnd(last, 0) > 0))
	wide := flavor.Is(lexical.Grecs2024)
	_, isHeredoc := lexical.ParseHeredoc(r.line, off)
	switch slashes := lexical.StartsSlashComment(rest) && (!inWord || wide); {
	case slashes && rest[1] == '*':
		r.state = inComment
		return r.copy(off, off+2)
	case slashes, isHeredoc, rest[0] == '#' && (!inWord || !wide):
		return r.copy(off, end)
	}
	return r.literal(off)
}

// literal copies one byte. If it is the byte that delimits placeholders, it gets a placeholder itself.
func (r *rewriter) literal(off int) int {
	if r.line[off:off+1] == lexical.Placeholder {
		r.hold(lexical.Placeholder, off, off+1)
		return off + 1
	}
	return r.copy(off, off+1)
}

func (r *rewriter) copy(start, end int) int {
	if start == end {
		return end
	}
	if r.gap && strings.IndexByte(" \t;,(){}\"#", r.line[start]) < 0 {
		r.hold("", start, start+1) // or "/$EMPTY/" would become a comment
	}
	r.gap = false
	last := len(r.pieces) - 1
	if last < 0 || !r.pieces[last].Copied || r.pieces[last].To != int32(start) {
		r.pieces = append(r.pieces, source.Piece{At: int32(len(r.out)), From: int32(start), Copied: true})
	}
	r.pieces[len(r.pieces)-1].To = int32(end)
	r.out = append(r.out, r.line[start:end]...)
	return end
}

func (r *rewriter) hold(value string, start, end int) {
	r.pieces = append(r.pieces, source.Piece{At: int32(len(r.out)), From: int32(start), To: int32(end)})
	r.out, r.gap = r.job.Variables.Hold(r.out, value, r.line[start:end]), false
}

// value inserts the value of a reference. Outside quotes, each of its words is a separate value.
func (r *rewriter) value(value string, start, end int) {
	switch at := r.span(start, end); {
	case strings.Contains(value, "\x00"):
		r.job.Log.Errorf(at, code.Variable, "", "this variable holds a NUL byte")
		return
	case !r.job.CountBytes(len(value)+placeholderCost, at):
		return
	case r.state != betweenTokens:
		r.hold(value, start, end)
		return
	}
	for {
		length := strings.IndexFunc(value, func(c rune) bool { return c == ' ' || c == '\t' || c == '\n' })
		if length < 0 {
			length = len(value)
		}
		r.gap = length == 0
		if !r.gap {
			r.hold(value[:length], start, end)
		}
		if length == len(value) || !r.job.CountBytes(placeholderCost, r.span(start, end)) {
			return
		}
		r.pieces = append(r.pieces, source.Piece{At: int32(len(r.out)), From: int32(start), To: int32(end)})
		r.out, value = append(r.out, ' '), strings.TrimLeft(value[length:], " \t\n")
	}
}

// placeholderCost is what a placeholder counts for against the limit on text, beyond its value.
const placeholderCost = 16

// reference handles what the '$' at off starts, and returns the offset after that.
func (r *rewriter) reference(off, end int) int {
	if r.job.Log.Stopped() { // each unclosed reference would be read to the end of the line
		return r.copy(off, end)
	}
	ref, err := lexical.ParseReference(r.line[:end], off)
	switch {
	case err != nil:
		hint := `write \$ for a dollar sign`
		if errors.Is(err, lexical.ErrCommand) {
			hint += ", or have a program expand the file with --preprocessor"
		}
		r.job.Log.Errorf(r.span(off, off+2), code.Variable, hint, "%w", err)
		return r.copy(off, off+2)
	case ref.Name == "":
		return r.copy(off, off+1)
	}
	value, set := r.job.Variables.Get(ref.Name)
	present, name := set && (value != "" || !ref.Colon), report.Truncate(ref.Name)
	switch operator := ref.Operator; {
	case operator == 0 && !set:
		r.job.Log.Errorf(r.span(off, ref.End), code.Variable,
			"set it, write ${"+name+`:-} if it may be unset, or write \$ for a dollar sign`,
			"the variable %s is not set", name)
		r.hold("", off, ref.End)
	case operator == '|' && present:
		r.branch(ref.Word, ref.Bar)
	case operator == '|':
		r.branch(ref.Bar+1, ref.End-1)
	case operator == '+' && present, operator == '-' && !present:
		r.branch(ref.Word, ref.End-1)
	case operator == '+':
		r.value("", off, ref.End)
	case operator == '=' && !present:
		value = r.plain(ref.Word, ref.End-1)
		r.job.Variables.Set(ref.Name, value)
		r.value(value, off, ref.End)
	case operator == '?' && !present:
		r.job.Log.Errorf(r.span(off, ref.End), code.Variable, "", "%s: %s", name,
			cmp.Or(r.plain(ref.Word, ref.End-1), "the variable is not set, or is empty"))
		r.hold("", off, ref.End)
	default:
		r.value(value, off, ref.End)
	}
	return ref.End
}

// branch inserts the text after an operator.
func (r *rewriter) branch(start, end int) {
	r.gap = r.gap || (start == end && r.state == betweenTokens)
	if r.job.TooDeep(r.depth+1, r.span(start, end)) {
		return
	}
	dropping := r.dropsQuotes
	r.depth++
	r.dropsQuotes = dropping || r.state == inString
	r.scan(start, end)
	r.depth--
	r.dropsQuotes = dropping
}

// plain returns the text after an operator as one string, with no quotes.
func (r *rewriter) plain(start, end int) string {
	inner := rewriter{job: r.job, text: r.text, base: r.base, line: r.line, state: inString, depth: r.depth}
	inner.branch(start, end)
	return r.job.Variables.Resolve(unescape(string(inner.out)), nil)
}
