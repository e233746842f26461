package dicod

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/code"
	"github.com/grecs-go/grecs/internal/inspect"
	"github.com/grecs-go/grecs/tree"
)

// Warnings about access lists that dicod accepts, and that do not restrict what they seem to.

// A list is an ACL with the nodes of its rules, and how it is used.
type list struct {
	*ACL
	nodes []*tree.Node

	beforeLogin bool // the connection-acl is this list, or leads to it
	afterLogin  bool // so is another list that dicod uses
	fallsBack   bool // a database uses it, and the global list decides if no rule matches
	decides     bool // somewhere a client is admitted if no rule matches
}

func (c *Config) lintACLs(root *tree.Node, found *inspect.Findings) {
	var lists []*list
	byName := aclTable[*list]{}
	for block, acl := range inspect.Decoded(root, "acl", c.ACLs) {
		l := &list{ACL: acl, nodes: slices.Collect(block.Children())}
		if len(l.nodes) != len(acl.Rules) { // it is not from this file
			continue
		}
		lists = append(lists, l)
		byName.define(l.Name, l)
	}
	use := func(name string) *list {
		l, _ := byName.find(name)
		return cmp.Or(l, new(list))
	}
	use(c.ConnectionACL).beforeLogin = true
	for _, name := range []string{c.ConnectionACL, c.VisibilityACL, c.ShowSysInfo} {
		use(name).decides = true
	}
	use(c.VisibilityACL).afterLogin = true
	use(c.ShowSysInfo).afterLogin = true
	for _, db := range c.Databases {
		use(db.VisibilityACL).afterLogin = true
		use(db.VisibilityACL).fallsBack = c.VisibilityACL != ""
	}
	for _, l := range slices.Backward(lists) { // a list refers only to those before it
		for _, r := range l.Rules {
			inner := use(r.ACL)
			inner.decides = true
			inner.beforeLogin = inner.beforeLogin || l.beforeLogin
			inner.afterLogin = inner.afterLogin || l.afterLogin
		}
	}
	for _, l := range lists {
		l.lint(found)
	}
	if problem, hint := c.loginObstacle(root); problem != "" {
		if rule := firstLoginRule(lists); rule != nil {
			found.Warnf(rule.Span(), code.NoLogin, hint, "%s", problem)
		}
	}
	if n := inspect.Last(root, "connection-acl"); n != nil && c.skipsConnectionACL() {
		found.Warnf(n.Span(), code.InetdACL, "write mode daemon; or restrict the clients in inetd",
			"in inetd mode dicod does not apply this list, and admits every client")
	}
}

// firstLoginRule returns the first rule in use that a client could match by logging in, or nil.
func firstLoginRule(lists []*list) *tree.Node {
	for _, l := range lists {
		for i := range l.Rules {
			if l.afterLogin && l.Rules[i].needsLogin() {
				return l.nodes[i]
			}
		}
	}
	return nil
}

func (l *list) lint(found *inspect.Findings) {
	rules := make([]inspect.Rule, len(l.Rules))
	for i := range l.Rules {
		r, at := &l.Rules[i], l.nodes[i].Span()
		rules[i] = r.general(at)
		if l.beforeLogin && r.needsLogin() {
			found.Warnf(at, code.LoginTooEarly, "move the rule to a separate list, and use that list as the visibility-acl",
				"this rule never matches for the connection-acl, since no client has logged in yet")
		}
	}
	if found.LintRules(rules) && (l.decides || !l.fallsBack) {
		found.WarnOfOpenList(rules[len(rules)-1].At, "the list '"+l.Name+"'", "dicod", "deny all;")
	}
}

// general returns the rule in the terms that all daemons share.
func (r *Rule) general(at diag.Span) inspect.Rule {
	rule := inspect.Rule{At: at, Verdict: r.Verdict}
	logins := []string{""}
	if r.needsLogin() {
		logins = append(logins, "login ", "login "+strings.Join(slices.Sorted(slices.Values(r.Groups)), "\n"))
	}
	for _, login := range logins {
		rule.Needs = login
		if r.ACL != "" {
			rule.Needs += "\x00" + r.ACL
		}
		rule.Implies = append(rule.Implies, login, rule.Needs)
	}
	for _, s := range r.From {
		if s.Socket == "" && !s.network().HasHostBits() && r.Extra == nil {
			rule.From = append(rule.From, s.network())
		}
	}
	if r.From == nil && r.Extra == nil {
		rule.From = []inspect.Network{{}}
	}
	return rule
}
