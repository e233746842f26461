//go:build linux

package main

import (
	"bufio"
	"os/exec"
	"syscall"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"example": main}) }

func watcher(body string) string { return "watcher { path /tmp; command true; " + body + " }\n" }

func verdicts() map[string]bool {
	good := []string{
		"", "debug 2;", "debug 010; debug 1;", "foreground t; pidfile /run/d.pid;", "user root;",
		`syslog { facility local7; tag "a" "b"; print-priority nil; }`, "syslog label { tag x; }", "/* c */ // c\n# c",
		watcher(""), watcher("") + watcher("path /usr;"), watcher("path /var recursive;"), watcher("path /var recursive 2;"),
		watcher("event (create, delete); event write;"), watcher("event CLOSE_WRITE OPEN;"), watcher(`file "*.c" "!/^x/i";`),
		watcher(`file ("/a(b/b", x);`), watcher("option (shell, stdout); timeout 30;"), watcher(`environ - "A=b";`),
		watcher("user root;"), "watcher { path /tmp; command <<EOT\necho\nEOT;\n}",
	}
	bad := []string{
		"debug x;", "debug 1", "debug 1 2;", "debug = 1;", "debug (1);", "foreground maybe;", "pid-file x;", "pidfile;", "path /tmp;",
		"syslog { facility kitchen; }", "syslog { debug 1; }", "syslog x;", "debug { a; }", `pidfile "x;`, "#include missing",
		"watcher { path /tmp; }", "watcher { command true; }", "watcher { path /tmp; command true;",
		watcher("path /var deep;"), watcher("path /var recursive x;"), watcher("path /var recursive 1 2;"), watcher("event explode;"),
		watcher(`file "/(/";`), watcher(`file "/a";`), watcher(`file "/a/x";`), watcher("option loud;"), watcher("timeout soon;"),
		watcher("user no-such-user;"), watcher("command (a, b);"),
	}
	all := map[string]bool{}
	for i, text := range append(good, bad...) {
		all[text+"\n"] = i < len(good)
	}
	return all
}

// checkVerdicts counts any message as a refusal: direvent exits with 0 after some errors.
func checkVerdicts(t *testing.T, program string) {
	t.Helper()
	testenv.Enter(t, nil)
	for text, good := range verdicts() {
		testenv.Write(t, testenv.Files{"t.conf": text})
		output, err := exec.CommandContext(t.Context(), program, "--lint", "t.conf").CombinedOutput()
		if (err == nil && len(output) == 0) != good {
			t.Errorf("%q: good is %v, but %s says %v %s", text, good, program, err, output)
		}
	}
}

func TestLint(t *testing.T) { checkVerdicts(t, "example") }

func TestTheRealDireventAgrees(t *testing.T) {
	testenv.Need(t, "direvent")
	checkVerdicts(t, "direvent")
}

func TestItPrintsWhatItLoadsAndReloadsOnSIGHUP(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "example", "--set", "debug=2", "direvent.conf")
	stdout, err := cmd.StdoutPipe()
	testenv.Check(t, err)
	testenv.Check(t, cmd.Start())
	lines := bufio.NewScanner(stdout)
	for _, signal := range []syscall.Signal{syscall.SIGHUP, syscall.SIGTERM} {
		for lines.Text() != "debug 2;" {
			if !lines.Scan() {
				t.Fatal("the output ended early")
			}
		}
		lines.Scan()
		testenv.Check(t, cmd.Process.Signal(signal))
	}
	testenv.Check(t, cmd.Wait())
}
