package report

import (
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/text/source"
)

// A diag.Span is a source.Span with the methods that other modules must not rely
// on taken away. These functions spare internal code from converting between them.

// SpanOf returns the position of a diagnostic.
func SpanOf(d diag.Diagnostic) source.Span { return source.Span(d.Span) }

// Errorf is diag.Errorf for an internal position.
func Errorf(at source.Span, format string, args ...any) diag.Diagnostic {
	return diag.Errorf(diag.Span(at), format, args...)
}

// Warningf is diag.Warningf for an internal position.
func Warningf(at source.Span, format string, args ...any) diag.Diagnostic {
	return diag.Warningf(diag.Span(at), format, args...)
}

// FileErrorf returns an error about the named file as a whole.
func FileErrorf(name, format string, args ...any) diag.Diagnostic {
	return Errorf(source.Whole(name), format, args...)
}
