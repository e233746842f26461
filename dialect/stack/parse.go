package stack

import (
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/text/source"
)

// program is a script or a closure, with the parentheses already resolved.
type program struct {
	text *source.Text
	ops  []op
}

type span struct{ start, end int32 }

// op pushes value if there is one. Otherwise its text is a word or a #NAME.
type op struct {
	span
	value Value
}

func (c *program) span(s span) source.Span { return c.text.Span(int(s.start), int(s.end)) }

func (c *program) source(s span) string { return c.text.String()[s.start:s.end] }

type parser struct {
	job    *engine.Job
	script *Script
	text   *source.Text
	data   string
	count  func(source.Span)
	off    int
	open   []byte // the closing brackets that are awaited
	cut    bool   // a string ran to the end of the text, so brackets may be in it
}

func parse(job *engine.Job, text *source.Text) *Script {
	script := &Script{code: &program{text: text}, words: map[string]span{}, stores: map[string]span{}}
	p := parser{job: job, script: script, text: text, data: text.String(), count: job.Meter()}
	script.code.ops = p.sequence(nil)
	return script
}

func (p *parser) fail(start, end int, hint, format string, args ...any) {
	p.job.Log.Errorf(p.text.Span(start, end), code.Syntax, hint, format, args...)
}

// sequence appends to ops, up to the end or a bracket that is awaited.
func (p *parser) sequence(ops []op) []op {
	for first := len(ops); p.off < len(p.data) && !p.job.Log.Stopped(); {
		start := p.off
		switch c := p.data[start]; {
		case isSpace(c):
			p.off++
		case c == ';':
			p.off = source.LineEnd(p.data, start)
		case c == ')' || c == ']' || c == '}':
			if strings.IndexByte(string(p.open), c) >= 0 {
				return ops
			}
			p.fail(start, start+1, "", "this '%c' closes nothing", c)
			p.off++
		case c == '(' && len(ops) == first:
			if !strings.HasSuffix(p.data[:start], "(") || !p.job.Log.Failed() { // one message for a run of them
				p.fail(start, start+1, "parentheses hold a word's arguments, as in WORD(1 2); they do not group",
					"this '(' follows no word")
			}
			ops = p.bracketed(ops, ')')
		case c == '(':
			last := ops[len(ops)-1]
			ops = append(p.bracketed(ops[:len(ops)-1], ')'), last)
		default:
			value := p.item()
			ops = append(ops, op{span{int32(start), int32(p.off)}, value})
			p.count(p.text.Span(start, p.off))
		}
	}
	return ops
}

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
	} else if !p.cut {
		p.fail(start, start+1, "end it with '"+string(rune(closing))+"'", "this '%c' is not closed", p.data[start])
	}
	return ops
}

// item reads data and returns it, or reads a word or a #NAME and returns nil.
func (p *parser) item() Value {
	start := p.off
	switch p.data[start] {
	case '[':
		return Closure{&program{text: p.text, ops: p.bracketed(nil, ']')}}
	case '{':
		return p.string()
	}
	for p.off++; p.off < len(p.data) && !endsWord(p.data[p.off]); {
		p.off++
	}
	word, uses := p.data[start:p.off], p.script.words
	if name, isStore := strings.CutPrefix(word, "#"); isStore {
		word, uses = name, p.script.stores
		if name == "" || scalar.IsDecimal(name) {
			p.fail(start, p.off, "a comment starts with ';'", "a variable's name must follow '#'")
		}
	} else if scalar.IsDecimal(word) {
		n, err := strconv.ParseFloat(word, 64)
		if err != nil {
			p.fail(start, p.off, "", "the number %s is out of range", report.Quote(word))
		}
		return Number(n)
	}
	if _, seen := uses[word]; !seen {
		uses[word] = span{int32(start), int32(p.off)}
	}
	return nil
}

func isSpace(c byte) bool { return c == ' ' || (c >= '\t' && c <= '\r') }

func endsWord(c byte) bool { return isSpace(c) || strings.IndexByte("{}()[]#;", c) >= 0 }

// string reads a brace string. A backslash that starts no escape is itself.
func (p *parser) string() String {
	var out strings.Builder
	start, depth := p.off, 1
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
			if p.data[p.off] == 'n' {
				c = '\n'
			} else {
				c = p.data[p.off]
			}
		}
		out.WriteByte(c)
	}
	p.fail(start, start+1, `end it with '}'; a brace with no partner is written \{ or \}`, "this string is not closed")
	p.cut = true
	return ""
}

// describe adds a statement for each step of the code.
func (c *program) describe(b *ast.Builder) {
	for _, o := range c.ops {
		start, end := int(o.start), int(o.end)
		keyword, value := "word", ast.Bare(start, end)
		if text, ok := o.value.(String); ok {
			value = b.Store(string(text), start, end, true)
		}
		if o.value != nil {
			keyword = o.value.TypeName()
		} else if c.source(o.span)[0] == '#' {
			keyword, value = "store", ast.Bare(start+1, end)
		}
		b.Begin(b.Store(keyword, start, end, false))
		if closure, ok := o.value.(Closure); ok {
			b.Open()
			closure.code.describe(b)
			b.Close()
		} else {
			b.Add(value)
		}
	}
}
