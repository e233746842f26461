package editor_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/internal/editor"
	"github.com/grecs-go/grecs/internal/engine"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestAScriptDoesWhatItsLinesDoOneByOne(t *testing.T) {
	file := t.TempDir() + "/a.conf"
	var request engine.Request
	apply := func(edits ...editor.Edit) error {
		_, err := new(editor.Editor).Apply(t.Context(), []editor.File{{Request: request}}, edits)
		return err
	}
	for seed := range 1000 {
		r, loader := gen.New(seed), new(grecs.Loader)
		if seed%3 == 0 {
			loader = &grecs.Loader{Syntax: grecs.MailutilsSyntax("mail"), LibgrecsValues: true}
		}
		request = loader.Request()
		request.Name = file
		text := r.Pick("", "aa 1;", "aa 1;\n", "bb  1; # note\n\n") + r.Pick("", "ss x { }\n", "ss x { aa 1; }\n") +
			r.Pick("", "ss y {\n\tnn 1;\n}\n", "ss y {\n  nn    1;\n  other 1;\n}\ncc 1;")
		testenv.Write(t, testenv.Files{file: text})
		var edits []editor.Edit
		for i := range 6 {
			edit := editor.Edit{
				Op: editor.Op(r.IntN(2)), Values: editor.Strings(fmt.Sprint(i % 2)),
				Path: r.Pick("", "", ".ss=x", ".ss=y", ".ss=z", ".ss[nn=1]", ".ss[-1]") +
					r.Pick(".aa", ".aa=0", ".aa=1", ".bb", ".nn"),
			}
			if apply(edit) == nil {
				edits = append(edits, edit)
			}
		}
		if edits == nil {
			continue
		}
		want, _ := os.ReadFile(file)
		testenv.Write(t, testenv.Files{file: text})
		testenv.Check(t, apply(edits...))
		if got, _ := os.ReadFile(file); string(got) != string(want) {
			t.Fatalf("seed %d: %q becomes %q, want %q", seed, text, got, want)
		}
	}
}
