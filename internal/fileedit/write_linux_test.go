package fileedit

import (
	"os"
	"syscall"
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

func TestAMountPointIsFoundBeforeAnyFileIsReplaced(t *testing.T) {
	first, mounted := t.TempDir()+"/first", t.TempDir()+"/mounted"
	testenv.Write(t, testenv.Files{first: "", mounted: ""})
	if err := syscall.Mount(mounted, mounted, "", syscall.MS_BIND, ""); err != nil {
		t.Skipf("this test needs to mount: %v", err)
	}
	held, err := os.Open(first) // so that its inode is not used again
	testenv.Check(t, err)
	defer held.Close()
	_, err = replaceFiles([]Change{{path: first, After: []byte("a")}, {path: mounted, After: []byte("a")}})
	testenv.Check(t, syscall.Unmount(mounted, 0))
	testenv.Diagnostics(t, err, "it is a mount point")
	before, _ := held.Stat()
	after, _ := os.Stat(first)
	testenv.Equal(t, os.SameFile(before, after), true)
}
