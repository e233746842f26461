package preproc_test

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/m4"
)

func TestM4IsSkippedOnlyWhenItsOutputEqualsItsInput(t *testing.T) {
	testenv.Need(t, "m4")
	setup := testenv.Read(t, "../pp-setup.m4")
	testenv.Enter(t, testenv.Files{"default": setup, "brackets": setup + "m4_changequote([,])m4_dnl\n"})
	pieces := strings.Fields(
		"a N Nx xN 9 _ m4 m4_ m4_len m4_dnl len dnl define unix __unix__ __gnu__ __file__ __program__ format " +
			"( ) , ; ` ' [ ] /* */ / * # \" \\ $1 é \xff")
	pieces = append(pieces, " ", " ", "\n", "\t")

	skipped := 0
	for seed := range gen.Count(1500) {
		r := gen.New(seed)
		text := ""
		for range 1 + seed%9 {
			text += r.Pick(pieces...)
		}
		setupFile := r.Pick("default", "brackets")
		quotes := m4.DefaultQuotes
		if setupFile == "brackets" {
			quotes = m4.Brackets
		}
		if quotes.MayChange(text, m4.Macros{"N": true}) {
			continue
		}

		// m4 would be skipped for this text, so it must print the text as it is.
		skipped++
		cmd := exec.CommandContext(t.Context(), "m4", "-DN=1", setupFile, "-")
		cmd.Stdin = strings.NewReader(text)
		if output, err := cmd.CombinedOutput(); err != nil || string(output) != text {
			t.Errorf("seed %d: with the %s quotes, m4 turns %q into %q (%v)", seed, setupFile, text, output, err)
		}
	}

	if skipped < gen.Count(500) || skipped > gen.Count(1300) {
		t.Errorf("%d of %d texts are skipped, so the test shows little", skipped, gen.Count(1500))
	}
}

// The full m4 is never skipped if there is a pp-setup, so it shows what restricted m4 must give.
func TestSkippingM4KeepsTheEffectOfASetup(t *testing.T) {
	testenv.Need(t, "m4")
	const usual = "changequote([,])changecom([/*],[*/])"
	for _, setup := range []string{
		usual, usual + "define([x]y, [2])", usual + "first 1;",
		usual + "m4wrap([last 1;])", usual + "divert(-1)", usual + "errprint([careful\n])",
		usual + "include([more])", "changequote([,])",
		"changequote({,})changecom({/*},{*/})", "changequote([,])changecom([/*])",
	} {
		for _, more := range []string{"", "define([x],[3])"} {
			for _, text := range []string{"p x xy;\n", "p divnum;\n", "p { q 1; }\n", "p xy;\n"} {
				testenv.Enter(t, testenv.Files{"inc/pp-setup": setup, "inc/more": more, "t": text})
				read := func(loader grecs.Loader) (result string) {
					loader.IncludeDirs = []string{"inc"}
					loader.BracketQuotes = true
					loader.Warn = func(d diag.Diagnostic) { result += d.Message }
					root, err := loader.ParseFile(t.Context(), "t")
					if err != nil {
						return "error"
					}
					return result + testenv.Paths(t, root)
				}

				label := fmt.Sprintf("setup %q, more %q, text %q", setup, more, text)
				testenv.Equal(t, read(grecs.Loader{RestrictedM4: true}), read(grecs.Loader{M4: true}), label)
			}
		}
	}
}

func TestM4IsNotSkippedForADefineOrForPreprocess(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"inc/pp-setup": "changequote([,])changecom([/*],[*/])\n\n"})
	loader := grecs.Loader{RestrictedM4: true, BracketQuotes: true, IncludeDirs: []string{"inc"}, Defines: []string{"N=1"}}
	testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, loader, "p N;\n")), ".p: \"1\"\n")

	loader.Defines = nil
	var restricted, full strings.Builder
	testenv.Check(t, loader.Preprocess(t.Context(), &restricted, "t", []byte("p 1;\n")))
	loader.M4 = true
	testenv.Check(t, loader.Preprocess(t.Context(), &full, "t", []byte("p 1;\n")))
	testenv.Equal(t, restricted.String(), full.String())
}

func TestAWordInACommentOfTheSetupIsNoMacro(t *testing.T) {
	testenv.Enter(t, testenv.Files{"setup/pp-setup": "/* m4_define([to], [x]) */\n"})
	t.Setenv("PATH", t.TempDir()) // without m4, a call of a macro is an error
	testenv.MustParse(t, grecs.Loader{RestrictedM4: true, BracketQuotes: true, IncludeDirs: []string{"setup"}}, "a to;\n")
}
