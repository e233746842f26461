package diag

import "github.com/grecs-go/grecs/internal/text/source"

// A Span is a range of source text. The zero Span has no position.
type Span source.Span

// IsValid reports whether s names at least a file.
func (s Span) IsValid() bool { return source.Span(s).Valid() }

// Start returns the position of the first byte.
func (s Span) Start() Position { return Position{source.Span(s).Start()} }

// End returns the position of the last byte.
func (s Span) End() Position { return Position{source.Span(s).End()} }

// String returns s in GNU's format: "file:3.5-9", "file:3.5-4.2", or "file"
// for a file as a whole.
func (s Span) String() string { return source.Span(s).String() }

// IncludedFrom returns the position of the directive that included the file in which s starts.
// If that file is a main file, the result is not valid.
func (s Span) IncludedFrom() Span {
	if !s.IsValid() {
		return Span{}
	}
	return Span(source.Span(s).File().From)
}

// A Position is one place in a file. Its name and line take any #line directive into account.
type Position struct{ point source.Point }

// File returns the name of the file.
func (p Position) File() string { return p.point.Name }

// Line returns the line, counted from 1, or 0 for a file as a whole.
func (p Position) Line() int { return p.point.Line }

// Column returns the column in bytes, counted from 1, or 0 for a file as a whole.
func (p Position) Column() int { return p.point.Column }

// String returns "file:line.column".
func (p Position) String() string { return p.point.String() }
