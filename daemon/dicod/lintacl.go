package dicod

import (
	"cmp"
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// The checks of access lists: the names that refer to them, and lists that do not restrict what they seem to.

// A list is an ACL with the nodes of its rules, and how it is used.
type list struct {
	ACL
	block *tree.Node
	nodes []*tree.Node

	beforeLogin bool // the connection-acl is this list, or leads to it
	afterLogin  bool // so is another list that dicod uses
	fallsBack   bool // a database uses it, and the global list decides if no rule matches
	decides     bool // somewhere a client is admitted if no rule matches
}

// acl checks what a list refers to, and then defines it.
func (k *checker) acl(block *tree.Node) {
	l := &list{ACL: ACL{Name: block.Value().Text()}, block: block, nodes: slices.Collect(block.Children())}
	if i := len(k.lists); i < len(k.config.ACLs) && len(k.config.ACLs[i].Rules) == len(l.nodes) {
		l.Rules = k.config.ACLs[i].Rules // unless some have failed to load
	}
	for _, rule := range l.nodes {
		if values := afterClause(rule, "acl"); len(values) > 0 {
			k.nested(block, values[0])
		}
	}
	if first, taken := k.listsByName.exact(l.Name); taken {
		k.once(first.block, block)
	}
	k.lists = append(k.lists, l)
	k.listNames = append(k.listNames, l.Name)
	k.listsByName.define(l.Name, l)
}

func (k *checker) nested(block *tree.Node, name tree.Value) {
	if name.Text() == block.Value().Text() {
		k.Warnf(name.Span(), code.BadValue, "name another list, which must be defined before this one",
			"this list refers to itself, so dicod cannot use it")
	} else {
		k.reference(name)
	}
}

func (k *checker) reference(name tree.Value) {
	switch l, found := k.listsByName.find(name.Text()); {
	case found && bucket(l.Name) != bucket(name.Text()):
		k.Errorf(name.Span(),
			"the list is called '%s', and dicod does not find it with different capitals; write it the same way",
			l.Name)
		k.Offer(inspect.Replace(name.Span(), l.Name))
	case found && l.Name != name.Text():
		k.Warnf(name.Span(), code.NameCase, "write "+l.Name,
			"the list is called '%s'; dicod finds it with different capitals only by chance", l.Name)
		k.Offer(inspect.Replace(name.Span(), l.Name))
	case found:
	case len(k.listNames) == 0:
		k.Errorf(name.Span(), "no ACL '%s' is defined before this: write acl %[1]s { ... } above it", name.Text())
	default:
		k.Errorf(name.Span(),
			"no ACL '%s' is defined before this: there are %s", name.Text(), k.Choices(name.Text(), k.listNames))
		k.OfferNearest(name.Span(), name.Text(), k.listNames)
	}
}

// bucket predicts which names dicod finds in another case, as it does STAFF for staff but not
// OFFICE for office. By trial, those are the ones for which this is the same.
func bucket(name string) (sum int) {
	for _, c := range []byte(name) {
		sum = (2*sum + int(c)) % 31
	}
	return sum
}

// lintLists finds how each list is used, and warns about those that will not work so.
func (k *checker) lintLists() {
	c := k.config
	use := func(name string) *list {
		l, _ := k.listsByName.find(name)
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
	for _, l := range slices.Backward(k.lists) { // a list refers only to those before it
		for _, r := range l.Rules {
			inner := use(r.ACL)
			inner.decides = true
			inner.beforeLogin = inner.beforeLogin || l.beforeLogin
			inner.afterLogin = inner.afterLogin || l.afterLogin
		}
	}
	for _, l := range k.lists {
		l.lint(&k.Findings)
	}
	if problem, hint := c.loginObstacle(k.root); problem != "" {
		if rule := firstLoginRule(k.lists); rule != nil {
			k.Warnf(rule.Span(), code.NoLogin, hint, "%s", problem)
		}
	}
	if n := inspect.Last(k.root, "connection-acl"); n != nil && c.skipsConnectionACL() {
		k.Warnf(n.Span(), code.InetdACL, "write mode daemon; or restrict the clients in inetd",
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
