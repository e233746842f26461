package main

import (
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/text/source"
)

// uses returns each use of a name in the files of the analysis.
func (a *analysis) uses() []daemon.NameUse {
	if a.Daemon == nil || a.Names == nil || a.Parsed == nil {
		return nil
	}
	return slices.DeleteFunc(a.Names.Uses(a.Parsed), func(u daemon.NameUse) bool {
		return u.Value.Span().IsHidden()
	})
}

// spanOf returns the position of a name without the quotes around it. It reports whether
// the file has the name there letter for letter, which is not so if a macro or an escape made it.
func spanOf(u daemon.NameUse) (span source.Span, literal bool) {
	text, start, end := u.Value.Span().Bounds()
	start = end - len(strings.TrimLeft(text.String()[start:end], "\"'\\ \t"))
	if !strings.HasPrefix(text.String()[start:end], u.Name) {
		return u.Value.Span(), false
	}
	span = text.Span(start, start+len(u.Name))
	return span, strings.Trim(span.Written(), "[]") == u.Name // m4's quotes may be around it
}

func (a *analysis) locateName(u daemon.NameUse) protocol.Location {
	span, _ := spanOf(u)
	return a.locate(diag.Span(span))
}

// usesAt returns the use of a name at a position, and all the uses of the same thing. There are none if no
// name is there.
func (a *analysis) usesAt(d *document, at protocol.Position) (here daemon.NameUse, same []daemon.NameUse) {
	uses := a.uses()
	for _, u := range uses {
		if place := a.locateName(u); place.URI == d.uri &&
			!precedes(at, place.Range.Start) && !precedes(place.Range.End, at) {
			return u, daemon.SameName(uses, u)
		}
	}
	return here, nil
}

func precedes(a, b protocol.Position) bool {
	return a.Line < b.Line || (a.Line == b.Line && a.Character < b.Character)
}

// locations returns the places of the uses that pass a test. A file that is included twice has each use twice.
func (a *analysis) locations(uses []daemon.NameUse, wanted func(daemon.NameUse) bool) []protocol.Location {
	locations, seen := []protocol.Location{}, map[protocol.Location]bool{}
	for _, u := range uses {
		if place := a.locateName(u); wanted(u) && !seen[place] {
			locations, seen[place] = append(locations, place), true
		}
	}
	return locations
}

// definition returns where the name at the cursor is defined or, on an include, the files that it reads.
func (s *server) definition(d *document, p *protocol.DefinitionParams) []protocol.Location {
	a := s.analysisOf(d)
	_, same := a.usesAt(d, p.Position)
	locations := a.locations(same, func(u daemon.NameUse) bool { return u.Defines })
	for _, link := range s.links(d, nil) {
		if link.Range.Start.Line <= p.Position.Line && p.Position.Line <= link.Range.End.Line {
			locations = append(locations, protocol.Location{URI: *link.Target})
		}
	}
	return locations
}

func (s *server) references(d *document, p *protocol.ReferenceParams) []protocol.Location {
	a := s.analysisOf(d)
	_, same := a.usesAt(d, p.Position)
	return a.locations(same, func(u daemon.NameUse) bool { return !u.Defines || p.Context.IncludeDeclaration })
}
