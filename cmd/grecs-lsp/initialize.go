package main

import (
	"context"
	"os"
	"slices"
	"syscall"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/cli"
)

// initialize answers the first request. ctx is done when the server ends.
func (s *server) initialize(ctx context.Context, raw []byte) ([]byte, error) {
	if s.initialized {
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "initialize may be sent only once")
	}
	var params protocol.InitializeParams
	if err := protocol.Unmarshal(raw, &params); err != nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "%v", err)
	}
	s.initialized = true
	s.editor = abilitiesOf(&params)
	// A server in a container cannot see the editor's process at all.
	if pid := params.ProcessID; pid != nil && isRunning(int(*pid)) {
		go s.stopAfter(ctx, int(*pid))
	}
	return protocol.Marshal(protocol.InitializeResult{
		ServerInfo:   protocol.ServerInfo{Name: "grecs-lsp", Version: protocol.NewOptional(cli.Version())},
		Capabilities: s.capabilities(),
	})
}

// capabilities returns the features that the server offers to this editor.
func (s *server) capabilities() protocol.ServerCapabilities {
	const yes = protocol.Boolean(true)
	capabilities := protocol.ServerCapabilities{
		// With the whole text in each change, one that is lost does no lasting harm.
		TextDocumentSync: &protocol.TextDocumentSyncOptions{
			OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: yes,
		},
		CompletionProvider: &protocol.CompletionOptions{TriggerCharacters: []string{"/", "<", `"`}},

		DocumentLinkProvider: &protocol.DocumentLinkOptions{},

		HoverProvider: yes, DefinitionProvider: yes,
		ReferencesProvider: yes, RenameProvider: yes, FoldingRangeProvider: yes,
		DocumentSymbolProvider: yes, DocumentFormattingProvider: yes,
	}
	if s.editor.prepareRename {
		capabilities.RenameProvider = &protocol.RenameOptions{PrepareProvider: new(true)}
	}
	if s.editor.codeActions {
		capabilities.CodeActionProvider = &protocol.CodeActionOptions{
			CodeActionKinds: []protocol.CodeActionKind{protocol.CodeActionKindQuickFix},
		}
	}
	return capabilities
}

// stopAfter stops the server once the editor's process has ended, even if another process keeps the input open.
func (s *server) stopAfter(ctx context.Context, pid int) {
	for range time.Tick(time.Second) {
		if ctx.Err() != nil || !isRunning(pid) {
			s.stop()
			return
		}
	}
}

// isRunning reports whether the server can see and signal the process pid.
func isRunning(pid int) bool {
	process, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	defer process.Release() //nolint:errcheck // it only frees a handle
	return process.Signal(syscall.Signal(0)) == nil
}

// abilities holds what the editor has said about itself. The server sends it nothing that it has not asked for.
type abilities struct {
	isNeovim bool

	nestedSymbols  bool // the outline may be a tree
	allSymbolKinds bool // it knows the kinds of symbol added after the protocol's first version
	codeActions    bool // it accepts quick fixes
	preferredFixes bool // a quick fix may be marked as preferred
	markdownHover  bool // Markdown is its first choice for a hover
	prepareRename  bool // it can ask whether a name may be renamed
	versionedEdits bool // an edit may name the version of its document

	maxFolds           int  // the most folds that it wants, or 0 for no limit
	snippets           bool // a completion may have tab stops
	allCompletionKinds bool // it knows the later kinds of completion, such as folders

	watchers         bool // it can be asked to watch files
	relativePatterns bool // a watch may give its directory apart from its pattern
}

// abilitiesOf extracts the editor's abilities from its first request, in which every part is optional.
func abilitiesOf(params *protocol.InitializeParams) abilities {
	text := orZero(params.Capabilities.TextDocument)
	symbols := orZero(text.DocumentSymbol)
	actions := orZero(text.CodeAction)
	completion := orZero(text.Completion)
	workspace := orZero(params.Capabilities.Workspace)
	watching := orZero(workspace.DidChangeWatchedFiles)
	return abilities{
		isNeovim: params.ClientInfo.Name == "Neovim",

		nestedSymbols:  orZero(symbols.HierarchicalDocumentSymbolSupport),
		allSymbolKinds: orZero(symbols.SymbolKind).ValueSet != nil,
		codeActions:    actions.CodeActionLiteralSupport.CodeActionKind.ValueSet != nil,
		preferredFixes: orZero(actions.IsPreferredSupport),
		prepareRename:  orZero(orZero(text.Rename).PrepareSupport),
		versionedEdits: orZero(orZero(workspace.WorkspaceEdit).DocumentChanges),
		markdownHover:  slices.Index(orZero(text.Hover).ContentFormat, protocol.MarkupKindMarkdown) == 0,

		maxFolds:           int(orZero(orZero(text.FoldingRange).RangeLimit)),
		snippets:           orZero(orZero(completion.CompletionItem).SnippetSupport),
		allCompletionKinds: orZero(completion.CompletionItemKind).ValueSet != nil,

		watchers:         orZero(watching.DynamicRegistration),
		relativePatterns: orZero(watching.RelativePatternSupport),
	}
}

// orZero returns *p, or the zero value if p is nil.
func orZero[T any](p *T) T {
	if p == nil {
		var zero T
		return zero
	}
	return *p
}
