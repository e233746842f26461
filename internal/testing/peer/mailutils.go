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
func (d Daemon) Offers(tb testing.TB, text, from string, ports ...int) []string {
	tb.Helper()
	if offers := d.offersOnce(tb, text, from, ports); offers != nil {
		return offers
	}
	return d.offersOnce(tb, text, from, ports) // a client of another test may have had one of the ports
}

func (d Daemon) offersOnce(tb testing.TB, text, from string, ports []int) (offers []string) {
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

// A Delivery is what the real mail does. A part is empty if it fails.
type Delivery struct{ From, Mailer, Mailbox string }

// Send has mail send a message as root, and open its mailbox. The files may name the program DIR/other,
// and the directory DIR/spool. If the user's file is empty, there is none.
func (d Daemon) Send(tb testing.TB, dir, site, user string) (sent Delivery) {
	tb.Helper()
	const record = "#!/bin/sh\ncat >/dev/null\necho \"sent $0 $*\" >$HOME/sent\n"
	home := tb.TempDir()
	files := testenv.Files{
		home + "/site": site, home + "/.mailrc": "set emptystart\n", dir + "/other": record, dir + "/spool/.keep": "",
	}
	if user != "" {
		files[home+"/.mail"] = user
	}
	testenv.Write(tb, files)
	testenv.Check(tb, os.Chmod(dir+"/other", 0o700))
	const script = `mount -t tmpfs tmpfs /var/mail && mount -t tmpfs tmpfs /usr/sbin && cp "$1/other" /usr/sbin/sendmail &&
		export HOME=$2 && echo 127.0.0.1 "$(uname -n)" >/etc/hosts
		echo hi | mail -s test root@localhost; cat "$HOME/sent"; echo folder | mail -N`
	d.Name = "sh"
	argv := d.withSiteFile(tb, home+"/site", "-c", script, "sh", dir, home)
	said, _ := testenv.Program{Name: argv[0], Package: "util-linux"}.Run(tb, argv[1:]...)
	if m := regexp.MustCompile(`sent (\S+) .*-f (\S+)`).FindStringSubmatch(said); m != nil {
		sent.Mailer, sent.From = m[1], m[2]
	}
	if m := regexp.MustCompile(`(?m)^"(.*)": \d+ message`).FindStringSubmatch(said); m != nil {
		sent.Mailbox = m[1]
	}
	return sent
}
