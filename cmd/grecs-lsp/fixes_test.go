package main

import (
	"fmt"
	"strings"
	"testing"

	"go.lsp.dev/protocol"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestQuickFixesAreForTheLinesThatAreAskedAbout(t *testing.T) {
	c := start(t, testenv.Files{"part": "\ntimng no;\n"})
	at := c.open("dicod.conf", "timng no;\nhostname \"é😀\"; mode = inetd;| timng no;\ntimng no;\n#include part\n")
	var got []string
	for _, action := range ask[[]protocol.CodeAction](c, "codeAction", "dicod.conf",
		fmt.Sprintf(`,"range":{"start":%s,"end":%[1]s},"context":{"diagnostics":[]}`, at)) {
		got = append(got,
			fmt.Sprint(action.Title, " ", brief(action.Edit.Changes[c.uri("dicod.conf")][0].Range), " ", *action.IsPreferred))
	}
	testenv.Equal(t, got, []string{"Remove '= ' 1.21-1.23 true", "Replace 'timng' with 'timing' 1.30-1.35 false"})
}

func TestAFixThatBringsInAWarningIsNotPreferred(t *testing.T) {
	for _, name := range []string{"t", "included"} {
		c := start(t, testenv.Files{"included": ""})
		c.open("main", "#include ./included\n")
		for text, want := range map[string]bool{"a “x”;|": true, `a “c:\dir”;|`: false} {
			at := c.open(name, text)
			actions := ask[[]protocol.CodeAction](c, "codeAction", name,
				fmt.Sprintf(`,"range":{"start":%s,"end":%[1]s},"context":{"diagnostics":[]}`, at))
			testenv.Equal(t, *actions[0].IsPreferred, want)
		}
	}
}

func TestFixesForFilesThatWillNotWork(t *testing.T) {
	c := start(t, testenv.Files{".grecs.conf": "files direvent.conf { daemon direvent-5.2; }"})
	const modules = "load-module dictorg;\ndatabase { name words; handler \"dictorg database=/w\"; }\n"
	for _, f := range [][4]string{ // a text with a place for the mistake, the mistake, and its fix
		{"dicod.conf", "acl a {\n  allow from 10.0.0.1; # us%s\n}\n", "", "\n  deny all;"},
		{"dicod.conf", "acl a { allow from 10.0.0.1;%s }\n", "", " deny all;"},
		{"dicod.conf", "acl a { deny from %s; }\n", "10.1.2.3/8", "10.0.0.0/8"},
		{"dicod.conf", "acl a { deny from %s; }\n", "10.0.0.1 10.0.0.2", "(10.0.0.1, 10.0.0.2)"},
		{"dicod.conf", "acl staff { deny all; }\nshow-sys-info %s;\n", "STAFF", "staff"},
		{"dicod.conf", "acl staff { deny all; }\nshow-sys-info %s;\n", "staf", "staff"},
		{"dicod.conf", "strategy %s { deny-all yes; }\n", "prefx", "prefix"},
		{"dicod.conf", "log-facility %s;\n", "dae", "daemon"},
		{"dicod.conf", modules + "database { name v; handler virtual; database %s; }\n", "wrds", "words"},
		{"dicod.conf", modules + "database { name v; handler \"%s database=/v\"; }\n", "dictog", "dictorg"},
		{"dicod.conf", modules + "database { name v; handler \"dictorg %s=/v\"; }\n", "databse", "database"},
		{"direvent.conf", `watcher { path /a; command "/bin/echo %s"; }`, "in/$file", `\"in/$file\"`},
		{"direvent.conf", `watcher { path /a; command "/bin/echo \"%s\""; }`, "$fiel", "$file"},
		{"direvent.conf", "watcher { path /a; command /bin/true; file %s; }", `"*.c" "*.h"`, `("*.c", "*.h")`},
		{"direvent.conf", "watcher { path /a; command /bin/true; file (x, %s); }", `"*.c" "*.h"`, `"*.c", "*.h"`},
		{"direvent.conf", "watcher { path /a; command /bin/true; timeout %s; }", "0", "86400"},
		{"direvent.conf", "watcher { path /a; command /bin/true; option %s; }", "wait", "(wait)"},
		{"direvent.conf", "watcher { path /a; path %s; command /bin/true; }", "/a/", "/a"},
	} {
		wrong := fmt.Sprintf(f[1], f[2])
		c.open(f[0], wrong)
		actions := ask[[]protocol.CodeAction](c, "codeAction", f[0], everywhere)
		if len(actions) != 1 || *actions[0].IsPreferred {
			t.Fatalf("%q has the fixes %v", wrong, actions)
		}
		fixed := applied(wrong, actions[0].Edit.Changes[c.uri(f[0])])
		testenv.Equal(t, fixed, fmt.Sprintf(f[1], f[3]))
		c.change(f[0], fixed)
		c.expect()
	}
}

func TestNoFixLosesACommentOrEditsAMacrosOutput(t *testing.T) {
	testenv.Need(t, "m4")
	c := start(t, nil)
	for _, text := range []string{
		"acl a { deny from 10.0.0.1 /* why */ 10.0.0.2; }",
		"m4_define([N],[10.1.2.3/8])acl a { deny from N; }", "m4_define([N],[auth])acl a { allow N; }",
	} {
		c.open("dicod.conf", text)
		testenv.Equal(t, c.raw("codeAction", "dicod.conf", everywhere), "[]")
		testenv.Equal(t, len(c.shown[c.uri("dicod.conf")]), 1)
	}
}

func TestNoFixIsOfferedThatCouldBeWrong(t *testing.T) {
	c := start(t, testenv.Files{".grecs.conf": "files direvent.conf { daemon direvent-5.2; }"})
	watcher := func(statements string) [2]string {
		return [2]string{"direvent.conf", "watcher { path /a; " + statements + " }"}
	}
	for _, f := range [][2]string{
		watcher(`command "/bin/echo 'a' $file";`),
		watcher(`command /bin/true; file "*.c" /* why */ "*.h";`),
		watcher(`command "/bin/echo \"$nothing_alike\"";`),
		watcher(`command "/bin/echo \"$fiel\" \"$fiel_of_hay\"";`),
		{"dicod.conf", "show-sys-info nothing-alike;"},
		{"dicod.conf", "acl \"my list\" { deny all; }\nshow-sys-info mylist;"},
		{"dicod.conf", "acl \"a$b\" { deny all; }\nshow-sys-info \"A$B\";"},
		{"dicod.conf", "acl a { allow from 10.0.0.1 /* why */; }"},
	} {
		c.open(f[0], f[1])
		testenv.Equal(t, f[1]+c.raw("codeAction", f[0], everywhere), f[1]+"[]")
		testenv.Equal(t, len(c.shown[c.uri(f[0])]) > 0, true)
	}
}

func TestAWarningIsExplained(t *testing.T) {
	c := start(t, nil)
	c.open("dicod.conf", "acl a { deny from 192.168.1.7/24; }")
	c.expect("dicod.conf 0.18-0.32 host-bits")
	_, explanation, _ := strings.Cut(fmt.Sprint(c.shown[c.uri("dicod.conf")][0].Message), "\n\n")
	testenv.Equal(t, explanation,
		"dicod applies the mask to the client's address but not to yours, so the rule matches nobody.\n"+
			"Wrong, for example:\n    acl office { deny from 10.1.2.3/8; }\nRight:\n    acl office { deny from 10.0.0.0/8; }")
}
