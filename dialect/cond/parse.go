package cond

import (
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// The parser goes through a file line by line, and scans tokens only in the assignments and the
// predicates. It reads expressions by recursive descent, with a method for each rule:
//
//	or      = and { "or" and }
//	and     = not { "and" not }
//	not     = "not" not | primary [ ("==" | "!=" | "in") primary ]
//	primary = variable | literal | "(" or ")" | "[" [ or { "," or } ] "]"
//
// After a mistake, these methods return at once, and parsing resumes at a later assignment or line.

// An expr is an operator with its operands, a literal, a variable or a list.
type expr struct {
	span
	op       kind   // an operator, literal, variable, or '[' for a list
	value    Value  // the value of a literal
	operands []expr // the operands of an operator, or the items of a list
}

// An assignment is "NAME = EXPRESSION".
type assignment struct {
	name  span
	value expr
}

// A section is a predicate with the lines up to the next predicate.
type section struct {
	predicate *expr  // nil for the default section
	body      span   // all the text after the predicate's line
	lines     []span // the raw lines of the body, without their indentation
}

// A parser reads one file into a Config.
type parser struct {
	job      *engine.Job
	config   *Config
	data     string            // the contents of the file
	count    func(source.Span) // counts an item against the limit on nodes
	assigned map[string]bool   // the variables that have been assigned so far

	off      int   // the offset at which scanning continues
	tok      token // the current token
	prev     span  // the token before it
	brackets int   // the number of open brackets and parentheses
	depth    int   // how deeply the current expression is nested
	broken   bool  // whether the current assignment or predicate has had its one error
}

// newParser returns a parser at the start of text.
func newParser(job *engine.Job, text *source.Text) *parser {
	return &parser{
		job:      job,
		config:   &Config{text: text, externals: map[string]span{}},
		data:     text.String(),
		count:    job.Meter(),
		assigned: map[string]bool{},
	}
}

// parse parses a whole file. Its mistakes go to the job's log.
func parse(job *engine.Job, text *source.Text) *Config {
	p := newParser(job, text)
	var current section
	atStart := true // whether there have been only blank lines and comments

	for p.off < len(p.data) && !job.Log.Stopped() {
		lineStart := p.off
		start := lexical.SkipBlanks(p.data, lineStart)
		line := span{start: int32(start), end: int32(source.LineEnd(p.data, start))}
		if line.start == line.end || p.data[start] == '#' {
			p.off = source.NextLine(p.data, start)
			continue
		}

		switch {
		case p.data[start] == '{' && atStart:
			p.assignments()
			current.body.start = int32(p.off)
		case p.data[start] == '[':
			// A predicate ends the current section, and starts the next.
			current.body.end = int32(lineStart)
			p.config.sections = append(p.config.sections, current)
			current = section{predicate: p.predicate()}
			current.body.start = int32(p.off)
		default:
			p.count(p.config.span(line))
			current.lines = append(current.lines, line)
			p.off = source.NextLine(p.data, start)
		}
		atStart = false
	}

	current.body.end = int32(len(p.data))
	p.config.sections = append(p.config.sections, current)
	return p.config
}

// fail reports a syntax error, unless the current assignment or predicate already has an error.
func (p *parser) fail(at span, hint, format string, args ...any) {
	if !p.broken {
		p.job.Log.Errorf(p.config.span(at), code.Syntax, hint, format, args...)
	}
	p.broken = true
}

// unexpected reports that the current token is not what was wanted. For a common slip, it replaces
// hint with a more specific hint.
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

// nextAssignment matches a place at which reading can continue after a mistake: a line that starts
// with "NAME =", or a '}' that ends its line.
var nextAssignment = lexical.Regexp(`(?m)^[ \t]*\w+[ \t]*=[^=]|\}[ \t]*(#.*)?$`)

// assignments reads the assignments, from their '{' through the line of their '}'.
func (p *parser) assignments() {
	p.next()
	open := p.tok.span
	p.next()

	for p.tok.kind != '}' {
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
			if resumed := p.skipAssignment(start); !resumed {
				return
			}
		}
	}
	p.endOfLine("'}'")
}

// skipAssignment moves past the broken assignment at the offset start, and reports whether there
// is a place to resume. If there is none, it skips the rest of the file.
func (p *parser) skipAssignment(start int) bool {
	from := max(start+1, int(p.prev.end))
	found := nextAssignment().FindStringIndex(p.data[from:])
	if found == nil {
		p.off = len(p.data)
		return false
	}

	p.off = from + found[0]
	p.broken = false
	p.next()
	return true
}

// assignment reads "NAME = EXPRESSION".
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

	// The name counts as assigned only after its expression, so in "a = a" the second a may be external.
	value := p.or()
	p.config.assignments = append(p.config.assignments, assignment{name: name.span, value: value})
	p.assigned[p.config.name(name.span)] = true

	if p.tok.kind != '\n' && p.tok.kind != '}' && p.tok.kind != endOfFile {
		p.unexpected("'and', 'or' or the end of the line", "")
	}
}

// predicate reads "[ EXPRESSION ]" and the end of its line.
func (p *parser) predicate() *expr {
	p.next()
	open := p.tok.span

	p.brackets++
	p.next()
	test := p.or()
	p.brackets--
	p.expect(']', open, "'and', 'or' or ']'")

	// After a mistake, resume on the line after the last token that was accepted.
	if p.broken {
		p.off = source.NextLine(p.data, int(max(open.start, p.prev.start)))
		p.broken = false
		return &test
	}
	p.endOfLine("the predicate")
	return &test
}

// endOfLine moves to the next line, and reports any token that is left on the current line. after
// names what should have ended the line, for the message.
func (p *parser) endOfLine(after string) {
	p.next()
	if p.tok.kind != '\n' && p.tok.kind != endOfFile {
		p.unexpected("the end of the line after "+after, `a raw line cannot start with '['`)
		p.off = source.NextLine(p.data, int(p.tok.start))
	}
	p.broken = false
}

// expect checks that the current token is closing, which closes the bracket at open. wanted lists
// what could have come instead, for the message.
func (p *parser) expect(closing kind, open span, wanted string) {
	if p.tok.kind == closing {
		return
	}

	// If the token seems to lie beyond the expression, blame the opening bracket.
	_, startsLine := source.Indent(p.data, int(p.tok.start))
	if startsLine || p.tok.kind == endOfFile || p.tok.kind == '}' {
		p.fail(open, "end it with '"+string(rune(closing))+"'", "this %s is not closed", report.Quote(p.config.source(open)))
		return
	}
	p.unexpected(wanted, "")
}

// or reads a whole expression, such as "a or b or c".
func (p *parser) or() expr { return p.chain(opOr, p.and) }

// and reads an expression such as "a and b and c".
func (p *parser) and() expr { return p.chain(opAnd, p.not) }

// chain reads one or more operands with op between them. They become the operands of a single
// expr, so a long chain makes no deep tree.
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
	return expr{span: span{start: first.start, end: p.prev.end}, op: op, operands: operands}
}

// descend counts a level of nesting, and reports whether it is allowed. If so, the caller must
// decrement p.depth when it leaves the level.
func (p *parser) descend() bool {
	if p.job.TooDeep(p.depth+1, p.config.span(p.tok.span)) {
		p.broken = true
		return false
	}
	p.depth++
	return true
}

// not reads a negation, a comparison or a primary.
func (p *parser) not() expr {
	start := p.tok.start
	if p.tok.kind == opNot {
		if allowed := p.descend(); allowed {
			p.count(p.config.span(p.tok.span))
			p.next()
			operand := p.not()
			p.depth--
			return expr{span: span{start: start, end: p.prev.end}, op: opNot, operands: []expr{operand}}
		}
	}

	left := p.primary()
	op := p.tok.kind
	isComparison := op == opEqual || op == opUnequal || op == opIn
	if p.broken || !isComparison {
		return left
	}

	p.next()
	right := p.primary()
	return expr{span: span{start: start, end: p.prev.end}, op: op, operands: []expr{left, right}}
}

// primary reads a variable, a literal, a list, or an expression in parentheses.
func (p *parser) primary() expr {
	tok := p.tok
	p.count(p.config.span(tok.span))
	if p.broken {
		return expr{span: tok.span}
	}

	if tok.kind == variable {
		p.noteIfExternal(tok.span)
	}
	if tok.kind == variable || tok.kind == literal {
		p.next()
		return expr{span: tok.span, op: tok.kind, value: tok.value}
	}

	if tok.kind != '(' && tok.kind != '[' {
		p.unexpected("a value", "")
		return expr{span: tok.span}
	}
	if allowed := p.descend(); !allowed {
		return expr{span: tok.span}
	}
	p.brackets++
	p.next()
	inner := p.bracketed(tok)
	p.brackets--
	p.depth--

	// Only now may the next token be scanned, since a newline after the bracket may be significant.
	if !p.broken {
		p.next()
	}
	return inner
}

// noteIfExternal records the first use of a variable that has not been assigned.
func (p *parser) noteIfExternal(use span) {
	name := p.config.name(use)
	if _, seen := p.config.externals[name]; !seen && !p.assigned[name] {
		p.config.externals[name] = use
	}
}

// bracketed reads what follows open, which is a '(' or a '[', and stops at the closing bracket.
func (p *parser) bracketed(open token) expr {
	if open.kind == '(' {
		inner := p.or()
		p.expect(')', open.span, "'and', 'or' or ')'")
		return inner
	}

	var items []expr
	if p.tok.kind != ']' {
		items = append(items, p.or())
		for p.tok.kind == ',' && !p.broken {
			p.next()
			items = append(items, p.or())
		}
	}
	p.expect(']', open.span, "',' or ']'")
	return expr{span: span{start: open.start, end: p.tok.end}, op: '[', operands: items}
}
