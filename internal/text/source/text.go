// Package source holds text on its way to a parser, with the table that says
// which file and line each part of it came from.
//
// A position is a byte offset into a Text. Lines and columns are worked out
// only when someone asks for them.
package source

import (
	"path/filepath"
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"
)

// File is one reading of a file. A file included twice is two Files.
type File struct {
	Name string
	Root string // the directory that Name is inside, if messages are to show that
	From Span   // the directive that included it; zero for a main file
	Seq  int    // order of reading within one load
	Raw  string // the bytes as stored
	Text string // the same in UTF-8, with LF line ends and no byte-order mark
}

// A Mark records the origin of the text from offset At on. At is always the start of a line, so that
// columns need no mapping.
type Mark struct {
	File     *File
	Name     string // File.Name, unless a #line directive says otherwise
	At       int32
	Off      int32 // the offset in File.Text
	Line     int32
	Expanded bool // an external preprocessor changed the text: Off is only near

	Columns *Columns // set if references were replaced; then the next line has a mark of its own
}

// A Text is safe for concurrent use. Its contents never change.
type Text struct {
	data  string
	file  *File  // the one that it was made from, which may include others
	marks []Mark // never empty; the first is at offset 0

	hidden atomic.Pointer[[]Range] // the secrets, sorted; nil if there are none

	indexOnce  sync.Once
	lineStarts []int32
}

// New returns the text of one file.
func New(file *File) *Text {
	both := &struct {
		Text
		only [1]Mark
	}{Text{data: file.Text, file: file}, [1]Mark{{File: file, Name: file.Name, Line: 1}}}
	both.marks = both.only[:]
	return &both.Text
}

// Path returns the name that messages have for a file inside a root directory, which may be empty.
func Path(root, name string) string {
	if root == "" {
		return name
	}
	return filepath.Join(root, filepath.Join("/", name))
}

// Literal returns text that is already clean and comes from no file.
func Literal(name, text string) *Text {
	return New(&File{Name: name, Raw: text, Text: text})
}

// String returns the text itself.
func (t *Text) String() string { return t.data }

// Marks returns the table of origins, in order of offset.
func (t *Text) Marks() []Mark { return t.marks }

// Span returns the position of the bytes from start up to end.
func (t *Text) Span(start, end int) Span {
	return Span{text: t, start: int32(start), end: int32(end)}
}

// MarkAt returns the origin of the line that holds off.
func (t *Text) MarkAt(off int) Mark {
	mark := t.marks[t.markIndex(off)]
	if off == int(mark.At) {
		return mark
	}
	line := t.lineIndex(off)
	start := t.lineStarts[line]
	mark.Line += int32(line)
	if mark.At > 0 {
		mark.Line -= int32(t.lineIndex(int(mark.At)))
	}
	if start != mark.At {
		mark.Columns = nil
	}
	if !mark.Expanded {
		mark.Off += start - mark.At
	}
	mark.At = start
	return mark
}

// Line returns the bounds of the nth line, counted from 0, without its line
// end. A number out of range gives the nearest line.
func (t *Text) Line(n int) (start, end int) {
	t.indexOnce.Do(t.index)
	last := len(t.lineStarts) - 1
	if last > 0 && int(t.lineStarts[last]) == len(t.data) {
		last--
	}
	start = int(t.lineStarts[max(0, min(n, last))])
	return start, LineEnd(t.data, start)
}

func (t *Text) markIndex(off int) int {
	return sort.Search(len(t.marks), func(i int) bool { return int(t.marks[i].At) > off }) - 1
}

func (t *Text) lineIndex(off int) int {
	t.indexOnce.Do(t.index)
	i, found := slices.BinarySearch(t.lineStarts, int32(off))
	if !found {
		i--
	}
	return i
}

func (t *Text) index() {
	t.lineStarts = make([]int32, 1, strings.Count(t.data, "\n")+1)
	for at := LineEnd(t.data, 0); at < len(t.data); at = LineEnd(t.data, at+1) {
		t.lineStarts = append(t.lineStarts, int32(at+1))
	}
}

// LineStart returns the offset of the first byte of the line that holds off.
func LineStart(s string, off int) int {
	return strings.LastIndexByte(s[:off], '\n') + 1
}

// LineEnd returns the offset of the first newline at or after off, or len(s).
func LineEnd(s string, off int) int {
	if i := strings.IndexByte(s[off:], '\n'); i >= 0 {
		return off + i
	}
	return len(s)
}

// NextLine returns the offset at which the line after off starts, or len(s).
func NextLine(s string, off int) int {
	return min(LineEnd(s, off)+1, len(s))
}

// Indent returns the blanks before off, and whether only blanks precede off on
// its line.
func Indent(s string, off int) (blanks string, first bool) {
	start := off
	for start > 0 && (s[start-1] == ' ' || s[start-1] == '\t' || s[start-1] == '\f') {
		start--
	}
	return s[start:off], start == 0 || s[start-1] == '\n'
}

// LineIndent returns the leading blanks of the line that holds off.
func LineIndent(s string, off int) string {
	line := s[LineStart(s, off):]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// Width returns the columns that the start of a line fills, with tab stops every 8.
func Width(s string) (columns int) {
	for _, r := range s {
		if r == '\t' {
			columns |= 7
		}
		columns++
	}
	return columns
}
