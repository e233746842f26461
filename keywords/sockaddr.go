package keywords

import (
	"errors"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// A SockAddr is a socket address, in any of libgrecs's forms:
//
//	host:port   :port   port   [v6]:port     TCP; the port may be a service name
//	inet://host:port   inet4://host:port     TCP over IPv4
//	inet6://[v6]:port                        TCP over IPv6
//	/path   unix:/path   unix://path         a UNIX socket
//
// It is a [net.Addr]: net.Listen(a.Network(), a.String()). Host and service names
// are not looked up until then.
type SockAddr struct{ network, address string }

// Network returns "tcp", "tcp4", "tcp6" or "unix", or "" for the zero SockAddr.
func (a SockAddr) Network() string { return a.network }

// String returns the address as package net takes it.
func (a SockAddr) String() string { return a.address }

// MarshalText returns a form that UnmarshalText reads back to the same address.
func (a SockAddr) MarshalText() ([]byte, error) {
	scheme := map[string]string{"unix": "unix://", "tcp4": "inet://", "tcp6": "inet6://"}[a.network]
	return []byte(scheme + a.address), nil
}

// UnmarshalText reads any of the forms.
func (a *SockAddr) UnmarshalText(text []byte) error {
	network, address, err := splitScheme(string(text))
	switch {
	case err != nil:
	case network != "unix":
		address, err = hostPort(network, address)
	case address == "":
		err = errors.New("the socket's path is missing")
	}
	if err == nil {
		*a = SockAddr{network, address}
	}
	return err
}

func splitScheme(text string) (network, address string, err error) {
	switch {
	case strings.HasPrefix(text, "/"):
		return "unix", text, nil
	case strings.HasPrefix(text, "unix:/") && !strings.HasPrefix(text, "unix://"):
		return "unix", strings.TrimPrefix(text, "unix:"), nil
	case strings.HasPrefix(text, "unix:") && !strings.HasPrefix(text, "unix://"):
		return "", "", errors.New("after unix: the socket's path must be absolute")
	}
	switch scheme, rest, found := strings.Cut(text, "://"); {
	case !found:
		return "tcp", text, nil
	case scheme == "unix":
		return "unix", rest, nil
	case scheme == "inet" || scheme == "inet4":
		return "tcp4", rest, nil
	case scheme == "inet6":
		return "tcp6", rest, nil
	}
	return "", "", errors.New("the scheme must be inet, inet4, inet6 or unix")
}

func hostPort(network, address string) (string, error) {
	if isDigits(address) {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil || port == "" {
		return "", errors.New("a socket address is HOST:PORT, :PORT, [IPV6]:PORT or /PATH")
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil && (isDigits(port) || !isServiceName(port)) {
		return "", errors.New("the port must be a number up to 65535 or a service name")
	}
	switch addr, err := netip.ParseAddr(host); {
	case host == "*" || host == "":
		host = ""
	case err != nil && (strings.ContainsAny(host, ":/ \t\n[]") || strings.Trim(host, "0123456789.") == ""):
		return "", errors.New("the host is neither a name nor an IP address")
	case err == nil && ((network == "tcp4" && !addr.Is4()) || (network == "tcp6" && !addr.Is6())):
		return "", errors.New("the address does not fit the scheme: use inet6:// for IPv6, and inet:// for IPv4")
	}
	if network == "tcp" && host == "unix" {
		return "", errors.New("unix is a scheme, not a host")
	}
	return net.JoinHostPort(host, port), nil
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

func isServiceName(s string) bool {
	return s[0] != '-' && !strings.HasPrefix(s, "0x") && lexical.Skip(s, 0, lexical.KeywordPart) == len(s)
}

func setDefaultPort(t *schema.Type, port string) error {
	for t.Elem != nil {
		t = t.Elem
	}
	if t.Kind != schema.SockAddr {
		return errors.New("the port tag needs a SockAddr")
	}
	t.Port = port
	_, err := hostPort("tcp", ":"+port)
	return err
}

// withPort adds a port to an address that names only a host.
func withPort(text, port string) string {
	network, address, err := splitScheme(text)
	if _, _, noPort := net.SplitHostPort(address); err != nil ||
		network == "unix" || text == "" || isDigits(address) || noPort == nil {
		return text
	}
	return strings.TrimSuffix(text, address) + net.JoinHostPort(strings.Trim(address, "[]"), port)
}
