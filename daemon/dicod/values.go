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

// The modes.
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
	network, host, port string
	wrapped             bool // the port was written as a number above 65535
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

var schemes = map[string]string{"unix": "unix", "inet": "tcp4", "inet4": "tcp4", "inet6": "tcp6"}

// MarshalText returns a form that UnmarshalText reads back.
func (a Address) MarshalText() ([]byte, error) {
	scheme := map[string]string{"unix": "unix://", "tcp4": "inet://", "tcp6": "inet6://"}[a.network]
	return []byte(scheme + a.String()), nil
}

// UnmarshalText reads an address.
func (a *Address) UnmarshalText(text []byte) error {
	scheme, rest, hasScheme := strings.Cut(string(text), "://")
	switch socket := strings.TrimPrefix(string(text), "unix:"); {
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

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

func (a *Address) readHost(network, text string) error {
	host, port := text, ""
	if colon := strings.LastIndexByte(text, ':'); colon > strings.LastIndexByte(text, ']') {
		host, port = text[:colon], text[colon+1:]
	} else if isNumber(text) {
		host, port = "", text
	}
	host = strings.TrimPrefix(strings.Trim(host, "[]"), "*") // for m4's sake, the brackets may be doubled
	number, err := strconv.ParseUint(port, 10, 31)
	if err != nil && isNumber(port) {
		return errors.New("a port is a number up to 65535, or the name of a service")
	}
	wrapped := err == nil && number > math.MaxUint16
	if wrapped {
		port = strconv.Itoa(int(uint16(number)))
	}
	switch ip, err := netip.ParseAddr(host); {
	case err == nil && ((network == "tcp4" && !ip.Is4()) || (network == "tcp6" && !ip.Is6())):
		return errors.New("the address does not fit the scheme: use inet6:// for IPv6, and inet:// for IPv4")
	case err != nil && strings.ContainsAny(host, ":/ \t\n"):
		return errors.New("write HOST:PORT, HOST, :PORT, [IPV6]:PORT or /PATH")
	case err != nil && isNumber(strings.TrimPrefix(path.Ext("."+strings.TrimSuffix(host, ".")), ".")) &&
		!inspect.IsShortIPv4(host): // no host name ends in a number
		return errors.New("an IPv4 address is four numbers, each up to 255")
	}
	*a = Address{network, host, cmp.Or(port, "2628"), wrapped}
	return nil
}

func checkSocket(name string) error {
	const longest = 107
	if len(name) > longest {
		return errors.New("the path of a socket can have at most " + strconv.Itoa(longest) + " bytes")
	}
	return nil
}

// Headers are MIME headers, one to a line.
type Headers string

// UnmarshalText checks each line.
func (h *Headers) UnmarshalText(text []byte) error {
	first := true
	for line := range strings.Lines(string(text)) {
		name, value, isHeader := strings.Cut(line, ":")
		value = strings.TrimSpace(value)
		switch continues := !first && (line[0] == ' ' || line[0] == '\t'); {
		case continues || line == "\n":
		case !isHeader:
			return errors.New("each line must have the form NAME: VALUE")
		case strings.EqualFold(name, "Content-Transfer-Encoding") &&
			!slices.Contains([]string{"8bit", "base64", "quoted-printable"}, value):
			return errors.New("the transfer encoding must be 8bit, base64 or quoted-printable")
		}
		first = false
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
	for rest := string(f); strings.Contains(rest, "%"); rest = rest[1:] {
		_, rest, _ = strings.Cut(rest, "%")
		if strings.HasPrefix(rest, "{") {
			_, rest, _ = strings.Cut(rest, "}")
		}
		rest = strings.TrimPrefix(rest, ">")
		if rest == "" || strings.IndexByte(letters, rest[0]) < 0 {
			return diag.Warningf(n.Value().Span(),
				"a %% must be followed by one of %s, optionally after {TEXT}; write %%%% for a percent sign", letters)
		}
	}
	return nil
}
