package preproc

import (
	"math"
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// locator maps a filter's output back to true positions. The filter got text
// with no markers, so the markers in its output count the lines of that text.
// Without markers, output and input are taken to match line for line.
type locator struct {
	*filter
	out      source.Splicer
	other    *source.File // the file that the filter is reading, unless its input
	others   map[string]*source.File
	line     int32       // the number of the next line there
	expected source.Mark // the origin that needs no new mark
	marks    int

	midLine      bool            // a marker has cut the last line short
	own          map[string]bool // the input's own text that looks like markers
	runsCommands bool            // only after a command's output does a marker with no name fall within a line

	// m4 puts no marker within a comment or a quoted string, however many lines a macro
	// gives it. These two bring such lines back to the call.
	maxLine int32 // the last line that can come before the next marker
	opener  int32 // the changed line on which an open comment began, or 0
}

func (f *filter) locate(output string) *source.Text {
	l := locator{filter: f, line: 1, others: map[string]*source.File{}, maxLine: math.MaxInt32}
	for rest := output; rest != ""; {
		end := source.NextLine(rest, 0)
		l.take(rest[:end], rest[end:])
		rest = rest[end:]
		if l.marks > f.job.Limits.Nodes {
			f.job.Log.Stopf(f.input.Whole(), code.Limit, "",
				"%s made more lines than the limit of %d", f.title, f.job.Limits.Nodes)
			return nil
		}
	}
	text := l.out.Text(f.input)
	if at := strings.IndexByte(text.String(), 0); at >= 0 {
		f.job.Log.Errorf(text.Span(at, at+1), code.Preprocessor, "", "NUL byte in the output of %s", f.title)
		return nil
	}
	return text
}

func (l *locator) inputLine(number int32) string {
	start, end := l.input.Line(int(number) - 1)
	return l.input.String()[start:end]
}

// take processes one line of the output. rest is the output after it.
func (l *locator) take(line, rest string) {
	body := strings.TrimSuffix(line, "\n")
	changed := l.other != nil || l.midLine || body != l.inputLine(l.line)
	// A line that the input has as it is cannot be the filter's own marker.
	if changed && l.applyMarker(body, rest) {
		return
	}
	cut := len(line)
	if changed && l.isM4() {
		cut = l.trailingMarker(line)
	}
	if !l.midLine {
		l.mark(l.origin(body, changed), len(line))
	}
	l.out.Write(line[:cut])
	l.line++
	l.midLine = cut < len(line)
	if l.midLine {
		l.applyMarker(body[cut:], rest)
	}
}

func (l *locator) origin(body string, changed bool) source.Mark {
	number := l.line
	if changed {
		number = min(number, l.maxLine)
	}
	if l.other != nil {
		return source.Mark{File: l.other, Name: l.other.Name, Line: number, Expanded: true}
	}
	within, _, closes := strings.Cut(body, "*/")
	if l.opener != 0 && changed && !strings.HasPrefix(l.inputLine(l.line), within+"*/") {
		number = l.opener
	}
	if closes {
		l.opener = 0
	}
	opens := changed && l.opener == 0 && l.isM4() && strings.LastIndex(body, "/*") > strings.LastIndex(body, "*/")
	if opens && !strings.Contains(l.inputLine(number), "/*") { // one that the input has may have been in quotes
		l.opener = number
	}
	start, _ := l.input.Line(int(number) - 1)
	origin := l.input.MarkAt(start)
	origin.At = 0
	if !changed {
		return origin
	}
	var pieces []source.Piece
	if l.quotes == m4.Brackets && origin.Columns == nil && number == l.line {
		pieces = unbracketed(l.inputLine(number), body)
	}
	origin.Expanded, origin.Columns = pieces == nil, nil
	if pieces != nil {
		origin.Columns = &source.Columns{Pieces: pieces}
	}
	return origin
}

func (l *locator) mark(origin source.Mark, length int) {
	if origin != l.expected {
		l.out.Mark(origin)
		l.marks++
	}
	l.expected = origin
	l.expected.Line++
	if !origin.Expanded {
		l.expected.Off += int32(length)
	}
}

var anyMarker = lexical.Regexp(`#line \d+( "[^"\n]*")?`)

// trailingMarker returns where a marker starts in the middle of a line, or the line's
// length. m4 puts one there when a diversion or a command leaves a line unfinished.
func (l *locator) trailingMarker(line string) int {
	at := strings.LastIndex(line, heredocLine)
	if at <= 0 {
		return len(line)
	}
	if l.own == nil {
		l.own = map[string]bool{}
		l.runsCommands = strings.Contains(l.input.String(), "syscmd")
		for _, text := range anyMarker().FindAllString(l.input.String(), -1) {
			l.own[text] = true
		}
	}
	marker := strings.TrimSuffix(line[at:], "\n")
	if l.own[marker] || anyMarker().FindString(marker) != marker || (!strings.HasSuffix(marker, `"`) && !l.runsCommands) {
		return len(line)
	}
	return at
}

func (f *filter) parseMarker(line string) (op lineOperand, ok bool) {
	if !strings.HasPrefix(line, "#") {
		return op, false
	}
	kind, operand := lexical.ParseDirective(line)
	if kind != lexical.Line && (kind != lexical.LineMarker || f.job.Filter.Command == "") {
		return op, false
	}
	op, err := parseLineDirective(kind, operand)
	return op, err == nil
}

// applyMarker follows the line if it is a line marker, and reports whether it is.
func (l *locator) applyMarker(line, rest string) bool {
	op, ok := l.parseMarker(line)
	switch {
	case !ok:
		return false
	case !op.named:
	case l.isInput(op.name):
		l.other = nil
	default:
		l.other = l.otherFile(l.userName(op.name))
	}
	l.line, l.opener, l.maxLine = op.line, 0, math.MaxInt32
	if l.isM4() {
		l.lookAhead(rest)
	}
	return true
}

// lookAhead sets maxLine from the next marker.
func (l *locator) lookAhead(rest string) {
	at := strings.Index(rest, "\n"+heredocLine) + 1
	if at == 0 || strings.HasPrefix(rest, heredocLine) {
		return
	}
	next, ok := l.parseMarker(rest[at:source.LineEnd(rest, at)])
	if !ok || next.named || next.line < l.line {
		return
	}
	l.maxLine = next.line
	if after := rest[source.NextLine(rest, at):]; l.other == nil &&
		after[:source.LineEnd(after, 0)] == l.inputLine(next.line) {
		l.maxLine = max(l.line, next.line-1)
	}
}

func (l *locator) otherFile(name string) *source.File {
	if l.others[name] == nil {
		l.others[name] = &source.File{Name: name}
		l.visit(name)
	}
	return l.others[name]
}

// visit reports to Loader.Visit a file that the filter has read or looked for.
func (f *filter) visit(name string) {
	if !f.sharesFileSystem() || f.job.Files.Visit == nil || name == f.setupName || name == f.setupArg || f.isInput(name) {
		return
	}
	f.job.Files.Visit(name)
}

// namedFile matches the files that m4 names in a marker, as a place, or as missing.
var namedFile = lexical.Regexp("(?m)#line \\d+ \"([^\"\n]+)\"$|^\\S*m4: ?([^:\n]+):\\d+:|cannot open [`'‘]([^'’\n]+)")

// visitNamed visits the files that a failed filter mentions, since a change to one may fix it.
func (f *filter) visitNamed(text string) {
	if !f.sharesFileSystem() || f.job.Files.Visit == nil {
		return
	}
	for _, match := range namedFile().FindAllStringSubmatch(text, f.job.Limits.Inclusions) {
		f.visit(match[1] + match[2] + match[3])
		if match[3] != "" {
			f.job.Files.Search(match[3])
		}
	}
}
