package peer

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// This file starts imap4d or pop3d, and asks what it offers to a client.

const (
	// replyTimeout is how long a client waits for a server. It ends only a test that has failed.
	replyTimeout = 10 * time.Second

	// pollInterval is the pause between two looks at a port.
	pollInterval = 5 * time.Millisecond
)

// FreePort returns a port of the loopback on which nothing listens.
func FreePort(tb testing.TB) int {
	tb.Helper()
	free, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	testenv.Check(tb, err)
	testenv.Check(tb, free.Close())
	return free.Addr().(*net.TCPAddr).Port
}

// Offers starts the server with text as its site-wide file, which must name no address but 127.0.0.1.
// For each of the ports, it returns what a client at the loopback address from is offered: "no",
// "ondemand" or "required", or else "refused, or connection" if the client is not greeted in plain text.
// It returns nil if the server does not start.
func (d Daemon) Offers(tb testing.TB, text, from string, ports ...int) []string {
	tb.Helper()

	// There is a second attempt, since a client of another test may have held one of the ports.
	for range 2 {
		var offers []string
		ask := func(client net.Conn) { offers = append(offers, d.offerOf(client)) }
		if d.withClients(tb, text, from, ports, ask) {
			return offers
		}
	}
	return nil
}

// withClients starts the server, and calls use with a connection from the loopback address
// from to each of the ports in turn. It reports whether the server has stayed up for all of them.
func (d Daemon) withClients(tb testing.TB, text, from string, ports []int, use func(net.Conn)) bool {
	tb.Helper()
	file := tb.TempDir() + "/site.conf"
	testenv.Write(tb, testenv.Files{file: text})
	argv := withOwnPIDs(d.withSiteFile(tb, file, "--foreground", "--set=logging.syslog=no"))

	ctx, kill := context.WithTimeout(tb.Context(), 2*replyTimeout)
	defer kill()
	awaitFreePorts(ctx, ports)

	log := &serverLog{started: make(chan struct{})}
	server := exec.CommandContext(ctx, argv[0], argv[1:]...)
	server.Stderr = log
	server.WaitDelay = time.Millisecond // a child that keeps stderr open must not hold up the test
	testenv.Check(tb, server.Start())
	exited := exitOf(server)
	defer func() {
		kill()
		<-exited
	}()

	// An open port proves nothing, since the server opens its ports before it checks its certificates.
	select {
	case <-exited:
		return false
	case <-log.started:
	}

	dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(from)}}
	// connect returns nil if the server exits before it listens on port.
	connect := func(port int) net.Conn {
		for {
			select {
			case <-exited:
				return nil
			case <-time.After(pollInterval):
			}
			if client, err := dialer.DialContext(ctx, "tcp", loopback(port)); err == nil {
				return client
			}
		}
	}

	for _, port := range ports {
		client := connect(port)
		if client == nil {
			return false
		}
		use(client)
	}
	return true
}

// withOwnPIDs returns a command line that runs argv in a PID namespace of its own, so that killing
// the command kills every process that it has started. Killing only the server is not enough: on a
// busy machine, a child of imap4d can then spin forever, and it keeps the server's ports open.
func withOwnPIDs(argv []string) []string {
	// The shell stays as process 1, because the kernel treats the signals of that process differently.
	return append([]string{"unshare", "--pid", "--fork", "--kill-child", "sh", "-c", `"$@"; exit`, "sh"}, argv...)
}

// A serverLog takes the standard error of a server, and closes started when the server says that it has.
type serverLog struct {
	text    []byte // what the server has said up to then
	started chan struct{}
}

func (l *serverLog) Write(p []byte) (int, error) {
	announcement := []byte(") started") // imap4d (GNU Mailutils 3.15) started
	if !bytes.Contains(l.text, announcement) {
		l.text = append(l.text, p...)
		if bytes.Contains(l.text, announcement) {
			close(l.started)
		}
	}
	return len(p), nil
}

// loopback returns the address of a port of 127.0.0.1.
func loopback(port int) string {
	return fmt.Sprint("127.0.0.1:", port)
}

// awaitFreePorts returns once nothing listens on the ports, or ctx ends. A child of an earlier
// server keeps that server's sockets open for a moment, and would take the next server's first client.
func awaitFreePorts(ctx context.Context, ports []int) {
	for _, port := range ports {
		for ctx.Err() == nil {
			if listener, err := new(net.ListenConfig).Listen(ctx, "tcp", loopback(port)); err == nil {
				_ = listener.Close() // it has had no client
				break
			}
			time.Sleep(pollInterval)
		}
	}
}

// offerOf asks the server for its capabilities, and closes client. The result is as for Offers.
func (d Daemon) offerOf(client net.Conn) string {
	defer client.Close() //nolint:errcheck // the reply has been read

	commands := "a CAPABILITY\r\nb LOGOUT\r\n"
	if d.Name == "pop3d" {
		commands = "CAPA\r\nQUIT\r\n"
	}

	// A server that waits for a handshake takes the commands for a bad one, and sends no text.
	_ = client.SetDeadline(time.Now().Add(replyTimeout))
	_, _ = io.WriteString(client, commands)
	received, _ := io.ReadAll(client) // a refusal may reset the connection

	reply := string(received)
	switch {
	case !strings.Contains(reply, "OK"):
		return "refused, or connection"
	case strings.Contains(reply, "XTLSREQUIRED"):
		return "required"
	case strings.Contains(reply, "STARTTLS"), strings.Contains(reply, "STLS"):
		return "ondemand"
	default:
		return "no"
	}
}
