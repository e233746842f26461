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
	if !s.pending {
		return
	}
	if finished := s.analyzeAll(ctx); !finished {
		return
	}
	s.pending = false
	s.updateWatchers()
	s.publish(s.gather())
}

// publish sends each file's diagnostics to the editor.
func (s *server) publish(byFile map[uri.URI][]protocol.Diagnostic) {
	// The editor keeps a file's diagnostics until it gets a new list. So an empty
	// list is sent for a clean file that has changed, or that had diagnostics.
	versions := map[uri.URI]protocol.Optional[int32]{}
	for _, d := range s.documents {
		if d.changed && byFile[d.uri] == nil {
			byFile[d.uri] = []protocol.Diagnostic{}
		}
		d.changed = false
		versions[d.uri] = protocol.NewOptional(d.version)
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

// gather returns the diagnostics of all analyses, by file. Each appears once, however many open files lead to it.
func (s *server) gather() map[uri.URI][]protocol.Diagnostic {
	type identity struct {
		message string
		at      protocol.Location
	}
	byFile := map[uri.URI][]protocol.Diagnostic{}
	seen := map[identity]bool{}
	add := func(d diag.Diagnostic, at protocol.Location) {
		id := identity{message: d.Message, at: at}
		if !seen[id] {
			seen[id] = true
			byFile[at.URI] = append(byFile[at.URI], diagnosticOf(d, at.Range))
		}
	}

	var analyses []*analysis
	for _, d := range s.sortedDocuments() {
		analyses = append(analyses, s.analysesOf(d)...)
	}
	for _, a := range analyses {
		for _, d := range cli.Coded(a.All()) {
			add(d, a.locate(d.Span))
			if d.Severity != diag.Error {
				continue
			}

			// Some editors show nothing of a file that is not open, so each include that leads to it is marked too.
			for from := d.Span; from.IncludedFrom().IsValid(); from = from.IncludedFrom() {
				mark := diag.Diagnostic{Code: string(code.BadInclude), Message: a.finder.Of(from).File + " has errors"}
				add(mark, a.locate(from.IncludedFrom()))
			}
		}
	}
	return byFile
}

// diagnosticOf converts d to the protocol's form, with its hint and a warning's explanation in the message.
func diagnosticOf(d diag.Diagnostic, at protocol.Range) protocol.Diagnostic {
	severity := protocol.DiagnosticSeverityError
	if d.Severity == diag.Warning {
		severity = protocol.DiagnosticSeverityWarning
	}

	message := d.Message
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
