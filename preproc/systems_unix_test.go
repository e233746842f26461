//go:build unix

package preproc_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/preproc"
)

func TestM4RunsWithoutDevFD(t *testing.T) {
	testenv.Need(t, "m4")
	preproc.WithoutDevFD(t)
	testenv.Enter(t, testenv.Files{"t": "a N;\nb m4___file__;\n"})
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)

	loader := grecs.Loader{RestrictedM4: true, Defines: []string{"N=5"}}
	root, err := loader.ParseFile(t.Context(), "t")
	testenv.Check(t, err)

	statements := slices.Collect(root.Children())
	testenv.Equal(t, statements[0].Value().Text(), "5")
	if input := statements[1].Value().Text(); !strings.HasPrefix(input, temporary) {
		t.Errorf("m4 has read %s, want a file in %s", input, temporary)
	}
	left, err := os.ReadDir(temporary)
	testenv.Check(t, err)
	testenv.Equal(t, len(left), 0, "files left behind")
}
