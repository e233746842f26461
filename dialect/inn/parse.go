package inn

import (
	"path"
	"path/filepath"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/source"
)

// parser reads one file.
type parser struct {
	job    *engine.Job
	tree   *ast.Builder
	text   *source.Text
	data   string
	buffer []byte

	off        int
	tok        token
	depth      int
	quietUntil int // one mistake is reported for each line
}

func parse(job *engine.Job, text *source.Text) *ast.Node {
	tree := ast.NewBuilder(text, ast.INN, job)
	parseFile(job, tree, text, 0)
	return tree.Root()
}

func parseFile(job *engine.Job, tree *ast.Builder, text *source.Text, depth int) {
	p := parser{job: job, tree: tree, text: text, data: text.String(), depth: depth}
	p.next()
	p.body(false)
}

func (p *parser) span(cell ast.Cell) source.Span { return p.text.Span(int(cell.Start), int(cell.End)) }

func (p *parser) fail(at ast.Cell, hint, format string, args ...any) {
	if int(at.Start) >= p.quietUntil {
		p.job.Log.Errorf(p.span(at), code.Syntax, hint, format, args...)
		p.quietUntil = source.LineEnd(p.data, int(at.Start)) + 1
	}
}

// unexpected reports that the current token is not what was wanted.
func (p *parser) unexpected(wanted, hint string) {
	found := report.Quote(p.data[p.tok.cell.Start:p.tok.cell.End])
	switch {
	case p.tok.kind == invalid:
		return
	case p.tok.kind == word && p.data[p.tok.cell.Start] == '#':
		p.fail(p.tok.cell, "move it to a line of its own", "a comment cannot follow other text on its line")
		return
	case p.tok.kind == '\n':
		found = "the end of the line"
	case p.tok.kind == endOfFile:
		found = "the end of the file"
	case p.tok.kind == parameter:
		found = "the parameter name " + found
	}
	p.fail(p.tok.cell, hint, "expected %s, but found %s", wanted, found)
}

// body reads parameters and groups, up to the end of the file or, if braced, a '}'.
func (p *parser) body(braced bool) {
	seen := map[string]ast.Cell{}
	afterGroup, afterSemicolon := false, false
	for p.tok.kind != endOfFile && (p.tok.kind != '}' || !braced) {
		switch tok := p.tok; {
		case tok.kind == '\n', tok.kind == ';' && !afterGroup:
			afterSemicolon = tok.kind == ';'
			p.next()
		case tok.kind == parameter:
			name := p.tree.Text(tok.cell)
			switch first, duplicate := seen[name]; {
			case duplicate:
				p.fail(tok.cell, "",
					"duplicate parameter %s: it is already set on line %d", report.Quote(name), p.span(first).Start().Line)
			case afterGroup:
				p.fail(tok.cell, "move it above the groups", "the parameter %s comes after a nested group", report.Quote(name))
			default:
				seen[name] = tok.cell
			}
			p.parameter()
		case tok.kind == word && !afterSemicolon && p.data[tok.cell.Start] != '#':
			afterGroup = p.group() || afterGroup
		case tok.kind == '}':
			p.fail(tok.cell, "", "this '}' closes no group")
			p.next()
		case afterSemicolon:
			p.unexpected("a parameter after ';'", "")
			p.skipLine()
		default:
			p.unexpected("a parameter or a group", "")
			p.skipLine()
		}
	}
}

// skipLine skips the rest of a broken line, and any group that opens on it.
func (p *parser) skipLine() {
	for p.tok.kind != '\n' && p.tok.kind != '}' && p.tok.kind != endOfFile {
		if p.tok.kind == '{' {
			p.tree.Begin(p.tok.cell)
			p.braces()
			return
		}
		p.next()
	}
}

func (p *parser) parameter() {
	name := p.tok.cell
	p.tree.Begin(name)
	p.next()
	switch {
	case p.tok.kind == '[':
		p.list()
		return
	case p.tok.kind != word && p.tok.kind != quoted:
		p.unexpected("a value for "+report.Quote(p.tree.Text(name)), "")
		p.skipLine()
		return
	}
	value := p.tok
	p.tree.Add(value.cell)
	p.next()
	if p.tok.kind == '\n' || p.tok.kind == ';' || p.tok.kind == '}' || p.tok.kind == endOfFile {
		return
	}
	if value.kind == word && p.data[value.cell.Start] == '#' {
		p.fail(value.cell, "move it to a line of its own", "a comment cannot follow other text on its line")
	}
	p.unexpected("';' or the end of the line", "a value with spaces needs double quotes, and a list needs [ ]")
	p.skipLine()
}

func (p *parser) list() {
	open, startsLine := p.tok.cell, false
	p.tree.OpenList(open)
	for p.next(); p.tok.kind != ']'; p.next() {
		switch kind := p.tok.kind; {
		case kind == word || kind == quoted:
			p.tree.Add(p.tok.cell)
		case kind == endOfFile, kind == '}', kind == '{', kind == parameter && startsLine:
			p.fail(open, "end it with ']'", "this list is not closed")
			p.tree.CloseList(open)
			return
		case kind == '[':
			p.fail(p.tok.cell, "", "a list cannot hold another list")
		case kind != '\n':
			p.unexpected("a string or ']'", "")
		}
		startsLine = p.tok.kind == '\n'
	}
	p.tree.CloseList(p.tok.cell)
	p.next()
}

// group reports whether what it read turned out to be a group.
func (p *parser) group() bool {
	groupType, wanted := p.tok.cell, "a tag, '{' or '<'"
	p.tree.Begin(groupType)
	p.next()
	if p.tok.kind == word || p.tok.kind == quoted {
		p.tree.Add(p.tok.cell)
		wanted = "'{' or '<'"
		p.next()
	}
	switch p.tok.kind {
	case '{':
		p.braces()
	case '<':
		p.included()
	default:
		name := report.Truncate(p.tree.Text(groupType))
		p.unexpected(wanted, "a parameter is written "+name+": VALUE, and a group's body starts on the line of its type")
		if p.tok.kind == '\n' && strings.HasPrefix(strings.TrimLeft(p.data[p.off:], " \t"), "{") {
			p.next()
		}
		p.skipLine()
		return false
	}
	return true
}

// braces reads the body of the last node, from its '{'.
func (p *parser) braces() {
	open := p.tok.cell
	if p.job.TooDeep(p.depth+1, p.span(open)) {
		p.next()
		return
	}
	p.tree.Open()
	p.depth++
	p.next()
	p.body(true)
	p.depth--
	p.tree.Close()
	if p.tok.kind == endOfFile {
		p.job.Log.Errorf(p.span(open), code.Unclosed, "end it with '}'", "this group is not closed")
		return
	}
	p.tree.Extend(p.tok.cell)
	p.next()
}

// included reads the body of the last node from the file named in <>.
func (p *parser) included() {
	p.next()
	name := p.tok
	if name.kind != word && name.kind != quoted {
		p.unexpected("a file name", "")
		p.skipLine()
		return
	}
	p.next()
	if p.tok.kind != '>' {
		p.unexpected("'>' after the file name", "")
		p.skipLine()
		return
	}
	p.tree.Extend(p.tok.cell)
	p.tree.Open()
	if at := p.span(name.cell); !p.job.TooDeep(p.depth+1, at) && p.job.CanInclude(at) {
		p.job.Include(beside(at.File().Name, p.tree.Text(name.cell)), at, engine.ReadPlain, func(text *source.Text) {
			p.tree.Within(text, func() { parseFile(p.job, p.tree, text, p.depth+1) })
		})
	}
	p.tree.Close()
	p.next()
}

// beside resolves name against the directory of file. It leaves ".." for the system
// to follow, since that directory may be a link.
func beside(file, name string) string {
	if path.IsAbs(name) || filepath.IsAbs(name) {
		return name
	}
	dir, _ := filepath.Split(file)
	return dir + name
}
