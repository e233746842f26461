package editor

import (
	"os"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestUndoPutsFilesBack(t *testing.T) {
	old, fresh := t.TempDir()+"/old", t.TempDir()+"/new"
	testenv.Write(t, testenv.Files{old: "a 1;"})
	changes := []Change{
		{path: old, Before: []byte("a 1;"), After: []byte("a 2;")},
		{path: fresh, After: []byte("b 1;"), isNew: true},
	}
	_, err := replaceFiles(changes)
	testenv.Check(t, err)
	testenv.Check(t, undo(changes))
	text, err := os.ReadFile(old)
	testenv.Check(t, err)
	testenv.Equal(t, string(text), "a 1;")
	testenv.Equal(t, isAbsent(fresh), true)
}
