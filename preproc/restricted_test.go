package preproc_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestRestrictedM4ExpandsMacros(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"defs": "m4_define(`N', 5)", "open": "a; /* b"})
	check(t, grecs.Loader{RestrictedM4: true, Defines: []string{"D=d"}}, []preprocessing{
		{text: "m4_include(`defs')a N D m4_eval(N+1);", listing: "t:1.1-7: .a: \"5\" \"d\" \"6\"\n"},
		{text: "a m4_syscmd syscmd; # m4_builtin is only a word", listing: "t:1.1-18: .a: \"m4_syscmd\" \"syscmd\"\n"},
		{text: "m4_dnl `\na;", listing: "t:2.1: .a: \n"},
		{text: "m4_changequote([,])a \"`\";", listing: "t:1.1-5: .a: \"`\"\n"},
		{text: "#include gone\na = D;", diagnostics: []string{`cannot find 'gone'`, `^t:2.3: '='`}},
		{text: "#include open\nb; /* c */", diagnostics: []string{`still open at the end of its file`}},
		{
			text:        "#include<x>\na D;",
			listing:     "t:2.1-3: .a: \"d\"\n",
			diagnostics: []string{`a comment, not an include`},
		},
		{
			text:        "a `b;\nc = 1;",
			diagnostics: []string{"^t:1.3: m4 never finds the end of '`'", "^t:1.3: '`'", `^t:2.3: '='`},
		},
	})
}

func TestRestrictedM4RunsAndWritesNothing(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{
		"in/calls": "\nm4_syscmd(`touch ran')", "own/pp-setup": "dnl\nsyscmd(`touch ran')", "tmp/.keep": "",
	})
	t.Setenv("TMPDIR", "tmp")

	const refused = ` is not available, .* read it with --m4`
	loader := grecs.Loader{RestrictedM4: true, IncludeDirs: []string{"in"}, Defines: []string{"D=m4_syscmd(touch ran)"}}
	check(t, loader, []preprocessing{
		{text: "a;\n m4_syscmd(`touch ran')", diagnostics: []string{`^t:2.2-10: 'm4_syscmd'` + refused}},
		{text: "m4_ifelse(m4_esyscmd(`touch ran'), x, a;, b;)", diagnostics: []string{`'m4_esyscmd'` + refused}},
		{text: "m4_divert(-1)m4_builtin(`syscmd', `touch ran')", diagnostics: []string{`'m4_builtin'` + refused}},
		{text: "m4_indir(`m4_syscmd', `touch ran')", diagnostics: []string{`'m4_syscmd'` + refused}},
		{
			text:        "m4_popdef(`m4_syscmd')m4_syscmd(`touch ran')",
			diagnostics: []string{`^t:1.* looks like an m4 macro`, `missing ','`},
		},
		{text: "m4_define(`sh', m4_defn(`m4_syscmd'))sh(`touch ran')", diagnostics: []string{`'sh'` + refused}},
		{text: "m4_changequote(<,>)m4_debugfile(<ran>)", diagnostics: []string{`'m4_debugfile'` + refused}},
		{text: "a;\nm4_debugfile", diagnostics: []string{`'m4_debugfile'` + refused}},
		{
			text:        "m4_maketemp(`ranXXXXXX') m4_mkstemp(`ranXXXXXX')",
			diagnostics: []string{`'m4_maketemp'` + refused, `'m4_mkstemp'` + refused},
		},
		{text: "m4_include(`calls')", diagnostics: []string{`^in/calls:2.1: 'm4_syscmd'` + refused}},
		{text: "a;\nD", diagnostics: []string{`^t:2.1: 'm4_syscmd'` + refused}},
		{
			text:        "m4_divert(1)" + strings.Repeat("a;\n", 300_000),
			diagnostics: []string{`temporary directory`, `temporary file`},
		},
		{
			text:        strings.Repeat("# m4_syscmd\n", 2000) + "m4_divert(-1)m4_syscmd(`touch ran')",
			diagnostics: []string{`more messages than the limit`, `m4 says`},
		},
	})

	// A setup is restricted too.
	check(t, grecs.Loader{RestrictedM4: true, IncludeDirs: []string{"own"}},
		[]preprocessing{
			{text: "a;", diagnostics: []string{`^own/pp-setup:2.1: 'syscmd'` + refused}},
		})

	// None of the calls above may have made a file.
	made, err := filepath.Glob("ran*")
	testenv.Check(t, err)
	testenv.Equal(t, made, nil)

	loader.M4 = true
	check(t, loader, []preprocessing{
		{text: "a m4_esyscmd(`printf b');", listing: "t:1.1-3: .a: \"b\"\n"},
	})
}

func TestRestrictedM4ReadsNothingOutsideARoot(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"outside": "a;", "root/.keep": ""})
	for _, builtin := range []string{"m4_include", "m4_sinclude", "m4_undivert"} {
		text := builtin + "(`outside')"
		want := []string{`^t:1.* '` + builtin + `' is not available, .* or open files`}
		check(t, grecs.Loader{RestrictedM4: true, Root: "root"}, []preprocessing{
			{text: text, diagnostics: want},
		})
		check(t, grecs.Loader{RestrictedM4: true, FS: fstest.MapFS{}}, []preprocessing{
			{text: text, diagnostics: want},
		})
		err := (&grecs.Loader{RestrictedM4: true}).Unmarshal(t.Context(), []byte(text), new(map[string]any))
		testenv.Diagnostics(t, err, "is not available")
	}
}

func TestSetupIsReadFromWithinTheRoot(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"root/in/pp-setup": "define(`N', 1)dnl\n", "in/pp-setup": "define(`N', 2)dnl\n"})
	loader := grecs.Loader{RestrictedM4: true, Root: "root", IncludeDirs: []string{"in"}}
	checkValues(t, loader, []valueCase{{text: "a N;", want: `.a: "1"`}})
}

// None of these commands is a plain call of m4, so each must get the text on its standard input.
func TestOnlyAPlainCallOfM4IsGivenAFile(t *testing.T) {
	testenv.Need(t, "m4")
	tests := []struct{ command, want string }{
		{command: "m4 | sed s/a/b/", want: ".b:"},
		{command: "m4 - -Db=c", want: ".a:"},
		{command: "sed s/a/b/", want: ".b:"},
	}
	for _, test := range tests {
		t.Run(test.command, func(t *testing.T) {
			checkValues(t, grecs.Loader{Preprocessor: test.command}, []valueCase{{text: "a;", want: test.want}})
		})
	}
}

func TestAnM4ThatCannotBeRestrictedIsGivenNoText(t *testing.T) {
	tests := []struct{ name, script string }{
		{name: "it lists no builtins", script: `:`},
		{name: "it has an unknown builtin", script: `printf 'define:\t<define>\nload:\t<load>\n' >&2`},
		{name: "it ignores the prelude", script: `printf 'define:\t<define>\nsyscmd:\t<syscmd>\n' >&2`},
		{name: "it fails after the list", script: `printf 'define:\t<define>\n' >&2; exit 1`},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			// The probe has no arguments. For any other run, this m4 creates the file "ran".
			testenv.Need(t, "sh")
			dir := t.TempDir()
			fakeM4 := "#!/bin/sh\n[ $# = 0 ] || : >" + dir + "/ran\n" + test.script
			testenv.Check(t, os.WriteFile(dir+"/m4", []byte(fakeM4), 0o755))
			t.Setenv("PATH", dir)

			_, err := read(t, grecs.Loader{RestrictedM4: true}, "a m4_len(b);")
			testenv.Diagnostics(t, err, `^t:1.3-8: this macro cannot be expanded: the installed m4 cannot be restricted`)
			_, err = os.Stat(dir + "/ran")
			testenv.Equal(t, os.IsNotExist(err), true)
		})
	}
}

func TestWithoutM4OnlyMacroCallsAreErrors(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	check(t, grecs.Loader{RestrictedM4: true}, []preprocessing{
		{text: "# m4_define(`N', 5)\na ``b'';", diagnostics: []string{"^t:2.3: '`' is not allowed"}},
		{text: "# m4_define(`N', 5)\na `N';", listing: "t:2.1-3: .a: \"N\"\n"},
		{
			text:        "# m4_define(`N', 5)\na N;",
			diagnostics: []string{`^t:2.3: this macro cannot be expanded: m4 is not installed`},
		},
	})
}
