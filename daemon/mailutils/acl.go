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

func (r Rule) decides() bool { return r.Action != "log" && r.Action != "exec" }

// addressIndex returns the place of the address among the words.
func (r Rule) addressIndex() int {
	if len(r.Words) > 1 && r.Words[0] == "from" {
		return 1
	}
	return 0
}

func (r Rule) address() string { return append(slices.Clip(r.Words), "")[r.addressIndex()] }

func ruleOf(n *tree.Node) Rule {
	rule := Rule{Action: n.Keyword()}
	for v := range n.Values() {
		rule.Words = append(rule.Words, v.Text())
	}
	return rule
}

// valuesFromAddress returns the values of a rule, without any "from".
func valuesFromAddress(n *tree.Node) []tree.Value {
	return slices.Collect(n.Values())[ruleOf(n).addressIndex():]
}

// networkOf returns the clients that the address of a rule matches.
func (r release) networkOf(address string) (n inspect.Network, err error) {
	if address == "any" {
		return n, nil
	}
	host, maskText, hasMask := strings.Cut(address, "/")
	n.Addr, err = netip.ParseAddr(host)
	if err != nil || n.Addr.Zone() != "" || n.Addr.Is4In6() {
		return n, fmt.Errorf("'%s' is not a client: write any, or an IP address with an optional /LENGTH or /MASK", host)
	}
	n.Mask, err = netip.ParseAddr(maskText)
	switch length, notNumber := strconv.Atoi(cmp.Or(maskText, "0")); {
	case !hasMask:
		n.Mask = inspect.NewMask(n.Addr, n.Addr.BitLen())
	case notNumber == nil:
		n.Mask = inspect.NewMask(n.Addr, max(length, 0))
	case err != nil || n.Mask.BitLen() != n.Addr.BitLen():
		return n, fmt.Errorf("after the '/', write a length up to %d or a mask", n.Addr.BitLen())
	}
	if r.masksAddresses {
		n = n.Masked()
	}
	return n, nil
}

// checkRule returns what Mailutils refuses in one statement of an ACL.
func checkRule(n *tree.Node) error {
	bad := func(v tree.Value, message string) error {
		return diag.Diagnostic{Span: v.Span(), Code: string(code.BadValue), Message: message}
	}
	values := valuesFromAddress(n)
	if i := slices.IndexFunc(values, tree.Value.IsList); i >= 0 {
		return bad(values[i], "a rule takes no list: write one rule for each address")
	}
	if len(values) > 1 && (n.Keyword() == "allow" || n.Keyword() == "deny") {
		return bad(values[1], "a rule takes one address: write one rule for each, and end each with ';'")
	}
	if _, err := (release{}).networkOf(values[0].Text()); err != nil {
		return bad(values[0], err.Error())
	}
	return nil
}

// rulesOf returns the valid rules of an acl block, which may be nil.
func rulesOf(acl *tree.Node) (rules []*tree.Node) {
	if acl == nil {
		return nil
	}
	for n := range acl.Children() {
		isRule := !n.IsBlock() && slices.Contains([]string{"allow", "deny", "log", "exec", "ifexec"}, n.Keyword())
		if isRule && checkRule(n) == nil {
			rules = append(rules, n)
		}
	}
	return rules
}

func (r release) lintACL(acl *tree.Node, found *inspect.Findings) {
	var deciding []inspect.Rule
	for _, n := range rulesOf(acl) {
		rule := ruleOf(n)
		network, _ := r.networkOf(rule.address()) // it is valid
		general := inspect.Rule{At: n.Span(), Verdict: rule.Action, From: []inspect.Network{network}}
		if network.HasHostBits() {
			found.WarnOfHostBits(valuesFromAddress(n)[0].Span(), network)
			general.From = nil
		}
		if rule.decides() {
			deciding = append(deciding, general)
		}
	}
	if found.LintRules(deciding) {
		found.WarnOfOpenList(deciding[len(deciding)-1].At, "this list", "Mailutils", "deny any;")
	}
}

func lastBlock(parent *tree.Node, keyword string) (last *tree.Node) {
	for n := range inspect.Named(parent, keyword) {
		if n.IsBlock() {
			last = n
		}
	}
	return last
}
