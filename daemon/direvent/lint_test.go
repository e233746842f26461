//go:build linux

package direvent_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/tree"
)

// warnings returns the codes of a text's warnings, including the warnings about this machine.
func warnings(t *testing.T, release, text string) string {
	t.Helper()
	var codes []string
	loader, err := direvent.NewLoader(release)
	testenv.Check(t, err)
	checkRelease := loader.Check
	loader.Check = func(root *tree.Node) error { return errors.Join(checkRelease(root), direvent.CheckFiles(root)) }
	loader.Warn = func(d diag.Diagnostic) { codes = append(codes, d.Code) }
	testenv.Check(t, loader.Unmarshal(t.Context(), []byte(text), new(direvent.Config)))
	return strings.Join(codes, " ")
}

func TestEachWarningIsTrueOfTheRunningDireventAndItsHintWorks(t *testing.T) {
	const here, record = "path @DIR@; ", `command "@RECORD@ x"; `
	const second = "} watcher { event create; option (wait); "
	for _, c := range []struct {
		code, wrong, right string // right is wrong with the hint followed
		file               string
		before, after      string // what runs when that file is made, with wrong and with right
	}{
		{
			code:   "command-path",
			wrong:  here + `command "env @RECORD@ x";`,
			right:  here + `command "/usr/bin/env @RECORD@ x";`,
			file:   "a",
			before: `[]`,
			after:  `[["x"]]`,
		},
		{
			code:   "shell-syntax",
			wrong:  here + `command "@RECORD@ x && true";`,
			right:  here + `command "@RECORD@ x && true"; option (shell);`,
			file:   "a",
			before: `[["x" "&&" "true"]]`,
			after:  `[["x"]]`,
		},
		{
			code:   "shell-injection",
			wrong:  here + `command "@RECORD@ \"$file\""; option (shell);`,
			right:  here + `command "@RECORD@ \"$file\"";`,
			file:   "a$(echo b)",
			before: `[["ab"]]`,
			after:  `[["a$(echo b)"]]`,
		},
		{
			code:   "unquoted-macro",
			wrong:  here + `command "@RECORD@ $file";`,
			right:  here + `command "@RECORD@ \"$file\"";`,
			file:   "it's",
			before: `[]`,
			after:  `[["it's"]]`,
		},
		{
			code:   "unknown-macro",
			wrong:  here + `command "@RECORD@ x \"$fiel\"";`,
			right:  here + `command "@RECORD@ x \"$file\"";`,
			file:   "a",
			before: `[["x" ""]]`,
			after:  `[["x" "a"]]`,
		},
		{
			code:   "unknown-macro",
			wrong:  here + `environ "V=v"; option (shell); command "@RECORD@ x$V";`,
			right:  here + `environ "V=v"; option (shell); command "@RECORD@ x\\$V";`,
			file:   "a",
			before: `[["x"]]`,
			after:  `[["xv"]]`,
		},
		{
			code:   "unknown-macro",
			wrong:  here + `command "@RECORD@ $@/$# $%";`,
			right:  here + `command "@RECORD@ \"$file\" $sysev_name";`,
			file:   "a",
			before: `[["$@/$#" "$%"]]`,
			after:  `[["a" "CREATE"]]`,
		},
		{
			code:   "unknown-macro",
			wrong:  here + `option (shell); command "@RECORD@ $#";`,
			right:  here + `command "@RECORD@ \"$file\"";`,
			file:   "a",
			before: `[["0"]]`,
			after:  `[["a"]]`,
		},
		{
			code:   "not-expanded",
			wrong:  here + `command "@RECORD@ ~root/x";`,
			right:  here + `command "@RECORD@ /root/x";`,
			file:   "a",
			before: `[["~root/x"]]`,
			after:  `[["/root/x"]]`,
		},
		{
			code:   "not-expanded",
			wrong:  here + `command "@RECORD@ 'a b'$file";`,
			right:  here + `command "@RECORD@ \"a b$file\"";`,
			file:   "c",
			before: `[["a b$file"]]`,
			after:  `[["a bc"]]`,
		},
		{
			code:   "joined-patterns",
			wrong:  here + record + `file "*.c" "*.h";`,
			right:  here + record + `file ("*.c", "*.h");`,
			file:   "a.c",
			before: `[]`,
			after:  `[["x"]]`,
		},
		{
			code:   "negated-patterns",
			wrong:  here + record + `file ("!*.c", "!*.h");`,
			right:  here + record + `file "!/\\.(c|h)$/";`,
			file:   "a.c",
			before: `[["x"]]`,
			after:  `[]`,
		},
		{
			code:   "zero-timeout",
			wrong:  here + `option (shell); command "sleep 1.5; @RECORD@ x"; timeout 0;`,
			right:  here + `option (shell); command "sleep 1.5; @RECORD@ x"; timeout 86400;`,
			file:   "a",
			before: `[]`,
			after:  `[["x"]]`,
		},
		{
			code:   "missing-program",
			wrong:  here + `command "@RECORD@.sh x";`,
			right:  here + record,
			file:   "a",
			before: `[]`,
			after:  `[["x"]]`,
		},
		{
			code:   "missing-program",
			wrong:  here + `command "@DIR@/sub/deep/.keep x";`,
			right:  here + record,
			file:   "a",
			before: `[]`,
			after:  `[["x"]]`,
		},
		// direvent 5.2 crashes on about one missing path in ten, depending on its name, so this one is fixed.
		{
			code:   "missing-directory",
			wrong:  "path /nonexistent; " + record,
			right:  "path @DIR@/sub; " + record,
			file:   "sub/a",
			before: `[]`,
			after:  `[["x"]]`,
		},
		{
			code:   "skipped-directory",
			wrong:  `path @DIR@ recursive; file "*.c"; ` + record,
			right:  "path @DIR@ recursive; " + record,
			file:   "sub/a.c",
			before: `[]`,
			after:  `[["x"]]`,
		},
		{
			code:   "shadowed-path",
			wrong:  here + record + second + "path @DIR@/; " + record,
			right:  here + record + second + here + record,
			file:   "a",
			before: `[["x"]]`,
			after:  `[["x"] ["x"]]`,
		},
		{
			code:   "shadowed-path",
			wrong:  "path @DIR@ recursive; " + record + second + "path @DIR@/sub; " + record,
			right:  "path @DIR@ recursive; path @DIR@/sub; " + record + second + "path @DIR@/sub; " + record,
			file:   "sub/a",
			before: `[["x"]]`,
			after:  `[["x"] ["x"]]`,
		},
	} {
		t.Run(c.code, func(t *testing.T) {
			t.Parallel()
			check := func(body, wantCodes, wantRuns string) {
				codes, runs := observe(t, "watcher { event create; option (wait); "+body+" }\n", c.file)
				testenv.Equal(t, codes, wantCodes, body)
				testenv.Equal(t, runs, wantRuns, body)
			}
			check(c.wrong, c.code, c.before)
			check(c.right, "", c.after)
		})
	}
}

// observe returns the warnings of a text, and what direvent runs with it when a file is made.
func observe(t *testing.T, text, file string) (codes, runs string) {
	t.Helper()
	watch := peer.NewWatch(t)
	codes = warnings(t, "5.2", watch.Expand(text))
	watch.Start(text)
	testenv.Check(t, os.Symlink("anything", watch.Expand("@DIR@/")+file))
	return codes, fmt.Sprintf("%q", watch.Runs())
}

func TestAWatcherOfOneFileMissesItsReplacement(t *testing.T) {
	for _, c := range []struct {
		what, name, code string
		runs             bool
	}{
		{what: "path @DIR@/a.conf;", name: "a.conf", code: "single-file", runs: false},
		{what: "path @DIR@/hosts;", name: "hosts", code: "single-file", runs: false},
		{what: "path @DIR@; file a.conf;", name: "a.conf", code: "", runs: true},
	} {
		watch := peer.NewWatch(t)
		text := "watcher { " + c.what + ` event write; option (wait); command "@RECORD@ x"; }` + "\n"
		file := watch.Expand("@DIR@/") + c.name
		testenv.Write(t, testenv.Files{file: "old"})
		codes := warnings(t, "5.2", watch.Expand(text))

		// Save the file as an editor does.
		watch.Start(text)
		testenv.Check(t, os.Rename(file, file+"~"))
		testenv.Write(t, testenv.Files{file: "new"})

		testenv.Equal(t, codes, c.code, c.what)
		testenv.Equal(t, watch.Runs() != nil, c.runs, c.what)
	}
}

func TestACommandThatStartsItselfAgain(t *testing.T) {
	const shell = "option (shell); "
	for _, tc := range []struct {
		body  string
		loops bool
	}{
		{body: `event create; command "/bin/cp \"$file\" \"$file.bak\"";`, loops: true},
		{body: `event create; command "/bin/ln \"$file\" \"@DIR@/old-$file\"";`, loops: true},
		{body: `event create; command "/bin/cp \"$file\" \"$file.bak\""; file "*.c";`, loops: false},
		{body: `event create; command "/bin/cp \"$file\" \"sub/$file.bak\"";`, loops: false},
		{body: `event create; command "/bin/cp -t sub \"$file\"";`, loops: false},
		{body: `event delete; command "/bin/cp /dev/null \"$file.gone\"";`, loops: false},
		{body: shell + `event write; command "date >> log";`, loops: true},
		{body: shell + `event CLOSE_WRITE; command "date >>@DIR@/log 2>&1";`, loops: true},
		{body: shell + `event write; command "date >>log"; file "*.c";`, loops: false},
		{body: shell + `event write; command "cd sub; date >>log";`, loops: false},
		{body: shell + `event write; command "date >/dev/null 2>&1";`, loops: false},
		{body: shell + `event create; command "date >>log";`, loops: false},
	} {
		watch := peer.NewWatch(t)
		text := "watcher { path @DIR@; option (wait); " + tc.body + " }\n"
		codes := warnings(t, "5.2", watch.Expand(text))
		watch.Start(text)
		testenv.Write(t, testenv.Files{watch.Expand("@DIR@/a.c"): "x"})
		for range 10 { // each waits for the events so far, and so for one more round of a loop
			watch.Runs()
		}

		// A loop leaves a long log, or a long name such as a.c.bak.bak.bak.
		log, _ := os.ReadFile(watch.Expand("@DIR@/log")) // there may be none
		longNames, err := filepath.Glob(watch.Expand("@DIR@/????????????*"))
		testenv.Check(t, err)
		testenv.Equal(t, bytes.Count(log, []byte("\n")) > 5 || longNames != nil, tc.loops, tc.body)

		want := ""
		if tc.loops {
			want = "self-trigger"
		}
		testenv.Equal(t, codes, want, tc.body)
	}
}

func TestOnlyRootCanChangeItsUser(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("this test needs root, to become another user")
	}
	const text = `watcher { path @DIR@; event create; option (wait); user daemon; command "@RECORD@ x"; }` + "\n"
	for _, tc := range []struct{ global, code, runs string }{
		{global: "user nobody;", code: "user-change", runs: "[]"},
		{global: "", code: "", runs: `[["x"]]`},
	} {
		codes, runs := observe(t, tc.global+text, "a")
		testenv.Equal(t, codes, tc.code, tc.global)
		testenv.Equal(t, runs, tc.runs, tc.global)
	}
}

func TestDireventCrashesWithoutAWatcher(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "debug 0;\n"})
	testenv.Equal(t, warnings(t, "5.2", "debug 0;\n"), "no-watcher")
	_, ok := testenv.Program{Name: "direvent", Package: "direvent"}.Run(t, "--foreground", "t")
	testenv.Equal(t, ok, false)
}

func TestWhichCommandsDrawWarnings(t *testing.T) {
	for _, tc := range []struct{ body, in52, in55 string }{
		{
			body: `command "true $file $HOME"; timeout 0;`,
			in52: "command-path unquoted-macro unknown-macro zero-timeout",
			in55: "command-path unquoted-macro zero-timeout",
		},
		{body: `command "/bin/true >log";`, in52: "shell-syntax", in55: "shell-syntax"},
		{body: `command "/bin/true 2>&1";`, in52: "shell-syntax", in55: "shell-syntax"},
		{body: `command "/bin/true a; b";`, in52: "shell-syntax", in55: "shell-syntax"},
		{body: `command "/bin/true $(a)";`, in52: "shell-syntax", in55: "shell-syntax"},
		{body: `command "/bin/true '|' \">\" \\; a|b --to=<a> '$HOME'";`, in52: "", in55: ""},
		{body: `command "/bin/true --name=\"$file\" ${X:-1} $genev_name";`, in52: "", in55: ""},
		{body: `command "~/bin/sync";`, in52: "not-expanded", in55: "not-expanded"},
		{body: `command "/bin/true '$@' \"~/a\" a~ ~ h:~/a \\$#";`, in52: "", in55: ""},
		{body: `command "/bin/sh -c \"~/a $@\" sh";`, in52: "", in55: ""},
		{body: `command "/bin/ssh h ~/a";`, in52: "", in55: ""},
		{body: `command "~/a"; option (shell);`, in52: "", in55: ""},
		{body: `command "set a; b $@"; option (shell);`, in52: "", in55: ""},
		{body: `command "'a' $genev_name"; option (shell);`, in52: "not-expanded", in55: ""},
		{body: `command /bin/true; path "~/in";`, in52: "not-expanded", in55: "not-expanded"},
		{body: `command "/bin/cp a /usr/lib/"; path /usr recursive;`, in52: "self-trigger", in55: "self-trigger"},
		{body: `command "/bin/cp /etc/a \"$file\""; event create;`, in52: "", in55: ""},
		{body: `command "./run";`, in52: "", in55: ""},
		{body: `command "true | true $genev_name"; option (shell);`, in52: "", in55: ""},
		{body: `command "true '${file}'"; option (shell);`, in52: "shell-injection", in55: "shell-injection"},
		{body: `command /bin/true; file "!*.c"; file ("!*.c", "*.h");`, in52: "", in55: ""},
		{body: `command /bin/true; file "/^a" "b$/"; timeout 10;`, in52: "", in55: ""},
		{body: `command /bin/true; file "a\"b";`, in52: "", in55: ""},
	} {
		text := "watcher { path /; " + tc.body + " }\n"
		testenv.Equal(t, warnings(t, "5.2", text), tc.in52, "5.2", tc.body)

		joined := strings.Replace(text, `" "`, "", 1) // 5.5 does not join adjacent strings itself
		testenv.Equal(t, warnings(t, "5.5", joined), tc.in55, "5.5", tc.body)
	}
}

func TestWhichPathsAreTakenForFiles(t *testing.T) {
	for _, tc := range []struct{ path, in52, in55 string }{
		{path: "/a/b.conf", in52: "single-file", in55: ""},
		{path: "/a/b.conf recursive", in52: "self-trigger", in55: "self-trigger"},
		{path: "/a/.conf", in52: "self-trigger", in55: "self-trigger"},
	} {
		text := "watcher { path " + tc.path + `; option (shell); command "date >log"; }` + "\n"
		codesIn := func(release string) string {
			return strings.TrimSpace(strings.Replace(warnings(t, release, text), "missing-directory", "", 1))
		}
		testenv.Equal(t, codesIn("5.2"), tc.in52, "5.2", tc.path)
		testenv.Equal(t, codesIn("5.5"), tc.in55, "5.5", tc.path)
	}
}

func TestWatcherWithSyntaxErrorIsNotReportedAsMissing(t *testing.T) {
	loader, err := direvent.NewLoader("5.2")
	testenv.Check(t, err)
	testenv.Diagnostics(t,
		loader.Unmarshal(t.Context(), []byte("watcher = { path /; }\n"), new(direvent.Config)), "'=' does not belong")
}
