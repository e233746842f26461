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

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A client plays the editor, in a directory of files.
type client struct {
	t     *testing.T
	in    io.WriteCloser
	inbox chan envelope
	ended chan error
	shown map[uri.URI][]protocol.Diagnostic
	told  []string // messages, requests, and errors that answer no request
}

// launch starts a server, and sends it nothing.
func launch(t *testing.T, files testenv.Files) *client {
	t.Helper()
	testenv.Enter(t, files)
	serverIn, in := io.Pipe()
	out, serverOut := io.Pipe()
	c := &client{
		t: t, in: in, inbox: make(chan envelope, 1000),
		ended: make(chan error, 1), shown: map[uri.URI][]protocol.Diagnostic{},
	}
	go func() { c.ended <- errors.Join(serve(serverIn, serverOut), serverOut.Close()) }()
	go readMessages(t.Context(), out, c.inbox)
	t.Cleanup(func() { testenv.Check(t, in.Close()) })
	return c
}

const everything = `{"capabilities":{"textDocument":{
	"documentSymbol":{"hierarchicalDocumentSymbolSupport":true},
	"codeAction":{"isPreferredSupport":true,"codeActionLiteralSupport":{"codeActionKind":{"valueSet":[]}}}
}}}`

// start starts a server for an editor that supports everything.
func start(t *testing.T, files testenv.Files) *client {
	t.Helper()
	return startWith(t, files, everything)
}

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

func (c *client) notify(method, params string) {
	c.send(jsonrpc2.NewNotification(method, []byte(params)))
}

func (c *client) send(message jsonrpc2.Message) {
	testenv.Check(c.t, writeFrame(c.in, jsonrpc2.AppendMessage(nil, message)))
}

func (c *client) call(method string, params []byte) ([]byte, error) {
	c.send(jsonrpc2.NewCall(jsonrpc2.NewNumberID(1), method, params))
	return c.answer()
}

// answer waits for the answer to request 1.
func (c *client) answer() ([]byte, error) {
	for {
		e, open := <-c.inbox
		testenv.Check(c.t, e.err)
		testenv.Equal(c.t, open, true)
		message := e.message
		if m, ok := message.(*jsonrpc2.Response); ok && m.ID() == jsonrpc2.NewNumberID(1) {
			return m.Result(), m.Err()
		}
		if m, ok := message.(*jsonrpc2.Notification); ok && m.Method() == protocol.MethodTextDocumentPublishDiagnostics {
			var p protocol.PublishDiagnosticsParams
			testenv.Check(c.t, protocol.Unmarshal(m.Params(), &p))
			c.shown[p.URI] = p.Diagnostics
		} else {
			c.told = append(c.told, string(jsonrpc2.AppendMessage(nil, message)))
		}
	}
}

func (c *client) uri(name string) uri.URI {
	if strings.Contains(name, ":") {
		return uri.URI(name)
	}
	absolute, err := filepath.Abs(name)
	testenv.Check(c.t, err)
	return uri.File(absolute)
}

// params returns those that name a file, with more of their fields.
func (c *client) params(name, inner, outer string) []byte {
	return fmt.Appendf(nil, `{"textDocument":{"uri":%q%s}%s}`, c.uri(name), inner, outer)
}

func (c *client) tell(method string, params []byte) {
	c.send(jsonrpc2.NewNotification("textDocument/"+method, params))
}

// open opens a file with a text, and returns the position of the '|' that this omits.
func (c *client) open(name, text string) (position string) {
	before, after, _ := strings.Cut(text, "|")
	c.tell("didOpen",
		c.params(name, fmt.Sprintf(`,"languageId":"grecs","version":1,"text":%s`, c.quote(before+after)), ""))
	column := len(utf16.Encode([]rune(before[strings.LastIndexByte(before, '\n')+1:])))
	return fmt.Sprintf(`{"line":%d,"character":%d}`, strings.Count(before, "\n"), column)
}

func (c *client) change(name, text string) {
	c.tell("didChange", c.params(name, `,"version":2`, fmt.Sprintf(`,"contentChanges":[{"text":%s}]`, c.quote(text))))
}

// quote returns a text as a JSON string. Go's own quoting differs for control characters.
func (c *client) quote(text string) []byte {
	quoted, err := json.Marshal(text)
	testenv.Check(c.t, err)
	return quoted
}

func ask[R any](c *client, method, name, more string) (result R) {
	c.t.Helper()
	raw, err := c.call("textDocument/"+method, c.params(name, "", more))
	testenv.Check(c.t, err)
	testenv.Check(c.t, protocol.Unmarshal(raw, &result))
	return result
}

func brief(r protocol.Range) string {
	return fmt.Sprintf("%d.%d-%d.%d", r.Start.Line, r.Start.Character, r.End.Line, r.End.Character)
}

// expect checks all the diagnostics that the editor shows.
func (c *client) expect(want ...string) {
	c.t.Helper()
	_, _ = c.call("wait", nil) // any request is answered after them
	var got []string
	for _, name := range slices.Sorted(maps.Keys(c.shown)) {
		for _, d := range c.shown[name] {
			got = append(got, fmt.Sprint(filepath.Base(string(name)), " ", brief(d.Range), " ", d.Code))
		}
	}
	testenv.Equal(c.t, got, want)
}
