//go:build unix

package include_test

import (
	"errors"
	"os"
	"testing"
	"testing/fstest"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestReadUsesOnlyTheFilesThatItIsGiven(t *testing.T) {
	testenv.Enter(t, testenv.Files{"a": "system", "root/a": "rooted", "dir/a": "in dir"})
	root, err := os.OpenRoot("root")
	testenv.Check(t, err)
	defer root.Close()
	for files, want := range map[*include.Files]string{
		{}: "system", {Visit: func(string) {}}: "system", {Root: root}: "rooted", {Dir: "dir"}: "in dir",
		{FS: fstest.MapFS{"a": {Data: []byte("mapped")}}}: "mapped",
	} {
		data, _, err := files.Read("a", len(want))
		testenv.Check(t, err)
		testenv.Equal(t, data, want)
		_, _, err = files.Read("a", len(want)-1)
		testenv.Equal(t, errors.Is(err, include.ErrTooLarge), true)
	}
}

func TestAFileWhoseSizeIsWrongIsReadWhole(t *testing.T) {
	const name = "/proc/version" // its size is 0
	want, err := os.ReadFile(name)
	if err != nil {
		t.Skipf("this test needs %s: %v", name, err)
	}
	data, _, err := new(include.Files).Read(name, len(want))
	testenv.Check(t, err)
	testenv.Equal(t, data, string(want))
	_, _, err = new(include.Files).Read(name, len(want)-1)
	testenv.Equal(t, errors.Is(err, include.ErrTooLarge), true)
}

func TestIdentitiesInAnFS(t *testing.T) {
	files := include.Files{FS: fstest.MapFS{"a": {}, "b": {}}}
	identify := func(name string) include.ID {
		id, err := files.Identify(name)
		testenv.Check(t, err)
		return id
	}
	testenv.Equal(t, identify("a") == identify("/a") && identify("a") != identify("b"), true)
}

func TestANameBelowAFileIsAbsent(t *testing.T) {
	testenv.Enter(t, testenv.Files{"a": ""})
	testenv.Check(t, os.Symlink("loop", "loop"))
	files := new(include.Files)
	testenv.Equal(t, []bool{files.Present("a/b"), files.Present("loop/b"), files.Present("loop")},
		[]bool{false, false, true})
}
