package dicod

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/tree"
)

// An ACL is an access control list. The first rule that matches a client decides. If none matches,
// the client is allowed.
type ACL struct {
	Name  string `grecs:",tag,required"`
	Rules []Rule `grecs:"allow|deny" doc:"Decide for the clients that match every part"`
}

// A Rule is one allow or deny statement.
type Rule struct {
	Verdict       string   `grecs:",keyword"` // "allow" or "deny"
	All           bool     `grecs:"all|any,clause"`
	Authenticated bool     `grecs:"authenticated|auth,clause"`
	Groups        []string `grecs:"group,clause" arg:"name"` // the user is in one of these
	ACL           string   `grecs:",clause" arg:"name"`      // this earlier list allows
	From          []Source `grecs:",clause" arg:"addr"`      // the client is at one of these
	Extra         []string `grecs:",extra,variadic"`         // words after From, for which dicod drops the rule
}

// ValidateGrecs checks that the rule's clauses can be combined.
func (r *Rule) ValidateGrecs(n *tree.Node) error {
	if n.NumValues() == 0 {
		return diag.Errorf(n.Span(),
			"'%s' needs a value: write %[1]s all; or name the clients, as in %[1]s from ADDRESS;", r.Verdict)
	}

	hasGroups := r.Groups != nil
	if (r.All && r.Authenticated) || (r.All && hasGroups) || (r.Authenticated && hasGroups) {
		return errors.New("a rule can have only one of all, authenticated and group; write a separate rule for each")
	}

	var found inspect.Findings
	if r.From != nil {
		checkSources(afterClause(n, "from"), &found)
	}
	return found.Err()
}

// afterClause returns the values of a rule that follow the word which starts a clause, or nil if it has no such clause.
func afterClause(rule *tree.Node, clause string) []tree.Value {
	values := slices.Collect(rule.Values())
	for i := 0; i < len(values); i++ {
		switch values[i].Text() {
		case clause:
			return values[i+1:]
		case "from": // it is the last clause
			return nil
		case "group", "acl": // skip the name after it, which may be any word, even "from"
			i++
		}
	}
	return nil
}

// checkSources checks the values after "from".
func checkSources(values []tree.Value, found *inspect.Findings) {
	for item := range values[0].Items() {
		s, _ := keywords.Convert[Source](item) // it has loaded already
		text := item.Text()
		switch {
		case text == "any" && values[0].IsList():
			found.Errorf(item.Span(), "'any' cannot be in a list: write from any")
		case s.Socket != "":
			found.Warnf(item.Span(), code.SocketRule,
				"restrict access with the permissions of the socket's directory; the only rule that matches its clients is 'all'",
				"this never matches, since dicod cannot match a client by the path of a socket")
		case s.network().HasHostBits():
			found.WarnOfHostBits(item.Span(), s.network())
		case hasLongMask(text, s):
			found.Warnf(item.Span(), code.BadValue, "write a length up to "+strconv.Itoa(s.Mask.BitLen()),
				"this mask is longer than its address, so it matches only that address")
		}
	}

	// The addresses are not in a list, as in: from 10.0.0.1 10.0.0.2;
	if len(values) > 1 {
		found.Warnf(values[1].Span(), code.ExtraValue, "write several addresses as (a, b), and put from last",
			"dicod ignores this whole rule, since something follows its addresses")
		found.Offer(listOfSources(values))
	}
}

// listOfSources returns the fix that makes one list of the values, or nil unless each is an address.
func listOfSources(values []tree.Value) *diag.Fix {
	addresses := make([]string, len(values))
	for i, v := range values {
		if s, err := keywords.Convert[Source](v); err != nil || !s.Network.IsValid() {
			return nil
		}
		addresses[i] = v.Text()
	}

	whole := inspect.Through(values[0].Span(), values[len(values)-1].Span())
	return inspect.Rewrite(whole, func(written string) string {
		if !slices.Equal(strings.Fields(written), addresses) { // a comment among them would be lost
			return written
		}
		return "(" + strings.Join(addresses, ", ") + ")"
	})
}

// hasLongMask reports whether text, from which s was read, has a length that is too great, as 10.0.0.1/33 does.
func hasLongMask(text string, s Source) bool {
	_, mask, _ := strings.Cut(text, "/")
	length, err := strconv.Atoi(mask)
	return err == nil && length > s.Mask.BitLen()
}

// A Source is where a client may come from: a network or a UNIX socket. The zero Source matches
// any client. As in dicod, a Network that has bits outside its Mask matches no client. Neither
// does a Socket.
type Source struct {
	Network, Mask netip.Addr
	Socket        string
}

// UnmarshalText reads any, /PATH, ADDRESS, ADDRESS/LENGTH or ADDRESS/MASK.
func (s *Source) UnmarshalText(text []byte) error {
	*s = Source{}
	written := string(text)
	if written == "any" {
		return nil
	}
	if strings.HasPrefix(written, "/") {
		s.Socket = written
		return checkSocket(s.Socket)
	}

	host, maskText, hasMask := strings.Cut(written, "/")
	addr, err := netip.ParseAddr(strings.Trim(host, "[]"))
	if err != nil || addr.Zone() != "" || addr.Is4In6() {
		return errors.New("write any, an IP address with an optional /LENGTH or /MASK, " +
			"or the path of a socket; dicod does not accept a host name here")
	}

	mask := inspect.NewMask(addr, addr.BitLen())
	if hasMask {
		mask, err = parseMask(maskText, addr)
		if err != nil {
			return err
		}
	}
	s.Network, s.Mask = addr, mask
	return nil
}

// parseMask reads the text after the '/' that follows addr. It is a length such as 16, or
// a mask such as 255.255.0.0. An empty text is the length 0.
func parseMask(text string, addr netip.Addr) (netip.Addr, error) {
	if length, err := strconv.ParseUint("0"+text, 10, 31); err == nil {
		return inspect.NewMask(addr, int(length)), nil
	}

	mask, err := netip.ParseAddr(text)
	if err != nil || mask.BitLen() != addr.BitLen() {
		return netip.Addr{}, errors.New("after the '/', write a length up to " + strconv.Itoa(addr.BitLen()) + " or a mask")
	}
	return mask, nil
}

// MarshalText returns a form that UnmarshalText reads back.
func (s Source) MarshalText() ([]byte, error) {
	return []byte(cmp.Or(s.Socket, s.network().String())), nil
}

// network returns the address and the mask of s, in the terms that all daemons share.
func (s Source) network() inspect.Network { return inspect.Network{Addr: s.Network, Mask: s.Mask} }
