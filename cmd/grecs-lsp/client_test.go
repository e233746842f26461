package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// The tests run a server in a goroutine, and talk to it through pipes as an editor would:
//
//	c := start(t, files)
//	mark := c.open("dicod.conf", "timng| no;")
//	c.expect("dicod.conf 0.0-0.5 unknown-keyword")
//	hover := ask[*protocol.Hover](c, "hover", "dicod.conf", mark.position())
//
// A '|' in an opened text marks the cursor. The parameters of a request are written as JSON by hand,
// one field to a string. Lines and columns count from 0, and columns are in UTF-16 code units.

// A client plays the editor, in a directory of files.
type client struct {
	t     *testing.T
	in    io.WriteCloser // the server's input
	inbox chan envelope  // the messages from the server
	ended chan error     // receives the result of serve

	// These fields are updated only while the client waits for an answer.
	shown map[uri.URI][]protocol.Diagnostic // the latest diagnostics of each file
	told  []string                          // as JSON: other notifications, requests, and errors that answer no request
}

// launch starts a server in a new directory that holds files, and sends it nothing.
func launch(t *testing.T, files testenv.Files) *client {
	t.Helper()
	testenv.Enter(t, files)
	serverIn, in := io.Pipe()
	out, serverOut := io.Pipe()
	c := &client{
		t:     t,
		in:    in,
		inbox: make(chan envelope, 1000),
		ended: make(chan error, 1),
		shown: map[uri.URI][]protocol.Diagnostic{},
	}

	go func() {
		err := serve(serverIn, serverOut)
		c.ended <- errors.Join(err, serverOut.Close())
	}()
	go readMessages(t.Context(), out, c.inbox)
	t.Cleanup(func() { testenv.Check(t, in.Close()) })
	return c
}

// usualEditor holds the parameters of "initialize" for an editor that supports nested symbols and quick fixes.
const usualEditor = `{"capabilities":{"textDocument":{
	"documentSymbol":{"hierarchicalDocumentSymbolSupport":true},
	"codeAction":{"isPreferredSupport":true,"codeActionLiteralSupport":{"codeActionKind":{"valueSet":[]}}}
}}}`

// start starts and initializes a server for usualEditor.
func start(t *testing.T, files testenv.Files) *client {
	t.Helper()
	return startWith(t, files, usualEditor)
}

// startWith starts a server, and initializes it with params. At the end of the
// test, it checks that the server shuts down cleanly.
func startWith(t *testing.T, files testenv.Files, params string) *client {
	t.Helper()
	c := launch(t, files)
	_, err := c.call(protocol.MethodInitialize, []byte(params))
	testenv.Check(t, err)
	c.notify(protocol.MethodInitialized, "{}")

	t.Cleanup(func() {
		_, err := c.call(protocol.MethodShutdown, nil)
		testenv.Check(t, err)
		c.notify(protocol.MethodExit, "")
		testenv.Check(t, <-c.ended)
	})
	return c
}

// send writes one message to the server.
func (c *client) send(message jsonrpc2.Message) {
	testenv.Check(c.t, writeFrame(c.in, jsonrpc2.AppendMessage(nil, message)))
}

// notify sends a notification.
func (c *client) notify(method, params string) {
	c.send(jsonrpc2.NewNotification(method, []byte(params)))
}

// requestID is the ID of every request, since the client sends only one at a time.
var requestID = jsonrpc2.NewNumberID(1)

// call sends a request, and waits for its answer.
func (c *client) call(method string, params []byte) ([]byte, error) {
	c.send(jsonrpc2.NewCall(requestID, method, params))
	return c.answer()
}

// answer waits for the answer to the request that was sent last. It records the messages that come before that.
func (c *client) answer() ([]byte, error) {
	for e := range c.inbox {
		testenv.Check(c.t, e.err)
		if response, ok := e.message.(*jsonrpc2.Response); ok && response.ID() == requestID {
			return response.Result(), response.Err()
		}
		c.record(e.message)
	}
	c.t.Fatal("the server has ended without an answer")
	return nil, nil
}

// record stores a message from the server in c.shown or c.told.
func (c *client) record(message jsonrpc2.Message) {
	notification, ok := message.(*jsonrpc2.Notification)
	if !ok || notification.Method() != protocol.MethodTextDocumentPublishDiagnostics {
		c.told = append(c.told, string(jsonrpc2.AppendMessage(nil, message)))
		return
	}

	var params protocol.PublishDiagnosticsParams
	testenv.Check(c.t, protocol.Unmarshal(notification.Params(), &params))
	c.shown[params.URI] = params.Diagnostics
}

// uri returns the URI of the file called name. A name with a colon, such as "untitled:1", is a URI already.
func (c *client) uri(name string) uri.URI {
	if strings.Contains(name, ":") {
		return uri.URI(name)
	}
	absolute, err := filepath.Abs(name)
	testenv.Check(c.t, err)
	return uri.File(absolute)
}

// params returns the parameters of a message about the file called name, with any further fields.
func (c *client) params(name string, fields ...string) []byte {
	document := fmt.Sprintf(`"textDocument":{"uri":%q}`, c.uri(name))
	return []byte("{" + strings.Join(append([]string{document}, fields...), ",") + "}")
}

// quote returns a text as a JSON string. Go's own quoting differs for control characters.
func (c *client) quote(text string) []byte {
	quoted, err := json.Marshal(text)
	testenv.Check(c.t, err)
	return quoted
}

// A mark is a place in a text.
type mark struct{ line, column int }

// json returns m as the protocol writes a position.
func (m mark) json() string { return fmt.Sprintf(`{"line":%d,"character":%d}`, m.line, m.column) }

// position returns the field of a request that is about the position m.
func (m mark) position() string { return `"position":` + m.json() }

// emptyRange returns the field of a request that is about the empty range at m.
func (m mark) emptyRange() string { return fmt.Sprintf(`"range":{"start":%s,"end":%[1]s}`, m.json()) }

// These are fields of requests that several tests use.
const (
	firstLine     = `"range":{"start":{"line":0,"character":0},"end":{"line":0,"character":0}}`
	allLines      = `"range":{"start":{"line":0,"character":0},"end":{"line":9,"character":0}}`
	noDiagnostics = `"context":{"diagnostics":[]}`
	withSpaces    = `"options":{"tabSize":4,"insertSpaces":true}`
)

// open opens the file called name with a text, as version 1. It leaves out the first '|' of
// the text, and returns its place. With no '|', that is the end of the text.
func (c *client) open(name, text string) mark {
	before, after, _ := strings.Cut(text, "|")
	c.notify(protocol.MethodTextDocumentDidOpen, fmt.Sprintf(
		`{"textDocument":{"uri":%q,"languageId":"grecs","version":1,"text":%s}}`, c.uri(name), c.quote(before+after)))

	lastLine := before[strings.LastIndexByte(before, '\n')+1:]
	return mark{line: strings.Count(before, "\n"), column: len(utf16.Encode([]rune(lastLine)))}
}

// change replaces the whole text of an open file.
func (c *client) change(name, text string) {
	c.sendChange(name, fmt.Sprintf(`{"text":%s}`, c.quote(text)))
}

// sendChange sends one change to an open file, as version 2. The change is given as JSON.
func (c *client) sendChange(name, change string) {
	c.notify(protocol.MethodTextDocumentDidChange,
		fmt.Sprintf(`{"textDocument":{"uri":%q,"version":2},"contentChanges":[%s]}`, c.uri(name), change))
}

// request sends the request "textDocument/method" about the file called name, and returns its answer.
func (c *client) request(method, name string, fields ...string) ([]byte, error) {
	return c.call("textDocument/"+method, c.params(name, fields...))
}

// raw is like request, but the request must succeed. It returns the result as JSON.
func (c *client) raw(method, name string, fields ...string) string {
	c.t.Helper()
	result, err := c.request(method, name, fields...)
	testenv.Check(c.t, err)
	return string(result)
}

// ask is like c.raw, but decodes the result as an R.
func ask[R any](c *client, method, name string, fields ...string) R {
	c.t.Helper()
	var result R
	testenv.Check(c.t, protocol.Unmarshal([]byte(c.raw(method, name, fields...)), &result))
	return result
}

// expect checks all the diagnostics that the editor shows, in the order of their files' URIs. Each is written
// as the base name of its file, its range and its code: "dicod.conf 0.0-0.5 unknown-keyword".
func (c *client) expect(want ...string) {
	c.t.Helper()

	// The server publishes diagnostics before it answers any request, even one with an unknown method.
	_, _ = c.call("wait", nil)

	var got []string
	for _, name := range slices.Sorted(maps.Keys(c.shown)) {
		for _, d := range c.shown[name] {
			got = append(got, fmt.Sprint(filepath.Base(string(name)), " ", brief(d.Range), " ", d.Code))
		}
	}
	testenv.Equal(c.t, got, want)
}

// brief writes a range as LINE.COLUMN-LINE.COLUMN.
func brief(r protocol.Range) string {
	return fmt.Sprintf("%d.%d-%d.%d", r.Start.Line, r.Start.Character, r.End.Line, r.End.Character)
}

// applied returns text after edits, which must be in reading order.
func applied(text string, edits []protocol.TextEdit) string {
	lines := region.Index(text)
	for _, e := range slices.Backward(edits) {
		start := lines.Offset(pointOf(e.Range.Start))
		end := lines.Offset(pointOf(e.Range.End))
		text = text[:start] + e.NewText + text[end:]
	}
	return text
}

// errorCode returns the JSON-RPC code of err, or 0 if it has none.
func errorCode(err error) int {
	if failure, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		return int(failure.Code)
	}
	return 0
}

// These error codes are copied from the specifications, so that the tests do not rely on the server's own.
const (
	codeParseError           = -32700
	codeInvalidRequest       = -32600
	codeMethodNotFound       = -32601
	codeInvalidParams        = -32602
	codeServerNotInitialized = -32002
	codeRequestCanceled      = -32800
	codeRequestFailed        = -32803
)

// checkContains fails the test unless text contains part.
func checkContains(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%q lacks %q", text, part)
	}
}

// checkPrefix fails the test unless text starts with prefix.
func checkPrefix(t *testing.T, text, prefix string) {
	t.Helper()
	if !strings.HasPrefix(text, prefix) {
		t.Errorf("%q does not start with %q", text, prefix)
	}
}
