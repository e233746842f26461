package peer

import (
	"crypto/md5" //nolint:gosec // the DICT protocol logs in with it
	"fmt"
	"io"
	"net"
	"net/netip"
	"net/textproto"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// Asking the running daemons. dicod listens only on the loopback or a socket, and is given no name to look up.

// Users is a part of a dicod.conf, whose users ann and joe have the
// password "secret". Only joe is in a group, which is "staff".
func Users(tb testing.TB) string {
	tb.Helper()
	dir := tb.TempDir()
	testenv.Write(tb, testenv.Files{dir + "/passwords": "ann secret\njoe secret\n", dir + "/groups": "joe staff\n"})
	return fmt.Sprintf(
		"capability auth; user-db \"text://%s\" { password-resource passwords; group-resource groups; }\n", dir)
}

// start runs a daemon until ready reports true, which it is asked at growing intervals. A daemon
// that exits or hangs first is started again, since a port may have been taken meanwhile.
func start(tb testing.TB, command func() *exec.Cmd, ready func() bool) (stop func()) {
	tb.Helper()
	var said strings.Builder
	for attempt := range 6 {
		cmd, exited := command(), make(chan struct{})
		cmd.Stderr, cmd.WaitDelay = &said, time.Millisecond
		testenv.Check(tb, cmd.Start())
		go func() {
			_ = cmd.Wait() // it is meant to be killed
			close(exited)
		}()
		stop = func() {
			_ = cmd.Process.Kill() // it may have exited
			<-exited
		}
		for pause := 2 * time.Millisecond; pause < time.Second<<attempt; pause *= 2 {
			select {
			case <-exited:
				pause = time.Hour
			case <-time.After(pause):
				if ready() {
					return stop
				}
			}
		}
		stop()
		tb.Logf("starting again, after %v: %s", cmd.ProcessState, &said)
	}
	tb.Fatal("the daemon does not start")
	return nil
}

// connect starts dicod, and returns a connection from a loopback address, or through a socket if from is its path.
func (d Daemon) connect(tb testing.TB, text, from string) (client net.Conn, stop func()) {
	tb.Helper()
	network, address, dialer, dir := "unix", from, net.Dialer{}, tb.TempDir()
	command := func() *exec.Cmd {
		if addr, err := netip.ParseAddr(from); err == nil {
			free, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
			testenv.Check(tb, err)
			network, address, dialer.LocalAddr = "tcp", free.Addr().String(), &net.TCPAddr{IP: addr.AsSlice()}
			testenv.Check(tb, free.Close())
		}
		testenv.Write(tb,
			testenv.Files{dir + "/conf": fmt.Sprintf("hostname test; listen %q; pidfile %s/pid;\n%s", address, dir, text)})
		argv := append(d.Argv(tb), "--foreground", "--stderr", "--config="+dir+"/conf")
		return exec.CommandContext(tb.Context(), argv[0], argv[1:]...)
	}
	stop = start(tb, command, func() bool {
		var err error
		client, err = dialer.DialContext(tb.Context(), network, address)
		return err == nil
	})
	return client, stop
}

// Talk has dicod serve one client, which logs in unless user is empty, and sends a command. It
// returns the first word of each line of the reply: "530" if the client is refused, and none if dicod crashes.
func (d Daemon) Talk(tb testing.TB, text, from, user, command string) (reply []string) {
	tb.Helper()
	client, stop := d.connect(tb, text, from)
	defer stop()
	defer client.Close() //nolint:errcheck // the reply has been read
	conn := textproto.NewConn(client)
	banner, _ := conn.ReadLine()
	if !strings.HasPrefix(banner, "220") {
		return strings.Fields(banner)[:min(1, len(banner))]
	}
	if user != "" {
		testenv.Check(tb, conn.PrintfLine("AUTH %s %x", user,
			md5.Sum([]byte(banner[strings.LastIndexByte(banner, '<'):]+"secret")))) //nolint:gosec // as above
		_, _, err := conn.ReadCodeLine(230)
		testenv.Check(tb, err)
	}
	testenv.Check(tb, conn.PrintfLine("%s\r\nQUIT", command))
	all, _ := io.ReadAll(conn.R) // a crash resets the connection
	for line := range strings.Lines(string(all)) {
		reply = append(reply, append(strings.Fields(line), "")[0])
	}
	return reply
}

// Databases returns the names that dicod lists for a client, with blanks between them, or "refused".
func (d Daemon) Databases(tb testing.TB, text, from, user string) string {
	tb.Helper()
	switch reply := d.Talk(tb, text, from, user, "SHOW DB"); {
	case len(reply) == 0:
		return "crashed"
	case reply[0] == "530":
		return "refused"
	case reply[0] == "110":
		return strings.Join(reply[1:slices.Index(reply, ".")], " ")
	}
	return ""
}

// A Watch is a running direvent.
type Watch struct {
	tb    testing.TB
	dir   string
	marks int
}

// NewWatch makes a directory with the subdirectory "in", and the program "record", which notes its
// arguments. Expand puts their names into a text.
func NewWatch(tb testing.TB) *Watch {
	tb.Helper()
	w := &Watch{tb: tb, dir: tb.TempDir()}
	script := "#!/bin/sh\nprintf '%s\\0' \"$@\" END >>" + w.dir + "/log\n"
	testenv.Write(tb, testenv.Files{
		w.dir + "/record": script, w.dir + "/log": "", w.dir + "/in/sub/deep/.keep": "", w.dir + "/marks/.keep": "",
	})
	for name, mode := range map[string]os.FileMode{
		"..": 0o755, ".": 0o755, "record": 0o755, "log": 0o666, "marks": 0o777,
	} { // for other users
		testenv.Check(tb, os.Chmod(filepath.Join(w.dir, name), mode))
	}
	return w
}

// Expand replaces @DIR@ and @RECORD@.
func (w *Watch) Expand(text string) string {
	return strings.NewReplacer("@DIR@", w.dir+"/in", "@RECORD@", w.dir+"/record").Replace(text)
}

// Start runs direvent until the test ends. Each watcher must have the option wait, so that events are handled in order.
func (w *Watch) Start(text string) {
	w.tb.Helper()
	w.StartProgram(text, func(args ...string) *exec.Cmd {
		return testenv.Program{Name: "direvent", Package: "direvent"}.Command(w.tb, args...)
	})
}

// StartProgram is Start for a port of direvent.
func (w *Watch) StartProgram(text string, program func(args ...string) *exec.Cmd) {
	w.tb.Helper()
	marker := fmt.Sprintf("watcher { path %s/marks; event create; option (wait); command \"@RECORD@ mark $file\"; }\n",
		w.dir)
	testenv.Write(w.tb, testenv.Files{w.dir + "/conf": w.Expand(text + marker)})
	command := func() *exec.Cmd {
		cmd := program("--foreground", w.dir+"/conf")
		cmd.Env = append(cmd.Environ(), "LC_ALL=C.UTF-8")
		return cmd
	}
	w.tb.Cleanup(start(w.tb, command, func() bool {
		w.mark() // until it has started, direvent misses these
		return testenv.Read(w.tb, w.dir+"/log") != ""
	}))
	w.Runs()
}

func (w *Watch) mark() {
	w.marks++
	testenv.Write(w.tb, testenv.Files{fmt.Sprint(w.dir, "/marks/", w.marks): ""})
}

// Runs returns the arguments of each command that has run since the last call, sorted.
func (w *Watch) Runs() (runs [][]string) {
	w.tb.Helper()
	w.mark()
	// the minute ends only a test that has failed
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(2 * time.Millisecond) {
		log := testenv.Read(w.tb, w.dir+"/log")
		if strings.HasSuffix(log, fmt.Sprintf("mark\x00%d\x00END\x00", w.marks)) {
			testenv.Check(w.tb, os.Truncate(w.dir+"/log", 0))
			return runsIn(log)
		}
		if time.Now().After(deadline) {
			w.tb.Fatal("direvent does not answer")
		}
	}
}

func runsIn(log string) (runs [][]string) {
	for record := range strings.SplitSeq(log, "END\x00") {
		if record != "" && !strings.HasPrefix(record, "mark\x00") {
			runs = append(runs, strings.Split(strings.TrimSuffix(record, "\x00"), "\x00"))
		}
	}
	slices.SortFunc(runs, slices.Compare)
	return runs
}

// NeedModule skips a test if dicod lacks one of the modules that Debian packages apart.
func (d Daemon) NeedModule(tb testing.TB, name string) {
	tb.Helper()
	if found, _ := filepath.Glob(d.Root() + "/usr/lib/*/dico/" + name + ".so"); found == nil { // the pattern is valid
		testenv.Missing(tb, "Debian's dico-module-"+name)
	}
}
