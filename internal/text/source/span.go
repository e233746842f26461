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

// Point is a place in the user's terms. Column is 0 for a file as a whole.
type Point struct {
	Name         string
	Line, Column int
	Root         string // as File.Root
}

// Whole returns the span that stands for a file as a whole.
func Whole(name string) Span { return Literal(name, "").Whole() }

// Whole returns the span that stands for the file that t was made from.
func (t *Text) Whole() Span { return Span{text: New(t.file), start: -1, end: -1} }

// WholeFile returns the span that stands for the file in which s starts.
func (s Span) WholeFile() Span {
	at := s.Start()
	return New(&File{Name: at.Name, Root: at.Root}).Whole()
}

// After returns the empty place at the end of s.
func (s Span) After() Span { return Span{s.text, s.end, s.end} }

// Valid reports whether s is anywhere at all.
func (s Span) Valid() bool { return s.text != nil }

// HasLine reports whether s is a place within a file.
func (s Span) HasLine() bool { return s.text != nil && s.start >= 0 }

// Bounds returns the text that s lies in, and its offsets there.
func (s Span) Bounds() (text *Text, start, end int) { return s.text, int(s.start), int(s.end) }

// Contains reports whether other starts within s.
func (s Span) Contains(other Span) bool {
	return s.text == other.text && s.start <= other.start && other.start < s.end
}

// File returns the file in which a valid span starts.
func (s Span) File() *File { return s.text.marks[s.text.markIndex(max(0, int(s.start)))].File }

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

// points returns the first and the last place that the byte at off stands for.
func (s Span) points(off int32) (first, last Point) {
	switch {
	case s.text == nil:
		return first, last
	case off < 0:
		whole := s.text.marks[0].point(0, 0)
		return whole, whole
	}
	mark := s.text.MarkAt(int(off))
	from, to, _ := mark.Columns.written(off - mark.At)
	return mark.point(mark.Line, from+1), mark.point(mark.Line, to)
}

func (m Mark) point(line, column int32) Point {
	p := Point{Name: m.Name, Line: int(line), Column: int(column)}
	if m.Name == m.File.Name { // what a #line directive names may be anywhere
		p.Root = m.File.Root
	}
	return p
}

// Path returns the name that messages have for the file.
func (p Point) Path() string { return Path(p.Root, p.Name) }

// String returns the GNU locus of s, leaving out of the end what it shares with
// the start.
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

func (p Point) String() string {
	if p.Column == 0 {
		return p.Path()
	}
	return p.Path() + ":" + strconv.Itoa(p.Line) + "." + strconv.Itoa(p.Column)
}

// Order returns the main file that s belongs to, and a key that sorts the spans
// of that file and its includes in reading order.
func (s Span) Order() (main *File, key []int) {
	for s.Valid() {
		main = s.File()
		off := -1
		if s.HasLine() {
			mark := s.text.MarkAt(int(s.start))
			column, _, _ := mark.Columns.written(s.start - mark.At)
			off = int(mark.Off + column)
		}
		key = append(key, off, main.Seq)
		s = main.From
	}
	slices.Reverse(key)
	return main, key
}

// Context returns the text before s on its line, which identifies s after other lines have moved.
func (s Span) Context() string {
	if !s.HasLine() {
		return ""
	}
	near := s.text.data[max(0, s.start-80):s.start]
	return near[LineStart(near, len(near)):]
}
