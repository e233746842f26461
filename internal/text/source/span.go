package source

import (
	"slices"
	"strconv"
)

// Span is a range of bytes in a Text. The zero Span has no position.
type Span struct {
	text       *Text
	start, end int32 // -1 for a file as a whole
}

// Point is a place in the user's terms. Lines and columns count from 1, and a column is a byte.
// Both are 0 for a file as a whole.
type Point struct {
	Name         string
	Line, Column int
	Root         string // the directory that Name is inside, as in File.Root
}

// Whole returns the span that stands for the named file as a whole.
func Whole(name string) Span { return Literal(name, "").Whole() }

// Whole returns the span that stands for the file that t was made from.
func (t *Text) Whole() Span { return Span{text: New(t.file), start: -1, end: -1} }

// WholeFile returns the span that stands for the file in which s starts.
func (s Span) WholeFile() Span {
	at := s.Start()
	return New(&File{Name: at.Name, Root: at.Root}).Whole()
}

// After returns the empty span at the end of s.
func (s Span) After() Span { return Span{text: s.text, start: s.end, end: s.end} }

// Valid reports whether s is a position, and not the zero Span.
func (s Span) Valid() bool { return s.text != nil }

// HasLine reports whether s is a place within a file, and not a file as a whole or the zero Span.
func (s Span) HasLine() bool { return s.text != nil && s.start >= 0 }

// Bounds returns the text that s lies in, and its offsets there.
func (s Span) Bounds() (text *Text, start, end int) { return s.text, int(s.start), int(s.end) }

// Contains reports whether other starts within s.
func (s Span) Contains(other Span) bool {
	return s.text == other.text && s.start <= other.start && other.start < s.end
}

// File returns the file in which s starts. s must be valid.
func (s Span) File() *File {
	off := max(0, int(s.start)) // a file as a whole has the offset -1
	return s.text.marks[s.text.markIndex(off)].File
}

// Start returns the position of the first byte.
func (s Span) Start() Point {
	first, _ := s.points(s.start)
	return first
}

// End returns the position of the last byte.
func (s Span) End() Point {
	_, last := s.points(max(s.start, s.end-1))
	return last
}

// points returns the first and the last place that the byte at off stands for. They differ if the byte
// has replaced more text, as part of a placeholder has replaced a whole reference.
func (s Span) points(off int32) (first, last Point) {
	if s.text == nil {
		return Point{}, Point{}
	}
	if off < 0 {
		whole := s.text.marks[0].point(0, 0)
		return whole, whole
	}

	mark := s.text.MarkAt(int(off))
	from, to, _ := mark.Columns.written(off - mark.At)
	return mark.point(mark.Line, from+1), mark.point(mark.Line, to)
}

// point returns the given line and column in the file that m names.
func (m Mark) point(line, column int32) Point {
	p := Point{Name: m.Name, Line: int(line), Column: int(column)}
	if m.Name == m.File.Name { // a file that a #line directive names may be outside the root
		p.Root = m.File.Root
	}
	return p
}

// Path returns the name that messages have for the file.
func (p Point) Path() string { return Path(p.Root, p.Name) }

// String returns s in GNU's form for positions. The end leaves out what it shares with the start, so
// the result is like "a:1.2", "a:1.2-5", "a:1.2-3.4" or "a:1.2-b:3.4".
func (s Span) String() string {
	from, to := s.Start(), s.End()
	switch {
	case from == to:
		return from.String()
	case from.Name != to.Name:
		return from.String() + "-" + to.String()
	case from.Line != to.Line:
		return from.String() + "-" + strconv.Itoa(to.Line) + "." + strconv.Itoa(to.Column)
	}
	return from.String() + "-" + strconv.Itoa(to.Column)
}

// String returns p as "name:line.column", or only the name for a file as a whole.
func (p Point) String() string {
	if p.Column == 0 {
		return p.Path()
	}
	return p.Path() + ":" + strconv.Itoa(p.Line) + "." + strconv.Itoa(p.Column)
}

// Order returns the main file that s belongs to, and a key that sorts the spans
// of that file and its includes in reading order.
//
// The key has a pair of numbers for each file, from the main file down to the file of s. They are the
// file's Seq, and the offset in it of the include that leads on, or at last the offset of s.
func (s Span) Order() (main *File, key []int) {
	// The includes can only be followed outward, so the key is built backward.
	for s.Valid() {
		main = s.File()
		key = append(key, s.offsetInFile(), main.Seq)
		s = main.From
	}
	slices.Reverse(key)
	return main, key
}

// offsetInFile returns the offset in its file's clean text at which s starts, or -1 for a file as a whole.
func (s Span) offsetInFile() int {
	if !s.HasLine() {
		return -1
	}
	mark := s.text.MarkAt(int(s.start))
	column, _, _ := mark.Columns.written(s.start - mark.At)
	return int(mark.Off + column)
}

// Context returns the text before s on its line, or the last 80 bytes of that text. It identifies s
// after other lines have moved.
func (s Span) Context() string {
	if !s.HasLine() {
		return ""
	}
	const maxContext = 80
	before := s.text.data[max(0, s.start-maxContext):s.start]
	return before[LineStart(before, len(before)):]
}
