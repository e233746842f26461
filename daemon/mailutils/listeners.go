package mailutils

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"
)

// This file works out the sockets that imap4d or pop3d opens as it starts. A program in Go calls
// Service.Listeners for that, and the warnings and the explanations rest on the same code.

// A Listener is one socket of a server, with the defaults filled in.
type Listener struct {
	Network, Address string // the arguments for net.Listen

	TLSMode string        // no, ondemand, required or connection
	TLS     TLS           // the certificate to use, unless the mode is no
	Timeout time.Duration // how long a client may be silent

	socket  socket
	server  int    // the index of its block among the servers, or noServerBlock
	acls    [2]ACL // the global list, and then the server's own
	release release

	ownMode bool       // the server's block has a tls-mode, which replaces the global one
	why     string     // the reason for TLSMode or for the problem, written to follow "because"
	problem tlsProblem // how the TLS differs from what the file seems to say
}

// noServerBlock is the index of the one server of a file that has no server blocks.
const noServerBlock = -1

// Listeners returns the sockets on which a program listens as a daemon. program and release are as for
// [NewLoader]. It fails where the real server would not start, or would listen on a random port.
// It does not look at the files for TLS.
//
// Only imap4d and pop3d have a default port. For any other program, the file must name one.
func (s *Service) Listeners(program, release string) ([]Listener, error) {
	r, err := findProgramRelease(program, release)
	if err != nil {
		return nil, err
	}

	all := r.listeners(s)
	for _, l := range all {
		if l.stops() {
			return nil, errors.New("mailutils: " + l.why)
		}
		// A server has randomPort too if neither the file nor the program has a port for it.
		if l.socket.port == randomPort && !l.socket.unix {
			return nil, fmt.Errorf("mailutils: the server at %q has no valid port", l.socket.host)
		}
	}
	return withoutOverlaps(all), nil
}

// listeners returns a Listener for each server block, even if it
// cannot work. With no server blocks, there is one on every address.
func (r programRelease) listeners(s *Service) []Listener {
	if len(s.Servers) == 0 {
		l := r.newListener(s, TLSServer{Server: Server{Address: "*"}})
		l.server = noServerBlock
		return []Listener{l}
	}

	all := make([]Listener, len(s.Servers))
	followsPlainServer := false
	for i, server := range s.Servers {
		l := r.newListener(s, server)
		l.server = i

		// In 3.19, a server that has no mode of its own, and no certificate
		// at all, turns TLS off for each later server that has no mode of its own.
		if !l.ownMode && r.skipsGlobalTLS {
			if followsPlainServer {
				l.switchOff()
			}
			if l.TLS.SSLCertificateFile == "" {
				followsPlainServer = true
			}
		}
		all[i] = l
	}
	return all
}

// newListener returns the Listener for one server of s, as it is if no other server comes before it.
func (r programRelease) newListener(s *Service, server TLSServer) Listener {
	l := Listener{acls: [2]ACL{s.ACL, server.ACL}, release: r.release}

	defaultSeconds, _ := strconv.Atoi(r.defaults["timeout"]) // only imap4d and pop3d have a default
	l.Timeout = cmp.Or(server.Timeout, s.Timeout, time.Duration(defaultSeconds)*time.Second)

	// The load reports a bad address or port.
	l.socket, _ = parseAddress(server.Address)
	if l.socket.port == noPort {
		l.socket.port, _ = parsePort(cmp.Or(s.Port, r.defaults["port"]))
	}
	if l.socket.unix {
		l.Network = "unix"
		l.Address = l.socket.host
	} else {
		l.Network = "tcp"
		l.Address = net.JoinHostPort(l.socket.host, strconv.Itoa(l.socket.port))
	}

	r.chooseTLS(&l, s.Encryption, server.Encryption)
	return l
}

// withoutOverlaps returns the listeners that get their sockets. It leaves
// out each listener whose address and port an earlier one has taken.
func withoutOverlaps(all []Listener) []Listener {
	// IPv4 and IPv6 each have their own ports.
	type familyPort struct {
		isIPv6 bool
		port   int
	}
	taken := map[socket]bool{}
	onSomeAddress := map[familyPort]bool{}
	onEveryAddress := map[familyPort]bool{}

	var bound []Listener
	for _, l := range all {
		s := l.socket
		if !s.unix && s.port == randomPort { // the system picks a port that is free
			bound = append(bound, l)
			continue
		}
		if taken[s] {
			continue
		}

		if !s.unix {
			port := familyPort{isIPv6: strings.Contains(s.host, ":"), port: s.port}
			wantsEveryAddress := s.host == "" || s.host == "0.0.0.0" || s.host == "::"
			if onEveryAddress[port] || (wantsEveryAddress && onSomeAddress[port]) {
				continue
			}
			onSomeAddress[port] = true
			onEveryAddress[port] = wantsEveryAddress
		}

		taken[s] = true
		bound = append(bound, l)
	}
	return bound
}
