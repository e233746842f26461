//go:build linux

package main

import (
	"flag"
	"fmt"
	"log"
	"net"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/grecs-go/grecs/internal/testing/gen"
	"github.com/grecs-go/grecs/internal/testing/peer"
	"github.com/grecs-go/grecs/internal/testing/testenv"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"direvent-port": port, "await": await, "syslogd": syslogd})
}

// port is the port's main function. It logs to the socket $SYSLOG, and never to the machine's own syslog.
func port() {
	logs.socket = os.Getenv("SYSLOG")
	main()
}

// syslogd FILE appends each message that arrives at the socket $SYSLOG to a file.
func syslogd() {
	conn, err := net.ListenUnixgram("unixgram", &net.UnixAddr{Name: os.Getenv("SYSLOG"), Net: "unixgram"})
	if err != nil {
		log.Fatal(err)
	}
	out, err := os.Create(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}

	_, err = fmt.Fprintln(out, "listening")
	for buffer := make([]byte, 4096); err == nil; {
		var n int
		if n, err = conn.Read(buffer); err == nil {
			_, err = fmt.Fprintf(out, "%s\n", buffer[:n])
		}
	}
	log.Fatal(err)
}

// await FILE TEXT waits until a file has a text. The minute only ends a test that has failed.
func await() {
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(5 * time.Millisecond) {
		if text, _ := os.ReadFile(os.Args[1]); strings.Contains(string(text), os.Args[2]) {
			return
		}
	}
	os.Exit(1)
}

func TestScripts(t *testing.T) { testenv.Scripts(t) }

var seeds = flag.Int("seeds", 25, "how many random files the port and the original are compared on")

// notes is a command that adds its directory and some of its environment to its arguments.
const notes = `#!/bin/sh
exec "$@" "${PWD##*/}" "$DIREVENT_FILE" "$DIREVENT_GENEV_NAME" "$DIREVENT_SYSEV_CODE" "${V-unset}" "${HOME-unset}"
`

// randomWatchers avoids the differences that the package's comment lists. The original often crashes on a
// path that is missing, so the scripts test those.
func randomWatchers(r *gen.Random, notes string) string {
	depth := r.Pick("", "", " recursive", " recursive 1")
	text := "watcher { path @DIR@" + depth + "; event create; option (wait); command /bin/true; }\n"
	for i := range 3 {
		command := fmt.Sprint(notes, " @RECORD@ ", i)
		for range r.IntN(5) {
			command += " " + r.Pick("$file", `"$file"`, `'$file'`, "p${file}s", `--f="$file"`, `'a'$file`, "$HOME", `"$nope"`,
				"${nope:-d}", "$self_test_pid", "$genev_name", `"$genev_code"`, `"$sysev_name"`, "$sysev_code", `\"$file\"`)
		}
		text += fmt.Sprintf("watcher { path %s; %s command %s; %s %s %s }\n",
			"@DIR@"+depth, r.Pick("", "option (wait);", "option (shell);"),
			lexical.Quote(command),
			r.Pick("", "", "event create;", "event (delete, attrib);", "event write;", "event CREATE;",
				"event (MOVED_TO, ATTRIB);", "event (delete, CLOSE_WRITE);"),
			r.Pick("", "", "", `file "*.c";`, `file ("!*.c", "a*");`, `file "/^[a-z]+$/i";`),
			r.Pick("", "", `environ "V=<$file>";`, `environ ("-", "V=1");`, `environ ("--", HOME);`, `environ "-HOME";`))
	}
	return text
}

// randomSteps returns shell commands to run in the watched directory.
func randomSteps(r *gen.Random) (steps []string) {
	steps = []string{"mkdir new", "mkdir new/inner"}
	for range 3 {
		file := `"` + r.Pick("", "", "sub/", "sub/deep/", "new/", "new/inner/") +
			r.Pick("a.c", "B.C", "a b", "ab", "é", "-", ".hidden") + `"`
		steps = append(steps, "echo x >./"+file, "chmod 600 ./"+file, r.Pick("rm ./"+file, "mv ./"+file+" moved"))
	}
	return append(steps, "chmod 700 sub", "rm -f new/inner/*; rmdir new/inner")
}

func TestTheOriginalAgrees(t *testing.T) {
	program := t.TempDir() + "/notes"
	testenv.Check(t, os.WriteFile(program, []byte(notes), 0o700))
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := gen.New(seed)
			text, original, port := randomWatchers(r, program), peer.NewWatch(t), peer.NewWatch(t)
			original.Start(text)
			port.StartProgram(text, func(args ...string) *exec.Cmd {
				return exec.CommandContext(t.Context(), "direvent-port", args...)
			})
			for _, step := range randomSteps(r) {
				runs := func(w *peer.Watch) [][]string {
					cmd := exec.CommandContext(t.Context(), "sh", "-c", step)
					cmd.Dir = w.Expand("@DIR@")
					testenv.Check(t, cmd.Run())
					return w.Runs()
				}
				if want, got := runs(original), runs(port); !reflect.DeepEqual(got, want) {
					t.Fatalf("after %s, the original runs\n%q\nand the port\n%q\n%s", step, want, got, text)
				}
			}
		})
	}
}
