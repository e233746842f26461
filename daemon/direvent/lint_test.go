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

// warnings returns the codes of a text's warnings, those about this machine too.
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
		before, after      string // what runs when that is made
	}{
		{
			"command-path", here + `command "env @RECORD@ x";`,
			here + `command "/usr/bin/env @RECORD@ x";`, "a", `[]`, `[["x"]]`,
		},
		{
			"shell-syntax", here + `command "@RECORD@ x && true";`,
			here + `command "@RECORD@ x && true"; option (shell);`, "a", `[["x" "&&" "true"]]`, `[["x"]]`,
		},
		{
			"shell-injection", here + `command "@RECORD@ \"$file\""; option (shell);`, here + `command "@RECORD@ \"$file\"";`,
			"a$(echo b)", `[["ab"]]`, `[["a$(echo b)"]]`,
		},
		{
			"unquoted-macro", here + `command "@RECORD@ $file";`,
			here + `command "@RECORD@ \"$file\"";`, "it's", `[]`, `[["it's"]]`,
		},
		{
			"unknown-macro", here + `command "@RECORD@ x \"$fiel\"";`,
			here + `command "@RECORD@ x \"$file\"";`, "a", `[["x" ""]]`, `[["x" "a"]]`,
		},
		{
			"unknown-macro", here + `environ "V=v"; option (shell); command "@RECORD@ x$V";`,
			here + `environ "V=v"; option (shell); command "@RECORD@ x\\$V";`,
			"a", `[["x"]]`, `[["xv"]]`,
		},
		{
			"unknown-macro", here + `command "@RECORD@ $@/$# $%";`,
			here + `command "@RECORD@ \"$file\" $sysev_name";`, "a", `[["$@/$#" "$%"]]`, `[["a" "CREATE"]]`,
		},
		{
			"unknown-macro", here + `option (shell); command "@RECORD@ $#";`,
			here + `command "@RECORD@ \"$file\"";`, "a", `[["0"]]`, `[["a"]]`,
		},
		{
			"not-expanded", here + `command "@RECORD@ ~root/x";`,
			here + `command "@RECORD@ /root/x";`, "a", `[["~root/x"]]`, `[["/root/x"]]`,
		},
		{
			"not-expanded", here + `command "@RECORD@ 'a b'$file";`,
			here + `command "@RECORD@ \"a b$file\"";`, "c", `[["a b$file"]]`, `[["a bc"]]`,
		},
		{
			"joined-patterns", here + record + `file "*.c" "*.h";`,
			here + record + `file ("*.c", "*.h");`, "a.c", `[]`, `[["x"]]`,
		},
		{
			"negated-patterns", here + record + `file ("!*.c", "!*.h");`,
			here + record + `file "!/\\.(c|h)$/";`, "a.c", `[["x"]]`, `[]`,
		},
		{
			"zero-timeout", here + `option (shell); command "sleep 1.5; @RECORD@ x"; timeout 0;`,
			here + `option (shell); command "sleep 1.5; @RECORD@ x"; timeout 86400;`,
			"a", `[]`, `[["x"]]`,
		},
		{"missing-program", here + `command "@RECORD@.sh x";`, here + record, "a", `[]`, `[["x"]]`},
		{"missing-program", here + `command "@DIR@/sub/deep/.keep x";`, here + record, "a", `[]`, `[["x"]]`},
		// direvent 5.2 crashes on about one missing path in ten, depending on its name, so this one is fixed.
		{"missing-directory", "path /nonexistent; " + record, "path @DIR@/sub; " + record, "sub/a", `[]`, `[["x"]]`},
		{
			"skipped-directory", `path @DIR@ recursive; file "*.c"; ` + record,
			"path @DIR@ recursive; " + record, "sub/a.c", `[]`, `[["x"]]`,
		},
		{
			"shadowed-path", here + record + second + "path @DIR@/; " + record,
			here + record + second + here + record, "a", `[["x"]]`, `[["x"] ["x"]]`,
		},
		{
			"shadowed-path", "path @DIR@ recursive; " + record + second + "path @DIR@/sub; " + record,
			"path @DIR@ recursive; path @DIR@/sub; " + record + second + "path @DIR@/sub; " + record,
			"sub/a", `[["x"]]`, `[["x"] ["x"]]`,
		},
	} {
		t.Run(c.code, func(t *testing.T) {
			t.Parallel()
			for body, want := range map[string][2]string{c.wrong: {c.code, c.before}, c.right: {"", c.after}} {
				codes, runs := observe(t, "watcher { event create; option (wait); "+body+" }\n", c.file)
				testenv.Equal(t, [2]string{codes, runs}, want)
			}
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
		{"path @DIR@/a.conf;", "a.conf", "single-file", false},
		{"path @DIR@/hosts;", "hosts", "single-file", false},
		{"path @DIR@; file a.conf;", "a.conf", "", true},
	} {
		watch := peer.NewWatch(t)
		text := "watcher { " + c.what + ` event write; option (wait); command "@RECORD@ x"; }` + "\n"
		file := watch.Expand("@DIR@/") + c.name
		testenv.Write(t, testenv.Files{file: "old"})
		codes := warnings(t, "5.2", watch.Expand(text))
		watch.Start(text)
		testenv.Check(t, os.Rename(file, file+"~"))
		testenv.Write(t, testenv.Files{file: "new"})
		testenv.Equal(t, fmt.Sprint(c.what, codes, watch.Runs() != nil), fmt.Sprint(c.what, c.code, c.runs))
	}
}

func TestACommandThatStartsItselfAgain(t *testing.T) {
	const shell = "option (shell); "
	for body, loops := range map[string]bool{
		`event create; command "/bin/cp \"$file\" \"$file.bak\"";`:             true,
		`event create; command "/bin/ln \"$file\" \"@DIR@/old-$file\"";`:       true,
		`event create; command "/bin/cp \"$file\" \"$file.bak\""; file "*.c";`: false,
		`event create; command "/bin/cp \"$file\" \"sub/$file.bak\"";`:         false,
		`event create; command "/bin/cp -t sub \"$file\"";`:                    false,
		`event delete; command "/bin/cp /dev/null \"$file.gone\"";`:            false,
		shell + `event write; command "date >> log";`:                          true,
		shell + `event CLOSE_WRITE; command "date >>@DIR@/log 2>&1";`:          true,
		shell + `event write; command "date >>log"; file "*.c";`:               false,
		shell + `event write; command "cd sub; date >>log";`:                   false,
		shell + `event write; command "date >/dev/null 2>&1";`:                 false,
		shell + `event create; command "date >>log";`:                          false,
	} {
		watch := peer.NewWatch(t)
		text := "watcher { path @DIR@; option (wait); " + body + " }\n"
		codes := warnings(t, "5.2", watch.Expand(text))
		watch.Start(text)
		testenv.Write(t, testenv.Files{watch.Expand("@DIR@/a.c"): "x"})
		for range 10 { // each waits for the events so far, and so for one more round of a loop
			watch.Runs()
		}
		log, _ := os.ReadFile(watch.Expand("@DIR@/log")) // there may be none
		longNames, err := filepath.Glob(watch.Expand("@DIR@/????????????*"))
		testenv.Check(t, err)
		testenv.Equal(t, fmt.Sprint(body, bytes.Count(log, []byte("\n")) > 5 || longNames != nil), fmt.Sprint(body, loops))
		testenv.Equal(t, codes, map[bool]string{true: "self-trigger"}[loops])
	}
}

func TestOnlyRootCanChangeItsUser(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("this test needs root, to become another user")
	}
	const text = `watcher { path @DIR@; event create; option (wait); user daemon; command "@RECORD@ x"; }` + "\n"
	for global, want := range map[string][2]string{"user nobody;": {"user-change", "[]"}, "": {"", `[["x"]]`}} {
		codes, runs := observe(t, global+text, "a")
		testenv.Equal(t, [2]string{codes, runs}, want)
	}
}

func TestDireventCrashesWithoutAWatcher(t *testing.T) {
	testenv.Enter(t, testenv.Files{"t": "debug 0;\n"})
	testenv.Equal(t, warnings(t, "5.2", "debug 0;\n"), "no-watcher")
	_, ok := testenv.Program{Name: "direvent", Package: "direvent"}.Run(t, "--foreground", "t")
	testenv.Equal(t, ok, false)
}

func TestWhichCommandsDrawWarnings(t *testing.T) {
	for body, want := range map[string][2]string{ // in 5.2, and in 5.5
		`command "true $file $HOME"; timeout 0;`: {
			"command-path unquoted-macro unknown-macro zero-timeout", "command-path unquoted-macro zero-timeout",
		},
		`command "/bin/true >log";`: {"shell-syntax", "shell-syntax"},
		`command "/bin/true 2>&1";`: {"shell-syntax", "shell-syntax"},
		`command "/bin/true a; b";`: {"shell-syntax", "shell-syntax"},
		`command "/bin/true $(a)";`: {"shell-syntax", "shell-syntax"},

		`command "/bin/true '|' \">\" \\; a|b --to=<a> '$HOME'";`: {"", ""},

		`command "/bin/true --name=\"$file\" ${X:-1} $genev_name";`: {"", ""},

		`command "~/bin/sync";`:                                 {"not-expanded", "not-expanded"},
		`command "/bin/true '$@' \"~/a\" a~ ~ h:~/a \\$#";`:     {"", ""},
		`command "/bin/sh -c \"~/a $@\" sh";`:                   {"", ""},
		`command "/bin/ssh h ~/a";`:                             {"", ""},
		`command "~/a"; option (shell);`:                        {"", ""},
		`command "set a; b $@"; option (shell);`:                {"", ""},
		`command "'a' $genev_name"; option (shell);`:            {"not-expanded", ""},
		`command /bin/true; path "~/in";`:                       {"not-expanded", "not-expanded"},
		`command "/bin/cp a /usr/lib/"; path /usr recursive;`:   {"self-trigger", "self-trigger"},
		`command "/bin/cp /etc/a \"$file\""; event create;`:     {"", ""},
		`command "./run";`:                                      {"", ""},
		`command "true | true $genev_name"; option (shell);`:    {"", ""},
		`command "true '${file}'"; option (shell);`:             {"shell-injection", "shell-injection"},
		`command /bin/true; file "!*.c"; file ("!*.c", "*.h");`: {"", ""},
		`command /bin/true; file "/^a" "b$/"; timeout 10;`:      {"", ""},
		`command /bin/true; file "a\"b";`:                       {"", ""},
	} {
		text := "watcher { path /; " + body + " }\n"
		if got := [2]string{warnings(t, "5.2", text), warnings(t, "5.5", strings.Replace(text, `" "`, "", 1))}; got != want {
			t.Errorf("%s draws %q", body, got)
		}
	}
}

func TestWhichPathsAreTakenForFiles(t *testing.T) {
	for path, want := range map[string][2]string{ // in 5.2, and in 5.5
		"/a/b.conf":           {"single-file", ""},
		"/a/b.conf recursive": {"self-trigger", "self-trigger"},
		"/a/.conf":            {"self-trigger", "self-trigger"},
	} {
		text := "watcher { path " + path + `; option (shell); command "date >log"; }` + "\n"
		for i, release := range []string{"5.2", "5.5"} {
			got := strings.TrimSpace(strings.Replace(warnings(t, release, text), "missing-directory", "", 1))
			testenv.Equal(t, path+got, path+want[i])
		}
	}
}

func TestABrokenWatcherIsNotAlsoMissing(t *testing.T) {
	loader, err := direvent.NewLoader("5.2")
	testenv.Check(t, err)
	testenv.Diagnostics(t,
		loader.Unmarshal(t.Context(), []byte("watcher = { path /; }\n"), new(direvent.Config)), "'=' does not belong")
}
