package main

import (
	"fmt"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestQuickFixesAreForTheLinesThatAreAskedAbout(t *testing.T) {
	// There are mistakes on the cursor's line, on the lines around it, and on the same line of another file.
	c := start(t, testenv.Files{"part": "\ntimng no;\n"})
	at := c.open("dicod.conf", "timng no;\nhostname \"é😀\"; mode = inetd;| timng no;\ntimng no;\n#include part\n")

	var got []string
	for _, action := range ask[[]protocol.CodeAction](c, "codeAction", "dicod.conf", at.emptyRange(), noDiagnostics) {
		edit := action.Edit.Changes[c.uri("dicod.conf")][0]
		got = append(got, fmt.Sprintf("%s %s %t", action.Title, brief(edit.Range), *action.IsPreferred))
	}
	testenv.Equal(t, got, []string{"Remove '= ' 1.21-1.23 true", "Replace 'timng' with 'timing' 1.30-1.35 false"})
}

func TestAFixThatAddsAWarningIsNotPreferred(t *testing.T) {
	for _, name := range []string{"t", "included"} {
		c := start(t, testenv.Files{"included": ""})
		c.open("main", "#include ./included\n")

		for _, test := range []struct {
			text        string
			isPreferred bool
		}{
			{text: "a “x”;|", isPreferred: true},
			{text: `a “c:\dir”;|`, isPreferred: false}, // in straight quotes, \d is an unknown escape
		} {
			at := c.open(name, test.text)
			actions := ask[[]protocol.CodeAction](c, "codeAction", name, at.emptyRange(), noDiagnostics)
			testenv.Equal(t, *actions[0].IsPreferred, test.isPreferred, name, test.text)
		}
	}
}

// Each mistake has exactly one fix, which is not preferred, and which leaves the file with no diagnostic.
func TestFixesForTheDaemonsOwnChecks(t *testing.T) {
	c := start(t, testenv.Files{".grecs.conf": "files direvent.conf { daemon direvent-5.2; }"})
	const modules = "load-module dictorg;\ndatabase { name words; handler \"dictorg database=/w\"; }\n"
	for _, test := range []struct {
		file         string
		text         string // has a %s in the place of the mistake
		wrong, right string // what is in that place before and after the fix
	}{
		{file: "dicod.conf", text: "acl a {\n  allow from 10.0.0.1; # us%s\n}\n", wrong: "", right: "\n  deny all;"},
		{file: "dicod.conf", text: "acl a { allow from 10.0.0.1;%s }\n", wrong: "", right: " deny all;"},
		{file: "dicod.conf", text: "acl a { deny from %s; }\n", wrong: "10.1.2.3/8", right: "10.0.0.0/8"},
		{
			file:  "dicod.conf",
			text:  "acl a { deny from %s; }\n",
			wrong: "10.0.0.1 10.0.0.2",
			right: "(10.0.0.1, 10.0.0.2)",
		},
		{file: "dicod.conf", text: "acl staff { deny all; }\nshow-sys-info %s;\n", wrong: "STAFF", right: "staff"},
		{file: "dicod.conf", text: "acl staff { deny all; }\nshow-sys-info %s;\n", wrong: "staf", right: "staff"},
		{file: "dicod.conf", text: "strategy %s { deny-all yes; }\n", wrong: "prefx", right: "prefix"},
		{file: "dicod.conf", text: "log-facility %s;\n", wrong: "dae", right: "daemon"},
		{
			file:  "dicod.conf",
			text:  modules + "database { name v; handler virtual; database %s; }\n",
			wrong: "wrds",
			right: "words",
		},
		{
			file:  "dicod.conf",
			text:  modules + "database { name v; handler \"%s database=/v\"; }\n",
			wrong: "dictog",
			right: "dictorg",
		},
		{
			file:  "dicod.conf",
			text:  modules + "database { name v; handler \"dictorg %s=/v\"; }\n",
			wrong: "databse",
			right: "database",
		},
		{
			file:  "direvent.conf",
			text:  `watcher { path /a; command "/bin/echo %s"; }`,
			wrong: "in/$file",
			right: `\"in/$file\"`,
		},
		{
			file:  "direvent.conf",
			text:  `watcher { path /a; command "/bin/echo \"%s\""; }`,
			wrong: "$fiel",
			right: "$file",
		},
		{
			file:  "direvent.conf",
			text:  "watcher { path /a; command /bin/true; file %s; }",
			wrong: `"*.c" "*.h"`,
			right: `("*.c", "*.h")`,
		},
		{
			file:  "direvent.conf",
			text:  "watcher { path /a; command /bin/true; file (x, %s); }",
			wrong: `"*.c" "*.h"`,
			right: `"*.c", "*.h"`,
		},
		{
			file:  "direvent.conf",
			text:  "watcher { path /a; command /bin/true; timeout %s; }",
			wrong: "0",
			right: "86400",
		},
		{
			file:  "direvent.conf",
			text:  "watcher { path /a; command /bin/true; option %s; }",
			wrong: "wait",
			right: "(wait)",
		},
		{file: "direvent.conf", text: "watcher { path /a; path %s; command /bin/true; }", wrong: "/a/", right: "/a"},
	} {
		wrong := fmt.Sprintf(test.text, test.wrong)
		c.open(test.file, wrong)
		actions := ask[[]protocol.CodeAction](c, "codeAction", test.file, allLines, noDiagnostics)
		if len(actions) != 1 || *actions[0].IsPreferred {
			t.Fatalf("%q has the fixes %v", wrong, actions)
		}

		fixed := applied(wrong, actions[0].Edit.Changes[c.uri(test.file)])
		testenv.Equal(t, fixed, fmt.Sprintf(test.text, test.right))
		c.change(test.file, fixed)
		c.expect()
		if t.Failed() { // a diagnostic that is left would fail the later cases too
			t.Fatalf("the case was %q", wrong)
		}
	}
}

func TestNoFixLosesACommentOrEditsAMacrosOutput(t *testing.T) {
	testenv.Need(t, "m4")
	c := start(t, nil)
	for _, text := range []string{
		"acl a { deny from 10.0.0.1 /* why */ 10.0.0.2; }",
		"m4_define([N],[10.1.2.3/8])acl a { deny from N; }",
		"m4_define([N],[auth])acl a { allow N; }",
	} {
		c.open("dicod.conf", text)
		testenv.Equal(t, c.raw("codeAction", "dicod.conf", allLines, noDiagnostics), "[]", text)
		testenv.Equal(t, len(c.shown[c.uri("dicod.conf")]), 1, text, "diagnostics")
	}
}

func TestNoFixIsOfferedThatCouldBeWrong(t *testing.T) {
	c := start(t, testenv.Files{".grecs.conf": "files direvent.conf { daemon direvent-5.2; }"})
	watcher := func(statements string) string { return "watcher { path /a; " + statements + " }" }
	for _, test := range []struct{ file, text string }{
		{file: "direvent.conf", text: watcher(`command "/bin/echo 'a' $file";`)},
		{file: "direvent.conf", text: watcher(`command /bin/true; file "*.c" /* why */ "*.h";`)},
		{file: "direvent.conf", text: watcher(`command "/bin/echo \"$nothing_alike\"";`)},
		{file: "direvent.conf", text: watcher(`command "/bin/echo \"$fiel\" \"$fiel_of_hay\"";`)},
		{file: "dicod.conf", text: "show-sys-info nothing-alike;"},
		{file: "dicod.conf", text: "acl \"my list\" { deny all; }\nshow-sys-info mylist;"},
		{file: "dicod.conf", text: "acl \"a$b\" { deny all; }\nshow-sys-info \"A$B\";"},
		{file: "dicod.conf", text: "acl a { allow from 10.0.0.1 /* why */; }"},
	} {
		c.open(test.file, test.text)
		testenv.Equal(t, c.raw("codeAction", test.file, allLines, noDiagnostics), "[]", test.text)
		if len(c.shown[c.uri(test.file)]) == 0 {
			t.Errorf("%q has no diagnostic", test.text)
		}
	}
}

func TestAWarningIsExplained(t *testing.T) {
	c := start(t, nil)
	c.open("dicod.conf", "acl a { deny from 192.168.1.7/24; }")
	c.expect("dicod.conf 0.18-0.32 host-bits")

	message := fmt.Sprint(c.shown[c.uri("dicod.conf")][0].Message)
	_, explanation, _ := strings.Cut(message, "\n\n")
	testenv.Equal(t, explanation,
		"dicod applies the mask to the client's address but not to yours, so the rule matches nobody.\n"+
			"Wrong, for example:\n    acl office { deny from 10.1.2.3/8; }\nRight:\n    acl office { deny from 10.0.0.0/8; }")
}
