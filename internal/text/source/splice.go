package source

import (
	"slices"
	"strings"
)

// A Shift is the effect of a #line directive on the rest of its file.
type Shift struct {
	File  *File // nil shifts nothing
	Name  string
	Lines int32
}

func (s Shift) apply(mark Mark) Mark {
	if mark.File == s.File {
		mark.Name = s.Name
		mark.Line += s.Lines
	}
	return mark
}

// A Splicer builds a Text out of whole lines of other texts.
type Splicer struct {
	data  strings.Builder
	marks []Mark
}

// Copy appends the lines of t from start up to end, with their origins.
func (s *Splicer) Copy(t *Text, start, end int, shift Shift) {
	if start >= end {
		return
	}
	s.Mark(shift.apply(t.MarkAt(start)))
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

// Mark ends an unfinished line and gives the origin of what is written next.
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

// WriteBytes is Write, and returns the text as it now stands in the result.
func (s *Splicer) WriteBytes(text []byte) string {
	s.data.Grow(len(text))
	s.data.Write(text)
	return s.data.String()[s.data.Len()-len(text):]
}

// Expect reserves space for that much text, and that many marks.
func (s *Splicer) Expect(bytes, marks int) {
	s.data.Grow(bytes)
	s.marks = slices.Grow(s.marks, min(marks, bytes/16))
}

// Empty reports whether nothing has been added.
func (s *Splicer) Empty() bool { return len(s.marks) == 0 }

// Text returns what was built from a text and those that it includes.
func (s *Splicer) Text(from *Text) *Text {
	if len(s.marks) == 0 {
		return &Text{file: from.file, marks: from.marks[:1]}
	}
	return &Text{data: s.data.String(), file: from.file, marks: s.marks}
}

// Shifted returns the position of a range within one line of t, as it is named
// under shift.
func (t *Text) Shifted(start, end int, shift Shift) Span {
	if shift.File == nil {
		return t.Span(start, end)
	}
	mark := shift.apply(t.MarkAt(start))
	base := int(mark.At)
	mark.At = 0
	line := &Text{data: t.data[base:LineEnd(t.data, start)], file: t.file, marks: []Mark{mark}}
	return line.Span(start-base, end-base)
}
