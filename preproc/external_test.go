package preproc_test

import (
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestM4(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{
		"defs": "m4_define(`TWO', `a;\nb;')m4_dnl\n", "bad": "\nm4_include(`gone')\n", "inc/m": "\nfrom-m4;\n",
		"pp-setup": "syscmd(`touch ran')",
	})
	check(t, grecs.Loader{Defines: []string{"format=f", "EMPTY"}, IncludeDirs: []string{"inc"}}, []preprocessing{
		{text: "#include defs\n\nTWO\nc;", listing: "t:3.1: .a: \nt:3.1: .b: \nt:4.1: .c: \n"},
		{text: "define include index format EMPTY;", listing: "t:1.1-22: .define: \"include\" \"index\" \"f\"\n"},
		{text: "/* m4_exit(1) ` */ a;", listing: "t:1.20: .a: \n"},
		{text: "m4_include(`m')m4_dnl\nb;", listing: "inc/m:2.1-7: .from-m4: \nt:2.1: .b: \n"},
		{text: "m4_errprint(`note')a;", listing: "t:1.1: .a: \n", diagnostics: []string{`^t: warning: m4 says: note`}},
		{
			text:    "m4_syscmd(`cat >/dev/null')m4_dnl\n" + strings.Repeat("#\n", 50_000) + "z;",
			listing: "t:50002.1: .z: \n",
		},
		{text: "m4_divert(1)x`'m4_divert(0)a \"m4_undivert(1)y\";\nb;", listing: "t:1.1-6: .a: \"xy\"\nt:2.1: .b: \n"},
		{text: "m4_define(`S', `see #line 5')a <<E\nS\nE;", listing: "t:1.1-2.11: .a: \"see #line 5\\n\"\n"},
		{
			text:    "m4_define(`C', `/* 1\n2\n*/ a;')m4_dnl\nC\nEMPTY b;\nc;\nd;",
			listing: "t:4.4: .a: \nt:5.2: .b: \nt:6.1: .c: \nt:7.1: .d: \n",
		},
		{
			text:    "m4_define(`Q', ``a;\nb;'')m4_dnl\nQ\nc;\nd;",
			listing: "t:3.1: .a: \nt:3.1: .b: \nt:4.1: .c: \nt:5.1: .d: \n",
		},
		{text: "EMPTY /* 1\n2 */ a EMPTY;", listing: "t:2.6: .a: \n"},
		{
			text:        "m4_syscmd(`echo x: ERROR: y >&2')a;",
			listing:     "t:1.1: .a: \n",
			diagnostics: []string{`warning: m4 says: x: ERROR: y`},
		},
		{text: "a;\n#include bad\nb;", diagnostics: []string{`^./bad:2.1-18: m4 says: cannot open .gone'`}},
		{text: "a;\nm4_exit(3)\nb;", diagnostics: []string{`^t: m4 failed: exit status 3`}},
		{
			text:        "a;\nb /x/*.c;\n",
			diagnostics: []string{`^t:2.5-6: m4 says: .*end of file in comment \| to m4, /\* opens a comment`},
		},
		{text: "#include gone\nm4_syscmd(`touch ran')", diagnostics: []string{`cannot find 'gone'`}},
	})

	check(t, grecs.Loader{M4: true, Portable: true},
		[]preprocessing{
			{text: "a;", diagnostics: []string{`pp-setup in the working directory is not portable`}},
		})
	if _, err := grecs.ParseFile("ran"); err == nil {
		t.Error("m4 ran the working directory's pp-setup, or half a configuration")
	}
}

func TestOtherFilters(t *testing.T) {
	testenv.Need(t, "m4")
	manyLines := strings.Repeat("#\n", 50_000)
	tests := []struct {
		command, text, listing string
		diagnostics            []string
	}{
		{command: "sed s/x/y/", text: "\na x;", listing: "t:2.1-3: .a: \"y\"\n"},
		{command: "sed 1q; exit 2", text: "a;\nb;", diagnostics: []string{`failed: exit status 2`}},
		{command: "no-such-filter", text: "a;", diagnostics: []string{`not found`, `failed: exit status 127`}},
		{command: "no-such-one | cat", text: "b;", diagnostics: []string{`not found`}},
		{command: "m4 -s", text: "syscmd(`cat >/dev/null')dnl\n" + manyLines + "z;", listing: "t:50002.1: .z: \n"},
		{command: "m4 | cat", text: "a;\n`", diagnostics: []string{`^t:2.1: .*end of file in string`}},
		{command: "sleep 60 & cat", text: "a;", diagnostics: []string{`left a process running`}},
		{command: "true", text: "c;", listing: "\n", diagnostics: []string{`warning: .* printed nothing`}},
	}
	for _, test := range tests {
		t.Run(test.command, func(t *testing.T) {
			listing, err := read(t, grecs.Loader{Preprocessor: test.command}, test.text)
			testenv.Diagnostics(t, err, test.diagnostics...)
			testenv.Equal(t, listing, test.listing)
		})
	}
}

func TestM4IsNeededOnlyIfItWouldChangeTheText(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	check(t, grecs.Loader{Defines: []string{"N=1"}},
		[]preprocessing{
			{text: "Nx [b]; /* N ` */ # it's", listing: "t:1.1-6: .Nx: \"[b]\"\n"},
		})
	_, err := read(t, grecs.Loader{M4: true}, "a m4_len(b);")
	testenv.Diagnostics(t, err, `^t: cannot run m4: .* install m4`)
}

func TestMacrosThatNeverEnd(t *testing.T) {
	testenv.Need(t, "m4")
	_, err := read(t, grecs.Loader{M4: true, Limits: grecs.Limits{Bytes: 1 << 20}},
		"m4_define(`L', `abcdefghijklmnop; L')L")
	testenv.Diagnostics(t, err, `the output of m4 exceeds the size limit of 1 MiB`)

	_, err = read(t, grecs.Loader{M4: true, Limits: grecs.Limits{PreprocessorTime: 100 * time.Millisecond}},
		"m4_define(`L', `L')L")
	testenv.Diagnostics(t, err, `time limit of 100ms`)

	// Only Linux can limit the memory of m4.
	if runtime.GOOS == "linux" {
		t.Setenv("LC_ALL", "C")
		_, err = read(t, grecs.Loader{M4: true, Limits: grecs.Limits{Bytes: 1 << 20}},
			"m4_define(`L', `L "+strings.Repeat("x", 1000)+"')L")
		testenv.Diagnostics(t, err, `m4 ran out of memory, of which its limit is 268 MiB`)
	}
}

func TestOutputThatCannotBeUsed(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"-d/pp-setup": "define(`X', 1)dnl\n"})
	check(t, grecs.Loader{Preprocessor: `printf 'a\0b;'`}, []preprocessing{
		{text: "a;", diagnostics: []string{`NUL byte in the output`}},
	})
	check(t, grecs.Loader{M4: true, Limits: grecs.Limits{Nodes: 10}}, []preprocessing{
		{text: "m4_define(`L', `\n\n\n\n')L L L L L", diagnostics: []string{`more lines than the limit of 10`}},
	})
	check(t, grecs.Loader{Defines: []string{"=1"}}, []preprocessing{
		{text: "a;", diagnostics: []string{`has no name`}},
	})
	check(t, grecs.Loader{M4: true, IncludeDirs: []string{"-d"}}, []preprocessing{
		{text: "a X;", listing: "t:1.1-3: .a: \"1\"\n"},
	})
}
