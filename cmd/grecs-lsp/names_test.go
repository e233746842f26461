package main

import (
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/cmd/internal/region"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

var namedFiles = testenv.Files{
	"dicod.conf": `#include lists
load-module dict { command "dictorg dbdir=/srv"; }
load-module word;
database { name wn; handler "dict database=wn"; visibility-acl staff; }
#include more
connection-acl "staff";
strategy prefix { deny-all yes; }
default-strategy prefix;
alias m MATCH wn prefix;
`,
	"lists": "acl staff { deny from 10.0.0.1; }\nacl outer { deny group acl; deny acl staff; }\n",
	"more":  "database { name staff; handler virtual; database wn; }\n",
}

// openAt opens one of the named files, and returns the position of the '|' in a piece of it.
func (c *client) openAt(piece string) (name, position string) {
	for name, text := range namedFiles {
		if plain := strings.Replace(piece, "|", "", 1); strings.Contains(text, plain) {
			c.open("dicod.conf", namedFiles["dicod.conf"])
			return name, `,"position":` + c.open(name, strings.Replace(text, plain, piece, 1))
		}
	}
	c.t.Fatalf("no file has %q", piece)
	return "", ""
}

func places(locations []protocol.Location) string {
	var all []string
	for _, l := range locations {
		all = append(all, filepath.Base(string(l.URI))+":"+brief(l.Range))
	}
	return strings.Join(all, " ")
}

func TestDefinitionsAndReferences(t *testing.T) {
	c := start(t, namedFiles)
	for piece, want := range map[string][2]string{
		`connection-acl "st|aff`:   {"lists:0.4-0.9", "lists:1.37-1.42 dicod.conf:3.63-3.68 dicod.conf:5.16-5.21"},
		`handler "dict| database`:  {"dicod.conf:1.12-1.16", "dicod.conf:3.29-3.33"},
		`virtual; database |wn`:    {"dicod.conf:3.16-3.18", "more:0.49-0.51 dicod.conf:8.14-8.16"},
		`default-strategy pre|fix`: {"dicod.conf:6.9-6.15", "dicod.conf:7.17-7.23 dicod.conf:8.17-8.23"},
		`name st|aff`:              {"more:0.16-0.21", ""},
		`group a|cl`:               {"", ""},
		`database=w|n`:             {"", ""},
	} {
		name, at := c.openAt(piece)
		definitions := places(ask[[]protocol.Location](c, "definition", name, at))
		references := places(ask[[]protocol.Location](c, "references", name, at+`,"context":{"includeDeclaration":false}`))
		testenv.Equal(t, [2]string{definitions, references}, want)
	}
	at := c.open("dicod.conf", "acl a { }\nacl A { }\nacl b { }\nshow-sys-info A;\nvisibility-acl B|;")
	all := ask[[]protocol.Location](c, "references", "dicod.conf", `,"context":{"includeDeclaration":true},"position":`+at)
	testenv.Equal(t, places(all), "dicod.conf:2.4-2.5 dicod.conf:4.15-4.16")
	testenv.Equal(t, places(ask[[]protocol.Location](c, "definition", "dicod.conf",
		`,"position":{"line":3,"character":14}`)), "dicod.conf:1.4-1.5")
}

func TestRequestsAboutNamesWhereThereAreNone(t *testing.T) {
	c := start(t, nil)
	for _, f := range [][2]string{
		{"dicod.conf", "timing n|o;"},
		{"dicod.conf", "strategy |\x00"}, // there is no tree
		{"direvent.conf", "user a|;"},
	} {
		at := `,"position":` + c.open(f[0], f[1])
		testenv.Equal(t, c.raw("definition", f[0], at)+c.raw("prepareRename", f[0], at), "[]null")
		testenv.Equal(t, strings.Contains(c.raw("completion", f[0], at), "prefix"), false)
	}
}

// applied returns a text with edits made.
func applied(text string, edits []protocol.TextEdit) string {
	lines := region.Index(text)
	for _, e := range slices.Backward(edits) {
		text = text[:lines.Offset(pointOf(e.Range.Start))] + e.NewText + text[lines.Offset(pointOf(e.Range.End)):]
	}
	return text
}

func TestRename(t *testing.T) {
	c := start(t, namedFiles)
	for piece, replacements := range map[string][]string{
		`acl st|aff {`:       {"acl staff", "acl suffix", `acl "staff`, `acl "suffix`},
		`load-module di|ct`:  {"dict ", "suffix "},
		`database |wn`:       {" wn", " suffix"},
		`strategy pre|fix {`: {"prefix", "suffix"},
	} {
		name, at := c.openAt(piece)
		testenv.Equal(t, c.raw("prepareRename", name, at) != "null", true)
		edit := ask[protocol.WorkspaceEdit](c, "rename", name, at+`,"newName":"suffix"`)
		for file, text := range namedFiles {
			testenv.Equal(t, applied(text, edit.Changes[c.uri(file)]), strings.NewReplacer(replacements...).Replace(text))
		}
	}
}

func TestRenameUsesTheCurrentTextOfEveryOpenMainFile(t *testing.T) {
	const main = "#include \"acl.conf\"\nconnection-acl staff;\n"
	c := startWith(t, testenv.Files{
		".grecs.conf": "files a.conf b.conf { daemon dicod; }", "acl.conf": "acl staff { deny all; }\n",
	}, `{"capabilities":{"workspace":{"workspaceEdit":{"documentChanges":true}}}}`)
	at := `,"position":` + c.open("a.conf", strings.Replace(main, "staff", "st|aff", 1))
	c.open("b.conf", main)
	c.raw("prepareRename", "a.conf", at)
	testenv.Write(t, testenv.Files{"acl.conf": "# moved\nacl staff { deny all; }\n"})
	var got []string
	for _, change := range ask[protocol.WorkspaceEdit](c, "rename", "a.conf", at+`,"newName":"x"`).DocumentChanges {
		edit := change.(*protocol.TextDocumentEdit)
		got = append(got, fmt.Sprint(path.Base(string(edit.TextDocument.URI)), " ", edit.TextDocument.Version != nil,
			edit.Edits[0].(*protocol.TextEdit).Range.Start))
	}
	testenv.Equal(t, got, []string{"a.conf true {1 15}", "acl.conf false {1 4}", "b.conf true {1 15}"})

	c.open("other.conf", main)
	_, err := c.call("textDocument/rename", c.params("a.conf", "", at+`,"newName":"x"`))
	testenv.Diagnostics(t, err, "other.conf also reads")
}

func TestARenameMustNotBreakAHostThatIsNotOpen(t *testing.T) {
	const main = "#include \"./acl.conf\"\nconnection-acl staff;\n"
	c := start(t, testenv.Files{
		".grecs.conf": `files "?.conf" { daemon dicod; } files acl.conf { main "?.conf"; }`,
		"acl.conf":    "acl staff { deny all; }\n", "a.conf": main, "b.conf": main,
	})
	at := `,"position":` + c.open("a.conf", strings.Replace(main, "staff", "st|aff", 1))
	_, err := c.call("textDocument/rename", c.params("a.conf", "", at+`,"newName":"x"`))
	testenv.Diagnostics(t, err, "another host includes .*b.conf")
	c.open("b.conf", main)
	_, err = c.call("textDocument/rename", c.params("a.conf", "", at+`,"newName":"x"`))
	testenv.Check(t, err)
}

func TestARenameThatWouldChangeMoreIsRefused(t *testing.T) {
	testenv.Need(t, "m4")
	c := start(t, nil)
	for _, r := range []struct{ text, newName, reason string }{
		{"timing n|o;", "b", "there is no name to rename here"},
		{"acl a| { }", "b; c", "may have only letters"},
		{"acl a| { }\nacl B { }", "b", "'B' is already used, at .*dicod.conf:2.5"},
		{"database { name a; handler virt|ual; }", "b", "these files do not define it"},
		{"load-module dict|org;", "b", "also the name of its file"},
		{"load-module a| { command dictorg; }", "virtual", "built-in module"},
		{"strategy pre|fix { }\ndefault-strategy prefix;", "b", "new problem: .*strategy"},
		{"acl a| { }\nshow-sys-info = a;", "b", "fix that first: .*dicod.conf:2.15"},
		{"m4_define([N],[a])acl N { }\nshow-sys-info |a;", "b", "a macro changes"},
		{"acl ab| { }\nshow-sys-info \"a\" \"b\";", "c", "written with escapes"},
		{"m4_define([N],[c])\nacl a| { }", "N", "it may be a macro"},
	} {
		_, err := c.call("textDocument/rename",
			c.params("dicod.conf", "", fmt.Sprintf(`,"newName":%q,"position":%s`, r.newName, c.open("dicod.conf", r.text))))
		if status(nil, err) != -32803 || !regexp.MustCompile(r.reason).MatchString(err.Error()) {
			t.Errorf("%q: got %v, want %s", r.text, err, r.reason)
		}
	}
}

func TestCompletionOfNames(t *testing.T) {
	c := start(t, namedFiles)
	const strategies = "exact prefix suffix lev nlev dlev ndlev re regexp soundex word first last"
	for typed, want := range map[string]string{
		"show-sys-info |":                                            "staff outer",
		"acl x { allow group g acl ou|; }":                           "staff outer",
		"database {\n  handler |\n}":                                 "dict word virtual",
		"database { handler \"di|":                                   "dict word virtual",
		"database { handler \"word |\"; }":                           "",
		"database { database \"|\"; }":                               "wn staff",
		"alias d DEFINE |":                                           "wn staff",
		"show-sys-info |;\nacl later { deny all; }":                  "staff outer",
		"database { name v; database |; }\ndatabase { name later; }": "wn staff later",
		"alias i SHOW INFO |":                                        "wn staff",
		"show-sys-info # |":                                          "",
		"strategy |":                                                 strategies,
		"acl |":                                                      "", "load-module |": "", "# show-sys-info |": "",
	} {
		testenv.Equal(t, typed+labels(c, "dicod.conf", c.open("dicod.conf", namedFiles["dicod.conf"]+typed)), typed+want)
	}
	at := c.open("dicod.conf", "acl \"my list\" { deny all; }\nshow-sys-info m|")
	item := ask[[]protocol.CompletionItem](c, "completion",
		"dicod.conf", `,"position":`+at)[0].TextEdit.(*protocol.TextEdit)
	testenv.Equal(t, brief(item.Range)+item.NewText, `1.14-1.15"my list"`)
}

func TestCompletionOfAModulesParameters(t *testing.T) {
	c := start(t, nil)
	const module, flags = "load-module d { command dictorg; }\n", " sort trim-ws show-dictorg-entries"
	for typed, want := range map[string]string{
		`load-module m { command "/usr/lib/dico/dictorg.so |"; }`: "dbdir=" + flags,
		`load-module m { command "metaphone2 s|`:                  "size=",
		`database { handler "d sort |"; }`:                        "database=" + flags,
		`database { handler "d |`:                                 "database=" + flags,
		`database { handler "dictorg |"; }`:                       "",
		`database { description "d |"; }`:                         "",
	} {
		testenv.Equal(t, typed+labels(c, "dicod.conf", c.open("dicod.conf", module+typed)), typed+want)
	}
	testenv.Equal(t, inserted(c, "dicod.conf", module+`database { handler "d da|ta=wn"; }`)[0], "1.22-1.27 database=")
}

func TestAProgramBlockOfMailutilsHasCompletion(t *testing.T) {
	c := start(t, nil)
	at := c.open("mailutils.conf", "program pop3d {\n    tls { | }\n}\n")
	testenv.Equal(t, strings.HasPrefix(labels(c, "mailutils.conf", at), "ssl-certificate-file "), true)
	own := labels(c, "mailutils.conf", c.open("mailutils.conf", "program pop3d {\n    |\n}\n"))
	testenv.Equal(t, []bool{strings.Contains(own, "undelete"), strings.Contains(own, "namespace")}, []bool{true, false})
}
