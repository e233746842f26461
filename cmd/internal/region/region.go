// Package region converts positions to the form that editors and SARIF use: by the lines of the file
// itself, whatever #line says, and in UTF-16 code units.
//
// An offset counts bytes from the start of a text, and a [Point] is a line and a column. In the text
//
//	a "😀" b;
//
// the b has the offset 9 and the column 7, since the emoji takes four bytes but two code units.
// [Lines] converts between offsets and points, and a [Finder] gives the [Region] of a diagnostic.
package region

import (
	"sort"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A Point is a place in a text. Both of its numbers count from 0.
type Point struct{ Line, Column int }

// A Region is the part of a file from Start up to End, which is not part of it.
type Region struct {
	File       string
	Start, End Point
	// Whole says that the region stands for the file as a whole. Start and End are then zero.
	Whole bool
}

// A Finder finds the regions of spans, and indexes each file once. The zero value is ready to use.
type Finder struct{ lines map[*source.File]*Lines }

// Of returns the region of span. Text that a macro or a variable has made is not
// in the file, so its region is the whole line that it came from.
func (f *Finder) Of(span diag.Span) Region {
	file, start, end, exact := source.Span(span).InFile()
	if file == nil {
		return Region{File: span.Start().File(), Whole: true}
	}
	lines := f.linesOf(file)
	size := len(file.Text)

	if !exact {
		text, off, _ := source.Span(span).Bounds()
		if mark := text.MarkAt(off); mark.Expanded {
			start, end = lines.lineBounds(min(int(mark.Off), size))
		}
	}

	// Keep both ends inside the file, and in order.
	start = min(start, size)
	end = max(start, min(end, size))
	return Region{File: file.Name, Start: lines.Point(start), End: lines.Point(end)}
}

// linesOf returns the index of file, which it builds on the first call.
func (f *Finder) linesOf(file *source.File) *Lines {
	if f.lines == nil {
		f.lines = map[*source.File]*Lines{}
	}
	if f.lines[file] == nil {
		f.lines[file] = Index(file.Text)
	}
	return f.lines[file]
}

// Lines converts between the offsets and the points of a text. LF, CRLF and CR each end a line.
type Lines struct {
	text string
	// starts holds the offset of each line.
	starts []int
	// wide holds the characters beyond ASCII, in order. With it, finding a column
	// takes no scan of its line, which may be the whole file.
	wide []wideRune
}

// A wideRune is a character that may have more bytes than UTF-16 code units.
type wideRune struct {
	end     int // end is the offset after the character.
	surplus int // surplus is the number of bytes before end, less the number of code units.
}

// Index returns the lines of text.
func Index(text string) *Lines {
	l := &Lines{text: text, starts: []int{0}}
	surplus := 0
	for i, r := range text {
		endsLine := r == '\n' || (r == '\r' && !strings.HasPrefix(text[i+1:], "\n"))
		if endsLine {
			l.starts = append(l.starts, i+1)
		} else if r >= utf8.RuneSelf {
			_, size := utf8.DecodeRuneInString(text[i:]) // RuneLen would be wrong for an invalid byte
			surplus += size - utf16.RuneLen(r)
			l.wide = append(l.wide, wideRune{end: i + size, surplus: surplus})
		}
	}
	return l
}

// Line returns the number of the line that holds the offset off.
func (l *Lines) Line(off int) int { return sort.SearchInts(l.starts, off+1) - 1 }

// lineBounds returns the offsets of the start and the end of the line that holds
// off, without its line break. That break must be one byte, and not CRLF.
func (l *Lines) lineBounds(off int) (start, end int) {
	line := l.Line(off)
	if line+1 == len(l.starts) {
		return l.starts[line], len(l.text)
	}
	return l.starts[line], l.starts[line+1] - 1
}

// unitsBefore returns the number of UTF-16 code units before the offset off.
func (l *Lines) unitsBefore(off int) int {
	wideBefore := sort.Search(len(l.wide), func(i int) bool { return l.wide[i].end > off })
	if wideBefore == 0 {
		return off
	}
	return off - l.wide[wideBefore-1].surplus
}

// Point returns the point at the offset off.
func (l *Lines) Point(off int) Point {
	line := l.Line(off)
	return Point{Line: line, Column: l.unitsBefore(off) - l.unitsBefore(l.starts[line])}
}

// Offset returns the offset of p. A column beyond its line stands for the end of
// the line, and a line beyond the text stands for the end of the text.
func (l *Lines) Offset(p Point) int {
	if p.Line >= len(l.starts) {
		return len(l.text)
	}

	start := l.starts[p.Line]
	unitsLeft := p.Column
	for i, r := range l.text[start:] {
		if unitsLeft <= 0 || r == '\n' || r == '\r' {
			return start + i
		}
		unitsLeft -= utf16.RuneLen(r)
	}
	return len(l.text)
}
