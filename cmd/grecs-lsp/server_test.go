package main

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestDiagnosticsFollowUnsavedTextThroughIncludes(t *testing.T) {
	const (
		badTiming   = "dicod.conf 0.22-0.23 bad-value"
		missingName = "dicod.conf 1.0-1.8 missing-keyword"
		badInclude  = "dicod.conf 2.0-2.13 bad-include"
		misspelling = "part 0.0-0.3 unknown-keyword"
	)
	c := start(t, testenv.Files{"etc/dicod.conf": "", "etc/part": "nme x;\n"})
	c.open("etc/dicod.conf", "hostname \"😀\"; timing 2;\ndatabase { handler virtual;\n#include part\n}\n")
	c.expect(badTiming, missingName, badInclude, misspelling)

	// Both files are corrected in the editor, and not saved.
	c.open("etc/part", "name x;\n")
	c.expect(badTiming)
	c.sendChange("etc/dicod.conf",
		`{"range":{"start":{"line":0,"character":22},"end":{"line":0,"character":23}},"text":"no"}`)
	c.expect()

	// Once the included file is closed, its text on disk counts again.
	c.notify(protocol.MethodTextDocumentDidClose, string(c.params("etc/part")))
	c.expect(missingName, badInclude, misspelling)

	// Saving a file makes the server read the disk again.
	testenv.Write(t, testenv.Files{"etc/part": "name y;"})
	c.notify(protocol.MethodTextDocumentDidSave, string(c.params("etc/dicod.conf")))
	c.expect()

	// A document that has no file is checked too.
	c.open("untitled:1", "a = 1;")
	c.expect("untitled:1 0.2-0.3 equals-sign")
}

// watcherKeywords is the start of the completions within a watcher block of direvent.
const watcherKeywords = "path event "

func TestSettingsGiveAFragmentItsMainFile(t *testing.T) {
	c := start(t, testenv.Files{
		".grecs.conf": "files main { daemon direvent; }\nfiles \"d/*\" { main main; }\n",
		"main":        "watcher { path /srv;\n#include \"d/*.conf\"\n}\n",
		"d/a.conf":    "",
		"d/b":         "",
	})

	// The fragment is checked and completed as a part of the watcher that includes it.
	at := c.open("d/a.conf", "command /x;\n|")
	c.expect()
	checkPrefix(t, c.labels("d/a.conf", at.position()), watcherKeywords)

	// The main file does not include d/b until its glob is widened. That is
	// the only diagnostic: there is no warning that d/b has no watcher.
	c.open("d/b", "timeout 1;")
	c.expect("b 0.0-0.0 failure")
	c.open("main", "watcher { path /srv;\n#include \"d/*\"\n}\n")
	c.expect()

	// The settings are checked too.
	c.open(".grecs.conf", "files x { m4 yes; }")
	c.expect(".grecs.conf 0.10-0.12 unknown-keyword")
}

func TestSharedFileIsCheckedForEveryIncluder(t *testing.T) {
	c := start(t, testenv.Files{
		".grecs.conf": "files \"h/*\" { daemon dicod; restricted-m4 no; include-dir c; }\n" +
			"files \"c/*\" { main \"h/*\"; }\n",
		"h/a": "acl one { deny all; }\n#include <s>\n",
		"h/b": "acl two { deny all; }\n#include <s>\n",
		"c/s": "",
	})

	// Only the second includer lacks this ACL.
	c.open("c/s", "connection-acl one;\n")
	c.expect("s 0.15-0.18 rejected", "b 1.0-1.12 bad-include")

	// A change to that includer is noticed.
	c.open("h/b", "acl one { deny all; }\n#include <s>\n")
	c.expect()

	// A mistake that both includers find is shown once, and has one fix.
	c.change("c/s", "timng yes;\n")
	c.expect("s 0.0-0.5 unknown-keyword", "a 1.0-1.12 bad-include", "b 1.0-1.12 bad-include")
	testenv.Equal(t, len(ask[[]protocol.CodeAction](c, "codeAction", "c/s", firstLine, noDiagnostics)), 1)
}

func TestAFragmentThatIsNotSavedYet(t *testing.T) {
	for _, settings := range []string{"", "root .;"} {
		for _, directive := range []string{`#include "d/*"`, `#include "d/new"`, `#include "link/n*"`} {
			t.Run(settings+directive, func(t *testing.T) {
				c := start(t, testenv.Files{
					".grecs.conf": "files main { daemon direvent; " + settings + " }\nfiles \"d/*\" { main main; }\n",
					"main":        "watcher { path /srv;\n" + directive + "\n}\n",
					"d/old":       "",
				})
				testenv.Check(t, os.Symlink("d", "link"))

				at := c.open("d/new", "command /x;\ntimeot 1;\n|")
				c.expect("new 1.0-1.6 unknown-keyword", fmt.Sprintf("main 1.0-1.%d bad-include", len(directive)))
				checkPrefix(t, c.labels("d/new", at.position()), watcherKeywords)
			})
		}
	}
}

func TestAFileThatIsNotSavedYetMayBeOpenedThroughALink(t *testing.T) {
	c := start(t, testenv.Files{"d/old": ""})
	testenv.Check(t, os.Symlink("d", "link"))
	c.open("main", "#include d/new\n")
	c.open("link/new", "a 1;\n")
	c.expect()
}

func TestADocumentThatIsNeitherOpenNorAFile(t *testing.T) {
	// The URI must not be taken for the name of this file.
	c := start(t, testenv.Files{"untitled:1": "a 1;"})
	c.change("untitled:1", "a = 1;")

	_, err := c.request("documentSymbol", "untitled:1")
	testenv.Equal(t, fmt.Sprint(err), "untitled:1 is not open")
	testenv.Equal(t, c.told, nil)
}

func TestAnotherLanguageIsCheckedAndOutlinedButNotScanned(t *testing.T) {
	c := start(t, testenv.Files{".grecs.conf": "files t { syntax bind; }"})
	at := c.open("t", "acl| a {\n  \"\" 1;\n};\n")
	c.expect()

	// These requests work from tokens, which the server has only for the flavors of grecs.
	testenv.Equal(t, c.raw("completion", "t", at.position()), "[]")
	testenv.Equal(t, c.raw("hover", "t", at.position()), "null")
	testenv.Equal(t, c.raw("foldingRange", "t"), "null")

	// A symbol must have a name, so the outline leaves out the statement whose keyword is "".
	symbols := ask[[]protocol.DocumentSymbol](c, "documentSymbol", "t")
	testenv.Equal(t, symbols[0].Children, nil)
}

// checkNothingRan fails the test if the command "touch ran" has been run.
func checkNothingRan(t *testing.T) {
	t.Helper()
	if _, err := os.Stat("ran"); !os.IsNotExist(err) {
		t.Errorf("a command has run: looking for its file gives %v", err)
	}
}

func TestOpeningAFileRunsNothing(t *testing.T) {
	testenv.Need(t, "m4")
	c := start(t, testenv.Files{".grecs.conf": `files "*" { preprocessor "touch ran"; }`})
	c.open("dicod.conf", "m4_syscmd([touch ran])\n")
	c.expect("dicod.conf 0.0-0.9 macro", "dicod.conf 0.0-0.0 unknown-keyword")
	checkNothingRan(t)
}

func TestMacros(t *testing.T) {
	testenv.Need(t, "m4")
	c := start(t, testenv.Files{".grecs.conf": "files app.conf { restricted-m4 yes; }"})

	// A mistake in the output of a macro is shown at its call.
	c.open("app.conf", "m4_define(`P', `port $1;')\nP(1)\nP(=)\n")
	c.expect("app.conf 2.0-2.4 equals-sign")

	// A macro that runs a command is refused.
	c.change("app.conf", "m4_syscmd(`touch ran')\n")
	c.expect("app.conf 0.0-0.9 macro")

	// A macro that never ends is stopped.
	c.change("app.conf", "m4_define(`A', `A`'')A")
	c.expect("app.conf 0.0-0.0 limit")

	// A macro that doubles its argument reaches the limit on memory, or on a slow machine the limit on time.
	if runtime.GOOS == "linux" {
		c.change("app.conf", "m4_define(`A', `A($1$1)')A(x)")
		c.expect("app.conf 0.0-0.0 limit")
		message := fmt.Sprint(c.shown[c.uri("app.conf")][0].Message)
		if !strings.Contains(message, "64 MiB") && !strings.Contains(message, "time limit") {
			t.Errorf("%q names neither limit", message)
		}
	}
	checkNothingRan(t)
}

func TestHover(t *testing.T) {
	c := start(t, testenv.Files{
		".grecs.conf": "files t { schema help; }",
		"help":        "log {\n  # How much\n  level <n: number>;\n}\n",
	})
	hover := func(text string) *protocol.Hover {
		return ask[*protocol.Hover](c, "hover", "t", c.open("t", text).position())
	}

	got := hover("log { le|vel")
	testenv.Equal(t, got.Contents.(*protocol.MarkupContent).Value, "level <n: number>;\nHow much")
	testenv.Equal(t, brief(*got.Range), "0.6-0.11")

	testenv.Equal(t, hover("le|vel"), nil, "outside its block")
	testenv.Equal(t, hover("log { level | "), nil, "on a blank")
}

func TestOutlineAndIncludes(t *testing.T) {
	c := start(t, testenv.Files{"d/a": "a 1;", "d/b": ""})
	onInclude := c.open("t", "database { name wn;\n#include d/*|\n}\nwatcher { path /a; }\nacl x { allow =\n")

	// Each block has one child. The included statement is left out, and the unfinished statement is not.
	var got []string
	for _, symbol := range ask[[]protocol.DocumentSymbol](c, "documentSymbol", "t") {
		got = append(got, fmt.Sprintf("%s %s %d", symbol.Name, brief(symbol.SelectionRange), len(symbol.Children)))
	}
	testenv.Equal(t, got, []string{"database wn 0.0-0.8 1", "watcher /a 3.0-3.7 1", "acl x 4.0-4.3 1"})

	// The definitions of an include are the files that it matches. A keyword has none.
	included := ask[[]protocol.Location](c, "definition", "t", onInclude.position())
	testenv.Equal(t, included, []protocol.Location{{URI: c.uri("d/a")}, {URI: c.uri("d/b")}})
	onKeyword := mark{line: 0, column: 0}
	testenv.Equal(t, c.places("definition", "t", onKeyword.position()), "")
}

func TestFolding(t *testing.T) {
	const text = `# a
# b
#include /dev/null
block {
  list (1,
    2,
    3);
  bad = ;
  text <<E
}
E;
}
/* c
 d */ short { a; }
`
	for _, test := range []struct {
		name, editor string
		want         []string // the lines of each fold, and its kind if it has one
	}{
		{name: "no limit", editor: usualEditor, want: []string{"0-1comment", "3-10", "4-5", "8-9", "12-13comment"}},
		{
			name:   "at most two",
			editor: `{"capabilities":{"textDocument":{"foldingRange":{"rangeLimit":2}}}}`,
			want:   []string{"0-1comment", "3-10"},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			c := startWith(t, nil, test.editor)
			c.open("t", text)

			var got []string
			for _, fold := range ask[[]protocol.FoldingRange](c, "foldingRange", "t") {
				got = append(got, fmt.Sprintf("%d-%d%s", fold.StartLine, fold.EndLine, fold.Kind))
			}
			testenv.Equal(t, got, test.want)
		})
	}
}

func TestFormatting(t *testing.T) {
	c := start(t, nil)
	c.open("t", "a 1;\r\nb {c \"😀\";}")

	// Only the line that changes is replaced, and the line ends stay CRLF.
	edits := ask[[]protocol.TextEdit](c, "formatting", "t", withSpaces)
	testenv.Equal(t, brief(edits[0].Range), "1.0-1.11")
	testenv.Equal(t, edits[0].NewText, "b {\r\n    c \"😀\";\r\n}\r\n")

	// The editor's options apply.
	edits = ask[[]protocol.TextEdit](c, "formatting", "t",
		`"options":{"tabSize":2,"insertSpaces":true,"insertFinalNewline":false}`)
	testenv.Equal(t, edits[0].NewText, "b {\r\n  c \"😀\";\r\n}")

	// A text that does not parse is left alone, with a message.
	c.change("t", "b {")
	testenv.Equal(t, len(ask[[]protocol.TextEdit](c, "formatting", "t", withSpaces)), 0)
	checkContains(t, c.told[0], "not formatted")
}

func TestTheServerOutlivesBadMessages(t *testing.T) {
	c := start(t, nil)
	framed := func(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }
	for i, bad := range []struct{ name, message string }{
		{name: "broken JSON", message: framed("{")},
		{name: "an array", message: framed("[]")},
		{name: "no body", message: framed("")},
		{name: "wrong parameters", message: framed(`{"jsonrpc":"2.0","method":"textDocument/didChange","params":7}`)},
		{name: "a length that is no number", message: "Content-Length: many\r\n\r\n{}"},
		{name: "a negative length", message: "Content-Length: -1\r\n\r\n"},
		{name: "no length", message: "nonsense\r\n\r\n"},
		{name: "too long", message: framed(strings.Repeat(" ", maxFrame+1))},
	} {
		c.open("t", "a  1;")
		_, err := io.WriteString(c.in, bad.message)
		testenv.Check(t, err)

		// The message may have been a change, so the server reports it, and no longer trusts its text.
		_, err = c.request("formatting", "t", withSpaces)
		testenv.Equal(t, fmt.Sprint(err), "a change to the text may have been lost; change it again", bad.name)
		testenv.Equal(t, len(c.told), i+1, bad.name)

		// A whole new text restores that trust.
		c.change("t", "a  2;")
		edits := ask[[]protocol.TextEdit](c, "formatting", "t", withSpaces)
		testenv.Equal(t, edits[0].NewText, "a 2;\n", bad.name)
	}
	checkContains(t, c.told[len(c.told)-1], "larger than the limit")

	// A request with bad parameters gets an error.
	for _, params := range [][]byte{[]byte("7"), c.params("closed"), c.params("t", `"position":"x"`)} {
		if _, err := c.call(protocol.MethodTextDocumentHover, params); err == nil {
			t.Errorf("the parameters %s are accepted", params)
		}
	}

	// A byte that is not UTF-8 counts as one column.
	c.sendChange("t", `{"text":"a \"`+"\xe9"+`\"; b = 1;"}`)
	c.expect("t 0.9-0.10 equals-sign")

	// A text that is too long gets a diagnostic.
	c.change("t", strings.Repeat(" ", maxText+1))
	c.expect("t 0.0-0.0 limit")
}

// Every prefix of a file is half-typed text. Requests about it must succeed, and draw no message.
func TestHalfTypedText(t *testing.T) {
	text := testenv.Read(t, "../../testdata/daemons/large/dicod.conf")
	c := start(t, nil)
	for end := 0; end < len(text); end += 5 {
		at := c.open("dicod.conf", text[:end]+"|")
		ask[[]protocol.CompletionItem](c, "completion", "dicod.conf", at.position())
		ask[*protocol.Hover](c, "hover", "dicod.conf", at.position())
		ask[[]protocol.DocumentSymbol](c, "documentSymbol", "dicod.conf")
	}
	testenv.Equal(t, c.told, nil)
}

func TestNoMistakeShowsASecretInTheEditor(t *testing.T) {
	// This root has no pp-setup file, so m4 seldom needs to run.
	c := start(t, testenv.Files{".grecs.conf": "files dicod.conf { root .; }", "dicod.conf": ""})
	c.open("dicod.conf", "")

	// The secret is "zq".
	for text := range gen.OneCharacterMistakes("user-db \"text:zq\" {\n options \"p=zq\";\n}\n") {
		c.change("dicod.conf", text)
		outline, _ := c.request("documentSymbol", "dicod.conf")
		actions, _ := c.request("codeAction", "dicod.conf", allLines, noDiagnostics)
		_, _ = c.request("formatting", "dicod.conf", withSpaces) // it may add a message to c.told

		if shown := fmt.Sprint(string(outline), string(actions), c.shown, c.told); strings.Contains(shown, "zq") {
			t.Fatalf("%q gives %s", text, shown)
		}
		c.told = nil
	}
}

// BenchmarkKeystroke measures one check of a file of 100 kB that ends in a half-typed keyword.
func BenchmarkKeystroke(b *testing.B) {
	text := "load-module dictorg;\n"
	for n := 0; len(text) < 100_000; n++ {
		text += fmt.Sprintf("database {\n    name db%d;\n    handler \"dictorg database=/srv/db%[1]d\";\n"+
			"    languages-from (en, de);\n    visible yes;\n}\n", n)
	}
	d := &document{name: "/srv/dicod.conf", key: "/srv/dicod.conf", isFile: true, text: text + "timi"}
	s := &server{documents: map[uri.URI]*document{"": d}}

	for b.Loop() {
		s.analyze(b.Context(), d)
	}
}
