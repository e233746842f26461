// Package region converts positions to the form that editors and SARIF use: by the lines of the file
// itself, whatever #line says, and in UTF-16 code units.
package region

import (
	"sort"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/text/source"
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
	if f.lines == nil {
		f.lines = map[*source.File]*Lines{}
	}
	if f.lines[file] == nil {
		f.lines[file] = Index(file.Text)
	}
	lines := f.lines[file]
	start = min(start, len(file.Text))
	if text, at, _ := source.Span(span).Bounds(); !exact && text.MarkAt(at).Expanded {
		start, end = lines.around(min(int(text.MarkAt(at).Off), len(file.Text)))
	}
	return Region{File: file.Name, Start: lines.Point(start), End: lines.Point(max(start, min(end, len(file.Text))))}
}

// Lines converts between the offsets and the points of a text. LF, CRLF and CR each end a line.
type Lines struct {
	text   string
	starts []int
	wide   []wideRune // so that a column takes no scan of its line, which may be the whole file
}

// A wideRune is a character that has more bytes than UTF-16 code units.
type wideRune struct {
	end   int // the offset after it
	saved int // bytes less code units, for the text up to there
}

// Index returns the lines of a text.
func Index(text string) *Lines {
	l, saved := &Lines{text: text, starts: []int{0}}, 0
	for i, r := range text {
		switch {
		case r == '\n', r == '\r' && !strings.HasPrefix(text[i+1:], "\n"):
			l.starts = append(l.starts, i+1)
		case r >= utf8.RuneSelf:
			_, size := utf8.DecodeRuneInString(text[i:])
			saved += size - utf16.RuneLen(r)
			l.wide = append(l.wide, wideRune{i + size, saved})
		}
	}
	return l
}

// Line returns the number of the line that holds an offset.
func (l *Lines) Line(off int) int { return sort.SearchInts(l.starts, off+1) - 1 }

// around returns the bounds of the line that holds an offset, in a text whose lines end in LF.
func (l *Lines) around(off int) (start, end int) {
	line := l.Line(off)
	if line+1 == len(l.starts) {
		return l.starts[line], len(l.text)
	}
	return l.starts[line], l.starts[line+1] - 1
}

// units returns the number of UTF-16 code units before an offset.
func (l *Lines) units(off int) int {
	if i := sort.Search(len(l.wide), func(i int) bool { return l.wide[i].end > off }); i > 0 {
		return off - l.wide[i-1].saved
	}
	return off
}

// Point returns the point at an offset.
func (l *Lines) Point(off int) Point {
	line := l.Line(off)
	return Point{Line: line, Column: l.units(off) - l.units(l.starts[line])}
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
