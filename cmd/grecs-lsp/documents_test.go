package main

import (
	"os"
	"testing"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestAByteOrderMarkIsAColumnOnlyIfTheEditorSendsIt(t *testing.T) {
	c := start(t, testenv.Files{"closed": "\uFEFFb = 1;"})
	c.open("t", "\uFEFFa = 1;\nb = 1;\n#include ./closed\n")
	c.expect("closed 0.2-0.3 equals-sign", "t 0.3-0.4 equals-sign", "t 1.2-1.3 equals-sign", "t 2.0-2.17 bad-include")

	at := c.open("dicod.conf", "\uFEFFtiming| no;")
	hover := ask[protocol.Hover](c, "hover", "dicod.conf", at.position())
	testenv.Equal(t, brief(*hover.Range), "0.1-0.7")
}

func TestAURIIsSentBackAsTheEditorSpelledIt(t *testing.T) {
	c := start(t, testenv.Files{"a+b/part": "b = 1;"})
	dir, err := os.Getwd()
	testenv.Check(t, err)
	name := "file://LocalHost" + dir + "/a+b/t"
	c.open(name, "#include part\n")

	// Look at the JSON of both files' diagnostics, since decoding may normalize a URI.
	published := ""
	for range 2 {
		e := <-c.inbox
		published += string(e.message.(*jsonrpc2.Notification).Params())
	}
	checkContains(t, published, name)

	// That has bypassed c.shown, so have the diagnostics published again.
	c.change(name, "#include part\n")
	c.expect("part 0.2-0.3 equals-sign", "t 0.0-0.13 bad-include")
}

func TestAFileOpenedThroughALink(t *testing.T) {
	c := start(t, testenv.Files{"real/etc/t": "", "real/etc/part": "b = 1;", "real/up": "c = 1;"})
	testenv.Check(t, os.Symlink("real/etc", "link"))

	// An included file is named through the link too, unless it is outside the linked directory.
	c.open("link/t", "#include part\n#include ../up\n")
	c.expect("part 0.2-0.3 equals-sign", "t 0.0-0.13 bad-include", "t 1.0-1.14 bad-include", "up 0.2-0.3 equals-sign")
	testenv.Equal(t, len(c.shown[c.uri("link/part")]), 1)
	testenv.Equal(t, len(c.shown[c.uri("real/up")]), 1)

	// One file can be open under both of its names, with two texts.
	c.change("link/t", "a = 1;")
	c.open("real/etc/t", "\nlong = 1;")
	c.expect("t 0.2-0.3 equals-sign", "t 1.5-1.6 equals-sign")
}

func TestARequestAboutAFileThatIsNotOpen(t *testing.T) {
	c := start(t, testenv.Files{"t": "a 1;\nb = 1;"})
	testenv.Equal(t, len(ask[[]protocol.DocumentSymbol](c, "documentSymbol", "t")), 2)
	c.expect()
}
