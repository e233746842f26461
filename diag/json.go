package diag

import (
	"encoding/json"

	"github.com/grecs-go/grecs/internal/text/source"
)

// A jsonPlace is the JSON form of a Span.
type jsonPlace struct {
	File      string `json:"file,omitempty"`
	Path      string `json:"path,omitempty"` // only if it differs from File
	Line      int    `json:"line,omitempty"`
	Column    int    `json:"column,omitempty"`
	EndLine   int    `json:"end_line,omitempty"`
	EndColumn int    `json:"end_column,omitempty"`
}

// placeOf converts s to its JSON form.
func placeOf(s Span) jsonPlace {
	start, end := s.Start(), s.End()
	place := jsonPlace{
		File:      start.File(),
		Path:      start.point.Path(),
		Line:      start.Line(),
		Column:    start.Column(),
		EndLine:   end.Line(),
		EndColumn: end.Column(),
	}
	if place.Path == place.File {
		place.Path = ""
	}
	return place
}

// A jsonFix is the JSON form of a Fix. It has a length in bytes in place of an end, since the span
// of an insertion has no last byte.
type jsonFix struct {
	jsonPlace
	Length  int    `json:"length"`
	Text    string `json:"text"`
	Certain bool   `json:"certain"`
}

// fixOf converts fix, which may be nil, to its JSON form.
func fixOf(fix *Fix) *jsonFix {
	if fix == nil {
		return nil
	}

	place := placeOf(fix.Span)
	place.EndLine, place.EndColumn = 0, 0
	_, start, end, _ := source.Span(fix.Span).InFile()
	return &jsonFix{jsonPlace: place, Length: end - start, Text: fix.Text, Certain: fix.Certain}
}

// A jsonMacro names the macro whose body has a mistake, and the place of its definition.
type jsonMacro struct {
	Name string `json:"name"`
	jsonPlace
}

// macroOf returns the macro in whose body the text at span is written, or nil.
func macroOf(span Span) *jsonMacro {
	macro, ok := source.Span(span).Macro()
	if !ok {
		return nil
	}
	return &jsonMacro{Name: macro.Name, jsonPlace: placeOf(Span(macro.At))}
}

// A jsonDiagnostic is the JSON form of a Diagnostic.
type jsonDiagnostic struct {
	Severity string `json:"severity"`
	Code     string `json:"code,omitempty"`
	Locus    string `json:"locus,omitempty"`
	jsonPlace
	Message      string      `json:"message"`
	Hint         string      `json:"hint,omitempty"`
	IncludedFrom []jsonPlace `json:"included_from,omitempty"` // innermost first
	Macro        *jsonMacro  `json:"macro,omitempty"`
	Fix          *jsonFix    `json:"fix,omitempty"`
}

// MarshalJSON returns d as the JSON object that grecs-lint --format=json prints.
func (d Diagnostic) MarshalJSON() ([]byte, error) {
	var chain []jsonPlace
	for from := d.Span.IncludedFrom(); from.IsValid(); from = from.IncludedFrom() {
		chain = append(chain, placeOf(from))
	}

	return json.Marshal(jsonDiagnostic{
		Severity:     d.Severity.String(),
		Code:         d.Code,
		Locus:        d.Span.String(),
		jsonPlace:    placeOf(d.Span),
		Message:      d.Message,
		Hint:         d.Hint,
		IncludedFrom: chain,
		Macro:        macroOf(d.Span),
		Fix:          fixOf(d.Fix),
	})
}
