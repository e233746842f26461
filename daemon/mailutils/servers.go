package mailutils

import (
	"cmp"
	"strconv"

	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/tree"
)

// What imap4d and pop3d do with a file as they start. The warnings and the explanations both rest on this.

// A server is one socket.
type server struct {
	socket
	block *tree.Node // nil for the one that there is if the file has none

	tls     string     // no, ondemand, required or connection
	mode    *tree.Node // the tls-mode that applies, or nil
	why     string
	problem tlsProblem
}

type tlsProblem uint8

const (
	asWritten       tlsProblem = iota
	stops                      // the program does not start
	inTheClear                 // a mode asks for TLS, and there is none
	certificateIdle            // there is a certificate, and nothing offers it
)

var tlsModes = map[string]string{
	"ondemand": "ondemand", "stls": "ondemand", "required": "required",
	"connection": "connection", "yes": "connection", "true": "connection", "on": "connection", "1": "connection",
}

func (r reader) servers(root *tree.Node) (servers []server) {
	port, _ := strconv.Atoi(r.defaults["port"])
	for n := range root.Children() {
		switch {
		case n.Keyword() == "port" && !n.IsBlock():
			port, _ = parsePort(n.Value().Text()) // a bad one is reported as such
		case n.Keyword() == "server" && n.IsBlock():
			s := server{block: n}
			s.socket, _ = parseAddress(n.Value().Text())
			if s.port < 0 {
				s.port = port
			}
			servers = append(servers, s)
		}
	}
	if servers == nil {
		servers = []server{{socket: socket{port: port}}}
	}
	for i := range servers {
		r.chooseTLS(&servers[i], root)
	}
	return servers
}

// certificateOf returns the statement that gives a block its own certificate, or nil. The block may be nil.
func certificateOf(block *tree.Node) (certificate *tree.Node) {
	if block == nil {
		return nil
	}
	for tls := range inspect.Named(block, "tls") {
		certificate = cmp.Or(inspect.Last(tls, "ssl-certificate-file"), certificate)
	}
	return certificate
}

func (r reader) chooseTLS(s *server, root *tree.Node) {
	var ownMode *tree.Node
	if s.block != nil {
		ownMode = inspect.Last(s.block, "tls-mode")
	}
	own, global := certificateOf(s.block) != nil, certificateOf(root) != nil
	s.tls, s.mode = "no", cmp.Or(ownMode, inspect.Last(root, "tls-mode"))
	asked := ""
	if s.mode != nil {
		asked = tlsModes[s.mode.Value().Text()]
		s.why = "of 'tls-mode " + s.mode.Value().Text() + "'"
	}
	switch {
	case s.mode == nil && (own || (global && r.defaultsToTLS)):
		s.tls, s.why = "ondemand", "there is a certificate, and no tls-mode"
	case s.mode == nil && global:
		s.why, s.problem = "Mailutils "+r.version+" offers the global certificate only with a tls-mode", certificateIdle
	case s.mode == nil:
		s.why = "there is no certificate"
	case own || global:
		s.tls = cmp.Or(asked, "no")
	case (ownMode != nil && asked != "") || (ownMode == nil && !r.skipsGlobalTLS):
		s.why, s.problem = "there is a tls-mode, but no certificate", stops
	case asked != "":
		s.why, s.problem = "there is a tls-mode, but no certificate", inTheClear
	}
}

// isDaemon reports whether the file has the program listen, and returns the statement that says so, or nil.
func isDaemon(root *tree.Node) (listens bool, mode *tree.Node) {
	mode = inspect.Last(root, "mode")
	return mode != nil && mode.Value().Text() == "daemon", mode
}

// repeatedPrefix returns a prefix block whose name an earlier one has, or nil. imap4d does not start with that.
func repeatedPrefix(root *tree.Node) *tree.Node {
	seen := map[string]bool{}
	for namespace := range inspect.Named(root, "namespace") {
		for prefix := range inspect.Named(namespace, "prefix") {
			if seen[prefix.Value().Text()] {
				return prefix
			}
			seen[prefix.Value().Text()] = true
		}
	}
	return nil
}
