package main

import (
	"context"
	"slices"
	"sync"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/cli"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/fileedit"
)

// maxVerified bounds the loads for one request, whose range may hold any number of mistakes.
const maxVerified = 10

// quickFixes offers the fixes for the diagnostics on the requested lines. Editors apply a preferred
// fix without asking, so a fix is preferred only if grecs-lint --fix would apply it.
func (s *server) quickFixes(
	ctx context.Context, doc *document, p *protocol.CodeActionParams,
) ([]protocol.CodeAction, error) {
	actions := []protocol.CodeAction{}
	if !s.editor.codeActions || !wantsQuickFixes(p.Context.Only) {
		return actions, nil
	}
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()

	// Several includers usually find the same mistake in a shared file.
	for _, a := range s.analysesOf(doc) {
		earlier := slices.Clone(actions)
		for _, action := range s.quickFixesOf(ctx, a, doc, p) {
			isSame := func(other protocol.CodeAction) bool {
				return other.Title == action.Title && other.Diagnostics[0].Range == action.Diagnostics[0].Range
			}
			if !slices.ContainsFunc(earlier, isSame) {
				actions = append(actions, action)
			}
		}
	}
	return actions, nil
}

// quickFixesOf returns the fixes that one analysis has for the lines of a request.
func (s *server) quickFixesOf(
	ctx context.Context, a *analysis, doc *document, p *protocol.CodeActionParams,
) []protocol.CodeAction {
	var actions []protocol.CodeAction

	// The files are loaded only if a fix has to be verified.
	before := sync.OnceValue(func() fileedit.Reading { return fileedit.Load(ctx, a.Request().Unchecked()) })
	for _, d := range a.Diagnostics {
		place := a.locate(d.Span)
		at := place.Range
		isRequested := place.URI == doc.uri && at.End.Line >= p.Range.Start.Line && at.Start.Line <= p.Range.End.Line
		if d.Fix == nil || !isRequested {
			continue
		}
		old := a.locate(d.Fix.Span).Range
		var preferred *bool
		if s.editor.preferredFixes {
			preferred = new(d.Fix.Certain && len(actions) < maxVerified && verifyFix(ctx, before(), d.Fix))
		}
		actions = append(actions, protocol.CodeAction{
			Title: validUTF8(cli.DescribeFix(d.Fix)), Kind: new(protocol.CodeActionKindQuickFix), IsPreferred: preferred,
			Diagnostics: []protocol.Diagnostic{diagnosticOf(d, at)},
			Edit:        s.workspaceEdit(map[uri.URI][]protocol.TextEdit{doc.uri: {{Range: old, NewText: d.Fix.Text}}}),
		})
	}
	return actions
}

// wantsQuickFixes reports whether the filter only lets quick fixes through. The empty kind stands for all kinds.
func wantsQuickFixes(only []protocol.CodeActionKind) bool {
	return len(only) == 0 || slices.Contains(only, protocol.CodeActionKindQuickFix) ||
		slices.Contains(only, protocol.CodeActionKindEmpty)
}

// verifyFix reports whether fix, applied to the files of before, passes the check that precedes every write.
func verifyFix(ctx context.Context, before fileedit.Reading, fix *diag.Fix) bool {
	splice, _ := fileedit.Replace(fix.Span, fix.Text) // a fix is offered only where it is exact
	return len(fileedit.Verify(before, before.Edited(ctx, splice), fileedit.Intent{})) == 0 && ctx.Err() == nil
}
