package preproc

import (
	"math"
	"strings"

	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/m4"
	"github.com/grecs-go/grecs/internal/text/source"
)

// This file works out where each line of the filter's output comes from.
//
// With -s, m4 writes a line marker wherever its output gets out of step with its input. We add no
// markers to the input, so the numbers count the lines of that text, whose own marks lead on to the
// files. Here "in" stands for the name by which m4 knows the input:
//
//	   input                    output          comes from
//	1  m4_define(`TWO', `a;     #line 3 "in"
//	2  b;')m4_dnl               a;              3
//	3  TWO                      #line 3
//	4  c;                       b;              3
//	                            c;              4
//
// So the locator counts lines, and each marker sets the count. For a filter that writes no markers,
// output and input are taken to match line for line.
//
// A line of output is "changed" if it differs from the line of input that the count points to. An
// unchanged line has an exact position. For a changed line, the count can be too high, since m4 writes
// no marker within a quoted string or a comment. lookAhead and followComment correct that.

// noMaxLine is the value of locator.maxLine when the next marker sets no bound.
const noMaxLine = math.MaxInt32

// A locator copies a filter's output without its markers, and records the origin of each line.
type locator struct {
	*filter
	out      source.Splicer
	marks    int         // how many marks out has
	expected source.Mark // the origin that follows on from the last line, and so needs no mark

	line       int32                   // the count: the number of the next line in what the filter is reading
	otherFile  *source.File            // the file that it is reading, as with m4_include; nil for the input
	otherFiles map[string]*source.File // each such file, by name
	midLine    bool                    // a marker has cut the last line short, and the next line continues it

	maxLine     int32 // the last line that output can come from before the next marker; see lookAhead
	commentLine int32 // the line of the macro whose comment is still open, or 0; see followComment

	// trailingMarker fills these when it first needs them.
	inputMarkers map[string]bool // the input's own text that looks like a marker
	runsCommands bool            // the input mentions syscmd
}

// locate returns the filter's output as a text whose positions refer to the original files. It returns
// nil after reporting output that cannot be used.
func (f *filter) locate(output string) *source.Text {
	l := locator{filter: f, line: 1, otherFiles: map[string]*source.File{}, maxLine: noMaxLine}
	for rest := output; rest != ""; {
		end := source.NextLine(rest, 0)
		l.takeLine(rest[:end], rest[end:])
		rest = rest[end:]

		// Marks take memory as nodes do, and a macro can make any number of them.
		if l.marks > f.job.Limits.Nodes {
			f.job.Log.Stopf(f.input.Whole(), code.Limit, f.hintForOverflow(),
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

// inputLine returns the line of the input that has the given number, counted from 1, without its newline.
func (l *locator) inputLine(number int32) string {
	start, end := l.input.Line(int(number) - 1)
	return l.input.String()[start:end]
}

// takeLine processes one line of the output, with its newline. rest is the output after it.
func (l *locator) takeLine(line, rest string) {
	body := strings.TrimSuffix(line, "\n")
	changed := l.otherFile != nil || l.midLine || body != l.inputLine(l.line)

	// A line that the input has as it is cannot be the filter's own marker.
	if changed {
		if marker, ok := l.parseMarker(body); ok {
			l.applyMarker(marker, rest)
			return
		}
	}

	textEnd := len(line)
	if changed && l.isM4() {
		textEnd = l.trailingMarker(line)
	}

	if !l.midLine {
		l.mark(l.origin(body, changed), len(line))
	}
	l.out.Write(line[:textEnd])
	l.line++

	l.midLine = textEnd < len(line)
	if l.midLine {
		if marker, ok := l.parseMarker(body[textEnd:]); ok {
			l.applyMarker(marker, rest)
		}
	}
}

// origin returns where body, the current line of the output without its newline, comes from.
func (l *locator) origin(body string, changed bool) source.Mark {
	number := l.line
	if changed {
		number = min(number, l.maxLine)
	}

	// We have not read the files that m4 includes, so a name and a number are all that is known.
	if l.otherFile != nil {
		return source.Mark{File: l.otherFile, Name: l.otherFile.Name, Line: number, Expanded: true}
	}

	number = l.followComment(body, number, changed)
	start, _ := l.input.Line(int(number) - 1)
	origin := l.input.MarkAt(start)
	origin.At = 0 // so that mark can compare origins; the splicer sets the real offset
	if !changed {
		return origin
	}

	// If m4 has only removed brackets, as from `a "W [1913]";`, each column can still be traced.
	if l.quotes == m4.Brackets && origin.Columns == nil && number == l.line {
		if pieces := unbracketed(l.inputLine(number), body); pieces != nil {
			origin.Expanded = false
			origin.Columns = &source.Columns{Pieces: pieces}
			return origin
		}
	}

	origin.Expanded = true
	origin.Macros = l.table
	origin.Columns = nil
	return origin
}

// followComment keeps track of a comment of several lines that a macro has produced, and brings its
// lines back to the macro's call. number is the line of input that body seems to come from, and the
// result is the corrected number.
//
//	   input                    output          count   comes from
//	1  m4_define(`C', `/* 1     #line 4 "in"
//	2  2                        /* 1            4       4
//	3  */ a;')m4_dnl            2               5       4
//	4  C                        */ a;           6       4
//	5  m4_incr(1);              #line 5
//	                            2;              5       5
func (l *locator) followComment(body string, number int32, changed bool) int32 {
	beforeCloser, _, closesComment := strings.Cut(body, "*/")
	if l.commentLine != 0 && changed {
		// If the input's line closes the comment in the same way, the count is right after all.
		inputCloses := strings.HasPrefix(l.inputLine(l.line), beforeCloser+"*/")
		if !inputCloses {
			number = l.commentLine
		}
	}
	if closesComment {
		l.commentLine = 0
	}

	if changed && l.commentLine == 0 && l.isM4() {
		// A "/*" that the input's line has too is not the work of a macro. It may have been in quotes,
		// and then m4 has not taken it for a comment.
		leavesCommentOpen := strings.LastIndex(body, "/*") > strings.LastIndex(body, "*/")
		if leavesCommentOpen && !strings.Contains(l.inputLine(number), "/*") {
			l.commentLine = number
		}
	}
	return number
}

// mark records the origin of the next line of the output, which has length bytes. It adds a mark only
// if the line does not follow on from the line before.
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

// anyMarker matches a line marker as m4 writes it, with or without a name.
var anyMarker = lexical.Regexp(`#line \d+( "[^"\n]*")?`)

// trailingMarker returns the offset of a marker that starts in the middle of line, or else the length
// of line. m4 puts a marker there when a diversion or a command has left a line unfinished. These two
// lines of output are really the one line `a "xy";`:
//
//	a "#line 1 "in"
//	xy";
func (l *locator) trailingMarker(line string) int {
	at := strings.LastIndex(line, linePrefix)
	if at <= 0 {
		return len(line)
	}

	if l.inputMarkers == nil {
		l.inputMarkers = map[string]bool{}
		for _, text := range anyMarker().FindAllString(l.input.String(), -1) {
			l.inputMarkers[text] = true
		}
		l.runsCommands = strings.Contains(l.input.String(), "syscmd")
	}

	// The user's own text may end in "see #line 5". A marker with no name falls within a line only
	// after a command's output.
	marker := strings.TrimSuffix(line[at:], "\n")
	isWellFormed := anyMarker().FindString(marker) == marker
	hasName := strings.HasSuffix(marker, `"`)
	if isWellFormed && !l.inputMarkers[marker] && (hasName || l.runsCommands) {
		return at
	}
	return len(line)
}

// parseMarker parses line, which has no newline, if it is a line marker. The C preprocessor's form,
// # 7 "file", counts only if the filter is a command of the user's.
func (f *filter) parseMarker(line string) (marker lineOperand, ok bool) {
	if !strings.HasPrefix(line, "#") {
		return lineOperand{}, false
	}

	kind, operand := lexical.ParseDirective(line)
	isMarker := kind == lexical.Line || (kind == lexical.LineMarker && f.job.Filter.Command != "")
	if !isMarker {
		return lineOperand{}, false
	}

	marker, err := parseLineDirective(kind, operand)
	return marker, err == nil
}

// applyMarker sets the count, and perhaps the file, from a line marker. rest is the output after it.
func (l *locator) applyMarker(marker lineOperand, rest string) {
	if marker.named {
		l.otherFile = l.fileNamed(marker.name)
	}
	l.line = marker.line
	l.commentLine = 0

	l.maxLine = noMaxLine
	if l.isM4() {
		l.maxLine = l.lookAhead(rest)
	}
}

// lookAhead returns the last line of input that the output can come from until the next marker, or
// noMaxLine if that marker does not tell. rest is the output after the marker that was just applied.
//
// A macro that gives a quoted string of several lines gets no markers within it, so the count runs
// ahead. m4 catches up with a marker afterwards, and no line before that marker can come from a
// later line than it names:
//
//	   input                    output          count   comes from
//	1  m4_define(`Q', ``a;      #line 3 "in"
//	2  b;'')m4_dnl              a;              3       3
//	3  Q                        b;              4       3
//	4  c;                       #line 4
//	                            c;              4       4
func (l *locator) lookAhead(rest string) int32 {
	if strings.HasPrefix(rest, linePrefix) {
		return noMaxLine // there are no lines before the next marker
	}
	newline := strings.Index(rest, "\n"+linePrefix)
	if newline < 0 {
		return noMaxLine
	}

	// A marker that names a file, or that goes backward, says nothing about the lines before it.
	markerLine, afterMarker, _ := strings.Cut(rest[newline+1:], "\n")
	next, ok := l.parseMarker(markerLine)
	if !ok || next.named || next.line < l.line {
		return noMaxLine
	}

	// If the named line follows whole, as "c;" does above, then none of it came before the marker.
	following, _, _ := strings.Cut(afterMarker, "\n")
	if l.otherFile == nil && following == l.inputLine(next.line) {
		return max(l.line, next.line-1)
	}
	return next.line
}

// fileNamed returns the file that a marker calls name, or nil if that is the filter's input.
func (l *locator) fileNamed(name string) *source.File {
	if l.isInput(name) {
		return nil
	}

	name = l.userName(name)
	if l.otherFiles[name] == nil {
		l.otherFiles[name] = &source.File{Name: name}

		// The load depends on this file. If m4 has listed its files, that is known already.
		if l.traceOptions() == nil {
			l.visit(name)
		}
	}
	return l.otherFiles[name]
}
