package peer

import (
	"bufio"
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/grecs-go/grecs/internal/testing/testenv"
)

// NewCertificate returns a self-signed certificate and its key, in the PEM format.
func NewCertificate(tb testing.TB) (certificate, key string) {
	tb.Helper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testenv.Check(tb, err)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour)}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	testenv.Check(tb, err)
	encoded, err := x509.MarshalPKCS8PrivateKey(private)
	testenv.Check(tb, err)

	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})),
		string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: encoded}))
}

// A Handshake is what comes of a client's attempt at TLS.
type Handshake string

// The outcomes.
const (
	NotOffered Handshake = "not offered"
	Succeeds   Handshake = "succeeds"
	Fails      Handshake = "fails"
)

// Handshakes starts imap4d or pop3d with text as its site-wide file, and tries TLS on each port of
// 127.0.0.1: from the first byte, or else after STARTTLS. It returns nil if the server does not start.
func (d Daemon) Handshakes(tb testing.TB, text string, ports ...int) []Handshake {
	tb.Helper()
	var outcomes []Handshake
	started := d.withClients(tb, text, "127.0.0.1", ports, func(client net.Conn) {
		outcomes = append(outcomes, d.handshake(tb.Context(), client))
	})
	if !started {
		return nil
	}
	return outcomes
}

// handshake tries TLS with the server that client is connected to, and closes client.
func (d Daemon) handshake(ctx context.Context, client net.Conn) Handshake {
	err := shakeHands(ctx, client)
	if err == nil {
		return Succeeds
	}
	answeredInPlainText := errors.As(err, new(tls.RecordHeaderError))
	if !answeredInPlainText {
		return Fails
	}

	// The failed handshake has spoiled that connection, and each of the next two steps needs another.
	address := client.RemoteAddr().String()
	asking, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return Fails
	}
	if d.offerOf(asking) == "no" {
		return NotOffered
	}

	upgrading, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil || d.startTLS(ctx, upgrading) != nil {
		return Fails
	}
	return Succeeds
}

// startTLS asks for TLS on a new connection, completes the handshake, and closes the connection.
func (d Daemon) startTLS(ctx context.Context, conn net.Conn) error {
	defer conn.Close() //nolint:errcheck // only the handshake matters
	_ = conn.SetDeadline(time.Now().Add(replyTimeout))

	request := "a STARTTLS\r\n"
	if d.Name == "pop3d" {
		request = "STLS\r\n"
	}

	lines := bufio.NewReader(conn)
	if _, err := lines.ReadString('\n'); err != nil { // the greeting
		return err
	}
	if _, err := io.WriteString(conn, request); err != nil {
		return err
	}
	reply, err := lines.ReadString('\n')
	if err != nil {
		return err
	}
	if !strings.Contains(reply, "OK") {
		return fmt.Errorf("the server replies %q", reply)
	}
	return shakeHands(ctx, conn)
}

// shakeHands completes a handshake, whatever certificate the server has, and closes the connection.
func shakeHands(ctx context.Context, conn net.Conn) error {
	defer conn.Close() //nolint:errcheck // only the handshake matters
	_ = conn.SetDeadline(time.Now().Add(replyTimeout))
	return tls.Client(conn, &tls.Config{InsecureSkipVerify: true}).HandshakeContext(ctx)
}
