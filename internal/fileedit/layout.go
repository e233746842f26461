package fileedit

import (
	"errors"
	"strings"

	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/listing"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

func (p *plan) splices(target *ast.Node) ([]Splice, error) {
	if target.StandsFor() != nil {
		return nil, errNoText(target)
	}
	if !target.IsRoot() {
		text, _, _ := target.Span().Bounds()
		p.view(text)
	}
	if !p.action.adds() {
		if err := p.checkNoHiddenStatement(target); err != nil {
			return nil, err
		}
	}
	switch {
	case p.action == replaceValues:
		return p.replace(target)
	case p.action == changeItems:
		return p.itemSplices(target)
	case p.action == remove:
		s, err := p.removal(target)
		return []Splice{s}, err
	case p.action == insertBefore:
		s, err := p.beforeAnchor(target)
		return []Splice{s}, err
	case p.action == insertAfter:
		s, err := p.afterAnchor(target)
		return []Splice{s}, err
	case target.IsRoot():
		return []Splice{p.atEnd(target.Span().File())}, nil
	}
	s, err := p.inBlock(target)
	return []Splice{s}, err
}

var errMacroLine = errors.New("is on a line that a macro changes")

// locate returns the range of a file that the tokens from first to last stand in.
func (p *plan) locate(n *ast.Node, first, last int) (Splice, error) {
	start, end := p.tokens[first].Start, p.tokens[last].End
	file, from, to, exact := p.text.Span(start, end).InFile()
	why := "ends in a variable"
	switch head, tail := p.text.MarkAt(start), p.text.MarkAt(end-1); {
	case exact:
		return Splice{file: file, start: from, end: to}, nil
	case head.Expanded || tail.Expanded:
		return Splice{}, report.Errorf(n.KeywordSpan(),
			"%s %w, so it is left alone; edit it by hand", report.Quote(n.Keyword()), errMacroLine)
	case head.File != tail.File:
		why = "spans more than one file"
	}
	return Splice{}, report.Errorf(n.KeywordSpan(),
		"%s %s, so it is left alone; edit it by hand", report.Quote(n.Keyword()), why)
}

// locatePlain is locate for a statement whose values are to change, and must stand as they were parsed.
func (p *plan) locatePlain(n *ast.Node, e extent) (Splice, error) {
	whole, err := p.locate(n, e.keyword, e.last)
	if err == nil && !p.isAsWritten(whole, e.keyword, e.last) {
		err = report.Errorf(n.KeywordSpan(),
			"%s has a directive, a variable or a macro among its values, so it is left alone; edit it by hand",
			report.Quote(n.Keyword()))
	}
	return whole, err
}

// isAsWritten reports whether some tokens are the text of a range of a file, apart from m4's quotes
// and escaped dollar signs.
func (p *plan) isAsWritten(s Splice, first, last int) bool {
	written, parsed := s.file.Text[s.start:s.end], p.text.String()[p.tokens[first].Start:p.tokens[last].End]
	if p.style.Brackets {
		unquote := strings.NewReplacer("[", "", "]", "")
		written, parsed = unquote.Replace(written), unquote.Replace(parsed)
	}
	if p.style.Variables {
		written, parsed = strings.ReplaceAll(written, `\$`, ""), placeholder().ReplaceAllString(parsed, "")
	}
	return written == parsed
}

var placeholder = lexical.Regexp(lexical.Placeholder + ".*?" + lexical.Placeholder)

// fileOffset converts an offset into the parsed text to one into its file.
func (p *plan) fileOffset(off int) int {
	_, start, _, _ := p.text.Span(off, off).InFile()
	return start
}

func (p *plan) replace(n *ast.Node) ([]Splice, error) {
	if n.Values().Equal(p.newNode.Values()) {
		return nil, nil
	}
	e := p.extentOf(n)
	whole, err := p.locatePlain(n, e)
	if err != nil {
		return nil, err
	}
	run := p.respell(n)
	values := Splice{file: whole.file, start: p.fileOffset(p.tokens[e.keyword].End), end: whole.end, text: run.Text()}
	first := e.keyword + 1
	if code := p.nextCode(e.keyword); code <= e.last && values.text != "" && p.canKeepSpacing(n, e.keyword, code) {
		first = code // keep the spacing and the comments before the first value
		values.start, values.text = p.fileOffset(p.tokens[code].Start), values.text[1:]
	}
	switch {
	case e.end == e.last: // a here-document with no semicolon
		values.text += ";"
	case run.EndsInHeredoc() && !onlySemicolonFollows(whole.file.Text, whole.end):
		values.text += "\n"
	case strings.HasPrefix(whole.file.Text[whole.end:], "/"):
		values.text += " " // or the comment would become part of a word
	}
	return []Splice{p.rescueComments(whole, p.tokens[first:max(first, e.last)]), values}, nil
}

// canKeepSpacing reports whether new values can start where the old ones did. Several
// cannot start a line that is not indented, where they would look like a statement.
func (p *plan) canKeepSpacing(n *ast.Node, keyword, first int) bool {
	blanks, startsLine := source.Indent(p.text.String(), p.tokens[first].Start)
	looksLikeStatement := startsLine && len(p.values) > 1 && source.Width(blanks) <= source.Width(indentOf(n))
	return p.tokens[first].Start > p.tokens[keyword].End && !looksLikeStatement
}

// onlySemicolonFollows reports whether the rest of a line is empty, a ';' aside.
func onlySemicolonFollows(text string, off int) bool {
	rest := strings.TrimLeft(strings.TrimPrefix(strings.TrimLeft(text[off:], " \t"), ";"), " \t")
	return rest == "" || rest[0] == '\n'
}

// rescueComments moves the comments among the old values to the line before the statement.
func (p *plan) rescueComments(statement Splice, tokens []engine.Token) Splice {
	var comments []string
	for _, t := range tokens {
		if t.IsComment() {
			comments = append(comments, p.source(t))
		}
	}
	statement.end = statement.start
	if comments != nil {
		// Only the nearest part of a long line is searched, which keeps many changes to one line linear.
		near := statement.file.Text[max(0, statement.start-1024):statement.start]
		statement.text = strings.Join(append(comments, ""), "\n"+source.LineIndent(near, len(near)))
	}
	return statement
}

// removal takes a statement's lines with it if nothing else is on them. It undoes
// exactly what atEnd and inBlock do.
func (p *plan) removal(n *ast.Node) (Splice, error) {
	e := p.extentOf(n)
	s, err := p.locate(n, e.keyword, e.end)
	if err != nil {
		return s, err
	}
	text := s.file.Text
	if p.style.Variables && !p.isAsWritten(s, e.keyword, e.end) && strings.Contains(text[s.start:s.end], "$") {
		return s, report.Errorf(n.KeywordSpan(),
			"%s holds a variable or a $$ line, so it is left alone; edit it by hand", report.Quote(n.Keyword()))
	}
	indent, first := source.Indent(text, s.start)
	after := lexical.SkipBlanks(text, s.end)
	switch {
	case first && after == len(text):
		s.start, s.end = max(0, s.start-len(indent)-1), after
	case first && text[after] == '\n':
		s.start, s.end = s.start-len(indent), after+1
	case first:
		s.end = after
	default:
		s.start -= len(indent)
	}
	return s, nil
}

// atEnd adds the new statement to the end of the main file.
func (p *plan) atEnd(file *source.File) Splice {
	for text := range p.reading.Tokens {
		if text.Marks()[0].File == file {
			p.view(text)
		}
	}
	indent, unit := "", p.indentUnit(file)
	if last := lastChild(p.root, file); last != nil {
		indent = indentOf(last)
	}
	s := Splice{file: file, start: len(file.Text), end: len(file.Text), text: p.onOwnLines(p.newText(), indent, unit)}
	if file.Text != "" && !strings.HasSuffix(file.Text, "\n") {
		s.text = "\n" + strings.TrimSuffix(s.text, "\n")
	}
	return s
}

// inBlock adds the new statement before the closing brace of a block.
func (p *plan) inBlock(block *ast.Node) (Splice, error) {
	brace := p.extentOf(block).last
	s, err := p.locate(block, brace, brace)
	if err != nil {
		return s, err
	}
	blanks, first := source.Indent(s.file.Text, s.start)
	s.start -= len(blanks)
	s.end = s.start
	if !first {
		s.text = p.inline(p.newNode)
		if blanks != "" || p.tokens[brace-1].Kind != '{' {
			s.text = " " + s.text
		}
		return s, nil
	}
	unit := p.indentUnit(s.file)
	indent := blanks + unit
	if last := lastChild(block, s.file); last != nil {
		indent = indentOf(last)
	}
	s.text = p.onOwnLines(p.newNode, indent, unit)
	return s, nil
}

// lastChild returns the last node of block that starts a line of file.
func lastChild(block *ast.Node, file *source.File) (last *ast.Node) {
	for n := block.Child(); n != nil; n = n.Next() {
		text, start, _ := n.Span().Bounds()
		if _, first := source.Indent(text.String(), start); first && n.Span().File() == file {
			last = n
		}
	}
	return last
}

func indentOf(n *ast.Node) string {
	text, start, _ := n.Span().Bounds()
	return source.LineIndent(text.String(), start)
}

// indentUnit returns what one level of nesting adds in a file.
func (p *plan) indentUnit(file *source.File) string {
	if unit, ok := p.units[file]; ok {
		return unit
	}
	unit := listing.Indent
	for i, t := range p.tokens {
		next := 0
		if t.Kind == '{' {
			next = p.nextCode(i)
		}
		if next == 0 || p.text.MarkAt(t.Start).File != file || p.text.MarkAt(p.tokens[next].Start).File != file {
			continue
		}
		inner, first := source.Indent(p.text.String(), p.tokens[next].Start)
		if !first {
			continue
		}
		if added, ok := strings.CutPrefix(inner, source.LineIndent(p.text.String(), t.Start)); ok && added != "" {
			unit = added
			break
		}
	}
	p.units[file] = unit
	return unit
}
