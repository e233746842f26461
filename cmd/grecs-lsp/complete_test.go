package main

import (
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// labels returns the labels of the completions in an open file, with a space between them.
func (c *client) labels(name string, fields ...string) string {
	var all []string
	for _, item := range ask[[]protocol.CompletionItem](c, "completion", name, fields...) {
		all = append(all, item.Label)
	}
	return strings.Join(all, " ")
}

// offered opens a file with a text, and returns the labels of the completions at its '|'.
func (c *client) offered(name, text string) string {
	return c.labels(name, c.open(name, text).position())
}

// insertions opens a file with a text, and returns what each completion at its '|' would
// do: the range that it replaces, a space, and the new text.
func (c *client) insertions(name, text string) []string {
	at := c.open(name, text)
	var all []string
	for _, item := range ask[[]protocol.CompletionItem](c, "completion", name, at.position()) {
		edit := item.TextEdit.(*protocol.TextEdit)
		all = append(all, brief(edit.Range)+" "+edit.NewText)
	}
	return all
}

func TestCompletion(t *testing.T) {
	c := start(t, nil)
	for _, test := range []struct{ file, text, want string }{
		// The keywords of the open block are offered.
		{file: "direvent.conf", text: "syslog { ta|", want: "facility tag print-priority"},
		{file: "direvent.conf", text: "syslog {\r\n  tag \"😀\"\r\n  |\r\n}", want: "facility tag print-priority"},

		// The values that the keyword allows are offered.
		{file: "direvent.conf", text: `syslog { tag "😀"; print-priority |; }`, want: "yes no"},
		{file: "direvent.conf", text: "syslog { /* c */ print-priority |", want: "yes no"},
		{file: "direvent.conf", text: "watcher { path /a |", want: "recursive"},
		{file: "direvent.conf", text: "watcher {\n  option (wait,\n  s|", want: "shell wait nowait stdout stderr"},
		{file: "direvent.conf", text: "watcher { environ { clear; } option |", want: "shell wait nowait stdout stderr"},
		{file: "dicod.conf", text: "mode |", want: "daemon inetd"},
		{file: "dicod.conf", text: "acl a { deny |", want: "all any authenticated auth group acl from"},

		// Nothing fits a comment, free text, an unknown block, a complete statement or a file with no table.
		{file: "direvent.conf", text: "syslog { # a |", want: ""},
		{file: "direvent.conf", text: `syslog { tag "a|"; }`, want: ""},
		{file: "direvent.conf", text: "other { |", want: ""},
		{file: "direvent.conf", text: "debug 1 |", want: ""},
		{file: "other", text: "|", want: ""},
	} {
		testenv.Equal(t, c.offered(test.file, test.text), test.want, test.file, test.text)
	}

	if got := c.offered("dicod.conf", "log-facility |"); !strings.HasSuffix(got, " local7") {
		t.Errorf("the facilities %q do not end with local7", got)
	}
}

// A quote triggers completion only for the sake of includes.
func TestTypingAQuoteOffersNoValues(t *testing.T) {
	const triggeredByQuote = `"context":{"triggerKind":2,"triggerCharacter":"\""}`
	c := start(t, nil)
	at := c.open("dicod.conf", "acl a { }\nshow-sys-info \"|")

	testenv.Equal(t, c.labels("dicod.conf", at.position()), "a")
	testenv.Equal(t, c.labels("dicod.conf", at.position(), triggeredByQuote), "")
}

func TestCompletionLeavesOutHiddenKeywords(t *testing.T) {
	c := start(t, nil)
	at := c.open("dicod.conf", "|")
	items := ask[[]protocol.CompletionItem](c, "completion", "dicod.conf", at.position())

	// sasl is both a block and a hidden statement.
	i := slices.IndexFunc(items, func(item protocol.CompletionItem) bool { return item.Label == "sasl" })
	if i < 0 {
		t.Fatal("sasl is not offered")
	}
	detail, _ := items[i].Detail.Get()
	testenv.Equal(t, detail, "sasl { ... }")
}

func TestCompletionOfPaths(t *testing.T) {
	c := start(t, testenv.Files{
		".grecs.conf": "files t { include-dir lib; }",
		"t":           "",
		"d/a b":       "a 1;",
		"d/.hidden":   "",
		"d/a>b":       "",
		"lib/common":  "",
	})
	for _, test := range []struct {
		text string
		want []string
	}{
		{text: "#include |", want: []string{"0.9-0.9 d/", "0.9-0.9 lib/", "0.9-0.9 common"}},
		{text: "  #include_once <co|m>", want: []string{"0.17-0.20 common"}},
		{text: `#include "d/|"`, want: []string{`0.12-0.12 a\ b`}},
		{text: "#include d/.|", want: []string{"0.11-0.12 .hidden", `0.11-0.12 a\ b`}},

		// The cursor is in a comment.
		{text: "# include |", want: nil},
		{text: "/*\n#include |\n*/", want: nil},
		{text: "#include common # why |", want: nil},
	} {
		testenv.Equal(t, c.insertions("t", test.text), test.want, test.text)
	}

	// The name with the escaped blank, as it was offered, does include the file.
	c.open("t", "#include d/a\\ b\n")
	c.expect()
}

func TestSnippets(t *testing.T) {
	c := startWith(t, nil, `{"capabilities":{"textDocument":{"completion":{"completionItem":{"snippetSupport":true}}}}}`)
	for _, test := range []struct{ file, text, want string }{
		{file: "dicod.conf", text: "data|", want: "0.0-0.4 database {\n\tname ${1:word};\n\thandler ${2:handler};\n}"},
		{file: "dicod.conf", text: "|", want: "0.0-0.0 acl ${1:name} {\n\t$2\n}"},
		{file: "dicod.conf", text: "data| { name a; }", want: "0.0-0.4 database"},
		{file: "direvent.conf", text: "|", want: "0.0-0.0 watcher {\n\tpath ${1:name};\n\tcommand ${2:command};\n}"},
	} {
		if got := c.insertions(test.file, test.text); !slices.Contains(got, test.want) {
			t.Errorf("%q gives %q, without %q", test.text, got, test.want)
		}
	}

	// An editor that does not support snippets gets the keyword alone.
	c = start(t, nil)
	if got := c.insertions("dicod.conf", "|"); !slices.Contains(got, "0.0-0.0 database") {
		t.Errorf("%q lacks the plain keyword database", got)
	}
}
