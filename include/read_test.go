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

	tests := []struct {
		name  string
		files include.Files
		want  string
	}{
		{name: "zero", want: "system"},
		{name: "Visit", files: include.Files{Visit: func(string) {}}, want: "system"},
		{name: "Root", files: include.Files{Root: root}, want: "rooted"},
		{name: "Dir", files: include.Files{Dir: "dir"}, want: "in dir"},
		{name: "FS", files: include.Files{FS: fstest.MapFS{"a": {Data: []byte("mapped")}}}, want: "mapped"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			data, _, err := test.files.Read("a", len(test.want))
			testenv.Check(t, err)
			testenv.Equal(t, data, test.want)

			_, _, err = test.files.Read("a", len(test.want)-1)
			testenv.Equal(t, errors.Is(err, include.ErrTooLarge), true)
		})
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
	testenv.Equal(t, identify("a") == identify("/a"), true, "two names of one file")
	testenv.Equal(t, identify("a") == identify("b"), false, "two files")
}

func TestANameBelowAFileIsAbsent(t *testing.T) {
	testenv.Enter(t, testenv.Files{"a": ""})
	testenv.Check(t, os.Symlink("loop", "loop"))
	files := new(include.Files)
	testenv.Equal(t, files.Present("a/b"), false, "below a file")
	testenv.Equal(t, files.Present("loop/b"), false, "below a loop")
	testenv.Equal(t, files.Present("loop"), true, "the loop itself")
}
