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
		{"m4_include(`defs')a N D m4_eval(N+1);", "t:1.1-7: .a: \"5\" \"d\" \"6\"\n", nil},
		{"a m4_syscmd syscmd; # m4_builtin is only a word", "t:1.1-18: .a: \"m4_syscmd\" \"syscmd\"\n", nil},
		{"m4_dnl `\na;", "t:2.1: .a: \n", nil},
		{"m4_changequote([,])a \"`\";", "t:1.1-5: .a: \"`\"\n", nil},
		{"#include gone\na = D;", "", []string{`cannot find 'gone'`, `^t:2.3: '='`}},
		{"#include open\nb; /* c */", "", []string{`still open at the end of its file`}},
		{"#include<x>\na D;", "t:2.1-3: .a: \"d\"\n", []string{`a comment, not an include`}},
		{"a `b;\nc = 1;", "", []string{"^t:1.3: m4 never finds the end of '`'", "^t:1.3: '`'", `^t:2.3: '='`}},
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
		{"a;\n m4_syscmd(`touch ran')", "", []string{`^t:2.2-10: 'm4_syscmd'` + refused}},
		{"m4_ifelse(m4_esyscmd(`touch ran'), x, a;, b;)", "", []string{`'m4_esyscmd'` + refused}},
		{"m4_divert(-1)m4_builtin(`syscmd', `touch ran')", "", []string{`'m4_builtin'` + refused}},
		{"m4_indir(`m4_syscmd', `touch ran')", "", []string{`'m4_syscmd'` + refused}},
		{"m4_popdef(`m4_syscmd')m4_syscmd(`touch ran')", "", []string{`^t:1.* looks like an m4 macro`, `missing ','`}},
		{"m4_define(`sh', m4_defn(`m4_syscmd'))sh(`touch ran')", "", []string{`'sh'` + refused}},
		{"m4_changequote(<,>)m4_debugfile(<ran>)", "", []string{`'m4_debugfile'` + refused}},
		{"a;\nm4_debugfile", "", []string{`'m4_debugfile'` + refused}},
		{
			"m4_maketemp(`ranXXXXXX') m4_mkstemp(`ranXXXXXX')", "",
			[]string{`'m4_maketemp'` + refused, `'m4_mkstemp'` + refused},
		},
		{"m4_include(`calls')", "", []string{`^in/calls:2.1: 'm4_syscmd'` + refused}},
		{"a;\nD", "", []string{`^t:2.1: 'm4_syscmd'` + refused}},
		{"m4_divert(1)" + strings.Repeat("a;\n", 300_000), "", []string{`temporary directory`, `temporary file`}},
		{
			strings.Repeat("# m4_syscmd\n", 2000) + "m4_divert(-1)m4_syscmd(`touch ran')",
			"", []string{`more messages than the limit`, `m4 says`},
		},
	})
	check(t, grecs.Loader{RestrictedM4: true, IncludeDirs: []string{"own"}},
		[]preprocessing{{"a;", "", []string{`^own/pp-setup:2.1: 'syscmd'` + refused}}})
	made, err := filepath.Glob("ran*")
	testenv.Check(t, err)
	testenv.Equal(t, made, nil)

	loader.M4 = true
	check(t, loader, []preprocessing{{"a m4_esyscmd(`printf b');", "t:1.1-3: .a: \"b\"\n", nil}})
}

func TestRestrictedM4ReadsNothingOutsideARoot(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"outside": "a;", "root/.keep": ""})
	for _, builtin := range []string{"m4_include", "m4_sinclude", "m4_undivert"} {
		text, want := builtin+"(`outside')", []string{`^t:1.* '` + builtin + `' is not available, .* or open files`}
		check(t, grecs.Loader{RestrictedM4: true, Root: "root"}, []preprocessing{{text, "", want}})
		check(t, grecs.Loader{RestrictedM4: true, FS: fstest.MapFS{}}, []preprocessing{{text, "", want}})
		err := (&grecs.Loader{RestrictedM4: true}).Unmarshal(t.Context(), []byte(text), new(map[string]any))
		testenv.Diagnostics(t, err, "is not available")
	}
}

func TestASetupUnderARootIsReadFromThere(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"root/in/pp-setup": "define(`N', 1)dnl\n", "in/pp-setup": "define(`N', 2)dnl\n"})
	checkValues(t, grecs.Loader{RestrictedM4: true, Root: "root", IncludeDirs: []string{"in"}},
		map[string]string{"a N;": `.a: "1"`})
}

func TestOnlyAPlainCallOfM4IsGivenAFile(t *testing.T) {
	testenv.Need(t, "m4")
	for _, command := range []string{"m4 | sed s/a/b/", "m4 - -Db=c", "sed s/a/b/"} {
		want := map[bool]string{true: ".b:", false: ".a:"}[strings.Contains(command, "sed")]
		checkValues(t, grecs.Loader{Preprocessor: command}, map[string]string{"a;": want})
	}
}

func TestAnM4ThatCannotBeRestrictedIsGivenNoText(t *testing.T) {
	for name, script := range map[string]string{
		"it lists no builtins":    `:`,
		"it has an unknown one":   `printf 'define:\t<define>\nload:\t<load>\n' >&2`,
		"it ignores the prelude":  `printf 'define:\t<define>\nsyscmd:\t<syscmd>\n' >&2`,
		"it fails after the list": `printf 'define:\t<define>\n' >&2; exit 1`,
	} {
		t.Run(name, func(t *testing.T) {
			testenv.Need(t, "sh")
			dir := t.TempDir()
			testenv.Check(t, os.WriteFile(dir+"/m4", []byte("#!/bin/sh\n[ $# = 0 ] || : >"+dir+"/ran\n"+script), 0o755))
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
		{"# m4_define(`N', 5)\na ``b'';", "", []string{"^t:2.3: '`' is not allowed"}},
		{"# m4_define(`N', 5)\na `N';", "t:2.1-3: .a: \"N\"\n", nil},
		{"# m4_define(`N', 5)\na N;", "", []string{`^t:2.3: this macro cannot be expanded: m4 is not installed`}},
	})
}
