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
	if owner == 0 {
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

func TestEditorsAtOnceAllTakeEffect(t *testing.T) {
	const editors = 16
	testenv.Enter(t, testenv.Files{"t": "#include d/s\n", "other/t": "#include d/s\n", "d/s": "s {\n}\n"})
	errs := make([]error, editors)
	var group sync.WaitGroup
	for i := range editors {
		group.Go(func() {
			_, errs[i] = new(edit.Editor).Set(t.Context(),
				[]string{"t", "other/t"}[i%2], fmt.Sprint(".s.k", i), edit.Strings("v"))
		})
	}
	group.Wait()
	testenv.Check(t, errors.Join(errs...))
	testenv.Equal(t, strings.Count(testenv.Read(t, "d/s"), " v;"), editors)
}

func TestAFailedWriteLeavesEveryFileWhole(t *testing.T) {
	files := testenv.Files{"t": "a 1;\n#include x\n", "x": "a 1;\n" + strings.Repeat("# padding\n", 1e6)}
	testenv.Enter(t, files)
	var limit syscall.Rlimit
	testenv.Check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	// as a full disk would
	testenv.Check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 8e6, Max: limit.Max}))
	err := apply(t, edit.Editor{All: true}, "set|.a|2")
	testenv.Check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))

	testenv.Diagnostics(t, err, `^./x: cannot write the file, which is unchanged`)
	left, err := filepath.Glob("*")
	testenv.Check(t, err)
	testenv.Equal(t, left, []string{"t", "x"})
	testenv.Equal(t, testenv.Read(t, "t") == files["t"] && testenv.Read(t, "x") == files["x"], true)
}

func TestEditingUnderARoot(t *testing.T) {
	testenv.Enter(t, testenv.Files{"root/t": "#include /etc/x\n", "root/etc/x": "a 1;\n", "outside": "a 1;\n"})
	editor := edit.Editor{Loader: &grecs.Loader{Root: "root"}}
	testenv.Check(t, apply(t, editor, "set|.a|2"))
	testenv.Equal(t, testenv.Read(t, "root/etc/x"), "a 2;\n")
	_, err := editor.Set(t.Context(), "../outside", ".a", edit.Strings("2"))
	testenv.Diagnostics(t, err, "escapes")
}

func TestAChangeMadeMeanwhileIsKept(t *testing.T) {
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

func TestAChangeToAnotherFileMeanwhileIsNoMistake(t *testing.T) {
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
	testenv.Equal(t, testenv.Read(t, "t")+testenv.Read(t, "x"), "a 2;\n#include ./x\nb 2;\n")
}

func TestOtherHardLinksDrawAWarning(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1;"})
	testenv.Check(t, os.Link("t", "other"))
	testenv.Diagnostics(t, warnings(t, "set|.a|2"), "warning: .*hard links keep the old contents")
}

func TestWhatCannotBeEdited(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "a 1\n#line 9\n  2;"})
	testenv.Diagnostics(t, apply(t, edit.Editor{}, "set|.a|2"), "among its values")
	testenv.Diagnostics(t, apply(t, edit.Editor{Loader: &grecs.Loader{FS: os.DirFS(".")}}, "set|.b|2"),
		"from the operating system")
	_, err := new(edit.Editor).Set(t.Context(), os.DevNull, ".a", edit.Strings("1"))
	testenv.Diagnostics(t, err, "not a regular file")
}

func TestFileWithTheLongestNameCanBeEdited(t *testing.T) {
	name := "x" + strings.Repeat("é", 127)
	testenv.Enter(t, testenv.Files{name: "a 1;\n"})

	_, err := new(edit.Editor).Set(t.Context(), name, ".a", edit.Strings("2"))
	testenv.Check(t, err)
	testenv.Equal(t, testenv.Read(t, name), "a 2;\n")
}
