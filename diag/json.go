package diag

import (
	"encoding/json"

	"github.com/grecs-go/grecs/internal/text/source"
)

type jsonPlace struct {
	File      string `json:"file,omitempty"`
	Path      string `json:"path,omitempty"` // only if it differs from File
	Line      int    `json:"line,omitempty"`
	Column    int    `json:"column,omitempty"`
	EndLine   int    `json:"end_line,omitempty"`
	EndColumn int    `json:"end_column,omitempty"`
}

func placeOf(s Span) jsonPlace {
	start, end := s.Start(), s.End()
	place := jsonPlace{start.File(), start.point.Path(), start.Line(), start.Column(), end.Line(), end.Column()}
	if place.Path == place.File {
		place.Path = ""
	}
	return place
}

type jsonFix struct {
	jsonPlace
	Length  int    `json:"length"`
	Text    string `json:"text"`
	Certain bool   `json:"certain"`
}

func fixOf(fix *Fix) *jsonFix {
	if fix == nil {
		return nil
	}
	place := placeOf(fix.Span)
	place.EndLine, place.EndColumn = 0, 0
	_, start, end, _ := source.Span(fix.Span).InFile()
	return &jsonFix{place, end - start, fix.Text, fix.Certain}
}

// MarshalJSON writes d as grecs-lint --format=json does.
func (d Diagnostic) MarshalJSON() ([]byte, error) {
	var chain []jsonPlace
	for from := d.Span.IncludedFrom(); from.IsValid(); from = from.IncludedFrom() {
		chain = append(chain, placeOf(from))
	}
	return json.Marshal(struct {
		Severity string `json:"severity"`
		Code     string `json:"code,omitempty"`
		Locus    string `json:"locus,omitempty"`
		jsonPlace
		Message      string      `json:"message"`
		Hint         string      `json:"hint,omitempty"`
		IncludedFrom []jsonPlace `json:"included_from,omitempty"`
		Fix          *jsonFix    `json:"fix,omitempty"`
	}{d.Severity.String(), d.Code, d.Span.String(), placeOf(d.Span), d.Message, d.Hint, chain, fixOf(d.Fix)})
}
