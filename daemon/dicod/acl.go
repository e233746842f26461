package dicod

import (
	"errors"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/tree"
)

// An ACL is an access control list. Its first rule that matches decides; if none does, it allows.
type ACL struct {
	Name  string `grecs:",tag,required"`
	Rules []Rule `grecs:"allow|deny" doc:"Decide for the clients that match every part"`
}

// A Rule is one allow or deny statement.
type Rule struct {
	Verdict       string   `grecs:",keyword"` // "allow" or "deny"
	All           bool     `grecs:"all|any,clause"`
	Authenticated bool     `grecs:",clause"`
	Groups        []string `grecs:"group,clause" arg:"name"` // the user is in one of these
	ACL           string   `grecs:",clause" arg:"name"`      // this earlier list allows
	From          []Source `grecs:",clause" arg:"addr"`      // the client is at one of these
}

// ValidateGrecs checks that the parts go together.
func (r *Rule) ValidateGrecs(n *tree.Node) error {
	switch {
	case n.NumValues() == 0:
		return diag.Errorf(n.Span(), "'%s' needs a value: write %[1]s all; or say whom it is for", r.Verdict)
	case (r.All && r.Authenticated) || ((r.All || r.Authenticated) && r.Groups != nil):
		return errors.New("a rule has only one of all, authenticated and group")
	case len(r.From) > 1 && slices.Contains(r.From, Source{}):
		return errors.New("'any' cannot stand in a list: write from any")
	}
	return nil
}

// A Source is where a client may come from: a network, a UNIX socket, or if it is zero anywhere.
type Source struct {
	Network, Mask netip.Addr
	Socket        string
}

// UnmarshalText reads any, /PATH, ADDRESS, ADDRESS/LENGTH or ADDRESS/MASK.
func (s *Source) UnmarshalText(text []byte) error {
	*s = Source{}
	host, maskText, _ := strings.Cut(string(text), "/")
	switch {
	case string(text) == "any":
		return nil
	case host == "" && len(text) > 0:
		s.Socket = string(text)
		return nil
	}
	addr, err := netip.ParseAddr(strings.Trim(host, "[]"))
	if err != nil || addr.Zone() != "" || addr.Is4In6() {
		return errors.New("write any, an IP address with an optional /LENGTH or /MASK, or the path of a socket; dicod takes no host name here")
	}
	mask, err := netip.ParseAddr(maskText)
	if length, bad := strconv.ParseUint(maskText, 10, 8); maskText == "" || (bad == nil && int(length) <= addr.BitLen()) {
		if maskText == "" {
			length = uint64(addr.BitLen())
		}
		mask, _ = netip.AddrFromSlice(net.CIDRMask(int(length), addr.BitLen()))
	} else if err != nil || mask.BitLen() != addr.BitLen() {
		return errors.New("after the '/', write a length up to " + strconv.Itoa(addr.BitLen()) + " or a mask")
	}
	s.Network, s.Mask = masked(addr, mask), mask
	return nil
}

func masked(addr, mask netip.Addr) netip.Addr {
	result, _ := netip.AddrFromSlice(net.IP(addr.AsSlice()).Mask(mask.AsSlice()))
	return result
}

// MarshalText returns a form that UnmarshalText reads back.
func (s Source) MarshalText() ([]byte, error) {
	switch ones, bits := net.IPMask(s.Mask.AsSlice()).Size(); {
	case s == Source{}:
		return []byte("any"), nil
	case s.Socket != "":
		return []byte(s.Socket), nil
	case bits == 0:
		return []byte(s.Network.String() + "/" + s.Mask.String()), nil
	case ones < bits:
		return []byte(s.Network.String() + "/" + strconv.Itoa(ones)), nil
	}
	return s.Network.MarshalText()
}

// A Client is who is asking.
type Client struct {
	Addr   netip.Addr // its address, if it came over IP
	Socket string     // or the path of the UNIX socket that it came through
	User   string     // empty unless it has authenticated
	Groups []string
}

func (s Source) includes(client Client) bool {
	switch addr := client.Addr.Unmap(); {
	case s == Source{}:
		return true
	case s.Socket != "":
		return s.Socket == client.Socket
	default:
		return addr.BitLen() == s.Mask.BitLen() && masked(addr, s.Mask) == s.Network
	}
}

// Admits reports whether the named list allows a client. The empty name allows everyone,
// so a field such as ConnectionACL can be passed as it is. An unknown name allows no one.
func (c *Config) Admits(acl string, client Client) bool {
	if acl == "" {
		return true
	}
	verdicts := map[string]bool{} // a list can refer only to those before it
	for _, list := range c.ACLs {
		first := slices.IndexFunc(list.Rules, func(r Rule) bool { return r.matches(client, verdicts) })
		verdicts[list.Name] = first < 0 || list.Rules[first].Verdict == "allow"
		if list.Name == acl {
			break
		}
	}
	return verdicts[acl]
}

func (r *Rule) matches(client Client, verdicts map[string]bool) bool {
	switch {
	case (r.Authenticated || r.Groups != nil) && client.User == "":
		return false
	case r.Groups != nil && !slices.ContainsFunc(r.Groups, func(group string) bool { return slices.Contains(client.Groups, group) }):
		return false
	case r.ACL != "" && !verdicts[r.ACL]:
		return false
	}
	return r.From == nil || slices.ContainsFunc(r.From, func(s Source) bool { return s.includes(client) })
}
