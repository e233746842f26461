package mailutils

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

// What imap4d and pop3d do with a configuration as they start. The warnings and the explanations rest on this too.

// A Listener is one socket of a server, with the defaults filled in.
type Listener struct {
	Network, Address string // for net.Listen

	TLSMode string // no, ondemand, required or connection
	TLS     TLS    // the certificate to use, unless the mode is no
	Timeout time.Duration

	socket  socket
	server  int // the index of its block, or -1 if there are none
	acls    [2]ACL
	release release

	ownMode bool // the tls-mode that applies, if any, is the server's
	why     string
	problem tlsProblem
}

type tlsProblem uint8

const (
	asWritten         tlsProblem = iota
	stops                        // the program does not start
	inTheClear                   // a mode asks for TLS, and there is none
	certificateIdle              // there is a certificate, and nothing offers it
	certificateHidden            // the program does not start, since a server's tls block hides the global certificate
	switchedOff                  // a server has its own certificate, but an earlier one has turned TLS off
	overruled                    // the port has TLS, though the global mode is no
)

func (l Listener) stops() bool { return l.problem == stops || l.problem == certificateHidden }

// Listeners returns the sockets on which a program listens as a daemon. program and release are as for
// [NewLoader]. It fails where the real server would not start. A program that Mailutils lacks has no default port.
func (s *Service) Listeners(program, release string) ([]Listener, error) {
	r, err := findProgramRelease(program, release)
	if err != nil {
		return nil, err
	}
	all := r.listeners(s)
	for _, l := range all {
		switch {
		case l.stops():
			return nil, errors.New("mailutils: " + l.why)
		case l.socket.port <= 0 && !l.socket.unix:
			return nil, fmt.Errorf("mailutils: the server at %q has no valid port", l.socket.host)
		}
	}
	return withoutOverlaps(all), nil
}

// listeners returns one for each server block, or the one that there is without any.
func (r programRelease) listeners(s *Service) []Listener {
	port, _ := parsePort(cmp.Or(s.Port, r.defaults["port"])) // a bad one is reported as such
	seconds, _ := strconv.Atoi(r.defaults["timeout"])        // there may be none
	afterPlain := false
	newListener := func(index int, server TLSServer) Listener {
		l := Listener{server: index, acls: [2]ACL{s.ACL, server.ACL}, release: r.release}
		l.Timeout = cmp.Or(server.Timeout, s.Timeout, time.Duration(seconds)*time.Second)
		l.socket, _ = parseAddress(server.Address)
		if l.socket.port < 0 {
			l.socket.port = port
		}
		l.Network, l.Address = "tcp", net.JoinHostPort(l.socket.host, strconv.Itoa(l.socket.port))
		if l.socket.unix {
			l.Network, l.Address = "unix", l.socket.host
		}
		l.chooseTLS(s.Encryption, server.Encryption, r.usesPortForTLS && l.socket.port == r.tlsPort)
		l.limitTLS(s.TLSMode, server.TLS, afterPlain)
		afterPlain = afterPlain || (!l.ownMode && l.TLS.SSLCertificateFile == "")
		return l
	}
	if len(s.Servers) == 0 {
		return []Listener{newListener(-1, TLSServer{Server: Server{Address: "*"}})}
	}
	all := make([]Listener, len(s.Servers))
	for i, server := range s.Servers {
		all[i] = newListener(i, server)
	}
	return all
}

// withoutOverlaps leaves out each socket whose port an earlier one has taken.
func withoutOverlaps(all []Listener) (bound []Listener) {
	type familyPort struct {
		isIPv6 bool
		port   int
	}
	taken, inUse, takenEverywhere := map[socket]bool{}, map[familyPort]bool{}, map[familyPort]bool{}
	for _, l := range all {
		s := l.socket
		port := familyPort{isIPv6: strings.Contains(s.host, ":"), port: s.port}
		everywhere := s.host == "" || s.host == "0.0.0.0"
		if taken[s] || (!s.unix && (takenEverywhere[port] || (everywhere && inUse[port]))) {
			continue
		}
		taken[s] = true
		if !s.unix {
			inUse[port], takenEverywhere[port] = true, everywhere
		}
		bound = append(bound, l)
	}
	return bound
}

var tlsModes = map[string]string{
	"ondemand": "ondemand", "stls": "ondemand", "required": "required",
	"connection": "connection", "yes": "connection", "true": "connection", "on": "connection", "1": "connection",
}

func (l *Listener) chooseTLS(global, own Encryption, isTLSPort bool) {
	hasOwn, hasGlobal := own.TLS.SSLCertificateFile != "", global.TLS.SSLCertificateFile != ""
	l.TLSMode, l.TLS = "no", global.TLS
	if hasOwn {
		l.TLS = own.TLS
	}
	mode := cmp.Or(own.TLSMode, global.TLSMode)
	l.ownMode, l.why = own.TLSMode != "", "of 'tls-mode "+mode+"'"
	asked := tlsModes[mode]
	switch {
	case isTLSPort && !l.ownMode && (hasOwn || hasGlobal):
		l.TLSMode = "connection"
		l.why = fmt.Sprintf("port %d means that, unless the server has its own tls-mode", l.socket.port)
		if mode != "" && asked == "" {
			l.problem = overruled
		}
	case mode == "" && (hasOwn || (hasGlobal && l.release.defaultsToTLS)):
		l.TLSMode, l.why = "ondemand", "there is a certificate, and no tls-mode"
	case mode == "" && hasGlobal:
		l.why = "Mailutils " + l.release.version + " offers the global certificate only with a tls-mode"
		l.problem = certificateIdle
	case mode == "":
		l.why = "there is no certificate"
	case hasOwn || hasGlobal:
		l.TLSMode = cmp.Or(asked, "no")
	case (l.ownMode && asked != "") || (!l.ownMode && !l.release.skipsGlobalTLS):
		l.why, l.problem = "there is a tls-mode, but no certificate", stops
	case asked != "":
		l.why, l.problem = "there is a tls-mode, but no certificate", inTheClear
	}
}

// lacksCertificate reports whether a block counts as one, though it names no certificate.
func (t TLS) lacksCertificate() bool {
	return t.SSLCertificateFile == "" && t.SSLKeyFile+t.SSLCAFile+t.SSLPriorities != ""
}

// limitTLS corrects the choice for what keeps a server from a certificate. afterPlain says that an earlier
// server has had neither a certificate nor a mode of its own.
func (l *Listener) limitTLS(globalMode string, own TLS, afterPlain bool) {
	needsOne := l.TLSMode != "no" || (!l.ownMode && globalMode != "" && l.TLS.SSLCertificateFile != "")
	switch {
	case own.lacksCertificate() && needsOne:
		l.why, l.problem = "a server's tls block has no certificate, and hides the global one", certificateHidden
	case afterPlain && l.release.skipsGlobalTLS && !l.ownMode && l.TLSMode != "no":
		l.TLSMode, l.why, l.problem = "no", "an earlier server has no certificate", switchedOff
	}
}

// Admits reports whether the global access list and the server's both let a client in. It also returns the last
// rule that has decided, or nil if none matches. The address is zero for the client of a UNIX socket.
//
// It runs no program. For an ifexec rule it asks ifexec, and refuses the client if that is nil.
func (l Listener) Admits(client netip.Addr, ifexec func(*Rule) bool) (admitted bool, rule *Rule) {
	for _, acl := range l.acls {
		first := l.release.firstMatch(acl, client)
		rule = cmp.Or(first, rule)
		switch {
		case first == nil, first.Action == "allow":
		case first.Action == "deny", ifexec == nil, !ifexec(first):
			return false, first
		}
	}
	return true, rule
}

// firstMatch returns the rule of a list that decides for a client, or nil.
func (r release) firstMatch(acl ACL, client netip.Addr) *Rule {
	for i, rule := range acl.Rules {
		if network, err := r.networkOf(rule.address()); err == nil && rule.decides() && network.Contains(client) {
			return &acl.Rules[i]
		}
	}
	return nil
}
