// Package internal_test checks that imports follow the layers which docs/architecture.md describes.
package internal_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

const module = "github.com/grecs-go/grecs"

// The names below are relative to the module, and "." is the root package. A
// name that ends in "/..." also stands for every package below it.
var (
	textLayer  = []string{"internal/text/..."}
	modelLayer = slices.Concat(textLayer, []string{"internal/model/...", "diag"})
	loadLayer  = slices.Concat(modelLayer, []string{"internal/load/...", "tree", "include", "keywords"})
	publicAPI  = []string{".", "diag", "tree", "include", "keywords", "wordsplit", "dialect"}

	// A daemon's checks may use these helpers for words, globs, codes, messages
	// and conversions, but nothing that knows how a load or a tree is built.
	checkHelpers = []string{
		"internal/daemon/...", "internal/text/lexical", "internal/text/shellglob",
		"internal/model/code", "internal/model/report", "internal/model/scalar", "internal/load/mailsyntax",
	}
)

// allowedImports says what each package may import from this module. The first
// row that matches a package applies, and every package must match one.
var allowedImports = []struct {
	packages string
	may      []string
}{
	{"internal/text/...", textLayer},
	{"diag", textLayer},
	{"include", textLayer},
	{"internal/model/...", modelLayer},
	{"tree", modelLayer},
	{"internal/load/...", loadLayer},
	{"keywords", loadLayer},
	{"preproc", loadLayer},
	{"internal/fileedit", loadLayer},
	{".", slices.Concat(loadLayer, []string{"preproc"})},
	{"wordsplit", slices.Concat(loadLayer, publicAPI)},
	{"internal/daemon/...", slices.Concat(loadLayer, publicAPI, []string{"internal/daemon/..."})},
	{"daemon/...", slices.Concat(publicAPI, checkHelpers)},

	// These two show that package dialect is enough to write a language with.
	{"dialect/git", publicAPI},
	{"dialect/meta1", publicAPI},
	{"dialect/...", slices.Concat(loadLayer, publicAPI, []string{"dialect/internal/..."})},

	{"edit", slices.Concat(loadLayer, publicAPI, []string{"internal/fileedit"})},
	{"grecsflag", slices.Concat(loadLayer, publicAPI)},
	{"reload", slices.Concat(loadLayer, publicAPI)},

	// The examples show what any other module can do.
	{"examples/...", slices.Concat(publicAPI, []string{"daemon/...", "grecsflag", "reload"})},

	{"cmd/...", []string{"./..."}},
	{"internal/testing/...", []string{"./..."}},
	{"internal", nil},
	{"docs", nil},
}

func matches(pattern, name string) bool {
	dir, isTree := strings.CutSuffix(pattern, "/...")
	return name == dir || (isTree && (dir == "." || strings.HasPrefix(name, dir+"/")))
}

// importsByPackage returns the lines "PACKAGE IMPORT..." of the module, split into
// words, with only the module's own packages. The imports of tests are left out.
func importsByPackage(t *testing.T) [][]string {
	t.Helper()
	const format = `{{.ImportPath}} {{join .Imports " "}}`
	output, err := exec.CommandContext(t.Context(), "go", "list", "-f", format, module+"/...").Output()
	testenv.Check(t, err)

	var all [][]string
	for line := range strings.Lines(string(output)) {
		var names []string
		for path := range strings.FieldsSeq(line) {
			if path == module {
				names = append(names, ".")
			} else if name, isOwn := strings.CutPrefix(path, module+"/"); isOwn {
				names = append(names, name)
			}
		}
		all = append(all, names)
	}
	return all
}

// allowedFor returns what a package may import, and whether the table has a row for it.
func allowedFor(name string) (may []string, listed bool) {
	for _, row := range allowedImports {
		if matches(row.packages, name) {
			return row.may, true
		}
	}
	return nil, false
}

func TestImportsFollowTheLayers(t *testing.T) {
	for _, names := range importsByPackage(t) {
		importer := names[0]
		may, listed := allowedFor(importer)
		if !listed {
			t.Errorf("%s needs a row in allowedImports", importer)
			continue
		}

		for _, imported := range names[1:] {
			if !slices.ContainsFunc(may, func(pattern string) bool { return matches(pattern, imported) }) {
				t.Errorf("%s may not import %s", importer, imported)
			}
		}
	}
}

func TestArchitectureListsEveryPackage(t *testing.T) {
	page := testenv.Read(t, "../docs/architecture.md")
	for _, names := range importsByPackage(t) {
		if name := names[0]; name != "." && name != "internal" && !strings.Contains(page, "`"+name+"`") {
			t.Errorf("docs/architecture.md does not list `%s`", name)
		}
	}
}
