package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
	"github.com/grecs-go/grecs/tree"
)

// plainName matches the names that need no quotes, whether they are a value or a word within one.
var plainName = lexical.Regexp(`^[A-Za-z0-9_][A-Za-z0-9_.-]*$`)

func (s *server) prepareRename(
	_ context.Context, d *document, p *protocol.PrepareRenameParams,
) (*protocol.Range, error) {
	a := s.analysisOf(d)
	here, same := a.usesAt(d, p.Position)
	if same == nil {
		return nil, nil
	}
	return new(a.locateName(here).Range), cannotRename(here, checkUses(same, ""))
}

// rename changes a name in every file, or refuses and says why.
func (s *server) rename(ctx context.Context, d *document, p *protocol.RenameParams) (*protocol.WorkspaceEdit, error) {
	a := s.analysisOf(d)
	here, same := a.usesAt(d, p.Position)
	if same == nil {
		return nil, errors.New("there is no name to rename here")
	}
	if !plainName().MatchString(p.NewName) {
		return nil, cannotRename(here, errors.New("the new name may have only letters, digits, '-', '_' and '.'"))
	}
	if err := checkUses(same, p.NewName); err != nil {
		return nil, cannotRename(here, err)
	}
	if err := a.verifyRename(ctx, same, p.NewName); err != nil {
		return nil, cannotRename(here, err)
	}
	changes := map[uri.URI][]protocol.TextEdit{}
	for _, place := range a.locations(same, func(daemon.NameUse) bool { return true }) {
		changes[place.URI] = append(changes[place.URI], protocol.TextEdit{Range: place.Range, NewText: p.NewName})
	}
	return &protocol.WorkspaceEdit{Changes: changes}, nil
}

func cannotRename(u daemon.NameUse, reason error) error {
	if reason == nil {
		return nil
	}
	return fmt.Errorf("cannot rename the %s %s: %w", u.Kind.Noun, report.Quote(u.Name), reason)
}

// checkUses returns an error unless every use of a name can be edited.
func checkUses(same []daemon.NameUse, newName string) error {
	if !slices.ContainsFunc(same, func(u daemon.NameUse) bool { return u.Defines }) {
		return errors.New("these files do not define it")
	}
	for _, u := range same {
		if span, literal := spanOf(u); !literal {
			return fmt.Errorf("at %s, it is on a line that a macro changes, or is written with escapes", span.Start())
		}
		if u.Defines && u.Kind.CheckRename != nil {
			if err := u.Kind.CheckRename((*tree.Node)(u.Statement), newName); err != nil {
				return err
			}
		}
	}
	return nil
}

// verifyRename loads the files as they would be, and returns an error if more has changed than the name.
func (a *analysis) verifyRename(ctx context.Context, same []daemon.NameUse, newName string) error {
	if errs := report.Errors(loadToVerify(ctx, a.Request().Unchecked()).All()); len(errs) > 0 {
		return fmt.Errorf("an error may be hiding a reference to it, so fix that first: %w", errs[0])
	}
	renamed, edits := map[daemon.NameUse]bool{}, map[*source.File][]source.Edit{}
	for _, u := range same {
		span, _ := spanOf(u)
		file, start, end, _ := span.InFile()
		renamed[u], edits[file] = true, append(edits[file], source.Edit{Start: start, End: end, Text: newName})
	}
	before := a.uses()
	for _, u := range before {
		if u.Kind == same[0].Kind && !renamed[u] &&
			(u.Name == newName || (u.Kind.AnyCase && strings.EqualFold(u.Name, newName))) {
			return fmt.Errorf("%s is already used, at %s", report.Quote(u.Name), u.Value.Span().Start())
		}
	}
	request := a.Request()
	request.Schema, request.Portable = request.Schema.Thorough(), false // an old error must not hide a new one
	after := analysis{Target: a.Target, Result: loadToVerify(ctx, a.withEdits(request, edits)).Result}
	old := withoutNames(loadToVerify(ctx, request).Diagnostics, same[0].Name, newName)
	if added := report.Added(old, withoutNames(after.Diagnostics, same[0].Name, newName)); added != nil {
		i := slices.IndexFunc(after.Diagnostics, func(d diag.Diagnostic) bool { return d.Span == added[0].Span })
		return fmt.Errorf("the result would have a new problem: %w", after.Diagnostics[i])
	}
	if !slices.EqualFunc(before, after.uses(), func(was, is daemon.NameUse) bool {
		return was.NameRole == is.NameRole && ((renamed[was] && is.Name == newName) || (!renamed[was] && is.Name == was.Name))
	}) {
		return fmt.Errorf("%s would not stay a name; it may be a macro", report.Quote(newName))
	}
	return nil
}

// withoutNames returns diagnostics that read the same under either of two names.
func withoutNames(list diag.List, a, b string) diag.List {
	names := regexp.MustCompile(`(?i)\b(` + regexp.QuoteMeta(a) + "|" + regexp.QuoteMeta(b) + `)\b`)
	list = slices.Clone(list)
	for i := range list {
		list[i].Message = names.ReplaceAllString(list[i].Message, "")
	}
	return list
}
