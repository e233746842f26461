// Package region gives places as editors and SARIF count them: by the lines of the file
// itself, whatever #line says, and in UTF-16 code units.
package region

import (
	"sort"
	"unicode/utf16"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/source"
)

// A Point is counted from 0.
type Point struct{ Line, Column int }

// A Region ends before End. That of a file as a whole is empty, and at its start.
type Region struct {
	File       string
	Start, End Point
	Whole      bool
}

// A Finder finds regions. The zero value is ready to use.
type Finder struct{ lines map[*source.File]*Lines }

// Of returns the region of a span. What a macro or a variable made stands for its whole line.
func (f *Finder) Of(span diag.Span) Region {
	file, start, end, exact := source.Span(span).InFile()
	if file == nil {
		return Region{File: span.Start().File(), Whole: true}
	}
	start = min(start, len(file.Text))
	if text, at, _ := source.Span(span).Bounds(); !exact && text.MarkAt(at).Expanded {
		start = source.LineStart(file.Text, min(int(text.MarkAt(at).Off), len(file.Text)))
		end = source.LineEnd(file.Text, start)
	}
	if f.lines == nil {
		f.lines = map[*source.File]*Lines{}
	}
	if f.lines[file] == nil {
		f.lines[file] = Index(file.Text)
	}
	lines := f.lines[file]
	return Region{File: file.Name, Start: lines.Point(start), End: lines.Point(max(start, min(end, len(file.Text))))}
}

// Lines converts between the offsets and the points of a text. LF, CRLF and CR each end a line.
type Lines struct {
	text   string
	starts []int
}

// Index returns the lines of a text.
func Index(text string) *Lines {
	l := &Lines{text: text, starts: []int{0}}
	for i := range len(text) {
		if text[i] == '\n' || (text[i] == '\r' && (i+1 == len(text) || text[i+1] != '\n')) {
			l.starts = append(l.starts, i+1)
		}
	}
	return l
}

// Point returns the point at an offset.
func (l *Lines) Point(off int) Point {
	p := Point{Line: sort.SearchInts(l.starts, off+1) - 1}
	for _, r := range l.text[l.starts[p.Line]:off] {
		p.Column += utf16.RuneLen(r)
	}
	return p
}

// Offset returns the offset of a point. One beyond its line, or the text, stands for the end of that.
func (l *Lines) Offset(p Point) int {
	if p.Line >= len(l.starts) {
		return len(l.text)
	}
	start := l.starts[p.Line]
	for i, r := range l.text[start:] {
		if p.Column <= 0 || r == '\n' || r == '\r' {
			return start + i
		}
		p.Column -= utf16.RuneLen(r)
	}
	return len(l.text)
}
