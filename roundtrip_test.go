package grecs_test

import (
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

// checkListings checks that the conf and path listings of a tree read back.
func checkListings(t *testing.T, root *tree.Node) {
	t.Helper()
	conf, paths := testenv.Print(t, tree.Printer{Format: tree.Conf}, root), testenv.Paths(t, root)
	for _, loader := range []grecs.Loader{{}, {NoConcat: true}} {
		again := testenv.MustParse(t, loader, conf)
		testenv.Equal(t, testenv.Paths(t, again), paths)
		testenv.Equal(t, testenv.Print(t, tree.Printer{Format: tree.Conf}, again), conf)
	}
	testenv.Equal(t, testenv.Paths(t, testenv.MustParse(t, grecs.Loader{Syntax: grecs.PathSyntax()}, paths)), paths)
}

func TestListingsReadBack(t *testing.T) {
	testenv.Enter(t, nil)
	for seed := range gen.Count(*seeds) {
		generate(t, seed, anyText)
		root, err := grecs.ParseFile("t.conf")
		testenv.Check(t, err)
		checkListings(t, root)
		stopIfFailed(t, seed)
	}
}

// checkPreprocessed checks that what -E prints has the tree and the positions of t.conf.
func checkPreprocessed(t *testing.T, loader grecs.Loader) {
	t.Helper()
	root, err := loader.ParseFile(t.Context(), "t.conf")
	testenv.Check(t, err)
	var flat strings.Builder
	testenv.Check(t, loader.PreprocessFile(t.Context(), &flat, "t.conf"))
	testenv.Equal(t, testenv.Loci(t, testenv.MustParse(t, grecs.Loader{}, flat.String())), testenv.Loci(t, root))
}

func TestPreprocessedTextHasTheSamePositions(t *testing.T) {
	testenv.Enter(t, nil)
	for seed := range gen.Count(*seeds) {
		generate(t, seed, anyText)
		checkPreprocessed(t, grecs.Loader{})
		stopIfFailed(t, seed)
	}
}

func TestM4KeepsThePositionsOfTextWithNoMacros(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Enter(t, testenv.Files{"setup/pp-setup": testenv.Read(t, "pp-setup.m4")})

	// With a setup on the include path, m4 is never skipped.
	loader := grecs.Loader{M4: true, IncludeDirs: []string{"setup"}}
	for seed := range gen.Count(*seeds / 2) {
		_, files := generate(t, seed, anyText)

		// An unclosed /* is an error to m4, even in a string. So only the generator's real comments keep theirs.
		for name, text := range files {
			files[name] = strings.NewReplacer("/* a", "/* a", "/* v", "/* v", "/*", "/x").Replace(text)
		}
		testenv.Write(t, files)

		plain, err := grecs.ParseFile("t.conf")
		testenv.Check(t, err)
		root, err := loader.ParseFile(t.Context(), "t.conf")
		testenv.Check(t, err)
		testenv.Equal(t, testenv.Loci(t, root), testenv.Loci(t, plain))
		checkPreprocessed(t, loader)
		stopIfFailed(t, seed)
	}
}
