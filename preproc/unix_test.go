//go:build unix

package preproc_test

import (
	"context"
	"errors"
	"io"
	"os"
	"syscall"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestNoChildOutlivesACanceledLoad(t *testing.T) {
	testenv.Enter(t, nil)
	testenv.Check(t, syscall.Mkfifo("alive", 0o600))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()

	result := make(chan error)
	go func() {
		loader := grecs.Loader{Preprocessor: "sleep 3600 >alive & wait"}
		_, err := loader.Parse(ctx, "t", []byte("a;"))
		result <- err
	}()

	alive, err := os.Open("alive") // returns once the grandchild runs
	testenv.Check(t, err)
	defer alive.Close()
	cancel()
	testenv.Equal(t, errors.Is(<-result, context.Canceled), true)
	_, err = io.ReadAll(alive) // returns once it is gone
	testenv.Check(t, err)
}

func TestSpecialFiles(t *testing.T) {
	testenv.Enter(t, testenv.Files{"d/a": "a;"})
	testenv.Check(t, errors.Join(syscall.Mkfifo("fifo", 0o600), os.Symlink("gone", "dangling"), os.Symlink(".", "d/self")))
	check(t, grecs.Loader{}, []preprocessing{
		{text: "#include /dev/null\nb;", listing: "t:2.1: .b: \n"},
		{text: "#include d/**", listing: "d/a:1.1: .a: \n"},
		{text: "#include fifo", diagnostics: []string{`it is a pipe`}},
		{text: "#include /dev/zero", diagnostics: []string{`it is a device`}},
		{text: "#include dang*", diagnostics: []string{`cannot read 'dangling'`}},
	})
}

func TestTheMainFileMayBeAPipe(t *testing.T) {
	testenv.Enter(t, nil)
	testenv.Check(t, syscall.Mkfifo("fifo", 0o600))
	go func() { _ = os.WriteFile("fifo", []byte("a 1;"), 0o600) }()
	root, err := grecs.ParseFile("fifo")
	testenv.Check(t, err)
	testenv.Equal(t, testenv.Paths(t, root), ".a: \"1\"\n")
}

func TestNothingOutsideTheRootIsRead(t *testing.T) {
	testenv.Enter(t, testenv.Files{"secret": "s;", "root/etc/a": "a;"})
	testenv.Check(t,
		errors.Join(os.Symlink("../secret", "root/out"), os.Symlink("..", "root/up"), os.Symlink("etc/a", "root/in")))
	escapes := []string{`escapes`}
	check(t, grecs.Loader{Root: "root", IncludeDirs: []string{"/etc"}}, []preprocessing{
		{
			text:    "#include /etc/*\n#include <a>\n#include in",
			listing: "/etc/a:1.1: .a: \n/etc/a:1.1: .a: \n./in:1.1: .a: \n",
		},
		{text: "#include ../secret", diagnostics: escapes},
		{text: "#include /../secret", diagnostics: escapes},
		{text: "#include out", diagnostics: escapes},
		{text: "#include up/s*", diagnostics: escapes},
		{text: "#include ../s*", diagnostics: escapes},
	})
}

func TestNoChildOutlivesAFailedFilter(t *testing.T) {
	testenv.Enter(t, nil)
	testenv.Check(t, syscall.Mkfifo("alive", 0o600))
	alive, err := os.OpenFile("alive", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	testenv.Check(t, err)
	defer alive.Close()

	check(t, grecs.Loader{Preprocessor: "exec 5>alive; sleep 3600 >/dev/null 2>&1 & exit 3"},
		[]preprocessing{
			{text: "a;", diagnostics: []string{"exit status 3"}},
		})
	_, err = io.ReadAll(alive) // returns once the child is gone
	testenv.Check(t, err)
}

func TestAPipeIsReadWithinTheLimits(t *testing.T) {
	testenv.Enter(t, nil)
	testenv.Check(t, syscall.Mkfifo("fifo", 0o600))
	_, _, err := new(include.Files).ReadMain(t.Context(), "/dev/zero", 1000)
	testenv.Equal(t, errors.Is(err, include.ErrTooLarge), true)

	ctx, cancel := context.WithCancel(t.Context())
	loader := grecs.Loader{Visit: func(string) { cancel() }}
	_, err = loader.ParseFile(ctx, "fifo") // it has no writer
	testenv.Equal(t, errors.Is(err, context.Canceled), true)
}
