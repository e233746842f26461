//go:build unix

package edit_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/edit"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestModeOwnerAndLinksStay(t *testing.T) {
	testenv.Enter(t, testenv.Files{"real/t": "a 1;\n"})
	testenv.Check(t, errors.Join(os.Symlink("real/t", "t"), os.Chmod("real/t", 0o660)))
	owner := os.Getuid()
	if owner == 0 { // only root can give the file to another user
		owner = 1
		testenv.Check(t, os.Chown("real/t", owner, -1))
	}

	testenv.Check(t, apply(t, edit.Editor{}, "set|.a|2"))

	info, err := os.Lstat("real/t")
	testenv.Check(t, err)
	testenv.Equal(t, testenv.Read(t, "real/t"), "a 2;\n")
	testenv.Equal(t, info.Mode(), 0o660)
	testenv.Equal(t, int(info.Sys().(*syscall.Stat_t).Uid), owner)
}

func TestConcurrentEditsAllTakeEffect(t *testing.T) {
	const edits = 16
	mainFiles := []string{"t", "other/t"}
	testenv.Enter(t, testenv.Files{"t": "#include d/s\n", "other/t": "#include d/s\n", "d/s": "s {\n}\n"})

	// Each edit adds its own statement to the shared file, through one of the two main files.
	errs := make([]error, edits)
	var group sync.WaitGroup
	for i := range edits {
		group.Go(func() {
			path := fmt.Sprint(".s.k", i)
			_, errs[i] = new(edit.Editor).Set(t.Context(), mainFiles[i%2], path, edit.Strings("v"))
		})
	}
	group.Wait()

	testenv.Check(t, errors.Join(errs...))
	testenv.Equal(t, strings.Count(testenv.Read(t, "d/s"), " v;"), edits)
}

func TestAFailedWriteLeavesEveryFileWhole(t *testing.T) {
	files := testenv.Files{"t": "a 1;\n#include x\n", "x": "a 1;\n" + strings.Repeat("# padding\n", 1e6)}
	testenv.Enter(t, files)

	// A limit on the size of files plays a full disk: "t" can be written, but not the 10 MB of "x".
	var limit syscall.Rlimit
	testenv.Check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	testenv.Check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 8e6, Max: limit.Max}))
	err := apply(t, edit.Editor{All: true}, "set|.a|2")
	testenv.Check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))

	testenv.Diagnostics(t, err, `^./x: cannot write the file, which is unchanged`)
	left, err := filepath.Glob("*")
	testenv.Check(t, err)
	testenv.Equal(t, left, []string{"t", "x"})
	for name, text := range files {
		if testenv.Read(t, name) != text { // Equal would print the 10 MB
			t.Errorf("%s has changed", name)
		}
	}
}

func TestEditingUnderARoot(t *testing.T) {
	testenv.Enter(t, testenv.Files{"root/t": "#include /etc/x\n", "root/etc/x": "a 1;\n", "outside": "a 1;\n"})
	editor := edit.Editor{Loader: &grecs.Loader{Root: "root"}}
	testenv.Check(t, apply(t, editor, "set|.a|2"))
	testenv.Equal(t, testenv.Read(t, "root/etc/x"), "a 2;\n")

	_, err := editor.Set(t.Context(), "../outside", ".a", edit.Strings("2"))
	testenv.Diagnostics(t, err, "escapes")
}

// In this test and the next, Visit plays another program that writes a file during the edit.
func TestAnotherProgramsChangeToTheEditedFileIsKept(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1;\n"})
	visits := 0
	loader := grecs.Loader{Visit: func(string) {
		visits++
		if visits == 2 { // the file has been read once
			testenv.Write(t, testenv.Files{"t": "a 1;\nb 1;\n"})
		}
	}}
	testenv.Check(t, apply(t, edit.Editor{Loader: &loader}, "set|.a|2"))
	testenv.Equal(t, testenv.Read(t, "t"), "a 2;\nb 1;\n")
}

func TestAnotherProgramsChangeToAnIncludedFileDoesNotStopTheEdit(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1;\n#include ./x\n", "x": "b 1;\n"})
	visits := 0
	loader := grecs.Loader{Visit: func(name string) {
		if name != "t" {
			return
		}
		visits++
		if visits == 2 { // both files have been read once
			testenv.Write(t, testenv.Files{"x": "b 2;\n"})
		}
	}}
	testenv.Check(t, apply(t, edit.Editor{Loader: &loader}, "set|.a|2"))
	testenv.Equal(t, testenv.Read(t, "t"), "a 2;\n#include ./x\n")
	testenv.Equal(t, testenv.Read(t, "x"), "b 2;\n")
}

func TestOtherHardLinksDrawAWarning(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1;"})
	testenv.Check(t, os.Link("t", "other"))
	testenv.Diagnostics(t, applyWithWarnings(t, "set|.a|2"), "warning: .*hard links keep the old contents")
}

func TestWhatCannotBeEdited(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1\n#line 9\n  2;"})

	t.Run("a statement with a directive in it", func(t *testing.T) {
		testenv.Diagnostics(t, apply(t, edit.Editor{}, "set|.a|2"), "among its values")
	})
	t.Run("a file of an fs.FS", func(t *testing.T) {
		editor := edit.Editor{Loader: &grecs.Loader{FS: os.DirFS(".")}}
		testenv.Diagnostics(t, apply(t, editor, "set|.b|2"), "from the operating system")
	})
	t.Run("a device", func(t *testing.T) {
		_, err := new(edit.Editor).Set(t.Context(), os.DevNull, ".a", edit.Strings("1"))
		testenv.Diagnostics(t, err, "not a regular file")
	})
}

func TestFileWithTheLongestNameCanBeEdited(t *testing.T) {
	name := "x" + strings.Repeat("é", 127) // 255 bytes
	testenv.Enter(t, testenv.Files{name: "a 1;\n"})

	_, err := new(edit.Editor).Set(t.Context(), name, ".a", edit.Strings("2"))
	testenv.Check(t, err)
	testenv.Equal(t, testenv.Read(t, name), "a 2;\n")
}
