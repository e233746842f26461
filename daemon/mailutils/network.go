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
	host string // the path if unix is set; otherwise empty for every address
	port int    // noPort if the address names none, or randomPort
	unix bool
}

const (
	// noPort is the port of an address that leaves the choice to the port statement.
	noPort = -1

	// randomPort is the port of an address such as :0 or ::1, for which the system picks any free port.
	randomPort = 0

	// maxSocketPath is the longest path that a UNIX socket may have.
	maxSocketPath = 107
)

var (
	// addressParts matches an address after its scheme. Its groups are the host, the port, and a
	// colon that has no port after it. Each may be empty. Mailutils ignores all else that it matches.
	addressParts = lexical.Regexp(`^(?:[^@/]*@)?` + // user@
		`(\[[^\]]*\]|[^:/]+|^)` + // [::1] or localhost; the host may be empty only if there is no user
		`(?:$` + // the host alone
		`|\b/.*` + // a path, but not with an empty host
		`|:([^:/]+)(?:[:/].*)?` + // :143
		`|(:)[:/].*)$`) // a colon and no port, as in ::1

	// hostName matches the name of a host or a service. Unlike a number, it has a letter.
	hostName = lexical.Regexp(`^[\w.-]*[A-Za-z][\w.-]*$`)
)

// parseAddress reads the tag of a server block, such as 127.0.0.1:143, *,
// "inet6://[::1]" or "unix:///run/imap". It looks up no host name.
func parseAddress(text string) (socket, error) {
	scheme, rest, hasScheme := strings.Cut(text, "://")
	if !hasScheme {
		return parseHostAndPort("inet", text)
	}

	scheme = strings.ToLower(scheme)
	switch scheme {
	case "inet", "inet4", "inet6":
		return parseHostAndPort(scheme, rest)
	case "unix", "local":
		if len(rest) > maxSocketPath {
			return socket{}, errors.New("the path is too long for a socket")
		}
		return socket{host: rest, unix: true}, nil
	default:
		return socket{}, errors.New("the scheme must be inet, inet4, inet6 or unix")
	}
}

// parseHostAndPort reads what follows the scheme of an Internet address.
func parseHostAndPort(scheme, text string) (socket, error) {
	// In "unix:/run/imap", the host is a scheme that lacks its slashes.
	parts := addressParts().FindStringSubmatch(text)
	if parts == nil || parts[1] == "unix" || parts[1] == "inet" {
		return socket{}, errors.New(`write HOST:PORT, HOST, :PORT, "[IPV6]:PORT" or "unix:///PATH"`)
	}
	writtenHost, writtenPort, strayColon := parts[1], parts[2], parts[3]

	s := socket{host: strings.TrimPrefix(strings.Trim(writtenHost, "[]"), "*"), port: noPort}
	if strayColon != "" { // "::1" is no host, an empty port, and a 1 that is ignored
		s.port = randomPort
	}

	err := checkHostOf(scheme, s.host, strings.HasPrefix(writtenHost, "["))
	if err == nil && writtenPort != "" {
		s.port, err = parsePort(writtenPort)
	}
	return s, err
}

// checkHostOf returns what is wrong with the host of an address that has the given scheme, or nil.
func checkHostOf(scheme, host string, inBrackets bool) error {
	ip, err := netip.ParseAddr(host)
	if err != nil {
		if host == "" || inspect.IsShortIPv4(host) || hostName().MatchString(host) {
			return nil
		}
		return errors.New("an IPv4 address is four numbers, each up to 255")
	}

	if ip.Zone() != "" || (ip.Is4() && inBrackets) {
		return errors.New("brackets are for an IPv6 address, with no zone")
	}
	if (ip.Is4() && scheme == "inet6") || (ip.Is6() && scheme == "inet4") {
		return errors.New("the scheme is for the other kind of address; write inet")
	}
	return nil
}

// checkAddress is the valueCheck for the tag of a server block.
func checkAddress(text string) error {
	if text == "" {
		return errors.New("write an address, or * for all of them")
	}
	_, err := parseAddress(text)
	return err
}

// usualPorts has the services of mail, so that they are known even on a machine that has no /etc/services.
var usualPorts = map[string]int{
	"imap": 143, "imaps": 993, "pop3": 110, "pop3s": 995, "smtp": 25, "submission": 587,
}

// parsePort reads a port's number, or the name of a TCP service.
func parsePort(text string) (int, error) {
	if number, err := strconv.ParseUint(strings.TrimLeft(text, " +"), 10, 16); err == nil {
		return int(number), nil
	}
	if port, known := usualPorts[text]; known {
		return port, nil
	}

	// Go's resolver ignores case, and the C library does not.
	if hostName().MatchString(text) && text == strings.ToLower(text) {
		if port, err := net.DefaultResolver.LookupPort(context.Background(), "tcp", text); err == nil {
			return port, nil
		}
	}
	return 0, errors.New("a port is a number up to 65535, or the name of a TCP service")
}

// checkPort is the valueCheck for a port.
func checkPort(text string) error {
	port, err := parsePort(text)
	if err == nil && port == 0 {
		return errors.New("write a port above 0")
	}
	return err
}
