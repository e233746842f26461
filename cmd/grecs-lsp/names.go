package main

import (
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon"
	"github.com/grecs-go/grecs/internal/text/source"
)

// knowsNames reports whether there is a tree, and a daemon that tells which of its values are names.
func (a *analysis) knowsNames() bool {
	return a.Daemon != nil && a.Names != nil && a.Parsed != nil
}

// uses returns each definition of a name and each reference to one, except in text that is hidden as secret.
func (a *analysis) uses() []daemon.NameUse {
	if !a.knowsNames() {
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

// locateName returns the place of the name in u, in the editor's terms.
func (a *analysis) locateName(u daemon.NameUse) protocol.Location {
	span, _ := spanOf(u)
	return a.locate(diag.Span(span))
}

// usesAt returns the use of a name at a position, and all the uses of the same thing. There are none if no
// name is there.
func (a *analysis) usesAt(d *document, at protocol.Position) (here daemon.NameUse, same []daemon.NameUse) {
	uses := a.uses()
	for _, u := range uses {
		place := a.locateName(u)
		isWithin := !precedes(at, place.Range.Start) && !precedes(place.Range.End, at)
		if place.URI == d.uri && isWithin {
			return u, daemon.SameName(uses, u)
		}
	}
	return daemon.NameUse{}, nil
}

// precedes reports whether a comes before b.
func precedes(a, b protocol.Position) bool {
	return a.Line < b.Line || (a.Line == b.Line && a.Character < b.Character)
}

// locations returns the places of the uses that wanted accepts. It lists each
// place once, although a file that is included twice has each use twice.
func (a *analysis) locations(uses []daemon.NameUse, wanted func(daemon.NameUse) bool) []protocol.Location {
	locations := []protocol.Location{}
	seen := map[protocol.Location]bool{}
	for _, u := range uses {
		if place := a.locateName(u); wanted(u) && !seen[place] {
			seen[place] = true
			locations = append(locations, place)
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

// references returns the places that refer to the name at the cursor, and its definitions if the editor asks.
func (s *server) references(d *document, p *protocol.ReferenceParams) []protocol.Location {
	a := s.analysisOf(d)
	_, same := a.usesAt(d, p.Position)
	return a.locations(same, func(u daemon.NameUse) bool { return !u.Defines || p.Context.IncludeDeclaration })
}
