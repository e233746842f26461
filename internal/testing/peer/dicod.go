package peer

import (
	"crypto/md5" //nolint:gosec // the DICT protocol logs in with it
	"fmt"
	"io"
	"net"
	"net/netip"
	"net/textproto"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// This file talks to a running dicod. The daemon listens only on
// the loopback or on a UNIX socket, and is given no name to look up.

// password is the password of each user that Users creates.
const password = "secret"

// Users returns the part of a dicod.conf that lets the users ann and joe log in,
// each with the password "secret". Only joe is in a group, which is "staff".
func Users(tb testing.TB) string {
	tb.Helper()
	dir := tb.TempDir()
	testenv.Write(tb, testenv.Files{
		dir + "/passwords": "ann " + password + "\njoe " + password + "\n",
		dir + "/groups":    "joe staff\n",
	})
	return fmt.Sprintf(
		"capability auth; user-db \"text://%s\" { password-resource passwords; group-resource groups; }\n", dir)
}

// connect starts dicod with the configuration in text, and returns a connection to it.
// from is the client's loopback address, or else the path of the UNIX socket to use.
func (d Daemon) connect(tb testing.TB, text, from string) (client net.Conn, stop func()) {
	tb.Helper()
	network := "unix"
	var dialer net.Dialer
	if addr, err := netip.ParseAddr(from); err == nil {
		network = "tcp"
		dialer.LocalAddr = &net.TCPAddr{IP: addr.AsSlice()}
	}

	dir := tb.TempDir()
	address := from
	command := func() *exec.Cmd {
		if network == "tcp" {
			address = loopback(FreePort(tb)) // each attempt gets a new port
		}
		whole := fmt.Sprintf("hostname test; listen %q; pidfile %s/pid;\n%s", address, dir, text)
		testenv.Write(tb, testenv.Files{dir + "/conf": whole})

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

// Talk starts dicod with the configuration in text, and sends it one command. from is the client's loopback
// address, or the path of a UNIX socket. The client first logs in as user, unless user is empty.
//
// The result has the first word of each line of the reply. It is
// only "530" if the client is refused, and is empty if dicod crashes.
func (d Daemon) Talk(tb testing.TB, text, from, user, command string) []string {
	tb.Helper()
	client, stop := d.connect(tb, text, from)
	defer stop()
	defer client.Close() //nolint:errcheck // the reply has been read
	conn := textproto.NewConn(client)

	greeting, _ := conn.ReadLine() // it is empty if dicod has crashed
	if !strings.HasPrefix(greeting, "220") {
		return firstWords(greeting)
	}
	if user != "" {
		logIn(tb, conn, greeting, user)
	}

	testenv.Check(tb, conn.PrintfLine("%s\r\nQUIT", command))
	reply, _ := io.ReadAll(conn.R) // a crash resets the connection
	return firstWords(string(reply))
}

// logIn proves that the client knows the user's password, by a digest of
// that password and of the challenge in angle brackets that ends the greeting.
func logIn(tb testing.TB, conn *textproto.Conn, greeting, user string) {
	tb.Helper()
	challenge := greeting[strings.LastIndexByte(greeting, '<'):]
	digest := md5.Sum([]byte(challenge + password)) //nolint:gosec // the protocol demands it
	testenv.Check(tb, conn.PrintfLine("AUTH %s %x", user, digest))

	_, _, err := conn.ReadCodeLine(230)
	testenv.Check(tb, err)
}

// firstWords returns the first word of each line of text, or "" for a blank line.
func firstWords(text string) []string {
	var words []string
	for line := range strings.Lines(text) {
		word := ""
		if fields := strings.Fields(line); len(fields) > 0 {
			word = fields[0]
		}
		words = append(words, word)
	}
	return words
}

// Databases returns the names of the databases that dicod lists for a client, with
// blanks between them, or else "refused" or "crashed". The arguments are as for Talk.
func (d Daemon) Databases(tb testing.TB, text, from, user string) string {
	tb.Helper()
	reply := d.Talk(tb, text, from, user, "SHOW DB")
	if len(reply) == 0 {
		return "crashed"
	}

	switch reply[0] {
	case "530":
		return "refused"
	case "110": // a line for each database follows, and then a dot
		return strings.Join(reply[1:slices.Index(reply, ".")], " ")
	default:
		return ""
	}
}

// NeedModule gives up the test if dicod lacks the named module, which Debian packages separately.
func (d Daemon) NeedModule(tb testing.TB, name string) {
	tb.Helper()
	found, _ := filepath.Glob(d.Root() + "/usr/lib/*/dico/" + name + ".so") // the pattern is valid
	if found == nil {
		testenv.Missing(tb, "Debian's dico-module-"+name)
	}
}
