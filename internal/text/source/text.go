// Package source holds text on its way to a parser, with the table that says
// which file and line each part of it came from.
//
// A [File] is one reading of a file. Its clean text is its contents in UTF-8 with LF line ends. A [Text]
// is what a parser reads: the clean text of one file, or lines of several files that a [Splicer] has
// joined. Each stretch of lines starts with a [Mark], which gives its origin:
//
//	main.conf          a.conf     the Text    its marks
//	user ann;          port 1;    user ann;   at offset 0: main.conf, line 1
//	#include a.conf    port 2;    port 1;     at offset 10: a.conf, line 1
//	debug 1;                      port 2;
//	                              debug 1;    at offset 26: main.conf, line 3
//
// A position is a [Span], which is a range of byte offsets into a Text. It becomes a [Point], with a
// file's name, a line and a column, only when someone asks. For a line that the preprocessor has changed,
// [Columns] leads back to the columns as they were written.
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
	Seq  int    // its place in the order in which one load reads its files
	Raw  string // the bytes as stored
	Text string // the same in UTF-8, with LF line ends and no byte-order mark
}

// A Mark records the origin of the text from offset At on. At is always the start of a line, so that
// the columns of an unchanged line need no mapping.
type Mark struct {
	File     *File
	Name     string // File.Name, unless a #line directive says otherwise
	At       int32  // the offset in the Text
	Off      int32  // the offset in File.Text
	Line     int32  // the number of the line in the file called Name, counted from 1
	Expanded bool   // an external preprocessor changed the text, so Off is only near

	// Columns is set if references or m4's quotes were replaced in the line at At. The next line then
	// has a mark of its own.
	Columns *Columns

	// Macros is set if m4 has changed the text, and its input defines macros.
	Macros *MacroTable
}

// A Text is clean text together with the origin of each line. It is safe for concurrent use, and its
// contents never change.
type Text struct {
	data  string
	file  *File  // the file that it was made from, which may include others
	marks []Mark // never empty; the first is at offset 0

	hidden atomic.Pointer[[]Range] // the secrets, sorted; nil if there are none

	// The index of lines is built on first use, since most loads never ask for a line number.
	indexOnce  sync.Once
	lineStarts []int32
}

// New returns the text of one file.
func New(file *File) *Text {
	// One allocation holds both the Text and its only mark.
	both := &struct {
		text  Text
		marks [1]Mark
	}{
		text:  Text{data: file.Text, file: file},
		marks: [1]Mark{{File: file, Name: file.Name, Line: 1}},
	}
	both.text.marks = both.marks[:]
	return &both.text
}

// Path returns what messages call the file name inside the directory root. If root is empty, that is
// name itself. A ".." in name cannot lead out of root.
func Path(root, name string) string {
	if root == "" {
		return name
	}
	return filepath.Join(root, filepath.Join("/", name))
}

// Literal returns a Text for text that is already clean and comes from no file. Messages call it name.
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

// MarkAt returns the origin of the line that holds off, as a mark at the start of that line.
func (t *Text) MarkAt(off int) Mark {
	mark := t.marks[t.markIndex(off)]
	if off == int(mark.At) {
		return mark
	}

	// Move the mark forward by the number of lines between it and off. A mark at offset 0 is on the
	// first line, which saves a search.
	line := t.lineIndex(off)
	mark.Line += int32(line)
	if mark.At > 0 {
		mark.Line -= int32(t.lineIndex(int(mark.At)))
	}

	start := t.lineStarts[line]
	if start != mark.At {
		mark.Columns = nil // they describe only the mark's own line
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
	t.indexOnce.Do(t.buildIndex)

	last := len(t.lineStarts) - 1
	if last > 0 && int(t.lineStarts[last]) == len(t.data) {
		last-- // a final newline starts no line
	}
	start = int(t.lineStarts[max(0, min(n, last))])
	return start, LineEnd(t.data, start)
}

// markIndex returns the index of the last mark at or before off.
func (t *Text) markIndex(off int) int {
	return sort.Search(len(t.marks), func(i int) bool { return int(t.marks[i].At) > off }) - 1
}

// lineIndex returns the number of the line that holds off, counted from 0.
func (t *Text) lineIndex(off int) int {
	t.indexOnce.Do(t.buildIndex)
	i, startsLine := slices.BinarySearch(t.lineStarts, int32(off))
	if !startsLine {
		i--
	}
	return i
}

// buildIndex fills t.lineStarts with 0 and the offset after each newline.
func (t *Text) buildIndex() {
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

// Indent returns the spaces, tabs and form feeds just before off. first reports whether nothing else
// precedes off on its line.
func Indent(s string, off int) (blanks string, first bool) {
	start := off
	for start > 0 && (s[start-1] == ' ' || s[start-1] == '\t' || s[start-1] == '\f') {
		start--
	}
	return s[start:off], start == 0 || s[start-1] == '\n'
}

// LineIndent returns the leading spaces and tabs of the line that holds off.
func LineIndent(s string, off int) string {
	line := s[LineStart(s, off):]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// Width returns how many columns s fills at the start of a line, with a tab stop every 8 columns.
func Width(s string) int {
	const tabWidth = 8
	columns := 0
	for _, r := range s {
		if r == '\t' {
			columns += tabWidth - columns%tabWidth
		} else {
			columns++
		}
	}
	return columns
}
