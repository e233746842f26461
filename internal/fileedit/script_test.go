//go:build unix

package fileedit_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/fileedit"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// scriptValues holds the few values that the random scripts use, so that a
// line often selects a block by a value which an earlier line has written.
// selector is how a path picks a statement that has those values.
var scriptValues = []struct {
	words    []string
	isList   bool
	selector string
}{
	{words: []string{"x"}, selector: "x"},
	{words: []string{"y"}, selector: "y"},
	{words: []string{"x"}, isList: true, selector: "x"},
	{words: []string{"y", "x"}, isList: true, selector: "y"},
	{words: []string{"x y"}, selector: `"x y"`},
	{words: []string{"x y"}, selector: "x y"},
	{words: []string{"x", "y"}, selector: `"x y"`},
	{words: []string{"y", "x"}, selector: "y x"},
}

// randomFile returns a small file that has blocks with and without tags.
func randomFile(r *gen.Random) string {
	return r.Pick("", "aa 1;", "aa 1;\n", "bb  1; # note\n\n") +
		r.Pick("", "ss x { }\n", "ss x { aa 1; }\n") +
		"ww { id 1; nn " + r.Pick("x", "(x)", `"x y"`) + "; }\n" +
		"ww {\n\tid 2;\n\tnn " + r.Pick("y", "(y)", "z") + ";\n}\n" +
		r.Pick("", "ss y {\n\tnn 1;\n}\n", "ss y {\n  nn    1;\n  other 1;\n}\ncc 1;")
}

// randomLine returns one line of a script. It may be one that the file refuses.
func randomLine(r *gen.Random) fileedit.Edit {
	selector := scriptValues[r.IntN(len(scriptValues))].selector
	block := r.Pick(
		"", ".ss=x", ".ss=y", ".ss=z", ".ss[-1]",
		".ww[id=1]", ".ww[id=2]", ".ww[id=1]", ".ww[id=2]", ".ww[1]", ".ww[-1]",
		".ww[nn="+selector+"]", ".ww[nn="+selector+"]", ".ww[nn="+selector+"]",
	)
	path := block + r.Pick(".nn", ".nn", ".nn", ".aa", ".aa=x", ".bb", ".nn[-1]")

	value := scriptValues[r.IntN(len(scriptValues))]
	values := fileedit.Strings(value.words...)
	if value.isList {
		values = fileedit.List(value.words...)
	}

	switch r.IntN(16) {
	case 0:
		return fileedit.Edit{Op: fileedit.Add, Path: r.Pick(".ww", ".ss=z", ".ww[id=3]")}
	case 1:
		return fileedit.Edit{Op: fileedit.Add, Path: path, Values: values}
	case 2:
		return fileedit.Edit{Op: fileedit.Add, Path: path, Values: values, Unique: true, Before: block + ".id"}
	case 3:
		return fileedit.Edit{Op: fileedit.AddItems, Path: path, Values: fileedit.List(value.words...)}
	case 4:
		return fileedit.Edit{Op: fileedit.RemoveItems, Path: path, Values: fileedit.Strings(value.words[0])}
	case 5:
		return fileedit.Edit{Op: fileedit.Unset, Path: r.Pick(path, path, ".ww[1]")}
	}
	return fileedit.Edit{Op: fileedit.Set, Path: path, Values: values}
}

func describeScript(script []fileedit.Edit) string {
	var text strings.Builder
	for _, line := range script {
		fmt.Fprintf(&text, "\t%+v\n", line)
	}
	return text.String()
}

// A script must leave the same bytes as its lines do when each is a command of
// its own. If one of the lines fails, the script must fail and write nothing.
func TestScriptMatchesSeparateEdits(t *testing.T) {
	dir := t.TempDir()
	wholeFile, stepFile := dir+"/whole.conf", dir+"/step.conf"
	for seed := range gen.Count(1000) {
		r := gen.New(seed)
		loader := new(grecs.Loader)
		if seed%3 == 0 {
			loader = &grecs.Loader{Syntax: grecs.MailutilsSyntax("mail"), LibgrecsValues: true}
		}

		// apply returns what some lines would make of a file.
		apply := func(file string, lines ...fileedit.Edit) (string, error) {
			request := loader.Request()
			request.Name = file
			changes, err := (&fileedit.Changer{DryRun: true}).Apply(t.Context(), []fileedit.File{{Request: request}}, lines)
			if len(changes) == 0 {
				return testenv.Read(t, file), err
			}
			return string(changes[0].After), err
		}

		original := randomFile(r)
		testenv.Write(t, testenv.Files{wholeFile: original, stepFile: original})

		var script []fileedit.Edit
		for range 8 {
			line := randomLine(r)
			longer := append(slices.Clone(script), line)

			want, lineErr := apply(stepFile, line)
			got, scriptErr := apply(wholeFile, longer...)
			if (lineErr == nil) != (scriptErr == nil) || (lineErr == nil && got != want) {
				t.Fatalf("seed %d: on %q, the script\n%sgives %q and the error %v, but its lines give %q and the error %v",
					seed, original, describeScript(longer), got, scriptErr, want, lineErr)
			}
			if lineErr == nil {
				script = longer
				testenv.Write(t, testenv.Files{stepFile: want})
			}
		}
	}
}
