package mailutils

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// This file reads, checks and applies access lists:
//
//	acl {
//	    log from 192.0.2.7 "it is Ann";
//	    allow 192.0.2.0/24;
//	    deny any;
//	}

// actions lists the keywords of the rules.
var actions = []string{"allow", "deny", "log", "exec", "ifexec"}

// decides reports whether the rule admits or refuses a client that it matches. The others only have a side effect.
func (r Rule) decides() bool {
	return r.Action != "log" && r.Action != "exec"
}

// addressIndex returns the index of the address in r.Words. The word "from" may come before it.
func (r Rule) addressIndex() int {
	if len(r.Words) > 1 && r.Words[0] == "from" {
		return 1
	}
	return 0
}

// address returns the rule's address as it is written, or "" if it has none.
func (r Rule) address() string {
	if len(r.Words) == 0 {
		return ""
	}
	return r.Words[r.addressIndex()]
}

// ruleOf returns the rule that a statement of an acl block holds.
func ruleOf(n *tree.Node) Rule {
	rule := Rule{Action: n.Keyword()}
	for v := range n.Values() {
		rule.Words = append(rule.Words, v.Text())
	}
	return rule
}

// valuesFromAddress returns the values of a rule's statement, without any "from".
func valuesFromAddress(n *tree.Node) []tree.Value {
	return slices.Collect(n.Values())[ruleOf(n).addressIndex():]
}

// parseNetwork reads the address of a rule: any, ADDRESS, ADDRESS/LENGTH or ADDRESS/MASK.
func parseNetwork(address string) (inspect.Network, error) {
	if address == "any" {
		return inspect.Network{}, nil
	}

	host, maskText, hasMask := strings.Cut(address, "/")
	addr, err := netip.ParseAddr(host)
	if err != nil || addr.Zone() != "" || addr.Is4In6() {
		return inspect.Network{},
			fmt.Errorf("'%s' is not a client: write any, or an IP address with an optional /LENGTH or /MASK", host)
	}
	if !hasMask {
		return inspect.Network{Addr: addr, Mask: inspect.NewMask(addr, addr.BitLen())}, nil
	}

	// A length that is empty or negative counts as 0.
	if length, err := strconv.Atoi(cmp.Or(maskText, "0")); err == nil {
		return inspect.Network{Addr: addr, Mask: inspect.NewMask(addr, max(length, 0))}, nil
	}

	mask, err := netip.ParseAddr(maskText)
	if err != nil || mask.BitLen() != addr.BitLen() {
		return inspect.Network{}, fmt.Errorf("after the '/', write a length up to %d or a mask", addr.BitLen())
	}
	return inspect.Network{Addr: addr, Mask: mask}, nil
}

// networkOf returns the clients that a rule matches in this release.
func (r release) networkOf(rule Rule) (inspect.Network, error) {
	network, err := parseNetwork(rule.address())
	if err == nil && r.masksAddresses {
		network = network.Masked()
	}
	return network, err
}

// checkRule returns what Mailutils refuses in one statement of an acl block, or nil.
func checkRule(n *tree.Node) error {
	bad := func(v tree.Value, message string) error {
		return diag.Diagnostic{Span: v.Span(), Code: string(code.BadValue), Message: message}
	}

	values := valuesFromAddress(n)
	if i := slices.IndexFunc(values, tree.Value.IsList); i >= 0 {
		return bad(values[i], "a rule takes no list: write one rule for each address")
	}

	// The other rules take a message or a command after the address.
	if len(values) > 1 && (n.Keyword() == "allow" || n.Keyword() == "deny") {
		return bad(values[1], "a rule takes one address: write one rule for each, and end each with ';'")
	}

	if _, err := parseNetwork(values[0].Text()); err != nil {
		return bad(values[0], err.Error())
	}
	return nil
}

// rulesOf returns the statements of an acl block that are valid rules. The block may be nil.
func rulesOf(acl *tree.Node) []*tree.Node {
	if acl == nil {
		return nil
	}

	var rules []*tree.Node
	for n := range acl.Children() {
		isRule := !n.IsBlock() && slices.Contains(actions, n.Keyword())
		if isRule && checkRule(n) == nil {
			rules = append(rules, n)
		}
	}
	return rules
}

// lintACL warns about the rules of an acl block that never apply, and about a list that admits everyone.
func (r release) lintACL(acl *tree.Node, found *inspect.Findings) {
	var deciding []inspect.Rule
	for _, n := range rulesOf(acl) {
		rule := ruleOf(n)
		network, _ := r.networkOf(rule) // rulesOf has checked it

		clients := []inspect.Network{network}
		if network.HasHostBits() {
			found.WarnOfHostBits(valuesFromAddress(n)[0].Span(), network)
			clients = nil
		}
		if rule.decides() {
			deciding = append(deciding, inspect.Rule{At: n.Span(), Verdict: rule.Action, From: clients})
		}
	}

	if isOpen := found.LintRules(deciding); isOpen {
		found.WarnOfOpenList(deciding[len(deciding)-1].At, "this list", "Mailutils", "deny any;")
	}
}

// Admits reports whether the global access list and the server's own both let a client in. client is
// the zero Addr for a client of a UNIX socket. rule is the last rule that has decided, or nil if none matches.
//
// Admits runs no program. For an ifexec rule it calls ifexec, which reports whether the
// rule's program admits the client. If ifexec is nil, such a rule refuses the client.
func (l Listener) Admits(client netip.Addr, ifexec func(*Rule) bool) (admitted bool, rule *Rule) {
	for _, acl := range l.acls {
		match := l.release.firstMatch(acl, client)
		if match == nil {
			continue
		}
		rule = match

		switch match.Action {
		case "allow":
			admitted = true
		case "deny":
			admitted = false
		default:
			admitted = ifexec != nil && ifexec(match)
		}
		if !admitted {
			return false, rule
		}
	}
	return true, rule
}

// firstMatch returns the rule of acl that decides for a client, or nil.
func (r release) firstMatch(acl ACL, client netip.Addr) *Rule {
	for i, rule := range acl.Rules {
		network, err := r.networkOf(rule)
		if err == nil && rule.decides() && network.Contains(client) {
			return &acl.Rules[i]
		}
	}
	return nil
}
