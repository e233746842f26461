package mailutils

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/internal/lexical"
	"github.com/grecs-go/grecs/tree"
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
	switch {
	case !hasScheme:
		rest = text
	case scheme == "unix":
		return socket{host: rest, unix: true}, nil
	case scheme != "inet" && scheme != "inet6":
		return s, errors.New("the scheme must be inet, inet6 or unix")
	}
	parts := addressParts().FindStringSubmatch(rest)
	if parts == nil {
		return s, errors.New(`write HOST:PORT, HOST, :PORT, "[IPV6]:PORT" or "unix:///PATH"`)
	}
	s.host, s.port = strings.TrimPrefix(strings.Trim(parts[1], "[]"), "*"), -1
	if _, notIP := netip.ParseAddr(s.host); notIP != nil && s.host != "" &&
		!inspect.IsShortIPv4(s.host) && !hostName().MatchString(s.host) {
		return s, errors.New("an IPv4 address is four numbers, each up to 255")
	}
	if parts[2] != "" {
		s.port, err = parsePort(parts[2])
	}
	return s, err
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
var usualPorts = map[string]int{"imap": 143, "imaps": 993, "pop3": 110, "pop3s": 995, "biff": 512, "comsat": 512}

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
	return 0, errors.New("a port is a number up to 65535, or the name of a service")
}

func checkPort(text string) error {
	port, err := parsePort(text)
	if err == nil && port == 0 {
		return errors.New("write a port above 0")
	}
	return err
}

// A rule is one statement of an ACL.
type rule struct {
	*tree.Node
	address tree.Value
	inspect.Network
}

func (r rule) decides() bool { return r.Keyword() != "log" && r.Keyword() != "exec" }

func parseRule(n *tree.Node) (rule, error) {
	r, values := rule{Node: n}, slices.Collect(n.Values())
	if len(values) > 1 && values[0].Text() == "from" {
		values = values[1:]
	}
	r.address = values[0]
	bad := func(v tree.Value, format string, args ...any) (rule, error) {
		d := diag.Errorf(v.Span(), format, args...)
		d.Code = string(code.BadValue)
		return r, d
	}
	if i := slices.IndexFunc(values, tree.Value.IsList); i >= 0 {
		return bad(values[i], "a rule takes no list: write one rule for each address")
	}
	if len(values) > 1 && (n.Keyword() == "allow" || n.Keyword() == "deny") {
		return bad(values[1], "a rule takes one address: write one rule for each, and end each with ';'")
	}
	if r.address.Text() == "any" {
		return r, nil
	}
	host, maskText, hasMask := strings.Cut(r.address.Text(), "/")
	addr, err := netip.ParseAddr(host)
	if err != nil || addr.Zone() != "" || addr.Is4In6() {
		return bad(r.address, "'%s' is not a client: write any, or an IP address with an optional /LENGTH or /MASK", host)
	}
	r.Addr = addr
	r.Mask, err = netip.ParseAddr(maskText)
	switch length, notNumber := strconv.Atoi(cmp.Or(maskText, "0")); {
	case !hasMask:
		r.Mask = inspect.NewMask(addr, addr.BitLen())
	case notNumber == nil:
		r.Mask = inspect.NewMask(addr, max(length, 0))
	case err != nil || r.Mask.BitLen() != addr.BitLen():
		return bad(r.address, "after the '/', write a length up to %d or a mask", addr.BitLen())
	}
	return r, nil
}

// rulesOf returns the valid rules of an acl block, which may be nil, with the networks that they match.
func (r release) rulesOf(acl *tree.Node) (rules []rule) {
	if acl == nil {
		return nil
	}
	for n := range acl.Children() {
		if n.IsBlock() || !slices.Contains([]string{"allow", "deny", "log", "exec", "ifexec"}, n.Keyword()) {
			continue
		}
		if one, err := parseRule(n); err == nil {
			if r.masksAddresses {
				one.Network = one.Masked()
			}
			rules = append(rules, one)
		}
	}
	return rules
}

func lastBlock(parent *tree.Node, keyword string) (last *tree.Node) {
	for n := range inspect.Named(parent, keyword) {
		if n.IsBlock() {
			last = n
		}
	}
	return last
}
