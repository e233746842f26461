package diag

import "encoding/json"

type jsonPlace struct {
	File      string `json:"file,omitempty"`
	Line      int    `json:"line,omitempty"`
	Column    int    `json:"column,omitempty"`
	EndLine   int    `json:"end_line,omitempty"`
	EndColumn int    `json:"end_column,omitempty"`
}

func placeOf(s Span) jsonPlace {
	start, end := s.Start(), s.End()
	return jsonPlace{start.File(), start.Line(), start.Column(), end.Line(), end.Column()}
}

// MarshalJSON writes d as grecs-lint --format=json does.
func (d Diagnostic) MarshalJSON() ([]byte, error) {
	var chain []jsonPlace
	for from := d.Span.IncludedFrom(); from.IsValid(); from = from.IncludedFrom() {
		chain = append(chain, placeOf(from))
	}
	return json.Marshal(struct {
		Severity string `json:"severity"`
		Locus    string `json:"locus,omitempty"`
		jsonPlace
		Message      string      `json:"message"`
		Hint         string      `json:"hint,omitempty"`
		IncludedFrom []jsonPlace `json:"included_from,omitempty"`
	}{d.Severity.String(), d.Span.String(), placeOf(d.Span), d.Message, d.Hint, chain})
}
