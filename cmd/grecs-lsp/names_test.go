package main

import (
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// filesWithNames is a configuration of dicod that defines and uses the names of ACLs, modules, databases
// and strategies. The name "staff" belongs to both an ACL and a database.
var filesWithNames = testenv.Files{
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

// openAt opens the main file of filesWithNames, and the file that holds piece, in which a '|' marks
// the cursor. It returns the name of that file and the place of the cursor.
func (c *client) openAt(piece string) (name string, at mark) {
	plain := strings.Replace(piece, "|", "", 1)
	for name, text := range filesWithNames {
		if strings.Contains(text, plain) {
			c.open("dicod.conf", filesWithNames["dicod.conf"])
			return name, c.open(name, strings.Replace(text, plain, piece, 1))
		}
	}
	c.t.Fatalf("no file has %q", piece)
	return "", mark{}
}

// places returns the locations that answer a request, as in "lists:1.37-1.42 more:0.16-0.21".
func (c *client) places(method, name string, fields ...string) string {
	var all []string
	for _, location := range ask[[]protocol.Location](c, method, name, fields...) {
		all = append(all, filepath.Base(string(location.URI))+":"+brief(location.Range))
	}
	return strings.Join(all, " ")
}

// newName returns the field of a request to rename something to name.
func newName(name string) string { return fmt.Sprintf(`"newName":%q`, name) }

func TestDefinitionsAndReferences(t *testing.T) {
	const withoutDefinition = `"context":{"includeDeclaration":false}`
	c := start(t, filesWithNames)
	for _, test := range []struct{ piece, definition, references string }{
		{
			piece:      `connection-acl "st|aff`,
			definition: "lists:0.4-0.9",
			references: "lists:1.37-1.42 dicod.conf:3.63-3.68 dicod.conf:5.16-5.21",
		},
		{piece: `handler "dict| database`, definition: "dicod.conf:1.12-1.16", references: "dicod.conf:3.29-3.33"},
		{
			piece:      `virtual; database |wn`,
			definition: "dicod.conf:3.16-3.18",
			references: "more:0.49-0.51 dicod.conf:8.14-8.16",
		},
		{
			piece:      `default-strategy pre|fix`,
			definition: "dicod.conf:6.9-6.15",
			references: "dicod.conf:7.17-7.23 dicod.conf:8.17-8.23",
		},

		// The uses of the ACL staff do not refer to the database staff.
		{piece: `name st|aff`, definition: "more:0.16-0.21", references: ""},

		// A user's group and a module's parameter are not names that the files define.
		{piece: `group a|cl`, definition: "", references: ""},
		{piece: `database=w|n`, definition: "", references: ""},
	} {
		name, at := c.openAt(test.piece)
		testenv.Equal(t, c.places("definition", name, at.position()), test.definition, test.piece)
		testenv.Equal(t, c.places("references", name, at.position(), withoutDefinition), test.references, test.piece)
	}
}

func TestAnACLsNameMatchesInAnyCaseButPrefersItsOwnSpelling(t *testing.T) {
	c := start(t, filesWithNames)
	onB := c.open("dicod.conf", "acl a { }\nacl A { }\nacl b { }\nshow-sys-info A;\nvisibility-acl B|;")
	onA := mark{line: 3, column: 14}

	all := c.places("references", "dicod.conf", onB.position(), `"context":{"includeDeclaration":true}`)
	testenv.Equal(t, all, "dicod.conf:2.4-2.5 dicod.conf:4.15-4.16")
	testenv.Equal(t, c.places("definition", "dicod.conf", onA.position()), "dicod.conf:1.4-1.5")
}

func TestRequestsAboutNamesWhereThereAreNone(t *testing.T) {
	c := start(t, nil)
	for _, test := range []struct{ file, text string }{
		{file: "dicod.conf", text: "timing n|o;"},
		{file: "dicod.conf", text: "strategy |\x00"}, // there is no tree
		{file: "direvent.conf", text: "user a|;"},
	} {
		position := c.open(test.file, test.text).position()
		testenv.Equal(t, c.raw("definition", test.file, position), "[]", test.text)
		testenv.Equal(t, c.raw("prepareRename", test.file, position), "null", test.text)
		if strings.Contains(c.raw("completion", test.file, position), "prefix") {
			t.Errorf("%q: the name of a strategy is offered", test.text)
		}
	}
}

func TestRename(t *testing.T) {
	c := start(t, filesWithNames)
	for _, test := range []struct {
		piece  string
		effect *strings.Replacer // what the rename must do to each file
	}{
		{piece: `acl st|aff {`, effect: strings.NewReplacer("acl staff", "acl suffix", `acl "staff`, `acl "suffix`)},
		{piece: `load-module di|ct`, effect: strings.NewReplacer("dict ", "suffix ")},
		{piece: `database |wn`, effect: strings.NewReplacer(" wn", " suffix")},
		{piece: `strategy pre|fix {`, effect: strings.NewReplacer("prefix", "suffix")},
	} {
		name, at := c.openAt(test.piece)
		if c.raw("prepareRename", name, at.position()) == "null" {
			t.Errorf("%s: prepareRename finds no name", test.piece)
		}

		// The new name suits every kind of name, since it is also a built-in strategy.
		edit := ask[protocol.WorkspaceEdit](c, "rename", name, at.position(), newName("suffix"))
		for file, text := range filesWithNames {
			testenv.Equal(t, applied(text, edit.Changes[c.uri(file)]), test.effect.Replace(text), test.piece, file)
		}
	}
}

// An old warning that quotes the name is no new problem, even if one name is the start of the other.
func TestRenameToALongerNameKeepsAnOldWarning(t *testing.T) {
	c := start(t, testenv.Files{".grecs.conf": "files a.conf { daemon dicod; }"})
	at := c.open("a.conf", "acl lo|cal { allow from 10.0.0.0/8; }\nconnection-acl local;\n")

	edit := ask[protocol.WorkspaceEdit](c, "rename", "a.conf", at.position(), newName("local-net"))
	testenv.Equal(t, len(edit.Changes[c.uri("a.conf")]), 2, "the number of edits")
}

func TestRenameUsesTheCurrentTextOfEveryOpenMainFile(t *testing.T) {
	const main = "#include \"acl.conf\"\nconnection-acl staff;\n"
	files := testenv.Files{
		".grecs.conf": "files a.conf b.conf { daemon dicod; }",
		"acl.conf":    "acl staff { deny all; }\n",
	}
	c := startWith(t, files, `{"capabilities":{"workspace":{"workspaceEdit":{"documentChanges":true}}}}`)
	at := c.open("a.conf", strings.Replace(main, "staff", "st|aff", 1))
	c.open("b.conf", main)

	// The fragment changes on disk after the server has read it, and the server is not told.
	c.raw("prepareRename", "a.conf", at.position())
	testenv.Write(t, testenv.Files{"acl.conf": "# moved\nacl staff { deny all; }\n"})

	// All three files are edited, but only the open files have a version.
	result := ask[protocol.WorkspaceEdit](c, "rename", "a.conf", at.position(), newName("x"))
	var got []string
	for _, change := range result.DocumentChanges {
		edit := change.(*protocol.TextDocumentEdit)
		name := path.Base(string(edit.TextDocument.URI))
		hasVersion := edit.TextDocument.Version != nil
		got = append(got, fmt.Sprintf("%s %t %v", name, hasVersion, edit.Edits[0].(*protocol.TextEdit).Range.Start))
	}
	testenv.Equal(t, got, []string{"a.conf true {1 15}", "acl.conf false {1 4}", "b.conf true {1 15}"})

	// The names in a file that has no known daemon cannot be found, so that file prevents the rename.
	c.open("other.conf", main)
	_, err := c.request("rename", "a.conf", at.position(), newName("x"))
	testenv.Diagnostics(t, err, "other.conf also reads")
}

func TestARenameMustNotBreakAnIncluderThatIsNotOpen(t *testing.T) {
	const main = "#include \"./acl.conf\"\nconnection-acl staff;\n"
	c := start(t, testenv.Files{
		".grecs.conf": `files "?.conf" { daemon dicod; } files acl.conf { main "?.conf"; }`,
		"acl.conf":    "acl staff { deny all; }\n",
		"a.conf":      main,
		"b.conf":      main,
	})
	at := c.open("a.conf", strings.Replace(main, "staff", "st|aff", 1))

	_, err := c.request("rename", "a.conf", at.position(), newName("x"))
	testenv.Diagnostics(t, err, "another host includes .*b.conf")

	c.open("b.conf", main)
	_, err = c.request("rename", "a.conf", at.position(), newName("x"))
	testenv.Check(t, err)
}

func TestAnUnsafeRenameIsRefused(t *testing.T) {
	testenv.Need(t, "m4")
	c := start(t, nil)
	for _, test := range []struct{ text, newName, reason string }{
		{text: "timing n|o;", newName: "b", reason: "there is no name to rename here"},
		{text: "acl a| { }", newName: "b; c", reason: "may have only letters"},
		{text: "acl a| { }\nacl B { }", newName: "b", reason: "'B' is already used, at .*dicod.conf:2.5"},
		{text: "database { name a; handler virt|ual; }", newName: "b", reason: "these files do not define it"},
		{text: "load-module dict|org;", newName: "b", reason: "also the name of its file"},
		{text: "load-module a| { command dictorg; }", newName: "virtual", reason: "built-in module"},
		{text: "strategy pre|fix { }\ndefault-strategy prefix;", newName: "b", reason: "new problem: .*strategy"},
		{text: "acl a| { }\nshow-sys-info = a;", newName: "b", reason: "fix that first: .*dicod.conf:2.15"},
		{text: "m4_define([N],[a])acl N { }\nshow-sys-info |a;", newName: "b", reason: "a macro changes"},
		{text: "acl ab| { }\nshow-sys-info \"a\" \"b\";", newName: "c", reason: "written with escapes"},
		{text: "m4_define([N],[c])\nacl a| { }", newName: "N", reason: "it may be a macro"},
	} {
		at := c.open("dicod.conf", test.text)
		_, err := c.request("rename", "dicod.conf", at.position(), newName(test.newName))
		if errorCode(err) != codeRequestFailed || !regexp.MustCompile(test.reason).MatchString(err.Error()) {
			t.Errorf("%q: got %v, want %s", test.text, err, test.reason)
		}
	}
}

func TestCompletionOfNames(t *testing.T) {
	c := start(t, filesWithNames)

	// Each text is typed at the end of the main file.
	for _, test := range []struct{ typed, want string }{
		// An ACL must be defined before it is used.
		{typed: "show-sys-info |", want: "staff outer"},
		{typed: "acl x { allow group g acl ou|; }", want: "staff outer"},
		{typed: "show-sys-info |;\nacl later { deny all; }", want: "staff outer"},

		// The first word of a handler is a module.
		{typed: "database {\n  handler |\n}", want: "dict word virtual"},
		{typed: `database { handler "di|`, want: "dict word virtual"},
		{typed: `database { handler "word |"; }`, want: ""},

		// A database may be defined later.
		{typed: `database { database "|"; }`, want: "wn staff"},
		{typed: "alias d DEFINE |", want: "wn staff"},
		{typed: "alias i SHOW INFO |", want: "wn staff"},
		{typed: "database { name v; database |; }\ndatabase { name later; }", want: "wn staff later"},

		// A strategy block configures a built-in strategy. Other definitions make up a new name.
		{typed: "strategy |", want: "exact prefix suffix lev nlev dlev ndlev re regexp soundex word first last"},
		{typed: "acl |", want: ""},
		{typed: "load-module |", want: ""},

		// The cursor is in a comment.
		{typed: "show-sys-info # |", want: ""},
		{typed: "# show-sys-info |", want: ""},
	} {
		testenv.Equal(t, c.offered("dicod.conf", filesWithNames["dicod.conf"]+test.typed), test.want, test.typed)
	}

	// A name is quoted if it needs to be.
	insertions := c.insertions("dicod.conf", "acl \"my list\" { deny all; }\nshow-sys-info m|")
	testenv.Equal(t, insertions[0], `1.14-1.15 "my list"`)
}

func TestCompletionOfAModulesParameters(t *testing.T) {
	const (
		module = "load-module d { command dictorg; }\n"
		flags  = " sort trim-ws show-dictorg-entries"
	)
	c := start(t, nil)
	for _, test := range []struct{ typed, want string }{
		{typed: `load-module m { command "/usr/lib/dico/dictorg.so |"; }`, want: "dbdir=" + flags},
		{typed: `load-module m { command "metaphone2 s|`, want: "size="},
		{typed: `database { handler "d sort |"; }`, want: "database=" + flags},
		{typed: `database { handler "d |`, want: "database=" + flags},
		{typed: `database { handler "dictorg |"; }`, want: ""}, // no module is loaded under that name
		{typed: `database { description "d |"; }`, want: ""},
	} {
		testenv.Equal(t, c.offered("dicod.conf", module+test.typed), test.want, test.typed)
	}

	// The parameter's name and its '=' are replaced, and its value stays.
	insertions := c.insertions("dicod.conf", module+`database { handler "d da|ta=wn"; }`)
	testenv.Equal(t, insertions[0], "1.22-1.27 database=")
}

func TestAProgramBlockOfMailutilsHasCompletion(t *testing.T) {
	c := start(t, nil)
	checkPrefix(t, c.offered("mailutils.conf", "program pop3d {\n    tls { | }\n}\n"), "ssl-certificate-file ")

	// Only the keywords of the block's own program are offered.
	keywords := c.offered("mailutils.conf", "program pop3d {\n    |\n}\n")
	checkContains(t, keywords, "undelete")
	if strings.Contains(keywords, "namespace") {
		t.Errorf("%q has namespace, which is a keyword of imap4d", keywords)
	}
}
