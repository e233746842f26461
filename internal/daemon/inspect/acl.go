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

// The access lists of all daemons: the first rule that matches a client decides, and a client that
// none matches is admitted.

// A Network is an address and a mask. The zero Network holds every client.
type Network struct{ Addr, Mask netip.Addr }

// NewMask returns the mask of some length for an address. A length that is too great gives the whole address.
func NewMask(addr netip.Addr, length int) netip.Addr {
	mask, _ := netip.AddrFromSlice(net.CIDRMask(min(length, addr.BitLen()), addr.BitLen()))
	return mask
}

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

// HasHostBits reports whether the address has such bits, so that Contains is never true.
func (n Network) HasHostBits() bool { return n.Masked() != n }

// Contains reports whether a client is in the network. The address is not valid for one that has none.
func (n Network) Contains(addr netip.Addr) bool {
	addr = addr.Unmap()
	return n == Network{} || (addr.IsValid() && addr.BitLen() == n.Mask.BitLen() && masked(addr, n.Mask) == n.Addr)
}

// String returns any, ADDRESS, ADDRESS/LENGTH or ADDRESS/MASK.
func (n Network) String() string {
	switch ones, bits := net.IPMask(n.Mask.AsSlice()).Size(); {
	case n == Network{}:
		return "any"
	case bits == 0:
		return n.Addr.String() + "/" + n.Mask.String()
	case ones < bits:
		return n.Addr.String() + "/" + strconv.Itoa(ones)
	}
	return n.Addr.String()
}

// WarnOfHostBits adds the warning for a network that has such bits.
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

// A Rule is one that decides for the clients that it matches.
type Rule struct {
	At      diag.Span
	Verdict string    // "allow", "deny", or another keyword if it may give either
	From    []Network // those that can match
	Needs   string    // whatever else it asks of a client, or ""
	Implies []string  // the other values of Needs, apart from "", that each of its clients meets
}

// LintRules warns about each rule that an earlier one with another verdict covers. It reports whether the
// list ends in allow, and still admits others.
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
	_, complete := earlier.rules[condition{}]
	return len(rules) > 0 && rules[len(rules)-1].Verdict == "allow" && !complete
}

// WarnOfOpenList adds the warning for such a list, at its last rule. closing is the rule that it lacks.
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
	rules map[condition]int // the first rule that has each
	masks []netip.Addr
}

// maxMasks is more than there are lengths of a prefix.
const maxMasks = 200

func (c *coverage) add(r Rule, index int) {
	for _, from := range r.From {
		key := condition{r.Needs, from}
		if _, seen := c.rules[key]; !seen {
			c.rules[key] = index
		}
		if from.Mask.IsValid() && len(c.masks) < maxMasks && !slices.Contains(c.masks, from.Mask) {
			c.masks = append(c.masks, from.Mask)
		}
	}
}

// firstCovering reports whether earlier rules match every client that r does, and returns the first of them.
func (c *coverage) firstCovering(r Rule) (first int, covered bool) {
	met := append([]string{"", r.Needs}, r.Implies...)
	var covering []int
	for _, from := range r.From {
		before := len(covering)
		for _, wider := range c.around(from) {
			for _, needs := range met {
				if i, ok := c.rules[condition{needs, wider}]; ok {
					covering = append(covering, i)
				}
			}
		}
		if len(covering) == before {
			return 0, false
		}
	}
	if covering == nil {
		return 0, false
	}
	return slices.Min(covering), true
}

// around returns anywhere, and each network that contains n and has one of the masks so far.
func (c *coverage) around(n Network) []Network {
	wider := []Network{{}}
	for _, mask := range c.masks {
		if mask.BitLen() == n.Mask.BitLen() && masked(n.Mask, mask) == mask {
			wider = append(wider, Network{masked(n.Addr, mask), mask})
		}
	}
	return wider
}
