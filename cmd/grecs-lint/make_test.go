package main

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// oddName has each character that a rule must quote.
const oddName = "a b$c#d:e%f*g?h[i].conf"

// project has one input of each kind. Its output goes into a directory that a glob lists.
var project = testenv.Files{
	"Makefile": "out/app.conf: app.in\n" +
		"\tgrecs-lint -E --restricted-m4 -I inc --missing-includes=warn -MD -MP -o $@ $<\n" +
		"-include out/app.d\n",
	"app.in": "#include <macros>\n#include <empty>\n#include <optional>\n" +
		"#include conf.d/*.conf\n#include later.d/*.conf\n#include hosts/*/site.conf\n#include out/*.inc\n" +
		"m4_include(`only.m4')m4_sinclude(`local.m4')m4_undivert(`copied')\n",
	".grecs.conf":       "files other.conf { daemon dicod; }\n",
	"inc/macros":        "m4_define(`A', 1)m4_dnl\n",
	"inc/empty":         "",
	"inc/only.m4":       "m4_define(`B', 2)m4_dnl\n",
	"inc/unused":        "",
	"copied":            "c 3;\n",
	"conf.d/a.conf":     "a A;\n",
	"conf.d/" + oddName: "",
	"hosts/a/other":     "",
	"out/.keep":         "",
}

func TestMakeRebuildsOnlyWhenAnInputChanges(t *testing.T) {
	testenv.Need(t, "m4")
	testenv.Need(t, "make")
	tests := []struct {
		file     string
		remove   bool
		rebuilds bool
	}{
		{file: "app.in", rebuilds: true},
		{file: ".grecs.conf", rebuilds: true},
		{file: "inc/macros", rebuilds: true},
		{file: "inc/empty", rebuilds: true},
		{file: "inc/optional", rebuilds: true},
		{file: "inc/only.m4", rebuilds: true},
		{file: "local.m4", rebuilds: true},
		{file: "copied", rebuilds: true},
		{file: "conf.d/" + oddName, rebuilds: true},
		{file: "conf.d/" + oddName, remove: true, rebuilds: true},
		{file: "conf.d/new.conf", rebuilds: true},
		{file: "later.d/new.conf", rebuilds: true},
		{file: "hosts/a/site.conf", rebuilds: true},
		{file: "inc/unused"},
		{file: "inc/new"},
		{file: "hosts/a/other"},
		{file: "README"},
	}
	for _, test := range tests {
		t.Run(test.file, func(t *testing.T) {
			testenv.Enter(t, project)
			runMake(t)
			testenv.Equal(t, isOutOfDate(t), false, "after the first build")

			moveIntoThePast(t)
			if test.remove {
				testenv.Check(t, os.Remove(test.file))
			} else {
				testenv.Write(t, testenv.Files{test.file: project[test.file] + "\n"})
			}
			testenv.Equal(t, isOutOfDate(t), test.rebuilds, "after the change")

			runMake(t)
			testenv.Equal(t, isOutOfDate(t), false, "after the second build")
		})
	}
}

// runMake runs make, which must succeed.
func runMake(t *testing.T) {
	t.Helper()
	if output, err := exec.CommandContext(t.Context(), "make").CombinedOutput(); err != nil {
		t.Fatalf("make: %v\n%s", err, output)
	}
}

// isOutOfDate asks make whether it would rebuild anything.
func isOutOfDate(t *testing.T) bool {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "make", "-q").CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 {
		return true
	}
	if err != nil {
		t.Fatalf("make -q: %v\n%s", err, output)
	}
	return false
}

// moveIntoThePast gives every file the same old time, so that the next change is newer on any file system.
func moveIntoThePast(t *testing.T) {
	t.Helper()
	past := time.Now().Add(-time.Hour)
	testenv.Check(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		return errors.Join(err, os.Chtimes(path, past, past))
	}))
}
