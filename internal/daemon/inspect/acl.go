package inspect

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/code"
)

// This file checks the access lists of all daemons. The first rule that matches a client decides, and a
// client that no rule matches is admitted. So the second rule here never applies:
//
//	allow from 10.0.0.0/8;
//	deny from 10.1.0.0/16;
//
// To find such rules without comparing every pair, the conditions of the earlier rules are kept in a map.
// A new rule's network is widened to each mask seen so far, and each result is looked up there.

// A Network is an address and a mask. The zero Network holds every client.
type Network struct{ Addr, Mask netip.Addr }

// NewMask returns the mask that keeps the first length bits of an address like addr.
// A length that is too great keeps the whole address.
func NewMask(addr netip.Addr, length int) netip.Addr {
	mask, _ := netip.AddrFromSlice(net.CIDRMask(min(length, addr.BitLen()), addr.BitLen()))
	return mask
}

// masked returns addr without the bits that are outside mask.
func masked(addr, mask netip.Addr) netip.Addr {
	result, _ := netip.AddrFromSlice(net.IP(addr.AsSlice()).Mask(mask.AsSlice()))
	return result
}

// Masked returns the network without the bits of its address that are outside its mask.
func (n Network) Masked() Network {
	if n.Mask.IsValid() {
		n.Addr = masked(n.Addr, n.Mask)
	}
	return n
}

// HasHostBits reports whether the address has bits outside the mask, as 10.0.0.1/8 does. Contains is then never true.
func (n Network) HasHostBits() bool { return n.Masked() != n }

// Contains reports whether the client at addr is in the network. addr is not valid if the client has no IP address.
func (n Network) Contains(addr netip.Addr) bool {
	if n == (Network{}) {
		return true
	}
	addr = addr.Unmap()
	isSameFamily := addr.IsValid() && addr.BitLen() == n.Mask.BitLen()
	return isSameFamily && masked(addr, n.Mask) == n.Addr
}

// String returns any, ADDRESS, ADDRESS/LENGTH or ADDRESS/MASK.
func (n Network) String() string {
	ones, bits := net.IPMask(n.Mask.AsSlice()).Size()
	switch {
	case n == Network{}:
		return "any"
	case bits == 0: // the mask is not a prefix, as 255.0.255.0 is not
		return n.Addr.String() + "/" + n.Mask.String()
	case ones < bits:
		return n.Addr.String() + "/" + strconv.Itoa(ones)
	}
	return n.Addr.String()
}

// WarnOfHostBits adds the warning for a network n whose address has bits outside its mask.
func (l *Findings) WarnOfHostBits(at diag.Span, n Network) {
	l.Warnf(at, code.HostBits, fmt.Sprintf("write %s for the network, or %s for the one host", n.Masked(), n.Addr),
		"this matches no client, since the address has bits that are outside its mask")
	l.Offer(Replace(at, n.Masked().String()))
}

// IsShortIPv4 reports whether the C library takes digits and dots for an address. Its last
// number may fill several bytes, as in 127.1, and a leading 0 makes a number octal.
func IsShortIPv4(host string) bool {
	numbers := strings.Split(host, ".")
	for i, number := range numbers {
		bits := 8
		if i == len(numbers)-1 {
			bits = 32 - 8*i
		}
		if _, err := strconv.ParseUint(number, 0, max(bits, 8)); err != nil {
			return false
		}
	}
	return len(numbers) <= 4
}

// A Rule is a rule of an access list, in the terms that all daemons share.
type Rule struct {
	At      diag.Span
	Verdict string    // "allow", "deny", or another keyword if the rule may give either
	From    []Network // the rule's networks that can match a client

	// Needs stands for whatever else the rule asks of a client, such as a login, or is "".
	// Its text means nothing here, and is only compared.
	Needs string

	// Implies holds the other values of Needs that each client of this rule meets. It need not hold "".
	Implies []string
}

// LintRules warns about each rule whose clients are all matched by earlier rules, the first of which has
// another verdict. It reports whether the list is open: it ends in allow, and so seems to refuse all other
// clients, but has no rule that matches every client.
func (l *Findings) LintRules(rules []Rule) (isOpen bool) {
	earlier := coverage{rules: map[condition]int{}}
	for i, r := range rules {
		if first, covered := earlier.firstCovering(r); covered && rules[first].Verdict != r.Verdict {
			l.Warnf(r.At, code.UnreachableRule, "move it above that rule",
				"this rule never applies, since the '%s' at %s matches the same clients first",
				rules[first].Verdict, rules[first].At.Start())
		}
		earlier.add(r, i)
	}

	_, matchesAll := earlier.rules[condition{}]
	return len(rules) > 0 && rules[len(rules)-1].Verdict == "allow" && !matchesAll
}

// WarnOfOpenList adds the warning for a list that [Findings.LintRules] has found open, at its last rule.
// list and program are what the message calls them, and closing is the rule that the list lacks.
func (l *Findings) WarnOfOpenList(last diag.Span, list, program, closing string) {
	l.Warnf(last, code.OpenACL, "end the list with "+closing,
		"%s ends in 'allow', but %s also admits every client that no rule matches", list, program)
	l.Offer(StatementAfter(last, closing))
}

// A condition is one way in which a rule can match. Each zero field asks nothing.
type condition struct {
	needs string
	from  Network
}

// coverage holds the conditions of the rules so far, so that each new rule needs only a few lookups.
type coverage struct {
	rules map[condition]int // the index of the first rule that has each condition
	masks []netip.Addr      // the distinct masks of those conditions
}

// maxMasks limits the lookups for one network. It is more than the number of IPv4 and IPv6 prefix
// lengths, so only a list with many irregular masks reaches it.
const maxMasks = 200

// add records the conditions of r, which is the rule at index.
func (c *coverage) add(r Rule, index int) {
	for _, from := range r.From {
		key := condition{needs: r.Needs, from: from}
		if _, seen := c.rules[key]; !seen {
			c.rules[key] = index
		}
		if from.Mask.IsValid() && len(c.masks) < maxMasks && !slices.Contains(c.masks, from.Mask) {
			c.masks = append(c.masks, from.Mask)
		}
	}
}

// firstCovering reports whether earlier rules match every client that r does, and returns the index
// of the first of those rules.
func (c *coverage) firstCovering(r Rule) (first int, covered bool) {
	met := append([]string{"", r.Needs}, r.Implies...) // all that the clients of r are known to meet

	var covering []int
	for _, from := range r.From {
		before := len(covering)
		for _, wider := range c.around(from) {
			for _, needs := range met {
				if i, ok := c.rules[condition{needs: needs, from: wider}]; ok {
					covering = append(covering, i)
				}
			}
		}
		if len(covering) == before {
			return 0, false // no earlier rule covers this network
		}
	}

	if covering == nil {
		return 0, false
	}
	return slices.Min(covering), true
}

// around returns the zero Network, and each network that contains n and has one of the masks so far.
func (c *coverage) around(n Network) []Network {
	wider := []Network{{}}
	for _, mask := range c.masks {
		if mask.BitLen() == n.Mask.BitLen() && masked(n.Mask, mask) == mask {
			wider = append(wider, Network{Addr: masked(n.Addr, mask), Mask: mask})
		}
	}
	return wider
}
