package main

import (
	"context"
	"maps"
	"slices"
	"sync"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/internal/verify"
)

// maxVerified bounds the loads for one request, whose range may hold any number of mistakes.
const maxVerified = 10

// quickFixes offers the fixes of some lines. Editors apply a preferred one without asking, so
// only one that grecs-lint --fix would apply is preferred.
func (s *server) quickFixes(doc *document, p *protocol.CodeActionParams) []protocol.CodeAction {
	actions, a := []protocol.CodeAction{}, s.analysisOf(doc)
	if !s.editor.codeActions || !wantsQuickFixes(p.Context.Only) {
		return actions
	}
	before := sync.OnceValue(func() verify.Reading { return loadToVerify(a.Request().Unchecked()) })
	for _, d := range a.Diagnostics {
		place := a.locate(d.Span)
		at := place.Range
		if d.Fix == nil || place.URI != doc.uri || at.End.Line < p.Range.Start.Line || at.Start.Line > p.Range.End.Line {
			continue
		}
		old := a.locate(d.Fix.Span).Range
		var preferred *bool
		if s.editor.preferredFixes {
			preferred = new(d.Fix.Certain && len(actions) < maxVerified && a.verifyFix(doc, before(), d.Fix))
		}
		actions = append(actions, protocol.CodeAction{
			Title: validUTF8(cli.DescribeFix(d.Fix)), Kind: new(protocol.CodeActionKindQuickFix), IsPreferred: preferred,
			Diagnostics: []protocol.Diagnostic{diagnosticOf(d, at)},
			Edit:        &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{doc.uri: {{Range: old, NewText: d.Fix.Text}}}},
		})
	}
	return actions
}

// wantsQuickFixes reports whether a filter of kinds lets them through. The empty kind stands for all.
func wantsQuickFixes(only []protocol.CodeActionKind) bool {
	return len(only) == 0 || slices.Contains(only, protocol.CodeActionKindQuickFix) || slices.Contains(only, protocol.CodeActionKindEmpty)
}

// verifyFix reports whether a fix to a document passes the check of every write.
func (a *analysis) verifyFix(doc *document, before verify.Reading, fix *diag.Fix) bool {
	file, start, end, _ := source.Span(fix.Span).InFile()
	fixed := string(file.Rewrite([]source.Edit{{Start: start, End: end, Text: fix.Text}}))
	request := a.Request().Unchecked()
	if doc.key == a.main {
		request.Text = fixed
	} else if id, err := (&include.Files{Unsaved: request.Unsaved}).Identify(doc.key); err == nil {
		request.Overlay = maps.Clone(request.Overlay)
		request.Overlay[id] = fixed
	}
	return len(verify.Change(before, loadToVerify(request), verify.Intent{})) == 0
}

func loadToVerify(request engine.Request) verify.Reading {
	ctx, cancel := context.WithTimeout(context.Background(), checkTimeout/2) // a check has two loads
	defer cancel()
	return verify.Load(ctx, request)
}
