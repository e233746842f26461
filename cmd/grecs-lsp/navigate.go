package main

import (
	"os"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/ast"
	"github.com/grecs-go/grecs/internal/report"
	"github.com/grecs-go/grecs/internal/source"
)

// links returns the files that a document includes.
func (s *server) links(d *document, _ *protocol.DocumentLinkParams) []protocol.DocumentLink {
	links, a := []protocol.DocumentLink{}, s.analysisOf(d)
	for _, included := range a.Includes {
		if at := a.locate(diag.Span(included.At)); at.URI == d.uri {
			linked := a.fileOf(included.Name)
			if _, err := os.Stat(linked.key); err == nil || a.documents[linked.key] != nil {
				links = append(links, protocol.DocumentLink{Range: at.Range, Target: &linked.uri})
			}
		}
	}
	return links
}

func (s *server) definition(d *document, p *protocol.DefinitionParams) []protocol.Location {
	locations := []protocol.Location{}
	for _, link := range s.links(d, nil) {
		if link.Range.Start.Line <= p.Position.Line && p.Position.Line <= link.Range.End.Line {
			locations = append(locations, protocol.Location{URI: *link.Target})
		}
	}
	return locations
}

func (s *server) outline(d *document, _ *protocol.DocumentSymbolParams) []protocol.DocumentSymbol {
	o := outliner{analysis: s.analysisOf(d), key: d.key}
	if o.Parsed == nil {
		return []protocol.DocumentSymbol{}
	}
	return o.symbols(o.Parsed, []protocol.DocumentSymbol{})
}

// An outliner picks the nodes of one file from a tree.
type outliner struct {
	*analysis
	key  string
	file *source.File // the first reading of it
}

func (o *outliner) symbols(block *ast.Node, symbols []protocol.DocumentSymbol) []protocol.DocumentSymbol {
	for n := block.Child(); n != nil; n = n.Next() {
		file := n.Span().File()
		if o.file == nil && o.fileOf(file.Name).key == o.key {
			o.file = file
		}
		if file != o.file || strings.TrimSpace(n.Keyword()) == "" {
			symbols = o.symbols(n, symbols)
			continue
		}
		symbol := protocol.DocumentSymbol{Name: validUTF8(shown(n.Keyword(), n.KeywordSpan())), Kind: protocol.SymbolKindProperty, Detail: new(summary(n))}
		if n.IsBlock() {
			symbol.Kind, symbol.Children = protocol.SymbolKindStruct, o.symbols(n, nil)
			symbol.Name, symbol.Detail = strings.TrimSpace(symbol.Name+" "+label(n)), nil
		}
		symbol.SelectionRange, symbol.Range = o.locate(diag.Span(n.KeywordSpan())).Range, o.locate(diag.Span(n.Span())).Range
		if symbol.Range.Start == symbol.Range.End { // it ends in another file
			symbol.Range = symbol.SelectionRange
		}
		symbols = append(symbols, symbol)
	}
	return symbols
}

// label returns a block's tag, or else the name or the path that it holds.
func label(block *ast.Node) string {
	for n := block.Child(); n != nil && block.Values().Empty(); n = n.Next() {
		if n.Keyword() == "name" || n.Keyword() == "path" {
			return summary(n)
		}
	}
	return summary(block)
}

// shown returns what the outline shows for some text of a file.
func shown(text string, at source.Span) string {
	if at.IsHidden() {
		return report.Mask
	}
	return report.Truncate(text)
}

func summary(n *ast.Node) string {
	var words []string
	for item := range n.Values().Strings {
		words = append(words, strings.Fields(shown(item.Text(), item.Span()))...)
	}
	return validUTF8(report.Truncate(strings.Join(words, " ")))
}
