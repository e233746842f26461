package source

import (
	"slices"
	"strings"
)

// A Shift is the effect of a #line directive on the rest of its file. The zero Shift has no effect.
type Shift struct {
	File  *File  // the file whose lines are shifted
	Name  string // what that file is called from here on
	Lines int32  // what is added to the number of each line
}

// apply returns mark with the name and the line number that s gives it.
func (s Shift) apply(mark Mark) Mark {
	if mark.File == s.File {
		mark.Name = s.Name
		mark.Line += s.Lines
	}
	return mark
}

// A Splicer builds a Text out of whole lines of other texts. The zero value is ready to use.
type Splicer struct {
	data  strings.Builder
	marks []Mark
}

// Copy appends the lines of t from start up to end. They keep their origins, with shift applied.
func (s *Splicer) Copy(t *Text, start, end int, shift Shift) {
	if start >= end {
		return
	}
	s.Mark(shift.apply(t.MarkAt(start)))

	// Each further mark of t within the range is copied too.
	for _, mark := range t.marks[t.markIndex(start)+1:] {
		if int(mark.At) >= end {
			break
		}
		s.Write(t.data[start:mark.At])
		s.Mark(shift.apply(mark))
		start = int(mark.At)
	}
	s.Write(t.data[start:end])
}

// Mark ends an unfinished line, and records mark as the origin of what is written next. It sets mark.At itself.
func (s *Splicer) Mark(mark Mark) {
	if s.data.Len() > 0 && !strings.HasSuffix(s.data.String(), "\n") {
		s.data.WriteByte('\n')
	}
	mark.At = int32(s.data.Len())
	s.marks = append(s.marks, mark)
}

// Write appends text that follows on from the last mark.
func (s *Splicer) Write(text string) {
	s.data.Grow(len(text)) // Grow doubles; WriteString alone grows by a quarter
	s.data.WriteString(text)
}

// WriteBytes is like Write. It returns text as a string, which shares the memory of the result.
func (s *Splicer) WriteBytes(text []byte) string {
	s.data.Grow(len(text))
	s.data.Write(text)
	return s.data.String()[s.data.Len()-len(text):]
}

// Expect reserves space for the given numbers of bytes and marks.
func (s *Splicer) Expect(bytes, marks int) {
	s.data.Grow(bytes)

	// The number of marks is only a guess, and must not reserve memory out of all proportion to the text.
	s.marks = slices.Grow(s.marks, min(marks, bytes/16))
}

// Empty reports whether nothing has been added.
func (s *Splicer) Empty() bool { return len(s.marks) == 0 }

// Text returns the text that has been built. from is the text that it was made from, whose file the
// result stands for as a whole.
func (s *Splicer) Text(from *Text) *Text {
	if len(s.marks) == 0 {
		return &Text{file: from.file, marks: from.marks[:1]}
	}
	return &Text{data: s.data.String(), file: from.file, marks: s.marks}
}

// Shifted returns the position of the bytes from start up to end, which lie within one line of t. The
// position has the name and the line number that shift gives it.
func (t *Text) Shifted(start, end int, shift Shift) Span {
	if shift.File == nil {
		return t.Span(start, end)
	}

	// The marks of t cannot change, so the span gets a text of its own, with only that line.
	mark := shift.apply(t.MarkAt(start))
	lineStart := int(mark.At)
	mark.At = 0
	line := &Text{data: t.data[lineStart:LineEnd(t.data, start)], file: t.file, marks: []Mark{mark}}
	return line.Span(start-lineStart, end-lineStart)
}
