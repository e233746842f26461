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
	c := start(t, testenv.Files{"etc/dicod.conf": "", "etc/part": "nme x;\n"})
	c.open("etc/dicod.conf", "hostname \"😀\"; timing 2;\ndatabase { handler virtual;\n#include part\n}\n")
	const timing = "dicod.conf 0.22-0.23 bad-value"
	c.expect(timing, "dicod.conf 1.0-1.8 missing-keyword",
		"dicod.conf 2.0-2.13 bad-include", "part 0.0-0.3 unknown-keyword")
	c.open("etc/part", "name x;\n")
	c.expect(timing)
	c.tell("didChange", c.params("etc/dicod.conf", `,"version":2`,
		`,"contentChanges":[{"range":{"start":{"line":0,"character":22},"end":{"line":0,"character":23}},"text":"no"}]`))
	c.expect()
	c.tell("didClose", c.params("etc/part", "", ""))
	c.expect("dicod.conf 1.0-1.8 missing-keyword", "dicod.conf 2.0-2.13 bad-include", "part 0.0-0.3 unknown-keyword")
	testenv.Write(t, testenv.Files{"etc/part": "name y;"})
	c.tell("didSave", c.params("etc/dicod.conf", "", ""))
	c.expect()
	c.open("untitled:1", "a = 1;")
	c.expect("untitled:1 0.2-0.3 equals-sign")
}

func TestSettingsGiveAFragmentItsMainFile(t *testing.T) {
	c := start(t, testenv.Files{
		".grecs.conf": "files main { daemon direvent; }\nfiles \"d/*\" { main main; }\n",
		"main":        "watcher { path /srv;\n#include \"d/*.conf\"\n}\n", "d/a.conf": "", "d/b": "",
	})
	at := c.open("d/a.conf", "command /x;\n|")
	c.expect()
	testenv.Equal(t, strings.HasPrefix(labels(c, "d/a.conf", at), "path event "), true) // the keywords of a watcher
	c.open("d/b", "timeout 1;")
	c.expect("b 0.0-0.0 failure") // it is not warned that it has no watcher
	c.open("main", "watcher { path /srv;\n#include \"d/*\"\n}\n")
	c.expect()
	c.open(".grecs.conf", "files x { m4 yes; }")
	c.expect(".grecs.conf 0.10-0.12 unknown-keyword")
}

func TestSharedFileIsCheckedForEveryHost(t *testing.T) {
	c := start(t, testenv.Files{
		".grecs.conf": "files \"h/*\" { daemon dicod; restricted-m4 no; include-dir c; }\n" +
			"files \"c/*\" { main \"h/*\"; }\n",
		"h/a": "acl one { deny all; }\n#include <s>\n",
		"h/b": "acl two { deny all; }\n#include <s>\n",
		"c/s": "",
	})

	// Only the second host lacks this list.
	c.open("c/s", "connection-acl one;\n")
	c.expect("s 0.15-0.18 rejected", "b 1.0-1.12 bad-include")

	// A change to that host is noticed.
	c.open("h/b", "acl one { deny all; }\n#include <s>\n")
	c.expect()

	// A mistake that both hosts find is shown once, and has one fix.
	c.change("c/s", "timng yes;\n")
	c.expect("s 0.0-0.5 unknown-keyword", "a 1.0-1.12 bad-include", "b 1.0-1.12 bad-include")
	const firstLine = `,"range":{"start":{"line":0,"character":0},"end":{"line":0,"character":0}},` +
		`"context":{"diagnostics":[]}`
	testenv.Equal(t, len(ask[[]protocol.CodeAction](c, "codeAction", "c/s", firstLine)), 1)
}

func TestAFragmentThatIsNotSavedYet(t *testing.T) {
	for _, settings := range []string{"", "root .;"} {
		for _, included := range []string{`"d/*"`, `"d/new"`, `"link/n*"`} {
			c := start(t, testenv.Files{
				".grecs.conf": "files main { daemon direvent; " + settings + " }\nfiles \"d/*\" { main main; }\n",
				"main":        "watcher { path /srv;\n#include " + included + "\n}\n", "d/old": "",
			})
			testenv.Check(t, os.Symlink("d", "link"))
			at := c.open("d/new", "command /x;\ntimeot 1;\n|")
			c.expect("new 1.0-1.6 unknown-keyword", "main 1.0-1."+fmt.Sprint(len("#include "+included))+" bad-include")
			testenv.Equal(t, strings.HasPrefix(labels(c, "d/new", at), "path event "), true)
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
	c := start(t, testenv.Files{"untitled:1": "a 1;"})
	c.change("untitled:1", "a = 1;")
	_, err := c.call("textDocument/documentSymbol", c.params("untitled:1", "", ""))
	testenv.Equal(t, fmt.Sprint(err, c.told), "untitled:1 is not open []")
}

func TestAnotherLanguageIsCheckedAndOutlinedButNotScanned(t *testing.T) {
	c := start(t, testenv.Files{".grecs.conf": "files t { syntax bind; }"})
	at := `,"position":` + c.open("t", "acl| a {\n  \"\" 1;\n};\n")
	c.expect()
	testenv.Equal(t, []string{c.raw("completion", "t", at), c.raw("hover", "t", at), c.raw("foldingRange", "t", "")},
		[]string{"[]", "null", "null"})
	// a symbol must have a name
	testenv.Equal(t, ask[[]protocol.DocumentSymbol](c, "documentSymbol", "t", "")[0].Children, nil)
}

func TestOpeningAFileRunsNothing(t *testing.T) {
	testenv.Need(t, "m4")
	c := start(t, testenv.Files{".grecs.conf": `files "*" { preprocessor "touch ran"; }`})
	c.open("dicod.conf", "m4_syscmd([touch ran])\n")
	c.expect("dicod.conf 0.0-0.9 macro", "dicod.conf 0.0-0.0 unknown-keyword")
	_, err := os.Stat("ran")
	testenv.Equal(t, os.IsNotExist(err), true)
}

func TestMacros(t *testing.T) {
	testenv.Need(t, "m4")
	c := start(t, testenv.Files{".grecs.conf": "files app.conf { restricted-m4 yes; }"})
	c.open("app.conf", "m4_define(`P', `port $1;')\nP(1)\nP(=)\n")
	c.expect("app.conf 2.0-2.4 equals-sign")
	c.change("app.conf", "m4_syscmd(`touch ran')\n")
	c.expect("app.conf 0.0-0.9 macro")
	c.change("app.conf", "m4_define(`A', `A`'')A")
	c.expect("app.conf 0.0-0.0 limit")
	if runtime.GOOS == "linux" {
		c.change("app.conf", "m4_define(`A', `A($1$1)')A(x)")
		c.expect("app.conf 0.0-0.0 limit")
		message := fmt.Sprint(c.shown[c.uri("app.conf")][0].Message)
		// a slow machine may reach that first
		testenv.Equal(t, strings.Contains(message, "64 MiB") || strings.Contains(message, "time limit"), true)
	}
	_, err := os.Stat("ran")
	testenv.Equal(t, os.IsNotExist(err), true)
}

func TestHover(t *testing.T) {
	c := start(t, testenv.Files{
		".grecs.conf": "files t { schema help; }", "help": "log {\n  # How much\n  level <n: number>;\n}\n",
	})
	got := ask[protocol.Hover](c, "hover", "t", `,"position":`+c.open("t", "log { le|vel"))
	testenv.Equal(t, got.Contents.(*protocol.MarkupContent).Value+brief(*got.Range),
		"level <n: number>;\nHow much0.6-0.11")
	testenv.Equal(t, ask[*protocol.Hover](c, "hover", "t", `,"position":`+c.open("t", "le|vel")), nil)
	testenv.Equal(t, ask[*protocol.Hover](c, "hover", "t", `,"position":`+c.open("t", "log { level | ")), nil)
}

func TestOutlineAndIncludes(t *testing.T) {
	c := start(t, testenv.Files{"d/a": "a 1;", "d/b": ""})
	at := c.open("t", "database { name wn;\n#include d/*|\n}\nwatcher { path /a; }\nacl x { allow =\n")
	var got []string
	for _, s := range ask[[]protocol.DocumentSymbol](c, "documentSymbol", "t", "") {
		got = append(got, fmt.Sprint(s.Name, " ", brief(s.SelectionRange), " ", len(s.Children)))
	}
	testenv.Equal(t, got, []string{"database wn 0.0-0.8 1", "watcher /a 3.0-3.7 1", "acl x 4.0-4.3 1"})
	testenv.Equal(t, ask[[]protocol.Location](c, "definition", "t", `,"position":`+at),
		[]protocol.Location{{URI: c.uri("d/a")}, {URI: c.uri("d/b")}})
	testenv.Equal(t, len(ask[[]protocol.Location](c, "definition", "t", `,"position":{"line":0,"character":0}`)), 0)
}

func TestFolding(t *testing.T) {
	const text = "# a\n# b\n#include /dev/null\nblock {\n  list (1,\n    2,\n" +
		"    3);\n  bad = ;\n  text <<E\n}\nE;\n}\n/* c\n d */ short { a; }\n"
	for params, want := range map[string]string{
		everything: "0-1comment 3-10 4-5 8-9 12-13comment ",
		`{"capabilities":{"textDocument":{"foldingRange":{"rangeLimit":2}}}}`: "0-1comment 3-10 ",
	} {
		c, got := startWith(t, nil, params), ""
		c.open("t", text)
		for _, fold := range ask[[]protocol.FoldingRange](c, "foldingRange", "t", "") {
			got += fmt.Sprintf("%d-%d%s ", fold.StartLine, fold.EndLine, fold.Kind)
		}
		testenv.Equal(t, got, want)
	}
}

const everywhere = `,"range":{"start":{"line":0,"character":0},"end":{"line":9,"character":0}},` +
	`"context":{"diagnostics":[]},"options":{"tabSize":4,"insertSpaces":true}`

const withSpaces = `,"options":{"tabSize":4,"insertSpaces":true}`

func TestFormatting(t *testing.T) {
	c := start(t, nil)
	c.open("t", "a 1;\r\nb {c \"😀\";}")
	edits := ask[[]protocol.TextEdit](c, "formatting", "t", withSpaces)
	testenv.Equal(t, brief(edits[0].Range)+edits[0].NewText, "1.0-1.11b {\r\n    c \"😀\";\r\n}\r\n")
	edits = ask[[]protocol.TextEdit](c, "formatting", "t",
		`,"options":{"tabSize":2,"insertSpaces":true,"insertFinalNewline":false}`)
	testenv.Equal(t, edits[0].NewText, "b {\r\n  c \"😀\";\r\n}")
	c.change("t", "b {")
	testenv.Equal(t, len(ask[[]protocol.TextEdit](c, "formatting", "t", withSpaces)), 0)
	testenv.Equal(t, strings.Contains(c.told[0], "not formatted"), true)
}

func TestTheServerOutlivesBadMessages(t *testing.T) {
	c := start(t, nil)
	framed := func(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }
	for i, bad := range []string{
		framed("{"), framed("[]"), framed(""), framed(`{"jsonrpc":"2.0","method":"textDocument/didChange","params":7}`),
		"Content-Length: many\r\n\r\n{}", "Content-Length: -1\r\n\r\n",
		"nonsense\r\n\r\n", framed(strings.Repeat(" ", maxFrame+1)),
	} {
		c.open("t", "a  1;")
		_, err := io.WriteString(c.in, bad)
		testenv.Check(t, err)
		_, err = c.call("textDocument/formatting", c.params("t", "", withSpaces))
		testenv.Equal(t, fmt.Sprint(err), "a change to the text may have been lost; change it again")
		testenv.Equal(t, len(c.told), i+1)
		c.change("t", "a  2;")
		testenv.Equal(t, ask[[]protocol.TextEdit](c, "formatting", "t", withSpaces)[0].NewText, "a 2;\n")
	}
	testenv.Equal(t, strings.Contains(c.told[len(c.told)-1], "larger than the limit"), true)
	for _, params := range []string{
		"7", string(c.params("closed", "", "")), string(c.params("t", "", `,"position":"x"`)),
	} {
		_, err := c.call("textDocument/hover", []byte(params))
		testenv.Equal(t, err != nil, true)
	}
	c.tell("didChange", c.params("t", `,"version":2`, `,"contentChanges":[{"text":"a \"`+"\xe9"+`\"; b = 1;"}]`))
	c.expect("t 0.9-0.10 equals-sign")
	c.change("t", strings.Repeat(" ", maxText+1))
	c.expect("t 0.0-0.0 limit")
}

// Every prefix of a file is half-typed text.
func TestHalfTypedText(t *testing.T) {
	text := testenv.Read(t, "../../testdata/daemons/large/dicod.conf")
	c := start(t, nil)
	for end := 0; end < len(text); end += 5 {
		at := `,"position":` + c.open("dicod.conf", text[:end]+"|")
		ask[[]protocol.CompletionItem](c, "completion", "dicod.conf", at)
		ask[*protocol.Hover](c, "hover", "dicod.conf", at)
		ask[[]protocol.DocumentSymbol](c, "documentSymbol", "dicod.conf", "")
	}
	testenv.Equal(t, c.told, nil)
}

func TestNoMistakeShowsASecretInTheEditor(t *testing.T) {
	// no pp-setup, so m4 is seldom needed
	c := start(t, testenv.Files{".grecs.conf": "files dicod.conf { root .; }", "dicod.conf": ""})
	c.open("dicod.conf", "")
	for text := range gen.OneCharacterMistakes("user-db \"text:zq\" {\n options \"p=zq\";\n}\n") {
		c.change("dicod.conf", text)
		outline, _ := c.call("textDocument/documentSymbol", c.params("dicod.conf", "", ""))
		actions, _ := c.call("textDocument/codeAction", c.params("dicod.conf", "", everywhere))
		_, _ = c.call("textDocument/formatting", c.params("dicod.conf", "", everywhere)) // it may show a message
		if shown := fmt.Sprint(string(outline), string(actions), c.shown, c.told); strings.Contains(shown, "zq") {
			t.Fatalf("%q gives %s", text, shown)
		}
		c.told = nil
	}
}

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
