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

// A rename finds every use of a name, such as "local" in
//
//	acl local { ... }
//	connection-acl local;
//
// and returns the edits for the editor to make. The server writes no file. It
// tries the edits in memory first, and refuses if they change more than the name.

// plainName matches the names that need no quotes, whether they are a value or a word within one.
var plainName = lexical.Regexp(`^[A-Za-z0-9_][A-Za-z0-9_.-]*$`)

// prepareRename returns the range of the name at the cursor, or nil if there is
// no name. It returns an error if no new name could be given to it.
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
	s.invalidateAll() // a file may have changed on disk, with no word from the editor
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

// placesToRename returns every place that must get newName if the place first does.
//
// Open main files may share fragments, so a rename can spread: main file A uses
// the name in a fragment that B includes too, and B uses it in a second fragment
// that C includes. The search therefore repeats until none of the remaining
// analyses uses a place that has been found.
func (s *server) placesToRename(
	ctx context.Context, first protocol.Location, newName string,
) ([]protocol.Location, error) {
	var remaining []*analysis
	var openMains []fileedit.File
	for _, d := range s.sortedDocuments() {
		if a := s.analysisOf(d); !slices.Contains(remaining, a) {
			remaining = append(remaining, a)
			openMains = append(openMains, fileedit.File{Key: a.Key()})
		}
	}

	places := []protocol.Location{first}
	isPlace := map[protocol.Location]bool{first: true}
	for {
		a, same := firstSharing(remaining, isPlace)
		if a == nil {
			break
		}
		remaining = slices.DeleteFunc(remaining, func(other *analysis) bool { return other == a })

		if err := checkUses(same, newName); err != nil {
			return nil, err
		}
		if err := a.verifyRename(ctx, same, newName, openMains); err != nil {
			return nil, err
		}
		for _, u := range same {
			if place := a.locateName(u); !isPlace[place] {
				isPlace[place] = true
				places = append(places, place)
			}
		}
	}

	if err := checkDaemonsKnown(remaining, places); err != nil {
		return nil, err
	}
	return places, nil
}

// firstSharing returns the first analysis that uses a name at a place in isPlace,
// and all of its uses of that name. It returns nil if there is no such analysis.
func firstSharing(analyses []*analysis, isPlace map[protocol.Location]bool) (*analysis, []daemon.NameUse) {
	for _, a := range analyses {
		uses := a.uses()
		for _, u := range uses {
			if isPlace[a.locateName(u)] {
				return a, daemon.SameName(uses, u)
			}
		}
	}
	return nil, nil
}

// checkDaemonsKnown returns an error if an analysis without a daemon reads the
// file of any of the places. Only the daemon tells which values are names, so
// such an analysis may hold references that the rename would miss.
func checkDaemonsKnown(analyses []*analysis, places []protocol.Location) error {
	for _, a := range analyses {
		if a.Daemon != nil {
			continue
		}
		for _, file := range a.Files {
			fileURI := a.fileOf(file.Name).uri
			if slices.ContainsFunc(places, func(p protocol.Location) bool { return p.URI == fileURI }) {
				return fmt.Errorf("%s also reads %s, and its daemon is not known", a.Shown(), file.Name)
			}
		}
	}
	return nil
}

// workspaceEdit returns changes in the form that the editor supports. If it can,
// it gives the version of each open file, so that the editor refuses edits that
// are out of date.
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

// cannotRename adds the kind and the name of u to reason. It returns nil if reason is nil.
func cannotRename(u daemon.NameUse, reason error) error {
	if reason == nil {
		return nil
	}
	return fmt.Errorf("cannot rename the %s %s: %w", u.Kind.Noun, report.Quote(u.Name), reason)
}

// checkUses returns an error unless same, the uses of one name, include its
// definition and can all be changed to newName. If the user has not chosen
// a name yet, newName is empty, and only what would prevent any rename is found.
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

// verifyRename loads the files as they would be if the uses in same had newName,
// and returns an error if more has changed than the name. openMains are the main
// files that the rename covers; any other includer keeps the old name.
func (a *analysis) verifyRename(
	ctx context.Context, same []daemon.NameUse, newName string, openMains []fileedit.File,
) error {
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

	// The new name must be free.
	usesBefore := a.uses()
	for _, u := range usesBefore {
		hasNewName := u.Name == newName || (u.Kind.AnyCase && strings.EqualFold(u.Name, newName))
		if hasNewName && u.Kind == same[0].Kind && !renamed[u] {
			return fmt.Errorf("%s is already used, at %s", report.Quote(u.Name), u.Value.Span().Start())
		}
	}

	// Neither this main file nor another includer may gain a problem.
	changed := unchanged.Edited(ctx, splices...)
	if err := a.checkNoNewProblem(ctx, changed.Changes, same[0].Name, newName); err != nil {
		return err
	}
	changer := fileedit.Changer{IncluderChecks: a.IncluderChecks, AllowOldErrors: true}
	if _, err := changer.CheckIncluders(ctx, changed.Changes, nil, openMains...); err != nil {
		return fmt.Errorf("another host includes a file that would change: %w", diag.From(err)[0])
	}

	// Loads that were cut short would agree with each other, and so would prove nothing.
	if ctx.Err() != nil {
		return errors.New("the files could not be checked in time")
	}

	// The load must find the same uses as before. It does not if m4 expands the new name.
	isAsIntended := func(before, after daemon.NameUse) bool {
		wantName := before.Name
		if renamed[before] {
			wantName = newName
		}
		return after.NameRole == before.NameRole && after.Name == wantName
	}
	after := analysis{File: a.File, Result: changed.Result}
	if !slices.EqualFunc(usesBefore, after.uses(), isAsIntended) {
		return fmt.Errorf("%s would not stay a name; it may be a macro", report.Quote(newName))
	}
	return nil
}

// checkNoNewProblem returns an error if changes, which turn oldName into newName, add a diagnostic.
func (a *analysis) checkNoNewProblem(ctx context.Context, changes []fileedit.Change, oldName, newName string) error {
	file := fileedit.File{Request: a.Request(), Check: a.CheckChange}
	before := file.Diagnose(ctx).Diagnostics
	after := file.Diagnose(ctx, changes...).Diagnostics

	// An old message that quotes the name reads differently afterwards, but it is not a new problem.
	added := report.Added(withoutNames(before, oldName, newName), withoutNames(after, oldName, newName))
	if added == nil {
		return nil
	}

	// Report the diagnostic with its whole message.
	i := slices.IndexFunc(after, func(d diag.Diagnostic) bool { return d.Span == added[0].Span })
	return fmt.Errorf("the result would have a new problem: %w", after[i])
}

// withoutNames returns a copy of list with the words a and b removed from each message.
func withoutNames(list diag.List, a, b string) diag.List {
	names := regexp.MustCompile(`(?i)\b(` + regexp.QuoteMeta(a) + "|" + regexp.QuoteMeta(b) + `)\b`)
	names.Longest() // so that "local-net" is removed whole, if the other name is "local"

	list = slices.Clone(list)
	for i := range list {
		list[i].Message = names.ReplaceAllString(list[i].Message, "")
	}
	return list
}
