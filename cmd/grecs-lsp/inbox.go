package main

import (
	"context"
	"encoding/json"
	"io"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// Messages are read ahead of the one that is being handled, so that a later one can cancel work in progress.

// readAhead is the number of messages that may wait to be handled.
const readAhead = 32

// An envelope is one message from the editor.
type envelope struct {
	message jsonrpc2.Message
	err     error // why there is no message

	request context.Context // for a request: done once the editor cancels it
	finish  func()          // for a request: called once it has been answered
	texts   context.Context // done once a later message changes a text
}

// readMessages sends each message of in to inbox, and closes inbox at the end of the input.
func readMessages(ctx context.Context, in io.Reader, inbox chan<- envelope) {
	defer close(inbox)
	var unanswered sync.Map // from the ID of a request to its context.CancelFunc
	texts, outdate := context.WithCancel(ctx)

	for body, err := range frames(in) {
		e := decode(body, err)
		switch m := e.message.(type) {
		case *jsonrpc2.Call:
			request, cancel := context.WithCancel(ctx)
			unanswered.Store(m.ID(), cancel)
			e.request = request
			e.finish = func() {
				cancel()
				unanswered.Delete(m.ID())
			}
		case *jsonrpc2.Notification:
			switch m.Method() {
			case protocol.MethodCancelRequest:
				if cancel, found := unanswered.Load(canceledID(m.Params())); found {
					cancel.(context.CancelFunc)()
				}
			case protocol.MethodTextDocumentDidChange, protocol.MethodTextDocumentDidClose, protocol.MethodExit:
				// Any check of the earlier texts is wasted work.
				outdate()
				texts, outdate = context.WithCancel(ctx)
			}
		}
		e.texts = texts
		inbox <- e
	}
	context.AfterFunc(ctx, outdate) // the last text stays current until the server ends
}

// decode returns the envelope for the body of a frame, or for frameErr if the frame was refused.
func decode(body []byte, frameErr error) envelope {
	if frameErr != nil {
		return envelope{err: jsonrpc2.NewError(jsonrpc2.ParseError, frameErr.Error())}
	}

	message, err := jsonrpc2.DecodeMessage(body)
	if err == nil {
		return envelope{message: message}
	}
	if !json.Valid(body) {
		return envelope{err: jsonrpc2.NewError(jsonrpc2.ParseError, "the message is not valid JSON")}
	}
	const notRPC = "the message is not a JSON-RPC 2.0 request, response or notification"
	return envelope{err: jsonrpc2.NewError(jsonrpc2.InvalidRequest, notRPC)}
}

// canceledID returns the ID of the request that the parameters of a "$/cancelRequest" name.
func canceledID(raw []byte) jsonrpc2.ID {
	var params protocol.CancelParams
	_ = protocol.Unmarshal(raw, &params) // a malformed one cancels nothing
	switch id := params.ID.(type) {
	case protocol.Integer:
		return jsonrpc2.NewNumberID(int64(id))
	case protocol.String:
		return jsonrpc2.NewStringID(string(id))
	}
	return jsonrpc2.ID{}
}
