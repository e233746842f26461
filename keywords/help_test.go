package keywords_test

import (
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

func helpOf(t *testing.T, table *keywords.Table) string {
	t.Helper()
	var out strings.Builder
	testenv.Check(t, table.WriteHelp(&out))
	return out.String()
}

func schemaLoader(t *testing.T, help string) grecs.Loader {
	t.Helper()
	table, err := keywords.ParseHelp("help", []byte(help))
	testenv.Check(t, err)
	return grecs.Loader{Keywords: table}
}

func checkAgainst(t *testing.T, help, text string) error {
	t.Helper()
	_, err := testenv.Parse(t, schemaLoader(t, help), text)
	return err
}

func TestOurHelpReadsBackAsASchema(t *testing.T) {
	table, err := keywords.For(everything{})
	testenv.Check(t, err)
	help := helpOf(t, table)
	checkAgainstHelp, err := keywords.ParseHelp("help", []byte(help))
	testenv.Check(t, err)
	const recursion = "    # The same statements as in the enclosing block of this kind.\n"
	testenv.Equal(t, helpOf(t, checkAgainstHelp), strings.Replace(help, recursion, "", 1))
	testenv.Equal(t, strings.Contains(help, "secret"), false)
	testenv.Check(t,
		checkAgainst(t, help, changesEverything+"wait 1m; grid ((1), 2); path a; allow; tower { tower { height 1; } }"))
	testenv.Diagnostics(t, checkAgainst(t, help, "on x; rank mid; log { depth y; }"),
		"not a boolean", "not one of", "not a number")
}

func TestHelpIsWrapped(t *testing.T) {
	table, err := new(keywords.Table).With("",
		keywords.Keyword{Name: "n", Into: new(int), Doc: strings.Repeat("word ", 16) + "\n\nMore."})
	testenv.Check(t, err)
	testenv.Equal(t, helpOf(t, table), "#"+strings.Repeat(" word", 15)+"\n# word\n#\n# More.\nn <arg: number>;\n")
}

const looseHelp = `# A daemon.

level <n: number>;
size <w: number> <h: number>;
mode <arg: [fast|safe]>;
ports <arg: list of number>;
title <arg: string>;
limit <n: number> | none;
plugin <name: string> {
  active <arg: boolean>;
  permit [any|group <names: list>] [from <addr: list>];
  settings {
  }
}
`

func TestASchemaLetsPassWhatADaemonMayAccept(t *testing.T) {
	testenv.Check(t, checkAgainst(t, looseHelp, `level 0x1f; level 08; size 1 2; ports 1; title a (b) c; limit none;
		plugin p; plugin (p, q); plugin { permit; permit group (a) from b; settings { anything { goes 1; } } }`))
}

func TestASchemaChecksWhatItIsSureOf(t *testing.T) {
	testenv.Mistakes(t, schemaLoader(t, looseHelp), map[string]string{
		"level x;":               "1.7: .* not a number",
		"level;":                 "1.1-5: .* needs a value",
		"level 1\ntitle x;":      "1.7: .* semicolon missing",
		"size 1;":                "1.1-6: .* needs another value",
		"mode slow;":             "1.6-9: .* not one of fast or safe",
		"ports (1, x);":          "1.11: .* not a number",
		"title { a; }":           "1.1-5: .* not a block",
		"active yes;":            "1.1-6: .* belongs in the 'plugin' block",
		"plugin { active (t); }": "1.17-19: .* single value",
	})
}

func TestTextThatIsNoSchema(t *testing.T) {
	for text, want := range map[string]string{
		"": "no keywords", "a {\n": "not closed", "a;\n}\n": "^help:2.1: ",
		"\r{\n}": "^help:1.1-2: ", "Usage: d [OPTION]\n": "^help:1",
	} {
		_, err := keywords.ParseHelp("help", []byte(text))
		testenv.Diagnostics(t, err, want)
	}
}

func FuzzParseHelp(f *testing.F) {
	f.Add(looseHelp, "level 1; plugin p { active t; }")
	f.Fuzz(func(t *testing.T, help, text string) {
		table, err := keywords.ParseHelp("help", []byte(help))
		if err != nil {
			testenv.CheckInvariants(t, nil, err)
			return
		}
		loader := grecs.Loader{Keywords: table}
		if err := loader.Unmarshal(t.Context(), []byte(text), nil); err != nil {
			testenv.CheckInvariants(t, nil, err)
		}
		_, err = keywords.ParseHelp("again", []byte(helpOf(t, table)))
		testenv.Check(t, err)
	})
}

func TestASchemaCatchesWhatHelpShows(t *testing.T) {
	const help = "title <arg: string>;\nalias <name: string>;\n" +
		"hosts <arg: list of string>;\nmode <m: fast|safe>;\nkind a | b;\n" +
		"tls <arg: false|true|requird>;\nlevel <arg: low|local0-local7>;\nlog {\n" +
		"  tag <arg: string>;\n}\nacl <name: string> {\n  allow <who>;\n}\n"
	for text, want := range map[string]string{
		"title;": "1.1-5: .* needs a value", "hosts;": "1.1-5: .* needs a value",
		"mode slow;": "1.6-9: mode", "kind c;": "1.6: kind",
		"log x;": "1.1-3: .* is a block", "acl a allow all;": "1.1-3: .* is a block",
		"acl a b;":   "1.1-3: warning: .* is a block",
		"title a b;": "1.9: warning: .* quotes", "title (a);": "1.7-9: warning: .* list",
		"hosts a b;": "1.9: warning: .* parentheses",
		"tls maybe;": "1.5-9: warning: tls", "acl a { allow x\n        y; }": "1.15: warning: .* semicolon",
		"alias a b; mode FAST; tls yes; tls required; level local3; log no; acl a;": "",
	} {
		var found diag.List
		loader := schemaLoader(t, help)
		loader.Warn = func(d diag.Diagnostic) { found = append(found, d) }
		_, err := testenv.Parse(t, loader, text)
		found = append(found, diag.From(err)...)
		if want == "" {
			testenv.Equal(t, found, nil)
		} else {
			testenv.Diagnostics(t, found, "^t:"+want)
		}
	}
}

func TestAMissingSemicolonBeforeABlockIsOneMistake(t *testing.T) {
	const help = "module <name: string> {\n  command <arg: string>;\n}\nlog {\n  tag <arg: string>;\n}\n"
	testenv.Diagnostics(t, checkAgainst(t, help, "module a\n\nlog { tag b; }"), "^t:1.8: .* semicolon")
}

func TestASecretAddedToASchemaStaysOutOfWarnings(t *testing.T) {
	loader := schemaLoader(t, looseHelp)
	var err error
	loader.Keywords, err = loader.Keywords.With("",
		keywords.Keyword{Name: "password", Into: new([]string), Variadic: true, Secret: true})
	testenv.Check(t, err)
	var said strings.Builder
	loader.Warn = func(d diag.Diagnostic) { testenv.Check(t, diag.Print(&said, d)) }
	testenv.MustParse(t, loader, "password hunter\nswordfish;")
	testenv.Equal(t, said.Len() > 0 && !strings.Contains(said.String(), "hunter") &&
		!strings.Contains(said.String(), "swordfish"), true)
}
