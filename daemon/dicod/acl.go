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
	switch {
	case n.NumValues() == 0:
		return diag.Errorf(n.Span(),
			"'%s' needs a value: write %[1]s all; or name the clients, as in %[1]s from ADDRESS;", r.Verdict)
	case (r.All && r.Authenticated) || ((r.All || r.Authenticated) && r.Groups != nil):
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
		case "from": // it is the last
			return nil
		case "group", "acl": // the name after it may be any word
			i++
		}
	}
	return nil
}

// checkSources checks the values after "from".
func checkSources(values []tree.Value, found *inspect.Findings) {
	for item := range values[0].Items() {
		s, _ := keywords.Convert[Source](item) // it has loaded already
		switch text := item.Text(); {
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
	if len(values) > 1 {
		found.Warnf(values[1].Span(), code.ExtraValue, "write several addresses as (a, b), and put from last",
			"dicod ignores this whole rule, since something follows its addresses")
		found.Offer(listOfSources(values))
	}
}

// listOfSources returns the fix that makes one list of some values, if each is an address.
func listOfSources(values []tree.Value) *diag.Fix {
	addresses := make([]string, len(values))
	for i, v := range values {
		if s, err := keywords.Convert[Source](v); err != nil || !s.Network.IsValid() {
			return nil
		}
		addresses[i] = v.Text()
	}
	return inspect.Rewrite(inspect.Through(values[0].Span(), values[len(values)-1].Span()), func(written string) string {
		if !slices.Equal(strings.Fields(written), addresses) { // a comment among them would be lost
			return written
		}
		return "(" + strings.Join(addresses, ", ") + ")"
	})
}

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
	host, maskText, hasMask := strings.Cut(string(text), "/")
	switch {
	case string(text) == "any":
		return nil
	case host == "" && len(text) > 0:
		s.Socket = string(text)
		return checkSocket(s.Socket)
	}
	addr, err := netip.ParseAddr(strings.Trim(host, "[]"))
	if err != nil || addr.Zone() != "" || addr.Is4In6() {
		return errors.New("write any, an IP address with an optional /LENGTH or /MASK, " +
			"or the path of a socket; dicod does not accept a host name here")
	}
	mask, err := netip.ParseAddr(maskText)
	if length, bad := strconv.ParseUint("0"+maskText, 10, 31); bad == nil {
		if !hasMask {
			length = uint64(addr.BitLen())
		}
		mask = inspect.NewMask(addr, int(length))
	} else if err != nil || mask.BitLen() != addr.BitLen() {
		return errors.New("after the '/', write a length up to " + strconv.Itoa(addr.BitLen()) + " or a mask")
	}
	s.Network, s.Mask = addr, mask
	return nil
}

// MarshalText returns a form that UnmarshalText reads back.
func (s Source) MarshalText() ([]byte, error) {
	return []byte(cmp.Or(s.Socket, s.network().String())), nil
}

func (s Source) network() inspect.Network { return inspect.Network{Addr: s.Network, Mask: s.Mask} }
