package preproc_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/m4"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestM4IsSkippedOnlyWhenItsOutputEqualsItsInput(t *testing.T) {
	testenv.Need(t, "m4")
	setup := testenv.Read(t, "../pp-setup.m4")
	testenv.Enter(t, testenv.Files{"default": setup, "brackets": setup + "m4_changequote([,])m4_dnl\n"})
	pieces := strings.Fields("a N Nx xN 9 _ m4 m4_ m4_len m4_dnl len dnl define unix __unix__ __gnu__ __file__ __program__ format " +
		"( ) , ; ` ' [ ] /* */ / * # \" \\ $1 é \xff")
	pieces = append(pieces, " ", " ", "\n", "\t")
	skipped := 0
	for seed := range 1500 {
		r := gen.New(seed)
		text := ""
		for range 1 + seed%9 {
			text += r.Pick(pieces...)
		}
		quotes, setupFile := m4.DefaultQuotes, r.Pick("default", "brackets")
		if setupFile == "brackets" {
			quotes = m4.Brackets
		}
		if quotes.MayChange(text, m4.Macros{"N": true}) {
			continue
		}
		skipped++
		cmd := exec.CommandContext(t.Context(), "m4", "-DN=1", setupFile, "-")
		cmd.Stdin = strings.NewReader(text)
		if output, err := cmd.CombinedOutput(); err != nil || string(output) != text {
			t.Errorf("seed %d: with the %s quotes, m4 turns %q into %q (%v)", seed, setupFile, text, output, err)
		}
	}
	if skipped < 500 || skipped > 1300 {
		t.Errorf("%d of 1500 texts are skipped, so the test shows little", skipped)
	}
}
