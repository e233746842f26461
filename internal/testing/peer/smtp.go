package peer

import (
	"context"
	"crypto/tls"
	"encoding/base64"
	"fmt"
	"net"
	"net/textproto"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// A Relayed is what a mock SMTP server has learned of one message. It is zero if none has arrived.
type Relayed struct {
	Port                    int
	Login, Password, Sender string
}

// A Relay is a mock SMTP server on the usual ports of 127.0.0.1, so it needs InOwnNetwork.
// Port 465 expects TLS from the first byte, and the others offer STARTTLS.
type Relay struct {
	tls     *tls.Config
	relayed chan Relayed
}

// StartRelay runs a Relay until the test ends.
func StartRelay(tb testing.TB) *Relay {
	tb.Helper()
	certificate, key := NewCertificate(tb)
	pair, err := tls.X509KeyPair([]byte(certificate), []byte(key))
	testenv.Check(tb, err)
	relay := &Relay{tls: &tls.Config{Certificates: []tls.Certificate{pair}}, relayed: make(chan Relayed, 1)}

	for _, port := range []int{25, 465, 587, 2525} {
		listener, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", fmt.Sprint("127.0.0.1:", port))
		testenv.Check(tb, err)
		tb.Cleanup(func() { _ = listener.Close() })
		go func() {
			for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
				go relay.serve(conn, port)
			}
		}()
	}
	return relay
}

// serve has one dialogue. An error ends it, and then no message has arrived.
func (r *Relay) serve(conn net.Conn, port int) {
	defer conn.Close() //nolint:errcheck // it is a mock

	// A client that waits for a greeting on port 465 would wait for ever. A client that
	// is only slow must not be taken for such a one, so the wait is still generous.
	_ = conn.SetDeadline(time.Now().Add(3 * time.Second))
	isSecure := port == 465
	if isSecure {
		conn = tls.Server(conn, r.tls)
	}
	text := textproto.NewConn(conn)
	message := Relayed{Port: port}

	for err := text.PrintfLine("220 mock"); err == nil; {
		var line string
		if line, err = text.ReadLine(); err != nil {
			return
		}
		_ = conn.SetDeadline(time.Now().Add(20 * time.Second))
		verb, rest, _ := strings.Cut(line, " ")

		switch strings.ToUpper(verb) {
		case "EHLO":
			extensions := "250-mock\r\n250-STARTTLS\r\n250 AUTH PLAIN"
			if isSecure {
				extensions = "250-mock\r\n250 AUTH PLAIN"
			}
			err = text.PrintfLine("%s", extensions)
		case "STARTTLS":
			err = text.PrintfLine("220 go ahead")
			conn, isSecure = tls.Server(conn, r.tls), true
			text = textproto.NewConn(conn)
		case "AUTH":
			message.Login, message.Password = readPlainLogin(text, rest)
			err = text.PrintfLine("235 ok")
		case "MAIL":
			_, address, _ := strings.Cut(rest, "<")
			message.Sender, _, _ = strings.Cut(address, ">")
			err = text.PrintfLine("250 ok")
		case "DATA":
			_ = text.PrintfLine("354 go ahead") // if this fails, so does the read
			if _, err = text.ReadDotBytes(); err == nil {
				r.relayed <- message
				err = text.PrintfLine("250 ok")
			}
		case "QUIT":
			_ = text.PrintfLine("221 bye")
			return
		default:
			err = text.PrintfLine("250 ok")
		}
	}
}

// readPlainLogin reads the credentials of AUTH PLAIN, which follow on the same line or on the next.
func readPlainLogin(text *textproto.Conn, arguments string) (login, password string) {
	_, encoded, isInline := strings.Cut(arguments, " ")
	if !isInline && text.PrintfLine("334 ") == nil {
		encoded, _ = text.ReadLine()
	}
	decoded, _ := base64.StdEncoding.DecodeString(encoded)
	fields := append(strings.Split(string(decoded), "\x00"), "", "")
	return fields[1], fields[2]
}

// SendThrough has mail send a message as root, and returns what has arrived at the relay. site is the
// text of the site-wide file, and own holds the files in root's home directory, such as .mailrc.
func (d Daemon) SendThrough(tb testing.TB, relay *Relay, site string, own testenv.Files) Relayed {
	tb.Helper()
	home := tb.TempDir()
	testenv.Write(tb, testenv.Files{home + "/site": site})
	for name, text := range own {
		testenv.Check(tb, os.WriteFile(home+"/"+name, []byte(text), 0o600))
	}

	// The machine's own sendmail is hidden, and no name is looked up in DNS.
	const script = `mount -t tmpfs tmpfs /usr/sbin && export HOME=$1 &&
		echo 127.0.0.1 localhost "$(uname -n)" >/etc/hosts &&
		echo hi | exec mail -s test someone@example.org`
	argv := d.shellWithSiteFile(tb, home+"/site", script, home)
	ctx, cancel := context.WithTimeout(tb.Context(), time.Minute)
	defer cancel()
	_ = exec.CommandContext(ctx, argv[0], argv[1:]...).Run() // what has arrived is what counts

	select {
	case message := <-relay.relayed:
		return message
	default:
		return Relayed{}
	}
}
