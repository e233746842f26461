package main

import (
	"context"
	"maps"
	"slices"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
)

// refresh brings the analyses up to date, and publishes their diagnostics. If ctx is
// canceled it publishes nothing, and the next call continues the work.
func (s *server) refresh(ctx context.Context) {
	if !s.pending || !s.analyzeAll(ctx) {
		return
	}
	s.pending = false
	s.updateWatchers()
	versions := map[uri.URI]protocol.Optional[int32]{}
	byFile := s.gather()
	for _, d := range s.documents {
		if d.changed && byFile[d.uri] == nil {
			byFile[d.uri] = []protocol.Diagnostic{}
		}
		d.changed, versions[d.uri] = false, protocol.NewOptional(d.version)
	}
	for name := range s.published {
		if byFile[name] == nil {
			byFile[name] = []protocol.Diagnostic{}
		}
	}
	clear(s.published)
	for _, name := range slices.Sorted(maps.Keys(byFile)) {
		params := protocol.PublishDiagnosticsParams{URI: name, Version: versions[name], Diagnostics: byFile[name]}
		if len(params.Diagnostics) > 0 {
			s.published[name] = true
		}
		notify(s, protocol.MethodTextDocumentPublishDiagnostics, &params)
	}
}

// gather returns each diagnostic once, however many open files lead to it.
func (s *server) gather() map[uri.URI][]protocol.Diagnostic {
	type identity struct {
		message string
		at      protocol.Location
	}
	byFile, seen := map[uri.URI][]protocol.Diagnostic{}, map[identity]bool{}
	add := func(a *analysis, d diag.Diagnostic, span diag.Span) {
		if at := a.locate(span); !seen[identity{d.Message, at}] {
			seen[identity{d.Message, at}], byFile[at.URI] = true, append(byFile[at.URI], diagnosticOf(d, at.Range))
		}
	}
	var analyses []*analysis
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		analyses = append(analyses, s.analysesOf(s.documents[name])...)
	}
	for _, a := range analyses {
		for _, d := range cli.Coded(a.All()) {
			add(a, d, d.Span)
			// Some editors show nothing of a file that is not open, so its include is marked too.
			for from := d.Span; d.Severity == diag.Error && from.IncludedFrom().IsValid(); from = from.IncludedFrom() {
				add(a, diag.Diagnostic{Code: string(code.BadInclude), Message: a.finder.Of(from).File + " has errors"},
					from.IncludedFrom())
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
	if help := code.Explain(d.Code); help.Why != "" && d.Severity == diag.Warning {
		message += "\n\n" + help.Text()
	}
	return protocol.Diagnostic{
		Range: at, Severity: severity, Code: protocol.String(d.Code),
		Source: protocol.NewOptional("grecs"), Message: protocol.String(validUTF8(message)),
	}
}
