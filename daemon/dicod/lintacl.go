package dicod

import (
	"slices"
	"strings"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/tree"
)

// This file checks access lists: the names that refer to them, and lists that do not restrict what they seem to.

// A checkedList is an ACL with the nodes of its rules, and with how the file uses it.
type checkedList struct {
	ACL
	block *tree.Node
	nodes []*tree.Node // the node of each rule

	beforeLogin bool // the connection-acl is this list, or leads to it
	afterLogin  bool // a visibility-acl or show-sys-info is this list, or leads to it
	fallsBack   bool // a database uses it, and the global list decides if no rule matches
	decides     bool // in one of its uses, a client is admitted if no rule matches
}

// defineACL checks what an acl block refers to, and then defines its list.
func (k *checker) defineACL(block *tree.Node) {
	l := &checkedList{ACL: ACL{Name: block.Value().Text()}, block: block, nodes: slices.Collect(block.Children())}

	// The decoded rules line up with the nodes, unless a rule has failed to load.
	if i := len(k.lists); i < len(k.config.ACLs) && len(k.config.ACLs[i].Rules) == len(l.nodes) {
		l.Rules = k.config.ACLs[i].Rules
	}

	for _, rule := range l.nodes {
		if values := afterClause(rule, "acl"); len(values) > 0 {
			k.nestedReference(block, values[0])
		}
	}

	if first, taken := k.listsByName.exact(l.Name); taken {
		k.checkUnique(first.block, block)
	}
	k.lists = append(k.lists, l)
	k.listNames = append(k.listNames, l.Name)
	k.listsByName.define(l.Name, l)
}

// nestedReference checks the name in "allow acl NAME;", which is a rule of the acl block.
func (k *checker) nestedReference(block *tree.Node, name tree.Value) {
	if name.Text() == block.Value().Text() {
		k.Warnf(name.Span(), code.BadValue, "name another list, which must be defined before this one",
			"this list refers to itself, so dicod cannot use it")
	} else {
		k.reference(name)
	}
}

// reference checks that name is the name of a list that has been defined already.
func (k *checker) reference(name tree.Value) {
	l, found := k.listsByName.find(name.Text())
	if found && l.Name == name.Text() {
		return
	}

	switch {
	case found && bucket(l.Name) != bucket(name.Text()):
		k.Errorf(name.Span(),
			"the list is called '%s', and dicod does not find it with different capitals; write it the same way",
			l.Name)
		k.Offer(inspect.Replace(name.Span(), l.Name))
	case found:
		k.Warnf(name.Span(), code.NameCase, "write "+l.Name,
			"the list is called '%s'; dicod finds it with different capitals only by chance", l.Name)
		k.Offer(inspect.Replace(name.Span(), l.Name))
	case len(k.listNames) == 0:
		k.Errorf(name.Span(), "no ACL '%s' is defined before this: write acl %[1]s { ... } above it", name.Text())
	default:
		k.Errorf(name.Span(),
			"no ACL '%s' is defined before this: there are %s", name.Text(), k.Choices(name.Text(), k.listNames))
		k.OfferNearest(name.Span(), name.Text(), k.listNames)
	}
}

// bucket predicts which names dicod finds in another letter case, as it finds STAFF for staff but not
// OFFICE for office. Trials show that it finds a name if both spellings have the same bucket.
func bucket(name string) (sum int) {
	for _, c := range []byte(name) {
		sum = (2*sum + int(c)) % 31
	}
	return sum
}

// lintLists finds how each list is used, and warns about the lists that will not work in that use.
func (k *checker) lintLists() {
	k.markListUses()
	for _, l := range k.lists {
		l.lint(&k.Findings)
	}

	if problem, hint := k.config.loginObstacle(k.root); problem != "" {
		if rule := firstLoginRule(k.lists); rule != nil {
			k.Warnf(rule.Span(), code.NoLogin, hint, "%s", problem)
		}
	}
	if n := inspect.Last(k.root, "connection-acl"); n != nil && k.config.skipsConnectionACL() {
		k.Warnf(n.Span(), code.InetdACL, "write mode daemon; or restrict the clients in inetd",
			"in inetd mode dicod does not apply this list, and admits every client")
	}
}

// markListUses sets the fields of each list that say how it is used.
func (k *checker) markListUses() {
	c := k.config
	named := func(name string) *checkedList {
		if l, found := k.listsByName.find(name); found {
			return l
		}
		return new(checkedList) // there is no such list, so its marks are thrown away
	}

	named(c.ConnectionACL).beforeLogin = true
	named(c.VisibilityACL).afterLogin = true
	named(c.ShowSysInfo).afterLogin = true
	for _, name := range []string{c.ConnectionACL, c.VisibilityACL, c.ShowSysInfo} {
		named(name).decides = true
	}
	for _, db := range c.Databases {
		l := named(db.VisibilityACL)
		l.afterLogin = true
		l.fallsBack = c.VisibilityACL != ""
	}

	// A list that a rule names is used whenever the rule's own list is. A list refers only to
	// the lists before it, so one pass backwards reaches them all.
	for _, l := range slices.Backward(k.lists) {
		for _, r := range l.Rules {
			inner := named(r.ACL)
			inner.decides = true
			inner.beforeLogin = inner.beforeLogin || l.beforeLogin
			inner.afterLogin = inner.afterLogin || l.afterLogin
		}
	}
}

// firstLoginRule returns the first rule in use that a client could match by logging in, or nil.
func firstLoginRule(lists []*checkedList) *tree.Node {
	for _, l := range lists {
		for i := range l.Rules {
			if l.afterLogin && l.Rules[i].needsLogin() {
				return l.nodes[i]
			}
		}
	}
	return nil
}

// lint warns about the rules of the list that never match, and about a list that admits more than it seems to.
func (l *checkedList) lint(found *inspect.Findings) {
	rules := make([]inspect.Rule, len(l.Rules))
	for i := range l.Rules {
		r := &l.Rules[i]
		at := l.nodes[i].Span()
		rules[i] = r.commonForm(at)
		if l.beforeLogin && r.needsLogin() {
			found.Warnf(at, code.LoginTooEarly, "move the rule to a separate list, and use that list as the visibility-acl",
				"this rule never matches for the connection-acl, since no client has logged in yet")
		}
	}

	// An open list does no harm if the global list always decides for the clients that it leaves.
	isOpen := found.LintRules(rules)
	if isOpen && (l.decides || !l.fallsBack) {
		found.WarnOfOpenList(rules[len(rules)-1].At, "the list '"+l.Name+"'", "dicod", "deny all;")
	}
}

// commonForm returns the rule, which is at a position, in the terms that all daemons share.
func (r *Rule) commonForm(at diag.Span) inspect.Rule {
	rule := inspect.Rule{At: at, Verdict: r.Verdict}

	// logins goes from the weakest demand that the rule's clients meet to the rule's own: nothing, any login,
	// and a login in one of its groups. Each is implied both with and without the rule's ACL, and the last
	// stays in Needs.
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

	if r.Extra != nil {
		return rule // dicod drops the rule, so it matches no network
	}
	for _, s := range r.From {
		if s.Socket == "" && !s.network().HasHostBits() {
			rule.From = append(rule.From, s.network())
		}
	}
	if r.From == nil {
		rule.From = []inspect.Network{{}} // any client
	}
	return rule
}
