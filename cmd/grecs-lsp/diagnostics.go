package main

import (
	"context"
	"maps"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
)

// refresh brings the analyses up to date, and publishes their diagnostics. If ctx is
// cancelled it publishes nothing, and the next call continues the work.
func (s *server) refresh(ctx context.Context) {
	if !s.pending {
		return
	}
	s.pending = false
	for _, d := range s.documents {
		if d.own == nil {
			d.own = s.analyse(ctx, d)
		}
		if ctx.Err() != nil {
			d.own, s.pending = nil, true
			return
		}
	}
	byFile := s.gather()
	for name, d := range s.documents {
		if d.changed && byFile[name] == nil {
			byFile[name] = []protocol.Diagnostic{}
		}
		d.changed = false
	}
	for name := range s.published {
		if byFile[name] == nil {
			byFile[name] = []protocol.Diagnostic{}
		}
	}
	clear(s.published)
	for _, name := range slices.Sorted(maps.Keys(byFile)) {
		params := protocol.PublishDiagnosticsParams{URI: name, Diagnostics: byFile[name]}
		if d := s.documents[name]; d != nil {
			params.Version = protocol.NewOptional(d.version)
		}
		if len(params.Diagnostics) > 0 {
			s.published[name] = true
		}
		notify(s, protocol.MethodTextDocumentPublishDiagnostics, &params)
	}
}

// gather returns each diagnostic once, however many open files lead to it.
func (s *server) gather() map[uri.URI][]protocol.Diagnostic {
	type identity struct {
		key, message string
		at           protocol.Range
	}
	byFile, seen, uris := map[uri.URI][]protocol.Diagnostic{}, map[identity]bool{}, map[string]uri.URI{}
	add := func(a *analysis, d diag.Diagnostic, span diag.Span) {
		key, at := a.place(span)
		if uris[key] == "" {
			uris[key] = s.uriOf(key)
		}
		if !seen[identity{key, d.Message, at}] {
			seen[identity{key, d.Message, at}], byFile[uris[key]] = true, append(byFile[uris[key]], diagnosticOf(d, at))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		a := s.analysisOf(s.documents[name])
		for _, d := range cli.Coded(a.Diagnostics) {
			add(a, d, d.Span)
			// Some editors show nothing of a file that is not open, so its include is marked too.
			for from := d.Span; d.Severity == diag.Error && from.IncludedFrom().IsValid(); from = from.IncludedFrom() {
				add(a, diag.Diagnostic{Code: string(code.BadInclude), Message: a.finder.Of(from).File + " has errors"}, from.IncludedFrom())
			}
		}
	}
	return byFile
}

func diagnosticOf(d diag.Diagnostic, at protocol.Range) protocol.Diagnostic {
	severity, message := protocol.DiagnosticSeverityError, d.Message
	if d.Severity == diag.Warning {
		severity = protocol.DiagnosticSeverityWarning
	}
	if d.Hint != "" {
		message += "\nhint: " + d.Hint
	}
	return protocol.Diagnostic{
		Range: at, Severity: severity, Code: protocol.String(d.Code), Source: protocol.NewOptional("grecs"), Message: protocol.String(validUTF8(message)),
	}
}
