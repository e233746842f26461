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

// A parser reads one file by recursive descent. After a mistake, it goes on at the next line.
type parser struct {
	job    *engine.Job
	tree   *ast.Builder
	text   *source.Text
	data   string // the contents of text
	buffer []byte // the string that is being decoded

	off        int   // the offset at which scanning continues
	tok        token // the current token
	depth      int   // the number of open groups, including the groups around an included file
	quietUntil int   // the offset before which no further mistake is reported
}

// parse returns the tree of a main file.
func parse(job *engine.Job, text *source.Text) *ast.Node {
	tree := ast.NewBuilder(text, ast.INN, job)
	parseFile(job, tree, text, 0)
	return tree.Root()
}

// parseFile adds the parameters and groups of text to tree. depth is the number of groups around the file.
func parseFile(job *engine.Job, tree *ast.Builder, text *source.Text, depth int) {
	p := parser{job: job, tree: tree, text: text, data: text.String(), depth: depth}
	p.next()
	p.body(endOfFile)
}

// span returns the position of cell.
func (p *parser) span(cell ast.Cell) source.Span { return p.text.Span(int(cell.Start), int(cell.End)) }

// fail reports a syntax error at a cell. It reports only the first mistake of each line.
func (p *parser) fail(at ast.Cell, hint, format string, args ...any) {
	if int(at.Start) >= p.quietUntil {
		p.job.Log.Errorf(p.span(at), code.Syntax, hint, format, args...)
		p.quietUntil = source.LineEnd(p.data, int(at.Start)) + 1
	}
}

// looksLikeComment reports whether tok is a word that starts with '#'. Its author probably meant a
// comment, but a comment must have a line of its own.
func (p *parser) looksLikeComment(tok token) bool {
	return tok.kind == word && p.data[tok.cell.Start] == '#'
}

// unexpected reports that the current token is not what was wanted.
func (p *parser) unexpected(wanted, hint string) {
	if p.tok.kind == invalid {
		return // The scanner has reported it.
	}
	if p.looksLikeComment(p.tok) {
		p.fail(p.tok.cell, "move it to a line of its own", "a comment cannot follow other text on its line")
		return
	}

	found := report.Quote(p.data[p.tok.cell.Start:p.tok.cell.End])
	switch p.tok.kind {
	case '\n':
		found = "the end of the line"
	case endOfFile:
		found = "the end of the file"
	case parameter:
		found = "the parameter name " + found
	}
	p.fail(p.tok.cell, hint, "expected %s, but found %s", wanted, found)
}

// body reads parameters and groups up to the token closer, which is '}' or endOfFile. It stops at
// the end of the file in either case.
func (p *parser) body(closer kind) {
	seen := map[string]ast.Cell{} // maps the name of each parameter to where it is set
	afterGroup := false           // whether the body has had a group; no parameter or ';' may follow that
	afterSemicolon := false       // whether the last separator was ';'; no group may follow that

	for p.tok.kind != endOfFile && p.tok.kind != closer {
		tok := p.tok
		switch {
		case tok.kind == '\n', tok.kind == ';' && !afterGroup:
			afterSemicolon = tok.kind == ';'
			p.next()

		case tok.kind == parameter:
			name := p.tree.Text(tok.cell)
			if first, duplicate := seen[name]; duplicate {
				p.fail(tok.cell, "",
					"duplicate parameter %s: it is already set on line %d", report.Quote(name), p.span(first).Start().Line)
			} else if afterGroup {
				p.fail(tok.cell, "move it above the groups", "the parameter %s comes after a nested group", report.Quote(name))
			} else {
				seen[name] = tok.cell
			}
			p.parameter()

		case tok.kind == word && !afterSemicolon && !p.looksLikeComment(tok):
			if isGroup := p.group(); isGroup {
				afterGroup = true
			}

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

// skipLine skips the rest of a broken line. If a group opens on the line, its body is still parsed,
// so that the braces match.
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

// parameter reads "NAME: VALUE".
func (p *parser) parameter() {
	name := p.tok.cell
	p.tree.Begin(name)
	p.next()

	if p.tok.kind == '[' {
		p.list()
		return
	}
	if p.tok.kind != word && p.tok.kind != quoted {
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

	// More text follows the value. In "a: # text", blame the comment, which silences the other message.
	if p.looksLikeComment(value) {
		p.fail(value.cell, "move it to a line of its own", "a comment cannot follow other text on its line")
	}
	p.unexpected("';' or the end of the line", "a value with spaces needs double quotes, and a list needs [ ]")
	p.skipLine()
}

// list reads a list such as [ a "b c" ], which may take several lines.
func (p *parser) list() {
	open := p.tok.cell
	p.tree.OpenList(open)
	p.next()

	startsLine := false
	for p.tok.kind != ']' {
		kind := p.tok.kind
		switch {
		case kind == word || kind == quoted:
			p.tree.Add(p.tok.cell)
		case kind == endOfFile, kind == '}', kind == '{', kind == parameter && startsLine:
			// This token belongs to the enclosing body, so the ']' was left out.
			p.fail(open, "end it with ']'", "this list is not closed")
			p.tree.CloseList(open)
			return
		case kind == '[':
			p.fail(p.tok.cell, "", "a list cannot hold another list")
		case kind != '\n':
			p.unexpected("a string or ']'", "")
		}
		startsLine = kind == '\n'
		p.next()
	}

	p.tree.CloseList(p.tok.cell)
	p.next()
}

// group reads "TYPE [TAG] { ... }" or "TYPE [TAG] <FILE>". It returns false if no body follows,
// since the text may then be a parameter that lacks its colon.
func (p *parser) group() bool {
	groupType := p.tok.cell
	p.tree.Begin(groupType)
	p.next()

	wanted := "a tag, '{' or '<'"
	if p.tok.kind == word || p.tok.kind == quoted {
		p.tree.Add(p.tok.cell)
		wanted = "'{' or '<'"
		p.next()
	}

	switch p.tok.kind {
	case '{':
		p.braces()
		return true
	case '<':
		p.included()
		return true
	}

	name := report.Truncate(p.tree.Text(groupType))
	p.unexpected(wanted, "a parameter is written "+name+": VALUE, and a group's body starts on the line of its type")

	// If the '{' is on the next line, skip that too, so that it gets no message of its own.
	if p.tok.kind == '\n' && strings.HasPrefix(strings.TrimLeft(p.data[p.off:], " \t"), "{") {
		p.next()
	}
	p.skipLine()
	return false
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
	p.body('}')
	p.depth--
	p.tree.Close()

	if p.tok.kind == endOfFile {
		p.job.Log.Errorf(p.span(open), code.Unclosed, "end it with '}'", "this group is not closed")
		return
	}
	p.tree.Extend(p.tok.cell)
	p.next()
}

// included reads "<FILE>", and then the body of the last node from that file.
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
	p.includeFile(name.cell)
	p.tree.Close()
	p.next()
}

// includeFile parses the named file into the open group, if the load's limits allow that.
func (p *parser) includeFile(name ast.Cell) {
	at := p.span(name)
	if p.job.TooDeep(p.depth+1, at) || !p.job.CanInclude(at) {
		return
	}

	file := beside(at.File().Name, p.tree.Text(name))
	p.job.Include(file, at, engine.ReadPlain, func(text *source.Text) {
		p.tree.Within(text, func() { parseFile(p.job, p.tree, text, p.depth+1) })
	})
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
