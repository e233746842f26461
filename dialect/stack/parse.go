package stack

import (
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A program is the code of a script or a closure, in order of execution. It has no parentheses,
// since the parser has turned F(a b) into a b F.
type program struct {
	text *source.Text
	ops  []op
}

// A span is a range of bytes in a script.
type span struct{ start, end int32 }

// An op is one step of a program. If it has a value, it pushes that value. Otherwise its span
// covers a word or a #NAME.
type op struct {
	span
	value Value
}

// span returns the position of s, for a message.
func (c *program) span(s span) source.Span { return c.text.Span(int(s.start), int(s.end)) }

// source returns the text that s covers.
func (c *program) source(s span) string { return c.text.String()[s.start:s.end] }

// A parser reads one script by recursive descent.
type parser struct {
	job    *engine.Job
	script *Script
	text   *source.Text
	data   string            // the contents of text
	count  func(source.Span) // counts an op against the limit on nodes
	off    int               // the offset of the next byte
	open   []byte            // the closing brackets that are awaited, outermost first
	cutOff bool              // whether a string ran to the end of the text, and so may hold the closing brackets
}

// parse parses a whole script. Its mistakes go to the job's log.
func parse(job *engine.Job, text *source.Text) *Script {
	script := &Script{code: &program{text: text}, words: map[string]span{}, stores: map[string]span{}}
	p := parser{job: job, script: script, text: text, data: text.String(), count: job.Meter()}
	script.code.ops = p.sequence(nil)
	return script
}

// fail reports a syntax error in the text from start up to end.
func (p *parser) fail(start, end int, hint, format string, args ...any) {
	p.job.Log.Errorf(p.text.Span(start, end), code.Syntax, hint, format, args...)
}

// sequence reads up to the end of the text or an awaited bracket, and appends what it reads to ops.
func (p *parser) sequence(ops []op) []op {
	first := len(ops)
	for p.off < len(p.data) && !p.job.Log.Stopped() {
		start := p.off
		c := p.data[start]
		switch {
		case isSpace(c):
			p.off++

		case c == ';':
			p.off = source.LineEnd(p.data, start)

		case c == ')' || c == ']' || c == '}':
			if slices.Contains(p.open, c) {
				return ops
			}
			p.fail(start, start+1, "", "this '%c' closes nothing", c)
			p.off++

		case c == '(' && len(ops) == first:
			// A run such as "(((" gets only one message.
			alreadyReported := strings.HasSuffix(p.data[:start], "(") && p.job.Log.Failed()
			if !alreadyReported {
				p.fail(start, start+1, "parentheses hold a word's arguments, as in WORD(1 2); they do not group",
					"this '(' follows no word")
			}
			ops = p.bracketed(ops, ')')

		case c == '(':
			// In F(a b), move F after its arguments.
			word := ops[len(ops)-1]
			ops = p.bracketed(ops[:len(ops)-1], ')')
			ops = append(ops, word)

		default:
			value := p.item()
			ops = append(ops, op{span: span{start: int32(start), end: int32(p.off)}, value: value})
			p.count(p.text.Span(start, p.off))
		}
	}
	return ops
}

// bracketed reads from the opening bracket at p.off through closing, and appends the contents to ops.
func (p *parser) bracketed(ops []op, closing byte) []op {
	start := p.off
	p.off++
	if p.job.TooDeep(len(p.open)+1, p.text.Span(start, p.off)) {
		return ops
	}

	p.open = append(p.open, closing)
	ops = p.sequence(ops)
	p.open = p.open[:len(p.open)-1]

	if p.off < len(p.data) && p.data[p.off] == closing {
		p.off++
	} else if !p.cutOff {
		p.fail(start, start+1, "end it with '"+string(rune(closing))+"'", "this '%c' is not closed", p.data[start])
	}
	return ops
}

// item reads a closure, a string or a number and returns it, or reads a word or a #NAME and returns nil.
func (p *parser) item() Value {
	start := p.off
	switch p.data[start] {
	case '[':
		return Closure{code: &program{text: p.text, ops: p.bracketed(nil, ']')}}
	case '{':
		return p.stringLiteral()
	}

	p.off++ // The first byte may be a '#', which ends a word anywhere else.
	for p.off < len(p.data) && !endsWord(p.data[p.off]) {
		p.off++
	}
	word := p.data[start:p.off]
	at := span{start: int32(start), end: int32(p.off)}

	if name, isStore := strings.CutPrefix(word, "#"); isStore {
		if name == "" || scalar.IsDecimal(name) {
			p.fail(start, p.off, "a comment starts with ';'", "a variable's name must follow '#'")
		}
		noteFirstUse(p.script.stores, name, at)
		return nil
	}

	if scalar.IsDecimal(word) {
		n, err := strconv.ParseFloat(word, 64)
		if err != nil {
			p.fail(start, p.off, "", "the number %s is out of range", report.Quote(word))
		}
		return Number(n)
	}

	noteFirstUse(p.script.words, word, at)
	return nil
}

// noteFirstUse records in uses that name is used at a span, unless it has been used before.
func noteFirstUse(uses map[string]span, name string, at span) {
	if _, seen := uses[name]; !seen {
		uses[name] = at
	}
}

// isSpace reports whether c is a space, or one of the consecutive characters \t, \n, \v, \f and \r.
func isSpace(c byte) bool { return c == ' ' || (c >= '\t' && c <= '\r') }

// endsWord reports whether c cannot continue a word.
func endsWord(c byte) bool { return isSpace(c) || strings.IndexByte("{}()[]#;", c) >= 0 }

// stringLiteral reads a string in braces, which may hold further pairs of braces. The escapes are
// \{, \}, \\ and \n. A backslash before any other character is kept.
func (p *parser) stringLiteral() String {
	var out strings.Builder
	start := p.off
	depth := 1
	for p.off++; p.off < len(p.data); p.off++ {
		c := p.data[p.off]
		switch {
		case c == '{':
			depth++
		case c == '}':
			depth--
			if depth == 0 {
				p.off++
				return String(out.String())
			}
		case c == '\\' && p.off+1 < len(p.data) && strings.IndexByte(`{}\n`, p.data[p.off+1]) >= 0:
			p.off++
			c = p.data[p.off]
			if c == 'n' {
				c = '\n'
			}
		}
		out.WriteByte(c)
	}

	p.fail(start, start+1, `end it with '}'; a brace with no partner is written \{ or \}`, "this string is not closed")
	p.cutOff = true
	return ""
}

// describe adds a statement to b for each op of the program. For example, `5 #W F` gives
// "number 5", "store W" and "word F". A closure gives a block.
func (c *program) describe(b *ast.Builder) {
	const quoted, bare = true, false
	for _, o := range c.ops {
		start, end := int(o.start), int(o.end)
		value := ast.Bare(start, end)
		if text, ok := o.value.(String); ok {
			value = b.Store(string(text), start, end, quoted)
		}

		keyword := "word"
		if o.value != nil {
			keyword = o.value.TypeName()
		} else if c.source(o.span)[0] == '#' {
			keyword = "store"
			value = ast.Bare(start+1, end)
		}
		b.Begin(b.Store(keyword, start, end, bare))

		if closure, ok := o.value.(Closure); ok {
			b.Open()
			closure.code.describe(b)
			b.Close()
		} else {
			b.Add(value)
		}
	}
}
