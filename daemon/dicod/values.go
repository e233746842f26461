package dicod

import (
	"cmp"
	"errors"
	"math"
	"net"
	"net/netip"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// Mode is how the server runs. The zero Mode means Daemon.
type Mode string

// In Daemon mode, dicod listens for clients. In Inetd mode, it serves one client on standard input.
const (
	Daemon Mode = "daemon"
	Inetd  Mode = "inetd"
)

// UnmarshalText reads a mode, or a prefix of one, as dicod does.
func (m *Mode) UnmarshalText(text []byte) error {
	for _, mode := range []Mode{Daemon, Inetd} {
		if strings.HasPrefix(string(mode), string(text)) {
			*m = mode
			return nil
		}
	}
	return errors.New("write daemon or inetd")
}

// MarshalText returns the mode's name.
func (m Mode) MarshalText() ([]byte, error) { return []byte(m), nil }

// An Address is a place to listen on. It is a [net.Addr]: net.Listen(a.Network(), a.String()).
// It is written as a keywords.SockAddr is, but its port may be omitted, and is then 2628.
type Address struct {
	network, host, port string // for a UNIX socket, host is the path
	wrapped             bool   // the port was written as a number above 65535
}

// Network returns "tcp", "tcp4", "tcp6" or "unix".
func (a Address) Network() string { return a.network }

// String returns the address as package net takes it.
func (a Address) String() string {
	if a.network == "unix" {
		return a.host
	}
	return net.JoinHostPort(a.host, a.port)
}

// schemes maps the scheme of a URL to its network, as package net calls it.
var schemes = map[string]string{"unix": "unix", "inet": "tcp4", "inet4": "tcp4", "inet6": "tcp6"}

// MarshalText returns a form that UnmarshalText reads back.
func (a Address) MarshalText() ([]byte, error) {
	scheme := map[string]string{"unix": "unix://", "tcp4": "inet://", "tcp6": "inet6://"}[a.network]
	return []byte(scheme + a.String()), nil
}

// UnmarshalText reads HOST:PORT, HOST, :PORT, PORT, /PATH or unix:/PATH, or
// a URL with the scheme inet, inet4, inet6 or unix.
func (a *Address) UnmarshalText(text []byte) error {
	scheme, rest, hasScheme := strings.Cut(string(text), "://")
	socket := strings.TrimPrefix(string(text), "unix:")
	switch {
	case !hasScheme && strings.HasPrefix(socket, "/"):
		*a = Address{network: "unix", host: socket}
		return checkSocket(socket)
	case !hasScheme:
		return a.readHost("tcp", string(text))
	case schemes[scheme] == "":
		return errors.New("the scheme must be inet, inet4, inet6 or unix")
	case scheme == "unix":
		*a = Address{network: "unix", host: rest}
		return checkSocket(rest)
	}
	return a.readHost(schemes[scheme], rest)
}

// isNumber reports whether text is one or more decimal digits.
func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// readHost sets a to the host and the port in text, on an IP network.
func (a *Address) readHost(network, text string) error {
	host, port := splitHostPort(text)

	// Of a port above 65535, dicod keeps the low 16 bits.
	number, err := strconv.ParseUint(port, 10, 31)
	if err != nil && isNumber(port) {
		return errors.New("a port is a number up to 65535, or the name of a service")
	}
	wrapped := err == nil && number > math.MaxUint16
	if wrapped {
		port = strconv.Itoa(int(uint16(number)))
	}

	if err := checkListenHost(network, host); err != nil {
		return err
	}
	*a = Address{network: network, host: host, port: cmp.Or(port, "2628"), wrapped: wrapped}
	return nil
}

// splitHostPort splits text such as [::1]:80, h or 80. Either part may be empty, and the host * becomes empty.
func splitHostPort(text string) (host, port string) {
	host = text
	if colon := strings.LastIndexByte(text, ':'); colon > strings.LastIndexByte(text, ']') {
		host, port = text[:colon], text[colon+1:]
	} else if isNumber(text) {
		host, port = "", text
	}

	host = strings.Trim(host, "[]") // for m4's sake, the brackets may be doubled
	return strings.TrimPrefix(host, "*"), port
}

// checkListenHost checks that host is an IP address that fits the network, or could be a host name.
func checkListenHost(network, host string) error {
	if ip, err := netip.ParseAddr(host); err == nil {
		if (network == "tcp4" && !ip.Is4()) || (network == "tcp6" && !ip.Is6()) {
			return errors.New("the address does not fit the scheme: use inet6:// for IPv6, and inet:// for IPv4")
		}
		return nil
	}
	if strings.ContainsAny(host, ":/ \t\n") {
		return errors.New("write HOST:PORT, HOST, :PORT, [IPV6]:PORT or /PATH")
	}

	// No host name ends in a number, so 10.0.0.300 is a bad address.
	lastLabel := strings.TrimPrefix(path.Ext("."+strings.TrimSuffix(host, ".")), ".")
	if isNumber(lastLabel) && !inspect.IsShortIPv4(host) {
		return errors.New("an IPv4 address is four numbers, each up to 255")
	}
	return nil
}

// checkSocket checks that the path of a UNIX socket fits in a socket address.
func checkSocket(name string) error {
	const longest = 107
	if len(name) > longest {
		return errors.New("the path of a socket can have at most " + strconv.Itoa(longest) + " bytes")
	}
	return nil
}

// Headers are MIME headers, one to a line.
type Headers string

// UnmarshalText sets the headers. It refuses a line that is no header, and a transfer encoding that dicod lacks.
func (h *Headers) UnmarshalText(text []byte) error {
	isFirst := true
	for line := range strings.Lines(string(text)) {
		continuesHeader := !isFirst && (line[0] == ' ' || line[0] == '\t')
		isFirst = false
		if continuesHeader || line == "\n" {
			continue
		}

		name, value, isHeader := strings.Cut(line, ":")
		if !isHeader {
			return errors.New("each line must have the form NAME: VALUE")
		}
		isEncoding := strings.EqualFold(name, "Content-Transfer-Encoding")
		if isEncoding && !slices.Contains([]string{"8bit", "base64", "quoted-printable"}, strings.TrimSpace(value)) {
			return errors.New("the transfer encoding must be 8bit, base64 or quoted-printable")
		}
	}

	*h = Headers(text)
	return nil
}

// MarshalText returns the headers as they were written.
func (h Headers) MarshalText() ([]byte, error) { return []byte(h), nil }

// A LogFormat is the layout of a line of the access log, with specifiers such as %h.
type LogFormat string

// ValidateGrecs warns about a specifier that dicod does not know. dicod still starts.
func (f LogFormat) ValidateGrecs(n *tree.Node) error {
	const letters = "%aAbBCdDhHlmpPqrRstTuvVW"

	// A specifier is %, an optional {TEXT}, an optional >, and a letter.
	rest := string(f)
	for strings.Contains(rest, "%") {
		_, rest, _ = strings.Cut(rest, "%")
		if strings.HasPrefix(rest, "{") {
			_, rest, _ = strings.Cut(rest, "}")
		}
		rest = strings.TrimPrefix(rest, ">")
		if rest == "" || strings.IndexByte(letters, rest[0]) < 0 {
			return diag.Warningf(n.Value().Span(),
				"a %% must be followed by one of %s, optionally after {TEXT}; write %%%% for a percent sign", letters)
		}
		rest = rest[1:]
	}
	return nil
}
