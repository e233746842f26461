package main

import (
	"cmp"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/text/lexical"
	"github.com/grecs-go/grecs/internal/text/source"
)

// outline returns the statements and blocks of d, as a tree if the editor can show one.
func (s *server) outline(d *document, _ *protocol.DocumentSymbolParams) protocol.DocumentSymbolResult {
	o := outliner{analysis: s.analysisOf(d), key: d.key, blockKind: protocol.SymbolKindNamespace}
	if s.editor.allSymbolKinds {
		o.blockKind = protocol.SymbolKindStruct
	}
	symbols := []protocol.DocumentSymbol{}
	if o.Parsed != nil {
		symbols = o.symbols(o.Parsed, symbols)
	}
	if s.editor.nestedSymbols {
		return protocol.DocumentSymbolSlice(symbols)
	}
	return flatten(protocol.SymbolInformationSlice{}, symbols, d, nil)
}

// flatten appends symbols and their descendants to list. container names the block that holds symbols, if any.
func flatten(
	list protocol.SymbolInformationSlice, symbols []protocol.DocumentSymbol, d *document, container *string,
) protocol.SymbolInformationSlice {
	for _, symbol := range symbols {
		list = append(list, protocol.SymbolInformation{
			BaseSymbolInformation: protocol.BaseSymbolInformation{
				Name: symbol.Name, Kind: symbol.Kind, ContainerName: container,
			},
			Location: protocol.Location{URI: d.uri, Range: symbol.Range},
		})
		list = flatten(list, symbol.Children, d, &symbol.Name)
	}
	return list
}

// An outliner picks the nodes of one file from a tree.
type outliner struct {
	*analysis
	key       string // the key of the file
	blockKind protocol.SymbolKind
	file      *source.File // the file's first inclusion; later inclusions would repeat its symbols
}

// symbols appends to list a symbol for each node in block that comes from the outliner's file.
func (o *outliner) symbols(block *ast.Node, list []protocol.DocumentSymbol) []protocol.DocumentSymbol {
	for n := block.Child(); n != nil; n = n.Next() {
		file := n.Span().File()
		if o.file == nil && o.fileOf(file.Name).key == o.key {
			o.file = file
		}

		if file == o.file && strings.TrimSpace(n.Keyword()) != "" {
			list = append(list, o.symbolOf(n))
		} else {
			// The node is not shown, but the file may be included within it.
			list = o.symbols(n, list)
		}
	}
	return list
}

// symbolOf returns the symbol for n, with its children.
func (o *outliner) symbolOf(n *ast.Node) protocol.DocumentSymbol {
	symbol := protocol.DocumentSymbol{Name: validUTF8(shown(n.Keyword(), n.KeywordSpan()))}
	if n.IsBlock() {
		symbol.Kind = o.blockKind
		symbol.Name = strings.TrimSpace(symbol.Name + " " + label(n))
		symbol.Children = o.symbols(n, nil)
	} else {
		symbol.Kind = protocol.SymbolKindProperty
		symbol.Detail = new(summary(n))
	}

	symbol.SelectionRange = o.locate(diag.Span(n.KeywordSpan())).Range
	symbol.Range = o.locate(diag.Span(n.Span())).Range
	if symbol.Range.Start == symbol.Range.End { // it ends in another file
		symbol.Range = symbol.SelectionRange
	}
	return symbol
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

// shown returns text shortened for the outline, or a mask if its span at is secret.
func shown(text string, at source.Span) string {
	if at.IsHidden() {
		return report.Mask
	}
	return report.Truncate(text)
}

// summary returns the values of n as one short line.
func summary(n *ast.Node) string {
	var words []string
	for item := range n.Values().Strings {
		words = append(words, strings.Fields(shown(item.Text(), item.Span()))...)
	}
	return validUTF8(report.Truncate(strings.Join(words, " ")))
}

// folds returns the blocks, lists, here-documents and comments that span several lines. It goes by
// tokens, so a mistake in one statement unfolds nothing. For a language without tokens the result
// is null, and the editor folds by indentation.
func (s *server) folds(d *document, _ *protocol.FoldingRangeParams) *[]protocol.FoldingRange {
	language := s.analysisOf(d).Request().Language
	if !language.Editable() {
		return nil
	}
	text := source.Literal("", d.scannable())
	lines := region.Index(text.String())

	folds := []protocol.FoldingRange{}
	add := func(first, last int, kind protocol.FoldingRangeKind) {
		if first < last {
			folds = append(folds, protocol.FoldingRange{StartLine: uint32(first), EndLine: uint32(last), Kind: kind})
		}
	}

	// Comments on consecutive lines fold as one run. The initial run is empty, and not even line 0 continues it.
	runFirst, runLast := 0, -2
	var open []int // the line of each bracket that is not closed yet
	for _, t := range language.Scan(language.Flavor, text) {
		first, last := lines.Line(t.Start), lines.Line(max(t.Start, t.End-1))
		switch t.Kind {
		case '{', '(':
			open = append(open, first)
		case '}', ')':
			if len(open) > 0 {
				add(open[len(open)-1], first-1, "") // the closing line stays in view
				open = open[:len(open)-1]
			}
		case engine.Heredoc:
			add(first, last-1, "")
		case engine.BlockComment:
			add(first, last, protocol.FoldingRangeKindComment)
		case engine.LineComment:
			_, startsLine := source.Indent(text.String(), t.Start)
			if !startsLine || t.Directive(language.Flavor, text) != lexical.Comment {
				continue // it follows a statement, or is a directive such as #include
			}
			if first > runLast+1 {
				add(runFirst, runLast, protocol.FoldingRangeKindComment)
				runFirst = first
			}
			runLast = first
		}
	}
	add(runFirst, runLast, protocol.FoldingRangeKindComment)

	slices.SortStableFunc(folds, func(a, b protocol.FoldingRange) int { return cmp.Compare(a.StartLine, b.StartLine) })
	if limit := s.editor.maxFolds; limit > 0 && len(folds) > limit {
		folds = folds[:limit]
	}
	return &folds
}
