package mailutils

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/text/lexical"
)

// A socket is where a server listens.
type socket struct {
	host string // or the path of a UNIX socket; empty for every address
	port int    // or -1 if none is named
	unix bool
}

// parseAddress reads the tag of a server block. It looks up no host name.
func parseAddress(text string) (s socket, err error) {
	scheme, rest, hasScheme := strings.Cut(text, "://")
	switch scheme = strings.ToLower(scheme); {
	case !hasScheme:
		scheme, rest = "inet", text
	case (scheme == "unix" || scheme == "local") && len(rest) > maxSocketPath:
		return s, errors.New("the path is too long for a socket")
	case scheme == "unix" || scheme == "local":
		return socket{host: rest, unix: true}, nil
	case scheme != "inet" && scheme != "inet4" && scheme != "inet6":
		return s, errors.New("the scheme must be inet, inet4, inet6 or unix")
	}
	parts := addressParts().FindStringSubmatch(rest)
	if parts == nil || parts[1] == "unix" || parts[1] == "inet" {
		return s, errors.New(`write HOST:PORT, HOST, :PORT, "[IPV6]:PORT" or "unix:///PATH"`)
	}
	s.host, s.port = strings.TrimPrefix(strings.Trim(parts[1], "[]"), "*"), -1
	if err = checkHostOf(scheme, s.host, strings.HasPrefix(parts[1], "[")); err == nil && parts[2] != "" {
		s.port, err = parsePort(parts[2])
	}
	return s, err
}

const maxSocketPath = 107

func checkHostOf(scheme, host string, inBrackets bool) error {
	switch ip, notIP := netip.ParseAddr(host); {
	case ip.Zone() != "", ip.Is4() && inBrackets:
		return errors.New("brackets are for an IPv6 address, with no zone")
	case ip.Is4() && scheme == "inet6", ip.Is6() && scheme == "inet4":
		return errors.New("the scheme is for the other kind of address; write inet")
	case notIP != nil && host != "" && !inspect.IsShortIPv4(host) && !hostName().MatchString(host):
		return errors.New("an IPv4 address is four numbers, each up to 255")
	}
	return nil
}

var (
	addressParts = lexical.Regexp(`^(?:[^@/]*@)?(\[[^\]]*\]|[^:/]+|^)(?:$|\b/.*|:([^:/]+)(?:[:/].*)?|:[:/].*)$`)
	hostName     = lexical.Regexp(`^[\w.-]*[A-Za-z][\w.-]*$`)
)

func checkAddress(text string) error {
	if text == "" {
		return errors.New("write an address, or * for all of them")
	}
	_, err := parseAddress(text)
	return err
}

// usualPorts serves a machine that has no /etc/services.
var usualPorts = map[string]int{"imap": 143, "imaps": 993, "pop3": 110, "pop3s": 995, "smtp": 25}

func parsePort(text string) (int, error) {
	if number, err := strconv.ParseUint(strings.TrimLeft(text, " +"), 10, 16); err == nil {
		return int(number), nil
	}
	if port, known := usualPorts[text]; known {
		return port, nil
	}
	if hostName().MatchString(text) && text == strings.ToLower(text) {
		if port, err := net.DefaultResolver.LookupPort(context.Background(), "tcp", text); err == nil {
			return port, nil
		}
	}
	return 0, errors.New("a port is a number up to 65535, or the name of a TCP service")
}

func checkPort(text string) error {
	port, err := parsePort(text)
	if err == nil && port == 0 {
		return errors.New("write a port above 0")
	}
	return err
}
