package source

import (
	"slices"
	"sort"
	"strings"
)

// Columns maps a line that has had references replaced, or m4 quotes removed, back to the line as written.
type Columns struct{ Pieces []Piece }

// A ColumnStore makes Columns that share a few large allocations.
type ColumnStore struct {
	columns []Columns
	pieces  []Piece
}

// New returns the Columns that has a copy of pieces.
func (s *ColumnStore) New(pieces []Piece) *Columns {
	if len(s.columns) == cap(s.columns) || cap(s.pieces)-len(s.pieces) < len(pieces) {
		lines := min(2*cap(s.columns)+4, 1024)
		s.columns, s.pieces = make([]Columns, 0, lines), make([]Piece, 0, max(4*lines, len(pieces)))
	}
	s.pieces = append(s.pieces, pieces...)
	s.columns = append(s.columns, Columns{s.pieces[len(s.pieces)-len(pieces):]})
	return &s.columns[len(s.columns)-1]
}

// A Piece is the part of such a line from At on, up to the next piece.
type Piece struct {
	At       int32
	From, To int32 // what it stands for in the line as written
	Copied   bool  // byte for byte
	Unquoted bool  // one byte, with the m4 quotes or the backslash beside it
}

// written returns the range of the original line that the byte in a column comes from.
func (c *Columns) written(column int32) (from, to int32, exact bool) {
	if c == nil {
		return column, column + 1, true
	}
	piece := c.Pieces[max(0, sort.Search(len(c.Pieces), func(i int) bool { return c.Pieces[i].At > column })-1)]
	if !piece.Copied {
		return piece.From, piece.To, piece.Unquoted
	}
	from = piece.From + column - piece.At
	return from, from + 1, true
}

// InFile returns the range of a file's clean text that s stands for. It is not exact if
// a macro or a variable made either end, or if the ends lie in different files.
func (s Span) InFile() (file *File, start, end int, exact bool) {
	if !s.HasLine() {
		return nil, 0, 0, false
	}
	last := max(s.start, s.end-1)
	head, tail := s.text.MarkAt(int(s.start)), s.text.MarkAt(int(last))
	from, _, headExact := head.Columns.written(s.start - head.At)
	_, to, tailExact := tail.Columns.written(last - tail.At)
	start, end = int(head.Off+from), int(tail.Off+to)
	if s.start == s.end || head.File != tail.File {
		end = start
	}
	return head.File, start, end, headExact && tailExact && !head.Expanded && !tail.Expanded && head.File == tail.File
}

// Written returns the text of a file that s stands for, or "" if that is not exact.
func (s Span) Written() string {
	file, start, end, exact := s.InFile()
	if !exact {
		return ""
	}
	return file.Text[start:min(end, len(file.Text))]
}

// AsWritten returns the position of s in its first line as that was before preprocessing.
func (s Span) AsWritten() Span {
	mark := s.text.MarkAt(int(s.start))
	if mark.Columns == nil {
		return s
	}
	file, start, end, _ := s.InFile()
	line := file.Text[mark.Off:LineEnd(file.Text, int(mark.Off))]
	base := int(mark.Off)
	mark.At, mark.Columns = 0, nil
	text := &Text{data: line, file: s.text.file, marks: []Mark{mark}}
	return text.Span(min(start-base, len(line)), min(end-base, len(line)))
}

// An Edit replaces a range of a text.
type Edit struct {
	Start, End int
	Text       string
}

// Edited returns t with edits made, which are in order. Its lines keep their origins.
func (t *Text) Edited(edits []Edit) *Text {
	var data strings.Builder
	marks, copied := slices.Clone(t.marks), 0
	kept := marks[:0]
	for _, edit := range append(edits, Edit{Start: len(t.data), End: len(t.data)}) {
		for ; len(marks) > 0 && int(marks[0].At) < max(edit.End, edit.Start+1); marks = marks[1:] {
			if mark := marks[0]; int(mark.At) <= edit.Start {
				mark.At += int32(data.Len() - copied)
				kept = append(kept, mark)
			}
		}
		data.WriteString(t.data[copied:edit.Start] + edit.Text)
		copied = edit.End
	}
	return &Text{data: data.String(), file: t.file, marks: kept}
}
