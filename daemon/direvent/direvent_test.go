package direvent_test

import (
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/direvent"
	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// watcher returns a valid watcher block that also has the statements in body.
func watcher(body string) string { return "watcher { path /tmp; command true; " + body + " }\n" }

func Example() {
	const text = `
		environ { keep "LC_*"; }
		watcher {
			path /srv;
			file "*.md";
			command "build $file --for=$WHO";
			environ { set "WHO=${USER:-all}"; }
		}`
	var config direvent.Config
	err := grecs.Unmarshal([]byte(text), &config)

	// Work out what the watcher runs for an event on one file.
	w := &config.Watchers[0]
	event := direvent.Macros{"file": "it's.md"}
	matched, _ := w.Matches(event["file"])
	environ, _ := config.Environment(w, []string{"USER=ann", "LC_ALL=C"}, event)
	arguments, _ := w.Arguments(environ, event)

	fmt.Printf("%v %v %q %q", err, matched, environ, arguments)
	// Output: <nil> true ["LC_ALL=C" "WHO=all"] ["build" "it's.md" "--for=all"]
}

func TestEnvironment(t *testing.T) {
	for _, tc := range []struct{ body, want string }{
		{body: ``, want: "A=1 DIREVENT_FILE=$A P=/bin"},
		{body: `environ - P;`, want: "DIREVENT_FILE=$A P=/bin"},
		{body: `environ (--, "F=$file", "N+=:x");`, want: "F=$A N=x"},
		{body: `environ ("-A=2", "-P=/bin", -DIREVENT_FILE, "N=+x:");`, want: "A=1 N=x"},
		{body: `environ (--, "P+=:/sbin", "A=+0,");`, want: "A=0,1 P=/bin:/sbin"},
		{body: `environ { set "B=$A"; clear; }`, want: "B="},
		{body: `environ { keep ("A=1", "P=x"); eval "${E:=e}"; }`, want: "A=1 E=e"},
		{body: `environ { unset "D*"; set "B=$file $A"; unset "A=1"; }`, want: "B=$A 1 P=/bin"},
	} {
		var config direvent.Config
		testenv.Check(t, grecs.Unmarshal([]byte(watcher(tc.body)), &config))
		got, err := config.Environment(&config.Watchers[0], []string{"A=1", "P=/bin"}, direvent.Macros{"file": "$A"})
		testenv.Check(t, err)
		testenv.Equal(t, strings.Join(got, " "), tc.want, tc.body)
	}

	testenv.Diagnostics(t, grecs.Unmarshal([]byte(`environ { set A; eval "${A"; }`), new(direvent.Config)),
		"NAME=VALUE", "not closed")
}

func TestGlobsAndNegation(t *testing.T) {
	for _, tc := range []struct {
		pattern direvent.Pattern
		want    string
	}{
		{pattern: "*.c", want: "a.c .c"},
		{pattern: "!*.c", want: "B.C [x é"},
		{pattern: "[!a-z]?[[:upper:]]", want: "B.C"},
		{pattern: "[x", want: "[x"},
		{pattern: "?", want: "é"},
		{pattern: "[[.a.][=B=]].?", want: "a.c B.C"},
		{pattern: `\a*`, want: "a.c"},
		{pattern: "/^b/i", want: "B.C"},
	} {
		var got []string
		for _, name := range []string{"a.c", ".c", "B.C", "[x", "é"} {
			matched, err := tc.pattern.Match(name)
			testenv.Check(t, err)
			if matched {
				got = append(got, name)
			}
		}
		testenv.Equal(t, strings.Join(got, " "), tc.want, string(tc.pattern))
	}

	_, err := direvent.Pattern(`/(a)\1/`).Match("aa")
	testenv.Equal(t, errors.Is(err, errors.ErrUnsupported), true)
}

// check52 returns the reasons for which direvent 5.2 would refuse text on this machine.
func check52(t *testing.T, text string) error {
	t.Helper()
	var config direvent.Config
	if err := grecs.Unmarshal([]byte(text), &config); err != nil {
		return err
	}
	return errors.Join(config.CheckHost(), direvent.CheckRelease(testenv.MustParse(t, grecs.Loader{}, text), "5.2"))
}

func TestRegexpsAgreeWithDireventAndGrep(t *testing.T) {
	t.Setenv("LC_ALL", "C.UTF-8") // in the C locale, grep -i matches nothing with [a-Z], unlike direvent
	testenv.Enter(t, nil)
	names := []string{"a", "aa", "ab", "b", "a|b", "(a)", "*a", "a{2}", "a+", "^a$", "a.b", "-", "A"}
	for seed := range gen.Count(500) {
		r := gen.New(seed)
		expression := ""
		for range 1 + r.IntN(4) {
			expression += r.Pick("a", "a", "b", ".", "*", "+", `\+`, "?", "(",
				")", `\(`, `\)`, "(a|b)", `\(a\|b\)`, "^", "$", "{2}", `\{2\}`, "{,1}",
				"[ab]", "[^a]", "[]a-]", "[b-a]", "[[:alpha:]]", "[a-c-e]", "[[:digit:]-z]", "[a-Z]", `\<`, `\>`, `\.`, `\w`, "[")
		}
		flags := r.Pick("", "b", "i")
		pattern := direvent.Pattern("/" + expression + "/" + flags)

		// direvent says whether the expression is valid.
		text := watcher("file " + lexical.Quote(string(pattern)) + ";")
		err := check52(t, text)
		if theirs := peer.Direvent.Accepts(t, text); theirs != (err == nil) {
			t.Errorf("%s: direvent accepts: %v; we say %v", pattern, theirs, err)
		}

		// grep says which names it matches.
		grep := exec.CommandContext(t.Context(), "grep",
			map[string]string{"": "-Ee", "b": "-Ge", "i": "-iEe"}[flags], expression)
		grep.Stdin = strings.NewReader(strings.Join(names, "\n"))
		want, _ := grep.Output() // 1 says that nothing matches
		got := ""
		for _, name := range names {
			if matched, _ := pattern.Match(name); matched {
				got += name + "\n"
			}
		}
		if err == nil && got != string(want) {
			t.Errorf("%s: got %q, grep %q", pattern, got, want)
		}
	}
}

func TestDirevent52Agrees(t *testing.T) {
	testenv.Enter(t, nil)
	texts := []string{
		"", "debug 2;", "debug -1;", "debug x;", "debug (1);",
		"foreground t; pidfile /run/d.pid;", "pidfile;", "user root;", "path /tmp;",
		`syslog { facility local7; tag "a" "b"; print-priority nil; }`,
		"syslog label { tag x; }", "syslog x;", "syslog { facility kern; }",
		"syslog { facility LOCAL0; }", "syslog { facility 3; }",
		"watcher x;", "watcher { path /tmp; }", "watcher { command true; }",
		"environ { clear; }", "shutdown-timeout 1;", watcher("") + watcher("path /tmp recursive 0;"),
	}
	for _, body := range []string{
		"path /var recursive;", "path /var recursive 2;", "path /var deep;",
		"path /var recursive 1 2;", "path /tmp recursive;", "path (/a, /b);",
		"event (create, delete); event write;", "event CLOSE_WRITE OPEN;",
		"event open;", "event change;", "event (create) delete;",
		`file "*.c" "!/^x/i";`, `file "/a";`, `file "/a/b/";`, `file "/(a)\\1/";`,
		`file "/\\2/";`, "option (shell, stdout);", "option wait;",
		"option (loud);", "timeout 30;", "timeout 1s;", "timeout -1;", "user root;", "user root root;",
		"user root no-such-group;", "user root root x;", `user "";`, "user no-such-user;", "command (a, b);",
		`environ - "A=b";`, "environ { clear; }", "max-instances 2;",
	} {
		texts = append(texts, watcher(body))
	}

	for _, text := range texts {
		err := check52(t, text)
		if theirs := peer.Direvent.Accepts(t, text+"\n"); theirs != (err == nil) {
			t.Errorf("%s: direvent accepts: %v; we say %v", text, theirs, err)
		}
	}
}

func TestCheckReleaseRefusesStatementsOfLaterReleases(t *testing.T) {
	root := testenv.MustParse(t, grecs.Loader{},
		"shutdown-timeout 0.5;"+watcher("max-instances 2; event change; option (wait);"))
	testenv.Diagnostics(t, direvent.CheckRelease(root, "5.3"), "came with direvent 5.5", "came with direvent 5.4")
	testenv.Check(t, direvent.CheckRelease(root, "5.5"))
	testenv.Diagnostics(t, direvent.CheckRelease(root, "6"), "must be 5.2 to 5.5")
}

func TestWhatDirevent55ComplainsOf(t *testing.T) {
	for _, tc := range []struct{ text, want string }{
		{text: "syslog { facility LOCAL0; }", want: "in lower case"},
		{text: "syslog { facility 3; }", want: "in lower case"},
		{text: `environ { set "LANG = C"; }`, want: "cannot have a blank"},
		{text: "environ { clear yes; }", want: "takes no value"},
		{text: "shutdown-timeout -1;", want: "cannot be negative"},
		{text: "watcher { option shell; }", want: "takes only a list"},
		{text: "watcher { event (a, write); }", want: "'a' is not create, "},
	} {
		t.Run(tc.text, func(t *testing.T) {
			root := testenv.MustParse(t, grecs.Loader{}, tc.text)
			testenv.Diagnostics(t, direvent.CheckRelease(root, "5.5"), tc.want)
		})
	}
}

func TestALoaderChecksItsReleaseBeforeItDecodes(t *testing.T) {
	loader, err := direvent.NewLoader("5.4")
	testenv.Check(t, err)
	var config direvent.Config
	testenv.Diagnostics(t, loader.Unmarshal(t.Context(), []byte("debug 1; shutdown-timeout 1;"), &config),
		"came with direvent 5.5")
	testenv.Equal(t, config, direvent.Config{})

	_, err = direvent.NewLoader("6")
	testenv.Diagnostics(t, err, "5.2 to 5.5")
}
