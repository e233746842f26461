package main

import (
	"context"
	"os"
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
	s.initialized, s.editor = true, abilitiesOf(&params)
	// A server in a container cannot see the editor's process at all.
	if pid := params.ProcessID; pid != nil && isRunning(int(*pid)) {
		go s.stopAfter(ctx, int(*pid))
	}
	return protocol.Marshal(protocol.InitializeResult{
		ServerInfo:   protocol.ServerInfo{Name: "grecs-lsp", Version: protocol.NewOptional(cli.Version())},
		Capabilities: s.capabilities(),
	})
}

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

func isRunning(pid int) bool {
	process, err := os.FindProcess(pid)
	if err != nil {
		return false
	}
	defer process.Release() //nolint:errcheck // it only frees a handle
	return process.Signal(syscall.Signal(0)) == nil
}
