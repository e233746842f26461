package main

import (
	"slices"

	"go.lsp.dev/protocol"
)

// abilities is what the client has said about itself. The server sends it nothing that it has not asked for.
type abilities struct {
	isNeovim bool

	nestedSymbols  bool
	allSymbolKinds bool // and not only those of the protocol's first version
	codeActions    bool
	preferredFixes bool
	markdownHover  bool
	prepareRename  bool
	versionedEdits bool

	maxFolds           int // or 0
	snippets           bool
	allCompletionKinds bool

	watchers         bool
	relativePatterns bool
}

func abilitiesOf(params *protocol.InitializeParams) abilities {
	text := orZero(params.Capabilities.TextDocument)
	symbols, actions, completion := orZero(text.DocumentSymbol), orZero(text.CodeAction), orZero(text.Completion)
	watching := orZero(orZero(params.Capabilities.Workspace).DidChangeWatchedFiles)
	return abilities{
		isNeovim: params.ClientInfo.Name == "Neovim",

		nestedSymbols:  orZero(symbols.HierarchicalDocumentSymbolSupport),
		allSymbolKinds: orZero(symbols.SymbolKind).ValueSet != nil,
		codeActions:    actions.CodeActionLiteralSupport.CodeActionKind.ValueSet != nil,
		preferredFixes: orZero(actions.IsPreferredSupport),
		prepareRename:  orZero(orZero(text.Rename).PrepareSupport),
		versionedEdits: orZero(orZero(orZero(params.Capabilities.Workspace).WorkspaceEdit).DocumentChanges),
		markdownHover:  slices.Index(orZero(text.Hover).ContentFormat, protocol.MarkupKindMarkdown) == 0,

		maxFolds:           int(orZero(orZero(text.FoldingRange).RangeLimit)),
		snippets:           orZero(orZero(completion.CompletionItem).SnippetSupport),
		allCompletionKinds: orZero(completion.CompletionItemKind).ValueSet != nil,

		watchers:         orZero(watching.DynamicRegistration),
		relativePatterns: orZero(watching.RelativePatternSupport),
	}
}

func orZero[T any](p *T) (value T) {
	if p != nil {
		value = *p
	}
	return value
}
