package main

import (
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func labels(c *client, name, position string) string {
	var all []string
	for _, item := range ask[[]protocol.CompletionItem](c, "completion", name, `,"position":`+position) {
		all = append(all, item.Label)
	}
	return strings.Join(all, " ")
}

func TestCompletion(t *testing.T) {
	c := start(t, nil)
	for text, want := range map[string]string{
		"syslog { ta|":                            "facility tag print-priority",
		"syslog {\r\n  tag \"😀\"\r\n  |\r\n}":     "facility tag print-priority",
		"syslog { tag \"😀\"; print-priority |; }": "yes no",
		"watcher { path /a |":                     "recursive",
		"watcher {\n  option (wait,\n  s|":        "shell wait nowait stdout stderr",
		"watcher { environ { clear; } option |":   "shell wait nowait stdout stderr",
		"syslog { /* c */ print-priority |":       "yes no",
		"syslog { # a |":                          "", "syslog { tag \"a|\"; }": "", "other { |": "", "debug 1 |": "",
	} {
		testenv.Equal(t, labels(c, "direvent.conf", c.open("direvent.conf", text)), want)
	}
	testenv.Equal(t, labels(c, "dicod.conf", c.open("dicod.conf", "mode |")), "daemon inetd")
	testenv.Equal(t, labels(c, "dicod.conf", c.open("dicod.conf", "acl a { deny |")),
		"all any authenticated auth group acl from")
	testenv.Equal(t, labels(c, "other", c.open("other", "|")), "")
	testenv.Equal(t, strings.HasSuffix(labels(c, "dicod.conf", c.open("dicod.conf", "log-facility |")), " local7"), true)

	// A quote triggers completion only for the sake of includes.
	at := c.open("dicod.conf", "acl a { }\nshow-sys-info \"|")
	testenv.Equal(t, labels(c, "dicod.conf", at), "a")
	testenv.Equal(t, labels(c, "dicod.conf", at+`,"context":{"triggerKind":2,"triggerCharacter":"\""}`), "")
}

// sasl is both a block and a hidden statement.
func TestCompletionLeavesOutHiddenKeywords(t *testing.T) {
	c := start(t, nil)
	items := ask[[]protocol.CompletionItem](c, "completion", "dicod.conf", `,"position":`+c.open("dicod.conf", "|"))
	detail, _ := items[slices.IndexFunc(items, func(item protocol.CompletionItem) bool {
		return item.Label == "sasl"
	})].Detail.Get()
	testenv.Equal(t, detail, "sasl { ... }")
}

// inserted returns what the items of a completion would put in place of which range.
func inserted(c *client, name, text string) (all []string) {
	for _, item := range ask[[]protocol.CompletionItem](c, "completion", name, `,"position":`+c.open(name, text)) {
		edit := item.TextEdit.(*protocol.TextEdit)
		all = append(all, brief(edit.Range)+" "+edit.NewText)
	}
	return all
}

func TestCompletionOfPaths(t *testing.T) {
	c := start(t, testenv.Files{
		".grecs.conf": "files t { include-dir lib; }", "t": "",
		"d/a b": "a 1;", "d/.hidden": "", "d/a>b": "", "lib/common": "",
	})
	for text, want := range map[string][]string{
		"#include |":              {"0.9-0.9 d/", "0.9-0.9 lib/", "0.9-0.9 common"},
		"  #include_once <co|m>":  {"0.17-0.20 common"},
		`#include "d/|"`:          {`0.12-0.12 a\ b`},
		"#include d/.|":           {"0.11-0.12 .hidden", `0.11-0.12 a\ b`},
		"# include |":             nil,
		"/*\n#include |\n*/":      nil,
		"#include common # why |": nil,
	} {
		testenv.Equal(t, inserted(c, "t", text), want)
	}
	c.open("t", "#include d/a\\ b\n")
	c.expect()
}

func TestSnippets(t *testing.T) {
	c := startWith(t, nil, `{"capabilities":{"textDocument":{"completion":{"completionItem":{"snippetSupport":true}}}}}`)
	for _, s := range [][3]string{
		{"dicod.conf", "data|", "0.0-0.4 database {\n\tname ${1:word};\n\thandler ${2:handler};\n}"},
		{"dicod.conf", "|", "0.0-0.0 acl ${1:name} {\n\t$2\n}"},
		{"dicod.conf", "data| { name a; }", "0.0-0.4 database"},
		{"direvent.conf", "|", "0.0-0.0 watcher {\n\tpath ${1:name};\n\tcommand ${2:command};\n}"},
	} {
		if got := inserted(c, s[0], s[1]); !slices.Contains(got, s[2]) {
			t.Errorf("%q gives %q, without %q", s[1], got, s[2])
		}
	}
	testenv.Equal(t, slices.Contains(inserted(start(t, nil), "dicod.conf", "|"), "0.0-0.0 database"), true)
}
