package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// A server handles one message at a time, in their order.
type server struct {
	out     io.Writer
	failure error // the first error in encoding or writing a message; it ends serve

	editor      abilities
	initialized bool               // the editor has sent "initialize"
	shutDown    bool               // the editor has sent "shutdown"
	stop        context.CancelFunc // ends serve

	documents map[uri.URI]*document // by their URIs in normal form
	published map[uri.URI]bool      // the files that have diagnostics in the editor
	pending   bool                  // something has changed since diagnostics were published

	requests     int64          // how many requests the server has sent
	watched      map[watch]bool // what the editor has been asked to watch
	registration string         // the ID under which watched is registered
}

// A handler takes the parameters of a request, and returns the result.
type handler func(ctx context.Context, params []byte) ([]byte, error)

// errCanceled answers a request that the editor has canceled.
var errCanceled = jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesRequestCancelled), "the request was canceled")

// serve runs until the editor says exit, closes the input or ends.
func serve(in io.Reader, out io.Writer) error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	s := &server{out: out, stop: stop, documents: map[uri.URI]*document{}, published: map[uri.URI]bool{}}
	inbox := make(chan envelope, readAhead)
	go readMessages(ctx, in, inbox)

	for ctx.Err() == nil && s.failure == nil {
		select {
		case <-ctx.Done():
		case e, open := <-inbox:
			if !open {
				stop()
				break
			}
			s.receive(ctx, e)

			// A message that is waiting may change the text again, so check only when there is none.
			if len(inbox) == 0 && !s.shutDown {
				s.recoverPanic(func() { s.refresh(e.texts) })
			}
		}
	}

	if s.failure == nil && !s.shutDown {
		return errors.New("the editor left without a shutdown request")
	}
	return s.failure
}

// receive handles one message, and answers it if it is a request or is malformed.
func (s *server) receive(ctx context.Context, e envelope) {
	switch m := e.message.(type) {
	case *jsonrpc2.Call:
		defer e.finish()
		var result []byte
		var err error = jsonrpc2.NewError(jsonrpc2.InternalError, "the server failed") // the answer after a panic
		s.recoverPanic(func() {
			if m.Method() == protocol.MethodInitialize {
				result, err = s.initialize(ctx, m.Params())
			} else {
				result, err = s.call(e.request, m.Method(), m.Params())
			}
		})
		s.send(jsonrpc2.NewResponse(m.ID(), result, err))
	case *jsonrpc2.Notification:
		s.recoverPanic(func() { s.handleNotification(m.Method(), m.Params()) })
	case *jsonrpc2.Response: // the server needs no answer to what it asks
	default:
		// The message could not be read, and may have been a change.
		s.markUnsynced()
		s.send(jsonrpc2.NewResponse(jsonrpc2.ID{}, nil, e.err))
	}
}

// recoverPanic calls work. If work panics, it tells the editor and keeps the server running.
func (s *server) recoverPanic(work func()) {
	defer func() {
		if fault := recover(); fault != nil {
			s.showMessage(protocol.MessageTypeError, fmt.Sprint("internal error: ", fault))
		}
	}()
	work()
}

// call answers any request but "initialize".
func (s *server) call(ctx context.Context, method string, params []byte) ([]byte, error) {
	switch {
	case !s.initialized:
		return nil, jsonrpc2.NewError(jsonrpc2.Code(protocol.ErrorCodesServerNotInitialized), "initialize must come first")
	case s.shutDown:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has been shut down")
	}

	s.refresh(ctx)
	if ctx.Err() != nil {
		return nil, errCanceled
	}
	if method == protocol.MethodShutdown {
		s.shutDown = true
		return []byte("null"), nil
	}
	handle := map[string]handler{
		protocol.MethodTextDocumentCompletion:     documentHandler(s, s.complete),
		protocol.MethodTextDocumentHover:          documentHandler(s, s.hover),
		protocol.MethodTextDocumentDefinition:     documentHandler(s, s.definition),
		protocol.MethodTextDocumentReferences:     documentHandler(s, s.references),
		protocol.MethodTextDocumentFoldingRange:   documentHandler(s, s.folds),
		protocol.MethodTextDocumentDocumentLink:   documentHandler(s, s.links),
		protocol.MethodTextDocumentDocumentSymbol: documentHandler(s, s.outline),
		protocol.MethodTextDocumentCodeAction:     fallibleHandler(s, s.quickFixes),
		protocol.MethodTextDocumentPrepareRename:  fallibleHandler(s, s.prepareRename),
		protocol.MethodTextDocumentRename:         fallibleHandler(s, s.rename),
		protocol.MethodTextDocumentFormatting:     documentHandler(s, s.format),
	}[method]
	if handle == nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "there is no method %q", method)
	}
	return handle(ctx, params)
}

// documentHandler adapts a function that answers a request about a document.
func documentHandler[P, R any](s *server, work func(*document, *P) R) handler {
	return fallibleHandler(s, func(_ context.Context, d *document, params *P) (R, error) { return work(d, params), nil })
}

// fallibleHandler is like documentHandler, for a function that loads files and may fail.
// It decodes the request, finds its document and brings the analyses up to date before it calls work.
func fallibleHandler[P, R any](s *server, work func(context.Context, *document, *P) (R, error)) handler {
	return func(ctx context.Context, raw []byte) ([]byte, error) {
		var params P
		if err := protocol.Unmarshal(raw, &params); err != nil {
			return nil, invalidParams(err)
		}
		var named protocol.DocumentLinkParams // the smallest type that names a document
		if err := protocol.Unmarshal(raw, &named); err != nil {
			return nil, invalidParams(err)
		}

		// A file that is not open counts as open for this one request.
		d, isOpen := s.documents[named.TextDocument.URI]
		if !isOpen {
			var err error
			if d, err = readClosed(raw); err != nil {
				return nil, invalidParams(err)
			}
			s.documents[named.TextDocument.URI] = d
			s.invalidate(d)
			defer s.close(&protocol.DidCloseTextDocumentParams{TextDocument: named.TextDocument})
		}
		if d.unsynced {
			return nil, jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesContentModified),
				"a change to the text may have been lost; change it again")
		}
		if finished := s.analyzeAll(ctx); !finished {
			return nil, errCanceled
		}

		result, err := work(ctx, d, &params)
		if ctx.Err() != nil {
			return nil, errCanceled
		}
		if err != nil {
			return nil, jsonrpc2.NewError(jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed), validUTF8(err.Error()))
		}
		return protocol.Marshal(result)
	}
}

// invalidParams returns the answer to a request whose parameters cannot be used because of err.
func invalidParams(err error) error {
	return jsonrpc2.NewError(jsonrpc2.InvalidParams, validUTF8(err.Error()))
}

// handleNotification handles a message that needs no answer. It ignores unknown methods.
func (s *server) handleNotification(method string, params []byte) {
	if method == protocol.MethodExit {
		s.stop()
	}
	if !s.initialized || s.shutDown {
		return
	}

	var err error
	switch method {
	case protocol.MethodTextDocumentDidOpen:
		err = s.open(params)
	case protocol.MethodTextDocumentDidChange:
		err = decodeAndCall(params, s.change)
	case protocol.MethodTextDocumentDidClose:
		err = decodeAndCall(params, s.close)
	case protocol.MethodInitialized, protocol.MethodTextDocumentDidSave, protocol.MethodWorkspaceDidChangeWatchedFiles:
		s.invalidateAll()
	}
	if err != nil {
		s.markUnsynced()
		s.showMessage(protocol.MessageTypeError, method+" is malformed: "+err.Error())
	}
}

// decodeAndCall decodes the parameters raw, and calls work with them if they are valid.
func decodeAndCall[P any](raw []byte, work func(*P)) error {
	var params P
	err := protocol.Unmarshal(raw, &params)
	if err == nil {
		work(&params)
	}
	return err
}

// send writes a message to the editor.
func (s *server) send(message jsonrpc2.Message) {
	body, err := jsonrpc2.EncodeMessage(message)
	if err == nil {
		err = writeFrame(s.out, body)
	}
	if err != nil {
		s.fail(err)
	}
}

// fail makes serve end with err, unless there is an earlier failure.
func (s *server) fail(err error) {
	if s.failure == nil {
		s.failure = err
	}
}

// notify sends a notification to the editor.
func notify[P any](s *server, method string, params *P) {
	raw, err := protocol.Marshal(params)
	if err != nil {
		s.fail(err)
		return
	}
	s.send(jsonrpc2.NewNotification(method, raw))
}

// request sends a request to the editor, and does not wait for the answer.
func request[P any](s *server, method string, params *P) {
	raw, err := protocol.Marshal(params)
	if err != nil {
		s.fail(err)
		return
	}
	s.requests++
	s.send(jsonrpc2.NewCall(jsonrpc2.NewNumberID(s.requests), method, raw))
}

// showMessage asks the editor to show message to the user.
func (s *server) showMessage(kind protocol.MessageType, message string) {
	notify(s, protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: kind, Message: validUTF8(message)})
}

// validUTF8 returns text that JSON can hold.
func validUTF8(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }
