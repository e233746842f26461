package main

import (
	"bytes"
	"errors"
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

// status returns the code of the error that answers a request, or 0.
func status(_ []byte, err error) int {
	if failure, ok := errors.AsType[*jsonrpc2.Error](err); ok {
		return int(failure.Code)
	}
	return 0
}

func TestLifecycle(t *testing.T) {
	c := launch(t, nil)
	c.open("early", "a = 1;")
	testenv.Equal(t, status(c.call(protocol.MethodShutdown, nil)), -32002)
	testenv.Equal(t, status(c.call(protocol.MethodInitialize, []byte(`{"capabilities":7}`))), -32602)
	testenv.Equal(t, status(c.call(protocol.MethodInitialize, []byte("{}"))), 0)
	testenv.Equal(t, status(c.call(protocol.MethodInitialize, []byte("{}"))), -32600)
	c.notify("$/unknown", "{}")
	testenv.Equal(t, status(c.call("$/unknown", nil)), -32601)
	testenv.Equal(t, status(c.call(protocol.MethodShutdown, nil)), 0)
	c.notify(protocol.MethodTextDocumentDidOpen, "[]")
	testenv.Equal(t, status(c.call(protocol.MethodShutdown, nil)), -32600)
	testenv.Equal(t, fmt.Sprint(c.shown, c.told), "map[] []")
	c.notify(protocol.MethodExit, "")
	testenv.Check(t, <-c.ended)
}

func TestLeavingWithoutShutdownIsAFailure(t *testing.T) {
	c := launch(t, nil)
	c.notify(protocol.MethodExit, "")
	testenv.Equal(t, <-c.ended != nil, true)

	c = launch(t, nil)
	testenv.Check(t, c.in.Close())
	testenv.Equal(t, <-c.ended != nil, true)
}

func TestTheServerEndsWithTheEditor(t *testing.T) {
	testenv.Need(t, "sleep")
	editor, c := exec.CommandContext(t.Context(), "sleep", "600"), launch(t, nil)
	testenv.Check(t, editor.Start())
	testenv.Equal(t,
		status(c.call(protocol.MethodInitialize, fmt.Appendf(nil, `{"processId":%d}`, editor.Process.Pid))), 0)
	testenv.Check(t, editor.Process.Kill())
	_ = editor.Wait() // it was killed
	testenv.Equal(t, <-c.ended != nil, true)
}

func TestErrorsOfJSONRPC(t *testing.T) {
	c := start(t, nil)
	for _, text := range []string{
		"Content-Length: 1\r\n\r\n{", "Content-Length: 2\r\n\r\n{}",
		"Content-Type: application/vscode-jsonrpc; charset=utf-16\r\nContent-Length: 2\r\n\r\n{}",
		"Content-Length: 2\r\nContent-Type: application/vscode-jsonrpc; charset=utf8\r\n\r\n[]",
	} {
		_, err := io.WriteString(c.in, text)
		testenv.Check(t, err)
	}
	c.expect()
	for i, code := range []string{"-32700", "-32600", "-32700", "-32600"} {
		testenv.Equal(t, strings.Contains(c.told[i], `"id":null`) && strings.Contains(c.told[i], code), true)
	}
}

// stallM4 makes m4 a program that never ends, and returns a function that waits for it to start.
func stallM4(t *testing.T) (started func()) {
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
	started := stallM4(t)
	c := start(t, testenv.Files{".grecs.conf": "files dicod.conf { root .; }"})
	c.open("dicod.conf", "m4_define([A],[1])\n")
	started()
	c.change("dicod.conf", "timing no;\n")
	first := (<-c.inbox).message.(*jsonrpc2.Notification)
	testenv.Equal(t, strings.Contains(string(first.Params()), `"version":2`), true)
}

func TestARequestCanBeCanceled(t *testing.T) {
	started := stallM4(t)
	c := start(t, testenv.Files{".grecs.conf": "files dicod.conf { root .; }"})
	c.open("dicod.conf", "m4_define([A],[1])\n")
	started()
	c.send(jsonrpc2.NewCall(jsonrpc2.NewNumberID(1),
		protocol.MethodTextDocumentDocumentSymbol, c.params("dicod.conf", "", "")))
	c.notify(protocol.MethodCancelRequest, `{"id":1}`)
	c.change("dicod.conf", "timng no;\n")
	testenv.Equal(t, status(c.answer()), -32800)
	c.expect("dicod.conf 0.0-0.5 unknown-keyword")
}

// Any input gives messages or errors, and any body arrives whole without disturbing the next.
func FuzzFraming(f *testing.F) {
	for _, seed := range []string{
		"Content-Length: 2\r\n\r\n{}", "content-length:x\n\n",
		"Content-Type: a/b; charset=x\r\n\r\n", "Content-Length: 1\r\n\r\n\xe9",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for body, err := range frames(bytes.NewReader(data)) {
			e := decode(body, err)
			testenv.Equal(t, e.message == nil, e.err != nil)
		}
		var stream bytes.Buffer
		testenv.Check(t, errors.Join(writeFrame(&stream, data), writeFrame(&stream, []byte("last"))))
		var got []string
		for body, err := range frames(&stream) {
			testenv.Check(t, err)
			got = append(got, string(body))
		}
		testenv.Equal(t, got, []string{string([]rune(string(data))), "last"})
	})
}
