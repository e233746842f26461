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

// This file turns a plan into splices that fit the layout around them.
//
// There are two kinds of offset here. Tokens have offsets into the parsed text,
// in which includes, macros and variables have been expanded. Splices have
// offsets into a file. locate and fileOffset convert the first into the second,
// and locate refuses text that the file does not have as it was parsed.

// splices returns what the plan's action on target does to the files.
func (p *plan) splices(target *ast.Node) ([]Splice, error) {
	if target.StandsFor() != nil { // the block is written nowhere: it stands for a program's own file
		return nil, errNoText(target)
	}

	// The methods below work on the tokens of the text that holds target.
	if !target.IsRoot() {
		text, _, _ := target.Span().Bounds()
		p.view(text)
	}

	// Changing or removing "a 1 b 2;" could lose b, if the semicolon before it is only missing.
	if !p.action.adds() {
		if err := p.checkNoHiddenStatement(target); err != nil {
			return nil, err
		}
	}

	var s Splice
	var err error
	switch p.action {
	case replaceValues:
		return p.replace(target)
	case changeItems:
		return p.itemSplices(target)
	case remove:
		s, err = p.removal(target)
	case insertBefore:
		s, err = p.beforeAnchor(target)
	case insertAfter:
		s, err = p.afterAnchor(target)
	case appendChild:
		if target.IsRoot() {
			s = p.atEnd(target.Span().File())
		} else {
			s, err = p.inBlock(target)
		}
	}
	return []Splice{s}, err
}

// errMacroLine marks a refusal that may not arise if the file is read without m4; see newDraft.
var errMacroLine = errors.New("is on a line that a macro changes")

// locate returns a splice that covers the tokens from first to last in their file.
// If the file has no such range, the error names the statement n.
func (p *plan) locate(n *ast.Node, first, last int) (Splice, error) {
	start, end := p.tokens[first].Start, p.tokens[last].End
	file, from, to, exact := p.text.Span(start, end).InFile()
	if exact {
		return Splice{file: file, start: from, end: to}, nil
	}

	head, tail := p.text.MarkAt(start), p.text.MarkAt(end-1)
	if head.Expanded || tail.Expanded {
		return Splice{}, report.Errorf(n.KeywordSpan(),
			"%s %w, so it is left alone; edit it by hand", report.Quote(n.Keyword()), errMacroLine)
	}
	why := "ends in a variable"
	if head.File != tail.File {
		why = "spans more than one file"
	}
	return Splice{}, report.Errorf(n.KeywordSpan(),
		"%s %s, so it is left alone; edit it by hand", report.Quote(n.Keyword()), why)
}

// locatePlain is like locate, for the keyword and the values of n, whose extent is e.
// It also refuses values that the file does not have just as they were parsed.
func (p *plan) locatePlain(n *ast.Node, e extent) (Splice, error) {
	whole, err := p.locate(n, e.keyword, e.last)
	if err == nil && !p.isAsWritten(whole, e.keyword, e.last) {
		err = report.Errorf(n.KeywordSpan(),
			"%s has a directive, a variable or a macro among its values, so it is left alone; edit it by hand",
			report.Quote(n.Keyword()))
	}
	return whole, err
}

// isAsWritten reports whether the tokens from first to last are the text that s
// covers, apart from m4's quotes and escaped dollar signs.
func (p *plan) isAsWritten(s Splice, first, last int) bool {
	written := s.file.Text[s.start:s.end]
	parsed := p.text.String()[p.tokens[first].Start:p.tokens[last].End]
	if p.style.Brackets {
		unquote := strings.NewReplacer("[", "", "]", "")
		written = unquote.Replace(written)
		parsed = unquote.Replace(parsed)
	}
	if p.style.Variables {
		written = strings.ReplaceAll(written, `\$`, "")
		parsed = placeholder().ReplaceAllString(parsed, "")
	}
	return written == parsed
}

// placeholder matches what the parsed text has in place of a variable or an escaped dollar sign.
var placeholder = lexical.Regexp(lexical.Placeholder + ".*?" + lexical.Placeholder)

// fileOffset converts an offset into the parsed text to one into its file.
func (p *plan) fileOffset(off int) int {
	_, start, _, _ := p.text.Span(off, off).InFile()
	return start
}

// replace returns the splices that give the statement n its new values.
func (p *plan) replace(n *ast.Node) ([]Splice, error) {
	if n.Values().Equal(p.newNode.Values()) {
		return nil, nil
	}
	e := p.extentOf(n)
	whole, err := p.locatePlain(n, e)
	if err != nil {
		return nil, err
	}

	// The new text starts with a space, and replaces all that follows the keyword.
	run := p.respell(n)
	values := Splice{file: whole.file, start: p.fileOffset(p.tokens[e.keyword].End), end: whole.end, text: run.Text()}
	firstReplaced := e.keyword + 1

	// If possible, keep the spacing and the comments before the first value instead.
	firstValue := p.nextCode(e.keyword)
	hadValues := firstValue <= e.last
	if hadValues && values.text != "" && p.canKeepSpacing(n, e.keyword, firstValue) {
		firstReplaced = firstValue
		values.start = p.fileOffset(p.tokens[firstValue].Start)
		values.text = values.text[1:]
	}

	switch {
	case e.end == e.last: // the old value is a here-document with no semicolon
		values.text += ";"
	case run.EndsInHeredoc() && !onlySemicolonFollows(whole.file.Text, whole.end):
		values.text += "\n" // the closing word needs a line of its own
	case strings.HasPrefix(whole.file.Text[whole.end:], "/"):
		values.text += " " // or the comment would become part of a word
	}

	replaced := p.tokens[firstReplaced:max(firstReplaced, e.last)]
	return []Splice{p.rescueComments(whole, replaced), values}, nil
}

// canKeepSpacing reports whether the new values of n can start at the token first,
// where the old values did. They cannot if that touches the keyword. Nor can
// several values start a line that is not indented, where they would look like a statement.
func (p *plan) canKeepSpacing(n *ast.Node, keyword, first int) bool {
	blanks, startsLine := source.Indent(p.text.String(), p.tokens[first].Start)
	looksLikeStatement := startsLine && len(p.values) > 1 && source.Width(blanks) <= source.Width(indentOf(n))
	return p.tokens[first].Start > p.tokens[keyword].End && !looksLikeStatement
}

// onlySemicolonFollows reports whether the line of text is empty from off on, apart from a ';'.
func onlySemicolonFollows(text string, off int) bool {
	rest := strings.TrimLeft(text[off:], " \t")
	rest = strings.TrimPrefix(rest, ";")
	rest = strings.TrimLeft(rest, " \t")
	return rest == "" || rest[0] == '\n'
}

// rescueComments returns a splice that inserts the comments among tokens, which
// are about to be replaced, on lines of their own before statement.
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

// removal returns the splice that removes n, and its lines too if nothing else
// is on them. It undoes exactly what atEnd and inBlock do.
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

	blanks, startsLine := source.Indent(text, s.start)
	after := lexical.SkipBlanks(text, s.end)
	switch {
	case startsLine && after == len(text):
		// The last line has no newline, so take the newline before it.
		s.start, s.end = max(0, s.start-len(blanks)-1), after
	case startsLine && text[after] == '\n':
		s.start, s.end = s.start-len(blanks), after+1
	case startsLine:
		// What follows on the line takes over the indentation.
		s.end = after
	default:
		s.start -= len(blanks)
	}
	return s, nil
}

// atEnd returns the splice that adds the new statement to the end of file, which is the main file.
func (p *plan) atEnd(file *source.File) Splice {
	for text := range p.reading.Tokens {
		if text.Marks()[0].File == file {
			p.view(text)
		}
	}

	unit := p.indentUnit(file)
	indent := ""
	if last := lastChild(p.root, file); last != nil {
		indent = indentOf(last)
	}
	s := Splice{file: file, start: len(file.Text), end: len(file.Text), text: p.onOwnLines(p.newText(), indent, unit)}

	// A file that lacks a final newline goes on lacking one.
	if file.Text != "" && !strings.HasSuffix(file.Text, "\n") {
		s.text = "\n" + strings.TrimSuffix(s.text, "\n")
	}
	return s
}

// inBlock returns the splice that adds the new statement before the closing brace of block.
func (p *plan) inBlock(block *ast.Node) (Splice, error) {
	brace := p.extentOf(block).last
	s, err := p.locate(block, brace, brace)
	if err != nil {
		return s, err
	}
	blanks, startsLine := source.Indent(s.file.Text, s.start)
	s.start -= len(blanks)
	s.end = s.start

	// A block that closes in the middle of a line stays so: "a { b 1; }" becomes "a { b 1; c 2; }".
	if !startsLine {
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
func lastChild(block *ast.Node, file *source.File) *ast.Node {
	var last *ast.Node
	for n := block.Child(); n != nil; n = n.Next() {
		text, start, _ := n.Span().Bounds()
		if _, startsLine := source.Indent(text.String(), start); startsLine && n.Span().File() == file {
			last = n
		}
	}
	return last
}

// indentOf returns the indentation of the line on which n starts.
func indentOf(n *ast.Node) string {
	text, start, _ := n.Span().Bounds()
	return source.LineIndent(text.String(), start)
}

// indentUnit returns what one level of nesting adds to the indentation in file.
func (p *plan) indentUnit(file *source.File) string {
	unit, known := p.units[file]
	if !known {
		unit = p.inferIndentUnit(file)
		p.units[file] = unit
	}
	return unit
}

// inferIndentUnit takes the unit from the first block of file whose body is
// indented. If there is no such block, it returns the formatter's default.
func (p *plan) inferIndentUnit(file *source.File) string {
	if len(p.tokens) == 0 { // there may be no text at all
		return listing.Indent
	}

	text := p.text.String()
	for i, brace := range p.tokens {
		if brace.Kind != '{' || p.text.MarkAt(brace.Start).File != file {
			continue
		}
		body := p.tokens[p.nextCode(i)]
		inner, startsLine := source.Indent(text, body.Start)
		if !startsLine || p.text.MarkAt(body.Start).File != file {
			continue
		}
		if unit, ok := strings.CutPrefix(inner, source.LineIndent(text, brace.Start)); ok && unit != "" {
			return unit
		}
	}
	return listing.Indent
}
