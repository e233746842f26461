package source

import (
	"sort"
	"strings"
)

// Columns maps a line that has had references replaced, or m4 quotes removed, back to the line as written.
// If `port $PORT;` has become `port <0>;`, where <0> is a placeholder, its pieces are:
//
//	{At: 0, From: 0, To: 5, Copied: true}     "port "
//	{At: 5, From: 5, To: 10}                  "<0>", which stands for "$PORT"
//	{At: 8, From: 10, To: 11, Copied: true}   ";"
//	{At: 9, From: 11, Copied: true}           the end of the line
type Columns struct{ Pieces []Piece }

// A ColumnStore makes Columns that share a few large allocations. The zero value is ready to use.
type ColumnStore struct {
	columns []Columns
	pieces  []Piece
}

// New returns a Columns that has a copy of pieces.
func (s *ColumnStore) New(pieces []Piece) *Columns {
	// Earlier results point into the full arrays, so these are left as they are, and not copied.
	isFull := len(s.columns) == cap(s.columns) || cap(s.pieces)-len(s.pieces) < len(pieces)
	if isFull {
		const maxLines, piecesPerLine = 1024, 4
		lines := min(2*cap(s.columns)+4, maxLines)
		s.columns = make([]Columns, 0, lines)
		s.pieces = make([]Piece, 0, max(piecesPerLine*lines, len(pieces)))
	}

	first := len(s.pieces)
	s.pieces = append(s.pieces, pieces...)
	s.columns = append(s.columns, Columns{Pieces: s.pieces[first:]})
	return &s.columns[len(s.columns)-1]
}

// A Piece is the part of a changed line from At on, up to the next piece. Its offsets count from the
// start of the line. If it is neither Copied nor Unquoted, it stands for a reference as a whole.
type Piece struct {
	At       int32
	From, To int32 // what it stands for in the line as written
	Copied   bool  // it is the same as that range, byte for byte
	Unquoted bool  // it is one character, and the range has the m4 quotes or the backslash beside it too
}

// written returns the range of the line as written that the byte in column, counted from 0, comes from.
// The range is not exact if the byte is part of a variable's value. c is nil for an unchanged line.
func (c *Columns) written(column int32) (from, to int32, exact bool) {
	if c == nil {
		return column, column + 1, true
	}

	next := sort.Search(len(c.Pieces), func(i int) bool { return c.Pieces[i].At > column })
	piece := c.Pieces[max(0, next-1)]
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

	// The first byte and the last byte are mapped separately, since they may be on different lines.
	last := max(s.start, s.end-1)
	head, tail := s.text.MarkAt(int(s.start)), s.text.MarkAt(int(last))
	from, _, headExact := head.Columns.written(s.start - head.At)
	_, to, tailExact := tail.Columns.written(last - tail.At)

	inOneFile := head.File == tail.File
	start, end = int(head.Off+from), int(tail.Off+to)
	if s.start == s.end || !inOneFile {
		end = start
	}
	exact = inOneFile && headExact && tailExact && !head.Expanded && !tail.Expanded
	return head.File, start, end, exact
}

// Written returns the text of a file that s stands for, or "" if InFile finds no exact range.
func (s Span) Written() string {
	file, start, end, exact := s.InFile()
	if !exact {
		return ""
	}
	return file.Text[start:min(end, len(file.Text))]
}

// AsWritten returns s as a position in its first line as that was written, before references and m4's
// quotes were replaced. Diagnostics show that line. If the line is unchanged, the result is s itself.
func (s Span) AsWritten() Span {
	mark := s.text.MarkAt(int(s.start))
	if mark.Columns == nil {
		return s
	}

	file, start, end, _ := s.InFile()
	lineStart := int(mark.Off)
	line := file.Text[lineStart:LineEnd(file.Text, lineStart)]

	// Make a text of that one line, with the same origin.
	mark.At = 0
	mark.Columns = nil
	text := &Text{data: line, file: s.text.file, marks: []Mark{mark}}
	return text.Span(min(start-lineStart, len(line)), min(end-lineStart, len(line)))
}

// An Edit replaces the bytes of a text from Start up to End with Text.
type Edit struct {
	Start, End int
	Text       string
}

// Edited returns t with edits made. They must be in order, and must not overlap. Each mark moves with
// its line, unless it lies within the text that an edit replaces.
func (t *Text) Edited(edits []Edit) *Text {
	var data strings.Builder
	copied := 0 // the offset in t up to which data has been built
	pending := t.marks
	marks := make([]Mark, 0, len(t.marks))

	// An empty edit at the end takes care of the text and the marks after the last real edit.
	for _, edit := range append(edits, Edit{Start: len(t.data), End: len(t.data)}) {
		growth := int32(data.Len() - copied)
		for len(pending) > 0 && int(pending[0].At) <= edit.Start {
			mark := pending[0]
			mark.At += growth
			marks = append(marks, mark)
			pending = pending[1:]
		}
		for len(pending) > 0 && int(pending[0].At) < edit.End {
			pending = pending[1:]
		}

		data.WriteString(t.data[copied:edit.Start] + edit.Text)
		copied = edit.End
	}
	return &Text{data: data.String(), file: t.file, marks: marks}
}
