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
// It is a [net.Addr], so you can call net.Listen(a.Network(), a.String()). Host and
// service names are not looked up until then.
type SockAddr struct{ network, address string }

// Network returns "tcp", "tcp4", "tcp6" or "unix", or "" for the zero SockAddr.
func (a SockAddr) Network() string { return a.network }

// String returns the address as package net takes it.
func (a SockAddr) String() string { return a.address }

// MarshalText returns a form that UnmarshalText reads back to the same address.
func (a SockAddr) MarshalText() ([]byte, error) {
	scheme := ""
	switch a.network {
	case "unix":
		scheme = "unix://"
	case "tcp4":
		scheme = "inet://"
	case "tcp6":
		scheme = "inet6://"
	}
	return []byte(scheme + a.address), nil
}

// UnmarshalText reads any of the forms that [SockAddr] lists.
func (a *SockAddr) UnmarshalText(text []byte) error {
	network, address, err := splitScheme(string(text))
	if err != nil {
		return err
	}

	if network == "unix" && address == "" {
		return errors.New("the socket's path is missing")
	}
	if network != "unix" {
		address, err = parseHostPort(network, address)
		if err != nil {
			return err
		}
	}
	*a = SockAddr{network: network, address: address}
	return nil
}

// splitScheme returns the network that text names, as package net calls it, and the rest of text.
func splitScheme(text string) (network, address string, err error) {
	if strings.HasPrefix(text, "/") {
		return "unix", text, nil
	}

	// unix:/run/socket
	if path, ok := strings.CutPrefix(text, "unix:"); ok && !strings.HasPrefix(path, "//") {
		if !strings.HasPrefix(path, "/") {
			return "", "", errors.New("after unix: the socket's path must be absolute")
		}
		return "unix", path, nil
	}

	scheme, rest, hasScheme := strings.Cut(text, "://")
	if !hasScheme {
		return "tcp", text, nil
	}
	switch scheme {
	case "unix":
		return "unix", rest, nil
	case "inet", "inet4":
		return "tcp4", rest, nil
	case "inet6":
		return "tcp6", rest, nil
	default:
		return "", "", errors.New("the scheme must be inet, inet4, inet6 or unix")
	}
}

// parseHostPort checks an address on a TCP network, and returns it as package net takes it. Both "80" and
// "*:80" become ":80".
func parseHostPort(network, address string) (string, error) {
	if isDigits(address) {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil || port == "" {
		return "", errors.New("a socket address is HOST:PORT, :PORT, [IPV6]:PORT or /PATH")
	}
	if !isPort(port) {
		return "", errors.New("the port must be a number up to 65535 or a service name")
	}

	if host == "*" || host == "" {
		return ":" + port, nil
	}
	if err := checkHost(network, host); err != nil {
		return "", err
	}
	return net.JoinHostPort(host, port), nil
}

// checkHost returns an error unless host is a name, or an IP address that suits network.
func checkHost(network, host string) error {
	if addr, err := netip.ParseAddr(host); err == nil {
		if (network == "tcp4" && !addr.Is4()) || (network == "tcp6" && !addr.Is6()) {
			return errors.New("the address does not fit the scheme: use inet6:// for IPv6, and inet:// for IPv4")
		}
		return nil
	}

	isBrokenAddress := strings.Trim(host, "0123456789.") == "" // such as 1.2.3
	if isBrokenAddress || strings.ContainsAny(host, ":/ \t\n[]") {
		return errors.New("the host is neither a name nor an IP address")
	}
	if network == "tcp" && host == "unix" {
		return errors.New("unix is a scheme, not a host")
	}
	return nil
}

// isDigits reports whether s is one or more decimal digits.
func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// isPort reports whether port, which is not empty, is a number up to 65535 or could be a service name.
func isPort(port string) bool {
	if isDigits(port) {
		_, err := strconv.ParseUint(port, 10, 16)
		return err == nil
	}
	looksLikeNumber := port[0] == '-' || strings.HasPrefix(port, "0x")
	return !looksLikeNumber && lexical.Skip(port, 0, lexical.KeywordPart) == len(port)
}

// setDefaultPort applies the struct tag port to t, which must be a SockAddr within any lists and pointers.
func setDefaultPort(t *schema.Type, port string) error {
	for t.Elem != nil {
		t = t.Elem
	}
	if t.Kind != schema.SockAddr {
		return errors.New("the port tag needs a SockAddr")
	}

	t.Port = port
	_, err := parseHostPort("tcp", ":"+port)
	return err
}

// withPort adds port to text if that is an address that names only a host, such as "inet://example.org".
// Any other text, even a bad address, is returned as it is.
func withPort(text, port string) string {
	network, address, err := splitScheme(text)
	if err != nil || network == "unix" || text == "" {
		return text
	}
	if _, _, err := net.SplitHostPort(address); err == nil || isDigits(address) { // it has a port
		return text
	}

	scheme := strings.TrimSuffix(text, address)
	host := strings.Trim(address, "[]")
	return scheme + net.JoinHostPort(host, port)
}
