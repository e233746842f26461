package cond

import (
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// expr is an operator with its operands, a literal, a variable or ('[') a list.
type expr struct {
	span
	op       kind
	value    Value
	operands []expr
}

type assignment struct {
	name  span
	value expr
}

type section struct {
	predicate *expr // nil for the default section
	body      span  // all the text after the predicate's line
	lines     []span
}

type parser struct {
	job      *engine.Job
	config   *Config
	data     string
	count    func(source.Span)
	assigned map[string]bool

	off      int
	tok      token
	prev     span
	brackets int
	depth    int
	broken   bool // the assignment or predicate has had its one message
}

func newParser(job *engine.Job, text *source.Text) *parser {
	config := &Config{text: text, externals: map[string]span{}}
	return &parser{job: job, config: config, data: text.String(), count: job.Meter(), assigned: map[string]bool{}}
}

func parse(job *engine.Job, text *source.Text) *Config {
	p := newParser(job, text)
	current := section{}
	for first := true; p.off < len(p.data) && !job.Log.Stopped(); {
		lineStart, start := p.off, lexical.SkipBlanks(p.data, p.off)
		line := span{int32(start), int32(source.LineEnd(p.data, start))}
		switch {
		case line.start == line.end || p.data[start] == '#':
			p.off = source.NextLine(p.data, start)
			continue
		case p.data[start] == '{' && first:
			p.assignments()
			current.body.start = int32(p.off)
		case p.data[start] == '[':
			current.body.end = int32(lineStart)
			p.config.sections = append(p.config.sections, current)
			current = section{predicate: p.predicate()}
			current.body.start = int32(p.off)
		default:
			p.count(p.config.span(line))
			current.lines = append(current.lines, line)
			p.off = source.NextLine(p.data, start)
		}
		first = false
	}
	current.body.end = int32(len(p.data))
	p.config.sections = append(p.config.sections, current)
	return p.config
}

func (p *parser) fail(at span, hint, format string, args ...any) {
	if !p.broken {
		p.job.Log.Errorf(p.config.span(at), code.Syntax, hint, format, args...)
	}
	p.broken = true
}

func (p *parser) unexpected(wanted, hint string) {
	found := report.Quote(p.config.source(p.tok.span))
	switch p.tok.kind {
	case '\n':
		found = "the end of the line"
	case endOfFile:
		found = "the end of the text"
	case '=':
		hint = "write == to compare"
	case opNot:
		hint = "write not (a in b); there is no 'not in'"
	case stray:
		hint = "a string takes double quotes, and the operators are or, and, not, ==, != and in"
	}
	p.fail(p.tok.span, hint, "expected %s, but found %s", wanted, found)
}

// nextAssignment matches a line at which reading can continue after a mistake.
var nextAssignment = lexical.Regexp(`(?m)^[ \t]*\w+[ \t]*=[^=]|\}[ \t]*(#.*)?$`)

func (p *parser) assignments() {
	p.next()
	open := p.tok.span
	for p.next(); p.tok.kind != '}'; {
		switch p.tok.kind {
		case '\n':
			p.next()
		case endOfFile:
			p.fail(open, "end them with '}'", "the assignments are not closed")
			return
		default:
			start := int(p.tok.start)
			p.assignment()
			if !p.broken {
				continue
			}
			from := max(start+1, int(p.prev.end))
			found := nextAssignment().FindStringIndex(p.data[from:])
			if found == nil {
				p.off = len(p.data)
				return
			}
			p.off, p.broken = from+found[0], false
			p.next()
		}
	}
	p.endOfLine("'}'")
}

func (p *parser) assignment() {
	name := p.tok
	if name.kind != variable {
		p.unexpected("a variable's name, or '}' to end the assignments", "")
		return
	}
	p.next()
	if p.tok.kind != '=' {
		p.unexpected("'=' after the variable's name",
			"a name holds only letters, digits and '_', and the assignments end with '}'")
		return
	}
	p.next()
	p.config.assignments = append(p.config.assignments, assignment{name.span, p.or()})
	p.assigned[p.config.source(name.span)] = true
	if p.tok.kind != '\n' && p.tok.kind != '}' && p.tok.kind != endOfFile {
		p.unexpected("'and', 'or' or the end of the line", "")
	}
}

func (p *parser) predicate() *expr {
	p.next()
	open := p.tok.span
	p.brackets++
	p.next()
	test := p.or()
	p.brackets--
	p.expect(']', open, "'and', 'or' or ']'")
	if p.broken {
		p.off, p.broken = source.NextLine(p.data, int(max(open.start, p.prev.start))), false
		return &test
	}
	p.endOfLine("the predicate")
	return &test
}

// endOfLine moves to the next line, and objects to anything else on this one.
func (p *parser) endOfLine(after string) {
	p.next()
	if p.tok.kind != '\n' && p.tok.kind != endOfFile {
		p.unexpected("the end of the line after "+after, `a raw line cannot start with '['`)
		p.off = source.NextLine(p.data, int(p.tok.start))
	}
	p.broken = false
}

// expect checks that the current token closes the bracket at open.
func (p *parser) expect(closing kind, open span, wanted string) {
	if p.tok.kind == closing {
		return
	}
	if _, first := source.Indent(p.data, int(p.tok.start)); first || p.tok.kind == endOfFile || p.tok.kind == '}' {
		p.fail(open, "end it with '"+string(rune(closing))+"'", "this %s is not closed", report.Quote(p.config.source(open)))
	}
	p.unexpected(wanted, "")
}

func (p *parser) or() expr { return p.chain(opOr, p.and) }

func (p *parser) and() expr { return p.chain(opAnd, p.not) }

func (p *parser) chain(op kind, operand func() expr) expr {
	first := operand()
	if p.tok.kind != op {
		return first
	}
	operands := []expr{first}
	for p.tok.kind == op && !p.broken {
		p.next()
		operands = append(operands, operand())
	}
	return expr{span: span{first.start, p.prev.end}, op: op, operands: operands}
}

// descend counts a level of nesting, and reports whether it is allowed.
func (p *parser) descend() bool {
	if p.job.TooDeep(p.depth+1, p.config.span(p.tok.span)) {
		p.broken = true
		return false
	}
	p.depth++
	return true
}

func (p *parser) not() expr {
	start := p.tok.start
	if p.tok.kind == opNot && p.descend() {
		p.count(p.config.span(p.tok.span))
		p.next()
		operand := p.not()
		p.depth--
		return expr{span: span{start, p.prev.end}, op: opNot, operands: []expr{operand}}
	}
	left := p.primary()
	op := p.tok.kind
	if p.broken || (op != opEqual && op != opUnequal && op != opIn) {
		return left
	}
	p.next()
	right := p.primary()
	return expr{span: span{start, p.prev.end}, op: op, operands: []expr{left, right}}
}

func (p *parser) primary() expr {
	tok := p.tok
	p.count(p.config.span(tok.span))
	switch {
	case p.broken:
	case tok.kind == variable || tok.kind == literal:
		name := p.config.source(tok.span)
		if _, seen := p.config.externals[name]; tok.kind == variable && !seen && !p.assigned[name] {
			p.config.externals[name] = tok.span
		}
		p.next()
		return expr{span: tok.span, op: tok.kind, value: tok.value}
	case tok.kind != '(' && tok.kind != '[':
		p.unexpected("a value", "")
	case p.descend():
		p.brackets++
		p.next()
		inner := p.bracketed(tok)
		p.brackets--
		p.depth--
		if !p.broken {
			p.next()
		}
		return inner
	}
	return expr{span: tok.span}
}

// bracketed reads what follows an opening bracket, and stops at the closing one.
func (p *parser) bracketed(open token) expr {
	if open.kind == '(' {
		inner := p.or()
		p.expect(')', open.span, "'and', 'or' or ')'")
		return inner
	}
	var items []expr
	if p.tok.kind != ']' {
		for items = append(items, p.or()); p.tok.kind == ',' && !p.broken; {
			p.next()
			items = append(items, p.or())
		}
	}
	p.expect(']', open.span, "',' or ']'")
	return expr{span: span{open.start, p.tok.end}, op: '[', operands: items}
}
