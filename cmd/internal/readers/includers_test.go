package readers_test

import (
	"path/filepath"
	"testing"

	"github.com/grecs-go/grecs/cmd/internal/readers"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A change must be checked for all the includers of the changed file, whichever
// main file the change was made through.
func TestIncludersOfDoesNotDependOnTheCurrentIncluder(t *testing.T) {
	testenv.Enter(t, testenv.Files{
		".grecs.conf":      `files "shared/*" { main "hosts/*.conf"; }`,
		"hosts/alpha.conf": "#include \"shared/a\"\n",
		"hosts/beta.conf":  "#include \"shared/a\"\n#include \"shared/b\"\n",
		"hosts/gamma.conf": "#include \"shared/b\"\n",
		"shared/a":         "a 1;\n",
		"shared/b":         "b 1;\n",
	})
	fragment, err := readers.Resolve(readers.Options{}, "shared/a")
	testenv.Check(t, err)
	includers, err := fragment.Includers()
	testenv.Check(t, err)
	testenv.Equal(t, mainFiles(includers), []string{"alpha.conf", "beta.conf"})

	for _, includer := range includers {
		affected, err := includer.IncludersOf(fileedit.Change{Name: "shared/b"})
		testenv.Check(t, err)
		testenv.Equal(t, mainFiles(affected), []string{"beta.conf", "gamma.conf"}, "through "+includer.Input.Name)
	}
}

// mainFiles returns the base name of the main file of each of files.
func mainFiles(files []readers.File) []string {
	var names []string
	for _, f := range files {
		names = append(names, filepath.Base(f.Input.Name))
	}
	return names
}
