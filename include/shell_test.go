//go:build unix

package include_test

import (
	"errors"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/include"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestGlobsAgreeWithBash(t *testing.T) {
	testenv.Need(t, "bash")
	r := gen.New(1)

	// Make a random tree, deep enough that ".." cannot leave it.
	files := testenv.Files{}
	for range 150 {
		name := "top/up/on/"
		for range r.IntN(4) {
			name += r.Pick("d", "dd", "e f", ".h", "[d]", "{d,e}") + "/"
		}
		files[name+r.Pick("a", "a.c", "b.c", ".a", "x y", "*", "-", "A1")] = ""
	}
	testenv.Enter(t, files)

	// Make random patterns, and a script that prints one line of matches for each.
	var patterns []string
	var script strings.Builder
	for range gen.Count(1500) {
		pattern := "top/up/on"
		for range r.IntN(4) {
			pattern += "/" + r.Pick("*", "*", "**", "d", "d*", "?", "..",
				".", `e\ f`, `\d`, ".h", ".h*", `\[d\]`, "[cd]", "[!e]*", "*d**")
		}
		pattern += "/" + r.Pick("*", "**", "a", "*.c", "?", `x\ y`,
			`\*`, "[[:upper:]][[:digit:]]", ".a*", "[a-b].[c]", "[-]", "*a*")
		patterns = append(patterns, pattern)
		script.WriteString("for f in " + pattern + `; do [ -f "$f" ] && printf '%s|' "$f"; done; echo` + "\n")
	}

	bash := exec.CommandContext(t.Context(), "bash", "-O", "globstar")
	bash.Stdin, bash.Env = strings.NewReader(script.String()), []string{"LC_ALL=C"}
	output, err := bash.Output()
	testenv.Check(t, err)

	matched := 0
	for i, line := range strings.Split(string(output), "\n")[:len(patterns)] {
		want := slices.Compact(slices.Sorted(strings.FieldsFuncSeq(line, func(r rune) bool { return r == '|' })))
		got, err := new(include.Files).Glob(t.Context(), patterns[i], 100_000)
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("%s: got %q (%v), bash %q", patterns[i], got, err, want)
		}
		if len(want) > 0 {
			matched++
		}
	}
	testenv.Equal(t, matched > len(patterns)/3, true, "enough patterns match something")
}

func TestManyNamesForOneDirectoryCountAgainstTheLimit(t *testing.T) {
	testenv.Enter(t, testenv.Files{"a/x": "", "b/x": "", "c/x": "", "d/x": ""})
	_, err := new(include.Files).Glob(t.Context(), "*/../*/../*/x", 30)
	testenv.Diagnostics(t, err, "limit of 30 directories")
}

func TestAbsoluteLinksStartFromTheRoot(t *testing.T) {
	testenv.Enter(t, testenv.Files{"outside/o.conf": "", "root/d/a.conf": "", "root/more/b.conf": "b"})
	working, err := os.Getwd()
	testenv.Check(t, errors.Join(err, os.Symlink(working+"/outside", "root/d/host"),
		os.Symlink("/more", "root/d/in"), os.Symlink("self", "root/d/self")))
	root, err := os.OpenRoot("root")
	testenv.Check(t, err)
	defer root.Close()
	files := include.Files{Root: root}

	names, err := files.Glob(t.Context(), "/d/**/*.conf", 10)
	testenv.Check(t, err)
	testenv.Equal(t, names, []string{"/d/a.conf", "/d/in/b.conf"})
	text, _, err := files.Read(names[1], 10)
	testenv.Check(t, err)
	testenv.Equal(t, text, "b")

	// The target of this link exists only outside the root.
	_, _, err = files.Read("/d/host/o.conf", 10)
	testenv.Diagnostics(t, err, "escapes")
}
