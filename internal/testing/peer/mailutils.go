package peer

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// Mailutils returns one of its servers, of Debian 12 or 13.
func Mailutils(program string, debian13 bool) Daemon {
	return Daemon{
		Program: testenv.Program{Name: program, Package: "mailutils-" + program, Debian13: debian13}, siteWide: true,
	}
}

// withSiteFile returns the command line that runs the program with a private /etc, in which file is the site-wide file.
func (d Daemon) withSiteFile(tb testing.TB, file string, args ...string) []string {
	tb.Helper()
	if os.Geteuid() != 0 {
		testenv.Missing(tb, "root")
	}
	const script = `mount -t tmpfs tmpfs /mnt && mkdir /mnt/upper /mnt/work &&
		mount -t overlay -o lowerdir=/etc,upperdir=/mnt/upper,workdir=/mnt/work overlay /etc &&
		cp "$1" /etc/mailutils.conf && shift && exec "$@"`
	argv := d.Argv(tb)
	system, program := argv[:len(argv)-1], argv[len(argv)-1]
	if !d.Debian13 {
		system = []string{"unshare", "--mount"}
	}
	return slices.Concat(system, []string{"sh", "-c", script, "sh", file, program}, args)
}

var progress = regexp.MustCompile(`(?m)^.*(opening configuration|parsing) file.*$`)

func (d Daemon) lintSiteFile(tb testing.TB, file string) (said string, ok bool) {
	tb.Helper()
	argv := d.withSiteFile(tb, file, "--config-lint")
	said, ok = testenv.Program{Name: argv[0], Package: "util-linux"}.Run(tb, argv[1:]...)
	return strings.ReplaceAll(progress.ReplaceAllString(said, ""), "/etc/mailutils.conf", file), ok
}

// FreePort returns a port of the loopback on which nothing listens.
func FreePort(tb testing.TB) int {
	tb.Helper()
	free, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	testenv.Check(tb, err)
	testenv.Check(tb, free.Close())
	return free.Addr().(*net.TCPAddr).Port
}

// Offers starts the server, whose text must name only 127.0.0.1. For each port, it returns what a client at
// a loopback address gets: the kind of TLS, or "refused, or connection" if it is not greeted. It returns
// nil if the server does not start.
func (d Daemon) Offers(tb testing.TB, text, from string, ports ...int) (offers []string) {
	tb.Helper()
	file := tb.TempDir() + "/site.conf"
	testenv.Write(tb, testenv.Files{file: text})
	argv := d.withSiteFile(tb, file, "--foreground")
	ctx, stop := context.WithTimeout(tb.Context(), 20*time.Second)
	cmd, exited := exec.CommandContext(ctx, argv[0], argv[1:]...), make(chan struct{})
	testenv.Check(tb, cmd.Start())
	go func() {
		_ = cmd.Wait() // it is meant to be killed
		close(exited)
	}()
	defer func() {
		stop()
		<-exited
	}()
	dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(from)}}
	for len(offers) < len(ports) {
		select {
		case <-exited:
			return nil
		case <-time.After(5 * time.Millisecond):
		}
		if client, err := dialer.DialContext(ctx, "tcp", fmt.Sprint("127.0.0.1:", ports[len(offers)])); err == nil {
			offers = append(offers, d.offerOf(client))
		}
	}
	return offers
}

func (d Daemon) offerOf(client net.Conn) string {
	defer client.Close() //nolint:errcheck // the reply has been read
	// A server that waits for a handshake takes these for a bad one, and sends no text.
	_, _ = io.WriteString(client,
		map[string]string{"imap4d": "a CAPABILITY\r\nb LOGOUT\r\n", "pop3d": "CAPA\r\nQUIT\r\n"}[d.Name])
	_ = client.SetDeadline(time.Now().Add(5 * time.Second))
	reply, _ := io.ReadAll(client) // a refusal may reset the connection
	switch text := string(reply); {
	case !strings.Contains(text, "OK"):
		return "refused, or connection"
	case strings.Contains(text, "XTLSREQUIRED"):
		return "required"
	case strings.Contains(text, "STARTTLS"), strings.Contains(text, "STLS"):
		return "ondemand"
	}
	return "no"
}
