package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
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
	s.invalidate(nil) // a file may have changed on disk, with no word from the editor
	if !s.analyzeAll(ctx) {
		return nil, errCanceled
	}
	a := s.analysisOf(d)
	here, same := a.usesAt(d, p.Position)
	if same == nil {
		return nil, errors.New("there is no name to rename here")
	}
	if !plainName().MatchString(p.NewName) {
		return nil, cannotRename(here, errors.New("the new name may have only letters, digits, '-', '_' and '.'"))
	}
	places, err := s.placesToRename(ctx, a.locateName(here), p.NewName)
	if err != nil {
		return nil, cannotRename(here, err)
	}
	changes := map[uri.URI][]protocol.TextEdit{}
	for _, place := range places {
		changes[place.URI] = append(changes[place.URI], protocol.TextEdit{Range: place.Range, NewText: p.NewName})
	}
	return s.workspaceEdit(changes), nil
}

// placesToRename returns the uses of the name at one place, in every open main file that shares one of them.
func (s *server) placesToRename(ctx context.Context, first protocol.Location, newName string) (
	[]protocol.Location, error,
) {
	places, isPlace := []protocol.Location{first}, map[protocol.Location]bool{first: true}
	var pending []*analysis
	var open []fileedit.File // these get the new name too
	for _, name := range slices.Sorted(maps.Keys(s.documents)) {
		if a := s.analysisOf(s.documents[name]); !slices.Contains(pending, a) {
			pending, open = append(pending, a), append(open, fileedit.File{Key: a.Key()})
		}
	}
	for i := 0; i < len(pending); i++ {
		a := pending[i]
		uses := a.uses()
		shared := slices.IndexFunc(uses, func(u daemon.NameUse) bool { return isPlace[a.locateName(u)] })
		if shared < 0 {
			continue
		}
		same := daemon.SameName(uses, uses[shared])
		if err := checkUses(same, newName); err != nil {
			return nil, err
		}
		if err := a.verifyRename(ctx, same, newName, open); err != nil {
			return nil, err
		}
		for _, u := range same {
			if place := a.locateName(u); !isPlace[place] {
				places, isPlace[place] = append(places, place), true
			}
		}
		pending, i = slices.Delete(pending, i, i+1), -1 // an earlier one may share the new places
	}
	for _, a := range pending {
		for _, file := range a.Files {
			own := a.fileOf(file.Name).uri
			if slices.ContainsFunc(places, func(p protocol.Location) bool { return p.URI == own }) && a.Daemon == nil {
				return nil, fmt.Errorf("%s also reads %s, and its daemon is not known", a.Shown(), file.Name)
			}
		}
	}
	return places, nil
}

// workspaceEdit gives the version of each open file if it can, so that the editor refuses edits that are out of date.
func (s *server) workspaceEdit(changes map[uri.URI][]protocol.TextEdit) *protocol.WorkspaceEdit {
	if !s.editor.versionedEdits {
		return &protocol.WorkspaceEdit{Changes: changes}
	}
	whole := new(protocol.WorkspaceEdit)
	for _, file := range slices.Sorted(maps.Keys(changes)) {
		change := new(protocol.TextDocumentEdit)
		change.TextDocument.URI = file
		for _, d := range s.documents {
			if d.uri == file && !d.borrowed {
				change.TextDocument.Version = &d.version
			}
		}
		for _, edit := range changes[file] {
			change.Edits = append(change.Edits, &edit)
		}
		whole.DocumentChanges = append(whole.DocumentChanges, change)
	}
	return whole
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
func (a *analysis) verifyRename(ctx context.Context, same []daemon.NameUse, newName string, open []fileedit.File) error {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	unchanged := fileedit.Load(ctx, a.Request().Unchecked())
	if errs := report.Errors(unchanged.All()); len(errs) > 0 {
		return fmt.Errorf("an error may be hiding a reference to it, so fix that first: %w", errs[0])
	}
	renamed := map[daemon.NameUse]bool{}
	var splices []fileedit.Splice
	for _, u := range same {
		span, _ := spanOf(u)
		splice, _ := fileedit.Replace(diag.Span(span), newName) // checkUses has seen that it is literal
		renamed[u] = true
		splices = append(splices, splice)
	}
	before := a.uses()
	for _, u := range before {
		if u.Kind == same[0].Kind && !renamed[u] &&
			(u.Name == newName || (u.Kind.AnyCase && strings.EqualFold(u.Name, newName))) {
			return fmt.Errorf("%s is already used, at %s", report.Quote(u.Name), u.Value.Span().Start())
		}
	}
	changed := unchanged.Edited(ctx, splices...)
	file := fileedit.File{Request: a.Request(), Check: a.CheckChange}
	old, now := file.Diagnose(ctx).Diagnostics, file.Diagnose(ctx, changed.Changes...).Diagnostics
	name := same[0].Name
	if added := report.Added(withoutNames(old, name, newName), withoutNames(now, name, newName)); added != nil {
		i := slices.IndexFunc(now, func(d diag.Diagnostic) bool { return d.Span == added[0].Span })
		return fmt.Errorf("the result would have a new problem: %w", now[i])
	}
	others := fileedit.Changer{IncluderChecks: a.IncluderChecks, AllowOldErrors: true}
	if _, err := others.CheckIncluders(ctx, changed.Changes, nil, open...); err != nil {
		return fmt.Errorf("another host includes a file that would change: %w", diag.From(err)[0])
	}
	after := analysis{File: a.File, Result: changed.Result}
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
