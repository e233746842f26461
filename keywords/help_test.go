package keywords_test

import (
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/keywords"
)

// helpOf returns the --config-help text of table.
func helpOf(t *testing.T, table *keywords.Table) string {
	t.Helper()
	var out strings.Builder
	testenv.Check(t, table.WriteHelp(&out))
	return out.String()
}

// schemaLoader returns a loader whose table is read from help.
func schemaLoader(t *testing.T, help string) grecs.Loader {
	t.Helper()
	table, err := keywords.ParseHelp("help", []byte(help))
	testenv.Check(t, err)
	return grecs.Loader{Keywords: table}
}

// checkAgainst returns the mistakes that the table read from help finds in text.
func checkAgainst(t *testing.T, help, text string) error {
	t.Helper()
	_, err := testenv.Parse(t, schemaLoader(t, help), text)
	return err
}

func TestOurHelpReadsBackAsASchema(t *testing.T) {
	table, err := keywords.For(everything{})
	testenv.Check(t, err)
	help := helpOf(t, table)
	readBack, err := keywords.ParseHelp("help", []byte(help))
	testenv.Check(t, err)

	const recursion = "    # The same statements as in the enclosing block of this kind.\n"
	testenv.Equal(t, helpOf(t, readBack), strings.Replace(help, recursion, "", 1))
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

func TestAHelpTableAcceptsUndocumentedForms(t *testing.T) {
	testenv.Check(t, checkAgainst(t, looseHelp, `level 0x1f; level 08; size 1 2; ports 1; title a (b) c; limit none;
		plugin p; plugin (p, q); plugin { permit; permit group (a) from b; settings { anything { goes 1; } } }`))
}

func TestAHelpTableChecksStrictTypesAndNesting(t *testing.T) {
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

func TestAHelpTableChecksEachOfRepeatedValues(t *testing.T) {
	testenv.Mistakes(t, schemaLoader(t, "ports <n: number>...;\n"), map[string]string{
		"ports x 1;": "1.7: .* not a number",
		"ports 1 x;": "1.9: .* not a number",
	})
}

func TestParseHelpRefusesOtherText(t *testing.T) {
	tests := []struct{ text, want string }{
		{text: "", want: "no keywords"},
		{text: "a {\n", want: "not closed"},
		{text: "a;\n}\n", want: "^help:2.1: "},
		{text: "\r{\n}", want: "^help:1.1-2: "},
		{text: "Usage: d [OPTION]\n", want: "^help:1"},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			_, err := keywords.ParseHelp("help", []byte(tc.text))
			testenv.Diagnostics(t, err, tc.want)
		})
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

func TestAHelpTableTellsErrorsFromWarnings(t *testing.T) {
	const help = "title <arg: string>;\nalias <name: string>;\n" +
		"hosts <arg: list of string>;\nmode <m: fast|safe>;\nkind a | b;\n" +
		"tls <arg: false|true|requird>;\nlevel <arg: low|local0-local7>;\nlog {\n" +
		"  tag <arg: string>;\n}\nacl <name: string> {\n  allow <who>;\n}\n"

	tests := []struct{ text, want string }{
		{text: "title;", want: "1.1-5: .* needs a value"},
		{text: "hosts;", want: "1.1-5: .* needs a value"},
		{text: "mode slow;", want: "1.6-9: mode"},
		{text: "kind c;", want: "1.6: kind"},
		{text: "log x;", want: "1.1-3: .* is a block"},
		{text: "acl a allow all;", want: "1.1-3: .* is a block"},
		{text: "acl a b;", want: "1.1-3: warning: .* is a block"},
		{text: "title a b;", want: "1.9: warning: .* quotes"},
		{text: "title (a);", want: "1.7-9: warning: .* list"},
		{text: "hosts a b;", want: "1.9: warning: .* parentheses"},
		{text: "tls maybe;", want: "1.5-9: warning: tls"},
		{text: "acl a { allow x\n        y; }", want: "1.15: warning: .* semicolon"},
		{text: "alias a b; mode FAST; tls yes; tls required; level local3; log no; acl a;", want: ""},
	}
	for _, tc := range tests {
		t.Run(tc.text, func(t *testing.T) {
			var found diag.List
			loader := schemaLoader(t, help)
			loader.Warn = func(d diag.Diagnostic) { found = append(found, d) }
			_, err := testenv.Parse(t, loader, tc.text)
			found = append(found, diag.From(err)...)

			if tc.want == "" {
				testenv.Equal(t, found, nil)
			} else {
				testenv.Diagnostics(t, found, "^t:"+tc.want)
			}
		})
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

	testenv.Equal(t, said.Len() > 0, true, "there is a warning")
	for _, secret := range []string{"hunter", "swordfish"} {
		testenv.Equal(t, strings.Contains(said.String(), secret), false, secret)
	}
}
