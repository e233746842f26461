package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestLifecycle(t *testing.T) {
	c := launch(t, nil)
	codeOf := func(method, params string) int {
		_, err := c.call(method, []byte(params))
		return errorCode(err)
	}

	// Before "initialize", notifications are dropped and requests are refused.
	c.open("early", "a = 1;")
	testenv.Equal(t, codeOf(protocol.MethodShutdown, ""), codeServerNotInitialized)

	// "initialize" may be tried again after a failure, but not after a success.
	testenv.Equal(t, codeOf(protocol.MethodInitialize, `{"capabilities":7}`), codeInvalidParams)
	testenv.Equal(t, codeOf(protocol.MethodInitialize, "{}"), 0)
	testenv.Equal(t, codeOf(protocol.MethodInitialize, "{}"), codeInvalidRequest)

	// An unknown method is an error only in a request.
	c.notify("$/unknown", "{}")
	testenv.Equal(t, codeOf("$/unknown", ""), codeMethodNotFound)

	// After "shutdown", even a malformed notification is dropped, and requests are refused again.
	testenv.Equal(t, codeOf(protocol.MethodShutdown, ""), 0)
	c.notify(protocol.MethodTextDocumentDidOpen, "[]")
	testenv.Equal(t, codeOf(protocol.MethodShutdown, ""), codeInvalidRequest)

	if len(c.shown) > 0 || len(c.told) > 0 {
		t.Errorf("a notification has had an effect: %v %v", c.shown, c.told)
	}
	c.notify(protocol.MethodExit, "")
	testenv.Check(t, <-c.ended)
}

func TestLeavingWithoutShutdownIsAFailure(t *testing.T) {
	c := launch(t, nil)
	c.notify(protocol.MethodExit, "")
	if err := <-c.ended; err == nil {
		t.Error("an early exit is no failure")
	}

	c = launch(t, nil)
	testenv.Check(t, c.in.Close())
	if err := <-c.ended; err == nil {
		t.Error("an early end of the input is no failure")
	}
}

func TestTheServerEndsWithTheEditor(t *testing.T) {
	testenv.Need(t, "sleep")
	c := launch(t, nil)
	editor := exec.CommandContext(t.Context(), "sleep", "600")
	testenv.Check(t, editor.Start())
	_, err := c.call(protocol.MethodInitialize, fmt.Appendf(nil, `{"processId":%d}`, editor.Process.Pid))
	testenv.Check(t, err)

	testenv.Check(t, editor.Process.Kill())
	_ = editor.Wait() // it was killed
	if err := <-c.ended; err == nil {
		t.Error("the end of the editor is no failure")
	}
}

func TestErrorsOfJSONRPC(t *testing.T) {
	tests := []struct {
		message string
		code    int
	}{
		{message: "Content-Length: 1\r\n\r\n{", code: codeParseError},
		{message: "Content-Length: 2\r\n\r\n{}", code: codeInvalidRequest},
		{
			message: "Content-Type: application/vscode-jsonrpc; charset=utf-16\r\nContent-Length: 2\r\n\r\n{}",
			code:    codeParseError,
		},
		{
			message: "Content-Length: 2\r\nContent-Type: application/vscode-jsonrpc; charset=utf8\r\n\r\n[]",
			code:    codeInvalidRequest,
		},
	}
	c := start(t, nil)
	for _, test := range tests {
		_, err := io.WriteString(c.in, test.message)
		testenv.Check(t, err)
	}

	c.expect() // this also collects the errors in c.told
	for i, test := range tests {
		got := c.told[i]
		if !strings.Contains(got, `"id":null`) || !strings.Contains(got, fmt.Sprint(test.code)) {
			t.Errorf("%q gives %s, want a null ID and the code %d", test.message, got, test.code)
		}
	}
}

// stallM4 makes m4 a program that never ends, and returns a function that waits for it to start.
func stallM4(t *testing.T) (waitForM4 func()) {
	t.Helper()
	testenv.Need(t, "sleep")
	bin := t.TempDir()
	script := fmt.Sprintf("#!/bin/sh\n: >'%s/started'\nexec sleep 600\n", bin)
	testenv.Check(t, os.WriteFile(filepath.Join(bin, "m4"), []byte(script), 0o755))
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))

	return func() {
		for os.Remove(filepath.Join(bin, "started")) != nil {
			time.Sleep(time.Millisecond)
		}
	}
}

func TestAKeystrokeCancelsTheCheckThatItOutdates(t *testing.T) {
	waitForM4 := stallM4(t)
	c := start(t, testenv.Files{".grecs.conf": "files dicod.conf { root .; }"})
	c.open("dicod.conf", "m4_define([A],[1])\n")
	waitForM4()

	// The new text needs no m4, and the first diagnostics that arrive are for it.
	c.change("dicod.conf", "timing no;\n")
	first := <-c.inbox
	checkContains(t, string(first.message.(*jsonrpc2.Notification).Params()), `"version":2`)
}

func TestARequestCanBeCanceled(t *testing.T) {
	waitForM4 := stallM4(t)
	c := start(t, testenv.Files{".grecs.conf": "files dicod.conf { root .; }"})
	c.open("dicod.conf", "m4_define([A],[1])\n")
	waitForM4()

	// The request is canceled while it waits behind the stalled check. The change then ends that check.
	c.send(jsonrpc2.NewCall(requestID, protocol.MethodTextDocumentDocumentSymbol, c.params("dicod.conf")))
	c.notify(protocol.MethodCancelRequest, `{"id":1}`)
	c.change("dicod.conf", "timng no;\n")

	_, err := c.answer()
	testenv.Equal(t, errorCode(err), codeRequestCanceled)
	c.expect("dicod.conf 0.0-0.5 unknown-keyword")
}

func FuzzFraming(f *testing.F) {
	for _, seed := range []string{
		"Content-Length: 2\r\n\r\n{}",
		"content-length:x\n\n",
		"Content-Type: a/b; charset=x\r\n\r\n",
		"Content-Length: 1\r\n\r\n\xe9",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		// Read as a stream, the data gives either a message or an error for each frame.
		for body, err := range frames(bytes.NewReader(data)) {
			e := decode(body, err)
			if (e.message == nil) == (e.err == nil) {
				t.Errorf("%q gives the message %v and the error %v", body, e.message, e.err)
			}
		}

		// Sent as a body, the data arrives whole, and does not disturb the next body.
		var stream bytes.Buffer
		testenv.Check(t, writeFrame(&stream, data))
		testenv.Check(t, writeFrame(&stream, []byte("last")))
		var got []string
		for body, err := range frames(&stream) {
			testenv.Check(t, err)
			got = append(got, string(body))
		}
		want := string([]rune(string(data))) // each byte that is not UTF-8 becomes U+FFFD
		testenv.Equal(t, got, []string{want, "last"})
	})
}
