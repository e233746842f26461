package editor_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/editor"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestAScriptDoesWhatItsLinesDoOneByOne(t *testing.T) {
	file := t.TempDir() + "/a.conf"
	request := new(grecs.Loader).Request()
	request.Name = file
	apply := func(edits ...editor.Edit) error {
		_, err := new(editor.Editor).Apply(t.Context(), []editor.File{{Request: request}}, edits)
		return err
	}
	for seed := range 300 {
		r := gen.New(seed)
		text := r.Pick("", "a 1;", "a 1;\n", "b  1; # note\n\n") + r.Pick("", "s x { }\n", "s x { a 1; }\n") +
			r.Pick("", "s y {\n\tn 1;\n}\n", "s y {\n  n     1;\n  other 1;\n}\nc 1;")
		testenv.Write(t, testenv.Files{file: text})
		var edits []editor.Edit
		for i := range 6 {
			edit := editor.Edit{
				Op: editor.Op(r.IntN(2)), Values: editor.Strings(fmt.Sprint(i)),
				Path: r.Pick("", "", ".s=x", ".s=y", ".s[n=1]", ".s[-1]") + r.Pick(".a", ".b", ".n", ".c"),
			}
			if apply(edit) == nil {
				edits = append(edits, edit)
			}
		}
		want, _ := os.ReadFile(file)
		testenv.Write(t, testenv.Files{file: text})
		testenv.Check(t, apply(edits...))
		if got, _ := os.ReadFile(file); string(got) != string(want) {
			t.Fatalf("seed %d: %q becomes %q, want %q", seed, text, got, want)
		}
	}
}
